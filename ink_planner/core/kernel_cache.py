"""Keeps compiled kernels between runs, in place of numba's own cache.

numba's misses a change in a constant or a callee in another file, and fails on a file that a
power cut has left unfinished. Here each kernel and signature has one file with a checksum, named
after all that its machine code depends on, and any trouble with it costs only a compile.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from ink_planner.core import kernel_files

_log = logging.getLogger(__name__)


class KernelCache(NullCache):  # type: ignore[misc]
    """A dispatcher calls `load_overload`, and after a miss compiles and calls `save_overload`."""

    def __init__(self, function: Callable[..., Any], sources: str) -> None:
        self._function = function
        self._sources = sources

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._name(signature, context.codegen())
        if content := kernel_files.read(name):
            try:
                loaded = CompileResult._rebuild(context, *pickle.loads(content))
            except Exception:
                _log.warning("%s cannot be loaded, so it is compiled again", name, exc_info=True)
            else:
                kernel_files.used.add(name)
                return loaded
        kernel_files.compiling.add(name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        name = self._name(signature, compiled.codegen)
        kernel_files.compiling.discard(name)
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            _log.warning("%s cannot be cached: it uses a large global array or a pointer", name)
        elif kernel_files.write(name, dumps(compiled._reduce())):
            kernel_files.used.add(name)

    def _name(self, signature: Any, generator: Any) -> str:
        function = self._function
        code = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        enclosed = [dumps(cell.cell_contents) for cell in function.__closure__ or ()]
        arguments = [_described(argument) for argument in getattr(signature, "args", signature)]
        tools = sys.version, numba.__version__, np.__version__, bool(numba.config.BOUNDSCHECK)
        processor = generator.magic_tuple()
        key = ascii((self._sources, code, enclosed, arguments, tools, processor))
        return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.kernel"


def _described(argument: Any) -> object:
    # A named tuple's name leaves out its fields, whose order is compiled in.
    if isinstance(argument, numba.types.BaseTuple):
        return str(argument), getattr(argument, "fields", ()), list(map(_described, argument))
    return str(argument)

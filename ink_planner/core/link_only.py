"""A numba pipeline for functions that are only ever linked into a kernel.

numba optimises and assembles each function with all that it calls, and then does it again for
each caller. Leaving both to the kernel halves the wait for a first plan. These are overrides of
numba's private methods: should it rename them, compiling is slower and nothing else changes.
"""

from typing import Any

import numba  # noqa: F401  Its top first, or two threads may each load half of it.
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unassembled:
    """The code generator, for a library that has no machine code to attach anything to."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def set_env(self, *_: Any) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)


class _Library(JITCodeLibrary):  # type: ignore[misc]
    _codegen: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._codegen = _Unassembled(self._codegen)


class LinkOnly(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)

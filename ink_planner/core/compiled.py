"""Compiles search kernels with numba and caches them. Import core.compiled only in kernels."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ink_planner.core.folders import cache_folder
from ink_planner.core.link_only import LinkOnly

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]  # of a structured dtype
Function = TypeVar("Function", bound=Callable[..., Any])
_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from ink_planner\.([\w.]+) import \(?\s*(\w+)", re.MULTILINE)
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _imports_of(source: Path) -> tuple[Path, ...]:
    """The product's own source files that this one imports from."""
    text = source.read_text("utf-8") if source.is_file() else ""
    modules = [f"{module}.{name}" for module, name in _IMPORT.findall(text)]
    modules += [module for module, _ in _IMPORT.findall(text)]
    files = (_PACKAGE.joinpath(*module.split(".")).with_suffix(".py") for module in modules)
    return tuple(file for file in files if file.is_file())


@cache
def _cache_for(source: Path) -> str:
    # numba misses a change in a callee or a constant in another file, so key on all that the
    # kernel's module imports, directly or not.
    sources = {source}
    waiting = [source]
    while waiting:
        found = set(_imports_of(waiting.pop())) - sources
        sources |= found
        waiting += found
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(sources):
        if path.is_file():
            digest.update(path.read_bytes())
    return os.fspath(cache_folder() / "kernels" / f"{source.stem}-{digest.hexdigest()[:12]}")


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function that Python calls. It releases the GIL."""
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_for(Path(function.__code__.co_filename))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_COMMON, **options)(function))
    except (RuntimeError, OSError):  # nowhere to cache: compile in every run instead
        return cast(Function, numba.njit(nogil=True, **_COMMON, **options)(function))
    finally:
        numba.config.CACHE_DIR = before


def lean_kernel(function: Function) -> Function:
    """A kernel that, like an `inner` function, neither allocates nor returns arrays."""
    return kernel(function, _nrt=False)


def inner(function: Function, **options: bool) -> Function:
    """Compile a function that only kernels call. It must not allocate or return arrays.

    Without reference counting and a Python wrapper it compiles and runs several times faster.
    """
    options |= {"_nrt": False, "no_cpython_wrapper": True}
    compiled = numba.njit(pipeline_class=LinkOnly, **_COMMON, **options)(function)
    exactly = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: exactly(tuple(map(_widened, args)), kws)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Like `inner`, and copied into each caller: for a hot function with few callers."""
    return inner(function, forceinline=True)


def _widened(argument: Any) -> Any:
    # Else each constant and each width of integer that is passed compiles its own copy.
    argument = numba.types.unliteral(argument)
    signed = isinstance(argument, numba.types.Integer) and argument.signed
    return numba.int64 if signed else argument


def new_rng(seed: int) -> NDArray[np.uint64]:
    """A random state of a search's own, so that threads and repeated runs do not interfere."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@inner
def uniform(rng: NDArray[np.uint64]) -> float:
    """A random number from 0 up to 1 (xorshift64*)."""
    x = rng[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    rng[0] = x
    return float((x * np.uint64(2685821657736338717)) >> np.uint64(11)) / 2.0**53


@inner
def below(rng: NDArray[np.uint64], limit: int) -> int:
    """A random whole number from 0 up to `limit`."""
    return int(uniform(rng) * limit)

"""Compiles search kernels with numba and caches them. Import core.compiled only in kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ink_planner.core.kernel_cache import KernelCache
from ink_planner.core.kernel_files import sources_digest
from ink_planner.core.link_only import LinkOnly

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]  # of a structured dtype
Function = TypeVar("Function", bound=Callable[..., Any])
_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function, **options: bool) -> Function:
    """Compile a function that Python calls, and cache it. It releases the GIL."""
    compiled = numba.njit(nogil=True, **_COMMON, **options)(function)
    if sources := sources_digest(function.__module__):
        compiled._cache = KernelCache(function, sources)
    return cast(Function, compiled)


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

"""Prepares a kind's solvers without holding up the other threads of this process."""

import gc
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ink_planner.core import kernel_files
from ink_planner.core.search import compiling_elsewhere
from ink_planner.plants import find_kind
from ink_planner.version import __version__

_POLL_SECONDS = 0.05


def prepare_gently(
    kind: str, stop: threading.Event, on_first: Callable[[], None] = lambda: None
) -> None:
    """Compiling holds the interpreter's lock, so a child process fills the cache first.

    `on_first` is called if a first plan is possible before all is loaded. Where no child can run or
    nothing can be cached, this thread compiles after all.
    """
    if is_prepared(kind):
        if first := find_kind(kind).prepare_first:
            _load(first)  # the rest of the search takes half as long again to load
            on_first()
    elif kernel_files.write(_stamp(kind), b""):
        with suppress(OSError):
            _prepare_in_child(kind, stop, on_first)
    if not stop.is_set():
        _load(find_kind(kind).prepare)


def prepare_now(kind: str) -> bool:
    """Compile or load a kind's solvers in this thread. False if the cache cannot keep them."""
    find_kind(kind).prepare()
    return kernel_files.write(_stamp(kind), "\n".join([_build(), *kernel_files.used]).encode())


def is_prepared(kind: str) -> bool:
    """Whether this version has filled the cache for a kind, and those files are still sound."""
    build, *names = (kernel_files.read(_stamp(kind)) or b"").decode().split("\n")
    return build == _build() and all(map(kernel_files.read, names))


def _stamp(kind: str) -> str:
    # Kernels that check their indices, as under test, share the cache with those that do not.
    checked = "-checked" if os.environ.get("NUMBA_BOUNDSCHECK") == "1" else ""
    return f"{find_kind(kind).schema.kind}{checked}.prepared"


def _load(prepare: Callable[[], None]) -> None:
    # Loading numba makes so many lasting objects that each collection would stall all threads.
    gc.disable()
    try:
        prepare()
    finally:
        gc.freeze()
        gc.enable()


def _prepare_in_child(kind: str, stop: threading.Event, on_first: Callable[[], None]) -> None:
    from multiprocessing import get_context

    context = get_context("spawn")
    first_done = context.RawValue("b", False)
    child = context.Process(target=_fill_cache, args=(kind, first_done), daemon=True)
    child.start()
    first = find_kind(kind).prepare_first
    try:
        while child.is_alive():
            if stop.wait(_POLL_SECONDS):
                child.terminate()  # only finished files enter the cache
                child.join()
            elif first and first_done.value:
                _load(first)
                first = None
                compiling_elsewhere.set()
                on_first()
    finally:
        compiling_elsewhere.clear()


def _fill_cache(name: str, first_done: Any) -> None:
    kind = find_kind(name)
    if kind.prepare_first:
        kind.prepare_first()
        first_done.value = True
    prepare_now(name)


def _build() -> str:
    """Differs whenever the kernels may have changed. It decides only who compiles them."""
    numba = find_spec("numba")
    files = [f for part in ("core", "plants") for f in (kernel_files.PACKAGE / part).rglob("*.py")]
    files += [Path(numba.origin)] if numba and numba.origin else []
    times = sorted((file.name, file.stat().st_mtime_ns) for file in files if file.exists())
    return hashlib.sha256(ascii((__version__, sys.version, times)).encode()).hexdigest()

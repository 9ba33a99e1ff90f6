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

from ink_planner.core.folders import cache_folder
from ink_planner.core.search import compiling_elsewhere
from ink_planner.plants import find_kind
from ink_planner.version import __version__

_POLL_SECONDS = 0.05


def prepare_gently(
    kind: str, stop: threading.Event, on_first: Callable[[], None] = lambda: None
) -> None:
    """Compiling holds the interpreter's lock, so a child process fills the cache first.

    `on_first` is called if a first plan is possible before that is done. Where no child can run or
    nothing can be cached, this thread compiles after all.
    """
    stamp, build = cache_folder() / "kernels" / f"{kind}.prepared", _build()
    with suppress(OSError):
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.touch()
        if stamp.read_bytes() != build and _prepare_in_child(kind, stop, on_first):
            stamp.write_bytes(build)
    if not stop.is_set():
        _load(find_kind(kind).prepare)


def _load(prepare: Callable[[], None]) -> None:
    # Loading numba makes so many lasting objects that each collection would stall all threads.
    gc.disable()
    try:
        prepare()
    finally:
        gc.freeze()
        gc.enable()


def _prepare_in_child(kind: str, stop: threading.Event, on_first: Callable[[], None]) -> bool:
    from multiprocessing import get_context

    context = get_context("spawn")
    first_done = context.RawValue("b", False)
    child = context.Process(target=_fill_cache, args=(kind, first_done), daemon=True)
    child.start()
    first = find_kind(kind).prepare_first
    try:
        while child.is_alive():
            if stop.wait(_POLL_SECONDS):
                child.terminate()  # numba renames finished files into place: the cache stays sound
                child.join()
            elif first and first_done.value:
                _load(first)
                first = None
                compiling_elsewhere.set()
                on_first()
    finally:
        compiling_elsewhere.clear()
    return child.exitcode == 0


def _fill_cache(name: str, first_done: Any) -> None:
    kind = find_kind(name)
    if kind.prepare_first:
        kind.prepare_first()
        first_done.value = True
    kind.prepare()


def _build() -> bytes:
    """Differs whenever the cached kernels may have gone stale."""
    numba = find_spec("numba")
    package = Path(__file__).parent.parent
    files = [Path(sys.executable), package / "core" / "compiled.py"]
    files += sorted((package / "plants").rglob("*.py"))
    files += [Path(numba.origin)] if numba and numba.origin else []
    times = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    checked = os.environ.get("NUMBA_BOUNDSCHECK")
    return hashlib.sha256(ascii((__version__, checked, times)).encode()).digest()

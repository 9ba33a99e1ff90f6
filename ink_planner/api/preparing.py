"""Prepares a kind's solvers without holding up the other threads of this process."""

import gc
import hashlib
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from ink_planner.core.folders import cache_folder
from ink_planner.plants import find_kind
from ink_planner.version import __version__

_POLL_SECONDS = 0.05


def prepare_gently(kind: str, stop: threading.Event) -> None:
    """Compiling holds the interpreter's lock, so a child process fills the cache first.

    Where no child can run or nothing can be cached, this thread compiles after all.
    """
    stamp, build = cache_folder() / "kernels" / f"{kind}.prepared", _build()
    with suppress(OSError):
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.touch()
        if stamp.read_bytes() != build and _prepare_in_child(kind, stop):
            stamp.write_bytes(build)
    if not stop.is_set():
        _prepare(kind)


def _prepare(kind: str) -> None:
    # Loading numba makes so many lasting objects that each collection would stall all threads.
    gc.disable()
    try:
        find_kind(kind).prepare()
    finally:
        gc.freeze()
        gc.enable()


def _prepare_in_child(kind: str, stop: threading.Event) -> bool:
    from multiprocessing import get_context

    child = get_context("spawn").Process(target=_fill_cache, args=(kind,), daemon=True)
    child.start()
    while child.is_alive():
        if stop.wait(_POLL_SECONDS):
            child.terminate()  # numba renames finished files into place, so the cache stays sound
            child.join()
    return child.exitcode == 0


def _fill_cache(kind: str) -> None:
    find_kind(kind).prepare()


def _build() -> bytes:
    """Differs whenever the cached kernels may have gone stale."""
    numba = find_spec("numba")
    package = Path(__file__).parent.parent
    files = [Path(sys.executable), package / "core" / "compiled.py"]
    files += sorted((package / "plants").rglob("*.py"))
    files += [Path(numba.origin)] if numba and numba.origin else []
    times = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    return hashlib.sha256(ascii((__version__, times)).encode()).digest()

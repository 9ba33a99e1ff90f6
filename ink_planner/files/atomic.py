"""Writing a file so that it is either whole and new, or left as it was."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from ink_planner.core.problems import InputError, Problem
from ink_planner.files.names import check_name

# A backup program or a virus scanner holds a file for a moment; Excel holds it for good.
HELD_SECONDS = 1.0 if sys.platform == "win32" else 0.0


class FileInUse(InputError):
    """The file is open in another program, or read-only. `suggestion` is a name that is free."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.suggestion = free_name(path)
        super().__init__(
            Problem(
                f"{path.name} is open in another program, such as Excel, or is read-only.",
                f"Close it and try again, or save as {self.suggestion.name}.",
            )
        )


def free_name(path: Path) -> Path:
    """`plan (2).xlsx`, or the first later number that is not taken."""
    names = (path.with_name(f"{path.stem} ({number}){path.suffix}") for number in count(2))
    return next(name for name in names if not name.exists())


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the InputError that `atomic_write` would raise after the work is done."""
    path = Path(path)
    with _explained(path):
        _begin(path).unlink()


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Gives an empty temporary file that replaces `path` if the block succeeds.

    It has the same suffix. Close it before the block ends. Raises InputError.
    """
    path = Path(path)
    with _explained(path):
        temporary = _begin(path)
        try:
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            with suppress(OSError):  # a new file, or a share without permissions
                shutil.copymode(path, temporary)
            try:
                put_in_place(temporary, path.resolve())
            except PermissionError:
                raise FileInUse(path) from None
        finally:
            with suppress(OSError):
                temporary.unlink()


def put_in_place(finished: Path, path: Path) -> None:
    """Rename a file to `path`, so that a power cut does not undo it. Raises OSError."""
    _patiently(lambda: finished.replace(path))
    with suppress(OSError):  # Windows and some shares do not open a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _patiently(attempt: Callable[[], object]) -> None:
    deadline = time.monotonic() + HELD_SECONDS
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            attempt()
            return
        time.sleep(0.05)
    attempt()


def _begin(path: Path) -> Path:
    check_name(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    if path.exists():
        if not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Choose another name.")
        try:
            _patiently(lambda: path.open("rb+").close())  # refused while Excel has it open
        except PermissionError:
            raise FileInUse(path) from None
    temporary = path.resolve().with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
    temporary.touch(exist_ok=False)
    return temporary


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as fault:
        remedy = "Free some disk space." if fault.errno == errno.ENOSPC else "Choose another place."
        cause = f"{path} cannot be written: {fault.strerror or fault}."
        raise InputError(Problem(cause, remedy)) from fault

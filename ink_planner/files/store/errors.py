"""Why a file cannot be opened or saved."""

import errno
import sqlite3
from pathlib import Path

from ink_planner.core.problems import InputError, Problem


class Damaged(InputError):
    def __init__(self, path: Path) -> None:
        cause = f"{path.name} is damaged, or is not an Ink Planner file."
        super().__init__(Problem(cause, "Open it in the window to be offered its backups."))


class TooNew(InputError):
    def __init__(self, path: Path) -> None:
        cause = f"{path.name} was saved by a newer version of Ink Planner, and is left untouched."
        super().__init__(Problem(cause, "Install that version to open it."))


class NotSaved(InputError):
    """The file is as it was before the attempt."""

    def __init__(self, path: Path, reason: str) -> None:
        self.reason = reason
        cause = f"{path.name} cannot be saved: {reason}."
        super().__init__(Problem(cause, "Save it under another name or in another folder."))


class Busy(NotSaved):
    """Another program holds the file, so a later attempt may succeed."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "another program, such as a backup, is using it")


IN_USE = "it is open in another window"
_FULL, _READ_ONLY = "the disk is full", "the file or its folder is read-only"
_GONE = "the file or its folder cannot be reached"
_OS_REASONS = {
    errno.ENOSPC: _FULL,
    errno.EACCES: _READ_ONLY,
    errno.EPERM: _READ_ONLY,
    errno.EROFS: _READ_ONLY,
    errno.ENOENT: _GONE,
}
_SQLITE_REASONS = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: "the file or its folder is read-only or cannot be reached",
    sqlite3.SQLITE_BUSY: "another program is using it",
    sqlite3.SQLITE_IOERR: "the disk is full or does not respond",
    sqlite3.SQLITE_CORRUPT: "it is damaged",
    sqlite3.SQLITE_NOTADB: "it is damaged",
}


def code_of(fault: sqlite3.Error) -> int:
    """SQLite's primary result code."""
    return getattr(fault, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF


def reason_of(fault: OSError | sqlite3.Error) -> str:
    if isinstance(fault, OSError):
        return _OS_REASONS.get(fault.errno or 0, fault.strerror or str(fault))
    return _SQLITE_REASONS.get(code_of(fault), str(fault))

"""Tells a file that another program holds, as a backup does, from one that is read-only."""

import os
import sqlite3
import sys
from pathlib import Path

from ink_planner.files.store.errors import Busy, NotSaved, code_of, reason_of

_SHARING_VIOLATIONS = (32, 33)  # Windows' error numbers
_REFUSALS = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)

if sys.platform == "win32":
    import ctypes
    from ctypes.wintypes import HANDLE

    _system = ctypes.WinDLL("kernel32", use_last_error=True)
    _system.CreateFileW.restype = HANDLE
    _READ_AND_WRITE = ctypes.c_uint32(0xC000_0000)
    _SHARE_ALL = 7
    _OPEN_EXISTING = 3

    def _open_error(path: Path) -> int | None:
        """Why Windows does not open it for writing, or 0. Python's `open` does not say."""
        handle = HANDLE(
            _system.CreateFileW(
                str(path), _READ_AND_WRITE, _SHARE_ALL, None, _OPEN_EXISTING, 0, None
            )
        )
        if handle.value == HANDLE(-1).value:
            return ctypes.get_last_error()
        _system.CloseHandle(handle)
        return 0

else:

    def _open_error(path: Path) -> int | None:
        """None: reading a file keeps no one from writing it here."""
        return None


def is_held(path: Path) -> bool:
    """Whether another program has it open, and lets no one write meanwhile."""
    return _open_error(path) in _SHARING_VIOLATIONS


def refusal_of(path: Path, fault: sqlite3.Error) -> NotSaved:
    """Why a write failed. It is Busy if waiting may help."""
    code = code_of(fault)
    # A file that opens again was held at the time, unless it is marked read-only.
    was_held = code in _REFUSALS and _open_error(path) in (0, *_SHARING_VIOLATIONS)
    if (was_held and os.access(path, os.W_OK)) or code == sqlite3.SQLITE_BUSY:
        return Busy(path)
    return NotSaved(path, reason_of(fault))

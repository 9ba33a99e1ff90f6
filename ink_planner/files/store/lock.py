"""Marks a file as open for editing."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from ink_planner.files.store.errors import IN_USE, NotSaved, code_of, reason_of


class Lock:
    """An open transaction on an empty file beside the plant's. Raises NotSaved if it is taken.

    The system drops it when the process dies, so none is ever stale, and commands can still read
    the plant itself.
    """

    def __init__(self, path: Path) -> None:
        self._path = path.with_name(f"{path.name}.lock")
        try:
            self._holder = sqlite3.connect(self._path, timeout=0, isolation_level=None)
        except sqlite3.Error as fault:
            raise NotSaved(path, reason_of(fault)) from fault
        try:
            self._holder.execute("PRAGMA journal_mode = MEMORY")
            self._holder.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as fault:
            self._holder.close()
            taken = code_of(fault) == sqlite3.SQLITE_BUSY
            raise NotSaved(path, IN_USE if taken else reason_of(fault)) from fault

    def release(self) -> None:
        self._holder.close()
        with suppress(OSError):
            self._path.unlink()

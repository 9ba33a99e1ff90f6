"""Reads a file that someone else is working in, without a lock and without writing.

SQLite's own readers hold up a writer's commit. So the bytes are copied as those of any file are,
and the copy counts only if no save was under way before, during or after the copying.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from ink_planner.core.problems import InputError, Problem
from ink_planner.files.store.contents import Contents
from ink_planner.files.store.database import check_header, read_from
from ink_planner.files.store.errors import Damaged

_HEADER_BYTES = 100  # they count the commits
Stamp = tuple[bytes, int, int]


def read_if_changed(path: Path, known: Stamp | None) -> tuple[Stamp, Contents] | None:
    """None if the file is as `known`, or is being saved just now. Raises InputError."""
    try:
        stamp = _stamp(path)
        if stamp == known or is_being_saved(path):
            return None
        check_header(path)
        copied = path.read_bytes()
        if is_being_saved(path) or _stamp(path) != stamp:
            return None
    except OSError as fault:
        cause = f"{path.name} cannot be read: {fault.strerror}."
        raise InputError(Problem(cause, "Check its name, and the network.")) from fault
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(copied)
            return stamp, read_from(database, path).contents
    except sqlite3.Error as fault:
        raise Damaged(path) from fault


def is_being_saved(path: Path) -> bool:
    """Also true after a crash in the middle of a save, until a window opens the file again."""
    try:
        return path.with_name(f"{path.name}-journal").stat().st_size > 0
    except FileNotFoundError:
        return False


def _stamp(path: Path) -> Stamp:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    status = path.stat()
    return header, status.st_mtime_ns, status.st_size

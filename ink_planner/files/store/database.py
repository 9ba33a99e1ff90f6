"""The layout of the SQLite file, and reading and writing it.

A connection lasts one transaction and uses a rollback journal, so between edits the one file is
complete: it can be copied, mailed or kept on a network drive.
"""

import sqlite3
import uuid
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.running.history import History
from ink_planner.core.tables import Tables
from ink_planner.files.store.contents import (
    Contents,
    LogEntry,
    Planned,
    Version,
    history_from_rows,
    history_to_rows,
    inflate,
    notebook_from_tables,
    notebook_to_tables,
    pack,
    packed_plan,
    plan_from_rows,
    table_from_json,
    table_to_json,
    unpack,
)
from ink_planner.files.store.errors import Damaged, NotSaved, TooNew, code_of, reason_of
from ink_planner.files.store.migrations import FORMAT, migrated

APPLICATION_ID = int.from_bytes(b"InkP")
WAIT_SECONDS = 2.0
PLANT, CURRENT, RELEASED = "plant", "current", "released"
NOTEBOOK = "notebook"  # the holder of the tables of ticked actions and handover notes
_HISTORIES = "CREATE TABLE histories (holder TEXT PRIMARY KEY, content BLOB NOT NULL)"
_LAYOUT = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE file (revision TEXT NOT NULL);
INSERT INTO file VALUES ('');
CREATE TABLE tables (holder TEXT, name TEXT, content BLOB NOT NULL, PRIMARY KEY (holder, name));
CREATE TABLE plans (holder TEXT PRIMARY KEY, content BLOB NOT NULL);
{_HISTORIES};
CREATE TABLE log (number INTEGER PRIMARY KEY, time TEXT NOT NULL, text BLOB NOT NULL);
CREATE TABLE versions (
    number INTEGER PRIMARY KEY, time TEXT NOT NULL, name BLOB NOT NULL, content BLOB NOT NULL
);
COMMIT;
"""
_SIGNS_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Stored:
    """What is on disk. Every write draws a new revision, by which another writer is noticed."""

    contents: Contents
    revision: str
    format: int = FORMAT  # as it is written; `contents` are migrated


@contextmanager
def connect(path: Path, mode: str = "rw") -> Iterator[sqlite3.Connection]:
    # Not `as_uri`, which puts the server of a Windows network path where SQLite refuses it.
    location = quote(path.absolute().as_posix(), errors="surrogateescape")
    uri = f"file://{'' if location.startswith('/') else '/'}{location}?mode={mode}"
    with closing(sqlite3.connect(uri, WAIT_SECONDS, isolation_level=None, uri=True)) as database:
        yield database


def read(path: Path) -> Stored:
    """Raises TooNew, Damaged, or InputError where the file cannot be reached."""
    try:
        check_header(path)
        with connect(path) as database:
            database.execute("BEGIN")
            if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise Damaged(path)
            return read_from(database, path)
    except FileNotFoundError:
        raise InputError(Problem(f"There is no file {path}.", "Check its name.")) from None
    except (OSError, sqlite3.Error) as fault:
        if isinstance(fault, sqlite3.Error) and code_of(fault) in _SIGNS_OF_DAMAGE:
            raise Damaged(path) from fault
        reason = fault.strerror if isinstance(fault, OSError) else reason_of(fault)
        cause = f"{path.name} cannot be read: {reason}."
        raise InputError(Problem(cause, "Try again, or open a copy of it.")) from fault


def check_header(path: Path) -> None:
    """Raises Damaged or TooNew."""
    # Read without SQLite, which would first finish any journal and so touch a newer file.
    with path.open("rb") as file:
        header = file.read(100)
    if int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise Damaged(path)
    if int.from_bytes(header[60:64]) > FORMAT:
        raise TooNew(path)


def read_from(database: sqlite3.Connection, path: Path) -> Stored:
    """All that an open database holds. `path` is for messages. Raises Damaged."""
    try:
        (written_as,) = database.execute("PRAGMA user_version").fetchone()
        histories = _read_histories(database) if written_as > 1 else {}
        log = database.execute("SELECT time, text FROM log ORDER BY number")
        kept = database.execute("SELECT time, name, content FROM versions ORDER BY number")
        contents = Contents(
            _read_tables(database, PLANT),
            _read_planned(database, CURRENT, histories),
            _read_planned(database, RELEASED, histories),
            tuple(LogEntry(datetime.fromisoformat(time), unpack(text)) for time, text in log),
            tuple(Version(unpack(n), datetime.fromisoformat(t), packed) for t, n, packed in kept),
            notebook_from_tables(_read_tables(database, NOTEBOOK)),
        )
        for version in contents.versions:
            inflate(version.packed)
        (revision,) = database.execute("SELECT revision FROM file").fetchone()
        contents = migrated(contents, written_as)
    except (ValueError, AttributeError, TypeError, KeyError, RecursionError, zlib.error) as fault:
        raise Damaged(path) from fault
    return Stored(contents, revision, written_as)


def _read_histories(database: sqlite3.Connection) -> dict[str, History]:
    """By holder. The current and the released plan mostly have the same one."""
    packed = dict(database.execute("SELECT holder, content FROM histories").fetchall())
    distinct = {content: history_from_rows(unpack(content)) for content in set(packed.values())}
    return {holder: distinct[content] for holder, content in packed.items()}


def _read_tables(database: sqlite3.Connection, holder: str) -> Tables:
    query = "SELECT name, content FROM tables WHERE holder = ? ORDER BY rowid"
    rows = database.execute(query, (holder,))
    return Tables({name: table_from_json(unpack(content)) for name, content in rows})


def _read_planned(
    database: sqlite3.Connection, holder: str, histories: Mapping[str, History]
) -> Planned | None:
    row = database.execute("SELECT content FROM plans WHERE holder = ?", (holder,)).fetchone()
    if row is None:
        return None
    plan = plan_from_rows(unpack(row[0]), histories.get(holder))
    return Planned(plan, _read_tables(database, holder))


def create(path: Path, contents: Contents) -> Stored:
    """Fill a file that is new or empty."""
    with connect(path, "rwc") as database:
        database.executescript(_LAYOUT)
    return write(path, Stored(Contents(), ""), contents)


def write(path: Path, before: Stored, after: Contents, seconds: float = WAIT_SECONDS) -> Stored:
    """Store what differs from `before`, all or nothing. Other readers get `seconds` to finish."""
    old, revision = before.contents, uuid.uuid4().hex
    with connect(path) as database:
        database.execute(f"PRAGMA busy_timeout = {round(1000 * seconds)}")
        # Deleting the journal is what commits, and only EXTRA waits until that is on disk.
        database.execute("PRAGMA synchronous = EXTRA")
        database.execute("BEGIN EXCLUSIVE")  # a busy file then shows before any work is done
        claim = "UPDATE file SET revision = ? WHERE revision = ?"
        if not database.execute(claim, (revision, before.revision)).rowcount:
            raise NotSaved(path, "it was changed elsewhere after it was opened here")
        if before.format < FORMAT:
            _empty_as_present_format(database)
            old = Contents()
        _write_tables(database, PLANT, old.tables, after.tables)
        _write_planned(database, CURRENT, old.current, after.current)
        _write_planned(database, RELEASED, old.released, after.released)
        if old.notebook is not after.notebook:
            _write_tables(database, NOTEBOOK, Tables(), notebook_to_tables(after.notebook))
        for number, entry in _new_tail(database, "log", old.log, after.log):
            values = (number, entry.time.isoformat(), pack(entry.text))
            database.execute("INSERT INTO log VALUES (?, ?, ?)", values)
        for number, kept in _new_tail(database, "versions", old.versions, after.versions):
            row = (number, kept.time.isoformat(), pack(kept.name), kept.packed)
            database.execute("INSERT INTO versions VALUES (?, ?, ?, ?)", row)
        database.execute("COMMIT")
    return Stored(after, revision)


def _empty_as_present_format(database: sqlite3.Connection) -> None:
    """In the transaction that writes all anew, so that a crash leaves the old file whole."""
    database.execute(_HISTORIES)
    database.execute(f"PRAGMA user_version = {FORMAT}")
    for table in ("tables", "plans", "log", "versions"):
        database.execute(f"DELETE FROM {table}")


def _write_tables(database: sqlite3.Connection, holder: str, old: Tables, new: Tables) -> None:
    for name in old.keys() - new.keys():
        database.execute("DELETE FROM tables WHERE holder = ? AND name = ?", (holder, name))
    for name, table in new.items():
        if table != old.get(name):
            database.execute(
                "INSERT INTO tables VALUES (?, ?, ?) "
                "ON CONFLICT (holder, name) DO UPDATE SET content = excluded.content",
                (holder, name, pack(table_to_json(table))),
            )


def _write_planned(
    database: sqlite3.Connection, holder: str, old: Planned | None, new: Planned | None
) -> None:
    _write_tables(
        database, holder, old.tables if old else Tables(), new.tables if new else Tables()
    )
    if new is None:
        database.execute("DELETE FROM plans WHERE holder = ?", (holder,))
    elif old is None or old.plan is not new.plan:
        content = packed_plan(new.plan)
        database.execute("INSERT OR REPLACE INTO plans VALUES (?, ?)", (holder, content))
    history = new and new.plan.history
    if not (history and history.periods):
        database.execute("DELETE FROM histories WHERE holder = ?", (holder,))
    elif old is None or old.plan.history is not history:
        content = pack(history_to_rows(history))
        database.execute("INSERT OR REPLACE INTO histories VALUES (?, ?)", (holder, content))


def _new_tail(
    database: sqlite3.Connection, table: str, old: Sequence[Item], new: Sequence[Item]
) -> list[tuple[int, Item]]:
    """Delete a list's rows from the first that differs, and give the numbered ones to add."""
    if old is new:
        return []
    same = min(len(old), len(new))
    if old[:same] != new[:same]:  # mostly it has only grown, and this way that is quickly seen
        same = next(n for n in range(same) if old[n] != new[n])
    database.execute(f"DELETE FROM {table} WHERE number >= ?", (same,))
    return list(enumerate(new[same:], same))

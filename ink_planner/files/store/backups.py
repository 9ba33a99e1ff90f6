"""Rotating copies of each file, kept in the data folder."""

import hashlib
import logging
import os
import sqlite3
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from ink_planner.core.folders import data_folder
from ink_planner.core.problems import InputError
from ink_planner.files.store import database
from ink_planner.files.store.contents import Contents

KEPT = 10
_STAMP = "%Y%m%dT%H%M%S%fZ"
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Backup:
    path: Path
    time: datetime  # local and naive


def folder_for(path: Path) -> Path:
    digest = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()
    return data_folder() / "backups" / f"{path.stem[:40]}-{digest[:8]}"


def backups_of(path: Path) -> list[Backup]:
    """Newest first."""
    found = []
    for file in sorted(folder_for(path).glob("*.inkplan"), reverse=True):
        with suppress(ValueError):
            made = datetime.strptime(file.stem.partition("-")[0], _STAMP).replace(tzinfo=UTC)
            found.append(Backup(file, made.astimezone().replace(tzinfo=None)))
    return found


def sound_backup(path: Path) -> tuple[Backup, Contents] | None:
    """The newest backup that opens."""
    for backup in backups_of(path):
        with suppress(InputError):
            return backup, database.read(backup.path).contents
    return None


def back_up(path: Path, revision: str) -> None:
    """Copy a file, unless its newest backup is of this revision. A failure is only logged."""
    mark, folder = hashlib.sha256(str(revision).encode()).hexdigest()[:8], folder_for(path)
    unfinished = folder / "unfinished"
    try:
        earlier = backups_of(path)
        if earlier and earlier[0].path.stem.endswith(mark):
            return
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.unlink(missing_ok=True)
        with database.connect(path) as source, database.connect(unfinished, "rwc") as copy:
            # Taken first because it gives up on a busy file, where `backup` waits for ever.
            source.execute("BEGIN")
            source.execute("SELECT revision FROM file").fetchall()
            source.backup(copy)
        unfinished.replace(folder / f"{datetime.now(UTC):{_STAMP}}-{mark}.inkplan")
        for old in earlier[KEPT - 1 :]:
            old.path.unlink()
    except (OSError, sqlite3.Error):
        _log.warning("No backup of %s was made", path, exc_info=True)

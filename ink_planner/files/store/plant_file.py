"""A file that is open for editing."""

import shutil
import sqlite3
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from ink_planner.core.folders import data_folder
from ink_planner.files.atomic import put_in_place
from ink_planner.files.names import DEVICE, FORBIDDEN, check_name
from ink_planner.files.store import database
from ink_planner.files.store.backups import back_up
from ink_planner.files.store.contents import Contents
from ink_planner.files.store.database import Stored
from ink_planner.files.store.errors import Busy, NotSaved, reason_of
from ink_planner.files.store.lock import Lock
from ink_planner.files.store.sharing import is_held, refusal_of

SUFFIX = ".inkplan"
BACKUP_SECONDS = 600
_POLL_SECONDS = 0.01


class PlantFile:
    def __init__(self, path: Path, stored: Stored, lock: Lock | None, refusal: str = "") -> None:
        self.path = path
        self.refusal = refusal  # why the file could not be claimed, if it could not
        self._stored, self._lock = stored, lock
        self._backed_up = time.monotonic()

    @classmethod
    def open(cls, path: Path) -> "PlantFile":
        """Raises InputError if it cannot be read. One that cannot be claimed opens all the same."""
        check_name(path)
        path = path.resolve()
        stored = database.read(path)
        back_up(path, stored.revision)
        try:
            return cls(path, stored, Lock(path))
        except NotSaved as fault:
            return cls(path, stored, None, fault.reason)

    @classmethod
    def create(cls, path: Path, contents: Contents) -> "PlantFile":
        """Raises InputError, and then leaves any file of that name as it was."""
        check_name(path)
        path = path.resolve()
        with suppress(OSError):  # the lock then gives the reason
            path.parent.mkdir(parents=True, exist_ok=True)
        lock = Lock(path)
        unfinished = path.with_name(f"{path.name}.new")
        try:
            unfinished.unlink(missing_ok=True)
            stored = database.create(unfinished, contents)
            # A journal that a crash left would be played back into the new file.
            path.with_name(f"{path.name}-journal").unlink(missing_ok=True)
            put_in_place(unfinished, path)
        except (OSError, sqlite3.Error) as fault:
            lock.release()
            with suppress(OSError):
                unfinished.unlink()
            raise NotSaved(path, reason_of(fault)) from fault
        return cls(path, stored, lock)

    @property
    def contents(self) -> Contents:
        """As last read or saved."""
        return self._stored.contents

    @property
    def revision(self) -> str:
        """As last read or saved. Each write, by anyone, draws a new one."""
        return self._stored.revision

    def save(self, contents: Contents, seconds: float = database.WAIT_SECONDS) -> None:
        """On return the contents are on disk.

        Raises NotSaved, which is Busy if another program holds the file for longer than `seconds`.
        """
        self._lock = self._lock or Lock(self.path)
        deadline = time.monotonic() + seconds
        while is_held(self.path):
            if time.monotonic() >= deadline:
                raise Busy(self.path)
            time.sleep(_POLL_SECONDS)
        try:
            self._stored = database.write(self.path, self._stored, contents, seconds)
        except sqlite3.Error as fault:
            raise refusal_of(self.path, fault) from fault
        if time.monotonic() - self._backed_up > BACKUP_SECONDS:
            self.back_up()

    def back_up(self) -> None:
        self._backed_up = time.monotonic()
        back_up(self.path, self._stored.revision)

    def release(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None


def replace_damaged(path: Path, contents: Contents) -> Path | None:
    """Write a file anew, and give the name under which the old one is kept. Raises NotSaved."""
    aside = None
    if _exists(path):
        names = (path.with_name(f"{path.name}.damaged-{number}") for number in count(1))
        aside = next(name for name in names if not _exists(name))
        try:
            shutil.copyfile(path, aside)
        except OSError as fault:
            raise NotSaved(path, reason_of(fault)) from fault
    PlantFile.create(path, contents).release()
    return aside


def plants_folder() -> Path:
    return data_folder() / "plants"


def unused_path(name: str) -> Path:
    """A new file in the data folder, named after a plant as far as file names allow."""
    stem = " ".join(FORBIDDEN.sub(" ", name).split())[:60].strip(". ") or "Plant"
    if DEVICE.fullmatch(stem):
        stem = f"Plant {stem}"
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    paths = (plants_folder() / f"{name}{SUFFIX}" for name in names)
    return next(path for path in paths if not _exists(path))


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # an unreadable folder: saving there gives the reason
        return False

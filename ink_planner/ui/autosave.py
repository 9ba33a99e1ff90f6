"""Keeps the open plant on disk, and finds it another home when its file cannot be written."""

import logging
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ink_planner.files.store.contents import Contents
from ink_planner.files.store.database import WAIT_SECONDS
from ink_planner.files.store.detours import Detour, detour_of
from ink_planner.files.store.errors import Busy, NotSaved
from ink_planner.files.store.plant_file import PlantFile, unused_path

RETRY_MILLISECONDS = 15_000
BUSY_RETRY_MILLISECONDS = 100
GLANCE_SECONDS = 0.02  # the longest that an edit holds up the window for a busy file
PATIENCE_SECONDS = 10.0  # after which work moves from a busy file to a copy
_log = logging.getLogger(__name__)


class Autosave(QObject):
    changed = Signal()  # the file is another, or `fault`, `waiting` or `detour` has changed

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.file: PlantFile | None = None
        self.fault = ""  # why the latest work can be saved nowhere; else empty
        self.detour: Detour | None = None  # set while the file is a copy that stands in for another
        self._busy_since: float | None = None
        self._name = ""
        self._latest = Contents()
        self._retry = QTimer(self)
        self._retry.timeout.connect(lambda: self.save(self._latest))

    @property
    def waiting(self) -> bool:
        """Whether the latest work waits for another program to let go of the file."""
        return self._busy_since is not None

    def use(self, file: PlantFile) -> None:
        self.close()
        self._adopt(file, detour_of(file.path))

    def begin(self, name: str, contents: Contents) -> None:
        """Start a new file in the data folder."""
        self.close()
        self._name = name
        self.save(contents)

    def save_as(self, path: Path) -> None:
        """Raises InputError, and then keeps to the present file."""
        if self.file and self.file.path == path.resolve():
            self.file.save(self._latest)
            self._set_state()
        else:
            file = PlantFile.create(path, self._latest)
            self.keep_copy()
            self._adopt(file)

    def save(self, contents: Contents) -> None:
        """Never raises: trouble is told through `waiting`, `detour` or `fault`."""
        self._latest = contents
        self._attempt(may_wait=not self.fault)

    def retry(self) -> None:
        """Settle it now: afterwards the work is in the file, in a copy, or there is a `fault`."""
        if self.fault or self.waiting:
            self._attempt(may_wait=False, seconds=WAIT_SECONDS)

    def go_back(self, overrule: bool = False) -> Path | None:
        """Move the work from the copy to its original. See `Detour.go_back`."""
        if not (detour := self.detour):
            return None
        file, aside = detour.go_back(self._latest, overrule)
        detour.forget()
        self._adopt(file)
        with suppress(OSError):
            detour.copy.unlink()
        return aside

    def keep_copy(self) -> None:
        """Let the copy be a plant of its own."""
        if self.detour:
            self.detour.forget()
            self.detour = None
            self.changed.emit()

    def close(self) -> None:
        if self.waiting:
            self.retry()
        self._let_go()

    def _attempt(self, may_wait: bool, seconds: float = GLANCE_SECONDS) -> None:
        if self.file is None:
            self._move(None)
            return
        try:
            self.file.save(self._latest, seconds)
        except NotSaved as refusal:
            since = self._busy_since or time.monotonic()
            if (
                may_wait
                and isinstance(refusal, Busy)
                and time.monotonic() < since + PATIENCE_SECONDS
            ):
                self._set_state(busy_since=since)
            else:
                _log.warning("%s", refusal, exc_info=True)
                self._move(refusal)
        else:
            self._set_state()

    def _move(self, refusal: NotSaved | None) -> None:
        """To a new file in the data folder."""
        try:
            name = f"{self._name} copy" if refusal else self._name
            file = PlantFile.create(unused_path(name), self._latest)
        except NotSaved as fault:
            self._set_state(fault=(refusal or fault).problems[0].cause)
            return
        detour = None
        if self.detour:  # a copy of a copy still belongs in the first file
            self.detour.forget()
            detour = replace(self.detour, copy=file.path)
        elif self.file and refusal:
            detour = Detour(file.path, self.file.path, self.file.revision, refusal.reason)
        if detour:
            detour.note()
        self._adopt(file, detour)

    def _adopt(self, file: PlantFile, detour: Detour | None = None) -> None:
        self._let_go()
        self.file = file
        self.detour = detour
        self._name = file.path.stem
        self._latest = file.contents
        self.changed.emit()

    def _let_go(self) -> None:
        self._retry.stop()
        if self.file:
            if not (self.fault or self.waiting):
                self.file.back_up()
            self.file.release()
        self.file = None
        self.fault = ""
        self.detour = None
        self._busy_since = None

    def _set_state(self, fault: str = "", busy_since: float | None = None) -> None:
        if (fault, busy_since) == (self.fault, self._busy_since):
            return
        self.fault = fault
        self._busy_since = busy_since
        if fault or self.waiting:
            self._retry.start(RETRY_MILLISECONDS if fault else BUSY_RETRY_MILLISECONDS)
        else:
            self._retry.stop()
        self.changed.emit()

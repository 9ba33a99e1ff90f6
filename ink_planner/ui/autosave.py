"""Keeps the open plant on disk, and finds it another home when its file cannot be written."""

import logging
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ink_planner.files.store.contents import Contents
from ink_planner.files.store.errors import NotSaved
from ink_planner.files.store.plant_file import PlantFile, unused_path

RETRY_MILLISECONDS = 15_000
_log = logging.getLogger(__name__)


class Autosave(QObject):
    changed = Signal()  # the file is another, or saving has begun or ceased to fail
    diverted = Signal(str)  # why the work went to a copy

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.file: PlantFile | None = None
        self.fault = ""  # why the latest work is only in memory; empty when all is saved
        self._name = ""
        self._latest = Contents()
        self._retry = QTimer(self, interval=RETRY_MILLISECONDS)
        self._retry.timeout.connect(self.retry)

    def use(self, file: PlantFile) -> None:
        self.close()
        self.file, self._name, self._latest = file, file.path.stem, file.contents
        self.changed.emit()

    def begin(self, name: str, contents: Contents) -> None:
        """Start a new file in the data folder."""
        self.close()
        self._name = name
        self.save(contents)

    def save_as(self, path: Path) -> None:
        """Raises NotSaved, and then keeps to the present file."""
        if self.file and self.file.path == path.resolve():
            self.file.save(self._latest)
            self._set_fault("")
        else:
            self.use(PlantFile.create(path, self._latest))

    def save(self, contents: Contents) -> None:
        """Never raises: a failure is told through `diverted` or `fault`."""
        self._latest = contents
        refused = None
        if self.file:
            try:
                self.file.save(contents)
                self._set_fault("")
                return
            except NotSaved as fault:
                _log.warning("%s", fault, exc_info=True)
                refused = fault
        try:
            name = f"{self._name} copy" if refused else self._name
            self.use(PlantFile.create(unused_path(name), contents))
        except NotSaved as fault:
            self._set_fault((refused or fault).problems[0].cause)
        else:
            if refused:
                self.diverted.emit(refused.problems[0].cause)

    def retry(self) -> None:
        if self.fault:
            self.save(self._latest)

    def close(self) -> None:
        self._retry.stop()
        if self.file:
            if not self.fault:
                self.file.back_up()
            self.file.release()
        self.file, self.fault = None, ""

    def _set_fault(self, fault: str) -> None:
        if fault != self.fault:
            self.fault = fault
            (self._retry.start if fault else self._retry.stop)()
            self.changed.emit()

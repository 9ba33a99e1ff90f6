"""Asks where a file should go, writes it off the window's thread, and says how that went."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from ink_planner.core.problems import InputError
from ink_planner.files.atomic import FileInUse, free_name
from ink_planner.ui.document import Document
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.worker import Job, Worker

FORMATS = {  # by suffix: a name and an icon
    ".xlsx": ("Excel workbook", "microsoft-excel"),
    ".pdf": ("PDF document", "file-pdf-box"),
    ".png": ("PNG picture", "image-outline"),
    ".csv": ("CSV table", "file-delimited-outline"),
    ".json": ("JSON plan file", "code-json"),
}
FOLDER_KEY = "export folder"
Write = Callable[[Path], None]


class Exporter(QObject):
    """Each export has a worker of its own, so that a second one does not cancel the first."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window

    @property
    def running(self) -> bool:
        return any(worker.running for worker in self.findChildren(Worker))

    def save(self, stem: str, suffix: str, write: Write) -> None:
        if path := self._ask(stem, suffix):
            self._write(write, path)

    def _ask(self, stem: str, suffix: str) -> Path | None:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        folders = (Path(name) for name in (recall(FOLDER_KEY, ""), documents) if name)
        folder = next((folder for folder in folders if folder.is_dir()), Path.home())
        offered = folder / (re.sub(r'[\\/:*?"<>|\s]+', " ", stem).strip()[:120] + suffix)
        kinds = f"{FORMATS[suffix][0]} (*{suffix})"
        name, _ = QFileDialog.getSaveFileName(self._window, "Export", str(offered), kinds)
        if not name:
            return None
        path = Path(name)
        remember(FOLDER_KEY, str(path.parent))
        if path.suffix.lower() in FORMATS:
            return path
        # The dialog has not asked about replacing this name.
        path = path.with_name(path.name + suffix)
        return free_name(path) if path.exists() else path

    def _write(self, write: Write, path: Path) -> None:
        self._document.notify(f"Writing {path.name}…")
        worker = self._start(lambda _: write(path))
        worker.done.connect(lambda _: self._written(path))
        worker.failed.connect(partial(self._not_written, write, path))

    def _start(self, work: Callable[[Job], object]) -> Worker:
        worker = Worker(self)
        worker.start(work)
        worker.finished.connect(worker.deleteLater)
        return worker

    def _written(self, path: Path) -> None:
        actions = {"Open": partial(_open, path), "Show folder": partial(_open, path.parent)}
        self._document.notify(f"{path.name} is written.", "success", actions)

    def _not_written(self, write: Write, path: Path, fault: Exception) -> None:
        if isinstance(fault, FileInUse):
            actions = {
                f"Save as {fault.suggestion.name}": partial(self._write, write, fault.suggestion),
                "Try again": partial(self._write, write, path),
            }
            self._document.notify(fault.problems[0].cause, "warning", actions)
        elif isinstance(fault, InputError):
            self._document.notify(str(fault), "warning")
        else:
            text = f"{path.name} was not written. The error log has more. {fault}"
            self._document.notify(text, "error")


def _open(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))

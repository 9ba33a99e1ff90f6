"""An unexpected error is logged and shown, and the window lives on."""

import logging
import sys
import threading
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from ink_planner.core.folders import data_folder
from ink_planner.core.problems import InputError
from ink_planner.ui.document import Document
from ink_planner.version import __version__

LOG_BYTES = 1_000_000
OLD_LOGS = 3
_log = logging.getLogger("ink_planner")


def log_path() -> Path:
    return data_folder() / "logs" / "ink-planner.log"


def show_log() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_path().parent)))


class ErrorReporter(QObject):
    _caught = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        # Queued: the error may come from another thread, or from the middle of a repaint.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        with suppress(OSError):  # without a log file, errors still reach the banner and stderr
            log_path().parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(log_path(), "a", LOG_BYTES, OLD_LOGS, "utf-8")
            layout = f"%(asctime)s {__version__} %(levelname)s %(name)s: %(message)s"
            handler.setFormatter(logging.Formatter(layout))
            _log.addHandler(handler)
        sys.excepthook = self._report
        threading.excepthook = lambda fault: self._report(
            fault.exc_type, fault.exc_value or fault.exc_type(), fault.exc_traceback
        )

    def _report(
        self, kind: type[BaseException], fault: BaseException, trace: TracebackType | None
    ) -> None:
        _log.error("Unexpected error", exc_info=(kind, fault, trace))
        self._caught.emit(fault)

    def _show(self, fault: BaseException) -> None:
        if isinstance(fault, InputError):
            self._document.notify(str(fault), "error")
            return
        unsaved = self._document.autosave.fault or self._document.autosave.waiting
        saved = "" if unsaved else " Your work is saved, and you can go on."
        text = f"Something went wrong, and that step was not finished.{saved}"
        cause = f"{type(fault).__name__}: {fault}"
        self._document.notify(f"{text}\n{cause}", "error", {"Show the log": show_log})

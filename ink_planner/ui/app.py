"""Starts and ends the application."""

import logging
import os
import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.preferences import recall
from ink_planner.ui.shell.collector import Collector
from ink_planner.ui.shell.preparation import Preparation
from ink_planner.ui.shell.unexpected import ErrorReporter
from ink_planner.ui.window import TITLE, Window
from ink_planner.ui.worker import end_all_jobs
from ink_planner.version import __version__

SMALLEST_POINTS = 9.5
# Each call from Qt into Python waits this long for a busy thread, and a repaint makes hundreds.
SWITCH_SECONDS = 0.0002
PARTING_SECONDS = 2.0


def application() -> QApplication:
    """The one application, in the remembered theme."""
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(sys.argv[:1])
    if app.applicationName() != TITLE:
        app.setApplicationName(TITLE)
        app.setApplicationVersion(__version__)
        app.setDesktopFileName("ink-planner")
        app.setWindowIcon(theme.application_icon())
        app.setStyle("Fusion")
        font = app.font()
        font.setPointSizeF(max(font.pointSizeF(), SMALLEST_POINTS))
        app.setFont(font)
        app.styleHints().colorSchemeChanged.connect(lambda _: theme.refresh())
    theme.apply(recall("theme", "system"))
    return app


def start(source: str | None) -> Window:
    """Show the window on `source`, else on the last plant, else on the first-start page."""
    app = application()
    sys.setswitchinterval(SWITCH_SECONDS)
    window = Window(Document())
    ErrorReporter(window.document).install()
    Preparation(window.document)
    window.show()
    app.processEvents()
    window.files.open_first(source)
    Collector(window)
    return window


def watch(path: Path) -> int:
    """Show a file read-only on the full screen until that is closed, and give the exit status."""
    from ink_planner.ui.watch import WatchWindow

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application()
    window = WatchWindow(path)
    Collector(window)
    window.showFullScreen()
    status = QApplication.exec()
    end_all_jobs(PARTING_SECONDS)
    return status


def run(source: str | None) -> int:
    """Run the window until it is closed, and give the exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in a terminal ends it; all is saved
    window = start(source)
    status = QApplication.exec()
    window.document.close()
    if not end_all_jobs(PARTING_SECONDS):
        # Compiling cannot be interrupted, and Python cannot shut down around it. All is saved.
        logging.shutdown()
        os._exit(status)
    return status

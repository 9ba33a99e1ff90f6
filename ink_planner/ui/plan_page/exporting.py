"""Files and paper, made off the window's thread."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QStandardPaths, QUrl
from PySide6.QtGui import QDesktopServices, QPageLayout
from PySide6.QtWidgets import QFileDialog, QWidget

from ink_planner.core.chart import Period
from ink_planner.core.report import Sheet
from ink_planner.files.atomic import FileInUse, free_name
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.preferences import recall, remember
from ink_planner.ui.worker import Job, Worker

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

FORMATS = {  # by suffix: a name and an icon
    ".xlsx": ("Excel workbook", "microsoft-excel"),
    ".pdf": ("PDF document", "file-pdf-box"),
    ".png": ("PNG picture", "image-outline"),
    ".csv": ("CSV table", "file-delimited-outline"),
    ".json": ("JSON plan file", "code-json"),
}
FOLDER_KEY = "export folder"


class Exporting(QObject):
    """Each export has a worker of its own, so that a second one does not cancel the first."""

    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(desk)
        self._desk, self._document, self._window = desk, desk.document, window

    @property
    def running(self) -> bool:
        return any(worker.running for worker in self.findChildren(Worker))

    def export(self, suffix: str, period: Period | None = None) -> None:
        if not (self._desk.available() and (shown := self._desk.stored)):
            return
        released = self._document.released if self._desk.released else None
        released_plant = self._document.released_plant
        moment = shown.chart.clock.moment(period[0] if period else 0)
        when = f" {moment:%Y-%m-%d}" + (f" {moment:%H%M}" if period else "") if moment else ""

        def write(path: Path) -> None:
            from ink_planner.api.exports import export

            export(
                shown.plant,
                shown.plan,
                path,
                period=period,
                released=released,
                released_plant=released_plant,
            )

        if path := self._ask(f"{shown.plant.name} plan{when}", suffix):
            self._write(write, path)

    def export_log(self, log: Sheet) -> None:
        plant = self._document.plan_plant

        def write(path: Path) -> None:
            from ink_planner.api.exports import export_sheets

            export_sheets(plant, [log], path)

        if path := self._ask(f"{plant.name} shift log", ".xlsx"):
            self._write(write, path)

    def choose_printer(self, period: Period | None = None) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        if self._desk.available() and (shown := self._desk.stored):
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            printer.setPageOrientation(QPageLayout.Orientation.Landscape)
            printer.setDocName(f"{shown.plant.name} plan")
            if QPrintDialog(printer, self._window).exec():
                worker = self._start(partial(_print, printer, shown, period))
                worker.done.connect(
                    lambda _: self._document.notify("Sent to the printer.", "success")
                )
                worker.failed.connect(self._desk.tell_fault)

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

    def _write(self, write: Callable[[Path], None], path: Path) -> None:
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

    def _not_written(self, write: Callable[[Path], None], path: Path, fault: Exception) -> None:
        if isinstance(fault, FileInUse):
            actions = {
                f"Save as {fault.suggestion.name}": partial(self._write, write, fault.suggestion),
                "Try again": partial(self._write, write, path),
            }
            self._document.notify(fault.problems[0].cause, "warning", actions)
        else:
            self._desk.tell_fault(fault)


def _print(printer: "QPrinter", shown: Shown, period: Period | None, _: Job) -> None:
    from ink_planner.files.reports.printing import paint_report

    paint_report(printer, shown.plant, shown.plan, period)


def _open(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(path))

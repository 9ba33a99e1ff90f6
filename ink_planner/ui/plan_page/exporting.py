"""The plan and the shift log as files and on paper."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QPageLayout
from PySide6.QtWidgets import QWidget

from ink_planner.core.chart import Period
from ink_planner.core.report import Sheet
from ink_planner.core.running.sheets import history_sheets
from ink_planner.files.reports.contents import Report
from ink_planner.ui.exporter import Exporter
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.worker import Job

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter


class Exporting(Exporter):
    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__(desk.document, window)
        self._desk = desk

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

        self.save(f"{shown.plant.name} plan{when}", suffix, write)

    def export_cards(
        self, suffix: str, period: Period | None, batches: Collection[str] | None = None
    ) -> None:
        if not (self._desk.available() and (shown := self._desk.stored)):
            return

        def write(path: Path) -> None:
            from ink_planner.api.exports import export_cards

            export_cards(shown.plant, shown.plan, path, period=period, batches=batches)

        self.save(f"{', '.join(batches or [shown.plant.name])} batch cards", suffix, write)

    def export_log(self, log: Sheet) -> None:
        self._export_sheets("shift log", [log])

    def export_history(self) -> None:
        if plan := self._document.plan:
            schema = self._document.plan_plant.kind.schema
            self._export_sheets("history", history_sheets(schema, plan.history))

    def _export_sheets(self, title: str, sheets: list[Sheet]) -> None:
        plant = self._document.plan_plant

        def write(path: Path) -> None:
            from ink_planner.api.exports import export_sheets

            export_sheets(plant, sheets, path)

        self.save(f"{plant.name} {title}", ".xlsx", write)

    def choose_printer(self, period: Period | None = None) -> None:
        self._ask_to_print("plan", partial(_print_plan, period))

    def print_cards(self, period: Period | None, batches: Collection[str] | None = None) -> None:
        self._ask_to_print("batch cards", partial(_print_cards, period, batches))

    def _ask_to_print(self, title: str, paint: Callable[["QPrinter", Shown, Job], None]) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        if self._desk.available() and (shown := self._desk.stored):
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            printer.setPageOrientation(QPageLayout.Orientation.Landscape)
            printer.setDocName(f"{shown.plant.name} {title}")
            if QPrintDialog(printer, self._window).exec():
                worker = self._start(partial(paint, printer, shown))
                worker.done.connect(
                    lambda _: self._document.notify("Sent to the printer.", "success")
                )
                worker.failed.connect(self._desk.tell_fault)


def _print_plan(period: Period | None, printer: "QPrinter", shown: Shown, _: Job) -> None:
    from ink_planner.files.reports.printing import paint_report

    paint_report(printer, shown.plant, shown.plan, period)


def _print_cards(
    period: Period | None,
    batches: Collection[str] | None,
    printer: "QPrinter",
    shown: Shown,
    _: Job,
) -> None:
    from ink_planner.files.reports.printing import paint_cards

    paint_cards(printer, Report(shown.plant, shown.plan, period), batches)

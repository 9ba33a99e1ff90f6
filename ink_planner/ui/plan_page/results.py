"""The kind's own tables about the plan, as the report has them, and the history."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from ink_planner.core.report import Sheet
from ink_planner.core.running.sheets import history_sheets
from ink_planner.files.store.contents import LogEntry
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.tables.sheet_view import SheetView
from ink_planner.ui.widgets import row, tip
from ink_planner.ui.worker import Job, Worker

TITLES_WIDTH = 170


class Results(QWidget):
    """The tables are made only while they are looked at."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._shown: Shown | None = None
        self._sheets: Sequence[Sheet] = ()
        self.titles, self.view = QListWidget(), SheetView()
        self.titles.setProperty("role", "plain")
        self.titles.setMaximumWidth(TITLES_WIDTH)
        self.titles.setWordWrap(True)
        self.titles.currentRowChanged.connect(self._show_sheet)
        self.setLayout(row(self.titles, self.view, gap=4, margin=2))
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self._worker.failed.connect(desk.tell_fault)
        desk.changed.connect(self._refresh)
        desk.document.closing.connect(self._worker.cancel)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        shown = self._desk.shown if self._desk.baseline else self._desk.stored
        if self.isVisible() and shown is not self._shown:
            self._shown = shown
            log = self._desk.document.log
            self._worker.start(partial(_sheets, shown, log) if shown else lambda _: ())

    def _take(self, sheets: Sequence[Sheet]) -> None:
        titles = [sheet.title for sheet in sheets]
        chosen = self.view.sheet.title
        self.titles.clear()
        self.view.clear()
        self._sheets = sheets
        self.titles.addItems(titles)
        self.titles.setCurrentRow(titles.index(chosen) if chosen in titles else 0)

    def _show_sheet(self, number: int) -> None:
        if self._shown and 0 <= number < len(self._sheets):
            sheet = self._sheets[number]
            on_screen = for_screen(sheet)
            self.view.show_sheet(on_screen, self._shown.chart.clock, self._shown.plant.currency)
            self.titles.item(number).setToolTip(tip(sheet.note))


def for_screen(sheet: Sheet) -> Sheet:
    """Boxes to tick and room to write are for paper."""
    return sheet.with_only([t for t, measure in sheet.columns if measure not in ("tick", "blank")])


def log_sheet(log: Sequence[LogEntry]) -> Sheet:
    rows = tuple((f"{entry.time:%Y-%m-%d %H:%M}", entry.text) for entry in log)
    return Sheet("Shift log", (("Noted", "text"), ("What happened", "text")), rows)


def _sheets(shown: Shown, log: Sequence[LogEntry], _: Job) -> list[Sheet]:
    history = history_sheets(shown.plant.kind.schema, shown.plan.history)
    return [*shown.plant.planner.sheets(shown.plan), *history, log_sheet(log[::-1])]

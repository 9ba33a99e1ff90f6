"""The journal, newest first. Each entry can be corrected or withdrawn."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from ink_planner.core.plan import Event
from ink_planner.core.report import Sheet
from ink_planner.core.running.sheets import journal_sheet
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.plan_page.reporting import Reporting
from ink_planner.ui.widgets import action


class LogView(ListView):
    def __init__(self, desk: Desk, reporting: Reporting) -> None:
        super().__init__("What you report is listed here, to be corrected or withdrawn.")
        self._desk = desk
        self._listed: tuple[Event, ...] = ()
        self.setSelectionMode(ListView.SelectionMode.SingleSelection)
        self.correct = action(
            self, "Correct…", lambda: reporting.correct(self._number()), icon="pencil-outline"
        )
        self.withdraw = action(
            self, "Withdraw", lambda: reporting.withdraw(self._number()), icon="undo-variant"
        )
        self.selectionModel().selectionChanged.connect(lambda *_: self._enable())
        self.doubleClicked.connect(lambda _: self.correct.trigger())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self._enable()

    @property
    def count(self) -> int:
        return len(self._desk.stored.plan.events) if self._desk.stored else 0

    def refresh(self) -> None:
        """The list is made only while it is looked at."""
        stored = self._desk.stored
        events = stored.plan.events if stored else ()
        if self.isVisible() and events is not self._listed:
            self._listed = events
            if stored:
                clock = stored.chart.clock
                whole = journal_sheet(stored.plant.kind.event_types, clock, stored.plan)
                columns = (*whole.columns[:2], whole.columns[3])
                rows = tuple((number, at, text) for number, at, _, text in reversed(whole.rows))
                self.show_sheet(Sheet("", columns, rows), clock)
            else:
                self.clear()
            self._enable()

    def showEvent(self, event: object) -> None:
        self.refresh()

    def _number(self) -> int:
        chosen = self.selectionModel().selectedRows()
        number: int = self.sheet.rows[chosen[0].row()][0] if chosen else 0
        return number

    def _enable(self) -> None:
        number = self._number()
        counts = bool(number) and not self._listed[number - 1].withdrawn
        self.correct.setEnabled(bool(number))
        self.correct.setText("Correct…" if counts or not number else "Report again…")
        self.withdraw.setEnabled(counts)

    def _show_menu(self, place: QPoint) -> None:
        if (index := self.indexAt(place)).isValid():
            self.selectRow(index.row())
            menu = QMenu(self)
            menu.addActions([self.correct, self.withdraw])
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(self.viewport().mapToGlobal(place))

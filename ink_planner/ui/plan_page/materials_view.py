"""In place of the chart: each material's stock, what is short, and the containers to fetch."""

from functools import partial

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QWidget

from ink_planner.core.materials import Materials, stock_sheet, stock_story
from ink_planner.core.report import Sheet, counted
from ink_planner.core.shift.units import GRACE_MINUTES, near_label
from ink_planner.files.reports.periods import period_label
from ink_planner.ui import theme
from ink_planner.ui.gantt.timeline import shift_of
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.following import Follower
from ink_planner.ui.plan_page.list_view import ListView
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.plan_page.stock_graph import StockGraph
from ink_planner.ui.tables.sheet_view import SheetView
from ink_planner.ui.widgets import ElidedLabel, column, label, row
from ink_planner.ui.worker import Job, Worker

_LISTED = ("Material", "In store", "Runs out", "Short")


class MaterialsView(QWidget):
    """It is worked out only while it is looked at."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._asked: Shown | None = None
        self._found: tuple[Shown, Materials] | None = None
        self.stocks = SheetView()
        self.stocks.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self.stocks.setSelectionMode(SheetView.SelectionMode.SingleSelection)
        self.stocks.selectionModel().currentRowChanged.connect(self._show_stock)
        self.name = ElidedLabel(role="heading")
        self.story = label(wrap=True)
        self.graph = StockGraph()
        self.shift = ElidedLabel(role="heading")
        self.fetches = ListView("No container is needed for the rest of this shift.")
        left = column(self.stocks, self.shift, self.fetches, gap=4)
        left.setStretch(0, 3)
        left.setStretch(2, 2)
        self._detail = QWidget()
        detail = column(self.name, self.story, self.graph, gap=4)
        detail.setStretch(2, 1)
        self._detail.setLayout(detail)
        layout = row(left, self._detail, gap=theme.MARGIN, margin=4)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self._worker.failed.connect(desk.tell_fault)
        desk.document.closing.connect(self._worker.cancel)
        Follower(self, desk, self._refresh)

    def _refresh(self) -> None:
        shown = self._desk.shown if self._desk.baseline else self._desk.stored or self._desk.shown
        if shown and shown is not self._asked:
            self._asked = shown
            self._worker.start(partial(_materials, shown))
        elif self._found:
            self._fill(*self._found)

    def _take(self, found: tuple[Shown, Materials]) -> None:
        self._found = found
        self._fill(*found)

    def _fill(self, shown: Shown, materials: Materials) -> None:
        now, clock = self._desk.moment(), shown.chart.clock
        sheet = stock_sheet(materials, clock, now).with_only(_LISTED)
        names = [stock.material for stock in materials.stocks]
        chosen = self.graph.stock.material if self.graph.stock else ""
        if sheet != self.stocks.sheet:
            self.stocks.show_sheet(sheet, clock)
            self.stocks.horizontalHeader().setStretchLastSection(True)
            self.stocks.selectRow(names.index(chosen) if chosen in names else 0)
        for part in (self.stocks, self._detail):
            part.setVisible(bool(names))
        self._show_stock(self.stocks.currentIndex())
        self._list_fetches(shown, materials, now)

    def _show_stock(self, index: QModelIndex) -> None:
        if not (self._found and 0 <= index.row() < len(self._found[1].stocks)):
            return
        shown, stock = self._found[0], self._found[1].stocks[index.row()]
        self.name.setText(f"{stock.material}, in kg")
        self.story.setText(stock_story(stock, shown.chart.clock))
        self.graph.show_stock(stock, shown.chart, self._desk.moment())

    def _list_fetches(self, shown: Shown, materials: Materials, now: float) -> None:
        clock, shift = shown.chart.clock, shift_of(shown.chart, now)
        rows = tuple(
            (
                near_label(clock, fetch.at, now),
                fetch.material,
                f"{'Swap on' if fetch.is_swap else 'Connect to'} {fetch.line}, for {fetch.batch}",
            )
            for fetch in materials.fetches
            if now - GRACE_MINUTES <= fetch.at < shift[1]
        )
        containers = counted(len(rows), "container")
        self.shift.setText(f"{containers} to fetch: {period_label(clock, shift)}")
        sheet = Sheet("", (("When", "text"), ("Material", "text"), ("What", "text")), rows)
        if sheet != self.fetches.sheet:
            self.fetches.show_sheet(sheet)
        for part in (self.shift, self.fetches):
            part.setVisible(bool(materials.fetches) or not materials.stocks)


def _materials(shown: Shown, _: Job) -> tuple[Shown, Materials]:
    return shown, shown.plant.planner.materials(shown.plan)

"""What a study found: its conclusion, its chart and its sheets."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QSplitter, QTabBar, QWidget

from ink_planner.core.plant import Plant
from ink_planner.core.study import Graph, Offer, StudyResult
from ink_planner.ui import theme
from ink_planner.ui.tables.sheet_view import SheetView
from ink_planner.ui.widgets import action, button, column, label, literal, row, set_role

if TYPE_CHECKING:
    from ink_planner.ui.studies_page.graph import GraphView

LONG_SHEET = 12  # rows, above which the sheet gets more room than the chart


class ResultView(QWidget):
    offer_chosen = Signal(int)

    def __init__(self, title: str) -> None:
        super().__init__()
        self._shown: tuple[Plant, StudyResult] | None = None
        self.conclusion = label(title, "title", wrap=True)
        self.details = label(wrap=True)
        self.assumptions = label(role="caption", wrap=True)
        texts = (self.conclusion, self.details, self.assumptions)
        for text in texts:
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note = label("Check the inputs, then press Run.", "muted", wrap=True)
        self.apply = button("Apply", partial(self.offer_chosen.emit, 0), "check")
        self.choose = button("Apply   ", icon="check")
        self.offers = QMenu(self)
        self.offers.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.choose.setMenu(self.offers)
        self.export = button("Export to Excel…", icon="microsoft-excel")
        self.graph: GraphView | None = None
        self.titles, self.sheet = QTabBar(expanding=False), SheetView()
        self.sheet_note = label(role="caption", wrap=True)
        sheets = QWidget()
        sheets.setLayout(column(self.titles, self.sheet, self.sheet_note, gap=4))
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self._splitter.addWidget(sheets)
        tools = row(None, self.apply, self.choose, self.export)
        layout = column(*texts, self.note, tools, self._splitter, None)
        layout.setStretchFactor(self._splitter, 1000)
        layout.setContentsMargins(0, theme.GAP, 0, 0)
        self.setLayout(layout)
        for part in (*texts[1:], self.apply, self.choose, self.export, self._splitter):
            part.hide()
        self.titles.currentChanged.connect(self._show_sheet)

    def show_note(self, text: str, role: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))
        set_role(self.note, role)

    def show_result(self, plant: Plant, result: StudyResult) -> None:
        chosen, titles = self.sheet.sheet.title, [sheet.title for sheet in result.sheets]
        self._shown = None
        while self.titles.count():
            self.titles.removeTab(0)
        for title in titles:
            self.titles.addTab(literal(title))
        self.titles.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
        self._shown = plant, result
        self._show_sheet(self.titles.currentIndex())
        self.conclusion.setText(result.headline)
        self.details.setText(result.conclusion.removeprefix(result.headline).strip())
        self.details.setVisible(bool(self.details.text()))
        self.assumptions.setText(" ".join(result.notes))
        self.assumptions.setVisible(bool(result.notes))
        self._show_offers(result.offers)
        self._show_graph(result.graph)
        self.export.show()
        self._splitter.show()

    def _show_offers(self, offers: tuple[Offer, ...]) -> None:
        self.offers.clear()
        for number, offer in enumerate(offers):
            choose = partial(self.offer_chosen.emit, number)
            self.offers.addAction(action(self.offers, literal(offer.title), choose))
        self.apply.setText(literal(offers[0].title) if offers else "")
        self.apply.setVisible(len(offers) == 1)
        self.choose.setVisible(len(offers) > 1)

    def _show_graph(self, graph: Graph | None) -> None:
        if graph and graph.labels and self.graph is None:
            from ink_planner.ui.studies_page.graph import GraphView

            self.graph = GraphView()
            self._splitter.insertWidget(0, self.graph)
            long = len(self.sheet.sheet.rows) > LONG_SHEET
            self._splitter.setSizes([3000, 7000] if long else [5200, 4800])
        if self.graph:
            self.graph.setVisible(bool(graph and graph.labels))
            if graph:
                self.graph.show_graph(graph)

    def _show_sheet(self, number: int) -> None:
        if self._shown is None:
            return
        plant, result = self._shown
        if number < 0:
            self.sheet.clear()
            self.sheet_note.clear()
        else:
            self.sheet.show_sheet(result.sheets[number], plant.planner.clock, plant.currency)
            self.sheet_note.setText(result.sheets[number].note)
        self.sheet_note.setVisible(bool(self.sheet_note.text()))

"""The list of studies, the chosen one's inputs under it, and its tables and result beside them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from ink_planner.core.kind import Kind
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.exporter import Exporter
from ink_planner.ui.studies_page.bench import Bench
from ink_planner.ui.widgets import card, column, row, tip

SIDE_CHARACTERS = 52


class StudiesPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._kind: Kind = document.plant.kind
        self._benches: dict[str, Bench] = {}
        self.exporter = Exporter(document, self)
        self.list = QListWidget()
        self.list.setProperty("role", "navigation")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._inputs, self._boards = QStackedWidget(), QStackedWidget()
        side = QWidget()
        side.setLayout(column(self.list, card(column(self._inputs, margin=theme.MARGIN))))
        side.setFixedWidth(SIDE_CHARACTERS * self.fontMetrics().averageCharWidth())
        board = card(column(self._boards, margin=theme.MARGIN))
        self.setLayout(row(side, board, margin=theme.GAP))
        self.list.currentRowChanged.connect(self._show_study)
        document.changed.connect(self._follow_kind)
        document.opened.connect(self._start_afresh)
        self._start_afresh()

    @property
    def bench(self) -> Bench:
        """The one that is shown."""
        return self._benches[self._kind.studies[self.list.currentRow()].name]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_list()

    def _fit_list(self) -> None:
        whole = self.list.sizeHintForRow(0) * self.list.count() + 2
        self.list.setFixedHeight(max(0, min(whole, self.height() // 3)))

    def _show_study(self, number: int) -> None:
        if number < 0:
            return
        study = self._kind.studies[number]
        if study.name not in self._benches:
            bench = self._benches[study.name] = Bench(self._document, study, self.exporter)
            self._inputs.addWidget(bench.inputs)
            self._boards.addWidget(bench)
            bench.running_changed.connect(self._mark_running)
        self._inputs.setCurrentWidget(self.bench.inputs)
        self._boards.setCurrentWidget(self.bench)

    def _mark_running(self) -> None:
        for number, study in enumerate(self._kind.studies):
            running = study.name in self._benches and self._benches[study.name].running
            self.list.item(number).setText(study.title + " (running)" * running)

    def _follow_kind(self) -> None:
        if self._document.plant.kind is not self._kind:
            self._start_afresh()

    def _start_afresh(self) -> None:
        for bench in self._benches.values():
            bench.cancel()
            for stack, part in ((self._inputs, bench.inputs), (self._boards, bench)):
                stack.removeWidget(part)
                part.deleteLater()
        self._benches.clear()
        self.list.clear()
        self._kind = self._document.plant.kind
        for study in self._kind.studies:
            QListWidgetItem(study.title, self.list).setToolTip(tip(study.help))
        self.list.setCurrentRow(0)
        self._fit_list()

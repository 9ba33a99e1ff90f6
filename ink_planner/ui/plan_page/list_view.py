"""A plain list without headings, which says something where it is empty."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent

from ink_planner.core.clock import Clock
from ink_planner.core.report import Sheet
from ink_planner.ui import theme
from ink_planner.ui.tables.sheet_view import SheetView


class ListView(SheetView):
    picked = Signal(int)

    def __init__(self, when_empty: str) -> None:
        super().__init__()
        self.when_empty = when_empty
        self.setProperty("role", "plain")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(SheetView.SelectionBehavior.SelectRows)
        self.horizontalHeader().hide()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.clicked.connect(self._pick)
        self.activated.connect(self._pick)

    def show_sheet(self, sheet: Sheet, clock: Clock | None = None, currency: str = "") -> None:
        super().show_sheet(sheet, clock, currency)
        self.setColumnWidth(len(sheet.columns) - 1, 1)  # it stretches, and then ends in an ellipsis

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.sheet.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.when_empty)

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit(index.row())

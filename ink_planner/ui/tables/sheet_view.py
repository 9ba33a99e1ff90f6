"""Shows a `Sheet` of results, to read and to copy."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from ink_planner.core.clock import Clock
from ink_planner.core.report import Sheet, show
from ink_planner.ui import theme
from ink_planner.ui.tables.clipboard import copy_block
from ink_planner.ui.widgets import tip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LONGEST_HEADING = 24
_MEASURED_ROWS = 100
_WIDEST = 360


class _SheetModel(QAbstractTableModel):
    sheet = Sheet("", (), ())
    clock = Clock()
    currency = ""

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def text(self, row: int, column: int) -> str:
        measure = self.sheet.columns[column][1]
        return show(self.sheet.rows[row][column], measure, self.clock, self.currency)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        place = index.row(), index.column()
        if role == Role.DisplayRole:
            return self.text(*place)
        if role == Role.ToolTipRole:
            return tip(self.text(*place))
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.BackgroundRole and place in self.sheet.marked:
            return QColor(theme.colours().warning_soft)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == Role.DisplayRole and section < len(self.sheet.rows):
                return self.text(section, 0)[:LONGEST_HEADING]
        elif section < len(self.sheet.columns):
            if role == Role.DisplayRole:
                return self.sheet.columns[section][0]
            if role == Role.TextAlignmentRole:
                return self._alignment(section)
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return LEFT if self.sheet.columns[column][1] in ("text", "moment", "tick") else RIGHT


class SheetView(QTableView):
    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self._model = _SheetModel(self)
        self.setModel(self._model)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setHighlightSections(False)
        # While the first column is scrolled away, the row headings repeat it.
        self.horizontalScrollBar().valueChanged.connect(
            lambda scrolled: self.verticalHeader().setVisible(scrolled > 0)
        )

    @property
    def sheet(self) -> Sheet:
        return self._model.sheet

    def show_sheet(self, sheet: Sheet, clock: Clock | None = None, currency: str = "") -> None:
        model, metrics = self._model, self.fontMetrics()
        model.beginResetModel()
        model.sheet, model.clock, model.currency = sheet, clock or Clock(), currency
        model.endResetModel()
        measured = range(min(len(sheet.rows), _MEASURED_ROWS))
        for column, (title, _) in enumerate(sheet.columns):
            texts = {model.text(row, column) for row in measured}
            widths = (
                metrics.horizontalAdvance(title) * 1.15,
                *map(metrics.horizontalAdvance, texts),
            )
            self.setColumnWidth(column, min(_WIDEST, round(max(widths)) + 22))
        ends_in_text = bool(sheet.columns) and sheet.columns[-1][1] == "text"
        self.horizontalHeader().setStretchLastSection(ends_in_text)

    def clear(self) -> None:
        self.show_sheet(Sheet("", (), ()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            chosen = self.selectedIndexes()
            copy_block(
                {(i.row(), i.column()): self._model.text(i.row(), i.column()) for i in chosen}
            )
        else:
            super().keyPressEvent(event)

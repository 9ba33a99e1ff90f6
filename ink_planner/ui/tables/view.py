"""The grid of cells, with a spreadsheet's keys."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QTableView,
    QWidget,
)

from ink_planner.core.schema import Cell, Column
from ink_planner.ui import theme
from ink_planner.ui.tables.cells import NUMERIC, TICKS
from ink_planner.ui.tables.delegate import CellDelegate
from ink_planner.ui.tables.field import Field
from ink_planner.ui.tables.model import TableModel

_MEASURED_ROWS = 200
_WIDEST = 320
_ARROW_ROOM = 26
Hint = QAbstractItemDelegate.EndEditHint
Move = QTableView.CursorAction


class CellView(QTableView):
    ticks_wanted = Signal()

    def __init__(self, model: TableModel) -> None:
        super().__init__(wordWrap=False)
        self._model = model
        self.empty_text = ""
        self.delegate = CellDelegate(self, model)
        self.setModel(model)
        self.setItemDelegate(self.delegate)
        edits = QTableView.EditTrigger
        self.setEditTriggers(edits.DoubleClicked | edits.EditKeyPressed | edits.AnyKeyPressed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self.verticalHeader().setSectionResizeMode(self.verticalHeader().ResizeMode.Fixed)
        self.verticalHeader().setMinimumWidth(34)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(40)
        self.horizontalHeader().setDefaultSectionSize(40)
        self._run_start: int | None = None  # the column at which tabbing along a row began
        self.horizontalScrollBar().valueChanged.connect(self._keep_names_in_view)
        model.modelReset.connect(lambda: self.widen_columns(afresh=True))
        self.widen_columns()

    def widen_columns(self, *, afresh: bool = False) -> None:
        """Make room for what the columns hold. Only `afresh` may they get narrower."""
        model, measure = self._model, self.fontMetrics().horizontalAdvance
        for column, header in enumerate(model.headers):
            described = model.described(column)
            texts = set(model.laid.full.column(header)[:_MEASURED_ROWS])
            least = "0" * (4 if described.cell in (*NUMERIC, *TICKS) else 8)
            if described.cell is Cell.MOMENT:
                least = "2000-00-00 00:00"
            room = _ARROW_ROOM if _offers_list(described) or header == "colour" else 0
            content = max(map(measure, (least, *texts))) + room + 18
            width = min(_WIDEST, max(content, round(measure(model.title(column)) * 1.15) + 26))
            self.setColumnWidth(column, width if afresh else max(width, self.columnWidth(column)))

    def wanted_width(self) -> int:
        """At which all columns are seen."""
        bars = (
            self.verticalHeader().sizeHint().width() + self.verticalScrollBar().sizeHint().width()
        )
        return self.horizontalHeader().length() + bars + 16

    def go_to(self, row: int, column: int) -> None:
        index = self._model.index(max(0, min(row, self._model.rowCount() - 1)), column)
        self.selectionModel().setCurrentIndex(
            index, self.selectionModel().SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def drop_down(self) -> None:
        if self._model.flags(self.currentIndex()) & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())
            if isinstance(field := self.indexWidget(self.currentIndex()), Field):
                field.drop_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, index = event.key(), self.currentIndex()
        alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if self.state() == QTableView.State.EditingState or not index.isValid():
            if key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                super().keyPressEvent(event)
        elif key == Qt.Key.Key_Space and self.delegate.tick(index) is not None:
            self.ticks_wanted.emit()
        elif key == Qt.Key.Key_F4 or (alt and key == Qt.Key.Key_Down):
            self.drop_down()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._next_row()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """One click starts typing in the last row, and opens the list of the current cell."""
        index, self._run_start = self.indexAt(event.position().toPoint()), None
        again = index == self.currentIndex() and self.hasFocus()
        super().mousePressEvent(event)
        if not index.isValid() or event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            return
        at_arrow = self.visualRect(index).right() - event.position().x() < _ARROW_ROOM
        if again and at_arrow and self._has_list(index):
            self.drop_down()
        elif self._model.is_new(index):
            self.edit(index)

    def moveCursor(
        self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        if action != Move.MoveNext:
            self._run_start = None
        elif self._run_start is None:
            self._run_start = self.currentIndex().column()
        return super().moveCursor(action, modifiers)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        moves = {Hint.EditNextItem: Move.MoveNext, Hint.EditPreviousItem: Move.MovePrevious}
        super().closeEditor(editor, Hint.NoHint)
        if hint == Hint.SubmitModelCache:
            self._next_row()
        elif hint in moves:
            index = self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier)
            self.go_to(index.row(), index.column())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        index = self.currentIndex()
        with QPainter(self.viewport()) as painter:
            if not self._model.rowCount():
                painter.setPen(theme.colours().muted)
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), centred, self.empty_text)
            elif index.isValid() and QApplication.focusWidget() is self and self._has_list(index):
                area = self.visualRect(index)
                area.setLeft(area.right() - _ARROW_ROOM + 4)
                theme.icon("chevron-down", "muted").paint(painter, area.adjusted(2, 5, -4, -5))

    def _keep_names_in_view(self, scrolled: int) -> None:
        """While the first column is scrolled away, the row headings repeat it."""
        if self._model.names_in_headings != (scrolled > 0):
            self._model.names_in_headings = scrolled > 0
            self._model.repaint()

    def _has_list(self, index: QModelIndex) -> bool:
        editable = self._model.flags(index) & Qt.ItemFlag.ItemIsEditable
        return bool(editable) and _offers_list(self._model.described(index.column()))

    def _next_row(self) -> None:
        """Enter goes down, and after tabbing along a row back to where that began."""
        index, start, self._run_start = self.currentIndex(), self._run_start, None
        self.go_to(index.row() + 1, index.column() if start is None else start)


def _offers_list(column: Column) -> bool:
    if column.cell in (*NUMERIC, *TICKS):  # in a grid, `refers` is about the headings
        return False
    return bool(column.refers or column.choices) or column.cell in (Cell.MOMENT, Cell.DAY)

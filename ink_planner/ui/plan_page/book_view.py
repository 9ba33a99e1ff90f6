"""The order book: click an order to light its batches, double-click or type to change it."""

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView, QWidget

from ink_planner.core.running.journal import in_force
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import bold
from ink_planner.ui.plan_page.book_model import AMOUNT, DUE, NAME, BookModel
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.following import Follower
from ink_planner.ui.tables.delegate import PromptDelegate
from ink_planner.ui.tables.field import Field
from ink_planner.ui.tables.form import CALENDAR, MOMENT
from ink_planner.ui.tables.sheet_view import LEFT, RIGHT, Index

PADDING = 5


def _smaller(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() - 1)
    return small


class _Delegate(PromptDelegate):
    def __init__(self, model: BookModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, column, shades = self._model.rows[index.row()], index.column(), theme.colours()
        area = option.rect
        painter.save()
        if self._model.fault(row, column):
            painter.fillRect(area, QColor(shades.danger_soft))
        elif option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, QColor(shades.accent_soft))
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, QColor(shades.grid))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QColor(shades.accent))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        half = (area.height() - 6) // 2
        line = QRect(area.left() + PADDING, area.top() + 3, area.width() - 2 * PADDING, half)
        for text, font, shade in (
            (row.upper[column], bold(option.font) if column == NAME else option.font, "text"),
            (row.lower[column], _smaller(option.font), row.shade(column)),
        ):
            painter.setFont(font)
            painter.setPen(QColor(getattr(shades, shade)))
            cut = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, line.width())
            painter.drawText(line, RIGHT if column == AMOUNT else LEFT, cut)
            line.translate(0, half)
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.columns[index.column()]
        if index.column() == AMOUNT:
            column = self._model.rows[index.row()].quantity
        assert column
        field = Field(column, self._model.book.names, parent)
        field.setText(self._model.rows[index.row()].cells[index.column()])
        field.picked.connect(lambda: self._finish(field))
        return field

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Nothing: the text is set once, so that the clock cannot wipe what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, Field)
        model.setData(index, editor.text())

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        area = QRect(option.rect)
        if index.column() == DUE and (parent := editor.parentWidget()):
            area.setWidth(editor.fontMetrics().horizontalAdvance(MOMENT) + CALENDAR)
            area.moveRight(min(area.right(), parent.width() - 1))
        editor.setGeometry(area)

    def _finish(self, field: Field) -> None:
        self.commitData.emit(field)
        self.closeEditor.emit(field, PromptDelegate.EndEditHint.NoHint)


class BookView(QTableView):
    batches_picked = Signal(object)
    correction_wanted = Signal(int)  # a rush order is changed by its entry in the journal

    def __init__(self, desk: Desk, *, editable: bool = True) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self._desk = desk
        self._editable = editable
        self._wanted = ""
        self.orders = BookModel(desk, self)
        self.setModel(self.orders)
        self.setItemDelegate(_Delegate(self.orders))
        self.setProperty("role", "plain")
        self.setAccessibleName("Order book")
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        if not editable:
            self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        header.setStyleSheet("QHeaderView::section { border-right: none; padding: 4px 3px; }")
        self.clicked.connect(self._pick)
        self.doubleClicked.connect(self._correct_rush)
        Follower(self, desk, self._refresh)

    def find_text(self, wanted: str) -> None:
        self._wanted = wanted
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if event.key() == Qt.Key.Key_Delete and current.isValid() and self._editable:
            self.orders.remove(self.orders.rows[current.row()])
            return
        super().keyPressEvent(event)
        if self.currentIndex().row() != current.row():
            self._pick(self.currentIndex())

    def _refresh(self) -> None:
        self.orders.refresh(self._wanted, by_urgency=not self._editable)
        rows, width_of = self.orders.rows, self.fontMetrics().horizontalAdvance
        shrink = _smaller(self.font()).pointSizeF() / self.font().pointSizeF()
        for column in (DUE, AMOUNT):
            title = self.orders.headerData(column, Qt.Orientation.Horizontal)
            widths = (
                width_of(title or "") * 1.15,
                *map(width_of, {row.upper[column] for row in rows}),
                *(width_of(text) * shrink + 3 for text in {row.lower[column] for row in rows}),
            )
            self.setColumnWidth(column, min(round(max(widths)) + 2 * PADDING + 1, 150))

    def _pick(self, index: QModelIndex) -> None:
        line = self.orders.rows[index.row()].line if index.isValid() else None
        self.batches_picked.emit(line.batches if line else ())

    def _correct_rush(self, index: QModelIndex) -> None:
        row, stored = self.orders.rows[index.row()], self._desk.stored
        if row.index is None and row.line and stored:
            for number, entry in in_force(stored.plan.events, "rush"):
                if entry.values.get("order_key") == row.line.order.key:
                    self.correction_wanted.emit(number)

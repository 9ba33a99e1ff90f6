"""The list in which the quantity of each recipe is set."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QLineEdit, QTableView, QWidget

from ink_planner.core.schema import Cell
from ink_planner.core.values import fold
from ink_planner.ui import theme
from ink_planner.ui.document import Document
from ink_planner.ui.gantt.backdrop import bold
from ink_planner.ui.plan_page.order_book import Entry, OrderBook
from ink_planner.ui.tables.cells import fault_in, title_of
from ink_planner.ui.tables.delegate import PromptDelegate
from ink_planner.ui.widgets import tip

Index = QModelIndex | QPersistentModelIndex
Role, Key, Flag = Qt.ItemDataRole, Qt.Key, Qt.AlignmentFlag
TOP = QModelIndex()
ITEM, DETAILS, FEWER, QUANTITY, MORE = range(5)
_STEPS = {FEWER: -1, MORE: 1}
_STEP_WIDTH, _WIDEST_ITEM = 19, 150


class OrdersModel(QAbstractTableModel):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._font = document, bold(parent.font())
        self.book, self._wanted = OrderBook(document.plant), ""
        self.entries = self.book.entries

    def refresh(self, wanted: str) -> None:
        """List the present orders that have `wanted` in their text."""
        if self.book.plant is self._document.plant and wanted == self._wanted:
            return
        self.book, self._wanted = OrderBook(self._document.plant), wanted
        entries = [
            e for e in self.book.entries if fold(wanted) in fold(" ".join((e.item, *e.details)))
        ]
        if len(entries) == len(self.entries):  # the cursor and the scroll position then stay
            self.entries = entries
            self.dataChanged.emit(self.index(0, ITEM), self.index(len(entries) - 1, MORE))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, ITEM, MORE)
        else:
            self.beginResetModel()
            self.entries = entries
            self.endResetModel()

    def set_quantity(self, entry: Entry, text: str) -> None:
        book = self.book
        tables = book.with_quantity(entry, text)
        if tables[book.schema.name] != book.table:
            self._document.commit(f"Order {text or 0} of {entry.item}", tables=tables)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else MORE + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == QUANTITY else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        entry, column, shades = self.entries[index.row()], index.column(), theme.colours()
        if role in (Role.DisplayRole, Role.EditRole):
            return (entry.item, "".join(entry.details[:1]), "\N{MINUS SIGN}", entry.amount, "+")[
                column
            ]
        if role == Role.TextAlignmentRole:
            return Flag.AlignCenter if column >= FEWER else Flag.AlignLeft | Flag.AlignVCenter
        if role == Role.ForegroundRole:
            plain = column == QUANTITY or (column == ITEM and entry.index is not None)
            return QColor(shades.text if plain else shades.muted)
        if role == Role.FontRole and column == QUANTITY:
            return self._font
        if role == Role.BackgroundRole and column == QUANTITY:
            return QColor(shades.danger_soft if self._fault(entry) else shades.window)
        if role == Role.ToolTipRole:
            return tip(self._fault(entry) or "\n".join((entry.item, *entry.details)))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.set_quantity(self.entries[index.row()], str(value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole and section == QUANTITY:
            return self.book.amount_title
        if role == Role.AccessibleTextRole and section == ITEM:
            return title_of(self.book.item, self.book.plant.tables)
        return None

    def _fault(self, entry: Entry) -> str:
        book = self.book
        column = entry.column or book.quantity
        return "" if entry.index is None else fault_in(column, entry.quantity, book.names)


class _Header(QHeaderView):
    """Short names leave no room for their title, so it runs on over the details."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        title = self.model().headerData(ITEM, self.orientation(), Role.AccessibleTextRole)
        area = QRect(3, 0, self.sectionViewportPosition(QUANTITY) - 3, self.height() - 1)
        with QPainter(self.viewport()) as painter:
            painter.setFont(bold(self.font()))
            painter.setPen(theme.colours().muted)
            painter.drawText(area, Flag.AlignLeft | Flag.AlignVCenter, title)


class OrdersList(QTableView):
    """Type a number on a row and press Enter for the next, or use + and -."""

    def __init__(self, document: Document) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setItemDelegate(PromptDelegate(self))
        self.setTabKeyNavigation(False)
        self.orders = OrdersModel(document, self)
        self.setModel(self.orders)
        self.setProperty("role", "plain")
        self.setAccessibleName("Orders")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setEditTriggers(QTableView.EditTrigger.AnyKeyPressed)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.setHorizontalHeader(header := _Header(Qt.Orientation.Horizontal, self))
        header.setMinimumSectionSize(1)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStyleSheet("QHeaderView::section { border-right: none; padding: 4px 3px; }")

    def refresh(self, wanted: str) -> None:
        row, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        self.orders.refresh(wanted)
        if row >= 0 and not self.currentIndex().isValid():
            self._go_to(min(row, len(self.orders.entries) - 1))
            self.verticalScrollBar().setValue(scrolled)
        self._size_columns()

    def finish_typing(self) -> None:
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.finish_typing()
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self._go_to(index.row())
            if index.column() in _STEPS:
                self._step(_STEPS[index.column()])
            elif index.column() == QUANTITY:
                self.edit(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Dragging selects nothing, so the cursor stays in the quantity column."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.currentIndex()
        if not current.isValid() or key in (Key.Key_Left, Key.Key_Right):
            self._go_to(max(current.row(), 0))
        elif key in (Key.Key_Plus, Key.Key_Minus):
            self._step(1 if key == Key.Key_Plus else -1)
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.orders.setData(current, "")
        elif key in (Key.Key_Return, Key.Key_Enter):
            if self.state() is not self.State.EditingState:
                self._go_to(current.row() + 1)
        else:
            self._go_to(current.row())
            if key == Key.Key_F2:
                self.edit(self.currentIndex())
            else:
                super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if isinstance(editor, QLineEdit) and hint is hint.SubmitModelCache:
            self._go_to(self.currentIndex().row() + 1)

    def _go_to(self, row: int) -> None:
        if 0 <= row < len(self.orders.entries):
            self.setCurrentIndex(self.orders.index(row, QUANTITY))

    def _step(self, step: int) -> None:
        entry = self.orders.entries[self.currentIndex().row()]
        self.orders.set_quantity(entry, self.orders.book.stepped(entry, step))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._size_columns()

    def _size_columns(self) -> None:
        book, header, width_of = (
            self.orders.book,
            self.horizontalHeader(),
            self.fontMetrics().horizontalAdvance,
        )
        amounts = {book.amount_title, "00000", *(entry.amount for entry in book.entries)}
        widest = max(map(width_of, {"nn", *(entry.item for entry in book.entries)}))
        item_width = min(widest + 10, _WIDEST_ITEM)
        self.setColumnWidth(QUANTITY, round(max(map(width_of, amounts)) * 1.15) + 6)
        taken = self.columnWidth(QUANTITY) + item_width + 2 * _STEP_WIDTH
        # A detail that is cut to its first word says nothing; the tooltip has it whole.
        detailed = book.detailed and self.width() - taken >= width_of("due Wed 00")
        self.setColumnHidden(DETAILS, not detailed)
        header.setSectionResizeMode(
            ITEM, header.ResizeMode.Fixed if detailed else header.ResizeMode.Stretch
        )
        if detailed:
            self.setColumnWidth(ITEM, item_width)
        header.setSectionResizeMode(DETAILS, header.ResizeMode.Stretch)
        for column in _STEPS:
            self.setColumnWidth(column, _STEP_WIDTH)
            self.setColumnHidden(column, book.quantity.cell is not Cell.INTEGER)

"""Draws and edits one cell: a tick box, or text in a `Field`; marked where it is faulty."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPalette, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ink_planner.core.schema import Cell
from ink_planner.ui import theme
from ink_planner.ui.tables.cells import TICKS, tick_of, tick_text
from ink_planner.ui.tables.field import Field
from ink_planner.ui.tables.model import TableModel
from ink_planner.ui.tables.sheet_view import Index

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_BOX = 16
_CORNER = 8
_MOST_SUGGESTIONS = 200


class PromptDelegate(QStyledItemDelegate):
    """Enter ends an edit at once. Qt puts that off, so keys typed ahead join the same cell."""

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() in _ENTER:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)


class CellDelegate(PromptDelegate):
    judged = Signal(str)

    def __init__(self, parent: QObject, model: TableModel) -> None:
        super().__init__(parent)
        self._model = model

    def tick(self, index: Index) -> bool | None:
        """The state of a cell that shows as a box; None for any other."""
        column = self._model.described(index.column())
        if column.cell not in TICKS or self._model.is_new(index):
            return None
        return tick_of(column, self._model.text(index))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._model
        column, header = model.described(index.column()), model.headers[index.column()]
        field = Field(column, model.names, parent)
        if column.cell is Cell.NAME and header not in model.schema.key:
            others = dict.fromkeys(filter(None, model.laid.full.column(header)))
            field.offer(tuple(others)[:_MOST_SUGGESTIONS])
        field.setText(model.text(index))
        field.judged.connect(self.judged)
        field.picked.connect(self._finish)
        return field

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Nothing: the text is set once, so that a repaint cannot wipe what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, Field)
        model.setData(index, editor.value())

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect)

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        if not isinstance(event, QMouseEvent) or (ticked := self.tick(index)) is None:
            return False
        on_box = _box_in(option.rect).adjusted(-6, -4, 6, 4).contains(event.position().toPoint())
        if not on_box or event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            return False
        if event.type() == QEvent.Type.MouseButtonRelease:
            model.setData(index, tick_text(self._model.described(index.column()), not ticked))
        return event.type() != QEvent.Type.MouseButtonPress

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        shades, problem, area = theme.colours(), self._model.problem(index), option.rect
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        if selected:
            painter.fillRect(area, QColor(shades.accent_soft))
        elif problem:
            soft = shades.warning_soft if problem.warning else shades.danger_soft
            painter.fillRect(area, QColor(soft))
        if (ticked := self.tick(index)) is None:
            plain = QStyleOptionViewItem(option)
            plain.state &= ~(QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus)
            plain.state &= ~QStyle.StateFlag.State_MouseOver
            plain.rect = area.adjusted(3, 0, -3, 0)
            plain.palette.setColor(QPalette.ColorRole.Text, QColor(shades.text))
            super().paint(painter, plain, index)
        else:
            _paint_box(painter, _box_in(area), ticked)
        if problem:  # a shape as well, since colour is never the only signal
            corner = area.topRight() + QPoint(1, 0)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(shades.warning if problem.warning else shades.danger))
            painter.drawPolygon([corner, corner - QPoint(_CORNER, 0), corner + QPoint(0, _CORNER)])
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(QColor(shades.accent), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(1, 1, -1, -1))
        painter.restore()

    def _finish(self) -> None:
        field = self.sender()
        if isinstance(field, Field) and field.column.cell is not Cell.NAMES:
            self.commitData.emit(field)
            self.closeEditor.emit(field, QStyledItemDelegate.EndEditHint.NoHint)


def _box_in(area: QRect) -> QRect:
    box = QRect(0, 0, _BOX, _BOX)
    box.moveCenter(area.center())
    return box


def _paint_box(painter: QPainter, box: QRect, ticked: bool) -> None:
    shades = theme.colours()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QColor(shades.accent if ticked else shades.disabled))
    painter.setBrush(QColor(shades.accent if ticked else shades.surface))
    painter.drawRoundedRect(box.toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
    if ticked:
        painter.setPen(QPen(QColor(shades.on_accent), 2, c=Qt.PenCapStyle.RoundCap))
        painter.drawPolyline([box.topLeft() + QPoint(*at) for at in ((4, 8), (7, 11), (12, 5))])

"""A Gantt chart to read: zoom, pan, hover and select."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.ui import theme
from ink_planner.ui.gantt.bars import BarPainter
from ink_planner.ui.gantt.canvas import Canvas
from ink_planner.ui.widgets import tip

ZOOM_STEP = 1.3
WHEEL_NOTCH = 120
Key, Modifier = Qt.Key, Qt.KeyboardModifier
ARROWS: dict[int, tuple[int, int]] = {
    Key.Key_Left: (-1, 0),
    Key.Key_Right: (1, 0),
    Key.Key_Up: (0, -1),
    Key.Key_Down: (0, 1),
}


class GanttView(Canvas):
    selection_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.describe: Callable[[Bar], Sequence[str]] = self.outline_of  # the lines of a tooltip
        self.hovered: Bar | None = None
        self._pressed: QPointF | None = None
        self._panned_to: QPointF | None = None
        self.viewport().setMouseTracking(True)
        self.setAccessibleName("Gantt chart")

    def outline_of(self, bar: Bar) -> list[str]:
        """What the chart alone can tell of a bar."""
        what = f"{bar.label or bar.style.value.capitalize()} on {bar.unit}"
        if bar.end > self.index.end:
            return [what, f"From {self.chart.clock.label(bar.start)}"]
        return [what, f"{self.chart.clock.label(bar.start)}, for {span_label(bar.end - bar.start)}"]

    def bar_at(self, point: QPointF) -> Bar | None:
        return self.places.bar_at(self.index, point)

    def select(self, bar: Bar | None, batches: Iterable[str] | None = None) -> None:
        """Make a bar the current one, with its own batch lit unless others are given."""
        self.current = bar
        self.selected = self.index.in_order(
            [bar.batch] if bar and batches is None else batches or ()
        )
        self.redraw()
        self.selection_changed.emit()

    def select_batch(self, batch: str) -> None:
        if bar := self.index.batches.get(batch):
            self.select(bar)
            self.reveal(bar)

    def select_run(self) -> None:
        if self.current and (bar := self.index.batches.get(self.current.batch)):
            self.select(bar, self.index.run_of(bar.batch))

    def redraw(self) -> None:
        self.hovered = None
        super().redraw()

    def paint_overlay(self, painter: QPainter) -> None:
        if self.hovered:
            painter.setClipRect(self.places.plot)
            pen = QPen(QColor(theme.colours().text), 1.5)
            BarPainter(painter, self.places).outline([self.hovered], pen)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._pressed, self._panned_to = event.position(), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None:
            self.hover(self.bar_at(point))
        elif self._panned_to is not None or far_apart(point, self._pressed):
            step = (self._pressed if self._panned_to is None else self._panned_to) - point
            self._panned_to = point
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(step.x() / self.places.scale)
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + round(step.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._pressed is not None and self._panned_to is None
        self._pressed = self._panned_to = None
        self.viewport().unsetCursor()
        if clicked and event.button() == Qt.MouseButton.LeftButton:
            self.click(self.bar_at(event.position()), event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.click(self.bar_at(event.position()), Modifier.ShiftModifier)

    def click(self, bar: Bar | None, modifiers: Qt.KeyboardModifier) -> None:
        if bar and bar.style is Style.BATCH and modifiers & Modifier.ControlModifier:
            batches = set(self.selected) ^ {bar.batch}
            self.select(bar if bar.batch in batches else None, batches)
        elif bar and bar.style is Style.BATCH and modifiers & Modifier.ShiftModifier:
            self.select(bar, self.index.run_of(bar.batch))
        else:
            self.select(bar)

    def hover(self, bar: Bar | None) -> None:
        if bar is not self.hovered:
            self.hovered = bar
            self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, places = event.angleDelta(), self.places
        sideways = abs(turn.x()) > abs(turn.y())
        if sideways or event.modifiers() & Modifier.ShiftModifier:
            notches = (turn.x() if sideways else turn.y()) / WHEEL_NOTCH
            self.pan(-notches * places.length / 10)
        elif event.position().x() < places.rows.names_width:
            super().wheelEvent(event)
        else:
            self.zoom(ZOOM_STEP ** (turn.y() / WHEEL_NOTCH), places.minutes(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, length = event.key(), self.places.length
        if key in ARROWS:
            self._step(*ARROWS[key])
        elif key in (Key.Key_Plus, Key.Key_Equal, Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == Key.Key_Minus else ZOOM_STEP)
        elif key in (Key.Key_PageUp, Key.Key_PageDown):
            self.pan(length if key == Key.Key_PageDown else -length)
        elif key == Key.Key_Home:
            self.fit()
        elif key == Key.Key_R:
            self.select_run()
        elif key == Key.Key_Escape and (self.current or self.selected):
            self.select(None)
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.tip_at(QPointF(event.pos()))), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self.hover(None)
        return super().viewportEvent(event)

    def tip_at(self, point: QPointF) -> str:
        if bar := self.bar_at(point):
            return "\n".join(self.describe(bar))
        places = self.places
        if (lane := places.lane_at(point.y())) and point.x() < places.rows.names_width:
            return f"{lane.unit} ({lane.group})" if lane.group else lane.unit
        at = places.minutes(point.x())
        opens = next((end for start, end in self.chart.closed if start <= at < end), None)
        return "" if opens is None else f"Closed until {self.chart.clock.label(opens)}"

    def _step(self, along: int, across: int) -> None:
        """Select the next bar along the lane, or the nearest in the next lane that has any."""
        current, units = self.current, [lane.unit for lane in self.chart.lanes]
        if current is None:
            ahead = (bar for bar in self.index.batches.values() if bar.end > self.period[0])
            found = min(ahead, key=lambda bar: bar.start, default=None)
        elif along:
            row = self.index.stops(current.unit)[::along]
            later = row[row.index(current) + 1 :] if current in row else row
            found = later[0] if later else None
        else:
            beyond = units[units.index(current.unit) :: across][1:]
            row = next(filter(None, map(self.index.stops, beyond)), [])
            found = min(row, key=lambda bar: abs(bar.start - current.start), default=None)
        if found:
            self.select(found)
            self.reveal(found)


def far_apart(one: QPointF, other: QPointF) -> bool:
    return (one - other).manhattanLength() >= QApplication.startDragDistance() / 2

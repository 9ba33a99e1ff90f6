"""A Gantt chart whose bars can be moved. It only asks for moves; its owner makes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip, QWidget

from ink_planner.core.chart import Bar, Style
from ink_planner.core.edits import Move
from ink_planner.ui.gantt.dragging import Drag, Forecast
from ink_planner.ui.gantt.view import ARROWS, GanttView, Key, Modifier, far_apart

NUDGE_MINUTES = 15
EDGE_PIXELS = 16  # a drag this near to an edge scrolls


@dataclass(frozen=True, slots=True)
class Spot:
    """What a context menu is about."""

    unit: str = ""
    bar: Bar | None = None
    at: float | None = None


class EditableGantt(GanttView):
    hovering = Signal(object)  # the Move that a drop would now make; answer with `show_forecast`
    moved = Signal(object)  # a Move; after a drop, call `end_drag` once it is made or refused
    stuck = Signal(object)  # a Bar that someone tried to move, though it has no targets
    pin_toggled = Signal()
    menu_wanted = Signal(object, QPoint)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.targets: Callable[[Bar], Sequence[str]] = lambda _: ()
        self.drag: Drag | None = None
        self._grip: tuple[Bar, QPointF, float] | None = None
        self._asked: Move | None = None
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)
        self.view_changed.connect(self._ask)

    def moving(self) -> list[Bar]:
        """What a move of the current bar takes along."""
        if self.current is None or self.current.part:
            return [self.current] if self.current else []
        return [self.index.batches[batch] for batch in self.selected]

    def allowed_units(self) -> list[str]:
        """Where all that is moving may go, in the chart's order."""
        each = [set(self.targets(bar)) for bar in self.moving()]
        return [
            lane.unit for lane in self.chart.lanes if each and all(lane.unit in s for s in each)
        ]

    def move_to(self, unit: str = "", start: float | None = None) -> None:
        if not (bars := self.moving()):
            return
        if not self.allowed_units():
            self.stuck.emit(bars[0])
            return
        start = bars[0].start if start is None else max(start, 0)
        batches = tuple(bar.batch for bar in bars)
        self.moved.emit(Move(batches, unit or bars[0].unit, start, bars[0].part))

    def nudge(self, direction: int) -> None:
        if bars := self.moving():
            self.move_to(start=bars[0].start + direction * NUDGE_MINUTES)

    def neighbour(self, direction: int) -> Bar | None:
        """The batch before or after those that are moving."""
        bars = self.moving()
        if not bars or bars[0].style is not Style.BATCH:
            return None
        row = self.index.sequence(bars[0].unit)[::direction]
        last = max(place for place, bar in enumerate(row) if bar in bars)
        return row[last + 1] if last + 1 < len(row) else None

    def swap(self, direction: int) -> None:
        if other := self.neighbour(direction):
            past_middle = (other.start + other.end) / 2 + 1
            after = max(self.moving()[0].start + other.end - other.start, past_middle)
            self.move_to(start=other.start if direction < 0 else after)

    def change_lane(self, direction: int) -> None:
        if bars := self.moving():
            number, allowed = self.places.rows.number, self.allowed_units()
            beyond = [u for u in allowed if (number[u] - number[bars[0].unit]) * direction > 0]
            if beyond or not allowed:
                self.move_to(beyond[::direction][0] if beyond else "")

    def show_forecast(self, forecast: Forecast) -> None:
        if self.drag:
            self.drag.forecast = forecast
            self.viewport().update()

    def end_drag(self) -> None:
        if self.drag:
            self.redraw()
        self.drag = self._grip = self._asked = None
        self._scroller.stop()
        self.viewport().unsetCursor()
        self.dims = True

    def paint_overlay(self, painter: QPainter) -> None:
        if self.drag:
            self.drag.paint(painter, self.places)
        else:
            super().paint_overlay(painter)

    def tip_at(self, point: QPointF) -> str:
        return "" if self.drag else super().tip_at(point)

    def hover(self, bar: Bar | None) -> None:
        if bar is not self.hovered and not self.drag:
            movable = bar and _handle(bar) and self.targets(bar)
            shape = Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor
            self.viewport().setCursor(shape)
        super().hover(bar)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drag:
            if not self.drag.dropped:
                self.end_drag()
            return
        point, bar = event.position(), self.bar_at(event.position())
        if bar and bar.style in (Style.WAIT, Style.WINDOW):  # a strip is part of the batch under it
            under = self.index.batches.get(bar.batch)
            bar = under if under and under.unit == bar.unit else bar
        if event.button() == Qt.MouseButton.LeftButton and bar and _handle(bar):
            self._grip = bar, point, self.places.minutes(point.x())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip and far_apart(event.position(), self._grip[1]):
            self._begin_drag(*self._grip, event.modifiers())
        if self.drag and not self.drag.dropped:
            self.drag.point = event.position()
            self._ask()
        elif not self._grip:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.drag and not self.drag.dropped:
            self.drag.point, self.drag.dropped = event.position(), True
            self._scroller.stop()
            inside = self.viewport().rect().contains(event.position().toPoint())
            if inside and (move := self.drag.move(self.places)):
                self.moved.emit(move)
            else:
                self.end_drag()
        elif self._grip:
            self._grip = None
            self.click(self.bar_at(event.position()), event.modifiers())
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        along, across = ARROWS.get(event.key(), (0, 0))
        control = event.modifiers() & Modifier.ControlModifier
        if self.drag:
            if event.key() == Key.Key_Escape and not self.drag.dropped:
                self.end_drag()
        elif control and along:
            self.swap(along)
        elif control and across:
            self.change_lane(across)
        elif along and event.modifiers() & Modifier.ShiftModifier:
            self.nudge(along)
        elif event.key() == Key.Key_P and not control:
            self.pin_toggled.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.drag and not self.drag.dropped:
            self.end_drag()
        super().focusOutEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        places, bar = self.places, self.current
        if self.drag:
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            point = places.rect(bar).center() if bar else places.plot.center()
            spot = Spot(bar.unit, bar, bar.start) if bar else Spot()
        else:
            point = QPointF(event.pos())
            bar, lane = self.bar_at(point), places.lane_at(point.y())
            at = places.minutes(point.x()) if point.x() >= places.rows.names_width else None
            spot = Spot(lane.unit if lane else "", bar, at)
            self._take_hold(bar)
        self.menu_wanted.emit(spot, self.viewport().mapToGlobal(point.toPoint()))

    def _take_hold(self, bar: Bar | None) -> None:
        """Taking one of several selected batches takes them all."""
        among = bar and bar.style is Style.BATCH and bar.batch in self.selected
        self.select(bar, self.selected if among else None)

    def _begin_drag(
        self, bar: Bar, point: QPointF, at: float, modifiers: Qt.KeyboardModifier
    ) -> None:
        self._grip = None
        self._take_hold(bar)
        if modifiers & Modifier.ShiftModifier and bar.style is Style.BATCH:
            self.select_run()
        if units := self.allowed_units():
            self.drag, self.dims = Drag(self.moving(), bar, at, units, point), False
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroller.start()
            QToolTip.hideText()
        else:
            self.stuck.emit(next((b for b in self.moving() if not self.targets(b)), bar))

    def _ask(self) -> None:
        if self.drag and not self.drag.dropped:
            self.viewport().update()
            if (move := self.drag.move(self.places)) and move != self._asked:
                self._asked = move
                self.hovering.emit(move)

    def _scroll_at_edge(self) -> None:
        if self.drag:
            places, point, scroller = self.places, self.drag.point, self.verticalScrollBar()
            calm = places.plot.adjusted(EDGE_PIXELS, 0, -EDGE_PIXELS, -EDGE_PIXELS / 2)
            along = min(point.x() - calm.left(), 0) or max(point.x() - calm.right(), 0)
            across = min(point.y() - calm.top(), 0) or max(point.y() - calm.bottom(), 0)
            if along > 0 or (along < 0 and places.start > 0):
                self.pan(max(min(along, 40), -40) / places.scale)
            scroller.setValue(scroller.value() + int(across))
            self._ask()


def _handle(bar: Bar) -> bool:
    return bar.style is Style.BATCH or bool(bar.part)

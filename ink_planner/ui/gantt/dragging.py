"""A drag in progress: the move that it stands for, and its picture."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ink_planner.core.chart import Bar
from ink_planner.core.edits import Move
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import faded
from ink_planner.ui.gantt.bars import BarPainter
from ink_planner.ui.gantt.geometry import Geometry

STEADY_PIXELS = 4  # a drag to another lane that strays less than this keeps its time
CALLOUT_WIDTH = 380


@dataclass(frozen=True, slots=True)
class Forecast:
    """What a drop would do: where the bars would land, or the reason why they cannot."""

    text: str
    landing: tuple[Bar, ...] = ()
    refused: bool = False


@dataclass
class Drag:
    bars: Sequence[Bar]  # in time order
    grabbed: Bar
    grabbed_at: float  # the moment under the cursor; in minutes, so that zooming cannot shift it
    targets: Sequence[str]
    point: QPointF
    forecast: Forecast | None = None
    dropped: bool = False  # the ghost stays until the new plan is there

    def shift(self, places: Geometry) -> float:
        """Along the axis."""
        return (self.point.x() - places.x(self.grabbed_at)) / places.scale

    def unit(self, places: Geometry) -> str:
        lane = places.lane_at(self.point.y())
        return lane.unit if lane else ""

    def move(self, places: Geometry) -> Move | None:
        """None while the cursor is over no lane, or the bars are where they were."""
        unit, shift, first = self.unit(places), self.shift(places), self.bars[0]
        steady = abs(shift) * places.scale < STEADY_PIXELS
        if not unit or (steady and unit == self.grabbed.unit):
            return None
        start = first.start if steady else max(round(places.axis.later(first.start, shift)), 0)
        return Move(tuple(bar.batch for bar in self.bars), unit, start, self.grabbed.part)

    def carried(self, places: Geometry) -> list[Bar]:
        """The bars as they hang on the cursor."""
        shift, unit = self.shift(places), self.unit(places) or self.grabbed.unit
        later = places.axis.later
        return [
            bar._replace(
                unit=unit, start=later(bar.start, shift), end=later(bar.end, shift), pins=()
            )
            for bar in self.bars
        ]

    def paint(self, painter: QPainter, places: Geometry) -> None:
        shades, bars = theme.colours(), BarPainter(painter, places)
        painter.setClipRect(QRectF(0, places.rows.axis, places.width, places.height))
        for lane in places.visible_lanes():
            area = places.lane_rect(lane.unit)
            area.setLeft(places.rows.group_width)
            if lane.unit in self.targets:
                painter.fillRect(area, faded(shades.success, 0.07))
                painter.setPen(QColor(shades.success))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(area.adjusted(0, 0, -1, 0))
                area.setRight(places.rows.names_width)
                painter.fillRect(area, faded(shades.success, 0.2))
            else:
                painter.fillRect(area, faded(shades.surface, 0.62))
        painter.setClipRect(places.plot)
        for bar in bars.visible(self.bars):
            painter.fillRect(places.rect(bar), faded(shades.surface, 0.7))
        forecast = self.forecast if self.move(places) else None
        if forecast:
            for bar in bars.visible(forecast.landing):
                painter.fillRect(places.rect(bar), faded(shades.accent_soft, 0.85))
        carried = self.carried(places)
        painter.setOpacity(0.85)
        bars.paint_some(carried)
        painter.setOpacity(1)
        refused = forecast and forecast.refused
        bars.outline(carried, QPen(QColor(shades.danger if refused else shades.text), 1.5))
        if forecast:
            bars.outline(forecast.landing, QPen(QColor(shades.accent), 2, Qt.PenStyle.DashLine))
            painter.setClipping(False)
            self._paint_callout(painter, places, forecast)

    def _paint_callout(self, painter: QPainter, places: Geometry, forecast: Forecast) -> None:
        shades, flags = theme.colours(), Qt.TextFlag.TextWordWrap
        room = QRectF(0, 0, min(CALLOUT_WIDTH, places.width - 24), places.height)
        box = painter.boundingRect(room, flags, forecast.text).adjusted(0, 0, 18, 12)
        lane = places.lane_rect(self.unit(places))
        below = lane.bottom() + 14
        top = below if below + box.height() < places.height else lane.top() - box.height() - 8
        box.moveTo(max(min(self.point.x() + 12, places.width - box.width() - 4), 4), max(top, 0))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(shades.danger if forecast.refused else shades.accent))
        painter.setBrush(QColor(shades.danger_soft if forecast.refused else shades.surface))
        painter.drawRoundedRect(box, 6, 6)
        painter.setPen(QColor(shades.text))
        painter.drawText(box.adjusted(8, 6, -8, -6), flags, forecast.text)

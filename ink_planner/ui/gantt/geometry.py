"""Where lanes, moments and bars lie in the view. Painting and the mouse share it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics

from ink_planner.core.chart import Bar, Lane, Style
from ink_planner.ui.gantt.folding import PLAIN, Axis
from ink_planner.ui.gantt.index import BarIndex

MAIN_WEIGHT = 2.0  # a main lane is so much taller than another
TALLEST_LINES = 3.4  # of text, in a lane that is not a main one
WIDEST_NAME, WIDEST_GROUP, PADDING = 130, 124, 7
GHOST_SHARE = 0.32  # of a main lane, while it also shows an earlier plan
REACH = 3  # pixels by which the mouse may miss a thin bar
_OFF_SCREEN = 50
_TOPMOST_FIRST = (
    Style.WAIT,
    Style.WINDOW,
    Style.HARD_CLEANING,
    Style.CLEANING,
    Style.WORK,
    Style.BATCH,
    Style.DOWN,
    Style.CONTENT,
)


class Rows:
    """Lanes share the height that there is, but never get lower than their text."""

    def __init__(
        self, lanes: Sequence[Lane], metrics: QFontMetrics, height: int, width: int = 0
    ) -> None:
        self.lanes = lanes
        self.number = {lane.unit: number for number, lane in enumerate(lanes)}
        line = metrics.height()
        self.axis = 2 * line + 8
        weights = [MAIN_WEIGHT if lane.main else 1.0 for lane in lanes]
        share = (height - self.axis) / (sum(weights) or 1)
        unit = min(max(share, line - 1), line * TALLEST_LINES)
        self.edges = [int(unit * weight) for weight in accumulate(weights, initial=0.0)]
        self.groups = [
            (name, numbers[0], numbers[-1])
            for name, members in groupby(range(len(lanes)), lambda number: lanes[number].group)
            for numbers in [list(members)]
        ]
        titled = [name for name, first, last in self.groups if name and self.titled(first, last)]
        names = [lane.unit for lane in lanes]
        self.group_width = min(_widest(titled, metrics), WIDEST_GROUP, width // 8)
        self.names_width = self.group_width + min(_widest(names, metrics) + PADDING, WIDEST_NAME)

    def titled(self, first: int, last: int) -> bool:
        """A group of one lane needs no heading that only repeats its name."""
        return first != last or self.lanes[first].group != self.lanes[first].unit


def _widest(texts: Sequence[str], metrics: QFontMetrics) -> int:
    return max((metrics.horizontalAdvance(text) + 2 * PADDING for text in texts), default=0)


@dataclass(frozen=True)
class Geometry:
    rows: Rows
    width: int
    height: int
    start: float  # the minutes at the left and right edges of the plot
    end: float
    scrolled: int = 0
    ghosts: bool = False
    axis: Axis = PLAIN

    @property
    def plot(self) -> QRectF:
        left, top = self.rows.names_width, self.rows.axis
        return QRectF(left, top, max(self.width - left, 1), max(self.height - top, 1))

    @cached_property
    def left(self) -> float:
        """The place on the axis of the plot's left edge."""
        return self.axis.place(self.start)

    @cached_property
    def length(self) -> float:
        """Of the view, along the axis."""
        return self.axis.place(self.end) - self.left

    @cached_property
    def scale(self) -> float:
        """Pixels per minute of open time."""
        return max(self.width - self.rows.names_width, 1) / self.length

    def x(self, minutes: float) -> float:
        return self.rows.names_width + (self.axis.place(minutes) - self.left) * self.scale

    def minutes(self, x: float) -> float:
        return self.axis.moment(self.left + (x - self.rows.names_width) / self.scale)

    def edge(self, number: int) -> int:
        return self.rows.axis + self.rows.edges[number] - self.scrolled

    def lane_at(self, y: float) -> Lane | None:
        number = bisect_right(self.rows.edges, y - self.rows.axis + self.scrolled) - 1
        inside = y >= self.rows.axis and 0 <= number < len(self.rows.lanes)
        return self.rows.lanes[number] if inside else None

    def visible_lanes(self) -> list[Lane]:
        return [
            lane
            for number, lane in enumerate(self.rows.lanes)
            if self.edge(number + 1) > self.rows.axis and self.edge(number) < self.height
        ]

    def lane_rect(self, unit: str) -> QRectF:
        number = self.rows.number[unit]
        return QRectF(0, self.edge(number), self.width, self.edge(number + 1) - self.edge(number))

    def band(self, unit: str, style: Style) -> tuple[int, int]:
        """The top and height of a style's bars on a lane."""
        number = self.rows.number[unit]
        top, height = self.edge(number), self.edge(number + 1) - self.edge(number)
        if style is Style.DOWN:
            return top, height
        if self.ghosts and self.rows.lanes[number].main:
            taken = int(height * GHOST_SHARE)
            top, height = top + taken, height - taken
        inset = 1 + height // 20
        top, height = top + inset, height - 2 * inset
        strip = min(max(3, height // 6), 8)
        if style is Style.WAIT:
            return top + height - strip, strip
        return (top, strip) if style is Style.WINDOW else (top, height)

    def span(self, start: float, end: float, top: float, height: float) -> QRectF:
        """Cut off just outside the view, as a stop until further notice has no end."""
        left = max(self.x(start), -_OFF_SCREEN)
        right = min(self.x(end), self.width + _OFF_SCREEN)
        return QRectF(left, top, max(right - left, 1), height)

    def rect(self, bar: Bar) -> QRectF:
        return self.span(bar.start, bar.end, *self.band(bar.unit, bar.style))

    def bar_at(self, index: BarIndex, point: QPointF) -> Bar | None:
        lane = self.lane_at(point.y())
        if lane is None or point.x() < self.rows.names_width:
            return None
        at = self.minutes(point.x())
        backdrops = _TOPMOST_FIRST[-2:]
        for styles, reach in (
            (_TOPMOST_FIRST[:-2], 0),
            (_TOPMOST_FIRST[:-2], REACH),
            (backdrops, 0),
        ):
            for style in styles:
                top, height = self.band(lane.unit, style)
                if style in (Style.WAIT, Style.WINDOW) and not -1 <= point.y() - top <= height + 1:
                    continue
                within = self.minutes(point.x() - reach), self.minutes(point.x() + reach)
                if near := index.track(lane.unit, style).between(*within):
                    return min(near, key=lambda bar: abs(bar.start + bar.end - 2 * at))
        return None

"""Which part of a chart is in view: fitting, panning and zooming."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
)
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from ink_planner.core.chart import Bar, Chart, Period
from ink_planner.core.clock import Clock
from ink_planner.ui.gantt.folding import PLAIN, Axis
from ink_planner.ui.gantt.geometry import Geometry, Rows
from ink_planner.ui.gantt.index import BarIndex
from ink_planner.ui.gantt.timeline import DAY

SHORTEST_VIEW = 10.0  # minutes
FIT_MARGIN = 0.012  # of the plan's length, on either side
# The bar keeps its room while there is nothing to scroll, so that zooming moves no lane.
_IDLE_SCROLLER = "QScrollBar::handle:disabled { background: transparent; }"


class Viewport(QAbstractScrollArea):
    view_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.index = BarIndex(Chart(Clock(), (), ()))
        self.period: Period = (0.0, float(DAY))
        self.fitted = True  # the view then follows the plan's length
        self.now: float | None = None
        self.ghosts: tuple[Bar, ...] = ()
        self.folding = False  # whether closed hours take only a narrow band
        self._rows: Rows | None = None
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.horizontalScrollBar().valueChanged.connect(self._scroll_to)
        self.horizontalScrollBar().setStyleSheet(_IDLE_SCROLLER)

    @property
    def chart(self) -> Chart:
        return self.index.chart

    @property
    def axis(self) -> Axis:
        return self.index.folded if self.folding else PLAIN

    @property
    def places(self) -> Geometry:
        size = self.viewport().size()
        if self._rows is None:
            self._rows = Rows(
                self.chart.lanes, QFontMetrics(self.chart_font()), size.height(), size.width()
            )
        scrolled = self.verticalScrollBar().value()
        ghosts = bool(self.ghosts)
        return Geometry(
            self._rows, size.width(), size.height(), *self.period, scrolled, ghosts, self.axis
        )

    def chart_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(max(font.pointSizeF() - 1.5, 8))
        return font

    def fit(self) -> None:
        self.fitted = True
        axis = self.axis
        start = axis.place(self.index.start)
        length = max(axis.place(self.index.end) - start, SHORTEST_VIEW) if self.index.end else DAY
        margin = FIT_MARGIN * length
        self._show(axis.moment(start - margin), axis.moment(start + length + margin))

    def show_period(self, start: float, end: float) -> None:
        self.fitted = False
        first, last = self._limits()
        left, right = self.axis.place(start), self.axis.place(end)
        length = min(max(right - left, SHORTEST_VIEW), last - first)
        within = min(max(left, first), last - length)
        if (within, length) == (left, right - left):
            self._show(start, end)  # to the last digit, by which a day or a shift is recognised
        else:
            self._show(self.axis.moment(within), self.axis.moment(within + length))

    def pan(self, distance: float) -> None:
        """Along the axis."""
        self.show_period(*(self.axis.later(edge, distance) for edge in self.period))

    def bring(self, moment: float) -> None:
        """Pan until a moment lies a quarter of the way across."""
        places = self.places
        self.pan(self.axis.place(moment) - places.left - places.length / 4)

    def zoom(self, factor: float, about: float | None = None) -> None:
        """Magnify, with the moment `about` staying where it is."""
        places = self.places
        first, last = self._limits()
        pivot = places.left + places.length / 2 if about is None else self.axis.place(about)
        length = min(max(places.length / factor, SHORTEST_VIEW), last - first)
        left = pivot - (pivot - places.left) * length / places.length
        self.show_period(self.axis.moment(left), self.axis.moment(left + length))

    def reveal(self, bar: Bar) -> None:
        """Scroll just enough to bring a bar into view."""
        start, end = self.period
        if bar.end <= start or bar.start >= end:
            self.bring(bar.start)
        places, scroller = self.places, self.verticalScrollBar()
        lane = places.lane_rect(bar.unit)
        beyond = min(lane.top() - places.rows.axis, 0) or max(lane.bottom() - places.height, 0)
        scroller.setValue(scroller.value() + int(beyond))

    def _limits(self) -> Period:
        """On the axis. There is room for whole days, and for a week's view of a shorter plan."""
        first = min(self.index.start, 0) - DAY - FIT_MARGIN * self.index.end
        last = max(self.index.end * 1.1, 7 * DAY, self.now or 0) + DAY
        return self.axis.place(first), self.axis.place(last)

    def _show(self, start: float, end: float) -> None:
        place = self.axis.place
        left = place(start)
        length = place(end) - left
        zoomed = not math.isclose(length, place(self.period[1]) - place(self.period[0]))
        self.period = start, end
        scroller = self.horizontalScrollBar()
        scroller.blockSignals(True)
        lowest = min(left, place(self.index.start), place(0))
        scroller.setRange(int(lowest), int(max(left, place(self.index.end) - length)))
        scroller.setPageStep(int(length))
        scroller.setSingleStep(int(length / 10))
        scroller.setValue(int(left))
        scroller.setDisabled(start <= self.index.start and end >= self.index.end)
        scroller.blockSignals(False)
        self._follow_view(zoomed=zoomed)
        self.view_changed.emit()

    def _scroll_to(self, place: int) -> None:
        self.pan(place - self.axis.place(self.period[0]))

    def _follow_view(self, *, zoomed: bool) -> None:
        self.viewport().update()

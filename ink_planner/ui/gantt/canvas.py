"""The chart's picture, which is kept and slid while panning."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QResizeEvent,
)
from PySide6.QtWidgets import QFrame, QWidget

from ink_planner.core.chart import Bar, Chart, Period
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import Backdrop, faded
from ink_planner.ui.gantt.bars import BADGE, BarPainter
from ink_planner.ui.gantt.geometry import Geometry
from ink_planner.ui.gantt.gradual import Gradual, Steps, at_once
from ink_planner.ui.gantt.index import SOLID, BarIndex
from ink_planner.ui.gantt.people import PeopleStrip
from ink_planner.ui.gantt.viewport import Viewport

REST_MILLISECONDS = 120  # after panning, until labels are set afresh


class Canvas(Viewport):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.fixed = 0.0
        self.current: Bar | None = None
        self.selected: tuple[str, ...] = ()  # batches, in time order
        self.dims = True  # whether the rest fades behind a selection
        self._picture: QPixmap | None = None
        self._plot: QPixmap | None = None  # the picture without names, axis and now
        self._plot_start = 0.0  # on the axis
        self._spares: dict[str, QPixmap] = {}
        self.people = PeopleStrip(self)
        self.gradual = Gradual(self)
        self._rested = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._rested.timeout.connect(self.redraw)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        theme.notifier().changed.connect(self.redraw)

    def set_chart(
        self, chart: Chart | BarIndex, *, keep_view: bool = False, gradually: bool = False
    ) -> None:
        """`gradually` leaves the old picture up while the new one is painted in slices."""
        old = self._picture
        self.index = chart if isinstance(chart, BarIndex) else BarIndex(chart)
        self.current = self.current and self.index.successor(self.current)
        self.selected = self.index.in_order(self.selected)
        self._lay_out()
        if keep_view:
            self._show(*self.period)
        else:
            self.fit()
        if gradually and old:
            self._picture = old
            self.gradual.start(self._replace_plot())

    def set_now(self, now: float | None, fixed: float = 0.0) -> None:
        """The clock's line, and the moment up to which the plan is the past."""
        if (now, fixed) != (self.now, self.fixed):
            self.now, self.fixed = now, fixed
            self.redraw()

    def set_folding(self, folding: bool) -> None:
        self.folding = folding
        self.redraw()
        if self.fitted:
            self.fit()
        else:
            self._show(*self.period)

    def set_ghosts(self, bars: Iterable[Bar]) -> None:
        if (ghosts := tuple(bars)) != self.ghosts:
            self.ghosts = ghosts
            self.redraw()

    def minimumSizeHint(self) -> QSize:
        return QSize(220, 90)

    def redraw(self) -> None:
        self._plot = None
        self._reframe()

    def paint_change(self) -> None:
        """Paint now what would otherwise wait for the event loop."""
        if self._picture is None:
            self.viewport().repaint()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.devicePixelRatio() != ratio:
            self._picture = self._spare("picture", ratio)
            with QPainter(self._picture) as painter:
                painter.drawPixmap(0, 0, self._paint_plot(ratio))
                if self.chart.lanes:
                    painter.setFont(self.chart_font())
                    self._paint_frame(painter)
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setFont(self.chart_font())
            self.paint_overlay(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        """What follows the mouse. It goes over the kept picture, so it costs next to nothing."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._lay_out()
        super().changeEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.redraw()

    def _follow_view(self, *, zoomed: bool) -> None:
        if zoomed:
            self._plot = None
        self._reframe()

    def _reframe(self) -> None:
        self.gradual.cancel()
        self._picture = None
        self.viewport().update()
        self.people.update()

    def _blank(self, ratio: float) -> QPixmap:
        plot = QPixmap(self.viewport().size() * ratio)
        plot.setDevicePixelRatio(ratio)
        plot.fill(QColor(theme.colours().surface))
        return plot

    def _spare(self, use: str, ratio: float) -> QPixmap:
        """One to paint over. A new one of a screen's size takes milliseconds to get."""
        spare, size = self._spares.get(use), self.viewport().size() * ratio
        if spare is None or (spare.size(), spare.devicePixelRatio()) != (size, ratio):
            spare = self._spares[use] = self._blank(ratio)
        return spare

    def _replace_plot(self) -> Steps:
        places, plot = self.places, self._blank(self.devicePixelRatioF())
        yield from self._paint_bars(plot, places, places.plot, None)
        self._plot, self._plot_start = plot, places.left
        self._reframe()

    def _paint_plot(self, ratio: float) -> QPixmap:
        """While panning, the picture slides and only the strip that comes into view is painted."""
        places, plot, only = self.places, self._plot, None
        area = places.plot
        slide = round((self._plot_start - places.left) * places.scale * ratio)
        if plot is None or plot.devicePixelRatio() != ratio or abs(slide) > area.width():
            plot = self._plot = self._spare("plot", ratio)
            plot.fill(QColor(theme.colours().surface))
            self._plot_start = places.left
        elif self._plot_start == places.left:
            return plot
        else:
            plot.scroll(slide, 0, plot.rect())
            self._plot_start -= slide / ratio / places.scale
            width = abs(slide) / ratio + 2
            start, end = map(self.axis.moment, (self._plot_start, self._plot_start + places.length))
            places = replace(places, start=start, end=end)
            area.moveLeft(area.left() if slide > 0 else area.right() - width)
            area.setWidth(width)
            only = places.minutes(area.left() - BADGE), places.minutes(area.right() + BADGE)
            self._rested.start()
        at_once(self._paint_bars(plot, places, area, only))
        return plot

    def _paint_bars(
        self, plot: QPixmap, places: Geometry, area: QRectF, only: Period | None
    ) -> Steps:
        if not self.chart.lanes:
            return
        with QPainter(plot) as painter:
            painter.setFont(self.chart_font())
            painter.setClipRect(area)
            shades, bars, (lit, chosen) = theme.colours(), BarPainter(painter, places), self._lit()
            if only:
                painter.fillRect(area, QColor(shades.surface))
            Backdrop(painter, places, self.chart, self.fixed, self.now).paint_grid()
            yield from bars.paint_all(self.index, self.ghosts, only)
            if lit and self.dims:
                painter.fillRect(places.plot, faded(shades.surface, 0.42))
                bars.paint_some(lit)
                solid = [bar for bar in lit if bar.style in SOLID]
                bars.outline(solid, QPen(QColor(shades.text), 1))
            bars.outline(chosen, QPen(QColor(shades.accent), 2.5))

    def _paint_frame(self, painter: QPainter) -> None:
        backdrop = Backdrop(painter, self.places, self.chart, self.fixed, self.now)
        backdrop.paint_names(frozenset(bar.unit for bars in self._lit() for bar in bars))
        backdrop.paint_axis()
        backdrop.paint_now(self.index.start)

    def _lit(self) -> tuple[list[Bar], list[Bar]]:
        """All bars of the selected batches, and those that get the selection's frame."""
        lit = [bar for batch in self.selected for bar in self.index.by_batch[batch]]
        chosen = [self.index.batches[batch] for batch in self.selected]
        return lit, [self.current] if self.current and self.current not in chosen else chosen

    def _lay_out(self) -> None:
        strip = self.people.wanted_height()
        if strip != self.viewportMargins().bottom():
            self.setViewportMargins(0, 0, 0, strip)
        area = self.viewport().geometry()
        self.people.setGeometry(area.left(), area.bottom() + 1, area.width(), strip)
        self.people.setVisible(strip > 0)
        self._rows = None
        places, scroller = self.places, self.verticalScrollBar()
        scroller.setPageStep(places.height - places.rows.axis)
        scroller.setSingleStep(places.rows.axis // 2)
        scroller.setRange(0, max(places.rows.edges[-1] - scroller.pageStep(), 0))
        self.redraw()

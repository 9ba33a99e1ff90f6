"""One material's stock over time."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from ink_planner.core.chart import Chart
from ink_planner.core.clock import Clock
from ink_planner.core.materials import Stock
from ink_planner.ui import theme
from ink_planner.ui.gantt import timeline
from ink_planner.ui.gantt.backdrop import CENTRE, LEFT, faded

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
GAP = 6  # pixels


def round_step(span: float, most: int) -> float:
    """1, 2 or 5 times a power of ten, so that at most so many steps cover the span."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor * most >= span)


class StockGraph(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stock: Stock | None = None
        self._chart = Chart(Clock(), (), ())
        self._now = 0.0
        self._plot = QRectF()
        self._times = self._amounts = (0.0, 1.0)
        self.setAccessibleName("Stock over time")
        theme.notifier().changed.connect(self.update)

    def minimumSizeHint(self) -> QSize:
        return QSize(220, 90)

    def show_stock(self, stock: Stock | None, chart: Chart, now: float) -> None:
        self.stock = stock
        self._chart = chart
        self._now = now
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (stock := self.stock):
            return
        last, final = stock.levels[-1]
        start = stock.levels[0][0]
        self._times = start, max(last + (last - start) / 25, self._chart.end, start + 60)
        points = [*stock.levels, (self._times[1], final)]
        lowest, highest = min(0, *(kg for _, kg in points)), max(1, *(kg for _, kg in points))
        line = self.fontMetrics().height()
        step = round_step(highest - lowest, max(2, self.height() // (3 * line)))
        steps = range(math.floor(lowest / step), math.ceil(highest / step) + 1)
        self._amounts = steps[0] * step, steps[-1] * step
        labels = {number * step: f"{number * step:,.6g}" for number in steps}
        left = max(map(self.fontMetrics().horizontalAdvance, labels.values())) + GAP
        self._plot = QRectF(self.rect()).adjusted(left, line, -GAP, -line - GAP)
        with QPainter(self) as painter:
            self._paint_grid(painter, labels)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_levels(painter, points)
            taken = self._paint_moment(painter, stock.runs_out, "runs out", "danger", QRectF())
            self._paint_moment(painter, self._now or None, "now", "muted", taken)

    def _at(self, moment: float, kg: float) -> QPointF:
        (start, end), (low, high), plot = self._times, self._amounts, self._plot
        x = plot.left() + plot.width() * min(1, max(0, (moment - start) / (end - start)))
        return QPointF(x, plot.bottom() - plot.height() * (kg - low) / (high - low))

    def _paint_grid(self, painter: QPainter, labels: dict[float, str]) -> None:
        shades, plot, clock = theme.colours(), self._plot, self._chart.clock
        (low, high), line = self._amounts, self.fontMetrics().height()
        for closes, opens in self._chart.closed:
            area = QRectF(self._at(closes, high), self._at(opens, low))
            painter.fillRect(area, faded(shades.muted, 0.12))
        for kg, text in labels.items():
            y = self._at(0, kg).y()
            painter.setPen(QColor(shades.grid if kg else shades.muted))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            painter.setPen(QColor(shades.muted))
            painter.drawText(QRectF(0, y - line / 2, plot.left() - GAP, line), _RIGHT, text)
        for midnight, following in timeline.days_between(clock, *self._times):
            left, right = self._at(midnight, low).x(), self._at(following, low).x()
            painter.setPen(QColor(shades.border))
            painter.drawLine(QLineF(left, plot.top(), left, plot.bottom() + GAP))
            names = timeline.day_names(clock, max(midnight, self._times[0]))
            width_of = self.fontMetrics().horizontalAdvance
            name = next((name for name in names if width_of(name) + GAP <= right - left), "")
            painter.setPen(QColor(shades.muted))
            painter.drawText(QRectF(left + 3, plot.bottom() + 3, right - left, line), LEFT, name)

    def _paint_levels(self, painter: QPainter, points: list[tuple[float, float]]) -> None:
        accent = theme.colours().accent
        curve = [self._at(*point) for point in points]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(accent, 0.18))
        painter.drawPolygon(
            QPolygonF([self._at(points[0][0], 0), *curve, self._at(points[-1][0], 0)])
        )
        painter.setPen(QPen(QColor(accent), 2))
        painter.drawPolyline(QPolygonF(curve))

    def _paint_moment(
        self, painter: QPainter, moment: float | None, text: str, shade: str, taken: QRectF
    ) -> QRectF:
        """Gives the room that its label takes. It has none where that is `taken`."""
        if moment is None:
            return QRectF()
        x, plot = self._at(moment, 0).x(), self._plot
        painter.setPen(QPen(QColor(getattr(theme.colours(), shade)), 1.5, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
        width = self.fontMetrics().horizontalAdvance(text) + GAP
        left = min(max(x - width / 2, plot.left()), plot.right() - width)
        area = QRectF(left, 0, width, plot.top())
        if not area.intersects(taken):
            painter.drawText(area, CENTRE, text)
        return area

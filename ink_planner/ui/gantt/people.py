"""The strip under the chart: how many people are busy, against how many are present."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter

from PySide6.QtCore import QEvent, QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from ink_planner.core.chart import Use
from ink_planner.ui import theme
from ink_planner.ui.gantt.backdrop import LEFT, faded
from ink_planner.ui.gantt.geometry import PADDING, Geometry
from ink_planner.ui.gantt.viewport import Viewport
from ink_planner.ui.widgets import tip

LINES = 2.3  # of text: its height
INSET = 4  # pixels above the largest crew
_RIGHT = Qt.AlignmentFlag.AlignRight


class PeopleStrip(QWidget):
    def __init__(self, chart_view: Viewport) -> None:
        super().__init__(chart_view)
        self._view = chart_view
        self.setAccessibleName("People busy and present")
        self.hide()

    def wanted_height(self) -> int:
        """Nothing for a plant whose work occupies nobody."""
        return round(LINES * self.fontMetrics().height()) if self._view.chart.people else 0

    def tip_at(self, x: float) -> str:
        chart, places = self._view.chart, self._view.places
        at = places.minutes(x)
        place = bisect_right(chart.people, at, key=attrgetter("start")) - 1
        if x < places.rows.names_width or place < 0:
            return "The bars show how many people are busy, and the line how many are present."
        _, busy, present = chart.people[place]
        return f"{chart.clock.label(at)}: {busy} busy, {present} present"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.tip_at(event.pos().x())), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        places, people, shades = self._view.places, self._view.chart.people, theme.colours()
        most = max((max(use.busy, use.present) for use in people), default=0) or 1
        left = places.rows.names_width
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(shades.surface))
            painter.setFont(self._view.chart_font())
            painter.setPen(QColor(shades.border))
            painter.drawLine(0, 0, self.width(), 0)
            painter.drawLine(left - 1, 0, left - 1, self.height())
            names = QRectF(PADDING, 0, left - 2 * PADDING, self.height())
            painter.setPen(QColor(shades.text))
            painter.drawText(names, LEFT, "People")
            painter.setPen(QColor(shades.muted))
            painter.drawText(names, _RIGHT | Qt.AlignmentFlag.AlignTop, str(most))
            painter.drawText(names, _RIGHT | Qt.AlignmentFlag.AlignBottom, "0")
            painter.setClipRect(left, 1, self.width(), self.height())
            self._paint_uses(painter, places, people, (self.height() - INSET - 1) / most)
            if (now := self._view.now) is not None:
                painter.setPen(QPen(QColor(shades.danger), 1.5))
                painter.drawLine(QLineF(places.x(now), 0, places.x(now), self.height()))

    def _paint_uses(
        self, painter: QPainter, places: Geometry, people: Sequence[Use], each: float
    ) -> None:
        """`each` is the height of one person."""
        shades, foot = theme.colours(), self.height() - 1
        for start, end in self._view.chart.closed:
            if start < places.end and end > places.start:
                painter.fillRect(places.span(start, end, 0, foot + 1), faded(shades.muted, 0.2))
        first = max(0, bisect_right(people, places.start, key=attrgetter("start")) - 1)
        last = bisect_right(people, places.end, key=attrgetter("start"))
        ends = [*(use.start for use in people[first + 1 : last]), places.end]
        crews: list[QLineF] = []
        for (start, busy, present), end in zip(people[first:last], ends, strict=False):
            area = places.span(start, end, foot - busy * each, busy * each)
            if busy:
                colour = shades.danger if busy > present else shades.accent
                painter.fillRect(area, faded(colour, 0.9 if busy >= present else 0.5))
            y = foot - present * each
            if crews and crews[-1].y2() != y:
                crews.append(QLineF(area.left(), crews[-1].y2(), area.left(), y))
            crews.append(QLineF(area.left(), y, area.right(), y))
        painter.setPen(QPen(QColor(shades.text), 1))
        painter.drawLines(crews)

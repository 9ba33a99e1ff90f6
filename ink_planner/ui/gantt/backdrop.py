"""Paints all that is not a bar: the clock axis, lane names, grid, closed hours and now."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from ink_planner.core.chart import Chart
from ink_planner.ui import theme
from ink_planner.ui.gantt import timeline
from ink_planner.ui.gantt.geometry import PADDING, Geometry

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
FLAG_GAP = 4


def faded(colour: str, opacity: float) -> QColor:
    shade = QColor(colour)
    shade.setAlphaF(opacity)
    return shade


def bold(font: QFont) -> QFont:
    heavier = QFont(font)
    heavier.setWeight(QFont.Weight.DemiBold)
    return heavier


class Backdrop:
    def __init__(
        self, painter: QPainter, geometry: Geometry, chart: Chart, fixed: float, now: float | None
    ) -> None:
        self.painter, self.geometry, self.chart = painter, geometry, chart
        self.shades = theme.colours()
        room = painter.fontMetrics().horizontalAdvance("00:00") * 1.7 / geometry.scale
        ticks = timeline.ticks(chart.clock, geometry.start, geometry.end, room)
        self.ticks = [tick for tick in ticks if not geometry.axis.hides(tick[0])]
        self.days = list(timeline.days_between(chart.clock, geometry.start, geometry.end))
        self.foot = min(geometry.edge(len(chart.lanes)), geometry.height)
        self.fixed = fixed
        self.flags: list[tuple[float, QRectF, str, str]] = []
        if fixed > 0 and (now is None or abs(now - fixed) > 1):
            self._add_flag(fixed, "Fixed to", self.shades.muted)
        if now is not None:
            self._add_flag(now, "Now", self.shades.danger)
        if len(self.flags) == 2:
            self._part_flags()

    def paint_grid(self) -> None:
        painter, geometry, shades = self.painter, self.geometry, self.shades
        top = geometry.rows.axis
        for _, first, last in geometry.rows.groups[1::2]:
            height = geometry.edge(last + 1) - geometry.edge(first)
            painter.fillRect(0, geometry.edge(first), geometry.width, height, QColor(shades.stripe))
        for start, end in self.chart.closed:
            if start < geometry.end and end > geometry.start:
                area = geometry.span(start, end, top, self.foot - top)
                painter.fillRect(area, faded(shades.muted, 0.2))
        self._verticals([at for at, _ in self.ticks], top, self.foot, shades.grid)
        if self.days[0][1] - self.days[0][0] > 8 / geometry.scale:
            midnights = [start for start, _ in self.days if not geometry.axis.hides(start)]
            self._verticals(midnights, top, self.foot, shades.border)
        self._verticals(
            [at for fold in self._folds() for at in fold], top, self.foot, shades.border
        )
        self._horizontals(geometry.width)

    def paint_names(self, lit: frozenset[str]) -> None:
        painter, geometry, rows = self.painter, self.geometry, self.geometry.rows
        painter.fillRect(0, 0, rows.names_width, geometry.height, QColor(self.shades.surface))
        painter.setPen(QColor(self.shades.muted))
        for name, first, last in rows.groups:
            if rows.titled(first, last):
                top = max(geometry.edge(first), rows.axis)
                height = min(geometry.edge(last + 1), geometry.height) - top
                self._text(QRectF(PADDING, top, rows.group_width - PADDING - 2, height), name)
        plain = painter.font()
        for lane in geometry.visible_lanes():
            area = geometry.lane_rect(lane.unit)
            area.setRight(rows.names_width)
            area.setLeft(rows.group_width)
            if lane.unit in lit:
                painter.fillRect(area, QColor(self.shades.accent_soft))
            painter.setFont(bold(plain) if lane.main else plain)
            painter.setPen(QColor(self.shades.text))
            self._text(area.adjusted(PADDING - 2, 0, 0, 0), lane.unit)
        painter.setFont(plain)
        self._horizontals(rows.names_width, rows.group_width)
        painter.drawLine(rows.names_width - 1, 0, rows.names_width - 1, self.foot)

    def paint_axis(self) -> None:
        painter, geometry, shades = self.painter, self.geometry, self.shades
        height, left = geometry.rows.axis, geometry.rows.names_width
        half, plain = height // 2, painter.font()
        painter.fillRect(0, 0, geometry.width, height, QColor(shades.surface))
        painter.setPen(QColor(shades.border))
        painter.drawLine(0, height - 1, geometry.width, height - 1)
        painter.save()
        painter.setClipRect(left, 0, geometry.width, height)
        self._paint_breaks(height - half // 2 - 1)
        painter.setPen(QColor(shades.muted))
        taken = [pill for _, pill, *_ in self.flags]
        # The label of a repeated hour is wider, and goes before its neighbours.
        for at, text in sorted(self.ticks, key=lambda tick: -len(tick[1])):
            reach = painter.fontMetrics().horizontalAdvance(text) / 2
            area = QRectF(geometry.x(at) - reach - 2, half - 1, 2 * reach + 4, half - 2)
            if geometry.axis.hides(at - 1):  # the opening time stands clear of the break
                area.moveLeft(geometry.x(at))
            hidden = any(area.intersects(other) for other in taken)
            if left <= area.left() and area.right() <= geometry.width and not hidden:
                painter.drawText(area, CENTRE, text)
                taken.append(area.adjusted(-2, 0, 2, 0))
        self._verticals([at for at, _ in self.ticks], height - 4, height - 1, shades.disabled)
        painter.setFont(bold(plain))
        self._paint_days(half)
        painter.restore()

    def paint_now(self, first_work: float) -> None:
        """A veil over the past, if the plan has one, and a line for each flag."""
        painter, geometry, top = self.painter, self.geometry, self.geometry.rows.axis
        if self.fixed > max(geometry.start, min(first_work, 0)):
            past = geometry.span(geometry.start, self.fixed, top, self.foot - top)
            painter.fillRect(past.intersected(geometry.plot), faded(self.shades.window, 0.38))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for x, pill, text, colour in self.flags:
            painter.setPen(QPen(QColor(colour), 1.5))
            painter.drawLine(QPointF(x, pill.bottom()), QPointF(x, self.foot))
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(pill, 4, 4)
            painter.setPen(QColor(self.shades.surface))
            painter.drawText(pill, CENTRE, text)

    def _folds(self) -> list[tuple[float, float]]:
        start, end = self.geometry.start, self.geometry.end
        return [fold for fold in self.geometry.axis.folds if fold[0] < end and fold[1] > start]

    def _paint_breaks(self, y: float) -> None:
        """Two slashes, the usual sign that an axis skips."""
        painter, geometry = self.painter, self.geometry
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(self.shades.muted), 1.2))
        for start, end in self._folds():
            left, right = geometry.x(start), geometry.x(end)
            if right - left >= 8:
                middle = (left + right) / 2
                painter.drawLines(
                    [QLineF(x - 2, y + 4, x + 2, y - 4) for x in (middle - 2, middle + 2)]
                )
        painter.restore()

    def _add_flag(self, at: float, word: str, colour: str) -> None:
        geometry = self.geometry
        if geometry.start <= at <= geometry.end:
            text = f"{word} {timeline.time_of_day(self.chart.clock, at)}"
            x, half = geometry.x(at), geometry.rows.axis // 2
            width = self.painter.fontMetrics().horizontalAdvance(text) + 10
            left = min(max(x - width / 2, geometry.rows.names_width), geometry.width - width)
            self.flags.append((x, QRectF(left, half, width, half - 2), text, colour))

    def _part_flags(self) -> None:
        """Two flags that would overlap stand side by side."""
        (_, first, *_), (_, second, *_) = sorted(self.flags, key=lambda flag: flag[0])
        if first.right() + FLAG_GAP > second.left():
            seam = sum(flag[0] for flag in self.flags) / 2
            seam = max(seam, self.geometry.rows.names_width + first.width() + FLAG_GAP / 2)
            seam = min(seam, self.geometry.width - second.width() - FLAG_GAP / 2)
            first.moveRight(min(first.right(), seam - FLAG_GAP / 2))
            second.moveLeft(max(second.left(), seam + FLAG_GAP / 2))

    def _paint_days(self, height: int) -> None:
        painter, geometry = self.painter, self.geometry
        width_of, free_from = painter.fontMetrics().horizontalAdvance, 0.0
        widest = max(geometry.x(end) - geometry.x(start) for start, end in self.days)
        crowded = widest < width_of("Wed 28") + 8
        for start, end in self.days:
            if any(fold[0] <= start and end <= fold[1] for fold in self._folds()):
                continue  # a day that is closed throughout
            left = max(geometry.x(start), geometry.rows.names_width)
            names = timeline.day_names(self.chart.clock, (start + end) / 2)
            # Where days are narrow, a full name takes the room of the days after it.
            room = (geometry.width if crowded else min(geometry.x(end), geometry.width)) - left - 8
            name = next((name for name in names if width_of(name) <= room), "")
            if left >= free_from and not (crowded and start < geometry.start):
                if start >= geometry.start:
                    self._verticals(
                        [start], 3, height if self.ticks else 2 * height, self.shades.border
                    )
                painter.setPen(QColor(self.shades.text))
                painter.drawText(QRectF(left + 5, 1, max(room, 0) + 3, height), LEFT, name)
                free_from = left + width_of(name) + 16 if crowded else 0

    def _verticals(self, moments: list[float], top: float, foot: float, colour: str) -> None:
        self.painter.setPen(QColor(colour))
        places = (round(self.geometry.x(at)) for at in moments)
        self.painter.drawLines([QLineF(x, top, x, foot) for x in places])

    def _horizontals(self, right: int, left: int = 0) -> None:
        geometry = self.geometry
        self.painter.setPen(QColor(self.shades.grid))
        edges = (geometry.edge(number) for number in range(1, len(self.chart.lanes)))
        self.painter.drawLines([QLineF(left, y, right, y) for y in edges])
        self.painter.setPen(QColor(self.shades.border))
        edges = (geometry.edge(last + 1) for _, _, last in geometry.rows.groups)
        self.painter.drawLines([QLineF(0, y, right, y) for y in edges])

    def _text(self, area: QRectF, text: str) -> None:
        metrics = self.painter.fontMetrics()
        if area.height() >= metrics.height() - 3:
            fitting = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(area.width()))
            self.painter.drawText(area, LEFT | Qt.TextFlag.TextDontClip, fitting)

"""The Gantt chart on paper. Outlines, hatching and words carry it where there is no colour."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from ink_planner.core.chart import Bar, Chart, Lane, Period, Style, text_colour_on
from ink_planner.files.reports import timeline
from ink_planner.files.reports.paper.canvas import INK, MUTED, RULE, WHITE, Canvas

AXIS, LEGEND = 24, 18  # points of height
MAIN_WEIGHT = 2.4  # a main lane's height in ordinary ones
LOWEST_LANE, HIGHEST_LANE = 9, 52
CLOSED, DOWN = "#e3e5e9", "#5a5f69"
SMALLEST_TEXT, EASY_TEXT = 5, 6.5


def weight(lanes: Sequence[Lane]) -> float:
    return sum(MAIN_WEIGHT if lane.main else 1 for lane in lanes)


def lanes_per_page(lanes: Sequence[Lane], height: float) -> list[list[Lane]]:
    pages: list[list[Lane]] = [[]]
    for lane in lanes:
        if pages[-1] and weight([*pages[-1], lane]) * LOWEST_LANE > height - AXIS - LEGEND:
            pages.append([])
        pages[-1].append(lane)
    return pages


class Gantt:
    def __init__(
        self, canvas: Canvas, box: QRectF, chart: Chart, lanes: Sequence[Lane], span: Period
    ) -> None:
        self.canvas, self.box, self.chart, self.lanes, self.span = canvas, box, chart, lanes, span
        self.pitch = min(HIGHEST_LANE, (box.height() - AXIS - LEGEND) / (weight(lanes) or 1))
        groups = [lane.group for lane in lanes if lane.group != lane.unit]
        self.group_width = min(80, max((canvas.width(g, 7) + 8 for g in groups), default=0))
        names = min(100, max((canvas.width(n.unit, 8, n.main) + 8 for n in lanes), default=0))
        left = box.left() + self.group_width + names
        self.plot = QRectF(left, box.top() + AXIS, box.right() - left, self.pitch * weight(lanes))

    def draw(self, now: float) -> None:
        canvas, plot = self.canvas, self.plot
        by_unit = timeline.bars_by_unit(self.chart, self.span)
        bars = [by_unit.get(lane.unit, []) for lane in self.lanes]
        rows = self._draw_lanes()
        for row, on_lane in zip(rows, bars, strict=True):
            for bar in on_lane:
                if bar.style is Style.CONTENT:
                    draw_bar(canvas, self._stretch(row, bar.start, bar.end), bar)
        closed = [(a, b) for a, b in self.chart.closed if a < self.span[1] and b > self.span[0]]
        for start, end in closed:
            canvas.box(self._stretch(plot, start, end), CLOSED)
        self._draw_axis()
        if now and self.span[0] <= now < self.span[1]:
            x = self._x(now)
            canvas.line(x, plot.top(), x, plot.bottom() + 5, INK, 1.2)
            canvas.text(QRectF(x + 2, plot.bottom(), 60, 7), "replanned", 6, bold=True)
        for row, on_lane in zip(rows, bars, strict=True):
            self._draw_bars(row, on_lane)
        canvas.box(plot, edge=MUTED)
        self._draw_legend([*timeline.legend(self.chart, bars), *[(None, "Closed")] * bool(closed)])

    def _draw_lanes(self) -> list[QRectF]:
        canvas, plot, left = self.canvas, self.plot, self.box.left()
        rows, top, group = [], plot.top(), None
        for lane in self.lanes:
            height = self.pitch * weight([lane])
            names = left + self.group_width
            if lane.group != group:
                canvas.line(left, top, plot.right(), top, MUTED)
                if lane.group != lane.unit:
                    room = QRectF(left, top, self.group_width - 4, height)
                    canvas.text(room, lane.group, 7, colour=MUTED)
            else:
                canvas.line(names, top, plot.right(), top, RULE, 0.25)
            room = QRectF(names, top, plot.left() - names - 4, height)
            canvas.text(room, lane.unit, min(8, height - 2), bold=lane.main)
            margin = min(2.5, height * 0.11)
            rows.append(QRectF(plot.left(), top + margin, plot.width(), height - 2 * margin))
            top, group = top + height, lane.group
        canvas.line(left, top, plot.right(), top, MUTED)
        return rows

    def _draw_axis(self) -> None:
        canvas, plot = self.canvas, self.plot
        ticks = timeline.ticks(self.chart.clock, self.span, int(plot.width() / 26))
        day_edges = [*(self._x(at) for at, date, _ in ticks[1:] if date), plot.right()]
        for at, date, hour in ticks:
            x, turns = self._x(at), bool(date) and hour in ("", "00:00")
            top = plot.top() - (AXIS - 2 if turns else 10)
            canvas.line(x, top, x, plot.bottom(), MUTED if turns else RULE, 0.5 if turns else 0.25)
            if date and (room := day_edges.pop(0) - x - 2) > 24:
                size = max(SMALLEST_TEXT, min(8, 8 * room / canvas.width(date, 8, True)))
                canvas.text(QRectF(x + 2, plot.top() - AXIS + 2, room, 10), date, size, bold=True)
            if x + 2 + canvas.width(hour, 7) <= plot.right():
                canvas.text(QRectF(x + 2, plot.top() - 11, 40, 10), hour, 7)

    def _draw_bars(self, row: QRectF, bars: Sequence[Bar]) -> None:
        for bar in bars:
            if bar.style is not Style.CONTENT:
                draw_bar(self.canvas, self._stretch(row, bar.start, bar.end), bar)
        for stop in (bar for bar in bars if bar.style is Style.DOWN):
            # Work that stands through a stop would hide it, so its foot is drawn again.
            foot = self._stretch(row, stop.start, stop.end).adjusted(0, 0.7 * row.height(), 0, 0)
            work = (bar for bar in bars if bar.style in (Style.BATCH, Style.WORK))
            if any(bar.start < stop.end and stop.start < bar.end for bar in work):
                draw_bar(self.canvas, foot, stop)
        if any(bar.style is Style.WINDOW for bar in bars):
            row = row.adjusted(0, _strip(row), 0, 0)
        for bar in bars:
            if bar.style in (Style.CONTENT, Style.DOWN):
                free = self._stretch(row, *timeline.uncovered(bar, bars, self.span))
                _label(self.canvas, free, bar, MUTED if bar.style is Style.CONTENT else WHITE)
            elif bar.style in (Style.BATCH, Style.WORK):
                colour = text_colour_on(timeline.fill_of(bar))
                _label(self.canvas, self._stretch(row, bar.start, bar.end), bar, colour)

    def _draw_legend(self, keys: Sequence[tuple[Bar | None, str]]) -> None:
        canvas, x, y = self.canvas, self.box.left(), self.plot.bottom() + 10
        for bar, text in keys:
            swatch = QRectF(x, y, 14, 8)
            canvas.box(swatch, "" if bar else CLOSED, RULE)
            if bar:
                draw_bar(canvas, swatch, bar)
            width = canvas.width(text, 6.5)
            canvas.text(QRectF(x + 17, y, width + 1, 8), text, 6.5, colour=MUTED)
            x += width + 27

    def _x(self, minutes: float) -> float:
        share = (minutes - self.span[0]) / (self.span[1] - self.span[0])
        return self.plot.left() + self.plot.width() * max(0, min(1, share))

    def _stretch(self, row: QRectF, start: float, end: float) -> QRectF:
        return QRectF(
            self._x(start), row.top(), max(0, self._x(end) - self._x(start)), row.height()
        )


def draw_bar(canvas: Canvas, box: QRectF, bar: Bar) -> None:
    strip = _strip(box)
    thin = min(0.4, box.width() / 5)  # else the outlines of a long plan's bars merge into black
    match bar.style:
        case Style.CONTENT:
            canvas.box(box, timeline.fill_of(bar), RULE, 0.25)
        case Style.DOWN:
            canvas.box(box, DOWN, INK)
            canvas.hatch(box, 6, colour="#8a8f99")
        case Style.CLEANING | Style.HARD_CLEANING:
            canvas.box(box, WHITE, INK, thin)
            canvas.hatch(box, 3, crossed=bar.style is Style.HARD_CLEANING)
        case Style.WAIT:
            canvas.box(box.adjusted(0, box.height() - strip, 0, 0), INK, WHITE, thin)
        case Style.WINDOW:
            canvas.box(
                box.adjusted(0, 0, 0, strip - box.height()), timeline.fill_of(bar), INK, thin
            )
        case _:
            canvas.box(box, timeline.fill_of(bar), INK, 1.6 if bar.late else thin)


def _strip(row: QRectF) -> float:
    return max(min(2.0, row.height() / 4), min(4.0, row.height() / 8))


def _label(canvas: Canvas, box: QRectF, bar: Bar, colour: str) -> None:
    """As large as fits: on one line, a word to a line, or turned."""
    if not timeline.caption(bar) or box.width() < SMALLEST_TEXT:
        return
    bold = bar.style is Style.BATCH
    largest = 10 if bold else 7 if box.height() < 24 else 9

    def size_of(lines: list[str], turned: bool) -> float:
        along, across = (box.height(), box.width()) if turned else (box.width(), box.height())
        per_point = max(canvas.width(line, 1, bold) for line in lines) or 1
        return min(largest, (along - min(4, along / 8)) / per_point, across / len(lines))

    for text in (timeline.caption(bar), bar.label + "!" * bar.late):
        ways = [([text], False), (text.split() or [text], False), ([text], True)]
        easy = [way for way in ways if size_of(*way) >= EASY_TEXT]
        lines, turned = easy[0] if easy else max(ways, key=lambda way: size_of(*way))
        if (size := size_of(lines, turned)) >= SMALLEST_TEXT:
            for number, line in enumerate(lines):
                place = box.translated(0, (number - (len(lines) - 1) / 2) * size)
                canvas.text(
                    place, line, size, bold=bold, colour=colour, align="centre", turned=turned
                )
            return

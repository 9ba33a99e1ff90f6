"""The Gantt chart in narrow cells: one block of rows for each printed page."""

import math
from itertools import groupby

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break

from ink_planner.core.chart import Bar, Lane, Period, Style, text_colour_on
from ink_planner.files.reports import timeline
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.excel.book import INK, MUTED, NAVY, NOTE, RULE, Book, Edge, Look

FIRST = 3  # the column after the group and the unit
MOST_SLOTS = 300
SLOT_MINUTES = (0.25, 0.5, 1, 2, 3, 5, 10, 15, 30, 60, 120, 240)
CHART_PIXELS = 1200
DIGIT_PIXELS = 7  # the unit of Excel's column widths
LETTER_PIXELS = 0.9  # per point of font size
MAIN_POINTS, OTHER_POINTS = 58, 22
PAGE_POINTS = 660  # of lanes that fit on a printed page
CLOSED = Bar("", 0, 0, Style.CONTENT)
STRIPS = (Style.WAIT, Style.WINDOW)
STRIP_POINTS = 6  # waits have a thin row of their own, under their lane
WAITING = "#c62828"
# Hatched with letters, because LibreOffice shows a cell's pattern as plain grey.
HATCHING = {Style.CLEANING: "/", Style.HARD_CLEANING: "x"}
FILLS = {Style.CLEANING: "#ffffff", Style.HARD_CLEANING: "#ffffff", Style.DOWN: "#555b66"}


def add_gantt(book: Book, report: Report) -> None:
    spans = timeline.page_spans(report.chart, report.span)
    grid = _Grid(book, report, spans[0][1] - spans[0][0])
    for span in spans:
        grid.put_block(span)


class _Grid:
    def __init__(self, book: Book, report: Report, minutes: float) -> None:
        self.book, self.chart, self.row = book, report.chart, 1
        self.slot = next((s for s in SLOT_MINUTES if minutes / s <= MOST_SLOTS), SLOT_MINUTES[-1])
        self.slots = math.ceil(minutes / self.slot)
        self.pixels = max(4, round(CHART_PIXELS / self.slots))
        lanes = self.chart.lanes
        natural = sum(MAIN_POINTS if lane.main else OTHER_POINTS for lane in lanes)
        self.squeeze = max(0.6, min(2.2, PAGE_POINTS / (natural or 1)))
        page = self.page = book.add_page("Gantt")
        for letter, names in (("A", [n.group for n in lanes]), ("B", [n.unit for n in lanes])):
            page.column_dimensions[letter].width = min(28, max(map(len, ["", *names])) * 1.05 + 2)
        slots = page.column_dimensions["C"]
        slots.min, slots.max, slots.width = FIRST, FIRST + self.slots, self.pixels / DIGIT_PIXELS
        page.freeze_panes, page.sheet_view.zoomScale = "C1", 90

    def put_block(self, span: Period) -> None:
        if self.row > 1:
            self.page.row_breaks.append(Break(self.row - 1))
        self._put_axis(span)
        bars, group = timeline.bars_by_unit(self.chart, span), None
        for lane in self.chart.lanes:
            own = bars.get(lane.unit, ())
            waits = [bar for bar in own if bar.style is Style.WAIT]
            height = (MAIN_POINTS if lane.main else OTHER_POINTS) * self.squeeze
            drawn = [bar for bar in own if bar.style not in STRIPS]
            self._put_lane(
                lane, drawn, span, height - STRIP_POINTS * bool(waits), lane.group != group
            )
            if waits:
                self._put_waits(waits, span)
            group = lane.group
        self._next_row(8)
        legend = timeline.legend(self.chart, bars.values())
        keys = [key for key in legend if key[0].style is not Style.WINDOW]
        closed = any(start < span[1] and end > span[0] for start, end in self.chart.closed)
        self._put_legend(keys + [(CLOSED, "Closed")] * closed)

    def _put_axis(self, span: Period) -> None:
        ticks = timeline.ticks(self.chart.clock, span, 24)
        look = Look(11, align="left", left=("thin", MUTED))
        for part, row_look in ((1, look._replace(bold=True, size=13, colour=NAVY)), (2, look)):
            marks = {self._slot(tick[0], span): str(tick[part]) for tick in ticks if tick[part]}
            for (first, text), end in zip(marks.items(), [*marks, self.slots][1:], strict=True):
                if end > first:
                    self._put_run(
                        first, end, text if self._fits(text, end - first, 9) else "", row_look
                    )
            self._next_row(row_look.size + 8)

    def _put_lane(
        self, lane: Lane, bars: list[Bar], span: Period, height: float, opens_group: bool
    ) -> None:
        edge = Look(11, top=("thin", NAVY if opens_group else RULE))
        group = lane.group if opens_group and lane.group != lane.unit else None
        group_look = edge._replace(colour=MUTED, top=edge.top if opens_group else None)
        self.book.put(self.page, self.row, 1, group, group_look)
        self.book.put(self.page, self.row, 2, lane.unit, edge._replace(bold=lane.main))
        owners: list[Bar | None] = [None] * self.slots
        for start, end, bar in (
            *((bar.start, bar.end, bar) for bar in bars if bar.style is Style.CONTENT),
            *((start, end, CLOSED) for start, end in self.chart.closed),
            *((bar.start, bar.end, bar) for bar in bars if bar.style is not Style.CONTENT),
        ):
            if start < span[1] and end > span[0]:
                slots = self._slots(start, end, span)
                owners[slots.start : slots.stop] = [bar] * len(slots)
        runs = [list(run) for _, run in groupby(range(self.slots), lambda slot: id(owners[slot]))]
        longest = {id(owners[run[0]]): run for run in sorted(runs, key=len)}
        for run in runs:
            owner = owners[run[0]]
            text, look = "", _look(owner, edge)
            if owner and longest[id(owner)] is run:
                text, look = self._labelled(owner, len(run), height, look)
            self._put_run(run[0], run[-1] + 1, text, look)
        self._next_row(height)

    def _put_waits(self, waits: list[Bar], span: Period) -> None:
        for slot in sorted({s for bar in waits for s in self._slots(bar.start, bar.end, span)}):
            self.book.put(self.page, self.row, FIRST + slot, None, Look(fill=WAITING))
        self._next_row(STRIP_POINTS)

    def _labelled(self, bar: Bar, slots: int, height: float, look: Look) -> tuple[str, Look]:
        if bar.style in HATCHING:
            return HATCHING[bar.style], look
        for text in (timeline.caption(bar), bar.label + "!" * bar.late):
            for size in (11, 9, 8):
                if self._fits(text, slots, size):
                    return text, look._replace(size=size)
            if slots * self.pixels >= 12 and len(text) * 8 * LETTER_PIXELS <= height * 4 / 3:
                return text, look._replace(size=8, turned=True)
        if bar.style is Style.BATCH and self._fits("0" * 5, slots, 8):
            return timeline.caption(bar), look._replace(size=8, wrap=True)
        return "", look

    def _put_legend(self, keys: list[tuple[Bar, str]]) -> None:
        at, swatch = 0, max(1, 24 // self.pixels)
        for bar, text in keys:
            width = swatch + math.ceil((len(text) * 7.5 + 30) / self.pixels)
            if at and at + width > self.slots:  # wider than the chart, it would shrink the print
                self._next_row(16)
                at = 0
            end = at + width
            self._put_run(at, at + swatch, HATCHING.get(bar.style, ""), _look(bar, Look()))
            self._put_run(at + swatch, end, text, NOTE._replace(size=10, align="left", indent=1))
            at = end
        self._next_row(16)
        self._next_row(16)

    def _put_run(self, first: int, end: int, text: str, look: Look) -> None:
        """Each cell carries its own stretch of the outline, as Excel wants of merged cells."""
        self.book.put(self.page, self.row, FIRST + first, text, look)
        if look.top or look.bottom:
            inner = look._replace(left=None)
            for slot in range(first + 1, end):
                self.book.put(self.page, self.row, FIRST + slot, None, inner)
        if end - first > 1:
            # Not merge_cells, which compares each range with all before it.
            cells = CellRange(None, FIRST + first, self.row, FIRST + end - 1, self.row)
            self.page.merged_cells.ranges.add(cells)

    def _next_row(self, points: float) -> None:
        self.page.row_dimensions[self.row].height = points
        self.row += 1

    def _slot(self, minutes: float, span: Period) -> int:
        return max(0, min(self.slots, round((minutes - span[0]) / self.slot)))

    def _slots(self, start: float, end: float, span: Period) -> range:
        """At least one, however short the stretch."""
        first = min(self._slot(start, span), self.slots - 1)
        return range(first, max(first + 1, self._slot(end, span)))

    def _fits(self, text: str, slots: int, size: float) -> bool:
        return len(text) * size * LETTER_PIXELS + 3 <= slots * self.pixels


def _look(bar: Bar | None, empty: Look) -> Look:
    if bar is None:
        return empty
    if bar is CLOSED:
        return empty._replace(fill="#e2e4e8")
    if bar.style is Style.WAIT:
        return empty._replace(fill=WAITING)
    if bar.style is Style.CONTENT:
        fill = timeline.fill_of(bar)
        return empty._replace(fill=fill, colour=MUTED, align="center")
    fill = FILLS.get(bar.style) or timeline.fill_of(bar)
    align = "fill" if bar.style in HATCHING else "center"
    look = Look(bold=bar.style is Style.BATCH, fill=fill, align=align)
    edge: Edge = ("medium" if bar.late else "thin", INK)
    return look._replace(colour=text_colour_on(fill), left=edge, right=edge, top=edge, bottom=edge)

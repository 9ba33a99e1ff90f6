"""The pages of a printed report: the Gantt, what is held or changed, and a sheet per shift."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QRectF, QSizeF

from ink_planner.core.chart import Lane, Period
from ink_planner.core.report import Card, show
from ink_planner.files.reports import periods, timeline
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.paper import gantt, tables
from ink_planner.files.reports.paper.canvas import INK, MUTED, RULE, Canvas, Ruler
from ink_planner.files.reports.paper.cards import card_pages

HEAD, FOOT, FIGURES, SIGNATURE = 32, 14, 52, 24  # points of height
STRIP_LANE, HIGHEST_STRIP = 12, 190  # the main lanes, drawn above a shift's list


@dataclass(frozen=True)
class Page:
    title: str
    scope: str
    draw_body: Callable[[Canvas], None]


class Pages:
    def __init__(self, report: Report, size: QSizeF) -> None:
        self.report, self.size, self.ruler = report, size, Ruler()
        self.body = QRectF(0, HEAD, size.width(), size.height() - HEAD - FOOT)
        self.printed = datetime.now(report.clock.zone)

    def overview(self) -> list[Page]:
        return list(self._gantt(self.report.span, self.report.scope, with_figures=True))

    def all(self) -> list[Page]:
        report, pages = self.report, self.overview()
        if (spans := timeline.page_spans(report.chart, report.span)) != [report.span]:
            for span in spans:
                pages += self._gantt(span, periods.period_label(report.clock, span))
        held = [(held.batch, held.reason) for held in report.plan.held]
        changes = [row[:2] for row in report.changes().rows]
        pages += self._list("Held: cannot be planned", ("Batch", "Reason"), held)
        pages += self._list("Changed since release", ("Batch", "Change"), changes)
        for span, until in self._shifts():
            pages += self._shift_sheet(span, until)
        return pages

    def cards(self, cards: Sequence[Card]) -> list[Page]:
        clock = self.report.clock
        return [
            Page(card.steps.title + ", continued" * bool(number), clock.label(card.start), draw)
            for card in cards
            for number, draw in enumerate(card_pages(self.ruler, card, clock, self.body))
        ]

    def draw(self, canvas: Canvas, page: Page, number: int, of: int) -> None:
        width, printed = self.size.width(), self.printed
        head, foot = QRectF(0, 0, width, 22), QRectF(0, self.size.height() - 8, width, 8)
        canvas.text(head, page.scope, 13, align="right")
        room = head.adjusted(0, 0, -canvas.width(page.scope, 13) - 20, 0)
        canvas.text(room, page.title, 16, bold=True)
        canvas.line(0, 24, width, 24, INK, 1)
        page.draw_body(canvas)
        stamp = f"Printed {printed.day} {printed:%b %Y %H:%M}, page {number} of {of}"
        canvas.text(foot.adjusted(0, 0, -200, 0), self.report.plant.name, 7, colour=MUTED)
        canvas.text(foot, stamp, 7, colour=MUTED, align="right")

    def _gantt(self, span: Period, scope: str, with_figures: bool = False) -> Iterator[Page]:
        box = self.body.adjusted(0, FIGURES if with_figures else 0, 0, 0)
        for lanes in gantt.lanes_per_page(self.report.chart.lanes, box.height()):

            def draw(canvas: Canvas, lanes: Sequence[Lane] = lanes) -> None:
                if with_figures:
                    self._draw_figures(canvas)
                gantt.Gantt(canvas, box, self.report.chart, lanes, span).draw(self.report.plan.now)

            yield Page(self.report.plant.name if with_figures else "Gantt", scope, draw)

    def _draw_figures(self, canvas: Canvas) -> None:
        report, top = self.report, self.body.top()
        figures = [figure for figure in report.figures if figure.headline]
        width = min(170, self.size.width() / (len(figures) or 1))
        for number, figure in enumerate(figures):
            left, room = number * width + (8 if number else 0), width - 12
            if number:
                canvas.line(number * width, top + 2, number * width, top + 40, RULE)
            title = f"{figure.title}, whole plan" if report.period else figure.title
            value = show(figure.value, figure.measure, report.clock, report.plant.currency)
            value += " (!)" * figure.alarm
            size = max(7, min(13, room / (canvas.width(value, 1, bold=True) or 1)))
            canvas.text(QRectF(left, top, room, 11), title, 7.5, colour=MUTED)
            canvas.text(QRectF(left, top + 12, room, 17), value, size, bold=True)
            canvas.text(QRectF(left, top + 30, room, 10), figure.note, 7, colour=MUTED)

    def _list(
        self, title: str, columns: Sequence[str], rows: Sequence[Sequence[str]]
    ) -> Iterator[Page]:
        if rows:
            listing = tables.lay_out(self.ruler, columns, rows, self.body.width(), wide=1)
            for part in tables.paginate(listing, self.body.height(), self.body.height()):

                def draw(canvas: Canvas, part: tables.Listing = part) -> None:
                    tables.draw_listing(canvas, self.body, part)

                yield Page(title, self.report.scope, draw)

    def _shifts(self) -> Iterator[tuple[Period, Period]]:
        """Each shift with work, and the stretch whose actions it lists: up to the next shift."""
        report = self.report
        first, last = report.span
        within = [s for s in periods.shifts(report.chart) if s[0] < last and s[1] > first]
        spans = [(max(a, first), min(b, last) if report.period else b) for a, b in within]
        edges = [-float("inf"), *(start for start, _ in spans[1:]), float("inf")]
        for number, span in enumerate(spans or [report.span]):
            listed = (edges[number], edges[number + 1])
            running = any(periods.overlaps(bar.start, bar.end, span) for bar in report.batches)
            if running or any(listed[0] <= action.at < listed[1] for action in report.actions):
                yield span, listed

    def _shift_sheet(self, span: Period, listed: Period) -> Iterator[Page]:
        report = self.report
        rows = [
            ("", periods.day_and_time(report.clock, action.at)[1], action.unit, action.text, "")
            for action in report.actions
            if listed[0] <= action.at < listed[1]
        ]
        columns = (tables.TICK, "Time", "Where", "What", "Actual time, initials, remarks")
        listing = tables.lay_out(self.ruler, columns, rows, self.body.width(), wide=3)
        lanes = [lane for lane in report.chart.lanes if lane.main]
        strip = gantt.weight(lanes) * STRIP_LANE + gantt.AXIS + gantt.LEGEND
        body = self.body.adjusted(0, 0, 0, -SIGNATURE)
        parts = tables.paginate(listing, body.height() - strip - 8, body.height())
        bare = tables.paginate(listing, body.height(), body.height())
        if strip > HIGHEST_STRIP or len(bare) < len(parts):  # the picture is not worth a page
            strip, parts = 0, bare
        for part in parts:

            def draw(canvas: Canvas, part: tables.Listing = part) -> None:
                with_strip = strip and part is parts[0]
                if with_strip:
                    box = QRectF(0, body.top(), body.width(), strip)
                    gantt.Gantt(canvas, box, report.chart, lanes, span).draw(report.plan.now)
                below = body.adjusted(0, strip + 8 if with_strip else 0, 0, 0)
                tables.draw_listing(canvas, below, part)
                if part is parts[-1]:
                    self._draw_signatures(canvas)

            title = "Shift sheet" if part is parts[0] else "Shift sheet, continued"
            yield Page(title, periods.period_label(report.clock, span), draw)

    def _draw_signatures(self, canvas: Canvas) -> None:
        base, half = self.body.bottom() - 4, self.size.width() / 2
        for left, text in ((0, "Handed over by"), (half, "Taken over by")):
            canvas.text(QRectF(left, base - 9, 70, 10), text, 8, colour=MUTED)
            canvas.line(left + 66, base, left + half - 30, base, MUTED)

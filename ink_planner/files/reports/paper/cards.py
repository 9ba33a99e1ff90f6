"""A batch card on paper: its facts, and its steps with boxes to write in."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF

from ink_planner.core.clock import Clock
from ink_planner.core.report import Card, show
from ink_planner.files.reports.paper.canvas import INK, MUTED, RULE, Canvas, Ruler

SIZE, GAP = 9.5, 12  # points
FACTS, HEADER = 38, 16
LOWEST_ROW, HIGHEST_ROW = 15, 26
NARROWEST_BLANK = 62
_TO_THE_RIGHT = ("count", "weight", "duration")


def card_pages(
    ruler: Ruler, card: Card, clock: Clock, box: QRectF
) -> Iterator[Callable[[Canvas], None]]:
    """What draws each of its pages. Rows close up before a card takes a second one."""
    columns = card.steps.columns
    rows = [
        [show(value, measure, clock, "") for value, (_, measure) in zip(row, columns, strict=True)]
        for row in card.steps.rows
    ]
    room = box.height() - FACTS - HEADER
    pages = max(1, math.ceil(len(rows) / (room // LOWEST_ROW)))
    each = max(1, math.ceil(len(rows) / pages))
    widths = _widths(ruler, card, rows, box.width())
    for page in range(pages):
        own = rows[page * each : (page + 1) * each]
        yield partial(_draw, card, clock, box, widths, own, min(HIGHEST_ROW, room / each))


def _widths(ruler: Ruler, card: Card, rows: Sequence[Sequence[str]], width: float) -> list[float]:
    """The blanks share what the text leaves, and long text gives way to them."""
    titles, measures = zip(*card.steps.columns, strict=True)
    wanted = [
        0 if measure == "blank" else GAP + max(ruler.width(t, SIZE, bold=True) for t in set(texts))
        for measure, texts in zip(measures, zip(titles, *rows, strict=True), strict=True)
    ]
    blanks = max(1, measures.count("blank"))
    while (excess := sum(wanted) + blanks * NARROWEST_BLANK - width) > 0.5:
        widest = wanted.index(max(wanted))
        wanted[widest] -= min(excess, wanted[widest] / 10)
    return [size or (width - sum(wanted)) / blanks for size in wanted]


def _draw(
    card: Card,
    clock: Clock,
    box: QRectF,
    widths: Sequence[float],
    rows: Sequence[Sequence[str]],
    height: float,
    canvas: Canvas,
) -> None:
    _draw_facts(canvas, card, clock, box)
    top = box.top() + FACTS + HEADER
    foot = top + len(rows) * height
    left = box.left()
    for place, ((title, measure), width) in enumerate(zip(card.steps.columns, widths, strict=True)):
        inset = 4 if measure == "blank" else 0
        write = partial(canvas.text, align="right" if measure in _TO_THE_RIGHT else "left")
        cell = QRectF(left + inset, top - HEADER, width - GAP + 1, HEADER)
        write(cell, title, 8, bold=True, colour=MUTED)
        for number, row in enumerate(rows):
            cell = QRectF(left, top + number * height, width - GAP + 1, height)
            write(cell, row[place], SIZE, bold=title in ("What", "Weight"))
        if measure == "blank":
            canvas.line(left, top, left, foot, MUTED)
        left += width
    canvas.line(box.right(), top, box.right(), foot, MUTED)
    canvas.line(box.left(), top, box.right(), top, INK, 0.8)
    for number in range(1, len(rows) + 1):
        # Rows of one step go in together, so a heavier line ends each step.
        ends_step = number == len(rows) or rows[number][0] != rows[number - 1][0]
        y = top + number * height
        canvas.line(box.left(), y, box.right(), y, MUTED if ends_step else RULE)


def _draw_facts(canvas: Canvas, card: Card, clock: Clock, box: QRectF) -> None:
    left = box.left()
    for title, value, measure in card.facts:
        text = show(value, measure, clock, "")
        width = max(canvas.width(text, 11, bold=True), canvas.width(title, 7.5)) + 1
        width = max(0, min(width, box.width() / 4, box.right() - left))
        canvas.text(QRectF(left, box.top(), width, 11), title, 7.5, colour=MUTED)
        canvas.text(QRectF(left, box.top() + 12, width, 15), text, 11, bold=True)
        left += width + 2 * GAP

"""A list on paper: its rows wrapped, cut into pages, and drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from ink_planner.files.reports.paper.canvas import INK, MUTED, RULE, Canvas, Ruler

SIZE, LINE, PADDING, GAP = 9.5, 11.5, 5, 10  # points
HEADER = 16
TICK = "Done"  # a column of this name holds an empty box
MOST_LINES = 8
Row = list[list[str]]  # the lines of each cell


@dataclass(frozen=True)
class Listing:
    titles: Sequence[str]
    widths: Sequence[float]
    rows: Sequence[Row]


def lay_out(
    ruler: Ruler, titles: Sequence[str], rows: Sequence[Sequence[str]], width: float, wide: int
) -> Listing:
    """The column numbered `wide` wraps, and takes what the others leave."""
    widths = [
        GAP + max(ruler.width(text, SIZE, bold=True) for text in set(column))
        for column in zip(titles, *rows, strict=True)
    ]
    widths = [size if n == wide else min(size, width / 5) for n, size in enumerate(widths)]
    widths[wide] += width - sum(widths)
    wrapped = [
        [_lines(ruler, text, room - GAP) for text, room in zip(row, widths, strict=True)]
        for row in rows
    ]
    return Listing(titles, widths, wrapped)


def paginate(listing: Listing, first_height: float, height: float) -> list[Listing]:
    pages: list[list[Row]] = [[]]
    room = first_height - HEADER
    for row in listing.rows:
        if _height(row) > room and pages[-1]:
            pages.append([])
            room = height - HEADER
        pages[-1].append(row)
        room -= _height(row)
    return [Listing(listing.titles, listing.widths, rows) for rows in pages]


def draw_listing(canvas: Canvas, box: QRectF, listing: Listing) -> None:
    lefts = [box.left() + sum(listing.widths[:n]) for n in range(len(listing.widths))]
    columns = list(zip(listing.titles, lefts, listing.widths, strict=True))
    for title, left, width in columns:
        canvas.text(QRectF(left, box.top(), width, HEADER), title, 8, bold=True, colour=MUTED)
    top = box.top() + HEADER
    canvas.line(box.left(), top, box.right(), top, INK, 0.8)
    for row in listing.rows:
        for (title, left, width), lines in zip(columns, row, strict=True):
            if title == TICK:
                canvas.box(QRectF(left + 5, top + 3.5, 9.5, 9.5), edge=INK, thickness=0.7)
            for number, line in enumerate(lines):
                place = QRectF(left, top + PADDING / 2 + number * LINE, width - GAP + 1, LINE)
                canvas.text(place, line, SIZE, bold=title in ("Time", "Batch"))
        top += _height(row)
        canvas.line(box.left(), top, box.right(), top, RULE)
    if not listing.rows:
        canvas.text(QRectF(box.left(), top, box.width(), 20), "Nothing to do.", SIZE, colour=MUTED)


def _lines(ruler: Ruler, text: str, room: float) -> list[str]:
    if ruler.width(text, SIZE) <= room:
        return [text]
    lines = ruler.wrapped(text, room, SIZE)
    return [*lines[: MOST_LINES - 1], " ".join(lines[MOST_LINES - 1 :])][: len(lines)]


def _height(row: Row) -> float:
    return max(map(len, row)) * LINE + PADDING

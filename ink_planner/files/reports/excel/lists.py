"""A `Sheet` as a worksheet, with a frozen header, filters, widths and print set-up."""

import textwrap
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.report import Measure, Sheet, show
from ink_planner.files.reports.contents import is_number
from ink_planner.files.reports.excel.book import BOX, HEADER, NAVY, NOTE, ROW, TICKED, Book, Look

WIDEST = 60  # characters; longer text wraps
WIDEST_UPRIGHT = 124  # characters across a portrait page that still read well
LINE_POINTS, PADDING_POINTS = 13, 5
FILTER_BUTTON = 4  # characters
MARK = "#ffe3a3"


def add_list(book: Book, sheet: Sheet, seconds: bool = False) -> None:
    widths = column_widths(book, sheet, seconds)
    page = book.add_page(sheet.title, landscape=sum(widths) > WIDEST_UPRIGHT)
    set_widths(page, widths)
    last = put_table(book, page, sheet, 1, widths, seconds)
    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    if sheet.rows:
        page.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{last}"
        _offer_ticks(page, sheet, last)
    if note := sheet.note or ("" if sheet.rows else "Nothing to list."):
        put_paragraph(book, page, last + 2, note, widths, NOTE)


def put_table(
    book: Book,
    page: Worksheet,
    sheet: Sheet,
    top: int,
    widths: Sequence[float],
    seconds: bool = False,
) -> int:
    """Gives the number of its last row."""
    for column, (title, measure) in enumerate(sheet.columns, 1):
        # A filter's button covers the right of the cell.
        side = _side(measure)
        indent = {"right": 2, "left": 1, "center": 0}[side]
        look = HEADER._replace(align=side, indent=indent)
        book.put(page, top, column, title, look)
    titles = [title for title, _ in sheet.columns]
    page.row_dimensions[top].height = _height(titles, [w - FILTER_BUTTON + 2 for w in widths]) + 4
    group_starts = _group_starts(sheet)
    for number, values in enumerate(sheet.rows):
        row = top + 1 + number
        for column, (value, (_, measure)) in enumerate(zip(values, sheet.columns, strict=True)):
            value, number_format = book.typed(value, measure, seconds)
            marked, opens = (number, column) in sheet.marked, number in group_starts
            look = _look(measure, number_format, marked, opens)
            book.put(page, row, column + 1, value, look)
        page.row_dimensions[row].height = _height(values, widths)
    return top + len(sheet.rows)


def put_paragraph(
    book: Book,
    page: Worksheet,
    row: int,
    text: str,
    widths: Sequence[float],
    look: Look,
    first_column: int = 1,
) -> None:
    """Text that wraps across the columns from `first_column` on."""
    book.put(page, row, first_column, text, look._replace(wrap=True, align="left"))
    if len(widths) > first_column:
        page.merge_cells(None, row, first_column, row, len(widths))
    scale = look.size / 10
    room = sum(widths[first_column - 1 :]) / scale
    page.row_dimensions[row].height = min(400, _height([text], [room]) * scale)


def column_widths(book: Book, sheet: Sheet, seconds: bool = False) -> list[float]:
    widths: list[float] = []
    for column, (title, measure) in enumerate(sheet.columns):
        values = [row[column] for row in sheet.rows]
        numbers = [value for value in values if is_number(value)]
        texts = {str(value) for value in values if value is not None and not is_number(value)}
        if numbers:
            ends = (min(numbers), max(numbers))
            if measure == "moment":
                texts.add("0" * ((15 if book.clock.start else 11) + 3 * seconds))
            else:
                texts |= {show(end, measure, book.clock, "CUR") + "00" for end in ends}
        # Capitals are wider than the digits that Excel measures in.
        body = max((len(t) + 0.35 * sum(map(str.isupper, t)) for t in texts), default=0)
        head = max(len(line) for line in textwrap.wrap(title, max(14, int(body))) or [""])
        widths.append(min(WIDEST, max(body + 3, head + FILTER_BUTTON + 1)))
    return widths


def set_widths(page: Worksheet, widths: Sequence[float]) -> None:
    for column, width in enumerate(widths, 1):
        page.column_dimensions[get_column_letter(column)].width = width


def _side(measure: Measure) -> str:
    return {"text": "left", "tick": "center", "blank": "left"}.get(measure, "right")


@cache
def _look(measure: Measure, number_format: str, marked: bool, opens: bool) -> Look:
    side = _side(measure)
    return ROW._replace(
        size=13 if measure == "tick" else 10,
        align=side,
        indent=int(side == "left"),
        wrap=measure == "text",
        # Padded by the format, since LibreOffice indents only some of the numbers in a column.
        number_format=number_format + ("_0_0" if side == "right" else ""),
        bold=marked,
        fill=MARK if marked else "",
        top=("medium", NAVY) if opens else None,
        left=ROW.bottom if measure == "blank" else None,
        right=ROW.bottom if measure == "blank" else None,
    )


def _height(values: Sequence[Any], widths: Sequence[float]) -> float:
    lines = (
        sum(len(textwrap.wrap(part, max(1, int(width) - 2))) or 1 for part in value.splitlines())
        for value, width in zip(values, widths, strict=False)
        if isinstance(value, str) and (len(value) > width - 2 or "\n" in value)
    )
    return min(400, max(lines, default=1) * LINE_POINTS + PADDING_POINTS)


def _group_starts(sheet: Sheet) -> set[int]:
    """Where the list turns to another unit, if it is laid out unit by unit."""
    column = next((n for n, (_, measure) in enumerate(sheet.columns) if measure != "tick"), 0)
    runs = [
        (name, next(rows)[0])
        for name, rows in groupby(enumerate(sheet.rows), key=lambda item: str(item[1][column]))
    ]
    is_grouped = (
        sheet.columns[column][1] == "text" and len(dict(runs)) == len(runs) <= len(sheet.rows) * 0.6
    )
    return {first for _, first in runs[1:]} if is_grouped else set()


def _offer_ticks(page: Worksheet, sheet: Sheet, last: int) -> None:
    for column, (_, measure) in enumerate(sheet.columns, 1):
        if measure == "tick":
            choice = DataValidation("list", f'"{BOX},{TICKED}"', allow_blank=True)
            choice.add(f"{get_column_letter(column)}2:{get_column_letter(column)}{last}")
            page.add_data_validation(choice)

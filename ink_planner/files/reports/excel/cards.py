"""The batch cards as one worksheet, each on a printed page of its own."""

from collections.abc import Sequence

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.worksheet.pagebreak import Break

from ink_planner.core.report import Card, Sheet
from ink_planner.files.reports.contents import facts_line
from ink_planner.files.reports.excel.book import NOTE, TITLE, Book, Look
from ink_planner.files.reports.excel.lists import (
    column_widths,
    put_paragraph,
    put_table,
    set_widths,
)

WRITING_WIDTH = 15  # characters
WRITING_HEIGHT = 22  # points


def add_cards(book: Book, cards: Sequence[Card], left_out: int = 0) -> None:
    """All cards have the same columns. `left_out` counts the later batches that get none."""
    page = book.add_page("Batch cards")
    columns = cards[0].steps.columns
    every = Sheet("", columns, tuple(row for card in cards for row in card.steps.rows))
    widths = [
        max(width, WRITING_WIDTH * (measure == "blank"))
        for width, (_, measure) in zip(column_widths(book, every), columns, strict=True)
    ]
    set_widths(page, widths)
    top = 1
    for card in cards:
        if top > 1:
            page.row_breaks.append(Break(top - 1))
        put_paragraph(book, page, top, card.steps.title, widths, TITLE)
        put_paragraph(book, page, top + 1, facts_line(card, book.clock), widths, Look())
        last = put_table(book, page, card.steps, top + 2, widths)
        for row in range(top + 3, last + 1):
            height = page.row_dimensions[row].height or 0
            page.row_dimensions[row].height = max(height, WRITING_HEIGHT)
        top = last + 2
    if left_out:
        note = f"{left_out:,} later batches have no card here. Export the batch cards for all."
        put_paragraph(book, page, top, note, widths, NOTE)

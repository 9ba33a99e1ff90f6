"""The workbook of a plan."""

from collections.abc import Sequence
from pathlib import Path

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.report import Card
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.excel.book import ALARM, HEADING, MUTED, NOTE, ROW, TITLE, Book
from ink_planner.files.reports.excel.cards import add_cards
from ink_planner.files.reports.excel.gantt import add_gantt
from ink_planner.files.reports.excel.lists import add_list, put_paragraph, set_widths

WIDTHS = (30, 24, 48)
MOST_CARDS = 120  # more would double the time to write a long plan


def write_plan_book(report: Report, path: Path) -> None:
    book = Book(report.plant.name, report.clock, report.plant.currency, report.scope)
    _add_summary(book, report)
    add_gantt(book, report)
    for sheet in report.own_sheets():
        add_list(book, sheet)
    if cards := report.cards():
        add_cards(book, cards[:MOST_CARDS], max(0, len(cards) - MOST_CARDS))
    split_minutes = any(activity.end % 1 for activity in report.activities)
    add_list(book, report.operations(), seconds=split_minutes)
    add_list(book, report.changes())
    for sheet in report.records():
        add_list(book, sheet)
    book.save(path)


def write_card_book(report: Report, cards: Sequence[Card], path: Path) -> None:
    book = Book(report.plant.name, report.clock, report.plant.currency, report.scope)
    add_cards(book, cards)
    book.save(path)


def _add_summary(book: Book, report: Report) -> None:
    page = book.add_page("Summary", landscape=False)
    set_widths(page, WIDTHS)
    put_paragraph(book, page, 1, report.plant.name, WIDTHS, TITLE)
    put_paragraph(book, page, 2, report.scope, WIDTHS, NOTE._replace(size=11))
    row = _put_heading(book, page, 4, "The whole plan" if report.period else "Key figures")
    for figure in report.figures:
        value, number_format = book.typed(figure.value, figure.measure)
        look = ROW._replace(bold=figure.headline, colour=ALARM if figure.alarm else ROW.colour)
        book.put(page, row, 1, figure.title, look)
        book.put(page, row, 2, value, look._replace(align="right", number_format=number_format))
        note = ROW._replace(size=9, colour=MUTED, align="left", indent=2, wrap=True)
        book.put(page, row, 3, figure.note, note)
        page.row_dimensions[row].height = 19 if len(figure.note) < WIDTHS[2] else 30
        row += 1
    held = [(held.batch, held.reason) for held in report.plan.held]
    for title, entries in (("Sequence", report.sequences()), ("Held", held)):
        if entries:
            row = _put_heading(book, page, row + 1, title)
        for name, text in entries:
            book.put(page, row, 1, name, ROW._replace(bold=True))
            put_paragraph(book, page, row, text, WIDTHS, ROW, first_column=2)
            row += 1


def _put_heading(book: Book, page: Worksheet, row: int, title: str) -> int:
    for column, text in enumerate((title, None, None), 1):
        book.put(page, row, column, text, HEADING._replace(bottom=("medium", HEADING.colour)))
    page.row_dimensions[row].height = 20
    return row + 1

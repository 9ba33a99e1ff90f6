"""The notes and drop-downs that help to fill in a workbook."""

import textwrap

import openpyxl  # noqa: F401  Its top first, or two threads may each load half of it.
from openpyxl.comments import Comment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.tables import FIRST_ROW, SETTINGS, Tables

_FORMS = {
    Cell.INTEGER: "A whole number.",
    Cell.MOMENT: "A date and time, like 2025-03-31 14:00.",
    Cell.TIME_OF_DAY: "A time, like 06:00.",
    Cell.YES_NO: "yes or no.",
}
_WORDS = {
    Cell.YES_NO: ("yes", "no"),
    Cell.FACTOR: ("x",),
    Cell.DAY: ("Mon-Fri", "daily", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"),
}
_UNITS = {"money": "the plant's currency", "min": "minutes", "h": "hours", "s": "seconds"}
_LISTED_ROWS = 1000
_NOTE_WIDTH = 44  # characters


def note_for(column: Column, table: TableSchema | None = None) -> Comment:
    """A column's help; after that of its table, where that is given."""
    unit = column.unit or ("min" if column.cell is Cell.DURATION else "")
    homes = " or ".join(dict.fromkeys(source.partition(".")[0] for source in column.refers))
    facts = (
        "Required." if column.required else "",
        _FORMS.get(column.cell, ""),
        "A date alone means the end of that day." * column.closes,
        f"In {_UNITS.get(unit, unit)}." if unit else "",
        "A value with its own unit, like 1.5 h, is fine too." * (column.cell is Cell.DURATION),
        f"Named in {homes}." if homes and column.cell not in (Cell.FACTOR, Cell.NUMBER) else "",
        f"Empty means {column.default}." if column.default else "",
        "Empty repeats the one above." * column.fill_down,
    )
    paragraphs = [f"{column.name}: {column.help}", " ".join(filter(None, facts))]
    if table:
        optional = "" if table.required or table.name == SETTINGS else " This sheet may stay empty."
        paragraphs.insert(0, f"{table.title}. {table.help}{optional}\n")
        if grid := table.grid:
            paragraphs.append(f"\nHead a further column with each {grid.name}. {grid.help}")
    text = "\n".join(filter(None, paragraphs))
    lines = sum(len(textwrap.wrap(line, _NOTE_WIDTH)) or 1 for line in text.split("\n"))
    return Comment(text, "Ink Planner", height=20 * lines + 20, width=8 * _NOTE_WIDTH)


def _choices(column: Column) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*map(column.title_of, column.choices), *column.choices)))


def add_drop_down(sheet: Worksheet, cells: str, column: Column, tables: Tables) -> None:
    """Only a closed list refuses other entries. Excel cannot list names from several sheets."""
    words = _WORDS.get(column.cell, _choices(column))
    homes = {source.partition(".")[0] for source in column.refers}
    if column.cell in (Cell.NAME, Cell.NAMES) and len(homes) == 1:
        name, _, header = column.refers[0].partition(".")
        if name not in tables or header not in tables[name].columns:
            return
        letter = get_column_letter(tables[name].columns.index(header) + 1)
        last = len(tables[name].rows) + _LISTED_ROWS
        source = f"'{name}'!${letter}${FIRST_ROW}:${letter}${last}"
    elif words:
        source = f'"{",".join(words)}"'
    else:
        return
    closed = column.cell is Cell.CHOICE and not column.refers
    rule = DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=closed)
    rule.add(cells)
    sheet.add_data_validation(rule)

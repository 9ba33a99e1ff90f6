"""Tells an exported table that nobody has changed since.

Reading tidies cells, fills in names and drops blank rows and totals. That is right for what people
write, but would alter a half-finished plant on its way out and in again. So an export records a
seal per table, and a sheet that still fits its seal is taken exactly as it stands.
"""

import hashlib
import json
import re

from ink_planner.core.problems import Problem
from ink_planner.core.schema import TableSchema
from ink_planner.core.tables import FIRST_ROW, Table
from ink_planner.core.values import is_date_alone
from ink_planner.files.format_1 import upgraded_table
from ink_planner.files.reading import limits
from ink_planner.files.reading.sheet import Sheet, shown

SEALS_FILE = "ink-planner-export.json"  # in a CSV folder
SEAL_PROPERTY = "Ink Planner table "  # in a workbook, followed by the table's name
FORMAT = 2  # see `files.format_1` for the one before


def seal(table: Table, version: int = FORMAT) -> str:
    """A checksum of the table, after the format and its size."""
    digest = hashlib.sha256(json.dumps([table.columns, table.rows]).encode()).hexdigest()
    return f"{version}:{len(table.rows)}:{len(table.columns)}:{digest[:32]}"


def unsealed(sheet: Sheet, schema: TableSchema, sealed: str, kind: str) -> Table | None:
    """The table that was exported, if the sheet still holds just that."""
    if not (size := re.fullmatch(r"([12]):(\d{1,6}):(\d{1,4}):\w+", sealed)):
        return None
    height, width = int(size[2]), int(size[3])
    if height > limits.ROWS or height * width > 2 * limits.CELLS:
        return None
    numbers = range(FIRST_ROW, FIRST_ROW + height)
    if any(n >= numbers.stop or len(row) > width for n, row in sheet.rows.items()):
        return None
    rows = (sheet.rows.get(number, []) for number in (1, *numbers))
    header, *body = ((*map(shown, row), *[""] * (width - len(row))) for row in rows)
    table = Table(header, tuple(body), tuple(numbers))
    if seal(table, int(size[1])) != sealed:
        return None
    return upgraded_table(kind, schema.name, table) if size[1] == "1" else table


def doubt_edited(table: Table, schema: TableSchema, sealed: str) -> list[Problem]:
    """In an edited export of format 1, nothing tells whether a date alone is old or new."""
    for column in schema.columns if sealed.startswith("1:") else ():
        for index, text in enumerate(table.column(column.name) if column.closes else ()):
            if is_date_alone(text):
                cause = f"{text} means the end of that day; when this was exported, its start."
                place = (schema.name, table.row_number(index), column.name, True, index)
                return [Problem(cause, "Add 00:00 if the start is meant.", *place)]
    return []

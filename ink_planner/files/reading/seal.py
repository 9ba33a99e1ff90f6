"""Tells an exported table that nobody has changed since.

Reading tidies cells, fills in names and drops blank rows and totals. That is right for what people
write, but would alter a half-finished plant on its way out and in again. So an export records a
seal per table, and a sheet that still fits its seal is taken exactly as it stands.
"""

import hashlib
import json
import re

from ink_planner.core.tables import FIRST_ROW, Table
from ink_planner.files.reading import limits
from ink_planner.files.reading.sheet import Sheet, shown

SEALS_FILE = "ink-planner-export.json"  # in a CSV folder
SEAL_PROPERTY = "Ink Planner table "  # in a workbook, followed by the table's name
_FORMAT = 1


def seal(table: Table) -> str:
    digest = hashlib.sha256(json.dumps([table.columns, table.rows]).encode()).hexdigest()
    return f"{_FORMAT}:{len(table.rows)}:{len(table.columns)}:{digest[:32]}"


def unsealed(sheet: Sheet, sealed: str) -> Table | None:
    """The table that was exported, if the sheet still holds just that."""
    if not (size := re.fullmatch(rf"{_FORMAT}:(\d{{1,6}}):(\d{{1,4}}):\w+", sealed)):
        return None
    height, width = int(size[1]), int(size[2])
    if height > limits.ROWS or height * width > 2 * limits.CELLS:
        return None
    numbers = range(FIRST_ROW, FIRST_ROW + height)
    if any(n >= numbers.stop or len(row) > width for n, row in sheet.rows.items()):
        return None
    rows = (sheet.rows.get(number, []) for number in (1, *numbers))
    header, *body = ((*map(shown, row), *[""] * (width - len(row))) for row in rows)
    table = Table(header, tuple(body), tuple(numbers))
    return table if seal(table) == sealed else None

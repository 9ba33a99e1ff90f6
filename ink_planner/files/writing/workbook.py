"""A plant as a workbook that is pleasant to fill in: notes, drop-downs and real numbers."""

import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from ink_planner.core.schema import Cell, Column, PlantSchema, TableSchema
from ink_planner.core.tables import FIRST_ROW, SETTINGS, Table, Tables
from ink_planner.core.values import fold, parse_number, to_text
from ink_planner.files.atomic import atomic_write
from ink_planner.files.reading.seal import SEAL_PROPERTY, seal
from ink_planner.files.writing.guidance import add_drop_down, note_for

_TEXT, _GENERAL, _MOMENT = "@", "General", "yyyy-mm-dd hh:mm"
_DATE = "yyyy-mm-dd"
_NUMERIC = (Cell.INTEGER, Cell.NUMBER, Cell.DURATION, Cell.FACTOR, Cell.MOMENT)
_WORDS = (Cell.TEXT, Cell.NAME, Cell.NAMES, Cell.CHOICE)
_OWN_COLUMN = Column("", Cell.TEXT, "")
_UNSTORABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_REQUIRED, _OPTIONAL = "1F4E79", "DDE8F3"
_LEFT, _CENTRE, _RIGHT = Alignment("left"), Alignment("center"), Alignment("right", indent=1)
_SPARE_ROWS = 2000  # that have drop-downs, below the last


def write_workbook(path: Path, schema: PlantSchema, tables: Tables) -> None:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Ink Planner"
    sheets = tables or tables.with_settings()  # a workbook needs a sheet
    for name, table in sheets.items():
        described = schema.table(name)
        assert described
        _write_sheet(workbook.create_sheet(name), described, table, schema, tables)
        sealed = StringProperty(name=SEAL_PROPERTY + name, value=seal(table))
        workbook.custom_doc_props.append(sealed)  # type: ignore[attr-defined]
    with atomic_write(path) as temporary:
        workbook.save(temporary)


def _write_sheet(
    sheet: Worksheet, described: TableSchema, table: Table, schema: PlantSchema, tables: Tables
) -> None:
    last = len(table.rows) + _SPARE_ROWS
    settings = {fold(setting.name): setting for setting in schema.settings}
    for position, header in enumerate(table.columns, 1):
        column = described.column(header) or described.grid or _OWN_COLUMN
        letter, texts = get_column_letter(position), table.column(header)
        _head(_put(sheet, 1, position, header, _OWN_COLUMN), column, described, position == 1)
        look = sheet.column_dimensions[letter]
        least = 20 if column.cell is Cell.MOMENT else 7 if column is described.grid else 13
        look.width = min(50, max(least, *(len(text) + 4 for text in (header, *texts))))
        if described.name == SETTINGS and header == "value":
            look.width = max(look.width, 24)
            for number, record in enumerate(table.records(), FIRST_ROW):
                setting = settings.get(fold(record.get("setting", "")), _OWN_COLUMN)
                cell = _put(sheet, number, position, record[header], setting)
                cell.alignment = _LEFT
                if setting.name:
                    cell.comment = note_for(setting)
                    add_drop_down(sheet, cell.coordinate, setting, tables)
            continue
        look.alignment = _alignment(column)
        look.number_format = _format(column)  # so that 007, typed later, stays 007
        for number, row in enumerate(table.rows, FIRST_ROW):
            if row[position - 1]:
                _put(sheet, number, position, row[position - 1], column)
        add_drop_down(sheet, f"{letter}{FIRST_ROW}:{letter}{last}", column, tables)
    if described.grid:
        spare = (get_column_letter(len(table.columns) + n) for n in (1, 30))
        heading = Column("", Cell.NAME, "", refers=described.grid.refers)
        add_drop_down(sheet, "{}1:{}1".format(*spare), heading, tables)
    sheet.freeze_panes = "B2" if described.grid else "A2"
    sheet.sheet_properties.tabColor = _REQUIRED if described.required else None
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0


def _head(cell: SheetCell, column: Column, table: TableSchema, first: bool) -> None:
    cell.font = Font(
        name="Calibri", size=11, bold=True, color="FFFFFF" if column.required else "000000"
    )
    cell.fill = PatternFill("solid", fgColor=_REQUIRED if column.required else _OPTIONAL)
    cell.alignment = _alignment(column)
    if column.name:
        cell.comment = note_for(column, table if first else None)


def _alignment(column: Column) -> Alignment:
    if column.cell in (Cell.FACTOR, Cell.YES_NO):
        return _CENTRE
    return _RIGHT if column.cell in _NUMERIC else _LEFT


def _format(column: Column) -> str:
    return _TEXT if column.cell in _WORDS else _GENERAL


def _put(sheet: Worksheet, row: int, position: int, text: str, column: Column) -> SheetCell:
    cell = sheet.cell(row, position)
    assert isinstance(cell, SheetCell)
    value = _exact_value(text, column)
    cell.number_format = _MOMENT if isinstance(value, datetime) else _format(column)
    if isinstance(value, date) and not isinstance(value, datetime):
        cell.number_format = _DATE
    if value is not None:
        cell.value = value
    elif text:
        cell.value = _UNSTORABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
        cell.data_type = "s"  # never a formula or an error
    if (alignment := _alignment(column)) is not _LEFT:
        cell.alignment = alignment
    return cell


def _exact_value(text: str, column: Column) -> float | date | None:
    """The number or date that reads back as just this text."""
    if column.cell in _NUMERIC:
        with suppress(ValueError):
            if to_text(number := parse_number(text)) == text and text != "-0":
                return number
    if column.cell is Cell.MOMENT:
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            if not moment.tzinfo and 1901 < moment.year < 9000:
                return next((at for at in (moment, moment.date()) if to_text(at) == text), None)
    return None

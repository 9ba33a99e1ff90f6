"""What one raw cell can mean in a column of a given type."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from ink_planner.core.schema import Cell, Column
from ink_planner.core.values import NO, UNREAD, YES, fold, parse_moment, tidy, to_text
from ink_planner.files.reading.dates import read_date, read_time
from ink_planner.files.reading.numbers import (
    Readings,
    plain_duration,
    read_duration,
    read_number,
    read_quantity,
)
from ink_planner.files.reading.questions import POINT
from ink_planner.files.reading.serials import EPOCH
from ink_planner.files.reading.sheet import Fault, Number, Raw, error_cell, shown

NAMED = (Cell.NAME, Cell.NAMES, Cell.CHOICE)
QUANTITIES = (Cell.INTEGER, Cell.NUMBER, Cell.FACTOR)
DATE_SERIALS = range(43_831, 51_136)  # 2020 to 2039, as spreadsheets count days
_FULL_WIDTH = re.compile("[\uff01-\uff5e]+")
_LONGEST_VALUE = 100  # characters; no number or date is longer
# As they stand in a CSV file from an English, Dutch, German or French spreadsheet.
_ERROR = re.compile(
    r"#(N/A|N/B|NV|(NAME|NAAM|NOM) ?\?|#{2,}|(DIV/0|DEEL/0|NULL|LEEG|NUM|GETAL|ZAHL|NOMBRE|REF"
    r"|VERW|BEZUG|VALUE|WAARDE|WERT|VALEUR|SPILL|CALC|ERROR)!)|Err:5\d\d"
)


@dataclass(frozen=True, slots=True)
class Depends:
    """A cell that tells its column's convention (one reading), or needs it (two)."""

    topic: str
    text: str
    readings: Readings


Meaning = str | Depends | Fault


def meaning(column: Column, cell: Raw) -> Meaning:
    """Text that makes no sense in the column is left as it is: validation will name it."""
    match cell:
        case Fault():
            return cell
        case str():
            return _of_text(column, cell)
        case bool() if column.cell in (Cell.YES_NO, Cell.FACTOR):
            return _tick(column, cell)
        case Number():
            return _of_number(column, cell)
        case timedelta() if column.cell is Cell.DURATION:
            return plain_duration(cell.total_seconds(), column.unit or "min")
        case datetime():
            return _of_date(column, cell)
    return shown(cell)


def _of_number(column: Column, cell: Number) -> Meaning:
    if column.cell in (*NAMED, Cell.TEXT):
        if abs(cell.value) >= 1e15 and column.cell is not Cell.TEXT:
            cause = "The spreadsheet made a number of this name, and lost its last digits."
            return Fault(shown(cell), cause, "Format the column as text, and type it again.")
        return shown(cell)
    text = to_text(cell.value * 100 if cell.percent and column.unit == "%" else cell.value)
    if cell.unit and column.cell in (Cell.DURATION, Cell.NUMBER):
        with_unit = _of_text(column, f"{cell.value:.9f} {cell.unit}")  # 1.5 shown as 1.5 h
        if isinstance(with_unit, Depends):
            plain = with_unit.readings[POINT]
            return plain if " " in plain else to_text(float(plain))
    if column.cell in (Cell.MOMENT, Cell.DAY) and cell.value >= DATE_SERIALS.start:
        return _of_text(column, text)
    return _of_text(column, text) if column.cell is Cell.YES_NO else text


def _of_date(column: Column, cell: datetime) -> Meaning:
    text = to_text(cell.date() if cell.time() == time() else cell)
    if column.cell is Cell.MOMENT:
        return to_text(cell)
    if column.cell in (Cell.DAY, Cell.TEXT):
        return text
    wanted = "name" if column.cell in NAMED else column.cell.value
    cause = (
        f"The cell holds the date {text}, not a {wanted}; spreadsheets make dates of 1-2 or 1.5."
    )
    return Fault(text, cause, "Format the column as text, and type it again.")


def _of_text(column: Column, raw: str) -> Meaning:
    text = tidy(raw)
    if _ERROR.fullmatch(text):
        return error_cell(text)
    if column.cell is Cell.TEXT:
        return "\n".join(map(tidy, raw.strip().splitlines()))
    if not text or column.cell in NAMED or len(text) > _LONGEST_VALUE or text.startswith(UNREAD):
        return text
    text = _FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    if column.cell in (Cell.YES_NO, Cell.FACTOR) and fold(text) in YES | NO:
        is_factor = column.cell is Cell.FACTOR and text.isdigit()
        return text if is_factor else _tick(column, fold(text) in YES)
    if column.cell in QUANTITIES:
        return _depending("decimal", text, read_quantity(text, column))
    if column.cell is Cell.DURATION:
        return _depending("decimal", text, read_duration(text, column.unit or "min"))
    if column.cell is Cell.TIME_OF_DAY:
        return text if (clock := read_time(text)) is None else shown(clock)
    return text if column.cell is Cell.YES_NO else _of_moment(column, text)


def _of_moment(column: Column, text: str) -> Meaning:
    if dates := read_date(text):
        plain = {order: shown(_plain_date(column, date)) for order, date in dates.items()}
        return _depending("dates", text, plain)
    if column.cell is Cell.DAY or column.name == "start":  # these are never minutes
        serial = from_serial(text.replace(",", "."))
        if serial or column.cell is Cell.DAY:
            return shown(_plain_date(column, serial)) if serial else text
    if text.lower().startswith("today"):
        with suppress(ValueError):
            return to_text(parse_moment(text))
    if re.fullmatch(r"\d\d?\.\d\d\.", text):  # a German date without its year
        return text
    return _depending("decimal", text, read_number(text.removesuffix("min").strip()))


def from_serial(text: str) -> datetime | None:
    """The date that a number would be, had a spreadsheet dropped its format."""
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in DATE_SERIALS:
        return EPOCH + timedelta(minutes=round(float(text) * 24 * 60))
    return None


def _plain_date(column: Column, date: datetime) -> Raw:
    return to_text(date.date()) if column.cell is Cell.DAY and date.time() == time() else date


def _depending(topic: str, text: str, readings: Readings) -> Meaning:
    plain = set(readings.values())
    if len(readings) == 2 and len(plain) == 1:
        return plain.pop()
    return Depends(topic, text, readings) if readings else text


def _tick(column: Column, ticked: bool) -> str:
    if column.cell is Cell.YES_NO:
        return "yes" if ticked else "no"
    return "x" if ticked else "0" if column.default else ""

"""What one raw cell can mean in a column of a given type."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from ink_planner.core.bare_numbers import DATE_SERIALS, from_serial
from ink_planner.core.schema import Cell, Column
from ink_planner.core.values import (
    NO,
    SECOND_PASS,
    UNREAD,
    YES,
    fold,
    is_date_alone,
    parse_moment,
    tidy,
    to_text,
)
from ink_planner.files.reading.context import NO_CONTEXT, Context
from ink_planner.files.reading.dates import read_date, read_time, read_week, split_period
from ink_planner.files.reading.numbers import (
    Readings,
    plain_duration,
    read_duration,
    read_number,
    read_quantity,
)
from ink_planner.files.reading.questions import CHOICES, POINT
from ink_planner.files.reading.sheet import Fault, Number, Overnight, Raw, error_cell, shown
from ink_planner.files.reading.units import (
    BATCHES,
    MEASURED,
    MONEY,
    PIECES,
    counts_goods,
    other_currency,
    own_unit,
    unit_named,
)

NAMED = (Cell.NAME, Cell.NAMES, Cell.CHOICE)
QUANTITIES = (Cell.INTEGER, Cell.NUMBER, Cell.FACTOR)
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


def meaning(column: Column, cell: Raw, context: Context = NO_CONTEXT) -> Meaning:
    """Text that makes no sense in the column is left as it is: validation will name it."""
    match cell:
        case Fault():
            return cell
        case str():
            return _of_text(column, cell, context)
        case bool() if column.cell in (Cell.YES_NO, Cell.FACTOR):
            return _tick(column, cell)
        case Number():
            return _of_number(column, cell, context)
        case timedelta() if column.cell is Cell.DURATION:
            return plain_duration(cell.total_seconds(), column.unit or "min")
        case date():
            return _of_date(column, cell)
        case Overnight():
            dates = read_date(cell.text, context.start).items()
            later = {order: to_text(at + timedelta(1)) for order, at in dates if at.year < 9999}
            return _depending("dates", cell.text, later)
    return shown(cell)


def _of_number(column: Column, cell: Number, context: Context) -> Meaning:
    if column.cell in (*NAMED, Cell.TEXT):
        if abs(cell.value) >= 1e15 and column.cell is not Cell.TEXT:
            cause = "The spreadsheet made a number of this name, and lost its last digits."
            return Fault(shown(cell), cause, "Format the column as text, and type it again.")
        return shown(cell)
    text = to_text(cell.value * 100 if cell.percent and column.unit == "%" else cell.value)
    if _has_unit(column, cell):  # 1.5 shown as 1.5 h
        read = _of_text(column, f"{text} {cell.unit}", context)
        return read.readings.get(POINT, read.text) if isinstance(read, Depends) else read
    if column.cell in (Cell.MOMENT, Cell.DAY) and cell.value >= DATE_SERIALS.start:
        return _of_text(column, text, context)
    return _of_text(column, text, context) if column.cell is Cell.YES_NO else text


def _has_unit(column: Column, cell: Number) -> bool:
    """Whether the word in a cell's format says something about its amount."""
    if not cell.unit or column.cell not in (*MEASURED, Cell.MOMENT):
        return False
    if (unit := unit_named(cell.unit)) is None:
        return counts_goods(column)
    return (unit.dimension, own_unit(column).dimension) != (PIECES, BATCHES)


def _of_date(column: Column, cell: date) -> Meaning:
    if column.cell is Cell.MOMENT:
        return plain_date(column, cell)
    text = to_text(cell).removesuffix(" 00:00")
    if column.cell in (Cell.DAY, Cell.TEXT):
        return text
    wanted = "name" if column.cell in NAMED else column.cell.value
    cause = (
        f"The cell holds the date {text}, not a {wanted}; spreadsheets make dates of 1-2 or 1.5."
    )
    return Fault(text, cause, "Format the column as text, and type it again.")


def _of_text(column: Column, raw: str, context: Context) -> Meaning:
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
    if column.unit == MONEY and other_currency(text, context.currency):
        return text
    if column.cell in QUANTITIES:
        return _depending("decimal", text, read_quantity(text, column))
    if column.cell is Cell.DURATION:
        return _depending("decimal", text, read_duration(text, column.unit or "min"))
    if column.cell is Cell.TIME_OF_DAY:
        return text if (clock := read_time(text)) is None else shown(clock)
    if column.cell is Cell.DAY:
        return _of_day(column, text, context.start)
    return text if column.cell is Cell.YES_NO else _of_moment(column, text, context.start)


def _of_day(column: Column, text: str, start: date | None) -> Meaning:
    dotted = f"{text}." if re.fullmatch(r"\d\d?\.\d\d", text) else text  # a day is never a number
    if dates := read_date(dotted, start):
        return _depending("dates", text, {o: plain_date(column, at) for o, at in dates.items()})
    if ends := split_period(text, start):
        firsts = _dates_in(ends[0], start, last=False)
        lasts = _dates_in(ends[1], start, last=True)
        spans = {order: (firsts[order], lasts[order]) for order in firsts if order in lasts}
        sound = {o: (a, b) for o, (a, b) in spans.items() if a.toordinal() <= b.toordinal()}
        plain = {
            order: " to ".join(plain_date(column, end) for end in span)
            for order, span in (sound or spans).items()
        }
        return _depending("dates", text, plain)
    serial = from_serial(text.replace(",", "."))
    return plain_date(column, serial) if serial else text


def _dates_in(text: str, start: date | None, *, last: bool) -> dict[str, date]:
    """A week stands for its first or its last day."""
    if monday := read_week(text, start):
        return dict.fromkeys(CHOICES["dates"], monday + timedelta(6 * last))
    return read_date(text, start)


def _of_moment(column: Column, text: str, start: date | None) -> Meaning:
    if text.endswith(SECOND_PASS):
        dates = read_date(text.removesuffix(SECOND_PASS), start)
        later = {o: to_text(at.replace(fold=1)) for o, at in dates.items() if type(at) is datetime}
        return _depending("dates", text, later)
    if dates := _dates_in(text, start, last=column.closes):
        return _depending("dates", text, {o: plain_date(column, at) for o, at in dates.items()})
    if column.name == "start" and (serial := from_serial(text.replace(",", "."))):
        return to_text(serial)  # this one is never minutes
    if text.lower().startswith("today"):
        with suppress(ValueError):
            if isinstance(moment := parse_moment(text), datetime):
                return plain_date(column, moment.date() if is_date_alone(text) else moment)
    if re.fullmatch(r"\d\d?\.\d\d?\.", text):  # a German date without its year
        return text
    if numbers := read_number(text):
        return _depending("decimal", text, numbers)
    # 14h and 14 uur may be times of day. Minutes keep their unit, which says that they are meant.
    is_span = re.fullmatch(r"-?[\d.,]+( ?(?!(h|u|uur|uhr)$)[a-z]+\.?| h)", text.lower())
    spans = read_duration(text.lstrip("-"), "min") if is_span else {}
    sign = "-" * text.startswith("-")
    plain = {answer: sign + (n if " " in n else f"{n} min") for answer, n in spans.items()}
    return _depending("decimal", text, plain)


def plain_date(column: Column, moment: date) -> str:
    """A date stays without a time where that means the whole day, or the end of it."""
    if column.cell is Cell.DAY:
        return to_text(moment).removesuffix(" 00:00")
    if isinstance(moment, datetime) or column.closes:
        return to_text(moment)
    return f"{moment} 00:00"


def _depending(topic: str, text: str, readings: Readings) -> Meaning:
    plain = set(readings.values())
    if len(readings) == 2 and len(plain) == 1:
        return plain.pop()
    return Depends(topic, text, readings) if readings else text


def _tick(column: Column, ticked: bool) -> str:
    if column.cell is Cell.YES_NO:
        return "yes" if ticked else "no"
    return "x" if ticked else "0" if column.default else ""

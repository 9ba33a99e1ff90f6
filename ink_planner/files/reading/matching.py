"""Which of a file's columns is which of a table's. A synonym counts only if its values fit."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from ink_planner.core.bare_numbers import from_serial
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, parse_cell
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading import synonyms
from ink_planner.files.reading.cells import NAMED, Depends, meaning
from ink_planner.files.reading.context import Context
from ink_planner.files.reading.dates import read_time, split_hours, split_period
from ink_planner.files.reading.headings import Sense, senses, spellings, squash, unit_in
from ink_planner.files.reading.laid import Laid, is_blank
from ink_planner.files.reading.numbers import read_number
from ink_planner.files.reading.sheet import Number, Raw, shown
from ink_planner.files.reading.spelling import Speller
from ink_planner.files.reading.units import (
    MEASURED,
    converts,
    currency_in,
    either_amount,
    unit_named,
)

_SAMPLE = 60  # cells of a column that are looked at
_ANY_YEAR = Context(date(2020, 4, 15))  # to tell what is a date: has a 29 February, and a week 53
_POOR = 0.1  # the fit of cells that will do for want of better, even if only to be refused


@dataclass(frozen=True, slots=True)
class _Candidate:
    position: int
    sense: Sense
    fit: float  # the share of its cells that make sense in the column

    @property
    def merit(self) -> tuple[float, bool, bool, int]:
        sense = self.sense
        says_unit = sense.column.cell in MEASURED and converts(sense.unit, sense.column)
        return round(self.fit * 4), not sense.doubtful, says_unit, -sense.rank


def match_columns(
    laid: Laid,
    header: Sequence[str],
    cells: Sequence[Sequence[Raw]],
    names: Names,
    mapping: Mapping[str, str],
) -> list[str]:
    """The table's column for each heading, or nothing. `cells` has the filled cells under each.

    The user's mapping goes first, then our own names, then the synonyms that fit best.
    """
    schema = laid.schema
    own = spellings(schema.columns)
    chosen = {mapping.get(fold(heading)) for heading in header}
    found = []
    for heading in header:
        name = column.name if (column := own.get(squash(heading))) else ""
        if fold(heading) in mapping or name in chosen:
            name = mapping.get(fold(heading), "")
        found.append(name)
    _free_clock_times(schema, found, cells)
    if schema.grid:
        return found
    taken = {name for name, filled in zip(found, cells, strict=True) if filled} | chosen
    free = [n for n, name in enumerate(found) if not (name or fold(header[n]) in mapping)]
    candidates = [
        _Candidate(position, sense, _fit(sense, cells[position], names, header))
        for position in free
        for sense in senses(header[position], schema)
        if sense.column.name not in taken
    ]
    candidates = [each for each in candidates if _will_do(each, cells[each.position])]
    candidates = _without_second_amount(schema, candidates, taken)
    for best in sorted(candidates, key=lambda each: each.merit, reverse=True):
        name = best.sense.column.name
        if name not in taken and not found[best.position]:
            taken.add(name)
            found[best.position] = name
            _doubt(laid, best, candidates, header, found)
    return found


def _without_second_amount(
    schema: TableSchema, candidates: Sequence[_Candidate], taken: Collection[str | None]
) -> list[_Candidate]:
    """An order has batches or kg. A quantity is in batches, unless it says that it is a weight."""
    if not (amounts := either_amount(schema)):
        return list(candidates)
    usual, other = amounts
    counts = [each for each in candidates if each.sense.column is usual]
    is_counted = usual.name in taken or any(
        not converts(each.sense.unit, other) and not each.sense.doubtful for each in counts
    )
    weights = [each for each in candidates if each.sense.column is other]
    counted = {each.position for each in counts}
    is_weighed = other.name in taken or any(
        each.sense.unit or each.position not in counted for each in weights
    )
    unwanted = usual if is_weighed and not is_counted else other
    return [each for each in candidates if each.sense.column is not unwanted]


def _will_do(candidate: _Candidate, cells: Sequence[Raw]) -> bool:
    if candidate.sense.column.extra:  # most plants do without it, so it must not be in the way
        return candidate.fit > 0.5
    if candidate.sense.doubtful:
        return candidate.fit > 0.5 or candidate.fit == _POOR
    # What the table cannot do without is taken anyway, so that the faults name their cells.
    return candidate.fit > 0 or candidate.sense.column.required or not cells


def _doubt(
    laid: Laid,
    best: _Candidate,
    candidates: Sequence[_Candidate],
    header: Sequence[str],
    found: Sequence[str],
) -> None:
    column = best.sense.column
    heading = header[best.position]
    rivals = [
        header[other.position]
        for other in candidates
        if other.sense.column is column
        and other.fit
        and other.merit[:2] == best.merit[:2]
        and not found[other.position]
    ]
    if rivals and column.cell is not Cell.DAY:  # a weekday and a date complete each other
        cause = f'"{heading}" is read as {column.name}, but "{rivals[0]}" could be that too.'
        laid.warn(cause, f'Head the right one "{column.name}".')
    elif best.sense.doubtful and column.cell in MEASURED and not best.sense.unit:
        cause = f'"{heading}" is read as {column.name}, but may be money or another measure.'
        laid.warn(cause, f'If it is right, head it "{column.name}".')


def _free_clock_times(
    schema: TableSchema, found: list[str], cells: Sequence[Sequence[Raw]]
) -> None:
    """`due time` beside `due date` is no second `due`: it will be joined to the date."""
    for position, name in enumerate(found):
        column = schema.column(name)
        if column and column.cell is Cell.MOMENT and found.count(name) > 1:
            others = (cells[n] for n, its in enumerate(found) if its == name and n != position)
            if are_times(cells[position], bare=True) and any(map(are_dates, others)):
                found[position] = ""


def are_times(cells: Sequence[Raw], *, bare: bool = False) -> bool:
    """Whether most cells are times of day. With `bare`, 14 and 1400 count too."""
    times = [cell for cell in cells[:_SAMPLE] if time_in(cell) is not None]
    if not bare:
        times = [cell for cell in times if not shown(cell).strip().isdecimal()]
    return 2 * len(times) > len(cells[:_SAMPLE])


def time_in(cell: Raw) -> timedelta | None:
    """The time of day in a cell, also where a spreadsheet took 14.30 for a number."""
    if isinstance(cell, timedelta):
        return cell if timedelta() <= cell <= timedelta(1) else None
    if isinstance(cell, Number) and not cell.value.is_integer():
        if 0 < cell.value < 1:
            return timedelta(minutes=round(cell.value * 24 * 60))
        return read_time(f"{cell.value:.2f}")
    text = tidy(shown(cell))
    return read_time(text.zfill(4) if re.fullmatch(r"\d{3}", text) else text)


def are_dates(cells: Sequence[Raw]) -> bool:
    """Whether most cells are dates, with or without a year or a time."""
    column = Column("", Cell.MOMENT, "")
    dates = [c for c in cells[:_SAMPLE] if isinstance(_value(column, c), date) or _is_serial(c)]
    return 2 * len(dates) > len(cells[:_SAMPLE])


def _is_serial(cell: Raw) -> bool:
    return from_serial(tidy(shown(cell)).replace(",", ".")) is not None


def _fit(sense: Sense, cells: Sequence[Raw], names: Names, header: Sequence[str]) -> float:
    column = sense.column
    # Leave out a row of units, and the header where it is repeated.
    sample = [c for c in cells[:_SAMPLE] if column.cell in NAMED or not unit_named(shown(c))]
    if not sample:
        return 0
    if sense.period:
        periods = [c for c in sample if _is_period(column, tidy(shown(c)))]
        is_days = column.cell is Cell.MOMENT and are_dates(sample)
        return len(periods) / len(sample) or _POOR * is_days
    if column.cell in NAMED or column.cell is Cell.TEXT:
        return name_fit(column, sample, names)
    if column.cell is Cell.MOMENT:
        return _moment_fit(sense, sample)
    if column.cell in MEASURED:
        return _amount_fit(sense, sample, header)
    fitting = [cell for cell in sample if _value(column, cell) is not None]
    return len(fitting) / len(sample)


def name_fit(column: Column, cells: Sequence[Raw], names: Names) -> float:
    """The share of the cells that hold a name which the column allows."""
    known = names.known(column)
    if not known or column.cell is Cell.NAMES:
        return 1
    speller = Speller(known)
    texts = [shown(cell) for cell in cells if not is_blank(cell)]
    fitting = [t for t in texts if speller.find(t) or (column.wildcards and "*" in t)]
    return len(fitting) / max(len(texts), 1)


def _is_period(column: Column, text: str) -> bool:
    if column.cell is Cell.TIME_OF_DAY:
        return bool(split_hours(text))
    return bool(split_period(text, _ANY_YEAR.start) or split_hours(text, bare=False))


def _moment_fit(sense: Sense, sample: Sequence[Raw]) -> float:
    values = [_value(sense.column, cell) for cell in sample]
    numbers = [c for c, value in zip(sample, values, strict=True) if isinstance(value, float)]
    dates = sum(isinstance(value, date) for value in values)
    if sense.unit:
        return (dates + len(numbers)) / len(sample)
    if sense.doubtful:  # the number of a delivery is neither minutes nor a date
        return dates / len(sample)
    if not dates and are_times(sample):
        return _POOR  # its date may stand in another column
    serials = sum(map(_is_serial, numbers))
    return (dates + serials + 0.5 * (len(numbers) - serials) * (not sense.dated)) / len(sample)


def _amount_fit(sense: Sense, sample: Sequence[Raw], header: Sequence[str]) -> float:
    column = sense.column
    texts = [tidy(shown(cell)) for cell in sample]
    if column.unit != "money" and _is_money(sense, texts, header):
        return 0
    if sense.unit and not converts(sense.unit, column):
        return _POOR
    fitting = [cell for cell in sample if _value(column, cell) is not None]
    amounts = [text for text in texts if re.match(r"[-+.,]?\d", text)]
    return len(fitting) / len(sample) or _POOR * bool(amounts)


def _is_money(sense: Sense, texts: Sequence[str], header: Sequence[str]) -> bool:
    if currency_in(sense.unit) or any(map(currency_in, texts)):
        return True
    if not sense.doubtful or sense.unit:
        return False
    cents = all(re.search(r"[.,]\d\d$", text) for text in texts if read_number(text))
    beside = any(squash(heading) in synonyms.CURRENCIES for heading in header)
    return beside or (cents and any(map(read_number, texts)))


def _value(column: Column, cell: Raw) -> object:
    """What a cell would be in a column, under any answer; None if it makes no sense there."""
    read = meaning(column, cell, _ANY_YEAR)
    for text in read.readings.values() if isinstance(read, Depends) else [read]:
        try:
            return parse_cell(column, text, Names(Tables())) if isinstance(text, str) else None
        except ValueError:
            continue
    return None


def note_headings(laid: Laid) -> None:
    """Record which columns the file heads in its own way, and the units in their headings."""
    own = spellings(laid.schema.columns)
    for heading, name in laid.headings.items():
        if column := laid.schema.column(name):
            if own.get(squash(heading)) is not column:
                laid.renamed.add(name)
            if laid.filled(name) and (unit := unit_in(heading, column)):
                laid.units[name] = unit

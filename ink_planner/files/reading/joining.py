"""Moments that are spread over two columns, and periods that share one cell."""

import re
from datetime import date, datetime, time

from ink_planner.core.bare_numbers import from_serial
from ink_planner.core.schema import Cell, Column
from ink_planner.core.values import fold, tidy, weekday_in
from ink_planner.files.reading import synonyms
from ink_planner.files.reading.context import Context
from ink_planner.files.reading.dates import read_date, read_week, split_hours, split_period
from ink_planner.files.reading.headings import senses, spellings, squash
from ink_planner.files.reading.laid import Laid, is_blank
from ink_planner.files.reading.matching import are_dates, are_times, time_in
from ink_planner.files.reading.sheet import Fault, Overnight, Raw, shown


def join_and_split(laid: Laid, context: Context) -> None:
    """Leave each moment, day and time of day whole, and alone in its own column."""
    start = laid.schema.column("from")
    if start and start.cell is Cell.TIME_OF_DAY and {"from", "until"} <= set(laid.columns):
        _join_holidays(laid, context)
    if start and laid.schema.column("until") and "from" in laid.columns:
        _split_periods(laid, start, context)
    moments = [column for column in laid.schema.columns if column.cell is Cell.MOMENT]
    moments = [column for column in moments if laid.filled(column.name)]
    _add_dates(laid, [column for column in moments if are_times(laid.filled(column.name))])
    for column in moments:
        if times := _times_for(laid, column, alone=len(moments) == 1):
            pairs = zip(laid.cells(column.name), laid.take(times), strict=True)
            laid.put(column.name, [_joined(day, clock) for day, clock in pairs])
    for column in laid.schema.columns:
        if column.cell is Cell.DAY and column.name in laid.columns:
            _join_weekdays(laid, column.name)


def spread_shifts(laid: Laid) -> None:
    """A row for each shift, where a day has several in one cell, or one in each of some columns."""
    start = laid.schema.column("from")
    if not start or start.cell is not Cell.TIME_OF_DAY or laid.filled("until"):
        return
    sources = [
        name
        for name in laid.extra
        if not re.search("break|lunch|pau[sz]e", fold(name))
        and any(map(_shifts_in, laid.filled(name)))
    ]
    sources += ["from"] * ("from" in laid.columns)
    if not sources:
        return
    cells = list(zip(*(laid.take(name) for name in sources), strict=True))
    rows = list(zip(laid.numbers, laid.rows.values(), cells, strict=True))
    laid.columns.append("from")
    laid.rows = {}
    for number, row, given in rows:
        worked = [cell for cell in given if fold(shown(cell)) not in ("", *synonyms.CLOSED)]
        for shift in [shift for cell in worked for shift in _shifts_in(cell) or [cell]] or [""]:
            laid.origins[len(laid.rows)] = number
            laid.rows[len(laid.rows)] = [*row, shift]


def _shifts_in(cell: Raw) -> list[Raw]:
    text = tidy(shown(cell))[:200]
    parts = re.split(r" ?[,;&+] ?| / | (?:and|en|und) |(?<=\d) (?=\d)", text)
    return list(parts) if all(map(split_hours, parts)) else []


def _join_holidays(laid: Laid, context: Context) -> None:
    """Among shifts, dates under from and until are the first and last of some closed days."""
    starts = laid.cells("from")
    ends = laid.cells("until")
    days: list[Raw] = laid.cells("day") if "day" in laid.columns else [""] * len(starts)
    for index, pair in enumerate(zip(starts, ends, strict=True)):
        texts = [tidy(shown(cell)).removesuffix(" 00:00") for cell in pair]
        if all(read_date(text, context.start) and ":" not in text for text in texts):
            days[index] = " to ".join(texts)
            starts[index] = ends[index] = ""
    if starts != laid.cells("from"):
        for name, cells in (("day", days), ("from", starts), ("until", ends)):
            laid.put(name, cells)


def _split_periods(laid: Laid, column: Column, context: Context) -> None:
    """`22:00-06:00`, or `21-12 t/m 23-12`, under from."""
    starts = laid.cells("from")
    ends: list[Raw] = laid.cells("until") if "until" in laid.columns else [""] * len(starts)
    is_shift = column.cell is Cell.TIME_OF_DAY
    is_period = squash(laid.heading("from")) in synonyms.PERIOD.split() and not laid.filled("until")
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        text = tidy(shown(start))
        if (
            is_shift
            and fold(text) in synonyms.CLOSED
            and fold(shown(end)) in ("", *synonyms.CLOSED)
        ):
            starts[index] = ends[index] = ""
        elif text and (is_blank(end) or end == start):
            is_single = is_shift or read_week(text, context.start)
            halves = None if is_single else split_period(text, context.start)
            if halves := halves or split_hours(text, bare=is_shift):
                starts[index], ends[index] = halves
            elif is_period and not is_shift:
                ends[index] = start  # a period of one day, not one until further notice
    laid.put("from", starts)
    if "until" in laid.columns or not all(map(is_blank, ends)):
        laid.put("until", ends)


def _add_dates(laid: Laid, timed: list[Column]) -> None:
    """One column of dates for the times of day in others, as in `date, from, until`."""
    dated = [name for name in laid.extra if are_dates(laid.filled(name))]
    dated = [name for name in dated if squash(name) in synonyms.DATES]
    if len(dated) != 1 or not timed:
        return
    days = laid.take(dated[0])
    starts = laid.cells("from") if "from" in laid.columns else [""] * len(days)
    for column in timed:
        cells = []
        for day, cell, start in zip(days, laid.cells(column.name), starts, strict=True):
            clock = time_in(cell)
            begins = time_in(start) if column.name == "until" else None
            if is_blank(cell) and (column.name != "until" or is_blank(start)):
                cells.append(day)
            elif clock is None:
                cells.append(cell)
            elif begins is not None and clock <= begins and not is_blank(day):
                cells.append(Overnight(shown(_joined(day, cell))))
            else:
                cells.append(_joined(day, cell))
        laid.put(column.name, cells)


def _times_for(laid: Laid, column: Column, *, alone: bool) -> str:
    """The extra column that holds the times of day for a column of dates."""
    own = spellings([column])
    for name in laid.extra:
        key = squash(name)
        is_named = key in own or any(s.column is column for s in senses(name, laid.schema))
        is_next = laid.columns.index(name) == laid.columns.index(column.name) + 1
        is_bare = key.rstrip("0123456789") in synonyms.TIMES
        # 14 under "delivery time" is as likely a number of days.
        says_time = is_bare or key in own or key.endswith("uhrzeit")
        belongs = is_named or (is_bare and (is_next or alone))
        has_times = are_times(laid.filled(name), bare=says_time)
        if belongs and has_times and are_dates(laid.filled(column.name)):
            return name
    return ""


def _joined(day: Raw, cell: Raw) -> Raw:
    if is_blank(cell) or isinstance(day, Fault):
        return day
    both = tidy(f"{shown(day)} {shown(cell)}")
    clock = time_in(cell)
    if clock is None or is_blank(day):
        cause = f'"{both}" is not a date with a time of day.'
        return Fault(both, cause, "Fill in both, like 2025-03-31 and 14:00.")
    moment = day if isinstance(day, date) else from_serial(tidy(shown(day)))
    if moment is None:
        text = tidy(shown(day)).removesuffix(" 00:00:00").removesuffix(" 00:00")
        has_time = any(isinstance(each, datetime) for each in read_date(text).values())
        return text if has_time and text.endswith(shown(clock)) else f"{text} {shown(clock)}"
    joined = datetime.combine(moment, time()) + clock
    if isinstance(moment, datetime) and moment.time() != time() and moment != joined:
        return Fault(both, f'"{both}" has two times of day.', "Remove one of them.")
    return shown(joined)


def _join_weekdays(laid: Laid, name: str) -> None:
    """A date goes before a weekday in the same row, which is then held against it."""
    keys = (*synonyms.DATES, *synonyms.WEEKDAYS)
    other = next((each for each in laid.extra if squash(each) in keys), None)
    if other is None or not laid.filled(other):
        return
    cells: list[Raw] = []
    for pair in zip(laid.cells(name), laid.take(other), strict=True):
        filled = sorted((c for c in pair if not is_blank(c)), key=lambda c: _weekday(c) is None)
        if len(filled) == 2 and _weekday(filled[0]) is not None and _weekday(filled[1]) is None:
            day = filled[1].date() if isinstance(filled[1], datetime) else filled[1]
            cells.append(f"{shown(filled[0])} {shown(day)}")
        else:  # what has no figures beside a date is its name, such as Christmas
            figures = [cell for cell in filled if any(map(str.isdigit, shown(cell)))]
            cells.append(next(iter(figures or filled), ""))
    laid.put(name, cells)


def _weekday(cell: Raw) -> int | None:
    return weekday_in(tidy(shown(cell)))

"""Settles what only a whole column can tell: its decimal mark, and the order of day and month."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from ink_planner.core.bare_numbers import from_serial
from ink_planner.core.problems import Problem, first_few
from ink_planner.core.schema import Cell, Column
from ink_planner.core.values import UNREAD, tidy, to_text
from ink_planner.files.reading.cells import Depends, Meaning, meaning, plain_date
from ink_planner.files.reading.context import NO_CONTEXT, Context
from ink_planner.files.reading.dates import wrong_weekday
from ink_planner.files.reading.questions import COMMA, POINT, Findings, Question
from ink_planner.files.reading.sheet import Fault, Number, Raw, shown
from ink_planner.files.reading.units import MONEY, other_currency

Evidence = set[tuple[str, str]]  # a topic, and the only answer under which some cell makes sense
EXTRA = Column("", Cell.TEXT, "A column of the user's own: kept, and never at fault.")
_REMEDIES = {
    "dates": "Choose day-first or month-first dates, or write it like 2025-03-31.",
    "decimal": "Choose the decimal mark, point or comma, or write it without thousands.",
}


@dataclass
class Strip:
    """Cells of one type that were written in one way: a column, or a single setting."""

    column: Column
    cells: Sequence[Raw]
    table: str = ""
    header: str = ""
    numbers: Sequence[int] = ()  # of all the table's rows, in the file
    first: int = 0  # the index of the first cell's row
    delimiter: str = ""  # text files with another one come from another program
    usual_decimal: str = ""  # what the kind of file suggests, if nothing else tells
    context: Context = NO_CONTEXT
    plain: list[str] = field(default_factory=list)

    @cached_property
    def meanings(self) -> list[Meaning]:
        known = {cell: meaning(self.column, cell, self.context) for cell in set(self.cells)}
        return [known[cell] for cell in self.cells]

    @cached_property
    def evidence(self) -> Evidence:
        telling = (m for m in self.meanings if isinstance(m, Depends) and len(m.readings) == 1)
        return {(cell.topic, answer) for cell in telling for answer in cell.readings}

    def problem(self, offset: int, cause: str, remedy: str, *, warning: bool = False) -> Problem:
        index = self.first + offset
        row = self.numbers[index] if self.numbers else None
        return Problem(cause, remedy, self.table, row, self.header, warning, index)


def normalise_column(
    column: Column, cells: Sequence[str], local_mark: str = ".", context: Context = NO_CONTEXT
) -> list[str]:
    """Typed cells in plain form. One that cannot be read will fail validation."""
    strip = Strip(column, cells, context=context)
    assume_local_mark(strip, local_mark)
    settle([strip], Findings())
    return strip.plain


def assume_local_mark(strip: Strip, local_mark: str) -> None:
    """Let the decimal mark of the program that the cells come from settle a number like 1.250.

    A number with the other mark stays in doubt.
    """
    local = COMMA if local_mark == "," else POINT
    for cell in strip.meanings:
        if isinstance(cell, Depends) and cell.topic == "decimal":
            in_doubt = len(cell.readings) == 2 and local_mark not in cell.text
            local = "" if in_doubt else local
    strip.usual_decimal = local


def settle(strips: Sequence[Strip], findings: Findings) -> None:
    """Give each strip its plain cells."""
    by_table: dict[str, Evidence] = {}
    by_program: dict[str, Evidence] = {}
    for strip in strips:
        by_table.setdefault(strip.table, set()).update(strip.evidence)
        by_program.setdefault(strip.delimiter, set()).update(strip.evidence)
    for strip in strips:
        _settle(strip, by_table[strip.table], by_program[strip.delimiter], findings)
        if strip.column.cell in (Cell.MOMENT, Cell.DAY):
            findings.notes += (
                *_doubt_dates(strip),
                *_doubt_weekdays(strip),
                *_doubt_midnights(strip),
            )
        elif strip.column.unit == MONEY:
            findings.notes += _doubt_currency(strip)
    for table in by_table:
        moments = [s for s in strips if s.table == table and s.column.cell is Cell.MOMENT]
        findings.notes += _restore_serials(moments)


def _settle(strip: Strip, nearby: Evidence, everywhere: Evidence, findings: Findings) -> None:
    decided: dict[str, str] = {}
    for offset, cell in enumerate(strip.meanings):
        if isinstance(cell, Depends):
            if len(cell.readings) == 1:
                (cell,) = cell.readings.values()
            else:
                if cell.topic not in decided:
                    decided[cell.topic] = _decide(strip, offset, cell, nearby, everywhere, findings)
                cell = cell.readings.get(decided[cell.topic]) or _ambiguous(cell)
        if isinstance(cell, Fault):
            if counts := strip.column is not EXTRA:
                findings.notes.append(strip.problem(offset, cell.cause, cell.remedy))
            cell = UNREAD * counts + cell.text
        strip.plain.append(cell)


def _decide(
    strip: Strip,
    offset: int,
    cell: Depends,
    nearby: Evidence,
    everywhere: Evidence,
    findings: Findings,
) -> str:
    """The answer for a column; nothing if it has to be asked. Weak grounds give a warning."""
    own, table, file = (
        [answer for topic, answer in evidence if topic == cell.topic]
        for evidence in (strip.evidence, nearby, everywhere)
    )
    if len(own) == 1:
        return own[0]
    answer: str = getattr(findings.answers, cell.topic)
    ground = ""
    if not answer and len(table) == 1:
        return table[0]
    if not answer and not table:
        usual = strip.usual_decimal if cell.topic == "decimal" else ""
        if usual == POINT and "," not in cell.text and COMMA not in file:
            return POINT  # this is the plain form
        if len(file) == 1:
            answer, ground = file[0], "as the other tables are written"
        elif usual and not file:
            answer, ground = usual, "since commas also separate the file's columns"
    readings = {key: _spelled(cell.topic, plain) for key, plain in cell.readings.items()}
    findings.ask(Question(cell.topic, cell.text, readings, answer))
    if ground:
        cause = f'"{cell.text}" is read as {readings[answer]}, {ground}.'
        remedy = f"If that is wrong: {_REMEDIES[cell.topic].replace('C', 'c', 1)}"
        findings.notes.append(strip.problem(offset, cause, remedy, warning=True))
    return answer


def _ambiguous(cell: Depends) -> Fault:
    either = " or ".join(_spelled(cell.topic, plain) for plain in cell.readings.values())
    return Fault(
        cell.text, f'"{cell.text}" is ambiguous: it may be {either}.', _REMEDIES[cell.topic]
    )


def _spelled(topic: str, plain: str) -> str:
    if topic == "dates":
        days = (date.fromisoformat(end[:10]) for end in plain.split(" to "))
        return " to ".join(f"{day.day} {day:%B %Y}" for day in days)
    return plain if " " in plain else to_text(float(plain))


def _doubt_dates(strip: Strip) -> Iterable[Problem]:
    """Traces of a spreadsheet that has misread dates before we came to see them."""
    real = [(n, cell) for n, cell in enumerate(strip.cells) if isinstance(cell, date)]
    swappable = [(n, cell) for n, cell in real if cell.day != cell.month]
    left_as_text = any(topic == "dates" for topic, _ in strip.evidence)
    if left_as_text and swappable and all(cell.day <= 12 for _, cell in real):
        offset, first = swappable[0]
        cause = (
            "Only dates up to the 12th are real dates in this column, so the spreadsheet may have "
            f"swapped their day and month. This one is {_spelled('dates', shown(first))}."
        )
        yield strip.problem(offset, cause, "Check them.", warning=True)


def _doubt_weekdays(strip: Strip) -> list[Problem]:
    doubts = []
    for offset, (cell, plain) in enumerate(zip(strip.cells, strip.plain, strict=True)):
        text = tidy(cell) if isinstance(cell, str) else ""
        is_read = text[:1].isalpha() and plain[:1].isdigit()
        if is_read and (weekday := wrong_weekday(text, strip.context.start)):
            day = date.fromisoformat(plain[:10])
            cause = f'"{text}" is read as {day}, which is a {day:%A} and not "{weekday}".'
            doubts.append(strip.problem(offset, cause, "Correct one of the two.", warning=True))
    return first_few(doubts, "weekdays do not fit their dates")


def _doubt_midnights(strip: Strip) -> Iterable[Problem]:
    """Many programs can write a date only with a time, and then give 00:00:00."""
    dated = [n for n, text in enumerate(strip.plain) if re.match(r"\d{4}-", text)]
    is_padded = (
        strip.plain[n].endswith(" 00:00")
        and (isinstance(cell := strip.cells[n], datetime) or "0:00:00" in shown(cell))
        for n in dated
    )
    if strip.column.closes and dated and all(is_padded):
        cause = f"Every time here is 00:00, so {strip.plain[dated[0]][:10]} means that day's start."
        remedy = "For the end of the day, give the dates without a time."
        yield strip.problem(dated[0], cause, remedy, warning=True)


def _doubt_currency(strip: Strip) -> Iterable[Problem]:
    """Where the plant names its currency, an amount in another has been refused."""
    for offset, cell in enumerate(strip.cells if not strip.context.currency else ()):
        text = f"{shown(cell)} {cell.unit}" if isinstance(cell, Number) else shown(cell)
        if other_currency(text, "EUR"):
            cause = f'"{tidy(text)}" is counted as EUR: the plant names no other currency.'
            yield strip.problem(offset, cause, "Give the setting currency.", warning=True)
            return


def _restore_serials(strips: Sequence[Strip]) -> Iterable[Problem]:
    """Numbers in the moments of one table are minutes, unless they are dates without a format."""
    serials = []
    is_certain = False
    for strip in strips:
        numbers = {n: t for n, t in enumerate(strip.plain) if t.replace(".", "").isdecimal()}
        dates = {n: moment for n, text in numbers.items() if (moment := from_serial(text))}
        if dates and len(dates) == len(numbers):
            serials.append((strip, dates))
            has_dates = any(re.match(r"\d{4}-", text) for text in strip.plain)
            is_certain |= has_dates or any("." in text for text in numbers.values())
    for strip, dates in serials if is_certain else ():
        offset = min(dates)
        number = strip.plain[offset]
        for n, moment in dates.items():
            is_whole = "." not in strip.plain[n]
            strip.plain[n] = plain_date(strip.column, moment.date() if is_whole else moment)
        cause = f"{number} is read as {strip.plain[offset]}, a date that lost its format."
        yield strip.problem(offset, cause, "Format dates as dates.", warning=True)

"""Shifts that are valid, but can hardly be meant."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from ink_planner.core.problems import Problem
from ink_planner.core.validation import Row
from ink_planner.core.values import WEEKDAYS

DAY = 24 * 60
_LONGEST_SLIP = 5  # minutes between two shifts; a longer gap may be a break


class Shift(NamedTuple):
    """What one row says of one day."""

    row: Row
    day: date | int  # a weekday has Monday 0
    hours: tuple[float, float] | None  # in minutes after that day's midnight; None if closed


def doubt_shifts(shifts: Sequence[Shift]) -> list[Problem]:
    """A warning for each doubt, at most one for a cell, in the order of the rows."""
    doubts = (*_never_open(shifts), *_all_day(shifts), *_both(shifts), *_gaps(shifts))
    by_cell = {(doubt.index or 0, doubt.column): doubt for doubt in reversed(doubts)}
    return [by_cell[cell] for cell in sorted(by_cell)]


def clock_text(minutes: float) -> str:
    """`06:00`, for minutes after any midnight."""
    hours, rest = divmod(int(minutes) % DAY, 60)
    return f"{hours:02}:{rest:02}"


def _name(day: date | int) -> str:
    return str(day) if isinstance(day, date) else WEEKDAYS[day].capitalize()


def _never_open(shifts: Sequence[Shift]) -> Iterator[Problem]:
    weekly = [shift for shift in shifts if isinstance(shift.day, int)]
    if weekly and not any(shift.hours for shift in weekly):
        when = "opens only on the dates given" if any(s.hours for s in shifts) else "never opens"
        cause = f"No weekly row has times, and a day without times is closed, so the plant {when}."
        remedy = "Fill in from and until for the days that are worked: 00:00 to 24:00 for all day."
        yield weekly[0].row.problem("from", cause, remedy, warning=True)


def _all_day(shifts: Sequence[Shift]) -> Iterator[Problem]:
    """Other programs write a closed day as 00:00 to 00:00, or a day off as 00:00 to 23:59."""
    has_short_days = any(s.hours and s.hours[1] - s.hours[0] < DAY - 1 for s in shifts)
    for row, day, hours in shifts:
        if not hours or hours[1] - hours[0] < DAY - 1 or row["until"] - row["from"] == DAY:
            continue
        if isinstance(day, date) or (has_short_days and row["from"] == row["until"]):
            times = f"{clock_text(row['from'])} to {clock_text(row['until'])}"
            cause = f"{times} keeps the plant open for 24 hours on {_name(day)}."
            remedy = "For a closed day, empty both times. For a full day, write 00:00 to 24:00."
            yield row.problem("until", cause, remedy, warning=True)


def _both(shifts: Sequence[Shift]) -> Iterator[Problem]:
    opened = {shift.day: shift.row for shift in shifts if shift.hours}
    for row, day, hours in shifts:
        if not hours and day in opened:
            other = opened[day].number
            cause = f"This row does not close {_name(day)}, because row {other} gives it a shift."
            yield row.problem("day", cause, "Take that day out of one of the two.", warning=True)


def _gaps(shifts: Sequence[Shift]) -> Iterator[Problem]:
    for dated in (False, True):
        spans = []
        for row, day, hours in shifts:
            if hours and isinstance(day, date) == dated:
                numbers = [day.toordinal()] if isinstance(day, date) else [day, day + 7]
                spans += [(n * DAY + hours[0], n * DAY + hours[1], row) for n in numbers]
        spans.sort(key=lambda span: span[:2])
        if not spans:
            continue
        _, reached, last = spans[0]
        for start, end, row in spans:
            if 0 < start - reached <= _LONGEST_SLIP:
                gap = start - reached
                length = f"{gap:.0f} min" if gap >= 1 else f"{gap * 60:.0f} s"
                cause = f"The plant closes for {length} at {clock_text(reached)}, which stops work."
                until = "24:00" if start % DAY == 0 else clock_text(start)
                remedy = f"If work goes on, end this shift at {until}."
                yield last.problem("until", cause, remedy, warning=True)
            if end > reached:
                reached = end
                last = row

"""A number where a moment is expected counts minutes, but may have been meant otherwise."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

SPREADSHEET_EPOCH = datetime(1899, 12, 30)
DATE_SERIALS = range(43_831, 51_136)  # 2020 to 2039, as spreadsheets count days
# Days from the plan's start within which a date is likely: the fewer digits say so, the nearer.
_NEAR = range(-7, 57)
_THIS_SEASON = range(-31, 184)
_THIS_YEAR = range(-366, 732)
_WORKING_HOURS = range(6, 24)


@dataclass(frozen=True, slots=True)
class Reading:
    """What else a number may stand for."""

    meaning: str
    spelling: str  # how to write it so
    likely: bool = True  # else only in a column in which nothing is plainly minutes


def other_readings(texts: Sequence[str], start: date | None) -> dict[str, Reading]:
    """The numbers of one column that may well not be minutes, each with its likeliest meaning."""
    found = {
        text: next(_readings(text, start), None)
        for text in dict.fromkeys(texts)
        if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text)
    }
    counts_minutes = any(
        reading is None and not (_is_round_time(text) and start) for text, reading in found.items()
    )
    return {
        text: reading
        for text, reading in found.items()
        if reading and (reading.likely or not counts_minutes)
    }


def from_serial(text: str) -> datetime | None:
    """The date that a number would be, had a spreadsheet dropped its format."""
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in DATE_SERIALS:
        return SPREADSHEET_EPOCH + timedelta(minutes=round(float(text) * 24 * 60))
    return None


def nearest_date(start: date, month: int, day: int) -> date | None:
    """A day and month in the year that puts it nearest to the plan, which looks ahead."""
    dates = []
    for year in (start.year - 1, start.year, start.year + 1):
        with suppress(ValueError):
            dates.append(date(year, month, day))
    return _nearest(start, dates)


def nearest_week(start: date, week: int) -> date | None:
    """The Monday of an ISO week, in the same way."""
    mondays = []
    for year in (start.year - 1, start.year, start.year + 1):
        with suppress(ValueError):
            mondays.append(date.fromisocalendar(year, week, 1))
    return _nearest(start, mondays)


def _nearest(start: date, dates: Sequence[date]) -> date | None:
    return next((day for day in dates if -92 <= (day - start).days <= 280), None)


def _readings(text: str, start: date | None) -> Iterator[Reading]:
    serial = from_serial(text)
    if serial and (start is None or _within(serial.date(), start, _THIS_YEAR)):
        spelling = f"{serial:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        yield Reading(f"the date {spelling} without its format", spelling)
    if start is None or text.startswith("-") or len(text) > 8:
        return
    whole, _, fraction = text.partition(".")
    if fraction:
        yield from _with_point(whole, fraction, start)
    elif len(whole) <= 2:
        yield from _short(int(whole), start)
    elif len(whole) <= 4:
        yield from _middling(whole, start)
    elif len(whole) in (5, 6, 7, 8):
        yield from _long(whole.zfill(6 if len(whole) <= 6 else 8), start)


def _with_point(whole: str, fraction: str, start: date) -> Iterator[Reading]:
    first = int(whole)
    for second in dict.fromkeys((int(fraction), int(fraction.ljust(2, "0")))):  # 23.10 loses its 0
        day = nearest_date(start, second, first)
        if day and _within(day, start, _THIS_SEASON):
            yield _date(day, likely=len(fraction) == 2)
        yield from _week(first, second, start)
        yield from _week(second, first, start)
    minutes = int(fraction.ljust(2, "0"))
    if first < 24 and minutes < 60 and (len(fraction) == 2 or minutes == 30):
        yield _time(first, minutes, start, likely=len(fraction) == 2)


def _short(number: int, start: date) -> Iterator[Reading]:
    monday = nearest_week(start, number)
    if monday and _within(monday, start, _NEAR):
        yield Reading(f"week {number}", f"week {number}")
    if number in _WORKING_HOURS:
        yield _time(number, 0, start, likely=False)
    for day in (start + timedelta(ahead) for ahead in range(14)):
        if day.day == number and number != 30:
            yield _date(day, likely=False)
    if monday and _within(monday, start, _THIS_SEASON) and number % 5:
        yield Reading(f"week {number}", f"week {number}", likely=False)


def _middling(digits: str, start: date) -> Iterator[Reading]:
    first, second = divmod(int(digits), 100)
    padded = digits.startswith("0")
    if not padded and (int(digits) % 30 == 0 or int(digits) % 500 == 0):
        return  # whole and half hours, and round figures, are what minutes look like
    if first < 24 and second < 60 and (padded or (first in _WORKING_HOURS and second % 15 == 0)):
        yield _time(first, second, start, likely=padded)
    for month, number in ((second, first), (first, second)):
        day = nearest_date(start, month, number)
        if day and _within(day, start, _NEAR) and int(digits) % 5:
            yield _date(day, likely=False)
    yield from _week(2000 + first, second, start, likely=False)


def _long(digits: str, start: date) -> Iterator[Reading]:
    if len(digits) == 6:
        yield from _week(int(digits[:4]), int(digits[4:]), start)
        yield from _week(int(digits[2:]), int(digits[:2]), start)
    for form in ("%d%m%y", "%y%m%d", "%m%d%y") if len(digits) == 6 else ("%d%m%Y", "%m%d%Y"):
        with suppress(ValueError):
            if _within(day := datetime.strptime(digits, form).date(), start, _THIS_YEAR):
                yield _date(day)


def _week(year: int, week: int, start: date, *, likely: bool = True) -> Iterator[Reading]:
    with suppress(ValueError):
        if _within(date.fromisocalendar(year, week, 1), start, _THIS_YEAR):
            yield Reading(f"week {week} of {year}", f"week {week} {year}", likely)


def _date(day: date, *, likely: bool = True) -> Reading:
    return Reading(f"{day.day} {day:%B}", day.isoformat(), likely)


def _time(hours: int, minutes: int, start: date, *, likely: bool) -> Reading:
    clock = f"{hours:02}:{minutes:02}"
    return Reading(f"the time {clock}", f"{start} {clock}", likely)


def _is_round_time(text: str) -> bool:
    """900 is as good a time of day as a number of minutes, so it speaks for neither."""
    return bool(re.fullmatch(r"([6-9]|1[0-9]|2[0-3])[03]0", text))


def _within(day: date, start: date, days: range) -> bool:
    return (day - start).days in days

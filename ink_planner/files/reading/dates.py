"""Dates and times as people write them. A date may have a reading per order of day and month."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from ink_planner.files.reading.questions import DAY_FIRST, MONTH_FIRST

_MONTHS = (
    "january januari januar janvier",
    "february februari februar février",
    "march maart märz mars mrt mrz",
    "april avril",
    "may mei mai",
    "june juni juin",
    "july juli juillet",
    "august augustus août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )?"
_TIME = r"(?:(?:,? |t| at )(?P<time>\d.*))?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[^\W\d]{3,10})\.?"
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",  # no country puts the month first here
        rf"(?P<day>\d\d?)(?P<either>[-/])(?P<month>\d\d?)(?P=either){_YEAR}",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    )
]
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.hu]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)? ?(?:([ap])\.?m\.?|h|u|uur|uhr)?"
)


def read_date(text: str) -> dict[str, datetime]:
    """The date and time under each order that gives a real one."""
    found = next(filter(None, (form.fullmatch(text.lower()) for form in _FORMS)), None)
    if not found or (time := read_time(found["time"] or "0")) is None:
        return {}
    year = int(found["year"]) + 2000 * (len(found["year"]) == 2)
    day, month = int(found["day"]), _month(found["month"])
    swapped = (day, month) if "either" in found.groupdict() else (month, day)
    readings = {}
    for order, month_and_day in ((DAY_FIRST, (month, day)), (MONTH_FIRST, swapped)):
        with suppress(ValueError, OverflowError):
            readings[order] = datetime(year, *month_and_day) + time
    return readings


def read_time(text: str) -> timedelta | None:
    """From `6`, `06:00`, `6.30`, `6h30`, `0630` or `6:30 pm`."""
    clock = _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", text.lower()))
    if not clock:
        return None
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups("0")[:3])
    if clock[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (clock[4] == "p")
    time = timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
    return time if time <= timedelta(1) else None


def _month(text: str) -> int:
    """0 if it is none."""
    if text.isdecimal():
        return int(text)
    fitting = [n for n, names in enumerate(_MONTHS, 1) if f" {text}" in f" {names}"]
    return fitting[0] if len(fitting) == 1 else 0

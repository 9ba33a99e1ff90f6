"""Dates and times as people write them. A date may have a reading per order of day and month."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from ink_planner.core.bare_numbers import nearest_date, nearest_week
from ink_planner.core.values import weekday_in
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
_WEEKDAY = r"(?:(?P<weekday>[^\W\d]{2,10})\.?,? )?"
_TIME = r"(?:(?:,? |t| at )(?P<time>\d.*))?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[^\W\d]{3,10})\.?"
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",  # no country puts the month first here
        rf"(?P<day>\d\d?)(?P<either>[-/])(?P<month>\d\d?)(?P=either){_YEAR}",
        rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_NAME}[- ]{_DAY},?[- ]{_YEAR}",
    )
]
_YEARLESS = [
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<day>\d\d?)(?P<either>[-/])(?P<month>\d\d?)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)(?:\.|(?= ))",  # 23.12 alone is a number
        rf"{_DAY}\.?[-/ ]?{_NAME}",
        rf"{_NAME} {_DAY}",
    )
]
_WEEK = r"(?:week|wk|w|kw|cw|woche)\.?"
_WEEKS = [
    re.compile(form)
    for form in (
        rf"{_WEEK}[ -]?(?P<week>\d\d?)(?:(?:[-/.]|,? )(?P<year>20\d\d)|[/']'?(?P<short>\d\d))?",
        rf"(?P<year>20\d\d)[-/ ]?{_WEEK} ?(?P<week>\d\d?)",
        rf"{_WEEK} ?(?P<year>20\d\d)[-/. ]?(?P<week>\d\d?)",
        rf"(?P<week>\d\d?)(?:[-/.](?P<year>20\d\d))?\.? {_WEEK}",
        rf"(?P<year>20\d\d)[-/.]?(?P<week>\d\d?) {_WEEK}",
    )
]
_UNTIL = re.compile(
    r" (?:to|until|till|through|t/m|tm|tot en met|tot|bis) | ?(?:[-\u2013\u2014]|\.{2,3}) ?", re.I
)
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.hu]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?)? ?(?:([ap])\.?m\.?|h|u|uur|uhr)?"
)


def read_date(text: str, start: date | None = None) -> dict[str, date]:
    """The date, or date and time, under each order that gives a real one.

    Without a year it lies near `start`, the plan's. A weekday tells which of two orders is meant.
    """
    found = _match(text, yearless=start is not None)
    if not found or (clock := read_time(found["time"] or "0")) is None:
        return {}
    day, month = int(found["day"]), _month(found["month"])
    swapped = (day, month) if "either" in found.groupdict() else (month, day)
    dates = {}
    for order, month_and_day in ((DAY_FIRST, (month, day)), (MONTH_FIRST, swapped)):
        with suppress(ValueError):
            if year := found.groupdict().get("year"):
                dates[order] = date(int(year) + 2000 * (len(year) == 2), *month_and_day)
            elif start and (near := nearest_date(start, *month_and_day)):
                dates[order] = near
    weekday = weekday_in(found["weekday"] or "")
    dates = {order: each for order, each in dates.items() if each.weekday() == weekday} or dates
    if not found["time"]:
        return dates
    midnights = {order: datetime.combine(each, time()) for order, each in dates.items()}
    return {order: at + clock for order, at in midnights.items() if at.date() < date.max}


def _match(text: str, *, yearless: bool) -> re.Match[str] | None:
    for form in (*_FORMS, *_YEARLESS * yearless):
        if (found := form.fullmatch(text.lower())) and _month(found["month"]):
            is_plain = not found["weekday"] or weekday_in(found["weekday"]) is not None
            if is_plain or "year" in found.groupdict():
                return found
    return None


def wrong_weekday(text: str, start: date | None) -> str:
    """The weekday before a date, if the date falls on another."""
    found = _match(text, yearless=start is not None)
    if not found or (weekday := weekday_in(found["weekday"] or "")) is None:
        return ""
    dates = read_date(text[: found.start("time")].rstrip(" ,T") if found["time"] else text, start)
    is_wrong = dates and all(each.weekday() != weekday for each in dates.values())
    return text[: found.end("weekday")] if is_wrong else ""


def read_week(text: str, start: date | None) -> date | None:
    """The Monday of `week 52`, `KW 52/2026` or `2026-W52`, counted as in ISO 8601."""
    found = next(filter(None, (form.fullmatch(text.lower()) for form in _WEEKS)), None)
    if not found:
        return None
    short = found.groupdict().get("short")
    if year := found["year"] or (short and f"20{short}"):
        with suppress(ValueError):
            return date.fromisocalendar(int(year), int(found["week"]), 1)
        return None
    return start and nearest_week(start, int(found["week"]))


def split_hours(text: str, *, bare: bool = True) -> tuple[str, str] | None:
    """The two times of `22:00-06:00` or `6 to 14`. Without `bare`, each needs its colon."""
    text = re.sub(r"(?i)^(from|van|von) ", "", text)
    for mark in _UNTIL.finditer(text[:50]):
        halves = text[: mark.start()], text[mark.end() :]
        if all(read_time(half) is not None and (bare or ":" in half) for half in halves):
            return halves
    return None


def split_period(text: str, start: date | None) -> tuple[str, str] | None:
    """The two ends of `24-12 t/m 01-01`, `24-26 Dec`, `week 52 - week 1` or `21-12 08:00-12:00`."""
    if len(text) > 80 or read_date(text, start):
        return None
    if read_week(text, start):
        return text, text
    for mark in _UNTIL.finditer(text):
        first, last = text[: mark.start()], text[mark.end() :]
        if mark[0] == ".." and last.startswith("."):
            continue
        # 24-26 Dec. With only hyphens, it would be a faulty date.
        day = re.fullmatch(r"(\d\d?)\.?", first)
        rest = re.fullmatch(r"(\d\d?)(\D.*)", last)
        if day and rest and int(day[1]) < int(rest[1]) and (mark[0], rest[2][0]) != ("-", "-"):
            first = day[1] + rest[2]
        if read_week(first, start) and last.isdecimal():
            last = f"week {last}"
        timed = re.fullmatch(r"(.+) (\d\d?:\d\d)", first)
        if timed and ":" in last and (end := read_time(last)) is not None:
            if end <= (read_time(timed[2]) or timedelta()):
                continue
            last = f"{timed[1]} {last}"
        if all(read_date(half, start) or read_week(half, start) for half in (first, last)):
            return first, last
    return None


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
    span = timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
    return span if span <= timedelta(1) else None


def _month(text: str) -> int:
    """0 if it is none."""
    if text.isdecimal():
        return int(text)
    fitting = [n for n, names in enumerate(_MONTHS, 1) if f" {text}" in f" {names}"]
    return fitting[0] if len(fitting) == 1 else 0

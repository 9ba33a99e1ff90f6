"""Single cells: from text to value and back.

A parser raises ValueError with a sentence for the user. What only a whole column can tell
(decimal commas, day-first dates) is settled on import, which rewrites cells to these plain forms.
"""

import math
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SECONDS_PER = {"s": 1, "min": 60, "h": 3600}
YES = frozenset({"x", "yes", "y", "ja", "true", "1", "✓", "✔"})
NO = frozenset({"", "no", "n", "nee", "nein", "false", "0"})


@lru_cache(maxsize=65536)
def fold(name: str) -> str:
    """The form in which names are compared: case, stray spaces and underscores do not count."""
    return " ".join(name.replace("_", " ").split()).casefold()


def to_text(value: object) -> str:
    """The plain text of a value, which the parsers read back."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.15g}"
        case datetime():
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        case _:
            return str(value)


def parse_number(text: str) -> float:
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
        raise ValueError(f'"{text}" is not a number. Write it like 12 or 12.5.')
    if not math.isfinite(number := float(text)):
        raise ValueError(f'"{text}" is too large. Enter a smaller number.')
    return number


def parse_integer(text: str) -> int:
    number = parse_number(text)
    if not number.is_integer():
        raise ValueError(f'"{text}" is not a whole number. Round it.')
    return int(number)


def parse_duration(text: str, unit: str = "min") -> float:
    """A duration in `unit`, from `90`, `1:30`, `90 min` or `1.5 h`."""
    if clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text):
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return (hours * 3600 + minutes * 60 + seconds) / SECONDS_PER[unit]
    try:
        if named := re.fullmatch(r"(.+?)\s*(s|min|h)", text):
            return parse_number(named[1]) * SECONDS_PER[named[2]] / SECONDS_PER[unit]
        return parse_number(text)
    except ValueError:
        raise ValueError(f'"{text}" is not a duration. Write 90 min, 1:30 or 1.5 h.') from None


def parse_time_of_day(text: str) -> float:
    """Minutes after midnight; 24:00 is the end of the day."""
    clock = re.fullmatch(r"(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?", text)
    minutes = int(clock[1]) * 60 + int(clock[2] or 0) + int(clock[3] or 0) / 60 if clock else None
    if minutes is None or minutes > 24 * 60:
        raise ValueError(f'"{text}" is not a time of day. Write it like 06:00 or 22:30.')
    return minutes


def parse_moment(text: str) -> datetime | float:
    """A local date and time (also `today 06:00`, `today+1`), or minutes from the plan's start."""
    try:
        if today := re.fullmatch(r"today\s*(?:\+\s*(\d{1,3}))?(?:\s+(\S+))?", text.lower()):
            after = timedelta(int(today[1] or 0), minutes=parse_time_of_day(today[2] or "0"))
            return datetime.combine(date.today(), time()) + after
        if not re.match(r"\d{4}-\d", text):
            return parse_number(text)
        if (moment := datetime.fromisoformat(text)).tzinfo is None:
            return moment
    except ValueError:
        pass
    raise ValueError(
        f'"{text}" is not a moment. Write a local time like 2025-03-31 14:00, '
        "or minutes from the plan's start."
    )


def parse_day(text: str) -> date | tuple[int, ...]:
    """A date, or weekdays from `Mon`, `Mon-Fri` or `daily`."""
    if fold(text) == "daily":
        return tuple(range(7))
    try:
        if text[0].isdigit():
            return datetime.fromisoformat(text).date()
        ends = [_weekday(part) for part in text.split("-", 1)]
    except ValueError:
        raise ValueError(
            f'"{text}" is not a day. Write Mon, Mon-Fri, daily, or a date like 2025-12-25.'
        ) from None
    return tuple((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))


def _weekday(text: str) -> int:
    (day,) = (day for day, name in enumerate(WEEKDAYS) if name.startswith(fold(text)))
    return day


def parse_yes_no(text: str) -> bool:
    if fold(text) not in YES | NO:
        raise ValueError(f'"{text}" is neither yes nor no. Write one of the two.')
    return fold(text) in YES


def parse_factor(text: str) -> float:
    if fold(text) in YES | NO:
        return float(fold(text) in YES)
    try:
        return parse_number(text)
    except ValueError:
        raise ValueError(
            f'"{text}" is neither a tick nor a number. Write x, a number, or nothing.'
        ) from None


def parse_names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in re.split(r"[,;|]", text) if name.strip())


@lru_cache(maxsize=65536)
def matches(pattern: str, name: str) -> bool:
    """Whether a name fits a pattern in which only `*` is special."""
    first, *parts = fold(pattern).split("*")
    rest = fold(name)
    if not parts:
        return rest == first
    if not rest.startswith(first):
        return False
    rest = rest[len(first) :]
    for part in parts[:-1]:
        if part:
            _, found, rest = rest.partition(part)
            if not found:
                return False
    return rest.endswith(parts[-1])

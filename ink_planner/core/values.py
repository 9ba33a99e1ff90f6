"""Single cells: from text to value and back.

A parser raises ValueError with a sentence for the user. What only a whole column can tell
(decimal commas, day-first dates) is settled on import, which rewrites cells to these plain forms.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SECONDS_PER = {"s": 1, "min": 60, "h": 3600}
_YES_WORDS = ("x", "yes", "y", "ja", "j", "oui", "true", "waar", "wahr", "vrai", "1")
_NO_WORDS = ("", "no", "n", "nee", "nein", "non", "false", "onwaar", "falsch", "faux", "0")
YES = frozenset({*_YES_WORDS, *"✓✔☑✅√"})
NO = frozenset({*_NO_WORDS, *"-☐\N{EN DASH}\N{EM DASH}"})
# Import puts this before a cell that it could not read, but that would pass for a value.
UNREAD = "[?] "
# After a time in the hour that the end of daylight saving repeats, for its second pass.
SECOND_PASS = " (2nd)"
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufe0f\ufeff"))
_DAY_SETS = {
    **dict.fromkeys(("daily", "every day", "dagelijks", "elke dag", "täglich"), "mon-sun"),
    **dict.fromkeys(("weekdays", "werkdagen", "wochentags"), "mon-fri"),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), "sat-sun"),
}
_DAY_NAMES = (
    WEEKDAYS,
    ("maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"),
    ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"),
)


def tidy(text: str) -> str:
    """Text on one line, without stray, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


@lru_cache(maxsize=65536)
def fold(name: str) -> str:
    """The form in which names are compared: case, stray spaces and underscores do not count."""
    return tidy(unicodedata.normalize("NFKC", name).replace("_", " ")).casefold()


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
            text = value.isoformat(" ", "seconds" if value.second else "minutes")
            return text + SECOND_PASS * value.fold
        case timedelta():
            return f"{value.total_seconds():.15g} s"
        case _:
            return str(value)


def parse_number(text: str) -> float:
    if not re.fullmatch(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", text):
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
    if clock := re.fullmatch(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?", text):
        if unit == "s" and not clock[3]:
            raise ValueError(
                f'"{text}" may be hours or minutes where seconds are asked. '
                "Write it like 90 s, 1.5 min or 0:01:30."
            )
        hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return (hours * 3600 + minutes * 60 + seconds) / SECONDS_PER[unit]
    try:
        if named := re.fullmatch(r"(\S+?)\s*(s|min|h)", text):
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
        if named := re.fullmatch(r"(\S+?) ?(s|min|h)", text):
            return parse_number(named[1]) * SECONDS_PER[named[2]] / 60
        if not re.match(r"\d{4}-\d", text):
            return parse_number(text)
        if (moment := datetime.fromisoformat(text.removesuffix(SECOND_PASS))).tzinfo is None:
            return moment.replace(fold=text.endswith(SECOND_PASS))
    except ValueError:
        pass
    raise ValueError(
        f'"{text}" is not a moment. Write a local time like 2025-03-31 14:00, '
        "or minutes from the plan's start."
    )


def is_date_alone(text: str) -> bool:
    """Whether a moment is written without a time of day."""
    return bool(re.fullmatch(r"\d{4}-\d\d-\d\d|today\s*(\+\s*\d{1,3})?", text.strip().lower()))


@dataclass(frozen=True, slots=True)
class DateRange:
    """Two dates, and all between them."""

    first: date
    last: date

    def dates(self) -> list[date]:
        """In order."""
        return [self.first + timedelta(n) for n in range((self.last - self.first).days + 1)]


def parse_day(text: str) -> date | DateRange | tuple[int, ...]:
    """A date, `DATE to DATE`, or weekdays from `Mon`, `Mon-Fri`, `Mon, Wed` or `daily`."""
    if ends := re.fullmatch(r"(\d{4}-\S+) to (\d{4}-\S+)", text):
        first, last = map(parse_day, ends.groups())
        assert isinstance(first, date) and isinstance(last, date)
        if not 0 <= (last - first).days <= 366:
            raise ValueError(f'"{text}" runs backwards, or for over a year. Correct the dates.')
        return DateRange(first, last)
    try:
        if text[:1].isdigit():
            return date.fromisoformat(text.removesuffix(" 00:00"))
        days = (day for part in re.split("[,;&+]", fold(text)) for day in _weekdays(part.strip()))
        return tuple(dict.fromkeys(days))
    except ValueError:
        raise ValueError(
            f'"{text}" is not a day. Write Mon, Mon-Fri, daily, or a date like 2025-12-25.'
        ) from None


def _weekdays(text: str) -> tuple[int, ...]:
    parts = re.split("[-\N{EN DASH}]| to | t/m | bis ", _DAY_SETS.get(text, text), maxsplit=1)
    ends = [_weekday(part.strip(" .")) for part in parts]
    return tuple((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))


def weekday_in(text: str) -> int | None:
    """The one weekday that a word names, with Monday 0."""
    try:
        return _weekday(fold(text).strip(" .,"))
    except ValueError:
        return None


def _weekday(text: str) -> int:
    (day,) = {n for names in _DAY_NAMES for n, name in enumerate(names) if name.startswith(text)}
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

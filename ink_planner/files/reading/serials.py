"""Excel stores dates and times as numbers of days: only a cell's format tells them apart."""

import math
import re
from collections.abc import Callable
from datetime import datetime, time, timedelta

from ink_planner.core.bare_numbers import SPREADSHEET_EPOCH
from ink_planner.files.reading.sheet import Number, Raw, error_cell

EPOCH = SPREADSHEET_EPOCH
MAC_EPOCH = datetime(1904, 1, 1)
# Formats that a file names by number alone, reduced to what they mean here.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 27, 28, 29, 30, 31, 36, *range(50, 59)), "d"),
    22: "d h",
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47), "h"),
}
_LONGEST_SPAN = 366  # days; 26 hours can arrive as 1 January 1900, 02:00
_LAST_DAY = 2_900_000


def trailing_word(shown: str) -> str:
    found = re.search(r"(?:[\d#]|general) ?([a-z°]+(?:/[a-z]+)?)\.? *$", shown[-30:].lower())
    return found[1] if found else ""


def interpreter(code: str, epoch: datetime) -> Callable[[float], Raw]:
    """What a number stands for in a cell with this format."""
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", code[:255].lower())
    bare = bare.partition(";")[0]
    timed = re.search("[dmyhs]", bare) and not re.search(r"#|(?<![s.0])0", bare)
    digits = len(bare) if re.fullmatch("00+", bare) else 0
    unit = trailing_word(re.sub(r'["\\]|_.', "", code[:255].partition(";")[0]))

    def interpret(value: float) -> Raw:
        if not math.isfinite(value):
            return error_cell("#NUM!")
        if not timed or abs(value) > _LAST_DAY:
            return Number(value, "%" in bare, digits, unit)
        span = timedelta(seconds=round(value * 86400, 3))
        if value < _LONGEST_SPAN or "[" in bare:
            return span
        moment = epoch + timedelta(seconds=round(span.total_seconds()))
        return moment.date() if moment.time() == time() and "h" not in bare else moment

    return interpret

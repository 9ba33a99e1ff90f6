"""Numbers and durations as people write them. Each may have a reading per decimal mark."""

import math
import re

from ink_planner.core.schema import Column
from ink_planner.core.values import SECONDS_PER, to_text
from ink_planner.files.reading.questions import COMMA, POINT
from ink_planner.files.reading.units import converted, unit_named

Readings = dict[str, str]  # the plain text under each answer that allows one

_CURRENCY = r"(?:[A-Z]{0,2}[$]|[€£¥₹]|[A-Z]{3}|(?i:euros?|eur|zł|kr\.?|fr\.?))"
_MONEY = re.compile(rf"([+-]?) ?(?:{_CURRENCY} ?)?([+-]?[\d.,' ]+?)(?:[.,]--?)? ?{_CURRENCY}?")
_FORMS = {
    answer: re.compile(
        rf"([+-]?)(\d*|[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\3)*\d{{3}})"
        rf"(?:[{mark}](\d*))?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for answer, mark, group in ((POINT, ".", ","), (COMMA, ",", "."))
}
_LOOKALIKES = str.maketrans("\N{MINUS SIGN}\N{RIGHT SINGLE QUOTATION MARK}", "-'")
_PART = re.compile(r"(\d[\d.,' ]*?|[.,]\d+) ?([a-z]+)[.,]? ?")


def read_number(text: str) -> Readings:
    readings = {}
    for answer, form in _FORMS.items():
        if (found := form.fullmatch(text.translate(_LOOKALIKES))) and (found[2] or found[4]):
            sign, whole, group, fraction, exponent = found.groups("")
            whole = whole.replace(group, "") or "0"
            plain = f"{sign.strip('+')}{whole}{'.' * bool(fraction)}{fraction}{exponent}"
            if math.isfinite(float(plain)):
                readings[answer] = plain
    return readings


def read_quantity(text: str, column: Column) -> Readings:
    """A number, with or without a currency, or a unit that converts to the column's."""
    if readings := read_number(text):
        return readings
    if column.unit == "money" and (money := _MONEY.fullmatch(text.translate(_LOOKALIKES))):
        return read_number(money[1] + money[2].strip())
    if not (found := re.fullmatch(r"(.*?\d) ?(?![eE][-+]?\d)([^\d\s.,'].*)", text)):
        return {}
    readings = read_number(found[1])
    if found[2].lower() in (column.unit.lower(), column.name):
        return readings
    if not (unit := unit_named(found[2])):
        return {}
    amounts = {answer: converted(float(plain), unit, column) for answer, plain in readings.items()}
    return {answer: to_text(amount) for answer, amount in amounts.items() if amount is not None}


def _seconds_in(word: str) -> float | None:
    unit = unit_named(word)
    return unit.size if unit and unit.dimension == "time" else None


def read_duration(text: str, unit: str) -> Readings:
    if readings := read_number(text):
        return readings
    text = re.sub(r"^pt(?=\d)", "", text.lower())  # ISO 8601
    # Days as Python and pandas print them, and a clock as Excel shows one below 24 hours.
    clock = re.fullmatch(
        r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([a-z]*)", text
    )
    if clock:
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in clock.groups("0")[:4])
        if clock[5] in ("am", "pm") and 1 <= hours <= 12:
            hours = hours % 12 + 12 * (clock[5] == "pm")
        elif _seconds_in(clock[5]) == 60 and not clock[4]:
            hours, minutes, seconds = 0, hours, minutes
        elif _seconds_in(clock[5]) != 3600 and (clock[5] or (unit == "s" and not clock[4])):
            return {}
        total = days * 86400 + hours * 3600 + minutes * 60 + seconds
        return dict.fromkeys(_FORMS, plain_duration(total, unit))
    text = re.sub(r"(\d ?[hu] ?[0-5]\d)$", r"\1 min", text)
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or not all(_seconds_in(word) for _, word in parts):
        return {}
    amounts = [(read_number(number), _seconds_in(word) or 0) for number, word in parts]
    return {
        answer: plain_duration(sum(float(n[answer]) * seconds for n, seconds in amounts), unit)
        for answer in _FORMS
        if all(answer in n for n, _ in amounts)
    }


def plain_duration(seconds: float, unit: str) -> str:
    """A number in the column's unit where that is short and exact; else with its own unit."""
    seconds = round(seconds, 3)
    for name in (unit, "min", "s"):
        amount = round(seconds / SECONDS_PER[name], 4)
        if name == "s" or math.isclose(amount * SECONDS_PER[name], seconds, abs_tol=1e-6):
            break
    return to_text(amount) if name == unit else f"{to_text(amount)} {name}"

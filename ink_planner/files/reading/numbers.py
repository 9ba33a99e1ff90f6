"""Numbers and durations as people write them. Each may have a reading per decimal mark."""

import math
import re

from ink_planner.core.schema import Column
from ink_planner.core.values import SECONDS_PER, to_text
from ink_planner.files.reading.questions import COMMA, POINT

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
_KILOGRAMS = {"kg": 1, "t": 1000, "tonne": 1000, "tonnes": 1000}
_SECONDS = {
    word: seconds
    for seconds, words in {
        1: "s sec secs second seconds seconden sek sekunden",
        60: "m min mins minute minutes minuut minuten",
        3600: "h hr hrs hour hours u uur uren std stunde stunden",
        86400: "d day days dag dagen tag tage",
    }.items()
    for word in words.split()
}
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
    """A number, with or without the column's unit or a currency."""
    if readings := read_number(text):
        return readings
    if column.unit == "money" and (money := _MONEY.fullmatch(text.translate(_LOOKALIKES))):
        return read_number(money[1] + money[2].strip())
    if not (found := re.fullmatch(r"(.*?\d) ?([^\d\s.,].*)", text)):
        return {}
    readings, unit = read_number(found[1]), found[2].lower()
    if unit in (column.unit.lower(), column.name):
        return readings
    if unit in _KILOGRAMS and column.unit in _KILOGRAMS:
        return _scaled(readings, _KILOGRAMS[unit] / _KILOGRAMS[column.unit])
    return _scaled(readings, 0.01) if unit == "%" and not column.unit else {}


def _scaled(readings: Readings, factor: float) -> Readings:
    return {answer: to_text(float(plain) * factor) for answer, plain in readings.items()}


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
        elif _SECONDS.get(clock[5]) == 60 and not clock[4]:
            hours, minutes, seconds = 0, hours, minutes
        elif _SECONDS.get(clock[5]) != 3600 and (clock[5] or (unit == "s" and not clock[4])):
            return {}
        total = days * 86400 + hours * 3600 + minutes * 60 + seconds
        return dict.fromkeys(_FORMS, plain_duration(total, unit))
    text = re.sub(r"(\d ?[hu] ?[0-5]\d)$", r"\1 min", text)
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(word not in _SECONDS for _, word in parts):
        return {}
    amounts = [(read_number(number), _SECONDS[word]) for number, word in parts]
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

"""Units as people write them, and how an amount in one becomes an amount in a column's own."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.values import fold

MEASURED = (Cell.INTEGER, Cell.NUMBER, Cell.DURATION, Cell.FACTOR)
MONEY, COUNT, PIECES, BATCHES = "money", "count", "pieces", "batches"
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True, slots=True)
class Unit:
    """Amounts convert only within one dimension."""

    dimension: str
    size: float = 1
    zero: float = 0  # the amount at which the dimension's first unit reads 0


_WORDS = {
    Unit("mass"): "kg kgs kgm kilo kilos kilo's kilogram kilograms kilogramm",
    Unit("mass", 1000): "t to mt tne ton tons tonne tonnes tonnen",
    Unit("mass", 0.001): "g gr gram grams gramm",
    Unit("mass", 0.45359237): "lb lbs",
    Unit("time"): "s sec secs second seconds seconden sek sekunde sekunden",
    Unit("time", 60): "m min mins minute minutes minuut minuten",
    Unit("time", 3600): "h hr hrs hour hours u uur uren std stunde stunden",
    Unit("time", 86400): "d day days dag dagen tag tage",
    Unit("week"): "week weeks wk kw woche",  # a working week has no fixed length
    Unit("clock"): "h:mm hh:mm u:mm uu:mm h:mm:ss hh:mm:ss",
    Unit("clock", 1 / 60): "m:ss mm:ss",
    Unit("mass/time", 1000 / 3600): "tph",
    Unit("temperature"): "°c c degc celsius",
    Unit("temperature", 5 / 9, 32): "°f f degf fahrenheit",
    Unit("share"): "% pct percent procent prozent",
    Unit("volume"): "l ltr liter liters litre litres ml hl m3 gal",
    Unit("packs"): "pal pallet pallets palette paletten bag bags zak zakken sack säcke box boxes "
    "doos dozen karton kartons case cases drum drums vat vaten fass ibc ibcs bottles cans",
    Unit(COUNT): "count no nr number x aantal anzahl",
    Unit(PIECES): "pc pcs pce piece pieces st stk stuk stuks stück ea each units",
    Unit(BATCHES): "batch batches charge charges chargen ansatz ansätze",
    Unit("boards"): "board boards plank planken blech bleche",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
# Each way to write a currency, and the codes that it may stand for.
_CURRENCIES = {
    **{code: {code} for code in re.findall("...", "eurusdgbpchfcadaudnzdseknokdkkplnczkjpycnyinr")},
    **{word: {"eur"} for word in ("€", "euro", "euros")},
    "$": {"usd", "cad", "aud", "nzd"},
    "us$": {"usd"},
    "£": {"gbp"},
    "¥": {"jpy", "cny"},
    "₹": {"inr"},
    "zł": {"pln"},
    "kr": {"sek", "nok", "dkk"},
}
# What a price is for, where its column's unit says only that it is money.
_PRICED_PER = {
    **dict.fromkeys(("running_cost", "changeover_cost", "mix_changeover_cost"), "h"),
    **dict.fromkeys(("operator_hour_cost", "late_cost_per_hour"), "h"),
    **dict.fromkeys(("material_cost", "shortfall_cost", "disposal_income"), "t"),
}
_PER = re.compile(r" ?/ ?| per | pro | je ")
_SCALED = re.compile(r"(?:x ?)?1[., ]?000 ?(.*)|k ?(€|eur|\$|usd|£|gbp)|t(eur|€)")
_BRACKETED = re.compile(r"(.*?) ?[(\[] ?(?:in )?([^()\[\]]+?) ?[)\]][ *:]*")
# In a heading, these are units only in brackets: "batch" and "charge" often hold a lot's number.
_ALSO_WORDS = {"to", "m", "d", "u", "no", "nr", "number", "x", "day", "dag", "tag", "count"}
_ALSO_WORDS |= {"batch", "charge", "charges"}


@lru_cache(maxsize=4096)
def unit_named(text: str) -> Unit | None:
    """From `kg`, `Hours`, `kg/h`, `EUR per tonne` or `x 1000 kg`; None if it is no unit."""
    text = fold(text[:60]).strip(" .[]()").removeprefix("in ").replace("° ", "°")
    top, *bottoms = (_simple(part) for part in _PER.split(text))
    for bottom in bottoms:
        if not (top and bottom):
            return None
        top = Unit(f"{top.dimension}/{bottom.dimension}", top.size / bottom.size)
    return top


def _simple(word: str) -> Unit | None:
    if scaled := _SCALED.fullmatch(word):
        rest = "".join(scaled.groups(""))
        unit = _simple(rest) if rest else word.startswith("x") and Unit(COUNT)
        return Unit(unit.dimension, unit.size * 1000) if unit else None
    return Unit(MONEY) if word in _CURRENCIES else _UNITS.get(word.rstrip("."))


def own_unit(column: Column) -> Unit:
    """The unit of a bare number in a column."""
    if column.unit == MONEY:
        return Unit(MONEY)
    if column.cell in (Cell.DURATION, Cell.MOMENT):
        return _UNITS[column.unit or "min"]
    name = BATCHES if column.name.lower() in MONTHS else column.name
    return unit_named(column.unit or name) or Unit(column.unit or COUNT)


def converted(amount: float, unit: Unit, column: Column) -> float | None:
    """An amount in the column's own unit; None if it measures something else."""
    own = own_unit(column)
    fitting = [own]
    if per := _PRICED_PER.get(column.name) if own.dimension == MONEY else None:
        fitting.append(Unit(f"{MONEY}/{_UNITS[per].dimension}", 1 / _UNITS[per].size))
    if not column.unit and own.dimension in (COUNT, BATCHES, "boards"):
        fitting.append(Unit(COUNT))
    if own.dimension == COUNT:
        fitting += [Unit("share", 100), Unit(PIECES)]
    if not column.unit and "/" in own.dimension:  # 12 pieces, under pieces_per_board
        fitting.append(Unit(own.dimension.partition("/")[0]))
    target = next((each for each in fitting if each.dimension == unit.dimension), None)
    if target is None:
        return None
    return float(f"{(amount - unit.zero) * unit.size / target.size:.12g}")


def converts(unit: str, column: Column) -> bool:
    """Whether amounts in a unit, as written, can go into a column."""
    named = unit_named(unit)
    return named is not None and converted(1, named, column) is not None


def counts_goods(column: Column) -> bool:
    """Whether the column says how much there is of something, so that its rows add up."""
    is_mass = column.name in ("kg", "tonnes")
    return is_mass or own_unit(column).dimension in (BATCHES, "boards")


def either_amount(schema: TableSchema) -> tuple[Column, Column] | None:
    """The usual column for how much there is, and the one that a row may fill in its place."""
    for usual in filter(counts_goods, schema.columns):
        if other := next(map(schema.column, usual.unless), None):
            return usual, other
    return None


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """What a heading names, and its unit: from `Time (h)`, `Qty in kg`, `time_h` or `Hours`."""
    text = fold(heading[:200])
    if (bracketed := _BRACKETED.fullmatch(text)) and unit_named(bracketed[2]):
        return bracketed[1], bracketed[2]
    for gap in (None, *re.finditer(r",? in |,? |/", text)):
        unit = text[gap.end() :] if gap else text
        stem = text[: gap.start()] if gap else ""
        if unit not in _ALSO_WORDS and unit_named(unit):
            is_rate = stem.endswith((" per", " pro", " je")) or (gap and gap[0] == "/")
            # The whole heading of a rate, such as "cost per hour", is not in hours.
            return (text, "") if is_rate and _is_time(unit) else (stem, unit)
    return text, ""


def _is_time(unit: str) -> bool:
    named = unit_named(unit)
    return named is not None and named.dimension in ("time", "week")


def remark_in(heading: str) -> str:
    """What stands in brackets at the end of a heading, unless that is a known unit."""
    bracketed = _BRACKETED.fullmatch(fold(heading[:200]))
    return bracketed[2] if bracketed and not unit_named(bracketed[2]) else ""


def currency_in(text: str) -> str:
    """The currency that an amount or a unit names, as written; empty if none."""
    words = re.findall(r"us\$|[€$£¥₹]|[^\W\d]+", fold(text))
    return next((w for word in words for w in (word, word[1:]) if w in _CURRENCIES), "")


def other_currency(text: str, currency: str) -> bool:
    """Whether an amount is certainly not in this currency."""
    written, own = (_CURRENCIES.get(currency_in(each)) for each in (text, currency))
    return bool(written and own and not written & own)

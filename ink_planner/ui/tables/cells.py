"""How a column is titled, and how text typed or pasted into it is read."""

from collections.abc import Sequence

from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, parse_cell
from ink_planner.core.values import fold

NUMERIC = (Cell.INTEGER, Cell.NUMBER, Cell.DURATION)
TICKS = (Cell.YES_NO, Cell.FACTOR)
_INITIALS = ("oee",)
_UNIT_WORDS = {
    "min": ("minutes",),
    "h": ("hours",),
    "s": ("seconds",),
    "%": ("pct", "percent"),
    "°C": ("c",),
}
# On screen, Release is what approves a plan.
_TITLES = {"release": "Not before", "kg_per_min": "Flow (kg/min)"}
_EXAMPLES = {Cell.MOMENT: "YYYY-MM-DD hh:mm", Cell.TIME_OF_DAY: "hh:mm"}


def unit_of(column: Column, tables: Tables) -> str:
    if column.unit == "money":
        return tables.setting("currency") or "EUR"
    return column.unit or ("min" if column.cell is Cell.DURATION else "")


def title_of(column: Column, tables: Tables) -> str:
    """`waste_kg` is "Waste (kg)", and `minutes` is just "Minutes"."""
    if column.name in _TITLES:
        return _TITLES[column.name]
    words, unit = column.name.split("_"), unit_of(column, tables)
    if words[-1] in (unit, *_UNIT_WORDS.get(unit, ())):
        words, unit = (words[:-1], unit) if len(words) > 1 else (words, "")
    elif "per" in words and {"seconds", "hours"} & set(words):
        unit = ""
    text = " ".join(word.upper() if word in _INITIALS else word for word in words)
    return f"{text[:1].upper()}{text[1:]}" + (f" ({unit})" if unit else "")


def placeholder_of(column: Column) -> str:
    return column.default or _EXAMPLES.get(column.cell, "")


def plain_forms(
    column: Column, texts: Sequence[str], names: Names, decimal_mark: str = "."
) -> list[str]:
    """Cells as they are stored. What cannot be read stays as typed, and is marked as faulty."""
    from ink_planner.files.reading import normalise_column
    from ink_planner.files.reading.context import Context

    plain = normalise_column(column, texts, decimal_mark, Context.of(names.tables))
    if column.cell in (Cell.NAME, Cell.CHOICE):
        known = names.known(column)
        return [known.get(fold(text), text) for text in plain]
    return plain


def fault_in(column: Column, text: str, names: Names) -> str:
    """What is wrong with a cell in plain form; nothing if it is sound."""
    try:
        parse_cell(column, text, names)
    except ValueError as fault:
        return str(fault)
    return ""


def tick_of(column: Column, text: str) -> bool | None:
    """Whether a cell shows as a ticked or an empty box; None if it shows its text."""
    try:
        value = parse_cell(column, text or column.default or "no", Names(Tables()))
    except ValueError:
        return None
    is_number = column.cell is Cell.FACTOR and value not in (0, 1)
    return None if is_number else bool(value)


def tick_text(column: Column, ticked: bool) -> str:
    if column.cell is Cell.YES_NO:
        return "yes" if ticked else "no"
    return "x" if ticked else "0" if column.default else ""

"""The ways in which people write the names of tables, columns and settings."""

import re
from collections.abc import Iterable

from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.values import fold

_UNIT_WORDS = {
    "money": ("eur", "euro", "usd", "gbp", "chf"),
    "min": ("min", "minutes"),
    "h": ("h", "hours"),
    "s": ("s", "sec", "seconds"),
    "%": ("pct", "percent"),
}


def squash(name: str) -> str:
    """A heading's letters and digits: `Waste (kg)` and `waste_kg` are the same."""
    return re.sub(r"[\W_]+", "", fold(name[:200]))


def unit_words(column: Column) -> tuple[str, ...]:
    """The squashed ways to write a column's unit."""
    unit = column.unit or ("min" if column.cell is Cell.DURATION else "")
    return _UNIT_WORDS.get(unit, (squash(unit),))


def spellings(columns: Iterable[Column]) -> dict[str, Column]:
    """Columns by each squashed heading that can only mean them."""
    listed = list(columns)
    found: dict[str, Column] = {}
    for column in listed:
        name = squash(column.name)
        endings = unit_words(column)
        stem, _, last = column.name.rpartition("_")
        for start in (name, squash(stem)) if stem and last in endings else (name,):
            found |= {start + ending: column for ending in endings}
        if column.cell is Cell.MOMENT:
            found |= {name + ending: column for ending in ("date", "time")}
        found[name.replace("colour", "color")] = column
    return found | {squash(column.name): column for column in listed}


def sheets_for(schema: TableSchema, names: Iterable[str], *, files: bool) -> list[str]:
    """The sheets or files that are named after a table."""
    keys = {name: squash(name.rpartition(".")[0] if files else name) for name in names}
    exact = squash(schema.name)
    near = (squash(schema.title), exact.removesuffix("s"), f"{exact}s")
    return [n for n in keys if keys[n] == exact] or [n for n in keys if keys[n] in near]

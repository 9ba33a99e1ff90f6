"""The ways in which people write the names of tables, columns and settings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.values import fold
from ink_planner.files.reading import synonyms
from ink_planner.files.reading.units import MEASURED, MONTHS, converts, split_heading, unit_named

_UNIT_WORDS = {
    "money": ("eur", "euro", "usd", "gbp", "chf"),
    "min": ("min", "minutes"),
    "h": ("h", "hours"),
    "s": ("s", "sec", "seconds"),
    "%": ("pct", "percent"),
}
_LEAD_TIMES = {("due", ending) for ending in synonyms.TIMES}
_YEARS = tuple(f"{century}{year}" for century in ("", "20") for year in range(20, 40))


@dataclass(frozen=True, slots=True)
class Sense:
    """A column that a heading may mean; with `surely`, by a word beyond doubt."""

    column: Column
    rank: int  # among the words for that column
    doubtful: bool = False  # the word often means something else
    dated: bool = False  # the heading says that it holds dates
    period: bool = False  # its cells hold both from and until
    unit: str = ""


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


def sheets_for(
    schema: TableSchema, names: Iterable[str], *, files: bool, english: bool = False
) -> list[str]:
    """The sheets or files that are named after a table; with `english`, by its own name."""
    keys = {name: squash(name.rpartition(".")[0] if files else name) for name in names}
    exact = squash(schema.name)
    near = (squash(schema.title), exact.removesuffix("s"), f"{exact}s")
    tiers = ({exact}, near, () if english else table_names(schema))
    return next(filter(None, ([n for n in keys if keys[n] in tier] for tier in tiers)), [])


def table_names(schema: TableSchema) -> set[str]:
    """The squashed names of a table, in each language."""
    words = (schema.name, schema.title, *synonyms.TABLES.get(schema.name, "").split())
    return set(map(squash, words))


def known_headings(schema: TableSchema) -> set[str]:
    """Every squashed heading, without a unit, that may mean a column of the table."""
    return {*spellings(schema.columns), *_vocabulary(schema.columns, schema.key)}


def columns_meant(heading: str, schema: TableSchema, *, surely: bool = False) -> set[str]:
    """The names of the columns that a heading may mean."""
    if own := _own(schema.columns).get(squash(heading)):
        return {own.name}
    found = (sense for sense in senses(heading, schema) if not sense.period)
    return {sense.column.name for sense in found if not (surely and sense.doubtful)}


def senses(heading: str, schema: TableSchema) -> list[Sense]:
    """What a heading that is not one of our own may mean, going by its words alone."""
    vocabulary = _vocabulary(schema.columns, schema.key)
    stem, unit = split_heading(heading)
    found = [
        replace(sense, unit=unit_in(heading, sense.column))
        for sense in vocabulary.get(squash(heading), ())
    ]
    if found or not unit:
        return found
    if stem:
        named = vocabulary.get(squash(stem), ())
        found = [replace(s, unit=unit) for s in named if unit_in(heading, s.column)]
        return found or [s for s in vocabulary.get(squash(stem), ()) if s.column.cell is Cell.DAY]
    # A unit alone, such as Hours, means the one column that can take it.
    measured = (c for c in schema.columns if c.cell in MEASURED and not c.is_bookkeeping)
    fitting = [c for c in measured if converts(unit, c)]
    if _is_week(unit):
        return [Sense(c, 50, unit=unit) for c in schema.columns if c.name == "due"]
    is_measure = len(fitting) == 1 and (fitting[0].unit or fitting[0].name == "batches")
    return [Sense(fitting[0], 0, unit=unit)] if is_measure else []


def unit_in(heading: str, column: Column) -> str:
    """The unit that a heading gives to the numbers of a column; nothing if it gives none."""
    if squash(heading) in _own((column,)) and column.unit != "money":
        return ""
    unit = split_heading(heading)[1]
    if column.cell is Cell.MOMENT:
        if re.search("(week|woche|kw)(nr|no|number|nummer)?$", squash(heading)):
            return "week"
        return unit if converts(unit, column) else ""
    is_name = squash(heading) == squash(column.name)
    return unit if column.cell in MEASURED and not is_name else ""


def setting_named(label: str, settings: Sequence[Column]) -> tuple[Column | None, str]:
    """The setting that a label names, and the unit that it gives."""
    setting = _own(tuple(settings)).get(squash(label))
    stem, unit = split_heading(label)
    if not setting and unit:
        measured = (each for each in settings if each.cell in MEASURED)
        setting = next((s for s in measured if squash(stem) in _stems(s)), None)
    return setting, unit_in(label, setting) if setting else ""


def _is_week(unit: str) -> bool:
    return unit_named(unit) == unit_named("week")


def _stems(column: Column) -> tuple[str, ...]:
    """A column's name, with and without its unit."""
    stem, unit = split_heading(column.name)
    return tuple(map(squash, (column.name, stem) if stem and unit else (column.name,)))


@lru_cache(maxsize=256)
def _own(columns: tuple[Column, ...]) -> dict[str, Column]:
    return spellings(columns)


@lru_cache(maxsize=256)
def _vocabulary(columns: tuple[Column, ...], key: tuple[str, ...]) -> dict[str, list[Sense]]:
    found: dict[str, list[Sense]] = {}
    for column in columns:
        is_name = column.cell is Cell.NAME
        words = synonyms.COLUMNS.get(column.name, "").split()
        if column.name == "from" and is_name:
            words = synonyms.BEFORE.split()
        if key == (column.name,) and not (column.refers or column.choices):
            words += synonyms.OWN_NAME.split()
        endings: tuple[str, ...] = synonyms.NUMBERED if is_name else ()
        if column.cell in (Cell.MOMENT, Cell.TIME_OF_DAY):
            endings = (*synonyms.DATES, *synonyms.TIMES, "week", "woche", "datetime")
        if column.name.lower() in MONTHS:
            endings = _YEARS
        own: dict[str, Sense] = {}
        for rank, word in enumerate((*_stems(column), *words)):
            own.setdefault(squash(word), Sense(column, rank, doubtful=word.endswith("?")))
            for ending in endings:
                # A delivery time that is a number is a lead time.
                is_dated = ending in synonyms.DATES or (column.name, ending) in _LEAD_TIMES
                is_doubtful = is_name and word.endswith("?")
                sense = Sense(column, rank, doubtful=is_doubtful, dated=is_dated)
                own.setdefault(squash(word) + ending, sense)
                if not is_name:
                    own.setdefault(ending + squash(word), sense)  # as in "date from"
        if column.name == "from" and not is_name:
            for word in synonyms.PERIOD.split():
                own.setdefault(word, Sense(column, 50, doubtful=True, period=True))
        for word, sense in own.items():
            found.setdefault(word, []).append(sense)
    return found

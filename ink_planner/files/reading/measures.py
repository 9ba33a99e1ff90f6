"""Gives each bare number the unit that its row, its heading or the table's title states.

The cell is then read like one in which the unit was typed: converted, or refused.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.schema import SETTINGS_TABLE, Cell, Column
from ink_planner.core.tables import Tables
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading import synonyms
from ink_planner.files.reading.headings import setting_named, squash
from ink_planner.files.reading.laid import Laid, is_blank
from ink_planner.files.reading.sheet import Number, Raw, shown
from ink_planner.files.reading.units import (
    BATCHES,
    COUNT,
    MEASURED,
    MONEY,
    PIECES,
    converts,
    counts_goods,
    either_amount,
    own_unit,
    remark_in,
    split_heading,
    unit_named,
)

_BARE = re.compile(r"[-+\u2212.,]*\d[\d.,' \u2019]*([eE][-+]?\d+)?")
# What stands before the colon of 1:30, by the unit that a heading gives.
_CLOCKS = {unit_named("h"): "h", unit_named("h:mm"): "h", unit_named("m:ss"): "min"}
_IN_TITLE = re.compile(r"(?:\bin |[(\[])([^\s()\[\],;:]+)")


def apply_units(laid: Laid, settings: Sequence[Column] = ()) -> None:
    """A cell's own unit goes before its row's, that before its heading's, and then the title's."""
    if laid.schema is SETTINGS_TABLE:
        _apply_to_settings(laid, settings)
        return
    by_row: dict[str, tuple[str, ...]] = {}
    for name in laid.extra:
        if owners := [owner for owner in _measured_by(laid, name) if owner not in by_row]:
            by_row |= dict.fromkeys(owners, tuple(tidy(shown(cell)) for cell in laid.take(name)))
    for name in laid.columns:
        column = laid.schema.column(name) or laid.schema.grid
        if column is None or column.cell not in (*MEASURED, Cell.MOMENT):
            continue
        usual = laid.units.get(name) or _unit_of_title(laid, name, column)
        _doubt_remark(laid, name, column)
        if usual or name in by_row:
            units = [unit or usual for unit in by_row.get(name, [""] * len(laid.rows))]
            pairs = zip(laid.cells(name), units, strict=True)
            laid.put(name, [with_unit(cell, unit, column) for cell, unit in pairs])
            _doubt_pieces(laid, name, column, units)
            _doubt_missing_unit(laid, name, column, units)
        elif name in laid.renamed and not all(map(_unit_of, laid.filled(name))):
            laid.unitless.add(name)
    _move_weights(laid)


def doubt_bare_quantity(laid: Laid, tables: Tables) -> None:
    """Where recipes have weights, a quantity without a unit may be batches or kg."""
    amounts = either_amount(laid.schema)
    if amounts and tables.uses("recipes.batch_kg") and amounts[0].name in laid.unitless:
        usual, other = (column.name for column in amounts)
        cause = f'"{laid.heading(usual)}" is read as {usual}, but could be {other}.'
        laid.warn(cause, f'Head it "{usual}" or "{other}".')


def _move_weights(laid: Laid) -> None:
    """A weight among the batches goes to the column for weights."""
    amounts = either_amount(laid.schema)
    if not amounts or amounts[0].name not in laid.columns:
        return
    usual, other = amounts
    counts = laid.cells(usual.name)
    blanks: list[Raw] = [""] * len(counts)
    weights = laid.cells(other.name) if other.name in laid.columns else blanks
    heavy = {cell for cell in set(counts) if converts(_unit_of(cell), other)}
    for index, cell in enumerate(counts):
        if cell in heavy and is_blank(weights[index]):
            counts[index], weights[index] = "", cell
    if heavy:
        laid.put(usual.name, counts)
        laid.put(other.name, weights)


def _unit_of(cell: Raw) -> str:
    if isinstance(cell, Number):
        return cell.unit
    text = tidy(shown(cell))[:100]
    return text[number.end() :] if (number := _BARE.match(text)) else ""


def with_unit(cell: Raw, unit: str, column: Column) -> Raw:
    """The cell as if the unit stood behind its number, unless it has a unit of its own."""
    unit = unit.strip(" []()-")
    named = unit_named(unit)
    own = own_unit(column)
    if not unit or (column.cell is not Cell.MOMENT and named == own and own.dimension != MONEY):
        return cell
    if named is None and own.dimension == COUNT:
        return cell  # says what is counted, such as people
    if named and (named.dimension, own.dimension) == (PIECES, BATCHES):
        return cell
    if isinstance(cell, Number):
        if cell.percent or unit_named(cell.unit):
            return cell
        return replace(cell, unit=unit) if named else f"{shown(cell)} {unit}"
    if not isinstance(cell, str):
        return cell
    text = tidy(unicodedata.normalize("NFKC", cell))
    is_bare = _BARE.fullmatch(text[:100])
    is_week = named and named.dimension == "week" and re.fullmatch(r"[\d./-]+", text)
    if column.cell is Cell.DURATION and re.fullmatch(r"\d+:\d\d", text):
        return f"{text} {_CLOCKS[named]}" if named in _CLOCKS else cell
    return f"{text} {unit}" if is_bare or is_week else cell


def _measured_by(laid: Laid, name: str) -> list[str]:
    """The columns whose units an extra column holds; none if it is no column of units."""
    words = {tidy(shown(cell)) for cell in laid.filled(name)} - {"-"}
    units = [word for word in words if unit_named(word)]
    measured = {
        each: column
        for each in laid.columns
        if (column := laid.schema.column(each)) and column.cell in MEASURED
    }
    if squash(name) in synonyms.CURRENCIES:
        return [each for each, column in measured.items() if column.unit == MONEY and units]
    is_headed = squash(name) in synonyms.UNITS or squash(name).endswith(
        ("unit", "uom", "eenheid", "einheit")
    )
    position = laid.columns.index(name)
    left = laid.columns[position - 1] if position else ""
    dimensions = {unit.dimension if (unit := unit_named(word)) else "" for word in words}
    is_goods = words and dimensions <= {"mass", "volume", "packs"} and words - set("LG")
    if not (is_headed or (is_goods and any(map(counts_goods, measured.values())))):
        is_plain = all(len(word) > 1 or word in "tgh" for word in words) and "no" not in words
        return (
            [left] if left in measured and units and len(units) == len(words) and is_plain else []
        )
    is_words = all(word.isalpha() for word in words)  # "Line 1" is a unit of another sort
    if not (units or (words and is_words and left in measured)):
        return []
    if any(word in squash(name) for word in synonyms.PRICES):
        return []
    if left in laid.extra and _is_other_amount(laid, left):
        return []
    fitting = [each for each, c in measured.items() if any(converts(u, c) for u in units)]
    goods = [each for each, column in measured.items() if counts_goods(column)]
    if len(goods) > 1 and not either_amount(laid.schema):  # the months of a demand
        return goods
    ranked = [n for n in (*[left] * (left in fitting), *goods, *fitting, left) if n in measured]
    return ranked[:1]


def _is_other_amount(laid: Laid, name: str) -> bool:
    """Whether an extra column holds a weight or a quantity, which the unit beside it is for."""
    stem = squash(split_heading(name)[0]).removeprefix("net").removeprefix("total")
    is_amount = stem in synonyms.COLUMNS["kg"].split()
    goods = [c.name for c in laid.schema.columns if counts_goods(c) and c.name in laid.columns]
    # Beside a quantity that does not say what it counts, the unit may well be for both.
    return is_amount and all(n not in laid.renamed or n in laid.units for n in goods)


def _unit_of_title(laid: Laid, name: str, column: Column) -> str:
    says_unit = name not in laid.renamed and split_heading(name)[1] and not laid.origins
    if says_unit or column.cell is Cell.MOMENT:
        return ""
    for word in _IN_TITLE.findall(fold(laid.title)):
        unit = unit_named(word)
        is_other = unit and unit.dimension != MONEY and unit != own_unit(column)
        is_mass = unit and unit.dimension == "mass" and (counts_goods(column) or laid.origins)
        if is_other and (converts(word, column) or is_mass):
            cause = f"The numbers under {name} are taken to be in {word}, as the title says."
            laid.warn(cause, "If they are not, put their unit in the heading.")
            return str(word)
    return ""


def _doubt_remark(laid: Laid, name: str, column: Column) -> None:
    heading = laid.heading(name)
    if column.cell in MEASURED and name in laid.renamed and (remark := remark_in(heading)):
        cause = f'"{remark}" in the heading "{heading}" is not a known unit, so it is ignored.'
        laid.warn(cause, f"Check that these are {column.unit or name}.")


def _doubt_pieces(laid: Laid, name: str, column: Column, units: Sequence[str]) -> None:
    pieces = [unit for unit in set(units) if (its := unit_named(unit)) and its.dimension == PIECES]
    if pieces and name in laid.renamed and own_unit(column).dimension == BATCHES:
        cause = f'"{laid.heading(name)}" is in {min(pieces)}, and each is read as one batch.'
        laid.warn(cause, "If a batch makes many, enter the number of batches.")


def _doubt_missing_unit(laid: Laid, name: str, column: Column, units: Sequence[str]) -> None:
    others = [unit for unit in set(units) if unit and unit_named(unit) != own_unit(column)]
    if not others or own_unit(column).dimension in (BATCHES, COUNT):
        return
    for number, cell, unit in zip(laid.numbers, laid.cells(name), units, strict=True):
        if not unit and _BARE.fullmatch(text := tidy(shown(cell))[:100]):
            cause = f"{text} has no unit, while other rows are in {min(others)}."
            laid.warn(cause, f"Give its unit, unless it is in {column.unit or name}.", number)
            return


def _apply_to_settings(laid: Laid, settings: Sequence[Column]) -> None:
    """Also gives each setting its own name."""
    if "setting" not in laid.columns or "value" not in laid.columns:
        return
    beside = next((name for name in laid.extra if squash(name) in synonyms.UNITS), None)
    units = laid.take(beside) if beside and laid.filled(beside) else [""] * len(laid.rows)
    labels = laid.cells("setting")
    values = laid.cells("value")
    for index, label in enumerate(labels):
        setting, unit = setting_named(shown(label), settings)
        if setting:
            labels[index] = setting.name
            if setting.cell in MEASURED:
                unit = unit if is_blank(units[index]) else tidy(shown(units[index]))
                values[index] = with_unit(values[index], unit, setting)
    laid.put("setting", labels)
    laid.put("value", values)

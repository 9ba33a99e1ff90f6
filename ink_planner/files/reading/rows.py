"""Rows that are written for the eye: units, totals, footers, and names that are given only once."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta

from ink_planner.core.problems import Problem
from ink_planner.core.schema import Cell, Column
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading.cells import NAMED, Depends, meaning
from ink_planner.files.reading.headings import squash
from ink_planner.files.reading.laid import Laid, is_blank
from ink_planner.files.reading.sheet import Fault, Number, Raw, shown
from ink_planner.files.reading.units import counts_goods, unit_named

_WORD = r"(grand |sub|sub-|eind)?(totals?|totaal|totalen|sum|som|summe|gesamt|gesamtergebnis)"
_TOTAL, _MENTION = re.compile(rf"{_WORD} ?([:,;=] ?\d*)?"), re.compile(rf"\b{_WORD}\b")
_SENTENCE = re.compile(r"[#*]|[^:]+: |(\S+ +){3}\S")
_AMOUNT = Column("amount", Cell.NUMBER, "", unit="money")
_NEAR = 0.011  # a total is shown rounded


def names_like_totals(tables: Iterable[Laid]) -> set[str]:
    """Names such as `Total` that stand beside other words somewhere, and so are real names."""
    found = set()
    for laid in tables:
        for row in laid.rows.values():
            labels = [fold(c) for c in row if isinstance(c, str) and _MENTION.search(fold(c))]
            if labels and len(_words(laid, row)) > 1:
                found.update(labels)
    return found


def is_total(cell: Raw) -> bool:
    """Whether a cell says just Total, in any language."""
    return bool(_TOTAL.fullmatch(fold(shown(cell))))


def take_units(laid: Laid) -> None:
    """A row of units under the header goes, and its units count as those of the headings."""
    number, row = next(iter(laid.rows.items()), (0, []))
    schema = laid.schema
    units = {
        name: (column, tidy(shown(cell)))
        for name, cell in zip(laid.columns, row, strict=False)
        if (column := schema.column(name) or schema.grid) and not is_blank(cell)
    }
    if units and all(_is_unit(column, text) for column, text in units.values()):
        del laid.rows[number]
        laid.units |= {
            name: text for name, (column, text) in units.items() if _measures(column, text)
        }


def _measures(column: Column, text: str) -> bool:
    unit = unit_named(text)
    return unit is not None and (column.cell is not Cell.MOMENT or unit.dimension != "clock")


def _is_unit(column: Column, text: str) -> bool:
    if column.cell in (*NAMED, Cell.TEXT, Cell.YES_NO, Cell.FACTOR):
        return False
    if column.cell in (Cell.MOMENT, Cell.TIME_OF_DAY):
        is_form = bool(re.fullmatch("date|time|[dmyhj]{4,}", squash(text)))
        return is_form or (column.cell is Cell.MOMENT and unit_named(text) is not None)
    return not squash(text) or unit_named(text) is not None


def count_merged_once(laid: Laid) -> None:
    """A name that is merged over rows holds for each of them. An amount is there only once."""
    own = [name for name in laid.columns if laid.schema.column(name) or laid.schema.grid]
    goods = [name for name in own if (c := laid.schema.column(name)) and counts_goods(c)]
    above: dict[str, Raw] = {}
    for number, row in list(laid.rows.items()) if laid.merged else ():
        cells = {name: cell for name, cell in zip(laid.columns, row, strict=True) if name in own}
        repeated = [name for name in own if (number, name) in laid.merged]
        typed = [name for name in own if name not in repeated and not is_blank(cells[name])]
        amounts = [name for name in goods if name in repeated and _amounts(_AMOUNT, cells[name])]
        is_same = all(cells[name] == above.get(name) for name in (*repeated, *typed))
        if repeated and is_same and (amounts or not typed):
            del laid.rows[number]
            continue
        for name in amounts:
            cause = f"{shown(cells[name])} is merged over several cells, so it would count twice."
            remedy = "Unmerge them, and give each its own part."
            row[laid.columns.index(name)] = Fault(shown(cells[name]), cause, remedy)
        above = cells


def drop_totals(laid: Laid, real_names: Collection[str]) -> None:
    """A row goes without a word only if its figures do add up those above it."""
    data: list[list[Raw]] = []
    since = 0  # where the rows of a subtotal begin
    last = max(laid.rows, default=0)
    sums = _Sums(laid, data)
    for number, row in list(laid.rows.items()):
        first = next((fold(shown(cell)) for cell in row if not is_blank(cell)), "")
        is_starred = first in ("*", "**") and not any(c.wildcards for c in laid.schema.columns)
        labelled = is_starred or (bool(_MENTION.search(first)) and first not in real_names)
        if labelled and len(_words(laid, row)) == 1:
            adds_up = sums.fit(row, 0) or sums.fit(row, since)
            if adds_up or _TOTAL.fullmatch(first):
                del laid.rows[number]
                since = len(data)
                if not adds_up:
                    cause = "This row is taken for a total, and left out."
                    remedy = "If it is not one, give it another name."
                    note = Problem(cause, remedy, laid.schema.name, number, warning=True)
                    laid.notes.append(note)
                continue
        elif number == last and len(data) > 1 and _is_nameless(laid, row) and sums.fit(row, 0):
            del laid.rows[number]
        data.append(row)


def drop_footer(laid: Laid) -> None:
    """Sentences below a table, after an empty row. In a list of names they would pass for one."""
    footer: list[int] = []
    for number, row in reversed(laid.rows.items()):
        texts = {shown(cell) for cell in row if not is_blank(cell)}
        if len(texts) != 1 or not _SENTENCE.match(texts.pop().strip()):
            if footer and footer[-1] == number + 1:
                return
            break
        footer.append(number)
    else:
        return
    for number in reversed(footer):
        del laid.rows[number]
        cause = "This row is taken for a remark below the table, and left out."
        remedy = "If it is not one, remove the empty row above it."
        laid.notes.append(Problem(cause, remedy, laid.schema.name, number, warning=True))


def fill_down(laid: Laid) -> None:
    """Repeat a name in the empty cells below it. Alone in its row, it only heads those."""
    for column in laid.schema.columns:
        if not column.fill_down or column.name not in laid.columns:
            continue
        position = laid.columns.index(column.name)
        above: Raw = ""
        heading = None
        for number, row in list(laid.rows.items()):
            if is_blank(row[position]):
                row[position] = above
                if heading is not None:
                    del laid.rows[heading]
                heading = None
            else:
                above = row[position]
                alone = len(row) > 1 and sum(not is_blank(cell) for cell in row) == 1
                heading = number if alone else None


def _column(laid: Laid, position: int) -> Column:
    column = laid.schema.column(laid.columns[position])
    return column if column and column.cell in (Cell.DURATION, Cell.NUMBER) else _AMOUNT


def _amounts(column: Column, cell: Raw) -> list[float]:
    """The cell's value under each decimal mark; none if it is no amount."""
    if isinstance(cell, Number):
        return [cell.value]
    read = meaning(column, cell)
    plain = read.readings.values() if isinstance(read, Depends) else [shown(read)]
    return [float(text) for text in plain if re.fullmatch(r"-?\d{1,15}(\.\d+)?", text)]


def _words(laid: Laid, row: Sequence[Raw]) -> set[str]:
    extra = laid.extra
    return {
        fold(shown(cell))
        for position, cell in enumerate(row)
        if not (is_blank(cell) or isinstance(cell, Fault | timedelta))
        and not _amounts(_column(laid, position), cell)
        and not (laid.columns[position] in extra and unit_named(shown(cell)))
    }


def _is_nameless(laid: Laid, row: Sequence[Raw]) -> bool:
    cells = dict(zip(laid.columns, row, strict=True))
    names = [c.name for c in laid.schema.columns if c.cell in NAMED and c.name in cells]
    return bool(names) and all(is_blank(cells[name]) for name in names) and not _words(laid, row)


class _Sums:
    """Running sums of the rows so far, worked out only when a total turns up."""

    def __init__(self, laid: Laid, data: list[list[Raw]]) -> None:
        self._laid, self._data = laid, data
        self._running: dict[int, list[tuple[float, float, int]]] = {}

    def fit(self, row: Sequence[Raw], start: int) -> bool:
        """Whether a figure in the row is the sum, or the count, of its column from `start` on."""
        for position, cell in enumerate(row):
            for amount in _amounts(_column(self._laid, position), cell):
                running = self._extended(position)
                sums = (b - a for a, b in zip(running[start], running[-1], strict=True))
                if amount and any(math.isclose(amount, s, abs_tol=_NEAR) for s in sums):
                    return True
        return False

    def _extended(self, position: int) -> list[tuple[float, float, int]]:
        running = self._running.setdefault(position, [(0, 0, 0)])
        for row in self._data[len(running) - 1 :]:
            amounts = _amounts(_column(self._laid, position), row[position]) or [0]
            point, comma, filled = running[-1]
            counts = not is_blank(row[position])
            running.append((point + amounts[0], comma + amounts[-1], filled + counts))
        return running

"""Finds the table on a sheet: its header, its columns, and the rows that are data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import count, islice

from ink_planner.core.problems import Problem
from ink_planner.core.schema import SETTINGS_TABLE, TableSchema
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading import limits
from ink_planner.files.reading.headings import spellings, squash
from ink_planner.files.reading.sheet import Fault, Raw, Sheet, column_letters, shown

_ROWS_SEARCHED = 100
Rows = dict[int, list[Raw]]


@dataclass
class Laid:
    """A table of raw cells. Every row has one cell per column."""

    schema: TableSchema
    columns: list[str]
    rows: Rows  # by row number
    delimiter: str = ""
    headings: dict[str, str] = field(default_factory=dict)  # as in the file, and their column
    notes: list[Problem] = field(default_factory=list)


def lay_out(sheet: Sheet, schema: TableSchema, mapping: Mapping[str, str] | None = None) -> Laid:
    """`mapping` gives the column for a folded heading; an empty one keeps it as an extra column."""
    known = {key: column.name for key, column in spellings(schema.columns).items()}
    rows = {n: row for n, row in sorted(sheet.rows.items()) if not all(map(is_blank, row))}
    if not rows:
        laid = Laid(schema, list(schema.blank().columns), {})
        if schema.required:
            cause = f"{sheet.name} is empty, even of a header."
            laid.notes.append(
                Problem(cause, "Check that this is meant.", schema.name, warning=True)
            )
        return laid
    top = _header_row(rows, {*known, *map(squash, mapping or ())})
    headed = any(squash(shown(cell)) in known for cell in rows[top])
    if not headed and schema is SETTINGS_TABLE:
        indent = next(n for n, cell in enumerate(rows[top]) if not is_blank(cell))
        top -= 1  # a list of names and values needs no header
        rows[top] = [*[""] * indent, *schema.blank().columns]
    elif not (headed or schema.grid) and (top == max(rows) or any(map(_is_figure, rows[top]))):
        top -= 1  # that row is data, and must not be lost as a header
        rows[top] = [f"column {column_letters(n)}" for n in range(max(map(len, rows.values())))]
        sheet = replace(sheet, widths={})
    header = [tidy(shown(cell)) for cell in rows[top]]
    body = {n: row for n, row in rows.items() if n > top and row != rows[top]}
    width = max([len(header), *map(len, body.values())])
    limits.check(width * len(body), 2 * limits.CELLS, "cells", sheet.name)
    if sheet.delimiter and top in sheet.widths:
        _refuse_overflow(body, len(header), sheet.widths[top])
    header += [""] * (width - len(header))
    body = {n: [*row, *[""] * (width - len(row))] for n, row in body.items()}
    laid = Laid(schema, [], body, sheet.delimiter)
    kept = _name_columns(laid, header, known, mapping or {})
    laid.rows = {n: [row[position] for position in kept] for n, row in body.items()}
    if not mapping:
        _doubt_extra_columns(laid)
    return laid


def is_blank(cell: Raw) -> bool:
    return isinstance(cell, str) and not tidy(cell)


def _is_figure(cell: Raw) -> bool:
    return shown(cell).strip().isdecimal()


def _header_row(rows: Rows, known: set[str]) -> int:
    """The row with most known headings; without any, the first that is about as wide as any."""
    first = dict(islice(rows.items(), _ROWS_SEARCHED))
    words = {n: {squash(shown(c)) for c in row if not is_blank(c)} for n, row in first.items()}
    hits = {n: len(found & known) for n, found in words.items()}
    best = max(hits, key=lambda n: (hits[n], len(words[n])))
    widest = max(map(len, words.values()))
    wide = next(n for n in first if len(words[n]) >= max(min(2, widest), 0.6 * widest))
    return best if hits[best] else wide


def _refuse_overflow(body: Rows, headed: int, fields: int) -> None:
    """A delimiter inside a cell has shifted the rest of its row, so the row cannot be trusted."""
    for row in body.values():
        if len(row) > fields and not all(map(is_blank, row[fields:])):
            rest = ", ".join(shown(cell) for cell in row[headed - 1 :])
            cause = f'The row has more cells than the header, and ends in "{rest}".'
            remedy = "Put quotes around a value that holds the separator, or head the column."
            row[headed - 1 :] = [Fault(rest, cause, remedy)]


def _name_columns(
    laid: Laid, header: list[str], known: Mapping[str, str], mapping: Mapping[str, str]
) -> list[int]:
    """Names the columns, and gives the positions of those that are kept."""
    schema, key = laid.schema, laid.schema.columns[0].name
    mapped = {mapping.get(fold(heading)) for heading in header}
    positions: dict[str, int] = {}  # by folded name
    for position, heading in enumerate(header):
        filled = any(not is_blank(row[position]) for row in laid.rows.values())
        if not (heading or filled):
            continue
        name = known.get(squash(heading), "")
        if schema.grid and not positions and key not in map(known.get, map(squash, header)):
            name = key  # the corner of a grid is often empty
        if fold(heading) in mapping or name in mapped:
            name = mapping.get(fold(heading), "")
            if not name and schema.column(fold(heading)):
                name = f"{heading} (not used)"
        if not (heading or name):
            heading = f"column {column_letters(position)}"
            cause = f"{heading.capitalize()} has no heading, so it is kept but not used."
            laid.notes.append(Problem(cause, "Head it if it counts.", schema.name, warning=True))
        name = name or heading
        if (twin := positions.get(fold(name))) is not None:
            if not filled or schema.grid or schema.column(name):
                _join(laid, name, twin, position)
                continue
            name = next(new for n in count(2) if fold(new := f"{name} ({n})") not in positions)
        positions[fold(name)] = position
        laid.columns.append(name)
        laid.headings[heading] = name
    return list(positions.values())


def _join(laid: Laid, name: str, first: int, second: int) -> None:
    """Two columns under one heading are one, as long as they do not disagree."""
    for row in laid.rows.values():
        if is_blank(row[first]):
            row[first] = row[second]
        elif not is_blank(row[second]) and row[first] != row[second]:
            both = f"{shown(row[first])} or {shown(row[second])}"
            letters = f"{column_letters(first)} and {column_letters(second)}"
            cause = f'Columns {letters} are both headed "{name}", and give {both}.'
            row[first] = Fault(both, cause, "Remove or rename one of the two.")


def _doubt_extra_columns(laid: Laid) -> None:
    """A misspelt optional column would else be ignored without a word."""
    schema = laid.schema
    extra = {fold(name): name for name in laid.columns if not (schema.column(name) or schema.grid)}
    for column in schema.columns:
        if not column.required and column.name not in laid.columns:
            wanted = fold(column.name)
            close = get_close_matches(wanted, extra, 1, 0.8)
            for name in close or [name for name in extra if wanted in name.split()][:1]:
                cause = f'The column "{extra[name]}" is kept, but not used.'
                remedy = f'If it means "{column.name}", head it so.'
                laid.notes.append(Problem(cause, remedy, schema.name, warning=True))

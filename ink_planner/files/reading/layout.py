"""Finds the table on a sheet: its header, its columns, and the rows that are data."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice

from ink_planner.core.schema import SETTINGS_TABLE, TableSchema
from ink_planner.core.validation import Names
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading import limits
from ink_planner.files.reading.crosstabs import read_crosstab
from ink_planner.files.reading.headings import columns_meant, spellings, squash
from ink_planner.files.reading.laid import Laid, Rows, is_blank
from ink_planner.files.reading.matching import match_columns, note_headings
from ink_planner.files.reading.ruled import RULE
from ink_planner.files.reading.sheet import Fault, Raw, Sheet, column_letters, shown
from ink_planner.files.reading.units import split_heading

_ROWS_SEARCHED = 100


def lay_out(
    sheet: Sheet, schema: TableSchema, names: Names, mapping: Mapping[str, str] | None = None
) -> Laid:
    """`mapping` gives the column for a folded heading; an empty one keeps it as an extra column."""
    mapping = mapping or {}
    rows = {n: row for n, row in sorted(sheet.rows.items()) if not all(map(_is_void, row))}
    if not rows:
        laid = Laid(schema, list(schema.blank().columns), {})
        if schema.required:
            laid.warn(f"{sheet.name} is empty, even of a header.", "Check that this is meant.")
        return laid
    if matrix := read_crosstab(sheet, rows, schema, names):
        return matrix
    top = _header_row(rows, schema, mapping)
    meant = set().union(*(columns_meant(shown(cell), schema) for cell in rows[top]))
    own = spellings(schema.columns)
    is_ours = any(squash(shown(cell)) in own for cell in rows[top])
    if schema is SETTINGS_TABLE and not (is_ours or len(meant) == 2):
        top = _first_wide_row(rows)  # a list of names and values needs no header
        indent = next(n for n, cell in enumerate(rows[top]) if not is_blank(cell))
        top -= 1
        rows[top] = [*[""] * indent, *schema.blank().columns]
    elif not (meant or schema.grid) and (top == max(rows) or any(map(_is_figure, rows[top]))):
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
    laid.title = " ".join(shown(cell) for n, row in rows.items() if n < top for cell in row)
    kept = _name_columns(laid, header, names, mapping)
    laid.rows = {n: [row[position] for position in kept] for n, row in body.items()}
    columns = dict(zip(kept, laid.columns, strict=True))
    laid.merged = {(n, columns[position]) for n, position in sheet.merged if position in columns}
    note_headings(laid)
    return laid


def _is_void(cell: Raw) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and bool(RULE.fullmatch(cell[:2000])))


def _is_figure(cell: Raw) -> bool:
    return shown(cell).strip().isdecimal()


def _header_row(rows: Rows, schema: TableSchema, mapping: Mapping[str, str]) -> int:
    """The row that names most columns; without any, the first that is about as wide as any."""
    own = {*spellings(schema.columns), *map(squash, mapping)}

    def merit(number: int) -> tuple[int, int, int]:
        texts = {shown(cell) for cell in rows[number] if not is_blank(cell)}
        ours = {squash(text) for text in texts} & own
        others = [] if schema.grid else [text for text in texts if squash(text) not in own]
        synonyms = {frozenset(columns_meant(text, schema)) for text in others} - {frozenset()}
        # Data may hold a word like "tank" or "kg", but a header has no figures.
        is_data = not ours and any(map(_is_figure, rows[number]))
        return len(ours) + len(synonyms) * (not is_data), len(ours), len(texts)

    best = max(islice(rows, _ROWS_SEARCHED), key=merit)
    wide = _first_wide_row(rows)
    hits, ours, _ = merit(best)
    return best if ours or hits > 1 else wide


def _first_wide_row(rows: Rows) -> int:
    first = dict(islice(rows.items(), _ROWS_SEARCHED))
    words = {n: {squash(shown(c)) for c in row if not is_blank(c)} for n, row in first.items()}
    widest = max(map(len, words.values()))
    return next(n for n in first if len(words[n]) >= max(min(2, widest), 0.6 * widest))


def _refuse_overflow(body: Rows, headed: int, fields: int) -> None:
    """A delimiter inside a cell has shifted the rest of its row, so the row cannot be trusted."""
    for row in body.values():
        if len(row) > fields and not all(map(is_blank, row[fields:])):
            rest = ", ".join(shown(cell) for cell in row[headed - 1 :])
            cause = f'The row has more cells than the header, and ends in "{rest}".'
            remedy = "Put quotes around a value that holds the separator, or head the column."
            row[headed - 1 :] = [Fault(rest, cause, remedy)]


def _name_columns(
    laid: Laid, header: list[str], names: Names, mapping: Mapping[str, str]
) -> list[int]:
    """Names the columns, and gives the positions of those that are kept."""
    schema = laid.schema
    key = schema.columns[0].name
    cells = [
        [row[position] for row in laid.rows.values() if not is_blank(row[position])]
        for position in range(len(header))
    ]
    matched = match_columns(laid, header, cells, names, mapping)
    positions: dict[str, int] = {}  # by folded name
    for position, (heading, name) in enumerate(zip(header, matched, strict=True)):
        filled = bool(cells[position])
        if not (heading or filled):
            continue
        if schema.grid and not positions and key not in matched:
            name = key  # the corner of a grid is often empty
            laid.title += f" {heading}"
        elif schema.grid and not name and fold(heading) not in names.known(schema.grid):
            stem, unit = split_heading(heading)
            if unit and (name := names.known(schema.grid).get(stem, "")):
                laid.units[name] = unit
        if not name and schema.column(fold(heading)):
            name = f"{heading} (not used)"
        if not (heading or name):
            heading = f"column {column_letters(position)}"
            laid.unheaded.add(heading)
        if mapping.get(fold(heading)) == "":
            laid.dismissed.add(name or heading)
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

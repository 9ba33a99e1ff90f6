"""Where the cells of a pasted block go."""

from collections.abc import Sequence

from PySide6.QtCore import QLocale

from ink_planner.core.problems import InputError
from ink_planner.core.values import fold
from ink_planner.ui.tables.cells import plain_forms
from ink_planner.ui.tables.layout import Changes
from ink_planner.ui.tables.model import TableModel

Block = Sequence[Sequence[str]]


def paste_changes(
    model: TableModel, block: Block, selected: Sequence[tuple[int, int]], *, plain: bool
) -> Changes:
    """One cell fills the selection. A block starts at its corner, and adds rows as it needs.

    If its first row is the table's headings, columns go by those. Raises InputError rather than
    leave any cell out.
    """
    top, left = min(row for row, _ in selected), min(column for _, column in selected)
    width = max((n + 1 for row in block for n, text in enumerate(row) if text.strip()), default=1)
    block = [[*row[:width], *[""] * (width - len(row))] for row in block]
    if len(block) == width == 1:
        places = [(model.source_row(row), model.headers[column]) for row, column in selected]
        texts = {h: _read(model, h, block[0], plain)[0] for h in {header for _, header in places}}
        return {(row, h): texts[h] for row, h in places if not _fixed(model, h)}
    if headers := _headings(model, block[0]):
        block = block[1:]
    else:
        headers = model.headers[left : left + width]
        if len(headers) < width:
            raise InputError(
                f"The block has {width} columns, and from this cell there is room for "
                f"{len(headers)}. Start further left, or copy the headings with it."
            )
    cells = {
        header: _read(model, header, [row[number] for row in block], plain)
        for number, header in enumerate(headers)
    }
    rows = _rows_for(model, top, len(block), cells)
    return {
        (row, header): text
        for header, texts in cells.items()
        for row, text in zip(rows, texts, strict=True)
    }


def _read(model: TableModel, header: str, texts: Sequence[str], plain: bool) -> list[str]:
    if plain:
        return list(texts)
    return plain_forms(model.laid.columns[header], texts, model.names, QLocale().decimalPoint())


def _fixed(model: TableModel, header: str) -> bool:
    return model.laid.listed and header == model.headers[0]


def _headings(model: TableModel, first_row: Sequence[str]) -> list[str] | None:
    known = {fold(model.title(number)): header for number, header in enumerate(model.headers)}
    known |= {fold(header): header for header in model.laid.columns}
    headers = [known.get(fold(text), "") for text in first_row]
    found = set(headers) - {""}
    # Ticks and names can look like a grid's headings, so one of the table's own must be there.
    if 2 * len(found) <= len(headers) or not any(map(model.schema.column, found)):
        return None
    if len(found) < len(headers):
        odd = next(
            t for n, t in enumerate(first_row) if headers.index(headers[n]) < n or not headers[n]
        )
        raise InputError(
            f'The heading "{odd}" is repeated, or is no column of {model.schema.title}. '
            "Correct it, or copy the block without that column."
        )
    return headers


def _rows_for(model: TableModel, top: int, count: int, cells: dict[str, list[str]]) -> list[int]:
    laid, key = model.laid, model.schema.columns[0].name
    if laid.listed and key in cells:  # rows go by their names
        places = {fold(text): row for row, text in enumerate(laid.full.column(key))}
        fresh = iter(range(len(laid.full.rows), len(laid.full.rows) + count))
        return [places.setdefault(fold(text), next(fresh)) for text in cells[key]]
    if laid.listed and top + count > len(model.rows):
        raise InputError(
            f"The block has {count} rows, and from this cell there is room for "
            f"{len(model.rows) - top}. Start higher, or copy the names with it."
        )
    return [model.source_row(row) for row in range(top, top + count)]

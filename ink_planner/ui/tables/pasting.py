"""Where the cells of a pasted block go."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.tables import Table
from ink_planner.core.values import fold
from ink_planner.ui.tables.layout import Changes
from ink_planner.ui.tables.model import TableModel

if TYPE_CHECKING:
    from ink_planner.files.reading.pasted import Pasted

Block = Sequence[Sequence[str]]


def paste_changes(
    model: TableModel, block: Block, selected: Sequence[tuple[int, int]], *, plain: bool
) -> tuple[Changes, list[str]]:
    """The changes, and what to tell the user. Raises InputError for a block that does not fit.

    One cell fills the selection. A block starts at its corner, and adds rows as it needs. If it has
    headings, columns go by those, and it is read as a file would be.
    """
    top = min(row for row, _ in selected)
    left = min(column for _, column in selected)
    width = max((n + 1 for row in block for n, text in enumerate(row) if text.strip()), default=1)
    block = [[*row[:width], *[""] * (width - len(row))] for row in block]
    if len(block) == width == 1:
        return _fill(model, block, selected, plain)
    read = _read_block(model, block, left, plain)
    cells = {name: read.table.column(name) for name in read.table.columns}
    spelling = {fold(header): header for header in model.laid.columns}
    unknown = [name for name in cells if fold(name) not in spelling and any(cells[name])]
    cells = {spelling[fold(name)]: texts for name, texts in cells.items() if fold(name) in spelling}
    rows = _rows_for(model, top, len(read.table.rows), cells)
    changes = {
        (row, header): text
        for header, texts in cells.items()
        for row, text in zip(rows, texts, strict=True)
    }
    notices = [_notice(warning) for warning in read.warnings]
    if unknown:
        names = ", ".join(f'"{name}"' for name in unknown[:8])
        notices.insert(0, f"Not pasted, as {model.schema.title} has no such column: {names}.")
    return changes, notices


def _fill(
    model: TableModel, cell: Block, selected: Sequence[tuple[int, int]], plain: bool
) -> tuple[Changes, list[str]]:
    places = [(model.source_row(row), model.headers[column]) for row, column in selected]
    places = [(row, header) for row, header in places if not _fixed(model, header)]
    read = {header: _read(model, cell, [header], plain) for header in {h for _, h in places}}
    changes = {
        (row, name): text
        for row, header in places
        for name, text in read[header].table.records()[0].items()
    }
    return changes, [_notice(warning) for each in read.values() for warning in each.warnings]


def _read_block(model: TableModel, block: Block, left: int, plain: bool) -> "Pasted":
    from ink_planner.files.reading.pasted import close_up, read_headed

    headings = _headings(model, block[0])
    is_exact = headings and all(headings) and len(set(headings)) == len(headings)
    # A column of the user's own may hold the units or the times of another.
    has_own = any(not (model.schema.column(h) or model.schema.grid) for h in headings or ())
    needs_reading = not is_exact or (has_own and not plain)
    mark = QLocale().decimalPoint()
    if needs_reading and (read := read_headed(block, model.schema, model.tables, mark)):
        return read
    if headings and is_exact:
        return _read(model, block[1:], headings, plain)
    if headings:
        odd = next(
            text
            for n, text in enumerate(block[0])
            if headings.index(headings[n]) < n or not headings[n]
        )
        raise InputError(
            f'The heading "{odd}" is repeated, or is no column of {model.schema.title}. '
            "Correct it, or copy the block without that column."
        )
    headers = model.headers[left:]
    if not (plain or model.schema.grid):
        block = close_up(
            block, {header: model.laid.columns[header] for header in headers}, model.names
        )
    if len(headers) < len(block[0]):
        raise InputError(
            f"The block has {len(block[0])} columns, and from this cell there is room for "
            f"{len(headers)}. Start further left, or copy the headings with it."
        )
    return _read(model, block, headers[: len(block[0])], plain)


def _read(model: TableModel, block: Block, headers: Sequence[str], plain: bool) -> "Pasted":
    from ink_planner.files.reading.pasted import Pasted, read_bare

    if plain:
        return Pasted(Table.of(headers, block))
    return read_bare(block, headers, model.schema, model.tables, QLocale().decimalPoint())


def _notice(warning: Problem) -> str:
    return f"{warning.cause} {warning.remedy}"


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

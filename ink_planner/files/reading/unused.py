"""Warns of what a file holds and a plan would not use: columns, and sheets."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import islice

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import SETTINGS_TABLE, Cell, PlantSchema, TableSchema
from ink_planner.core.values import fold
from ink_planner.files.reading import synonyms
from ink_planner.files.reading.headings import columns_meant, known_headings, squash, table_names
from ink_planner.files.reading.laid import Laid, is_blank
from ink_planner.files.reading.matching import are_dates
from ink_planner.files.reading.sheet import Book, shown

_SHEETS_SEARCHED = 30
_ROWS_SEARCHED = 15


def listed(names: Collection[str], most: int = 8) -> str:
    """The first few, in quotes."""
    return ", ".join(f'"{name}"' for name in islice(names, most)) + ", …" * (len(names) > most)


def doubt_columns(laid: Laid) -> None:
    """A filled column beside a missing optional one may be that one, under another name."""
    extra = [name for name in laid.extra if name not in laid.dismissed and laid.filled(name)]
    for name in laid.columns:
        if name in laid.unheaded and name in extra:
            cause = f"{name[0].upper()}{name[1:]} has no heading, so it is kept but not used."
            laid.warn(cause, "Head it if it counts.")
    extra = [name for name in extra if name not in laid.unheaded]
    optional = [
        column for column in laid.schema.columns if not (column.required or column.is_bookkeeping)
    ]
    missing = [column.name for column in optional if column.name not in laid.columns]
    if any(are_dates(laid.filled(name)) for name in extra):  # beside a template's empty column
        moments = (column.name for column in optional if column.cell is Cell.MOMENT)
        missing += [name for name in moments if name in laid.columns and not laid.filled(name)]
    for wanted in missing:
        by_fold = {fold(name): name for name in extra}
        close = get_close_matches(fold(wanted), by_fold, 1, 0.8)
        for key in close or [key for key in by_fold if fold(wanted) in key.split()][:1]:
            cause = f'The column "{by_fold[key]}" is kept, but not used.'
            laid.warn(cause, f'If it means "{wanted}", head it so.')
            extra.remove(by_fold[key])
    missing = [column.name for column in optional if column.name in missing and not column.extra]
    if extra and missing:
        subject = "column {} is" if len(extra) == 1 else "columns {} are"
        wanted = " or ".join(filter(None, (listed(missing[:-1], 12), f'"{missing[-1]}"')))
        remedy = f"If {'it' if len(extra) == 1 else 'one'} means {wanted}, head it so."
        laid.warn(f"The {subject.format(listed(extra))} kept, but not used.", remedy)


def doubt_sheets(
    book: Book, schema: PlantSchema, found: Collection[str], used: Collection[str]
) -> Iterator[Problem]:
    """Each unused sheet that has the name or the headings of a table."""
    tables = (SETTINGS_TABLE, *schema.tables)
    for number, name in enumerate(name for name in book.names if name not in used):
        stem = name.rpartition(".")[0] if book.text else name
        table = _named_like(stem, tables, found)
        if table is None and number < _SHEETS_SEARCHED:
            table = headed_like(book, name, tables)
        if table and table.name in found:
            cause = f'"{name}" looks like more {table.title.lower()}, but is ignored.'
            yield Problem(cause, f'If its rows count, add them to "{table.name}".', warning=True)
        elif table:
            cause = f'"{name}" is not the name of a table, so it is ignored.'
            yield Problem(cause, f'If it means "{table.name}", name it so.', warning=True)


def _named_like(
    stem: str, tables: Collection[TableSchema], found: Collection[str]
) -> TableSchema | None:
    """Beside a table that is there, a name says little: "order notes" are no orders."""
    words = {squash(word) for word in (stem, *fold(stem).replace("-", " ").split())}
    for table in tables:
        if words & {squash(word) for word in synonyms.RELATED.get(table.name, "").split()}:
            return table
        if table.name not in found:
            is_close = get_close_matches(squash(table.name), [squash(stem)], 1, 0.75)
            if is_close or words & table_names(table):
                return table
    return None


def headed_like(book: Book, name: str, tables: Collection[TableSchema]) -> TableSchema | None:
    """The table whose headings a sheet has, with rows below them."""
    try:
        sheet = book.glance(name, {key for table in tables for key in known_headings(table)})
    except InputError:  # a sheet that is not wanted may be anything
        return None
    best: tuple[int, TableSchema | None] = (1, None)
    for row in list(sheet.rows.values())[:-1][:_ROWS_SEARCHED]:
        headings = [shown(cell) for cell in row if not is_blank(cell)]
        for table in tables:
            meant = [each for h in headings if (each := columns_meant(h, table, surely=True))]
            covered = set().union(*meant)
            is_whole = all(c.name in covered for c in table.columns if c.required)
            hits = min(len(meant), len(covered))
            if is_whole and 2 * hits > len(headings) and hits > best[0]:
                best = (hits, table)
    return best[1]

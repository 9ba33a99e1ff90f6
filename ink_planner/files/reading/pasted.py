"""A pasted block of cells, read as the same cells would be from a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.problems import Problem
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import tidy
from ink_planner.files.reading.cells import NAMED
from ink_planner.files.reading.columns import assume_local_mark, settle
from ink_planner.files.reading.context import Context
from ink_planner.files.reading.finishing import finish, strips_of, table_of
from ink_planner.files.reading.joining import join_and_split
from ink_planner.files.reading.laid import Laid
from ink_planner.files.reading.layout import lay_out
from ink_planner.files.reading.matching import are_dates, are_times
from ink_planner.files.reading.measures import with_unit
from ink_planner.files.reading.questions import Findings
from ink_planner.files.reading.sheet import Sheet, shown
from ink_planner.files.reading.spelling import respell
from ink_planner.files.reading.units import COUNT, MEASURED, own_unit, unit_named

Block = Sequence[Sequence[str]]


@dataclass(frozen=True, slots=True)
class Pasted:
    table: Table  # in plain form
    warnings: Sequence[Problem] = ()


def read_headed(
    block: Block, schema: TableSchema, tables: Tables, local_mark: str
) -> Pasted | None:
    """A block with headings in the user's own words, or a matrix. None if it is neither."""
    sheet = Sheet("The block")
    for number, row in enumerate(block, 1):
        sheet.put_row(number, list(row))
    if len(sheet.rows) < 2:
        return None
    laid = lay_out(sheet, schema, Names(tables.without(schema.name)))
    if not (laid.origins or _is_headed(laid)):
        return None
    laid.dismissed = set(laid.extra)  # the editor tells which columns it cannot take
    findings = Findings()
    table = finish([laid], (), tables, findings, local_mark)[schema.name]
    # The editor marks each faulty cell, but cannot know of a fault in the whole.
    return Pasted(table, [note for note in findings.notes if note.warning or note.index is None])


def _is_headed(laid: Laid) -> bool:
    """Data must not be lost as a header, so that takes more than one known word."""
    own = [column for name in laid.columns if (column := laid.schema.column(name))]
    if any(heading.strip().isdecimal() for heading in laid.headings):
        return False
    if laid.schema.grid:
        return bool(laid.units)
    if len(own) == 1:
        return own[0].cell not in NAMED and len(laid.columns) <= 2 and not laid.title
    return len(own) > 1


def read_bare(
    block: Block, headers: Sequence[str], schema: TableSchema, tables: Tables, local_mark: str
) -> Pasted:
    """A block whose columns are known. Its rows stay as they are, the empty ones too."""
    laid = Laid(schema, list(headers), {n: list(row) for n, row in enumerate(block, 1)})
    context = Context.of(tables)
    if not laid.extra:  # a column of the user's own is there to stay
        join_and_split(laid, context)
    strips = strips_of(laid, (), context)
    for strip in strips:
        assume_local_mark(strip, local_mark)
    findings = Findings()
    settle(strips, findings)
    table = table_of(laid, strips)
    spelt = respell(schema, table, Names(tables), findings)
    warnings = [note for note in findings.notes if note.warning]
    return Pasted(Table(table.columns, spelt.rows), warnings)


def close_up(block: Block, columns: Mapping[str, Column], names: Names) -> list[list[str]]:
    """A block without headings, with each unit or time of day moved into the cell before it.

    `columns` are those that it is pasted into, from left to right.
    """
    rows = [list(row) for row in block]
    targets = list(columns.values())
    for position, column in enumerate(targets):
        if position + 1 >= len(rows[0]):
            break
        before = [row[position] for row in rows if tidy(row[position])]
        after = [tidy(row[position + 1]) for row in rows if tidy(row[position + 1])]
        is_named = position + 1 < len(targets) and names.known(targets[position + 1])
        if column.cell is Cell.MOMENT and are_dates(before) and are_times(after):
            for row in rows:
                row[position] = tidy(f"{row[position]} {row.pop(position + 1)}")
        elif _has_unit(column) and after and not is_named and all(map(_is_unit, after)):
            for row in rows:
                row[position] = shown(with_unit(row[position], tidy(row.pop(position + 1)), column))
    return rows


def _has_unit(column: Column) -> bool:
    return column.cell in MEASURED and own_unit(column).dimension != COUNT


def _is_unit(text: str) -> bool:
    unit = unit_named(text)
    return unit is not None and unit.dimension != COUNT

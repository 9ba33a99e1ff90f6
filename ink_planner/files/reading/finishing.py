"""From tables of raw cells to tables of plain text."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.schema import SETTINGS_TABLE, Cell, Column
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import fold, tidy
from ink_planner.files.reading.cells import Depends
from ink_planner.files.reading.columns import EXTRA, Strip, assume_local_mark, settle
from ink_planner.files.reading.context import Context, start_in
from ink_planner.files.reading.joining import join_and_split, spread_shifts
from ink_planner.files.reading.laid import Laid
from ink_planner.files.reading.measures import apply_units, doubt_bare_quantity
from ink_planner.files.reading.priorities import settle_priorities
from ink_planner.files.reading.questions import POINT, Findings
from ink_planner.files.reading.rows import (
    count_merged_once,
    drop_footer,
    drop_totals,
    fill_down,
    names_like_totals,
    take_units,
)
from ink_planner.files.reading.sheet import shown
from ink_planner.files.reading.spelling import respell
from ink_planner.files.reading.unused import doubt_columns


def finish(
    tables: Sequence[Laid],
    settings: Sequence[Column],
    others: Tables,
    findings: Findings,
    local_mark: str = "",
) -> Tables:
    """The other tables of the plant, with these in plain form.

    `local_mark` is the decimal mark of the program that pasted cells come from.
    """
    _tidy_rows(tables, others)
    for laid in tables:
        apply_units(laid, settings)
    context = _context(tables, settings, others, findings)
    strips = {}
    for laid in tables:
        spread_shifts(laid)
        join_and_split(laid, context)
        doubt_columns(laid)
        strips[laid.schema.name] = strips_of(laid, settings, context)
        for strip in strips[laid.schema.name] if local_mark else ():
            assume_local_mark(strip, local_mark)
    told = len(findings.notes)
    settle([strip for listed in strips.values() for strip in listed], findings)
    for laid in tables:
        table = settle_priorities(laid, table_of(laid, strips[laid.schema.name]), findings)
        others = others.with_table(laid.schema.name, table)
    for laid in tables:
        doubt_bare_quantity(laid, others)
    findings.notes[told:told] = [note for laid in tables for note in laid.notes]
    names = Names(others)
    for laid in tables:
        table = respell(laid.schema, others[laid.schema.name], names, findings)
        others = others.with_table(laid.schema.name, table)
    return others


def _tidy_rows(tables: Sequence[Laid], others: Tables) -> None:
    lists = [laid for laid in tables if not laid.origins]
    real_names = names_like_totals(lists)
    for name, table in others.items():
        if all(name != laid.schema.name for laid in tables):
            real_names.update(fold(row[0]) for row in table.rows if row)
    for laid in lists:
        take_units(laid)
        count_merged_once(laid)
        drop_footer(laid)
        drop_totals(laid, real_names)
        fill_down(laid)


def _context(
    tables: Sequence[Laid], settings: Sequence[Column], others: Tables, findings: Findings
) -> Context:
    """Reads the start and the currency ahead of all else, which may depend on them."""
    own = next((laid for laid in tables if laid.schema.name == SETTINGS), None)
    if own is None:
        return Context.of(others)
    strips = {strip.column.name: strip for strip in strips_of(own, settings, Context())}
    currency = tidy(shown(strips["currency"].cells[0])) if "currency" in strips else ""
    if "start" not in strips:
        return Context(None, currency)
    trial = [strips["start"]]
    if isinstance(trial[0].meanings[0], Depends):  # other dates may tell its day from its month
        rest = (s for laid in tables if laid is not own for s in strips_of(laid, (), Context()))
        trial += [strip for strip in rest if strip.column.cell in (Cell.MOMENT, Cell.DAY)]
    settle(trial, Findings(findings.answers))
    return Context(start_in(trial[0].plain[0]), currency)


def strips_of(laid: Laid, settings: Sequence[Column], context: Context) -> list[Strip]:
    """One for each column; among the settings, one for each value."""
    schema = laid.schema
    blank = Strip(EXTRA, (), schema.name, "", laid.numbers, context=context)
    blank.delimiter = laid.delimiter
    blank.usual_decimal = POINT if laid.delimiter == "," else ""
    typed: list[Column] = []
    if schema is SETTINGS_TABLE and "setting" in laid.columns:
        known = {setting.name: setting for setting in settings}
        typed = [known.get(shown(label), EXTRA) for label in laid.cells("setting")]
    strips = []
    for header in laid.columns:
        cells = laid.cells(header)
        if typed and header == "value":
            strips += [
                replace(blank, column=setting, cells=[cell], header=header, first=index, plain=[])
                for index, (setting, cell) in enumerate(zip(typed, cells, strict=True))
            ]
        else:
            column = schema.column(header) or schema.grid or EXTRA
            strips.append(replace(blank, column=column, cells=cells, header=header, plain=[]))
    return strips


def table_of(laid: Laid, strips: Sequence[Strip]) -> Table:
    """The table of strips that have been settled."""
    cells: dict[str, list[str]] = {name: [] for name in laid.columns}
    for strip in strips:
        cells[strip.header] += strip.plain
    return Table(tuple(cells), tuple(zip(*cells.values(), strict=True)), tuple(laid.numbers))

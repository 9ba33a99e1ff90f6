"""Reads the sheets of a book as the tables of a plant."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from ink_planner.core.kind import Kind
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import SETTINGS_TABLE, Cell, Column, PlantSchema, TableSchema
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import fold
from ink_planner.files.reading.columns import EXTRA, Strip, settle
from ink_planner.files.reading.headings import sheets_for, spellings, squash
from ink_planner.files.reading.layout import Laid, lay_out
from ink_planner.files.reading.questions import POINT, Findings
from ink_planner.files.reading.rows import (
    drop_footer,
    drop_totals,
    drop_units,
    fill_down,
    names_like_totals,
)
from ink_planner.files.reading.seal import unsealed
from ink_planner.files.reading.sheet import Book, shown

_SHEETS_SEARCHED = 20
_NUMERIC_NAME = re.compile(r"\d{1,15}([.,]\d{1,15})?([eE][+-]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True, slots=True)
class SingleTable:
    table: Table
    sheet: str
    headings: Mapping[str, str]  # each heading in the file, and the column that it became


def read_plant(
    book: Book, find_kind: Callable[[str], Kind], findings: Findings
) -> tuple[Kind, Tables]:
    found: dict[str, Table | Laid] = {}
    used = set()

    def take(schema: TableSchema) -> None:
        if name := _sheet_for(book, schema):
            used.add(name)
            sheet = book.read(name, spellings(schema.columns))
            exported = unsealed(sheet, book.seals.get(schema.name, ""))
            found[schema.name] = exported or lay_out(sheet, schema)

    take(SETTINGS_TABLE)
    kind = find_kind(_kind_named(found.get(SETTINGS)))
    for schema in kind.schema.tables:
        take(schema)
    if not found:
        wanted = ", ".join(table.name for table in kind.schema.tables if table.required)
        what = "file" if book.text else "sheet"
        cause = f"No {what} is named after a table of a plant (found: {_listed(book.names)})."
        raise InputError(Problem(cause, f"Name the {what}s settings, {wanted}."))
    findings.notes += _doubt_unused(kind.schema, found, set(book.names) - used, book.text)
    laid = [table for table in found.values() if isinstance(table, Laid)]
    exported = {name: table for name, table in found.items() if isinstance(table, Table)}
    tables = _finish(laid, kind.schema.settings, Tables(exported), findings)
    return kind, Tables({name: tables[name] for name in found})


def read_table(
    book: Book,
    schema: TableSchema,
    context: Tables,
    findings: Findings,
    sheet: str = "",
    mapping: Mapping[str, str] | None = None,
    settings: Sequence[Column] = (),
) -> SingleTable:
    """One table, from the sheet named after it or else the one that fits it best.

    `context` defines the names that it may use. For `mapping`, see `lay_out`.
    """
    known = spellings(schema.columns)
    name = sheet if sheet in book.names else _sheet_for(book, schema) or _best_sheet(book, schema)
    read = book.read(name, {*known, *map(squash, mapping or ())})
    laid = lay_out(read, schema, mapping)
    if not read.rows:
        raise InputError(f"{read.name} is empty. Choose the file that has the {schema.name}.")
    table = _finish([laid], settings, context, findings)[schema.name]
    return SingleTable(table, name, laid.headings)


def _best_sheet(book: Book, schema: TableSchema) -> str:
    def fit(name: str) -> tuple[int, bool]:
        try:
            sheet = book.read(name, spellings(schema.columns))
        except InputError:  # it is told if no other sheet will do
            return 0, False
        columns = lay_out(sheet, schema).columns if sheet.rows else []
        return sum(schema.column(name) is not None for name in columns), bool(sheet.rows)

    return max(book.names[:_SHEETS_SEARCHED], key=fit) if len(book.names) > 1 else book.names[0]


def _sheet_for(book: Book, schema: TableSchema) -> str:
    names = sheets_for(schema, book.names, files=book.text)
    if len(names) > 1:
        cause = f"{_listed(names)} could each be this table."
        raise InputError(Problem(cause, "Rename or remove all but one.", schema.name))
    return names[0] if names else ""


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names[:8]) + ", …" * (len(names) > 8)


def _kind_named(settings: Table | Laid | None) -> str:
    if isinstance(settings, Laid):
        rows = ([shown(cell) for cell in row] for row in settings.rows.values())
        settings = Table.of(settings.columns, rows)
    pairs = (
        zip(settings.column("setting"), settings.column("value"), strict=True) if settings else ()
    )
    return next((value for name, value in pairs if squash(name) == "kind"), "")


def _doubt_unused(
    schema: PlantSchema, found: Iterable[str], unused: set[str], files: bool
) -> Iterable[Problem]:
    by_key = {squash(name.rpartition(".")[0] if files else name): name for name in sorted(unused)}
    for table in (SETTINGS_TABLE, *schema.tables):
        if table.name not in found:
            for key in get_close_matches(squash(table.name), by_key, 1, 0.75):
                cause = f'"{by_key[key]}" is not the name of a table, so it is ignored.'
                yield Problem(cause, f'If it means "{table.name}", name it so.', warning=True)


def _finish(
    tables: Sequence[Laid], settings: Sequence[Column], context: Tables, findings: Findings
) -> Tables:
    """The context, with these tables in plain form."""
    real_names = names_like_totals(tables)
    for name, table in context.items():
        if all(name != laid.schema.name for laid in tables):
            real_names.update(fold(row[0]) for row in table.rows if row)
    strips = {}
    for laid in tables:
        drop_units(laid)
        drop_footer(laid)
        drop_totals(laid, real_names)
        fill_down(laid)
        findings.notes += laid.notes
        strips[laid.schema.name] = _strips(laid, settings)
    settle([strip for listed in strips.values() for strip in listed], findings)
    for laid in tables:
        cells: dict[str, list[str]] = {name: [] for name in laid.columns}
        for strip in strips[laid.schema.name]:
            cells[strip.header] += strip.plain
        rows = tuple(zip(*cells.values(), strict=True))
        context = context.with_table(laid.schema.name, Table(tuple(cells), rows, tuple(laid.rows)))
    names = Names(context)
    for laid in tables:
        table = _respell(laid.schema, context[laid.schema.name], names, findings)
        context = context.with_table(laid.schema.name, table)
    return context


def _strips(laid: Laid, settings: Sequence[Column]) -> list[Strip]:
    schema, rows = laid.schema, list(laid.rows.values())
    usual = POINT if laid.delimiter == "," else ""
    blank = Strip(
        EXTRA, (), schema.name, "", list(laid.rows), delimiter=laid.delimiter, usual_decimal=usual
    )
    typed: list[Column] = []
    if schema is SETTINGS_TABLE and "setting" in laid.columns:
        known, position = spellings(settings), laid.columns.index("setting")
        typed = [known.get(squash(shown(row[position])), EXTRA) for row in rows]
        for row, setting in zip(rows, typed, strict=True):
            row[position] = setting.name or row[position]
    strips = []
    for position, header in enumerate(laid.columns):
        cells = [row[position] for row in rows]
        if typed and header == "value":
            strips += [
                replace(blank, column=setting, cells=[cell], header=header, first=index, plain=[])
                for index, (setting, cell) in enumerate(zip(typed, cells, strict=True))
            ]
        else:
            column = schema.column(header) or schema.grid or EXTRA
            strips.append(replace(blank, column=column, cells=cells, header=header, plain=[]))
    return strips


def _respell(schema: TableSchema, table: Table, names: Names, findings: Findings) -> Table:
    """Names as they are defined, also where a spreadsheet has made 7 of 007."""
    headers, columns = list(table.columns), [table.column(name) for name in table.columns]
    for position, header in enumerate(table.columns):
        column = schema.column(header)
        if column is None and schema.grid:
            name = _Speller(names.known(schema.grid)).spelling(header)
            headers[position] = header if name in headers else name
        elif column and column.cell in (Cell.NAME, Cell.CHOICE) and names.known(column):
            speller, told = _Speller(names.known(column)), set()
            for index, text in enumerate(columns[position]):
                columns[position][index] = name = speller.spelling(text)
                if fold(name) != fold(text) and name not in told:
                    told.add(name)
                    cause = f'{text} is read as "{name}": spreadsheets make numbers of such names.'
                    place = (schema.name, table.row_number(index), header, True, index)
                    findings.notes.append(Problem(cause, "Format the column as text.", *place))
    return Table(tuple(headers), tuple(zip(*columns, strict=True)), table.source_rows)


class _Speller:
    def __init__(self, known: Mapping[str, str]) -> None:
        self._known = known
        self._by_number: dict[float | None, list[str]] = {}
        for name in known.values():
            self._by_number.setdefault(self._number(name), []).append(name)
        self._by_number.pop(None, None)

    def spelling(self, text: str) -> str:
        if fold(text) in self._known:
            return self._known[fold(text)]
        alike = self._by_number.get(self._number(text), [])
        return alike[0] if len(alike) == 1 else text

    @staticmethod
    def _number(name: str) -> float | None:
        return float(name.replace(",", ".")) if _NUMERIC_NAME.fullmatch(name) else None

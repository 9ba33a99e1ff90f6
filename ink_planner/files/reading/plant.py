"""Reads the sheets of a book as the tables of a plant."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.kind import Kind
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import SETTINGS_TABLE, Column, TableSchema
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import tidy
from ink_planner.files.reading.finishing import finish
from ink_planner.files.reading.headings import known_headings, sheets_for, squash
from ink_planner.files.reading.laid import Laid
from ink_planner.files.reading.layout import lay_out
from ink_planner.files.reading.questions import Findings
from ink_planner.files.reading.seal import doubt_edited, unsealed
from ink_planner.files.reading.sheet import Book, shown
from ink_planner.files.reading.unused import doubt_sheets, headed_like, listed

_SHEETS_SEARCHED = 20


@dataclass(frozen=True, slots=True)
class SingleTable:
    table: Table
    sheet: str
    # Each heading in the file, and the column that it became. A matrix has none.
    headings: Mapping[str, str]


def read_plant(
    book: Book, find_kind: Callable[[str], Kind], findings: Findings
) -> tuple[Kind, Tables]:
    """The kind of plant that a book holds, and its tables."""
    found: dict[str, Table | Laid] = {}
    so_far: dict[str, Table] = {}  # roughly, for the names that they define
    used = set()

    def take(schema: TableSchema) -> None:
        if name := _sheet_for(book, schema):
            used.add(name)
            sheet = book.read(name, known_headings(schema))
            kind = _kind_named(so_far.get(SETTINGS))
            table = unsealed(sheet, schema, book.seals.get(schema.name, ""), kind)
            found[schema.name] = table or lay_out(sheet, schema, Names(Tables(so_far)))
            so_far[schema.name] = _rough(found[schema.name])

    take(SETTINGS_TABLE)
    kind = find_kind(_kind_named(so_far.get(SETTINGS)))
    for schema in kind.schema.tables:
        take(schema)
    if not found:
        wanted = ", ".join(table.name for table in kind.schema.tables if table.required)
        what = "file" if book.text else "sheet"
        cause = f"No {what} is named after a table of a plant (found: {listed(book.names)})."
        raise InputError(Problem(cause, f"Name the {what}s settings, {wanted}."))
    findings.notes += doubt_sheets(book, kind.schema, found, used)
    laid = [table for table in found.values() if isinstance(table, Laid)]
    exported = {name: table for name, table in found.items() if isinstance(table, Table)}
    tables = finish(laid, kind.schema.settings, Tables(exported), findings)
    for schema in (each.schema for each in laid):
        findings.notes += doubt_edited(tables[schema.name], schema, book.seals.get(schema.name, ""))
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
    names = Names(context.without(schema.name))
    name = sheet if sheet in book.names else _sheet_for(book, schema)
    name = name or _best_sheet(book, schema, names)
    read = book.read(name, {*known_headings(schema), *map(squash, mapping or ())})
    if not read.rows:
        raise InputError(f"{read.name} is empty. Choose the file that has the {schema.name}.")
    sealed = book.seals.get(schema.name, "")
    exported = unsealed(read, schema, sealed, context.setting("kind"))
    if exported and not mapping:
        return SingleTable(exported, name, {column: column for column in exported.columns})
    laid = lay_out(read, schema, names, mapping)
    table = finish([laid], settings, context, findings)[schema.name]
    findings.notes += doubt_edited(table, schema, sealed)
    return SingleTable(table, name, laid.headings)


def _rough(table: Table | Laid) -> Table:
    if isinstance(table, Table):
        return table
    rows = (tuple(tidy(shown(cell)) for cell in row) for row in table.rows.values())
    return Table(tuple(table.columns), tuple(rows))


def _best_sheet(book: Book, schema: TableSchema, names: Names) -> str:
    def fit(name: str) -> tuple[int, int, bool]:
        try:
            sheet = book.read(name, known_headings(schema))
        except InputError:  # it is told if no other sheet will do
            return 0, 0, False
        laid = lay_out(sheet, schema, names)
        own = sum(schema.column(name) is not None for name in laid.columns) if sheet.rows else 0
        return own, -len(laid.renamed), bool(sheet.rows)

    return max(book.names[:_SHEETS_SEARCHED], key=fit) if len(book.names) > 1 else book.names[0]


def _sheet_for(book: Book, schema: TableSchema) -> str:
    names = sheets_for(schema, book.names, files=book.text)
    if not (schema.required or sheets_for(schema, names, files=book.text, english=True)):
        # "Diensten" may as well be a staff roster, which must not block the plant.
        names = [name for name in names if headed_like(book, name, [schema])]
    if len(names) > 1:
        cause = f"{listed(names)} could each be this table."
        raise InputError(Problem(cause, "Rename or remove all but one.", schema.name))
    return names[0] if names else ""


def _kind_named(settings: Table | None) -> str:
    records = settings.records() if settings else []
    return next((r.get("value", "") for r in records if squash(r.get("setting", "")) == "kind"), "")

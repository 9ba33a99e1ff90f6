"""Works out what importing a file would do, without doing it. Runs off the window's thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import SETTINGS_TABLE, TableSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.files.reading.headings import sheets_for
from ink_planner.files.reading.plant import SingleTable, read_plant, read_table
from ink_planner.files.reading.questions import Answers, Findings, Question
from ink_planner.files.reading.sheet import Book
from ink_planner.files.reading.sources import open_book
from ink_planner.plants import find_kind
from ink_planner.ui.importing.differences import Difference, differences
from ink_planner.ui.importing.mapping import Columns, first_mapping

WHOLE_PLANT, NEW_PLANT = "*", "*new"
_LEAST_FOR_A_PLANT = 3  # sheets named after tables


@dataclass(frozen=True, slots=True)
class Request:
    path: Path
    take: str = ""  # a table's name, WHOLE_PLANT or NEW_PLANT; empty: whatever the file holds
    add: bool = False  # to the table's present rows, instead of replacing them
    sheet: str = ""
    mapping: Columns | None = None  # None until the user changes it
    answers: Answers = field(default_factory=Answers)


@dataclass(frozen=True, slots=True)
class Proposal:
    take: str
    plant: Plant | None = None  # None if the file cannot be read
    problems: Sequence[Problem] = ()
    questions: Sequence[Question] = ()
    changes: Sequence[Difference] = ()
    sheets: Sequence[str] = ()
    single: SingleTable | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)

    @property
    def schema(self) -> TableSchema | None:
        """That of the one table which is taken."""
        return self.plant.kind.schema.table(self.take) if self.plant else None

    @property
    def unmapped(self) -> list[str]:
        """The required columns that no column of the file stands for."""
        if not (self.single and self.schema):
            return []
        present = set(self.single.table.columns)
        needed = (column for column in self.schema.columns if column.required)
        return [column.name for column in needed if not present & {column.name, *column.unless}]


def propose(request: Request, present: Plant, remembered: Sequence[Columns]) -> Proposal:
    findings, take = Findings(request.answers), request.take
    sheets: Sequence[str] = ()
    try:
        with open_book(request.path, findings) as book:
            sheets, take = book.names, take or _what_it_holds(book, present)
            if schema := present.kind.schema.table(take):
                proposal = _one_table(request, book, schema, present, remembered, findings)
            else:
                proposal = _whole_plant(take, book, present, findings)
    except InputError as fault:
        proposal = Proposal(take, problems=fault.problems)
    return replace(proposal, sheets=sheets, questions=list(findings.questions.values()))


def _what_it_holds(book: Book, present: Plant) -> str:
    schema = present.kind.schema
    names = (schema.orders.table, *(table.name for table in schema.tables))
    tables = {name: table for name in names if (table := schema.table(name))}
    found = [name for name in tables if sheets_for(tables[name], book.names, files=book.text)]
    has_settings = sheets_for(SETTINGS_TABLE, book.names, files=book.text)
    if len(found) >= _LEAST_FOR_A_PLANT or (has_settings and len(book.names) > 2):
        return WHOLE_PLANT
    return found[0] if found else SETTINGS_TABLE.name if has_settings else schema.orders.table


def _whole_plant(take: str, book: Book, present: Plant, findings: Findings) -> Proposal:
    kind, tables = read_plant(book, find_kind, findings)
    if kind is not present.kind:
        take = NEW_PLANT  # the open plant's plans would mean nothing for it
    plant = Plant(kind, tables, tuple(findings.notes))
    before = Tables() if take == NEW_PLANT else present.tables
    return Proposal(take, plant, plant.problems, changes=differences(kind.schema, before, tables))


def _one_table(
    request: Request,
    book: Book,
    schema: TableSchema,
    present: Plant,
    remembered: Sequence[Columns],
    findings: Findings,
) -> Proposal:
    def read(sheet: str, mapping: Columns | None, into: Findings) -> SingleTable:
        settings = present.kind.schema.settings
        return read_table(book, schema, present.tables, into, sheet, mapping, settings)

    mapping, sheet = request.mapping, request.sheet
    if mapping is None:
        unmapped = read(sheet, None, Findings(request.answers))
        mapping, sheet = first_mapping(unmapped, schema, present, remembered), unmapped.sheet
    single = read(sheet, mapping, findings)
    table, notes = single.table, findings.notes
    if request.add and schema.name in present.tables:
        old = present.tables[schema.name]
        numbers = (*map(old.row_number, range(len(old.rows))), *table.source_rows)
        joined = old.with_records([*old.records(), *table.records()])
        table = Table(joined.columns, joined.rows, numbers)
        notes = [n if n.index is None else replace(n, index=n.index + len(old.rows)) for n in notes]
    tables = present.tables.with_table(schema.name, table)
    if find_kind(tables.setting("kind")) is not present.kind:
        raise InputError("These settings are for another kind of plant. Import all its tables.")
    plant = Plant(present.kind, tables, tuple(notes))
    changes = differences(present.kind.schema, present.tables, tables)
    return Proposal(schema.name, plant, plant.problems, (), changes, (), single, mapping)

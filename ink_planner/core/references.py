"""Where a plant's names are used, so that renaming, copying and deleting can follow them."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.values import fold, matches, parse_names


@dataclass(frozen=True, slots=True)
class Name:
    """A name, and the column that defines it."""

    table: str
    column: str
    text: str

    @property
    def source(self) -> str:
        return f"{self.table}.{self.column}"


@dataclass(frozen=True, slots=True)
class Use:
    """A cell that holds a name, or with no `index` the heading of a grid's column."""

    table: str
    index: int | None
    header: str
    column: Column


@dataclass(frozen=True, slots=True)
class Renaming:
    tables: Tables
    followed: tuple[Use, ...]
    # Left as they were: the old name also means something else there, or a pattern matched it.
    doubtful: tuple[Use, ...]


@dataclass(frozen=True, slots=True)
class References:
    schemas: Sequence[TableSchema]
    settings: Sequence[Column] = ()

    def defines(self, table: str, column: str) -> bool:
        """Whether anything may refer to the names in a column."""
        columns = [c for schema in self.schemas for c in (*schema.columns, schema.grid) if c]
        return any(f"{table}.{column}" in c.refers for c in (*columns, *self.settings))

    def uses(self, tables: Tables, name: Name) -> list[Use]:
        """Every place that holds the name itself; patterns do not count."""
        wanted = fold(name.text)
        return [
            use
            for use, text in self._places(tables, name.source)
            if any(fold(part) == wanted for part in _parts(use.column, text, wanted))
        ]

    def rename(self, tables: Tables, name: Name, new: str) -> Renaming:
        """Rename in every row that defines the name, and wherever it is referred to."""
        followed: list[Use] = []
        doubtful: list[Use] = []
        for use in self.uses(tables, name):
            (doubtful if _also_means(tables, use.column, name) else followed).append(use)
        doubtful += [
            use
            for use, text in self._places(tables, name.source)
            if use.column.wildcards and "*" in text
            if matches(text, name.text) and not matches(text, new)
        ]
        defining = Column(name.column, Cell.NAME, "")
        definitions = [
            Use(name.table, index, name.column, defining)
            for index, text in enumerate(tables[name.table].column(name.column))
            if fold(text) == fold(name.text)
        ]
        for use in (*definitions, *followed):
            table = tables[use.table]
            if use.index is None:
                table = _with_heading(table, use.header, new)
            else:
                text = table.rows[use.index][table.columns.index(use.header)]
                table = table.with_cell(use.index, use.header, _replaced(use, text, name.text, new))
            tables = tables.with_table(use.table, table)
        return Renaming(tables, tuple(followed), tuple(doubtful))

    def delete(
        self, tables: Tables, table: str, indices: Collection[int]
    ) -> tuple[Tables, Mapping[Name, list[Use]]]:
        """Delete rows with the rows that belong to them. Also gives the uses left dangling."""
        before = tables[table]
        tables = tables.with_table(table, without_rows(before, indices))
        gone = {
            Name(table, column, text.strip())
            for column in before.columns
            if self.defines(table, column)
            for kept in [{"", *map(fold, tables[table].column(column))}]
            for text in before.column(column)
            if fold(text) not in kept
        }
        for name in gone:
            for schema in self._dependents(name.source):
                owned = self._owned_rows(tables, schema, name.text)
                if owned:
                    rest = without_rows(tables[schema.name], owned)
                    tables = tables.with_table(schema.name, rest)
        dangling = {
            name: [u for u in self.uses(tables, name) if not _also_means(tables, u.column, name)]
            for name in sorted(gone, key=lambda name: (name.column, name.text))
        }
        return tables, {name: uses for name, uses in dangling.items() if uses}

    def duplicate(self, tables: Tables, schema: TableSchema, indices: Sequence[int]) -> Tables:
        """Put copies after the last of these rows, with copies of the rows that belong to them."""
        records = tables[schema.name].records()
        copies = [dict(records[index]) for index in indices]
        key = schema.column(schema.key[0]) if len(schema.key) == 1 else None
        if key and key.cell in (Cell.NAME, Cell.TEXT) and not (key.refers or key.choices):
            taken = {fold(record.get(key.name, "")) for record in records}
            for copy in copies:
                if old := copy.get(key.name, "").strip():
                    copy[key.name] = new = _unused_name(old, taken)
                    taken.add(fold(new))
                    tables = self._copy_owned(tables, Name(schema.name, key.name, old), new)
        records[max(indices) + 1 : max(indices) + 1] = copies
        return tables.with_table(schema.name, tables[schema.name].with_records(records))

    def _copy_owned(self, tables: Tables, name: Name, new: str) -> Tables:
        for schema in self._dependents(name.source):
            if owned := self._owned_rows(tables, schema, name.text):
                records = tables[schema.name].records()
                records += [records[index] | {schema.columns[0].name: new} for index in owned]
                tables = tables.with_table(schema.name, tables[schema.name].with_records(records))
        return tables

    def _dependents(self, source: str) -> list[TableSchema]:
        """Tables whose rows are part of what their first column names: details, and grids."""
        home = source.partition(".")[0]
        return [
            schema
            for schema in self.schemas
            if schema.name != home
            if (schema.parent == home and source in schema.columns[0].refers)
            or (schema.grid and schema.columns[0].refers == (source,))
        ]

    @staticmethod
    def _owned_rows(tables: Tables, schema: TableSchema, owner: str) -> list[int]:
        texts = tables.get(schema.name, schema.blank()).column(schema.columns[0].name)
        return [index for index, text in enumerate(texts) if fold(text) == fold(owner)]

    def _places(self, tables: Tables, source: str) -> Iterator[tuple[Use, str]]:
        for schema in self.schemas:
            table = tables.get(schema.name, schema.blank())
            for header in table.columns:
                column = schema.column(header)
                if column and source in column.refers:
                    for index, text in enumerate(table.column(header)):
                        yield Use(schema.name, index, header, column), text
                elif not column and schema.grid and source in schema.grid.refers:
                    yield Use(schema.name, None, header, schema.grid), header
        referring = {fold(each.name): each for each in self.settings if source in each.refers}
        for index, record in enumerate(tables[SETTINGS].records() if SETTINGS in tables else ()):
            if setting := referring.get(fold(record.get("setting", ""))):
                yield Use(SETTINGS, index, "value", setting), record.get("value", "")


def without_rows(table: Table, indices: Collection[int]) -> Table:
    dropped = set(indices)
    return Table(table.columns, tuple(r for n, r in enumerate(table.rows) if n not in dropped))


def without_columns(table: Table, headers: Collection[str]) -> Table:
    kept = [number for number, header in enumerate(table.columns) if header not in headers]
    rows = tuple(tuple(row[number] for number in kept) for row in table.rows)
    return Table(tuple(table.columns[number] for number in kept), rows)


def _parts(column: Column, text: str, whole: str) -> Sequence[str]:
    # A list may be one name that has a comma in it.
    return parse_names(text) if column.cell is Cell.NAMES and fold(text) != whole else (text,)


def _replaced(use: Use, text: str, old: str, new: str) -> str:
    parts = _parts(use.column, text, fold(old))
    return ", ".join(new if fold(part) == fold(old) else part for part in parts)


def _with_heading(table: Table, old: str, new: str) -> Table:
    """A column that is headed `new` already, left from a name now deleted, gives way."""
    table = without_columns(table, [h for h in table.columns if h != old and fold(h) == fold(new)])
    return Table(tuple(new if header == old else header for header in table.columns), table.rows)


def _also_means(tables: Tables, column: Column, name: Name) -> bool:
    others = list(column.choices)
    for source in column.refers:
        table, _, header = source.partition(".")
        if source != name.source and table in tables:
            others += tables[table].column(header)
    return fold(name.text) in map(fold, others)


def _unused_name(name: str, taken: Collection[str]) -> str:
    stem, number = re.sub(r" copy( \d+)?$", "", name), 1
    while fold(new := f"{stem} copy" + (f" {number}" if number > 1 else "")) in taken:
        number += 1
    return new

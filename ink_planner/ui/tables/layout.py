"""A table as its editor lays it out: all its possible columns, and the rows a grid implies."""

from collections.abc import Mapping
from dataclasses import dataclass

from ink_planner.core.references import without_columns, without_rows
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import fold

Changes = Mapping[tuple[int, str], str]  # by row and header; a row past the end is a new one
_EXTRA_HELP = "A column of your own. It is kept, and does not affect plans."


@dataclass(frozen=True, slots=True)
class Layout:
    """`full` is the stored table, widened and lengthened; stored rows keep their numbers."""

    schema: TableSchema
    stored: Table
    full: Table
    columns: Mapping[str, Column]  # by header, in the order shown
    order: tuple[int, ...]  # rows of `full` in their natural order
    listed: bool  # it has one row for each name of another table, and takes no others

    @classmethod
    def of(cls, schema: TableSchema, tables: Tables) -> "Layout":
        stored, names = tables.get(schema.name, schema.blank()), Names(tables)
        columns = {column.name: column for column in schema.columns}
        others = [header for header in stored.columns if header not in columns]
        if schema.grid:
            spelling = {fold(header): header for header in others}
            for key, name in names.known(schema.grid).items():
                columns.setdefault(spelling.get(key, name), schema.grid)
            others = [header for header in others if any(stored.column(header))]
        for header in others:
            columns.setdefault(header, schema.grid or Column(header, Cell.TEXT, _EXTRA_HELP))
        headers = (*stored.columns, *(header for header in columns if header not in stored.columns))
        padding = ("",) * (len(headers) - len(stored.columns))
        rows = [row + padding for row in stored.rows] if padding else list(stored.rows)
        order, first = list(range(len(rows))), schema.columns[0]
        listed = bool(schema.grid and first.refers and schema.key == (first.name,))
        if listed:
            known, keys = names.known(first), list(map(fold, stored.column(first.name)))
            for key in [key for key in known if key not in keys]:
                rows.append(tuple(known[key] if h == first.name else "" for h in headers))
                keys.append(key)
            place = {key: number for number, key in enumerate(known)}
            order = sorted(range(len(rows)), key=lambda row: place.get(keys[row], len(place)))
        return cls(schema, stored, Table(headers, tuple(rows)), columns, tuple(order), listed)

    def text(self, row: int, header: str) -> str:
        inside = row < len(self.full.rows)
        return self.full.rows[row][self.full.columns.index(header)] if inside else ""

    def is_grid(self, header: str) -> bool:
        return self.columns[header] is self.schema.grid

    def changed(self, changes: Changes) -> Table:
        """The table to store. Rows and columns that were only shown stay out of it while empty."""
        if all(self.text(*place) == text for place, text in changes.items()):
            return self.stored
        headers, rows = self.full.columns, list(self.full.rows)
        for (row, header), text in changes.items():
            rows += [("",) * len(headers)] * (row + 1 - len(rows))
            at = headers.index(header)
            rows[row] = (*rows[row][:at], text, *rows[row][at + 1 :])
        shown = self.full.rows
        untouched = [
            number
            for number in range(len(self.stored.rows), len(rows))
            if not any(rows[number]) or (number < len(shown) and rows[number] == shown[number])
        ]
        table = without_rows(Table(headers, tuple(rows)), untouched)
        empty = [h for h in headers[len(self.stored.columns) :] if not any(table.column(h))]
        return without_columns(table, empty) if empty else table

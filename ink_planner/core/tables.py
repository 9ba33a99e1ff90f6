"""A plant's data as named tables of text.

Cells are text so that half-finished and faulty entries are kept exactly as typed. They get their
types in `validation`.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ink_planner.core.frames import Frame, cells_of, frame_of
from ink_planner.core.values import fold, to_text

SETTINGS = "settings"
FIRST_ROW = 2  # below the header


@dataclass(frozen=True, slots=True)
class Table:
    """An immutable table. Every row has one cell per column."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...] = ()
    source_rows: tuple[int, ...] = field(default=(), compare=False)  # row numbers in the file read

    @classmethod
    def of(cls, columns: Sequence[str], rows: Iterable[Sequence[object]] = ()) -> "Table":
        """A table from any values; short rows are padded."""
        width = len(columns)
        cells = tuple((*map(to_text, row), *[""] * (width - len(row))) for row in rows)
        return cls(tuple(columns), cells)

    @classmethod
    def from_frame(cls, frame: Frame) -> "Table":
        """A pandas frame as it stands: its headings must be the names of the columns."""
        return cls.of(*cells_of(frame))

    def to_frame(self) -> Frame:
        """The cells, as text, in a pandas frame."""
        return frame_of(self.columns, self.rows)

    def row_number(self, index: int) -> int:
        """The number that a user sees beside a row."""
        if len(self.source_rows) == len(self.rows):
            return self.source_rows[index]
        return index + FIRST_ROW

    def column(self, name: str) -> list[str]:
        """A column's cells; all empty if the table lacks it."""
        if name not in self.columns:
            return [""] * len(self.rows)
        position = self.columns.index(name)
        return [row[position] for row in self.rows]

    def records(self) -> list[dict[str, str]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def with_records(self, records: Iterable[Mapping[str, object]]) -> "Table":
        """These rows in place of the present ones. New keys become new columns."""
        listed = list(records)
        columns = list(dict.fromkeys([*self.columns, *(key for row in listed for key in row)]))
        return Table.of(columns, ([row.get(name) for name in columns] for row in listed))

    def with_cell(self, index: int, column: str, text: str) -> "Table":
        if column not in self.columns:
            rows = tuple((*row, "") for row in self.rows)
            wider = replace(self, columns=(*self.columns, column), rows=rows)
            return wider.with_cell(index, column, text)
        row = list(self.rows[index])
        row[self.columns.index(column)] = text
        return replace(self, rows=(*self.rows[:index], tuple(row), *self.rows[index + 1 :]))


class Tables(Mapping[str, Table]):
    """An immutable set of named tables."""

    def __init__(self, tables: Mapping[str, Table] | None = None) -> None:
        self._tables = dict(tables or {})

    def __getitem__(self, name: str) -> Table:
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"Tables({self._tables!r})"

    @cached_property
    def digest(self) -> str:
        """Equal for tables that differ only in the plant's name, or in what is empty."""
        digest = hashlib.sha256()
        for name, table in sorted(self.items()):
            rows = [[c for c in zip(table.columns, row, strict=True) if c[1]] for row in table.rows]
            if name == SETTINGS:
                rows = sorted(r for r in rows if len(r) > 1 and fold(r[0][1]) != "name")
            if filled := [sorted(row) for row in rows if row]:
                digest.update(ascii((name, filled)).encode())
        return digest.hexdigest()[:16]

    def uses(self, source: str) -> bool:
        """Whether any cell of "table.column" is filled. True if `source` is empty."""
        table, _, header = source.partition(".")
        return not source or (table in self and any(map(str.strip, self[table].column(header))))

    def with_table(self, name: str, table: Table) -> "Tables":
        return Tables({**self._tables, name: table})

    def without(self, *names: str) -> "Tables":
        return Tables({name: table for name, table in self.items() if name not in names})

    def setting(self, name: str) -> str:
        """A setting's text; empty if it is not given."""
        for record in self._settings().records():
            if fold(record.get("setting", "")) == fold(name):
                return record.get("value", "")
        return ""

    def with_settings(self, **values: object) -> "Tables":
        table = self._settings()
        records = table.records()
        by_name = {fold(record.get("setting", "")): record for record in reversed(records)}
        for name, value in values.items():
            if fold(name) not in by_name:
                records.append(by_name.setdefault(fold(name), {"setting": name}))
            by_name[fold(name)]["value"] = to_text(value)
        return self.with_table(SETTINGS, table.with_records(records))

    def _settings(self) -> Table:
        return self.get(SETTINGS, Table(("setting", "value")))

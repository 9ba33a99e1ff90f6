"""A plant: its tables, and what follows from them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ink_planner.core.frames import Frame, is_frame
from ink_planner.core.kind import Kind, Planner
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Parsed, parse_plant


@dataclass(frozen=True)
class Plant:
    """A plant's tables, and what follows from them. `load` makes one. It is immutable.

    Attributes:
        kind: Its kind of plant.
        tables: By name. Every cell is text.
        notes: The problems that were found in reading its file.
        name: From its settings.
        currency: Likewise.
        problems: Every error, and then every warning.
        errors: Only the errors. A plant that has any cannot be planned.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plant.with_tables(plant.tables.with_settings(name="Hall 2")).name
        'Hall 2'
    """

    kind: Kind = field(repr=False, compare=False)
    tables: Tables = field(repr=False)
    notes: tuple[Problem, ...] = field(default=(), compare=False)

    @property
    def name(self) -> str:
        return self.tables.setting("name") or self.kind.schema.title

    @property
    def currency(self) -> str:
        return self.tables.setting("currency") or "EUR"

    @property
    def parsed(self) -> Parsed:
        return self._built[0]

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Every error, then every warning."""
        # Of a cell that could not be read, the reader knows the cause best.
        told = {(p.table, p.index, p.column) for p in self.notes if p.column and not p.warning}
        found = (p for p in self.parsed.problems if (p.table, p.index, p.column) not in told)
        return tuple(sorted((*self.notes, *found), key=lambda p: p.warning))

    @property
    def errors(self) -> tuple[Problem, ...]:
        return tuple(problem for problem in self.problems if not problem.warning)

    @property
    def planner(self) -> Planner:
        """Raises InputError, with every error, if the plant has any."""
        planner = self._built[1]
        if planner is None or self.errors:
            raise InputError(self.errors)
        return planner

    def with_tables(self, tables: Mapping[str, Table | Frame]) -> "Plant":
        """A copy with other tables. Given pandas frames, it keeps the tables that are not named.

        A frame is taken as it stands, so a column that the table does not have gets a warning.
        """
        frames = {name: Table.from_frame(each) for name, each in tables.items() if is_frame(each)}
        if not frames:
            return Plant(self.kind, tables if isinstance(tables, Tables) else Tables(tables))
        kept = {} if isinstance(tables, Tables) else self.tables
        notes = (note for name, table in frames.items() for note in self._unused(name, table))
        return Plant(self.kind, Tables({**kept, **tables, **frames}), tuple(notes))

    def _unused(self, name: str, table: Table) -> Iterator[Problem]:
        schema = self.kind.schema.table(name)
        if schema is None:
            raise InputError(f'The plant has no table "{name}". Correct the name.')
        for header in table.columns:
            if not (schema.column(header) or schema.grid) and any(table.column(header)):
                remedy = "To have other headings and units read, use load(plant, tables=...)."
                cause = f'The column "{header}" is kept, but not used.'
                yield Problem(cause, remedy, name, warning=True)

    @cached_property
    def _built(self) -> tuple[Parsed, Planner | None]:
        parsed = parse_plant(self.kind.schema, self.tables)
        return parsed, self.kind.build(self.tables, parsed)

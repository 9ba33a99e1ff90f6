"""A table that has been found on a sheet, while its cells are still raw."""

from dataclasses import dataclass, field

from ink_planner.core.problems import Problem
from ink_planner.core.schema import TableSchema
from ink_planner.core.values import tidy
from ink_planner.files.reading.sheet import Raw

Rows = dict[int, list[Raw]]


@dataclass
class Laid:
    """Every row has one cell per column."""

    schema: TableSchema
    columns: list[str]
    rows: Rows  # by row number
    delimiter: str = ""
    headings: dict[str, str] = field(default_factory=dict)  # as in the file, and their column
    notes: list[Problem] = field(default_factory=list)
    title: str = ""  # what stands above the header
    units: dict[str, str] = field(default_factory=dict)  # by column, as its heading gives them
    renamed: set[str] = field(default_factory=set)  # the columns that the file heads otherwise
    unitless: set[str] = field(default_factory=set)  # those of them that name no unit
    dismissed: set[str] = field(default_factory=set)  # those that the user chose not to use
    unheaded: set[str] = field(default_factory=set)
    merged: set[tuple[int, str]] = field(default_factory=set)  # cells that repeat a merged one
    # Where rows were made from a matrix or split: the row in the file that each comes from.
    origins: dict[int, int] = field(default_factory=dict)

    @property
    def numbers(self) -> list[int]:
        """Each row's number in the file."""
        return [self.origins.get(number, number) for number in self.rows]

    @property
    def extra(self) -> list[str]:
        """The columns that are not the table's own."""
        return [name for name in self.columns if not (self.schema.column(name) or self.schema.grid)]

    def cells(self, name: str) -> list[Raw]:
        """A column, from top to bottom."""
        position = self.columns.index(name)
        return [row[position] for row in self.rows.values()]

    def filled(self, name: str) -> list[Raw]:
        """A column's cells that hold something; none if there is no such column."""
        return [c for c in self.cells(name) if not is_blank(c)] if name in self.columns else []

    def put(self, name: str, cells: list[Raw]) -> None:
        """Replace a column, or add it at the end."""
        if name not in self.columns:
            self.columns.append(name)
        position = self.columns.index(name)
        for row, cell in zip(self.rows.values(), cells, strict=True):
            row[position : position + 1] = [cell]

    def take(self, name: str) -> list[Raw]:
        """Remove a column whose cells have gone into another, and give them."""
        position = self.columns.index(name)
        del self.columns[position]
        return [row.pop(position) for row in self.rows.values()]

    def heading(self, name: str) -> str:
        """How the file heads a column."""
        return next((heading for heading, its in self.headings.items() if its == name), name)

    def warn(self, cause: str, remedy: str, row: int | None = None) -> None:
        """Add a warning to the notes."""
        self.notes.append(Problem(cause, remedy, self.schema.name, row, warning=True))


def is_blank(cell: Raw) -> bool:
    """Whether a cell shows nothing."""
    return isinstance(cell, str) and not (cell.strip() if cell.isascii() else tidy(cell))

"""A sheet as its file holds it, before anything is known of its meaning."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from ink_planner.core.values import to_text
from ink_planner.files.reading import limits


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    percent: bool = False  # shown times 100
    digits: int = 0  # shown with leading zeros up to this length
    unit: str = ""  # a word that its format shows after it


@dataclass(frozen=True, slots=True)
class Fault:
    """A cell without a usable value."""

    text: str
    cause: str
    remedy: str


@dataclass(frozen=True, slots=True)
class Overnight:
    """A date and time that is meant for the day after: the end of a period from the evening on."""

    text: str


# A date is one without a time of day, or a datetime.
Raw = str | bool | Number | date | timedelta | Fault | Overnight
Area = tuple[int, int, int, int]  # first and last row number, first and last column position


@dataclass
class Sheet:
    name: str
    rows: dict[int, list[Raw]] = field(default_factory=dict)  # by row number; no empty ones
    delimiter: str = ""  # only in text files
    widths: dict[int, int] = field(default_factory=dict)  # in text files: fields, empty ones too
    size: int = 0
    # The row number and position of each cell that only repeats a merged one.
    merged: set[tuple[int, int]] = field(default_factory=set)

    def put(self, number: int, position: int, cell: Raw) -> None:
        if cell == "":
            return
        row = self.rows.setdefault(number, [])
        if position >= len(row):
            self._grow(position + 1 - len(row), position + 1)
            row += [""] * (position + 1 - len(row))
        row[position] = cell

    def put_row(self, number: int, cells: list[Raw]) -> None:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            self.rows[number] = cells
            self._grow(len(cells), len(cells))

    def merge(self, areas: Iterable[Area]) -> None:
        """Repeat each merged cell over its area, but only in rows that hold something."""
        numbers = sorted(self.rows)
        width = max(map(len, self.rows.values()), default=0)
        work = 0
        for top, bottom, left, right in areas:
            if left < len(self.rows.get(top, ())):
                below = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
                across = range(left, min(right + 1, width))
                work += len(below) * max(1, len(across))
                limits.check(work, limits.CELLS, "merged cells", self.name)
                for number in below:
                    for position in across:
                        self.put(number, position, self.rows[top][left])
                        if (number, position) != (top, left):
                            self.merged.add((number, position))

    def _grow(self, cells: int, width: int) -> None:
        self.size += cells
        if self.size > limits.CELLS or width > limits.COLUMNS or len(self.rows) > limits.ROWS:
            limits.check(len(self.rows), limits.ROWS, "rows", self.name)
            limits.check(width, limits.COLUMNS, "columns", self.name)
            limits.check(self.size, limits.CELLS, "cells", self.name)


@dataclass
class Book:
    """Sheets are read on demand, so that one which is not wanted costs nothing."""

    names: list[str]
    # Given a name, and the headings to expect, which help to tell a text file's delimiter.
    read: Callable[[str, Collection[str]], Sheet]
    seals: dict[str, str] = field(default_factory=dict)  # see `seal`
    text: bool = False  # whether the names are those of text files
    read_top: Callable[[str, Collection[str]], Sheet] | None = None  # if that is quicker

    def glance(self, name: str, headings: Collection[str]) -> Sheet:
        """At least the first rows of a sheet. Adds nothing to the findings."""
        return (self.read_top or self.read)(name, headings)


def error_cell(text: str) -> Fault:
    return Fault(text, f"The cell shows the error {text}.", "Mend its formula, or type the value.")


def uncalculated(formula: str) -> Fault:
    return Fault(
        f"={formula}",
        "The cell has a formula, but the file does not hold its result.",
        "Open the workbook in Excel or LibreOffice and save it, or type the value.",
    )


def shown(cell: Raw) -> str:
    """A cell as text, where no column says what it should be."""
    match cell:
        case str():
            return cell
        case Number(value, percent=True):
            return f"{to_text(value * 100)}%"
        case Number(value, digits=digits):
            return to_text(value).zfill(digits)
        case timedelta():
            minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
            clock = f"{'-' * (cell.days < 0)}{minutes // 60:02}:{minutes % 60:02}"
            return f"{clock}:{seconds:02}" if seconds else clock
        case Fault() | Overnight():
            return cell.text
        case bool():
            return str(cell).upper()
        case _:
            return to_text(cell)


def column_letters(position: int) -> str:
    rest, letter = divmod(position, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)

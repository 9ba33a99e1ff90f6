"""What can be wrong with a user's input, and the errors that carry it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

MOST_ALIKE = 20  # warnings of one sort that are listed


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in a plant or a file.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it.
        table: Where it is, if it is in a table.
        row: As the user sees it in the sheet, where the header is usually row 1.
        column: The column's name.
        warning: A warning does not block planning.
        index: The row's position in `Table.rows`, so that an editor can jump to it.

    Example:
        >>> print(ink.Problem("-1 is negative.", "Enter 0 or more.", "orders", 3, "batches"))
        orders, row 3, batches: -1 is negative. Enter 0 or more.
    """

    cause: str
    remedy: str = ""
    table: str = ""
    row: int | None = None
    column: str = ""
    warning: bool = False
    index: int | None = None

    def __str__(self) -> str:
        place = (self.table, self.row and f"row {self.row}", self.column)
        where = ", ".join(part for part in place if part)
        text = f"{self.cause} {self.remedy}".strip()
        return f"{where}: {text}" if where else text


class InputError(ValueError):
    """Raised for input that cannot be used.

    Attributes:
        problems: Every problem that was found, not only the first.

    Example:
        >>> try:
        ...     ink.load("sample:nothing")
        ... except ink.InputError as fault:
        ...     print(fault.problems[0].cause)
        There is no sample "nothing".
    """

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A question that suggests the closest known name, with a trailing space; else nothing."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name.lower(), by_lower, n=1)
    return f'Did you mean "{by_lower[close[0]]}"? ' if close else ""


def first_few(warnings: Sequence[Problem], what: str) -> list[Problem]:
    """Warnings of one sort. Beyond the first few they are counted: `7 more ` and `what`."""
    if len(warnings) <= MOST_ALIKE + 1:
        return list(warnings)
    cause = f"{len(warnings) - MOST_ALIKE:,} more {what}."
    rest = Problem(cause, "Mend those above to see them.", warnings[0].table, warning=True)
    return [*warnings[:MOST_ALIKE], rest]

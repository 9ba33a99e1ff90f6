"""Names as they are defined, also where a spreadsheet made 7 of 007, or an ERP 0007 of 7."""

import re
from collections.abc import Mapping
from decimal import Decimal

from ink_planner.core.problems import Problem, first_few
from ink_planner.core.schema import Cell, TableSchema
from ink_planner.core.tables import Table
from ink_planner.core.validation import Names
from ink_planner.core.values import fold
from ink_planner.files.reading.questions import Findings

_NUMERIC_NAME = re.compile(r"\d{1,60}([.,]\d{1,15})?([eE][+-]?\d{1,2})?", re.ASCII)


class Speller:
    """Finds a name among those known, which are given by their folded form."""

    def __init__(self, known: Mapping[str, str]) -> None:
        self._known = known
        self._alike: dict[Decimal | str, list[str]] = {}
        for name in known.values():
            self._alike.setdefault(_essence(name), []).append(name)

    def find(self, text: str) -> str | None:
        """None if no name fits, or more than one."""
        if fold(text) in self._known:
            return self._known[fold(text)]
        alike = self._alike.get(_essence(text), []) if text.strip() else []
        return alike[0] if len(alike) == 1 else None

    def spelling(self, text: str) -> str:
        """The name that is meant, or else the text."""
        return self.find(text) or text


def _essence(name: str) -> Decimal | str:
    name = fold(name)
    return Decimal(name.replace(",", ".")) if _NUMERIC_NAME.fullmatch(name) else name.lstrip("0")


def respell(schema: TableSchema, table: Table, names: Names, findings: Findings) -> Table:
    """The table with its names as they are defined. More than a change of case is mentioned."""
    headers = list(table.columns)
    columns = [table.column(name) for name in table.columns]
    notes = []
    for position, header in enumerate(table.columns):
        column = schema.column(header)
        if column is None and schema.grid:
            name = Speller(names.known(schema.grid)).spelling(header)
            headers[position] = header if name in headers else name
        elif column and column.cell in (Cell.NAME, Cell.CHOICE) and names.known(column):
            speller = Speller(names.known(column))
            told = set()
            for index, text in enumerate(columns[position]):
                columns[position][index] = name = speller.spelling(text)
                if fold(name) != fold(text) and name not in told:
                    told.add(name)
                    place = (schema.name, table.row_number(index), header, True, index)
                    cause, remedy = _why(text, name)
                    notes.append(Problem(cause, remedy, *place))
    findings.notes += first_few(notes, "names are read as the same number with other zeros")
    return Table(tuple(headers), tuple(zip(*columns, strict=True)), table.source_rows)


def _why(text: str, name: str) -> tuple[str, str]:
    if len(text) > len(name) and text.startswith("0"):
        return (
            f'{text} is read as "{name}", without its leading zeros.',
            "Check that this is meant.",
        )
    cause = f'{text} is read as "{name}": spreadsheets make numbers of such names.'
    return cause, "Format the column as text."

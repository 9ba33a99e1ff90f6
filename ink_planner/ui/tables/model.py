"""Presents one table to Qt: sorted, filtered, with its faults, and with a last row to type in."""

import re
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor

from ink_planner.core.chart import colour_of
from ink_planner.core.problems import Problem
from ink_planner.core.schema import Column, TableSchema
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, parse_cell
from ink_planner.core.values import fold
from ink_planner.ui import theme
from ink_planner.ui.tables.cells import NUMERIC, TICKS, title_of
from ink_planner.ui.tables.layout import Layout
from ink_planner.ui.tables.sheet_view import LEFT, LONGEST_HEADING, RIGHT, TOP, Index, Role
from ink_planner.ui.widgets import tip


class TableModel(QAbstractTableModel):
    """It changes no data: `typed` asks for that, and `show` brings the result."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QObject, schema: TableSchema, tables: Tables) -> None:
        super().__init__(parent)
        self.schema, self.tables, self.names = schema, tables, Names(tables)
        self.laid = Layout.of(schema, tables)
        self.owner: str | None = None  # only the rows whose first column names this are shown
        self.sorting: tuple[str, bool] | None = None  # a header, and whether descending
        self.wanted = ""  # the filter
        self.names_in_headings = False
        self.all_columns = False  # also the extra ones that are not in use
        self._revealed: set[str] = set()  # a column that has been in use stays in view
        self.headers = self._headers()
        self.rows = list(self.laid.order)  # for each row shown, its row in `laid.full`
        self._new_row = not self.laid.listed
        self._problems: dict[tuple[int | None, str], Problem] = {}

    def show(self, tables: Tables, *, own_edit: bool = False) -> None:
        """After the user's own edit no row moves or hides, whatever the sorting and the filter."""
        before = self.laid
        self.tables, self.names = tables, Names(tables)
        self.laid = Layout.of(self.schema, tables)
        if own_edit and not self.laid.listed:
            added = range(len(before.full.rows), len(self.laid.full.rows))
            self._arrange([row for row in (*self.rows, *added) if self._belongs(row)])
        elif (self.laid.full, self.laid.order) == (before.full, before.order):
            self._arrange(self.rows)
        else:
            self.rearrange()

    def _headers(self) -> list[str]:
        columns, full = self.laid.columns, self.laid.full
        extra = (header for header, column in columns.items() if column.extra)
        self._revealed.update(header for header in extra if any(full.column(header)))
        return [
            header
            for header, column in columns.items()
            if not column.extra or self.all_columns or header in self._revealed
        ]

    def rearrange(self) -> None:
        wanted, cells = fold(self.wanted), self.laid.full.rows
        rows = [row for row in self.laid.order if self._belongs(row)]
        if wanted:
            rows = [row for row in rows if any(wanted in fold(text) for text in cells[row])]
        if self.sorting and self.sorting[0] in self.laid.columns:
            header, descending = self.sorting
            rows.sort(key=lambda row: self._sort_key(row, header), reverse=descending)
            rows.sort(key=lambda row: not self.laid.text(row, header))
        self._arrange(rows)

    def mark(self, problems: Iterable[Problem]) -> None:
        own = [problem for problem in problems if problem.table == self.schema.name]
        if named := {p.column for p in own if p.column in self.laid.columns} - {*self.headers}:
            self._revealed |= named
            self._arrange(self.rows)
        self._problems = {}
        for problem in sorted(own, key=lambda problem: problem.warning):
            shown = problem.column in self.headers or problem.index is None
            header = problem.column if shown else self.headers[0]
            self._problems.setdefault((problem.index, header), problem)
        self.repaint()

    def repaint(self) -> None:
        if self.rowCount():
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last.row())
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def source_row(self, row: int) -> int:
        """A shown row's place in `laid.full`. Those past the last are rows yet to be made."""
        beyond = row - len(self.rows)
        return self.rows[row] if beyond < 0 else len(self.laid.full.rows) + beyond

    def described(self, column: int) -> Column:
        return self.laid.columns[self.headers[column]]

    def title(self, column: int) -> str:
        header = self.headers[column]
        own = self.laid.is_grid(header) or not self.schema.column(header)
        return header if own else title_of(self.described(column), self.tables)

    def text(self, index: Index) -> str:
        return self.laid.text(self.source_row(index.row()), self.headers[index.column()])

    def is_new(self, index: Index) -> bool:
        return index.row() >= len(self.rows)

    def problem(self, index: Index) -> Problem | None:
        header = self.headers[index.column()]
        found = self._problems.get((self.source_row(index.row()), header))
        return found or (self._problems.get((None, header)) if self.text(index) else None)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.rows) + self._new_row

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        fixed = self.laid.listed and index.column() == 0 and not self.problem(index)
        return flags if fixed else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.EditRole:
            return self.text(index)
        if role == Role.DisplayRole:
            if self.is_new(index):
                return "" if index.column() else "Add…"
            return self.text(index) or self.described(index.column()).default
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.ForegroundRole and not self.text(index):
            return QColor(theme.colours().muted)
        if role == Role.ToolTipRole and (problem := self.problem(index)):
            return tip(f"{problem.cause} {problem.remedy}")
        if role == Role.DecorationRole and self.headers[index.column()] == "colour":
            return QColor(colour_of("", text)) if (text := self.text(index)) else None
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.text(index):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == Role.TextAlignmentRole:
                return LEFT if self.names_in_headings else RIGHT
            if role != Role.DisplayRole:
                return None
            if section >= len(self.rows):
                return "+"
            if self.names_in_headings:
                return self.laid.text(self.rows[section], self.headers[0])[:LONGEST_HEADING]
            return str(section + 1 if self.laid.listed else self.rows[section] + 1)
        if section >= len(self.headers):
            return None
        if role == Role.DisplayRole:
            return self.title(section)
        if role == Role.ToolTipRole:
            return tip(self.described(section).help)
        return self._alignment(section) if role == Role.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        cell = self.described(column).cell
        return Qt.AlignmentFlag.AlignCenter if cell in TICKS else RIGHT if cell in NUMERIC else LEFT

    def _belongs(self, row: int) -> bool:
        if self.owner is None:
            return True
        owner = fold(self.owner)
        return bool(owner) and fold(self.laid.text(row, self.schema.columns[0].name)) == owner

    def _sort_key(self, row: int, header: str) -> tuple[int, Any]:
        """By value where the cell has one, else so that RAW2 comes before RAW10."""
        text = self.laid.text(row, header)
        try:
            value = parse_cell(self.laid.columns[header], text, self.names)
        except ValueError:
            value = None
        if isinstance(value, int | float):
            return 0, value
        return 1, re.sub(r"\d+", lambda digits: digits[0].zfill(20), fold(text))

    def _arrange(self, rows: list[int]) -> None:
        """Rows come and go at the end, not by a reset, so the view keeps its place."""
        headers = self._headers()[self.owner is not None :]
        new_row = not self.laid.listed and self.owner != ""
        before, after = self.rowCount(), len(rows) + new_row
        finish = None
        if headers != self.headers:
            self.beginResetModel()
            finish = self.endResetModel
        elif after > before:
            self.beginInsertRows(TOP, before, after - 1)
            finish = self.endInsertRows
        elif after < before:
            self.beginRemoveRows(TOP, after, before - 1)
            finish = self.endRemoveRows
        self.headers, self.rows, self._new_row = headers, rows, new_row
        if finish:
            finish()
        self.repaint()

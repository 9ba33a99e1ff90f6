"""The order book's rows: above, what the order says; below, how it stands."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from ink_planner.api.shift import Standings, standings
from ink_planner.core.clock import span_label
from ink_planner.core.problems import InputError
from ink_planner.core.schema import Column
from ink_planner.core.shift.orders import LATE, UNPLANNED, OrderLine
from ink_planner.core.shift.progress import DONE, HELD, RUNNING, WAITING
from ink_planner.core.shift.units import near_label
from ink_planner.core.tables import Table
from ink_planner.core.validation import parse_cell
from ink_planner.core.values import fold, to_text
from ink_planner.ui.plan_page.desk import Desk
from ink_planner.ui.plan_page.moments import spelt_out
from ink_planner.ui.plan_page.order_book import OrderBook
from ink_planner.ui.tables.cells import fault_in, plain_forms
from ink_planner.ui.tables.sheet_view import TOP, Index
from ink_planner.ui.typed_tables import commit_typed
from ink_planner.ui.widgets import tip

NAME, DUE, AMOUNT = range(3)
Role = Qt.ItemDataRole
_SHADES = {RUNNING: "accent", DONE: "success", LATE: "danger", HELD: "danger"}
_URGENCY = (HELD, LATE, RUNNING, WAITING)


@dataclass(frozen=True, slots=True)
class BookRow:
    index: int | None  # in the orders table; None for a rush order
    line: OrderLine | None
    cells: tuple[str, ...]  # as stored, for editing
    upper: tuple[str, ...]
    lower: tuple[str, ...]
    quantity: Column  # the column that its amount is in

    @property
    def state(self) -> str:
        return self.line.state if self.line else UNPLANNED

    def shade(self, column: int) -> str:
        """The theme's colour for the lower line."""
        if column == DUE and self.line and self.line.late_by:
            return "danger"
        return _SHADES.get(self.state, "muted") if column == AMOUNT else "muted"


class BookModel(QAbstractTableModel):
    def __init__(self, desk: Desk, parent: QObject) -> None:
        super().__init__(parent)
        self._desk = desk
        self.book = OrderBook(desk.document.plant)
        self.rows: list[BookRow] = []
        self._sources: tuple[object, ...] = ()

    @property
    def columns(self) -> tuple[Column | None, ...]:
        """Of the orders table. Some kinds have no names or no due dates."""
        schema = self.book.schema
        return schema.column("order"), schema.column("due"), self.book.quantity

    def refresh(self, wanted: str, *, by_urgency: bool = False) -> None:
        """List the orders that have `wanted` in their text."""
        desk, plant = self._desk, self._desk.document.plant
        shown = desk.shown if desk.baseline else desk.stored
        now = desk.moment()
        if (sources := (id(plant), shown, now, wanted)) == self._sources:
            return
        self._sources = sources
        if plant is not self.book.plant:
            self.book = OrderBook(plant)
        alike = shown and shown.plant.kind is plant.kind
        found = standings(plant, shown.progress, now) if shown and alike else Standings({}, ())
        rows = [
            self._row(index, record, found.by_row.get(index))
            for index, record in enumerate(self.book.table.records())
            if any(record.values())
        ]
        rows += [self._row(None, self._record(line), line) for line in found.rushed]
        rows = [row for row in rows if fold(wanted) in fold(" ".join(row.upper + row.lower))]
        if by_urgency:
            rows.sort(key=lambda row: (*_URGENCY, row.state).index(row.state))
        if rows and len(rows) == len(self.rows):  # the cursor and an open editor then stay
            self.rows = rows
            self.dataChanged.emit(self.index(0, NAME), self.index(len(rows) - 1, AMOUNT))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, NAME, AMOUNT)
        else:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()

    def remove(self, row: BookRow) -> None:
        if row.index is not None:
            table = self.book.table
            rows = table.rows[: row.index] + table.rows[row.index + 1 :]
            self._commit(f"Remove order {row.upper[NAME]}", Table(table.columns, rows))

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else AMOUNT + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = self.columns[index.column()] and self.rows[index.row()].index is not None
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role == Role.AccessibleTextRole:
            return f"{row.upper[column]}, {row.lower[column]}"
        if role == Role.ToolTipRole:
            return tip(self.fault(row, column) or self._story(row))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row, column = self.rows[index.row()], self.columns[index.column()]
        if column is None or row.index is None:
            return False
        text, stored = str(value), self._desk.stored
        if index.column() == DUE and stored:
            text = spelt_out(stored.chart.clock, text, self._desk.present(), ahead=True)
        if text == row.cells[index.column()]:
            return True
        records = self.book.table.records()
        if index.column() == AMOUNT:
            records[row.index] = self.book.with_amount(records[row.index], text)
        else:
            records[row.index][column.name] = plain_forms(column, [text], self.book.names)[0]
        self._commit(f"Edit order {row.upper[NAME]}", self.book.table.with_records(records))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if section == AMOUNT else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role != Role.DisplayRole:
            return None
        amount = self.book.amount_title
        return ("Order", "Due" if self.columns[DUE] else "Finish", amount)[section]

    def fault(self, row: BookRow, column: int) -> str:
        """What is wrong with a cell; nothing if it is sound."""
        described = row.quantity if column == AMOUNT else self.columns[column]
        return fault_in(described, row.cells[column], self.book.names) if described else ""

    def _commit(self, title: str, table: Table) -> None:
        tables = self.book.plant.tables.with_table(self.book.schema.name, table)
        commit_typed(self._desk.document, title, tables)

    def _record(self, line: OrderLine) -> dict[str, str]:
        """A rush order as the table would have it."""
        shown, order = self._desk.shown, line.order
        due = shown.chart.clock.moment(order.due) if shown and order.due is not None else None
        unit = shown and shown.plant.planner.floor.book.unit_of(order)
        return {
            "order": order.name,
            "due": to_text(due or order.due),
            self.book.item.name: order.item,
            (unit or self.book.quantity.name): to_text(order.amount),
        }

    def _row(self, index: int | None, record: dict[str, str], line: OrderLine | None) -> BookRow:
        quantity = self.book.column_of(record)
        columns = (*self.columns[:AMOUNT], quantity)
        cells = tuple(record.get(column.name, "") if column else "" for column in columns)
        unit = "" if quantity is self.book.quantity else f" {quantity.unit}"
        item = record.get(self.book.item.name, "")
        finish = "" if line is None or line.finish is None else self._when(line.finish)
        state = line.state if line else UNPLANNED if self._desk.stored else ""
        count = f" {line.done}/{line.total}" if line and line.total else ""
        due, ends = self._due(cells[DUE]), finish and f"ends {finish}"
        if not self.columns[DUE]:
            due, ends = finish, ""
        upper = (cells[NAME] or item, due, cells[AMOUNT] + unit)
        return BookRow(
            index, line, cells, upper, (item * bool(cells[NAME]), ends, state + count), quantity
        )

    def _when(self, minutes: float) -> str:
        shown = self._desk.shown
        assert shown
        return near_label(shown.chart.clock, minutes, self._desk.moment())

    def _due(self, text: str) -> str:
        column, plant = self.columns[DUE], self._desk.document.plan_plant
        if not (column and text) or plant.errors:
            return text or "\N{EN DASH}"
        try:
            clock = plant.planner.clock
            minutes = clock.minutes(parse_cell(column, text, self.book.names))
        except (ValueError, InputError):
            return text  # shown as typed, and marked
        return near_label(clock, minutes, self._desk.moment())

    def _story(self, row: BookRow) -> str:
        lines = [" of ".join(filter(None, (row.upper[NAME], row.lower[NAME])))]
        if (line := row.line) and (shown := self._desk.shown):
            label = shown.chart.clock.label
            lines += [f"Due {label(line.order.due)}"] if line.order.due is not None else []
            lines += [f"Ends {label(line.finish)}"] if line.finish is not None else []
            lines += [f"Late by {span_label(line.late_by)}"] if line.late_by else []
            lines += [f"Held: {line.reason}"] if line.reason else []
            lines.append(f"Batches done: {line.done} of {line.total}")
        return "\n".join(lines)

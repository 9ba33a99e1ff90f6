"""The orders as the Plan page lists them: every order, and every recipe that has none."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ink_planner.core.plant import Plant
from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import fold, is_date_alone, parse_moment, parse_number
from ink_planner.ui.tables.cells import plain_forms, title_of

OTHER_STEP = 100  # of + and -, for an order in the other unit


@dataclass(frozen=True, slots=True)
class Entry:
    item: str
    quantity: str = ""
    details: tuple[str, ...] = ()  # what else its order says, the most telling first
    index: int | None = None  # its place in the orders table
    column: Column | None = None  # that of its quantity, where that is not the usual one

    @property
    def amount(self) -> str:
        return f"{self.quantity} {self.column.unit}" if self.column else self.quantity


class OrderBook:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.place = plant, plant.kind.schema.orders
        schema = plant.kind.schema.table(self.place.table)
        assert schema
        item, quantity = schema.column(self.place.item), schema.column(self.place.quantity)
        assert item and quantity
        self.schema, self.item, self.quantity = schema, item, quantity
        self.table = plant.tables.get(schema.name) or schema.blank()
        self.names = Names(plant.tables)
        self.entries = self._list()
        self.detailed = any(entry.details for entry in self.entries)

    def total(self) -> str:
        """`12 batches`, and `12 batches, 2,400 kg` where some orders are in another unit."""
        sums = {self.quantity: 0.0}
        for entry in self.entries:
            column = entry.column or self.quantity
            sums[column] = sums.get(column, 0) + (_number(entry.quantity) or 0)
        shown = {column: total for column, total in sums.items() if total} or sums
        return ", ".join(f"{total:,.12g} {c.unit or c.name}" for c, total in shown.items())

    @property
    def amount_title(self) -> str:
        mixed = any(entry.column for entry in self.entries)
        return "Amount" if mixed else title_of(self.quantity, self.plant.tables)

    def column_of(self, record: Mapping[str, str]) -> Column:
        """The column in which an order gives its quantity."""
        other = self.schema.column(self.place.alternative)
        usual = record.get(self.quantity.name, "").strip()
        fills_other = other and record.get(other.name, "").strip() and usual in ("", "0")
        return other if other and fills_other else self.quantity

    def with_amount(self, record: Mapping[str, str], text: str) -> dict[str, str]:
        """An order with a typed quantity. Naming a unit, as in `2400 kg`, changes the column."""
        column, cells = self.column_of(record), dict(record)
        if other := self.schema.column(self.place.alternative):
            for each in (self.quantity, other):
                word = each.unit or each.name
                bare = text.strip().removesuffix(word).removesuffix(word.removesuffix("es"))
                if bare != text.strip():
                    cells[column.name] = ""
                    column, text = each, bare.strip()
        return cells | {column.name: plain_forms(column, [text], self.names)[0]}

    def with_quantity(self, entry: Entry, text: str) -> Tables:
        """Only this one order changes. At nothing it goes, unless it has a name or date to keep."""
        records = self.table.records()
        while records and not any(records[-1].values()):
            records.pop()
        old = {self.item.name: entry.item} if entry.index is None else records[entry.index]
        order = self.with_amount(old, text)
        column = self.column_of(order) if text.strip() else entry.column or self.quantity
        nothing = not order.get(column.name, "").strip() or _number(order[column.name]) == 0
        if entry.index is None:
            table = self.table if nothing else self.table.with_records([*records, order])
        elif nothing and not (entry.details and not column.minimum):
            rows = self.table.rows
            table = Table(self.table.columns, rows[: entry.index] + rows[entry.index + 1 :])
        else:
            records[entry.index] = order | {column.name: "0"} if nothing else order
            table = self.table.with_records(records)
        return self.plant.tables.with_table(self.schema.name, table)

    def stepped(self, entry: Entry, step: int) -> str:
        size = OTHER_STEP if entry.column else 1
        return f"{max((_number(entry.quantity) or 0) + step * size, 0):.12g}"

    def _list(self) -> list[Entry]:
        """In the order of the recipes, so that no row jumps when it gets its first order."""
        known = self.names.known(self.item)
        orders: dict[str, list[Entry]] = {key: [] for key in known}
        others = [
            c
            for c in self.schema.columns
            if c.name not in (self.item.name, self.quantity.name, self.place.alternative)
        ]
        others.sort(key=lambda column: column.name != "due")
        for index, record in enumerate(self.table.records()):
            if any(record.values()):
                column = self.column_of(record)
                item, quantity = (record.get(c.name, "") for c in (self.item, column))
                unusual = None if column is self.quantity else column
                details = tuple(_detail(c, record[c.name]) for c in others if record.get(c.name))
                orders.setdefault(fold(item), []).append(
                    Entry(item, quantity, details, index, unusual)
                )
        return [
            replace(entry, item=known.get(key, entry.item))
            for key, entries in orders.items()
            for entry in entries or [Entry("")]
        ]


def _number(text: str) -> float | None:
    try:
        return parse_number(text.strip())
    except ValueError:
        return None


def _detail(column: Column, text: str) -> str:
    if column.cell is Cell.MOMENT:
        try:
            moment = parse_moment(text)
            form = "%a" if is_date_alone(text) else "%a %H:%M"
            text = f"{moment:g} min" if isinstance(moment, float) else f"{moment:{form}}"
        except ValueError:
            pass  # shown as typed; the Plant page marks it
    return text if column.name == "order" else f"{title_of(column, Tables()).lower()} {text}"

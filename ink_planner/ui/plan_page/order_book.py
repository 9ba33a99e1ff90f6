"""The orders as the Plan page lists them: every order, and every recipe that has none."""

from dataclasses import dataclass, replace

from ink_planner.core.plant import Plant
from ink_planner.core.schema import Cell, Column
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Names
from ink_planner.core.values import fold, is_date_alone, parse_moment, parse_number
from ink_planner.ui.tables.cells import title_of


@dataclass(frozen=True, slots=True)
class Entry:
    item: str
    quantity: str = ""
    details: tuple[str, ...] = ()  # what else its order says, the most telling first
    index: int | None = None  # its place in the orders table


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

    def total(self) -> float:
        return sum(_number(entry.quantity) or 0 for entry in self.entries)

    def with_quantity(self, entry: Entry, text: str) -> Tables:
        """Only this one order changes. At nothing it goes, unless it has a name or date to keep."""
        table, nothing = self.table, not text.strip() or _number(text) == 0
        if entry.index is None:
            if not nothing:
                table = self._with_order(entry.item, text)
        elif nothing and not (entry.details and not self.quantity.minimum):
            table = Table(table.columns, table.rows[: entry.index] + table.rows[entry.index + 1 :])
        else:
            table = table.with_cell(entry.index, self.quantity.name, "0" if nothing else text)
        return self.plant.tables.with_table(self.schema.name, table)

    def stepped(self, entry: Entry, step: int) -> str:
        return f"{max((_number(entry.quantity) or 0) + step, 0):.12g}"

    def _with_order(self, item: str, quantity: str) -> Table:
        records = self.table.records()
        while records and not any(records[-1].values()):
            records.pop()
        order = {self.item.name: item, self.quantity.name: quantity}
        return self.table.with_records([*records, order])

    def _list(self) -> list[Entry]:
        """In the order of the recipes, so that no row jumps when it gets its first order."""
        known = self.names.known(self.item)
        orders: dict[str, list[Entry]] = {key: [] for key in known}
        others = [c for c in self.schema.columns if c not in (self.item, self.quantity)]
        others.sort(key=lambda column: column.name != "due")
        for index, record in enumerate(self.table.records()):
            if any(record.values()):
                item, quantity = (record.get(c.name, "") for c in (self.item, self.quantity))
                details = tuple(_detail(c, record[c.name]) for c in others if record.get(c.name))
                orders.setdefault(fold(item), []).append(Entry(item, quantity, details, index))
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

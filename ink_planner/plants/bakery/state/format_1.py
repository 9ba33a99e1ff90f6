"""Plans of format 1, which kept in their events what a register and the details now hold."""

from dataclasses import replace

from ink_planner.core.plan import Event, Plan
from ink_planner.core.running.adopting import first_register, misfit
from ink_planner.core.running.downtime import BACK, DOWN
from ink_planner.core.running.orders import with_rush
from ink_planner.core.running.register import CANCELLED, SCRAPPED, BatchRecord, Register
from ink_planner.plants.bakery.plant.model import HALTS, POSITIONS, Model, unused_name
from ink_planner.plants.bakery.plant.orders import BoardOrders


def is_format_1(entry: Event) -> bool:
    """Whether a stoppage says itself what it did. It sent no boards to the other belt."""
    return "halts" in entry.values or "good" in entry.values


def adopted(plant: Model, plan: Plan) -> Plan:
    """The plan with a register. Raises InputError for an event that does not fit the line."""
    adoption = _Adoption(plant.book)
    for number, event in enumerate(plan.events, 1):
        try:
            adoption.take(event)
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as fault:
            raise misfit(number, event, fault) from None
    details = plan.details
    if plan.events:
        details = {**details, HALTS: adoption.halts, POSITIONS: plant.table_locks}
    return replace(plan, register=adoption.register, events=(*adoption.events,), details=details)


class _Adoption:
    def __init__(self, book: BoardOrders) -> None:
        self.book = book
        self.register: Register = first_register(book)
        self.events: list[Event] = []
        self.halts: list[tuple[str, float, float]] = []

    def take(self, event: Event) -> None:
        values = event.values
        if event.kind in (DOWN, BACK):
            self._stoppage(event)
        elif event.kind == "reject":
            self._lose(values["batch"], good=0)
        elif event.kind == "cancel":
            self._put(replace(self.register.batch[values["batch"]], fate=CANCELLED))
            event = replace(event, values={**values, "dropped": [values["batch"]]})
        elif event.kind == "rush":
            order = self.book.rush(event)
            self.register, key = with_rush(self.register, order)
            name = self._free_name(self.book.stem(order))
            self._put(BatchRecord(name, order.item, key, order.amount))
            event = replace(event, values={**values, "order_key": key})
        self.events.append(event)

    def _stoppage(self, event: Event) -> None:
        unit = event.values["unit"]
        self.halts = [(u, s, min(e, event.at) if u == unit else e) for u, s, e in self.halts]
        if event.values.get("halts"):
            self.halts.append((unit, event.at, float(event.values["until"])))
        for name, good in event.values.get("good", {}).items():
            self._lose(name, int(good))

    def _lose(self, name: str, good: int) -> None:
        spoilt = self.register.batch[name]
        if (more := spoilt.amount - good - spoilt.lost) > 0:
            self._put(replace(spoilt, fate=SCRAPPED, lost=spoilt.lost + more))
            again = self._free_name(f"{name} again")
            origin = "" if spoilt.lost else name  # a batch has only one remake of its own
            self._put(BatchRecord(again, spoilt.item, spoilt.order, more, remake_of=origin))

    def _free_name(self, stem: str) -> str:
        """Format 1 also gave out the name of a cancelled batch, which is then forgotten."""
        register = self.register
        name = unused_name(stem, {b.name for b in register.batches if b.fate != CANCELLED})
        if old := register.batch.get(name):
            orders = (
                replace(order, closed=order.closed + old.amount)
                if order.key == old.order
                else order
                for order in register.orders
            )
            self.register = replace(register, orders=tuple(orders))
            self.events = [
                replace(event, values={**event.values, "dropped": []})
                if event.values.get("dropped") == [name]
                else event
                for event in self.events
            ]
        return name

    def _put(self, batch: BatchRecord) -> None:
        batches = self.register.batch | {batch.name: batch}
        self.register = replace(self.register, batches=tuple(batches.values()))

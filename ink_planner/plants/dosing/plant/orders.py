"""The ink plant's orders, as `core.running` matches them to batches."""

from collections.abc import Mapping, Sequence

from ink_planner.core.clock import Clock
from ink_planner.core.plan import Event
from ink_planner.core.running.journal import to_second
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import OrderRecord

MOST_RUSH_BATCHES = 500


class BatchOrders(OrderBook):
    """Amounts are whole batches."""

    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        return [1] * round(amount)

    def rush(self, event: Event) -> OrderRecord:
        values = event.values
        return OrderRecord(
            key="",
            name=values.get("order") or "",
            item=values["recipe"],
            listed=0,
            due=None if values.get("due") is None else to_second(values["due"]),
            priority=float(values["priority"]),
            unlisted=min(values["batches"], MOST_RUSH_BATCHES),
            rush=True,
        )

    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        due = None if order.due is None else clock.moment(order.due) or order.due
        return {
            "recipe": order.item,
            "batches": order.amount,
            "order": order.name,
            "due": due,
            "priority": order.priority,
        }

"""The feed mill's orders, as `core.running` matches them to jobs."""

from collections.abc import Mapping, Sequence

from ink_planner.core.clock import Clock
from ink_planner.core.plan import Event
from ink_planner.core.problems import InputError
from ink_planner.core.running.orders import NOTHING, OrderBook
from ink_planner.core.running.register import OrderRecord

MOST_RUSH_JOBS = 200
IN_SILO = "in_silo"  # in `OrderRecord.details`, as in the orders table


class KgOrders(OrderBook):
    """Amounts are kilograms. An order is made as full jobs and a remainder."""

    def __init__(self, rows: Sequence[OrderRecord], max_job_kg: float) -> None:
        super().__init__(rows)
        self.max_job_kg = max_job_kg

    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        full, rest = divmod(round(amount, 6), self.max_job_kg)
        return [self.max_job_kg] * int(full) + ([rest] if rest > NOTHING else [])

    def suits(self, order: OrderRecord, amounts: Sequence[float]) -> bool:
        fewest = len(self.split(order, sum(amounts)))
        return len(amounts) == fewest and max(amounts, default=0) <= self.max_job_kg

    def rush(self, event: Event) -> OrderRecord:
        values = event.values
        most = MOST_RUSH_JOBS * self.max_job_kg
        if not 0 < values["kg"] <= most:
            raise InputError(
                f"A rush order is at most {most:,.0f} kg. Add it to the orders instead."
            )
        return OrderRecord(
            key="",
            name=str(values.get("order") or ""),
            item=values["product"],
            listed=0,
            due=values.get("due"),
            unlisted=values["kg"],
            rush=True,
        )

    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        due = None if order.due is None else clock.moment(order.due) or order.due
        return {"product": order.item, "kg": order.amount, "order": order.name, "due": due}

    def stem(self, order: OrderRecord) -> str:
        if not order.rush:
            return f"{order.name or order.item}-"
        nameless = not order.name or order.name.startswith(f"Rush {order.item}")
        return f"{order.item if nameless else order.name}-rush"

"""The ice cream plant's orders, as `core.running` matches them to batches.

A batch is what one order gets of a run. Orders for one product run one after another.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from ink_planner.core.clock import Clock
from ink_planner.core.plan import Event
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import CANCELLED, OrderRecord, Register
from ink_planner.plants.ice_cream.plant.model import RUN_SEPARATOR, Order, to_kg

# In `OrderRecord.details`: it only holds a run of opening mix; it has no start-up loss of its own.
OPENING, JOINS = "opening", "joins"


class TonneOrders(OrderBook):
    """Amounts are tonnes, without the start-up loss."""

    divisible = True

    def __init__(self, rows: Sequence[OrderRecord], startup_loss: int) -> None:
        super().__init__(rows)
        self.startup_loss = startup_loss

    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        return [round(amount, 6)]

    def rush(self, event: Event) -> OrderRecord:
        values = event.values
        starts_up = all(row.item != values["product"] for row in self.rows)
        tonnes = (to_kg(values["tonnes"]) + starts_up * self.startup_loss) / 1000
        name = values.get("order") or ""
        return OrderRecord("", name, values["product"], 0, unlisted=tonnes, rush=True)

    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        return {"product": order.item, "tonnes": order.amount, "order": order.name}

    def stem(self, order: OrderRecord) -> str:
        return order.item

    def batch_name(self, stem: str, number: int) -> str:
        return stem if number == 1 else f"{stem}{RUN_SEPARATOR}{number}"


def orders_of(register: Register, startup_loss: int, products: Collection[str]) -> dict[str, Order]:
    """By key: what the batches that are still in the plan have to make of each order."""
    filed: Counter[str] = Counter()
    cancelled: Counter[str] = Counter()
    batches = defaultdict(list)
    for batch in register.batches:
        if batch.fate == CANCELLED:
            cancelled[batch.order] += to_kg(batch.amount)
        elif batch.filed:
            filed[batch.order] += to_kg(batch.amount)
        elif batch.in_plan:
            batches[batch.order].append(batch.name)
    orders = {}
    for record in register.orders:
        key = record.key
        if record.item not in products or record.details.get(OPENING):
            continue
        earlier = to_kg(record.closed) + filed[key]
        kg = max(0, to_kg(record.amount) - earlier - cancelled[key])
        loss = 0 if earlier or record.rush or record.details.get(JOINS) else startup_loss
        if kg or batches[key] or cancelled[key]:
            orders[key] = Order(
                key=key,
                name=record.name,
                product=record.item,
                kg=kg + loss if kg else 0,
                loss=loss,
                batches=tuple(batches[key]),
                rush=record.rush,
                begun=earlier > 0,
                cancelled=cancelled[key] > 0,
            )
    return orders


def targets_of(orders: Mapping[str, Order]) -> dict[str, int]:
    """The kg that are to be made of each product."""
    targets: Counter[str] = Counter()
    for order in orders.values():
        targets[order.product] += order.kg
    return dict(+targets)

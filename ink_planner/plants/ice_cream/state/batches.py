"""Shares a product's mix out over its orders, and names the batches that this makes."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import count

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.journal import cancellations, in_force
from ink_planner.core.running.register import (
    CANCELLED,
    DROPPED,
    BatchRecord,
    OrderRecord,
    Register,
)
from ink_planner.plants.ice_cream.plant.activities import RUN, kg_of, of_kind
from ink_planner.plants.ice_cream.plant.model import RUN_SEPARATOR, Model, Order, to_kg
from ink_planner.plants.ice_cream.plant.orders import OPENING


class Batches:
    """What each order has got so far, starting from these runs."""

    def __init__(self, model: Model, runs: Iterable[Activity]) -> None:
        self.model = model
        self.records = dict(model.register.batch)
        self.order_records = dict(model.register.order)
        self.serials = dict(model.register.serials)
        self.made: Counter[str] = Counter()  # kg by order
        self.used: set[str] = set()
        for run in runs:
            self.take(run.batch, kg_of(run))

    def take(self, batch: str, kg: int) -> None:
        self.used.add(batch)
        if batch in self.records:
            self.made[self.records[batch].order] += kg

    def reserve(self, names: Iterable[str]) -> None:
        self.used.update(names)

    def rest(self, order: Order) -> int:
        return max(0, order.kg - self.made[order.key])

    def open_orders(self, product: str, after: str = "") -> list[Order]:
        """In their turn: the order of the batch `after` goes on, and rush orders come next."""
        going = self.records[after].order if after in self.records else ""
        orders = (o for o in self.model.orders.values() if o.product == product and self.rest(o))
        return sorted(orders, key=lambda order: (order.key != going, not order.rush))

    def shares(
        self, product: str, kg: int, after: str = "", *, in_table_order: bool = False
    ) -> list[tuple[Order, int]]:
        """Any surplus goes to the last. There is no share if nobody has ordered the product."""
        every = [order for order in self.model.orders.values() if order.product == product]
        orders = list(filter(self.rest, every)) if in_table_order else []
        orders = orders or self.open_orders(product, after) or every[-1:]
        shares = []
        for order in orders:
            part = kg if order is orders[-1] else min(kg, self.rest(order))
            if part:
                shares.append((order, part))
            kg -= part
        return shares

    def portions(self, product: str, kg: int, after: str = "") -> list[tuple[str, int]]:
        """The batches that make this much, on a line where the batch `after` could go on."""
        portions: list[tuple[str, int]] = []
        for order, part in self.shares(product, kg, after):
            goes_on = not portions and after in order.batches
            name = after if goes_on else self.name_for(order)
            self.take(name, part)
            portions.append((name, part))
        return portions

    def waiting(self, order: Order) -> str:
        """The order's batch that has no run yet, if there is one."""
        return next((name for name in order.batches if name not in self.used), "")

    def name_for(self, order: Order) -> str:
        """A batch of the order that has no run yet. It is added if need be."""
        name = self.waiting(order)
        if not name:
            dropped = (b for b in self.records.values() if b.fate == DROPPED)
            own = (b.name for b in dropped if b.order == order.key and b.name not in self.used)
            name = self.claim(next(own, "") or self._new_name(order.product), order)
        self.used.add(name)
        return name

    def claim(self, name: str, order: Order) -> str:
        """Makes the name that of a batch of this order."""
        known = self.records.get(name)
        if known is None or known.order != order.key or known.fate:
            self.records[name] = BatchRecord(name, order.product, order.key, 0)
        return name

    def add_opening(self, name: str, product: str) -> None:
        if name not in self.records:
            key = f"{OPENING} {name}"
            self.order_records[key] = OrderRecord(key, "", product, 0, details={OPENING: True})
            self.records[name] = BatchRecord(name, product, key, 0)

    def register(self) -> Register:
        register = self.model.register
        if self.records == register.batch:
            return register
        orders, batches = tuple(self.order_records.values()), tuple(self.records.values())
        return replace(register, orders=orders, batches=batches, serials=self.serials)

    def _new_name(self, product: str) -> str:
        while True:
            self.serials[product] = self.serials.get(product, 0) + 1
            name = self.model.book.batch_name(product, self.serials[product])
            if name not in self.records and name not in self.used:
                return name


def rest_name(register: Register, key: str, taken: Collection[str] = ()) -> str:
    """For the part of an order that is not to be made."""
    order = register.order[key]
    first = next((b.name for b in register.batches if b.order == key), order.item)
    names = (f"{first}{RUN_SEPARATOR}rest{n if n > 1 else ''}" for n in count(1))
    return next(name for name in names if name not in register.batch and name not in taken)


def with_entries(plan: Plan) -> Plan:
    """The plan with the orders that its entries add, and the parts that they write off."""
    assert plan.register
    orders, batches = dict(plan.register.order), dict(plan.register.batch)
    for event in plan.events:
        new = event.told == plan.now and not event.withdrawn  # an old one's order may be closed
        for key, name, product, tonnes in event.values.get("adds", ()):
            if new and key not in orders:
                orders[key] = OrderRecord(key, name, product, 0, unlisted=tonnes, rush=True)
        for name, (key, tonnes) in event.values.get("writes_off", {}).items():
            if new and name not in batches and key in orders:
                batches[name] = BatchRecord(name, orders[key].item, key, tonnes, fate=CANCELLED)
    if (orders, batches) == (plan.register.order, plan.register.batch):
        return plan
    register = replace(plan.register, orders=(*orders.values(),), batches=(*batches.values(),))
    return replace(plan, register=register)


def with_amounts(
    model: Model, plan: Plan, runs: Sequence[Activity], going: Collection[str]
) -> Register:
    """The register in which each batch has what its runs make.

    The rest of an order lies with a cancelled batch, one that waits, or one that is still `going`.
    Failing those, the driver adds one.
    """
    assert plan.register
    made: Counter[str] = Counter()
    for run in of_kind(runs, RUN):
        made[run.batch] += kg_of(run)
    planned = {run.batch for run in of_kind(plan.activities, RUN)}
    cancelled = cancellations(plan.events).keys() - made.keys()
    entries = [event.values for _, event in in_force(plan.events, "cancel", "down")]
    up_to = {key: t for values in entries for key, t in values.get("up_to", {}).items()}
    fixed = {n for values in entries if "up_to" not in values for n in values.get("covers", ())}
    records = dict(plan.register.batch)
    by_order: dict[str, list[BatchRecord]] = {}
    for batch in records.values():
        by_order.setdefault(batch.order, []).append(batch)
    for key, own in by_order.items():
        order = plan.register.order[key]
        loss = model.orders[key].loss if key in model.orders else 0
        kg = {b.name: to_kg(b.amount) for b in own if b.filed or b.name in fixed & cancelled}
        for name in (b.name for b in own if b.name in made and not b.filed):
            kg[name] = max(0, made[name] - loss)
            loss -= made[name] - kg[name]
        others = [b.name for b in own if b.name not in kg]
        for name in (name for name in others if name in cancelled):
            kg[name] = max(0, to_kg(up_to.get(key, 0) - order.closed) - sum(kg.values()))
            records[name] = replace(records[name], fate=CANCELLED)
        rest = max(0, to_kg(order.amount - order.closed) - sum(kg.values()))
        waiting = [name for name in others if name not in cancelled and not records[name].fate]
        waiting.sort(key=lambda name: name not in planned)
        takers = [*waiting, *(name for name in kg if name in going and name in made)]
        if takers and rest:
            kg[takers[0]] = kg.get(takers[0], 0) + rest
        for batch in own:
            if batch.name in kg:
                records[batch.name] = replace(records[batch.name], amount=kg[batch.name] / 1000)
            elif batch.name in waiting:
                records[batch.name] = replace(batch, fate=DROPPED)
    if records == plan.register.batch:
        return plan.register
    return replace(plan.register, batches=tuple(records.values()))

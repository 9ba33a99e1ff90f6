"""Gives a register to a plan that has none: a new one, one from outside, or one of format 1.

Format 1 knew one amount for each product, which its entries changed through `new_targets`.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Event, Held, Plan
from ink_planner.core.running.adopting import first_register, misfit
from ink_planner.core.running.orders import with_batches, with_rush
from ink_planner.core.running.register import CANCELLED, BatchRecord, OrderRecord, Register
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    DUMP,
    FILL,
    RUN,
    cut,
    kg_of,
    of_kind,
    runs_of,
)
from ink_planner.plants.ice_cream.plant.model import Model, to_kg
from ink_planner.plants.ice_cream.plant.orders import orders_of, targets_of
from ink_planner.plants.ice_cream.state.batches import Batches, rest_name


def with_register(plant: Model, plan: Plan) -> Plan:
    """The plan with the orders that its entries add and cancel. Its activities are not read."""
    register, events = first_register(plant.book), []
    for number, event in enumerate(plan.events, 1):
        try:
            register, event = _after(plant, register, event, number)
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as fault:
            raise misfit(number, event, fault) from None
        events.append(event)
    return replace(plan, register=register, events=tuple(events))


def _after(plant: Model, register: Register, event: Event, number: int) -> tuple[Register, Event]:
    values: dict[str, Any] = dict(event.values)
    if late := values.pop("not_before", None):
        values["not_before"] = max(late.values())
    if event.kind in ("started", "done"):  # the mark itself now says how late the work was
        values.pop("behind", None)
    targets = targets_of(orders_of(register, plant.startup_loss, plant.products))
    for product, tonnes in values.get("new_targets", {}).items():
        more = to_kg(tonnes) - targets.get(plant.products[product].name, 0)
        if more > 0:
            name = "" if event.kind == "rush" else f"Remake {product} ({number})"
            order = OrderRecord("", name, product, 0, unlisted=more / 1000, rush=True)
            register, key = with_rush(register, order)
            if event.kind == "rush":
                values["order_key"] = key
            else:
                values["adds"] = [*values.get("adds", ()), [key, name, product, more / 1000]]
        elif more < 0:
            register = _written_off(plant, register, product, -more, values)
        register = with_batches(register, plant.book, register.batch)
    if event.kind == "cancel":
        values["dropped"] = values.setdefault("covers", [])
    return register, replace(event, values=values)


def _written_off(
    plant: Model, register: Register, product: str, kg: int, values: dict[str, Any]
) -> Register:
    """Takes the kg off the product's last orders, and notes that in the entry's values."""
    for order in reversed(orders_of(register, plant.startup_loss, (product,)).values()):
        if part := min(kg, order.kg):
            name, kg = rest_name(register, order.key), kg - part
            batch = BatchRecord(name, product, order.key, part / 1000, fate=CANCELLED)
            register = replace(register, batches=(*register.batches, batch))
            values["covers"] = [*values.get("covers", ()), name]
            values["writes_off"] = {**values.get("writes_off", {}), name: [order.key, part / 1000]}
    return register


def adopted(plant: Model, plan: Plan) -> Plan:
    """A valid plan with its register. A run that serves several orders becomes a batch for each."""
    plan = with_register(plant, plan)
    assert plan.register
    names = {run.batch for run in of_kind(plan.activities, RUN)}
    orders = orders_of(plan.register, plant.startup_loss, plant.products)
    model = replace(plant, register=plan.register, orders=orders)
    drains = of_kind(plan.activities, DRAIN)
    opening = {run.batch for run in of_kind(plan.activities, RUN) if run.details.get("opening")}
    batches = Batches(model, ())
    for drain in drains:
        if drain.batch in opening:
            batches.add_opening(drain.batch, drain.recipe)
    if not _fits(model, [drain for drain in drains if drain.batch not in opening]):
        drains = _shared_out(batches, drains, opening, names)
        others = (a for a in plan.activities if a.kind not in (RUN, DRAIN))
        plan = replace(plan, activities=(*others, *drains, *runs_of(drains, opening)))
    served = {batches.records[drain.batch].order for drain in drains}
    reasons = {held.batch: str(held.reason) for held in plan.held}
    held = (
        Held(order.batches[0], reasons.get(order.product, "there is no time left for it"))
        for order in orders.values()
        if order.kg and not order.begun and order.key not in served
    )
    plan = replace(plan, held=tuple(held))
    fed = {drain.details["load"]: drain.batch for drain in reversed(drains)}
    activities = (
        replace(a, batch=fed.get(a.details["load"], "")) if _lacks_batch(a) else a
        for a in plan.activities
    )
    aged = (_with_age(plant, a) if a.kind == FILL else a for a in activities)
    return replace(plan, activities=tuple(aged), register=batches.register())


def _with_age(plant: Model, fill: Activity) -> Activity:
    if fill.details["sublot"]:
        return fill
    listed = next((load.listed for load in plant.opening if load.tank == fill.unit), "")
    known = {"aged": fill.end - plant.filled(fill) / 60, "listed": listed}
    return replace(fill, details={**fill.details, **known})


def _lacks_batch(item: Activity) -> bool:
    return item.kind in (FILL, DUMP) and not item.batch


def _fits(model: Model, drains: list[Activity]) -> bool:
    """Whether the runs are the batches of the orders as they stand."""
    made: Counter[str] = Counter()
    for drain in drains:
        if (order := model.order_of(drain.batch)) is None or order.product != drain.recipe:
            return False
        made[order.key] += kg_of(drain)
    return all(kg <= model.orders[key].kg for key, kg in made.items())


def _shared_out(
    batches: Batches, drains: list[Activity], opening: set[str], names: set[str]
) -> list[Activity]:
    """Each run keeps its name for its first part, so that marks and pins still find it."""
    shared, serving = [], dict[tuple[str, str], str]()
    batches.reserve(names)
    for drain in drains:
        if drain.batch in opening:
            shared.append(drain)
            continue
        parts = []
        for order, kg in batches.shares(drain.recipe, kg_of(drain), in_table_order=True):
            if (drain.batch, order.key) not in serving:
                first = all(run != drain.batch for run, _ in serving)
                name = batches.claim(drain.batch, order) if first else batches.name_for(order)
                serving[drain.batch, order.key] = name
            batches.take(serving[drain.batch, order.key], kg)
            parts.append((serving[drain.batch, order.key], kg))
        shared += cut(drain, parts)
    return shared

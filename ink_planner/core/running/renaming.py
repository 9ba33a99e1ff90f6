"""Carries a plan over when a unit, a material, a recipe or an order gets another name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.orders import with_orders
from ink_planner.core.running.register import Register
from ink_planner.core.tables import Table

# The sorts in `Floor.names` that this module knows. All others are units.
ITEMS, MATERIALS = "items", "materials"
NAME_COLUMN = "order"  # of every kind's orders table


def with_new_names(floor: Floor, plan: Plan) -> Plan:
    """A name counts as changed where a new one stands in the row of one that is gone.

    A recipe must also be made as before: or else it is another product in the old one's row.
    """
    assert plan.register
    names = floor.names()
    for sort in sorted(names, key=lambda sort: sort == ITEMS):
        assert plan.register
        changed = _changed(plan.register.names.get(sort, ()), names[sort])
        if sort == ITEMS:
            made = {v.item: v.recipe for v in plan.register.recipes.values() if v.until is None}
            changed = {a: b for a, b in changed.items() if made.get(a) == floor.recipe_of(b)}
        if changed:
            plan = floor.renamed(_renamed(floor, plan, sort, changed), sort, changed)
    return plan


def new_order_names(before: Table, after: Table) -> dict[int, str]:
    """By row, if names are all that differs between two orders tables. Swapped rows give none."""
    others = {*before.columns, *after.columns} - {NAME_COLUMN}
    if len(before.rows) != len(after.rows) or any(
        before.column(name) != after.column(name) for name in others
    ):
        return {}
    old, new = before.column(NAME_COLUMN), after.column(NAME_COLUMN)
    if sorted(old) == sorted(new):
        return {}
    return {row: name for row, name in enumerate(new) if name != old[row]}


def with_order_names(floor: Floor, plan: Plan, names: Mapping[str, str]) -> Plan:
    """For a floor whose tables differ from the plan's only in these names, by order key."""
    assert plan.register
    listed = {row.row: row.name for row in floor.book.rows}  # as the kind reads them
    orders = tuple(
        replace(order, name=listed.get(order.row, names[order.key]))
        if order.key in names
        else order
        for order in plan.register.orders
    )
    register = replace(plan.register, orders=orders, tables=floor.tables.digest, revised=True)
    register, history = with_orders(register, floor.book, plan.history), plan.history
    if any(row.order_key in names for row in history.batches):
        rows = (
            replace(row, order=register.order[row.order_key].name)
            if row.order_key in names
            else row
            for row in history.batches
        )
        history = replace(history, batches=tuple(rows))
    return replace(plan, register=register, history=history)


def _changed(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    if old == new:
        return {}
    changed: dict[str, str] = {}
    for what, a, a_end, b, b_end in SequenceMatcher(None, old, new, False).get_opcodes():
        if what == "replace" and a_end - a == b_end - b:
            changed.update(zip(old[a:a_end], new[b:b_end], strict=True))
    return {was: now for was, now in changed.items() if was not in new and now not in old}


def _renamed(floor: Floor, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
    assert plan.register

    def new(name: str) -> str:
        return names.get(name, name)

    def activities(listed: Iterable[Activity]) -> tuple[Activity, ...]:
        if sort == ITEMS:
            return tuple(replace(a, recipe=new(a.recipe)) for a in listed)
        return tuple(a if sort == MATERIALS else replace(a, unit=new(a.unit)) for a in listed)

    def entry(event: Event) -> Event:
        keys = {ITEMS: (floor.schema.orders.item,), MATERIALS: ("material", "unit")}
        values = dict(event.values)
        for key in keys.get(sort, ("unit",)):
            if values.get(key) in names:
                values[key] = new(values[key])
        if sort not in keys and "assumed" in values:
            values["assumed"] = {n: [new(u), *rest] for n, (u, *rest) in values["assumed"].items()}
        return replace(event, values=values)

    history = replace(plan.history, work=activities(plan.history.work))
    register, pins = plan.register, plan.pins
    if sort == ITEMS:
        register = _with_items(register, names)
        history = replace(
            history,
            batches=tuple(replace(row, recipe=new(row.recipe)) for row in history.batches),
            orders=tuple(replace(order, item=new(order.item)) for order in history.orders),
        )
    elif sort != MATERIALS:
        batches = (
            replace(b, planned=(new(b.planned[0]), *b.planned[1:])) if b.planned else b
            for b in register.batches
        )
        register = replace(register, batches=tuple(batches))
        pins = tuple(
            replace(p, value=new(p.value)) if isinstance(p.value, str) else p for p in pins
        )
        history = replace(
            history,
            batches=tuple(replace(row, unit=new(row.unit)) for row in history.batches),
            stops=tuple(replace(stop, unit=new(stop.unit)) for stop in history.stops),
        )
    return replace(
        plan,
        activities=activities(plan.activities),
        events=tuple(map(entry, plan.events)),
        pins=pins,
        register=register,
        history=history,
    )


def _with_items(register: Register, names: Mapping[str, str]) -> Register:
    return replace(
        register,
        orders=tuple(replace(o, item=names.get(o.item, o.item)) for o in register.orders),
        batches=tuple(replace(b, item=names.get(b.item, b.item)) for b in register.batches),
        recipes={
            k: replace(v, item=names.get(v.item, v.item)) for k, v in register.recipes.items()
        },
    )

"""Typing over the name of an order that a running plan is making. It stays the same order.

Two lists of orders cannot tell that from a new order in an old one's row, so the editor must say.
"""

from typing import NamedTuple

from ink_planner.api.planning import issued
from ink_planner.api.running import ready_for_changes
from ink_planner.api.shift import orders_of
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.running.claims import without_stale_claims
from ink_planner.core.running.renaming import NAME_COLUMN, new_order_names, with_order_names
from ink_planner.core.tables import Tables


class Renamed(NamedTuple):
    plant: Plant  # the one that the plan is made for
    plan: Plan
    names: list[tuple[str, str]]  # as they were, and as they are


def follow_order_names(made_for: Plant, plan: Plan, before: Plant, after: Tables) -> Renamed | None:
    """The plan once an edit of `before` has given `after`. None if that renames none of its orders.

    An order that has gone to the history is not renamed: a new name in its row is a new order.
    Raises InputError for a name that the plant cannot have.
    """
    table = made_for.kind.schema.orders.table
    if before.kind is not made_for.kind or table not in before.tables or table not in after:
        return None
    if not (typed := new_order_names(before.tables[table], after[table])):
        return None
    plan = without_stale_claims(made_for.tables, ready_for_changes(made_for, plan))
    register = plan.register
    assert register
    at_work = {batch.order for batch in register.batches if batch.in_plan}
    names = {
        order.key: typed[order.row]
        for order in orders_of(before, register, plan.history)
        if order.row in typed and order.key in at_work
    }
    if not names:
        return None
    orders = made_for.tables[table]
    for key, name in names.items():
        if (row := register.order[key].row) is not None:
            orders = orders.with_cell(row, NAME_COLUMN, name)
    plant = made_for.with_tables(made_for.tables.with_table(table, orders))
    plan = issued(plant, with_order_names(plant.planner.floor, plan, names))
    titles = [(register.order[key], name) for key, name in names.items()]
    return Renamed(plant, plan, [(o.name or o.item, name or o.item) for o, name in titles])

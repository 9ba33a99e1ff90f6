"""Tells the operator of a report or a change that had less effect than it may seem."""

from collections.abc import Iterator

from ink_planner.core.plan import Plan
from ink_planner.core.running.downtime import BACK, unit_of
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.orders import NOTHING
from ink_planner.core.running.register import SCRAPPED

MOST_NAMED = 5


def remarks(floor: Floor, before: Plan, after: Plan) -> Iterator[str]:
    """`after` is the state that was derived from `before`."""
    yield from _on_entries(floor, before, after)
    yield from _on_orders(floor, before, after)


def _on_entries(floor: Floor, before: Plan, after: Plan) -> Iterator[str]:
    assert before.register and after.register
    scrapped = {b.name for b in after.register.batches if b.fate == SCRAPPED}
    scrapped -= {b.name for b in before.register.batches if b.fate == SCRAPPED}
    for number, event in enumerate(after.events[len(before.events) :], len(before.events) + 1):
        when = floor.clock.label(event.at)
        if event.kind == BACK:
            stops = floor.downtime(after.events)
            if stops == floor.downtime(after.events[: number - 1]):
                unit = floor.schema.title_of(unit_of(event))
                yield f"{unit} was not known to be down at {when}."
        elif event.kind == "cancel" and not event.values["dropped"]:
            yield f"Nothing of {event.values['batch']} was left to cancel: it has all started."
        elif event.values.get("scrap") and not scrapped and event.at <= after.now:
            yield f"There was nothing to scrap in {event.values['unit']} at {when}."


def _on_orders(floor: Floor, before: Plan, after: Plan) -> Iterator[str]:
    """Orders that come back into the table are not made again."""
    assert before.register and after.register
    listed = {order.key for order in before.register.orders if order.row is not None}
    open_orders = {batch.order for batch in after.register.batches if batch.in_plan}
    names = [
        f"{order.name} ({floor.book.amount_text(order)} of {order.item})"
        for order in after.register.orders
        if order.name and order.row is not None and order.amount > NOTHING
        if order.key not in listed and order.key not in open_orders
    ]
    if names:
        more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
        yield (
            f"Made or cancelled already, so not planned again: {', '.join(names[:MOST_NAMED])}"
            f"{more}. A new order needs a name of its own."
        )

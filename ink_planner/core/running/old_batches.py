"""Reports on batches that were filed so long ago that only their row in the history is left."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.events import DONE, MARKS
from ink_planner.core.plan import Event, Plan
from ink_planner.core.running.history import MADE, FinishedBatch
from ink_planner.core.running.register import SCRAPPED, BatchRecord, OrderRecord
from ink_planner.core.values import fold


def long_filed(plan: Plan) -> set[str]:
    """The batches in the register whose operations are no longer kept."""
    assert plan.register
    names = {batch.name for batch in plan.register.batches if batch.filed}
    names -= {activity.batch for activity in plan.history.work}
    return {name for name in names if plan.history.batch[name].start is not None}


def revived(plan: Plan, events: Sequence[Event]) -> Plan:
    """The plan with each batch of the history that a report names back in its register."""
    register = plan.register
    assert register
    named = (str(event.values["batch"]) for event in events if "batch" in event.values)
    asked = {fold(name) for name in named if name not in register.batch}
    rows = [row for row in plan.history.batches if asked and fold(row.batch) in asked]
    closed = {order.key: order for order in plan.history.orders} if rows else {}
    orders, batches = dict(register.order), dict(register.batch)
    for row in rows:
        if row.batch in batches:
            continue
        nameless = OrderRecord(
            row.order_key, "", row.recipe, 0, row.due, unlisted=row.amount, closed=row.amount
        )
        order = orders.get(row.order_key) or closed.get(row.order_key, nameless)
        # What was scrapped is closed by its remake.
        amount = row.amount - (row.lost or row.amount) if row.outcome == SCRAPPED else row.amount
        orders[order.key] = replace(order, closed=order.closed - amount)
        fate = "" if row.outcome in (MADE, SCRAPPED) else row.outcome
        batches[row.batch] = BatchRecord(
            row.batch, row.recipe, order.key, amount, fate=fate, filed=True
        )
    if not rows:
        return plan
    register = replace(register, orders=(*orders.values(),), batches=(*batches.values(),))
    return replace(plan, register=register)


def amended(before: Plan, told: Plan) -> Plan:
    """`told` with its new and withdrawn entries on such batches written into their rows."""
    names = long_filed(told)
    if not names:
        return told
    assert told.register
    rows, batches = dict(told.history.batch), dict(told.register.batch)
    events = list(told.events)
    for place, event in enumerate(events):
        name = event.values.get("batch")
        if name not in names or (place < len(before.events) and before.events[place] == event):
            continue
        row = rows[name]
        if event.kind in MARKS and event.withdrawn:
            time, reported = event.values.get("was") or (event.values["time"], False)
            rows[name] = _with_time(row, event.kind, time, reported)
        elif event.kind in MARKS:
            done = event.kind == DONE
            was = [row.end, row.end_reported] if done else [row.start, row.start_reported]
            events[place] = replace(event, values={**event.values, "was": was})
            rows[name] = _with_time(row, event.kind, event.values["time"], True)
        elif event.kind == "reject" and batches[name].amount:
            fate, lost = ("", 0.0) if event.withdrawn else (SCRAPPED, batches[name].amount)
            in_all = row.amount - batches[name].amount + lost
            rows[name] = replace(row, outcome=SCRAPPED if in_all else MADE, lost=in_all)
            batches[name] = replace(batches[name], fate=fate, lost=lost)
    if rows == told.history.batch:
        return told
    return replace(
        told,
        events=tuple(events),
        register=replace(told.register, batches=tuple(batches.values())),
        history=replace(told.history, batches=tuple(rows.values())),
    )


def _with_time(row: FinishedBatch, kind: str, time: float, reported: bool) -> FinishedBatch:
    """An assumed time gives way where the two would cross."""
    assert row.start is not None and row.end is not None
    length = row.end - row.start
    if kind == DONE:
        start = row.start if row.start_reported or row.start < time else time - length
        return replace(row, start=start, end=time, end_reported=reported)
    end = row.end if row.end_reported or row.end > time else time + length
    return replace(row, start=time, end=end, start_reported=reported)

"""Moves finished work to the history, and brings it back when a report reaches that far."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ink_planner.core.events import WITHDRAW
from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.running.floor import Floor, Stay
from ink_planner.core.running.history import MADE, FinishedBatch, fingerprint
from ink_planner.core.running.journal import Marks, happened_at, marks_of
from ink_planner.core.running.old_batches import long_filed
from ink_planner.core.running.register import DROPPED, BatchRecord, Register
from ink_planner.core.values import fold


def filed(floor: Floor, plan: Plan, at: float, staying: Collection[str]) -> Plan:
    """The plan with the work that is over by `at` in its history, but for batches in `staying`."""
    assert plan.register
    stays = floor.stays(plan.activities)
    marks = marks_of(plan.events)

    def is_over(batch: BatchRecord) -> bool:
        if batch.filed or batch.name in staying:
            return False
        if stay := stays.get(batch.name):
            return stay.end <= at and (stay.start < at or batch.name in marks)
        return batch.fate not in ("", DROPPED)

    over = {batch.name: batch for batch in plan.register.batches if is_over(batch)}
    rows = [_row(plan.register, b, stays.get(name), marks.get(name)) for name, b in over.items()]
    rows.sort(key=lambda row: at if row.end is None else row.end)
    # A dropped batch gets no row, but may have left work behind, such as mix that was dumped.
    dropped = {b.name for b in plan.register.batches if b.fate == DROPPED} - {*staying}
    kept: list[Activity] = []
    work: list[Activity] = []
    for activity in plan.activities:
        ended = activity.end <= at and activity.start < at
        loose = not activity.batch or activity.batch in dropped
        (work if (ended if loose else activity.batch in over) else kept).append(activity)
    if not (over or work):
        return plan
    history = plan.history
    batches = (replace(b, filed=True) if b.name in over else b for b in plan.register.batches)
    return replace(
        plan,
        activities=tuple(kept),
        pins=tuple(pin for pin in plan.pins if pin.batch not in over),
        register=replace(plan.register, batches=tuple(batches)),
        history=replace(history, batches=(*history.batches, *rows), work=(*history.work, *work)),
    )


def _row(
    register: Register, batch: BatchRecord, stay: Stay | None, marks: Marks | None
) -> FinishedBatch:
    order = register.order[batch.order]
    planned = Stay(*batch.planned) if batch.planned else None
    version = register.recipes.get(batch.recipe)
    return FinishedBatch(
        batch=batch.name,
        recipe=batch.item,
        order=order.name,
        order_key=order.key,
        amount=batch.amount,
        outcome=batch.fate or MADE,
        unit=stay.unit if stay else "",
        due=order.due,
        planned_start=planned.start if planned else None,
        planned_end=planned.end if planned else None,
        start=stay.start if stay else None,
        end=stay.end if stay else None,
        start_reported=bool(marks and marks.started),
        end_reported=bool(marks and marks.done),
        version=fingerprint(version.recipe) if version else "",
        lost=batch.lost,
    )


def reaches_back(plan: Plan, events: Sequence[Event]) -> bool:
    """Whether a report is about a filed batch, or about a moment before the period."""
    assert plan.register
    names = {fold(batch.name) for batch in plan.register.batches if batch.filed}
    if not (names or plan.history.work):
        return False
    return any(
        happened_at(event) < 0 or fold(str(event.values.get("batch", ""))) in names
        for event in _concerned(plan, events)
    )


def _concerned(plan: Plan, events: Sequence[Event]) -> Iterator[Event]:
    for event in events:
        if event.kind != WITHDRAW:
            yield event
        elif 1 <= event.values["entry"] <= len(plan.events):
            yield plan.events[event.values["entry"] - 1]


def recalled(plan: Plan) -> Plan:
    """The plan as it would be if its recent work had not been filed."""
    assert plan.register
    names = {batch.name for batch in plan.register.batches if batch.filed} - long_filed(plan)
    history = plan.history
    batches = [replace(b, filed=False) if b.name in names else b for b in plan.register.batches]
    rows = tuple(row for row in history.batches if row.batch not in names)
    activities = sorted((*history.work, *plan.activities), key=lambda a: (a.start, a.end))
    return replace(
        plan,
        activities=tuple(activities),
        register=replace(plan.register, batches=tuple(batches)),
        history=replace(history, batches=rows, work=()),
    )

"""Dragging batches into another order, and locking them there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ink_planner.core.chart import Bar, Style
from ink_planner.core.edits import Edit, Move, Refused, SetPin, refuse_unknown
from ink_planner.core.plan import Plan, is_number
from ink_planner.plants.bakery.plant.model import POSITION, Model, to_minutes, to_ticks
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import (
    Workload,
    around_locks,
    timeline_of,
    workload_of,
)


def drop_targets(model: Model, plan: Plan, bar: Bar) -> Sequence[str]:
    movable = bar.style is Style.BATCH and bar.batch in workload_of(model, plan).waiting
    return (title_of(model.dispenser),) if movable else ()


def edit_plan(model: Model, plan: Plan, edit: Edit) -> Plan:
    work = workload_of(model, plan)
    refuse_unknown(edit, work.model.batches, (POSITION,), "batch")
    if isinstance(edit, SetPin):
        return _set_lock(work, plan, edit)
    order, locks = _move(model, work, plan, edit)
    bound = _bound(work, plan, locks)
    details = {**plan.details, "all_orders_tried": False}
    return replace(work, locks=locks).plan(order, "by hand", bound, details)


def _set_lock(work: Workload, plan: Plan, edit: SetPin) -> Plan:
    order, locks = [*work.begun, *work.waiting], dict(work.locks)
    for name in edit.batches:
        if edit.pinned:
            locks[name] = order.index(name) + 1
        else:
            _refuse_table_lock(work, name)
            locks.pop(name, None)
    bound = to_minutes(_bound(work, plan, locks))
    return replace(
        plan,
        pins=work.pins(locks),
        summary={**plan.summary, "lower_bound": bound},
        details={**plan.details, "all_orders_tried": False},
    )


def _move(model: Model, work: Workload, plan: Plan, move: Move) -> tuple[list[str], dict[str, int]]:
    if move.unit not in (model.dispenser, title_of(model.dispenser)) or move.part:
        raise Refused(
            "Drag the whole batch along the first row: the other stages follow from that."
        )
    for name in move.batches:
        if name not in work.waiting:
            raise Refused(f"{name} has started, so it keeps its place.")
        _refuse_table_lock(work, name)
    if stage := work.model.blocked_by:
        raise Refused(f"Nothing can be planned until {stage.title} is back in service.")
    dragged = [name for name in work.waiting if name in move.batches]
    ahead = sum(
        to_minutes(run.start + run.passages[0].last_entry) / 2 <= move.start
        for run in timeline_of(model, plan).runs[len(work.past) :]
        if run.batch.name not in dragged
    )
    locks = {name: place for name, place in work.locks.items() if name not in dragged}
    holders = {place: name for name, place in locks.items()}
    for place, name in enumerate(dragged, len(work.past) + ahead + 1):
        if place in holders:
            raise Refused(
                f"{holders[place]} is locked to position {place}. "
                f"Free it first, or drop {name} elsewhere."
            )
        locks[name] = place
    return around_locks(work.waiting, locks, len(work.past)), locks


def _refuse_table_lock(work: Workload, name: str) -> None:
    position = work.model.batches[name].position
    if position and not work.base.events:
        raise Refused(f"The orders table locks {name} to position {position}. Clear it there.")


def _bound(work: Workload, plan: Plan, locks: Mapping[str, int]) -> int:
    """A bound that was found under locks holds only while they all stay."""
    kept = work.locks.items() <= locks.items()
    bound = plan.summary.get("lower_bound", 0) if kept else plan.details.get("unlocked_bound", 0)
    return to_ticks(bound) if is_number(bound) else 0

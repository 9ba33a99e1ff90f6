"""Writes an event into a plan: what it cuts short, gives up or delays. Nothing is re-timed yet."""

from collections.abc import Callable
from dataclasses import replace

from ink_planner.core.events import MARKS, back_too_soon, find_name, not_down
from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.activities import DELAY, DOSE, part_of
from ink_planner.plants.dosing.plant.model import FOREVER, Downtime, Model, to_seconds
from ink_planner.plants.dosing.state.events import apply_events, downtime_of
from ink_planner.plants.dosing.state.workload import TIME_PIN, Workload, workload_of


def record_event(model: Model, plan: Plan, event: Event) -> Plan:
    """`plan.now` is the event's moment. Raises InputError for an event that makes no sense."""
    work = workload_of(model, plan)
    if "batch" in event.values and event.kind != "cancel":
        event = _adding(event, batch=find_name(event.values["batch"], work.model.batches, "batch"))
    plan, event = _RECORDERS[event.kind](work, plan, event)
    events = (*plan.events, event)
    after = apply_events(model, events)
    pins = (p for p in plan.pins if p.batch in after.batches and p.batch not in after.scrapped)
    return replace(plan, events=events, pins=tuple(pins))


def _adding(event: Event, **values: object) -> Event:
    return replace(event, values={**event.values, **values})


def _past_of(work: Workload, batch: str) -> list[Activity]:
    return [activity for activity in work.past if activity.batch == batch]


def _is_unfinished(work: Workload, batch: str) -> bool:
    running = any(to_seconds(activity.end) > work.now for activity in _past_of(work, batch))
    left = any(job.batch.name == batch for job in work.jobs)
    return batch not in work.model.scrapped and (running or left)


def _stops(stop: Downtime, activity: Activity) -> bool:
    if stop.material:
        return activity.kind == DOSE and activity.details["material"] == stop.name
    return activity.kind != DELAY and stop.name in (activity.unit, activity.details.get("vessel"))


def _done_early(plan: Plan) -> set[str]:
    """Batches marked done by the clock. The plan may lag behind, but they have no remainder."""
    marks = [event for event in plan.events if event.kind in MARKS]
    timed = {mark.values["batch"] for mark in marks if mark.values.get("time") is not None}
    return timed & {mark.values["batch"] for mark in marks if mark.kind == "done"}


def _down(work: Workload, plan: Plan, event: Event) -> tuple[Plan, Event]:
    stop = downtime_of(work.model, event)
    if stop.end <= stop.start:
        raise back_too_soon(work.model.clock, stop.name, event.at, stop.end / 60)
    if event.values.get("scrap") and stop.name in work.model.vessels:
        inside = (a.batch for a in work.past if a.details.get("vessel") == stop.name)
        for batch in dict.fromkeys(inside):
            if _is_unfinished(work, batch):
                event = _adding(event, scrapped=batch)
    activities, struck = [], set()
    running = {id(activity) for activity in work.past}
    done = _done_early(plan)
    for activity in plan.activities:
        if _stops(stop, activity) and to_seconds(activity.end) > work.now:
            if id(activity) in running:
                cut = {} if activity.batch in done else {"cut": True}
                activity = replace(activity, end=event.at, details={**activity.details, **cut})
            if activity.batch and to_seconds(activity.start) < stop.end:
                struck |= {(activity.batch, ""), (activity.batch, part_of(activity))}
        activities.append(activity)
    pins = (
        pin
        for pin in plan.pins
        if pin.value != stop.name or (stop.end < FOREVER and (pin.batch, pin.part) not in struck)
    )
    return replace(plan, activities=tuple(activities), pins=tuple(pins)), event


def _back(work: Workload, plan: Plan, event: Event) -> tuple[Plan, Event]:
    down = [stop.name for stop in work.model.downtime if stop.start <= work.now < stop.end]
    if event.values["unit"] not in down:
        raise not_down(work.model.clock, event.values["unit"], event.at, down)
    return plan, event


def _late(work: Workload, plan: Plan, event: Event) -> tuple[Plan, Event]:
    name, minutes = event.values["batch"], event.values["minutes"]
    if not _is_unfinished(work, name):
        raise InputError(f"{name} has ended. If it ended late, mark it done with its real time.")
    if past := _past_of(work, name):
        end = to_seconds(max(event.at, *(activity.end for activity in past)) + minutes)
        return with_delay(plan, past[0], event.at, end / 60), event
    planned = min((a.start for a in plan.activities if a.batch == name), default=event.at)
    pins = tuple(pin for pin in plan.pins if (pin.batch, pin.aspect) != (name, TIME_PIN))
    return replace(plan, pins=pins), _adding(event, not_before=planned + minutes)


def with_delay(plan: Plan, of: Activity, start: float, end: float) -> Plan:
    vessel = of.details["vessel"]
    delay = Activity(DELAY, vessel, start, end, of.batch, of.recipe, {"vessel": vessel})
    activities = sorted((*plan.activities, delay), key=lambda a: (a.start, a.end))
    return replace(plan, activities=tuple(activities))


def _reject(work: Workload, plan: Plan, event: Event) -> tuple[Plan, Event]:
    name = event.values["batch"]
    if name in work.model.scrapped:
        raise InputError(f"{name} has already been given up. Choose another batch.")
    if not _past_of(work, name):
        raise InputError(f"{name} has not started, so there is nothing to reject.")
    return plan, event


def _cancel(work: Workload, plan: Plan, event: Event) -> tuple[Plan, Event]:
    name, batches = event.values["batch"], work.model.batches.values()
    named = [batch for batch in batches if fold(batch.name) == fold(name)]
    named = named or [batch for batch in batches if fold(batch.order.name) == fold(name)]
    order_names = (batch.order.name for batch in batches if batch.order.name)
    named = named or [work.model.batches[find_name(name, work.model.batches, "batch", order_names)]]
    if event.values["whole_order"]:
        orders = {batch.order for batch in named}
        named = [batch for batch in batches if batch.order in orders]
    waiting = {job.batch.name for job in work.jobs if not job.started}
    dropped = [batch.name for batch in named if batch.name in waiting]
    if not dropped:
        raise InputError(f"{name} has started or been made, so there is nothing left to cancel.")
    activities = tuple(a for a in plan.activities if a.batch not in dropped)
    return replace(plan, activities=activities), _adding(event, dropped=dropped)


_RECORDERS: dict[str, Callable[[Workload, Plan, Event], tuple[Plan, Event]]] = {
    "down": _down,
    "no-material": _down,
    "back": _back,
    "late": _late,
    "reject": _reject,
    "cancel": _cancel,
    "rush": lambda _, plan, event: (plan, event),
}

"""What only the feed mill notes in a new entry of the journal, and reads from it later.

longer    minutes that a job which had started takes longer
scrapped  the jobs that the entry emptied out of a silo, or had set aside
from      when the line had run empty, after a stop of one of its machines
ground    the silo and the start of each job whose assumed grinding gave way to the entry
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.events import STARTED
from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running.journal import happened_at
from ink_planner.plants.feed_mill.plant.model import LINE, Model
from ink_planner.plants.feed_mill.state.traces import Trace, traces_of

GROUND, SCRAPPED = "ground", "scrapped"


def completed(plant: Model, plan: Plan, event: Event) -> Event:
    """Raises InputError for what no mill could do."""
    if event.kind == STARTED:
        return _started(plant, plan, event)
    if event.kind == "rush":
        product = plant.products[event.values["product"]]
        if not (product.meal or product.rates):
            raise InputError(
                f"No press may make {product.name}. Give it a rate in the rates table."
            )
    if event.kind == "down" and event.values["unit"] in LINE:
        inside = (t.line for t in traces_of(plan.activities).values() if t.beginning < event.at)
        ends = (activity.end for line in inside for activity in line)
        return _noting(event, {"from": max((event.at, *ends))})
    if event.kind == "late" and "not_before" not in event.values:
        trace = traces_of(plan.activities)[event.values["batch"]]
        overdue = max(0.0, event.at - trace.finish) if trace.main else 0.0
        return _noting(event, {"longer": event.values["minutes"] + overdue})
    return _cancel(plan, event) if event.kind == "cancel" else event


def _noting(event: Event, notes: Mapping[str, Any]) -> Event:
    return replace(event, values={**event.values, **notes})


def _started(plant: Model, plan: Plan, event: Event) -> Event:
    assert plan.register
    batch = plan.register.batch[event.values["batch"]]
    version = plan.register.recipes.get(batch.recipe)
    unit = event.values.get("unit")
    if version and version.recipe["meal"] and unit in plant.presses:
        raise InputError(f"{batch.name} is meal, which goes through no press. Leave unit empty.")
    if version and not version.recipe["meal"] and unit not in plant.presses:
        return _noting(event, {"unit": None})  # pellets are marked on their press
    return event


def _cancel(plan: Plan, event: Event) -> Event:
    """Jobs that are ground are still pressed, unless they are held or cancelled one by one."""
    assert plan.register
    traces = traces_of(plan.activities)
    held = {entry.batch for entry in plan.held}
    alone = not event.values.get("whole_order", True) and len(event.values["covers"]) == 1
    emptied = [
        name
        for name in event.values["covers"]
        if (trace := traces.get(name, Trace())).silo and trace.beginning < event.at
        if not plan.register.batch[name].fate
        if name in held or (alone and trace.taken_up >= event.at)
    ]
    return _noting(event, {SCRAPPED: emptied, "dropped": [*event.values["dropped"], *emptied]})


def with_outcome(
    plan: Plan, new: int, displaced: Mapping[str, tuple[str, float]], lost: Collection[str]
) -> Plan:
    """The `new` last entries note what the replay made of them."""
    told = range(len(plan.events) - new, len(plan.events))
    if not (told and (displaced or lost)):
        return plan
    events = list(plan.events)
    place = min(reversed(told), key=lambda n: happened_at(events[n]))
    if displaced:
        ground = {name: list(was) for name, was in displaced.items()}
        events[place] = _noting(
            events[place], {GROUND: ground | events[place].values.get(GROUND, {})}
        )
    causes = [n for n in told if events[n].kind in ("down", "reject", "late")]
    if lost and causes:
        cause = events[causes[-1]]
        names = dict.fromkeys((*cause.values.get(SCRAPPED, ()), *lost))
        events[causes[-1]] = _noting(cause, {SCRAPPED: list(names)})
    return replace(plan, events=tuple(events))


def shifted_entry(event: Event, minutes: float) -> Event:
    """With the moments in its notes this much later."""
    notes: dict[str, Any] = {}
    if "from" in event.values:
        notes["from"] = round(event.values["from"] + minutes, 6)
    if ground := event.values.get(GROUND):
        notes[GROUND] = {n: [silo, round(at + minutes, 6)] for n, (silo, at) in ground.items()}
    return _noting(event, notes) if notes else event

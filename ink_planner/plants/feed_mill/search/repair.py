"""Rescheduling: takes in each event, lets the plant wait, then searches from there."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.events import FEWEST_CHANGES, MARKS, WAIT, back_too_soon, not_down
from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.search import Search
from ink_planner.core.values import fold
from ink_planner.plants.feed_mill.plant.model import LINE, Model
from ink_planner.plants.feed_mill.plant.schema import MOST_JOBS
from ink_planner.plants.feed_mill.search.solving import solve
from ink_planner.plants.feed_mill.search.waiting import wait
from ink_planner.plants.feed_mill.state.events import MOST_RUSH_JOBS, apply_events
from ink_planner.plants.feed_mill.state.progress import find_job, take_report
from ink_planner.plants.feed_mill.state.workload import Work, work_of

LEAST_MOVE_SECONDS = 1.0  # even where moves are free, none is made for nothing


def repair(
    plant: Model, plan: Plan, at: float, events: Sequence[Event], strategy: str, search: Search
) -> Plan:
    plan = replace(plan, details={})
    for event in sorted(events, key=lambda event: min(event.at, at)):
        if event.at < plan.now:
            label = plant.clock.label
            raise InputError(
                f"The event at {label(event.at)} is in the past: this plan is fixed up to "
                f"{label(plan.now)}. Give that moment or a later one."
            )
        plan = _take(plant, replace(plan, now=min(event.at, at)), event)
    if plan.now != at or not events:
        plan = wait(plant, replace(plan, now=at))
    if strategy == WAIT:
        return plan
    move_seconds = max(plant.move_seconds, LEAST_MOVE_SECONDS) if strategy == FEWEST_CHANGES else 0
    return solve(plant, replace(search, method="auto", start_from=plan), move_seconds)


def _take(plant: Model, plan: Plan, event: Event) -> Plan:
    work = work_of(plant, plan)
    if event.kind in ("late", *MARKS):
        return take_report(plant, work, event)
    notes = {"down": _down, "back": _back, "rush": _rush, "reject": _reject, "cancel": _cancel}
    if event.kind not in notes:
        raise InputError(f'A feed mill has no event "{event.kind}".')
    event = replace(event, values={**event.values, **notes[event.kind](work, event)})
    plan = replace(plan, events=(*plan.events, event))
    after = apply_events(work.model, [event]).jobs if event.kind == "rush" else {}
    upset = [press for press in plant.presses if press == event.values.get("unit")]
    return wait(plant, plan, upset, [name for name in after if name not in work.model.jobs])


def _down(work: Work, event: Event) -> dict[str, Any]:
    unit, until, plan = event.values["unit"], event.values.get("until"), work.base
    if until is not None and until <= event.at:
        raise back_too_soon(work.model.clock, unit, event.at, until)
    if unit in LINE:
        return {"from": max([event.at, *(a.end for a in work.past if a.unit in LINE)])}
    if not event.values.get("scrap"):
        return {}
    silos, scrapped = work.model.presses[unit].silos, work.model.scrapped
    running = (a.batch for a in work.past if a.unit in silos and a.end > plan.now)
    waiting = (name for name, place in work.in_silo.items() if place.silo in silos)
    return {"scrapped": [name for name in (*running, *waiting) if name not in scrapped]}


def _back(work: Work, event: Event) -> dict[str, Any]:
    down = [s.unit for s in work.model.downtime if s.declared <= event.at * 60 < s.end]
    if (unit := event.values["unit"]) not in down:
        raise not_down(work.model.clock, unit, event.at, down)
    return {}


def _rush(work: Work, event: Event) -> dict[str, Any]:
    model, product = work.model, work.model.products[event.values["product"]]
    most = min(MOST_RUSH_JOBS, 2 * MOST_JOBS - len(model.jobs)) * model.max_job_kg
    if event.values["kg"] > most:
        raise InputError(f"A rush order is at most {most:,.0f} kg. Add it to the orders instead.")
    if not (product.meal or product.rates):
        raise InputError(f"No press may make {product.name}. Give it a rate in the rates table.")
    return {}


def _reject(work: Work, event: Event) -> dict[str, Any]:
    name = find_job(work.model, event.values["batch"])
    if name in work.jobs and name not in work.in_silo:
        raise InputError(f"{name} is not ground yet, so it cannot be rejected. Cancel it instead.")
    return {"batch": name, "scrapped": [name]}


def _cancel(work: Work, event: Event) -> dict[str, Any]:
    """Jobs that are ground are still pressed, unless they are held or cancelled one by one."""
    model, given = work.model, event.values["batch"]
    names = [
        name for name, job in model.jobs.items() if job.order and fold(job.order) == fold(given)
    ]
    alone = not (names or event.values.get("whole_order", True))
    if not names:
        orders = (job.order for job in model.jobs.values() if job.order)
        job = model.jobs[find_job(model, given, orders)]
        names = (
            [job.name] if alone else [n for n, j in model.jobs.items() if j.source == job.source]
        )
    held = {entry.batch for entry in work.base.held}
    dropped = [n for n in names if n in work.jobs and (alone or n in held or n not in work.in_silo)]
    if not dropped:
        raise InputError(
            f"All of {given} has already started. To empty one job out of its silo, "
            "cancel it with whole_order set to no."
        )
    return {"dropped": dropped, "scrapped": [name for name in dropped if name in work.in_silo]}

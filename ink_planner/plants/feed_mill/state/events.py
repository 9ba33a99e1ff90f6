"""What the events recorded in a plan do to the mill. Solvers and the checker both read this.

`repair` adds to an event what only the plan of that moment could tell: `from` (when the line has
run empty), `scrapped`, `dropped`, `not_before` and `longer` (minutes added to the last stage).
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ink_planner.core.events import apply_each
from ink_planner.core.plan import Event
from ink_planner.plants.feed_mill.plant.model import LINE, NEVER, Downtime, Job, Model, split

MOST_RUSH_JOBS = 200


def apply_events(model: Model, events: Iterable[Event]) -> Model:
    """Raises InputError for an event that does not fit the plant."""
    return apply_each(model, events, _apply_and_scrap)


def _apply_and_scrap(model: Model, event: Event, number: int) -> Model:
    model = _apply(model, event, number)
    for name in event.values.get("scrapped", ()):
        model = _scrap(model, name, again=name not in event.values.get("dropped", ()))
    return model


def _seconds(minutes: float) -> float:
    if not math.isfinite(minutes):
        raise ValueError(f"{minutes} is not a time")
    return minutes * 60


def _apply(model: Model, event: Event, number: int) -> Model:
    at, values = _seconds(event.at), event.values
    match event.kind:
        case "down":
            if values["unit"] not in (*LINE, *model.presses):
                raise KeyError(values["unit"])
            start = _seconds(values.get("from", event.at))
            end = NEVER if values.get("until") is None else max(start, _seconds(values["until"]))
            stop = Downtime(values["unit"], start, end, str(values.get("reason") or ""), at)
            return replace(model, downtime=(*model.downtime, stop))
        case "back":
            downtime = (
                replace(stop, end=max(at, stop.start))
                if stop.unit == values["unit"] and stop.declared <= at < stop.end
                else stop
                for stop in model.downtime
            )
            return replace(model, downtime=tuple(downtime))
        case "rush":
            return _rush(model, event, number)
        case "cancel":
            gone = set(values["dropped"]) - set(values.get("scrapped", ()))
            return replace(model, jobs={n: j for n, j in model.jobs.items() if n not in gone})
        case "late" | "started" | "done":
            return _progress(model, event)
        case "reject":
            return model
    raise ValueError("there is no such kind of event")


def _with(model: Model, *jobs: Job) -> Model:
    return replace(model, jobs={**model.jobs, **{job.name: job for job in jobs}})


def _progress(model: Model, event: Event) -> Model:
    job = model.jobs[event.values["batch"]]
    job = replace(job, extra=job.extra + _seconds(event.values.get("longer", 0)))
    if "not_before" in event.values:
        start = _seconds(event.values["not_before"])
        job = replace(job, release=start) if job.product.meal else replace(job, press_from=start)
    if event.kind != "late":
        model = replace(model, marks={**model.marks, job.name: (event.kind, event.at * 60)})
    return _with(model, job)


def _scrap(model: Model, name: str, *, again: bool) -> Model:
    # The spoilt job keeps its name, since the past never changes.
    job = model.jobs[name]
    model = replace(model, scrapped=model.scrapped | {name})
    if not again:
        return model
    new = next(new for n in count(1) if (new := name + "R" * n) not in model.jobs)
    return _with(model, replace(job, name=new, silo="", press_from=0, extra=0))


def _rush(model: Model, event: Event, number: int) -> Model:
    values = event.values
    product = model.products[values["product"]]
    if not 0 < values["kg"] / model.max_job_kg <= MOST_RUSH_JOBS:
        raise ValueError(f"a rush order has 1 to {MOST_RUSH_JOBS} jobs")
    due = None if values.get("due") is None else _seconds(values["due"])
    order = str(values.get("order") or "")
    free = (new for n in count(1) if (new := f"{order or product.name}-rush{n}") not in model.jobs)
    jobs = (
        Job(next(free), product, kg, order, f"event {number}", due, event.at * 60, rush=True)
        for kg in split(values["kg"], model.max_job_kg)
    )
    return _with(model, *jobs)

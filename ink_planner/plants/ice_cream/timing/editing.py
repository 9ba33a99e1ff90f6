"""Hand edits: reorder runs, move them to another line or time, and pin them."""

import math
from dataclasses import replace

from ink_planner.core.edits import Edit, Move, Refused, SetPin, refuse_unknown
from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.activities import MIX, RUN, of_kind
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.ice_cream.search.incumbent import quick_bound
from ink_planner.plants.ice_cream.state.pins import pin_values, repinned
from ink_planner.plants.ice_cream.state.workload import (
    LINE,
    PIN_ASPECTS,
    POSITION,
    TIME,
    Job,
    Workload,
    workload_of,
)
from ink_planner.plants.ice_cream.timing.layout import USUAL, Layout, layout_of, open_part
from ink_planner.plants.ice_cream.timing.retiming import retimed
from ink_planner.plants.ice_cream.timing.schedule import Schedule
from ink_planner.plants.ice_cream.timing.writing import UNPINNED_BOUND, plan_of

SNAP_SECONDS = 15 * 60  # a drop this close behind the earliest start means the earliest start


def edit_plan(plant: Model, plan: Plan, edit: Edit) -> Plan:
    runs = {run.batch: run for run in reversed(of_kind(plan.activities, RUN))}
    refuse_unknown(edit, runs, PIN_ASPECTS, "run")
    if isinstance(edit, SetPin):
        return _set_pin(plant, plan, edit)
    return _move(plant, plan, edit, runs)


def drop_targets(plant: Model, plan: Plan, batch: str) -> list[str]:
    work = workload_of(plant, _freed(plan, (batch,)))
    jobs = (job for job in work.jobs.values() if batch in job.batches and not _follows(work, job))
    return [line for job in jobs for line in job.options]


def _freed(plan: Plan, batches: tuple[str, ...]) -> Plan:
    """All open orders of a product are one run, so they move together."""
    runs = of_kind(plan.activities, RUN)
    products = {run.recipe for run in runs if run.batch in batches}
    waiting = {run.batch for run in runs if run.recipe in products and run.start >= plan.now}
    return replace(plan, pins=tuple(pin for pin in plan.pins if pin.batch not in waiting))


def _follows(work: Workload, job: Job) -> str:
    """The batch with started mix that the job goes on with, if there is one."""
    settled = {run.batch for run in of_kind(work.past.activities, RUN)}
    started = {mix.details["sublot"] for mix in of_kind(work.past.activities, MIX)}
    for mix in of_kind(work.plan.activities, MIX):
        if mix.recipe == job.product.name and mix.details["sublot"] not in started:
            return mix.batch if mix.batch in settled else ""
    return ""


def _set_pin(plant: Model, plan: Plan, edit: SetPin) -> Plan:
    pins = [p for p in plan.pins if not (p.batch in edit.batches and p.aspect == edit.aspect)]
    if not edit.pinned:
        return _with_bound(plant, replace(plan, pins=tuple(pins)), plan)
    values = pin_values(plan)
    pins += [Pin(b, edit.aspect, values[b, edit.aspect]) for b in dict.fromkeys(edit.batches)]
    return replace(plan, pins=tuple(pins))


def _move(plant: Model, plan: Plan, move: Move, runs: dict[str, Activity]) -> Plan:
    if move.part:
        raise Refused("Sublots follow their run. Drag the run on its line instead.")
    if move.unit not in plant.lines:
        raise Refused(f"{move.unit} is not a line. Drop the run on a line.")
    if not math.isfinite(move.start):
        raise Refused("A run needs a moment to start at.")
    free = _freed(plan, move.batches)
    work = workload_of(plant, free)
    dragged = sorted((runs[batch] for batch in move.batches), key=lambda run: run.start)
    moved = list({run.recipe: _movable(work, run, move.unit) for run in dragged}.values())
    old = open_part(work, plan.activities)
    layout = before = layout_of(work, old)
    if lost := {mix.recipe for mix in of_kind(plan.activities, MIX) if mix.start >= plan.now} - {
        name for row in layout.lines.values() for name in row
    }:
        raise Refused(
            f"With real tanks, {min(lost)} does not fit on its line. Generate a new plan."
        )
    names = [job.product.name for job in moved]
    for name in names:
        layout = layout.without(name)
        if (name, move.unit) not in old.routes():
            layout = layout.fed(name, USUAL)
    others = {run.recipe: run for run in of_kind(plan.activities, RUN) if run.unit == move.unit}
    row = [others[name] for name in layout.lines[move.unit]]
    ahead = sum((run.start + run.end) / 2 <= move.start for run in row)
    layout = layout.inserted(names, move.unit, ahead)
    schedule = retimed(plant, work, layout, old)
    _refuse_harm(work, layout, old, schedule, moved)
    pins = [*free.pins]
    pins += [Pin(job.batches[0], aspect, move.unit) for job in moved for aspect in (LINE, POSITION)]
    # Dropped in the open, or shifted within its place, it is also meant to start there.
    if layout.lines == before.lines or not any(run.start <= move.start < run.end for run in row):
        start = _wished_start(work, schedule, names[0], move.start)
        if start is not None:
            timed = replace(moved[0], time=start, pinned=True)
            pinned = replace(work, jobs={**work.jobs, names[0]: timed})
            later = retimed(plant, pinned, layout, old)
            if later.routes() >= schedule.routes():
                schedule = later
                pins.append(Pin(timed.batches[0], TIME, start / 60))
    jobs = {name: replace(job, pinned=True) for name, job in zip(names, moved, strict=True)}
    work = replace(work, plan=replace(free, pins=tuple(pins)), jobs={**work.jobs, **jobs})
    return _with_bound(plant, repinned(plan_of(work, schedule), tuple(pins)), plan)


def _movable(work: Workload, run: Activity, line: str) -> Job:
    job, product = work.jobs.get(run.recipe), work.model.products[run.recipe]
    if job is None or run.batch not in job.batches:
        raise Refused(f"The mix for {run.batch} is already started, so it stays where it is.")
    if first := _follows(work, job):
        raise Refused(f"{run.batch} runs on from {first}, whose mix is already started.")
    if line not in product.routes:
        raise Refused(f"{line} cannot make {product.name}. Use {' or '.join(product.routes)}.")
    if work.past.free[line] >= FOREVER:
        raise Refused(f"{line} is down until further notice.")
    if line not in job.options:
        raise Refused(f"{line} has no time left this week for {run.batch}.")
    return job


def _refuse_harm(
    work: Workload, layout: Layout, old: Schedule, schedule: Schedule, moved: list[Job]
) -> None:
    """A move may drop no run, and harm none that is pinned."""
    runs = {run.product: run for run in schedule.runs}
    was = {run.product: run.kg for run in old.runs}
    what, label = ", ".join(job.batches[0] for job in moved), work.model.clock.label
    for line, row in layout.lines.items():
        for number, name in enumerate(row):
            job, run = work.jobs[name], runs.get(name)
            lost = run is None or run.line != line
            squeezed = job in moved and run is not None and run.kg < was[name]
            for pinned in (work.jobs[other] for other in row[number:]) if lost or squeezed else ():
                if pinned.time is not None:
                    raise Refused(
                        f"{pinned.batches[0]} is pinned to start at {label(pinned.time / 60)}, "
                        f"which leaves no room for {what}. Free its start time first."
                    )
            if lost:
                raise Refused(f"With {what} there, {name} no longer fits in the week.")


def _wished_start(work: Workload, schedule: Schedule, name: str, minutes: float) -> int | None:
    """The drop, as far as the run still ends in the week; None if that is as soon as possible."""
    run = next(run for run in schedule.runs if run.product == name)
    length = duration(run.kg, work.jobs[name].options[run.line].rate)
    start = min(to_seconds(round(minutes)), work.week_end - length)
    return start if start > run.start + SNAP_SECONDS else None


def _with_bound(plant: Model, plan: Plan, old: Plan) -> Plan:
    """A bound that was proven under pins may not hold once they change."""
    bound = old.details.get(UNPINNED_BOUND) if len(plan.held) <= len(old.held) else None
    if not isinstance(bound, int | float):
        bound = quick_bound(plant, check_plan(plant, replace(plan, pins=())).plan)
    summary = {
        "lower_bound": bound,
        "status": "optimal"
        if plan.summary.get("total_cost") == bound and not plan.held
        else "feasible",
        "method": old.summary.get("method", "auto"),
    }
    return replace(
        plan, summary={**plan.summary, **summary}, details={**plan.details, UNPINNED_BOUND: bound}
    )

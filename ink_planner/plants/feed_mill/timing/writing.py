"""From timed arrays to a plan's activities."""

from collections.abc import Iterable, Iterator
from typing import Any

from ink_planner.core.plan import Activity
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    GRIND,
    MILL,
    MIX,
    MIXER_1,
    MIXER_2,
    NEVER,
    ON_LINE,
    ON_PRESS,
    PRESS,
    RINSE,
    Job,
    Model,
    Product,
    to_minutes,
)
from ink_planner.plants.feed_mill.state.workload import InSilo, store_activity
from ink_planner.plants.feed_mill.timing.problem import Problem
from ink_planner.plants.feed_mill.timing.records import NONE

Timed = tuple[Job, dict[str, Any]]


def activities_of(problem: Problem) -> tuple[Activity, ...]:
    """The past, and the queues of `problem.mill` as they were last timed."""
    work, mill = problem.work, problem.mill
    names = mill.jobs.dtype.names or ()
    times = (dict(zip(names, row, strict=True)) for row in mill.jobs.tolist())
    timed = list(zip(problem.jobs, times, strict=False))
    activities = [*work.past, *_line(problem, (timed[n] for n in mill.made[: mill.counts[-1]]))]
    for press, row in problem.presses.items():
        activities += _press(
            problem, press, (timed[n] for n in mill.queues[row, : mill.counts[row]])
        )
    activities += (
        store_activity(work.jobs[name], place, work.now)
        for name, place in work.in_silo.items()
        if name not in problem.number
    )
    return tuple(sorted(activities, key=lambda activity: (activity.start, activity.end)))


def _activity(kind: str, unit: str, start: float, end: float, job: Job, **details: Any) -> Activity:
    return Activity(
        kind, unit, to_minutes(start), to_minutes(end), job.name, job.product.name, details
    )


def _line(problem: Problem, jobs: Iterable[Timed]) -> Iterator[Activity]:
    model, before = problem.work.model, problem.work.line_product
    for job, at in jobs:
        mix_end = at["blend_start"] + model.stages.mixer_1_unload_seconds
        rinse = model.rinse(ON_LINE, before, job.product)
        for kind, unit, start, end in (
            (GRIND, MILL, at["grind_start"], at["mill_end"]),
            (MIX, MIXER_1, at["mix_start"], mix_end),
            (BLEND, MIXER_2, at["blend_start"], at["blend_end"]),
        ):
            if rinse:
                yield _activity(RINSE, unit, start - rinse, start, job)
            yield _activity(kind, unit, start, end, job, kg=job.kg)
        before = job.product


def _cooler(model: Model, press: str, start: float, product: Product | None) -> Iterator[Activity]:
    if start < NEVER and product:
        end = start + model.presses[press].cooler_seconds
        yield Activity(COOLER, press, to_minutes(start), to_minutes(end), recipe=product.name)


def _press(problem: Problem, press: str, jobs: Iterable[Timed]) -> Iterator[Activity]:
    model, before = problem.work.model, problem.work.presses[press].product
    silos = list(problem.silos)
    first_cooler = problem.mill.presses[problem.presses[press]]["first_cooler"]
    if not problem.work.presses[press].resumes:  # a job that was cut short keeps its run open
        yield from _cooler(model, press, first_cooler, before)
    for job, at in jobs:
        start, silo = at["start"], silos[at["silo"]]
        fitting = durations.die_change(model, before, job.product)
        if model.rinse(ON_PRESS, before, job.product):
            yield _activity(RINSE, press, start - at["setup"], start - fitting, job)
        if fitting:
            yield _activity(DIE_CHANGE, press, start - fitting, start, job, die=job.product.die)
        route = {} if at["route"] == NONE else {"conveyor": problem.routes[at["route"]].conveyor}
        yield _activity(PRESS, press, start, at["finish"], job, kg=job.kg, silo=silo, **route)
        yield store_activity(job, InSilo(silo, at["entry"], 0), at["finish"])
        if at["closes"]:
            yield from _cooler(model, press, at["cooler"], job.product)
        before = job.product

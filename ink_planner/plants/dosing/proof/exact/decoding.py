"""From a solution of the model to a plan's activities."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant import activities
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.proof.exact.variables import (
    Choice,
    Expression,
    TaskVars,
    Variables,
    Visit,
)

Value = Callable[[Expression], int]


def activities_of(v: Variables, value: Value) -> list[Activity]:
    """All that follows the past. Their order settles that of work that takes no time."""
    made: dict[TaskVars, Activity] = {}
    for job in v.jobs:
        vessel = _chosen(job.vessels, value)
        assert vessel
        for own in job.tasks:
            if not own.in_tail:
                start, end = value(own.start) * v.tick, value(own.end) * v.tick
                line = _chosen(own.lines, value)
                operation = own.task.operation
                made[own] = activities.work(job.job.batch, operation, vessel, line, start, end)
    listed = [made[t] for job in v.jobs if job.job.started for t in job.tasks if t in made]
    for vessel in v.plant.vessels:
        for cleaning, visit in _uses(v, vessel, value):
            listed += cleaning
            listed += [made[task] for task in visit.job.tasks if task in made] if visit.job else []
    # Each line's doses trade places, so that they stand in that line's order.
    by_line = {line: _uses(v, line, value) for line in v.plant.lines}
    ordered = []
    for activity in listed:
        if activity.unit in by_line:
            cleaning, visit = next(by_line[activity.unit])
            assert visit.task
            ordered += [*cleaning, made[visit.task]]
        else:
            ordered.append(activity)
    ordered += [a for uses in by_line.values() for cleaning, _ in uses for a in cleaning]
    shift = value(v.shift) * v.tick
    for activity in v.scope.tail.activities:
        start, end = (to_seconds(at) + shift for at in (activity.start, activity.end))
        ordered.append(replace(activity, start=start / 60, end=end / 60) if shift else activity)
    return ordered


def _chosen(choice: Choice, value: Value) -> str | None:
    return next((name for name, chosen in choice.items() if value(chosen)), None)


def _uses(v: Variables, unit: str, value: Value) -> Iterator[tuple[list[Activity], Visit]]:
    """A unit's visits in order, each with the cleaning that it needs first, if any."""
    own = v.units[unit]
    if own.arcs:
        following = {a: b for a, b, arc in own.arcs if value(arc)}
        visits = []
        node = 0
        while node := following[node]:
            visits.append(own.visits[node - 1])
    else:
        visits = [visit for visit in own.visits if value(visit.present)]
        visits.sort(key=lambda visit: (visit.job is None, value(visit.start), value(visit.end)))
    holds = v.work.holds.get(unit)
    free = value(own.free)
    for visit in visits:
        needed = []
        if holds and (cleaning := v.plant.changeovers.between(unit, holds, visit.content)):
            if cleaning.seconds and visit.cleaning_start is not None:
                free = value(visit.cleaning_start)
            needed.append(activities.clean(unit, cleaning, holds, visit.content, free * v.tick))
        yield needed, visit
        holds = visit.content
        free = value(visit.end)

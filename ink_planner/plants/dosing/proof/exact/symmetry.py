"""Of plans that differ only in the names of like batches, vessels or lines, keep one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeVar

from ink_planner.plants.dosing.proof.exact.variables import JobVars, Variables

Member = TypeVar("Member")


def break_symmetry(v: Variables) -> None:
    """Also renames the hint, so that it stays allowed."""
    for jobs in _groups((_job_key(v, job), job) for job in v.jobs if not job.job.started):
        _start_in_order(v, jobs)
    for units in _groups((_unit_key(v, unit), unit) for unit in v.units):
        _take_in_order(v, units)


def _groups(keyed: Iterable[tuple[Hashable, Member]]) -> list[list[Member]]:
    groups = defaultdict(list)
    for key, member in keyed:
        groups[key].append(member)
    return [group for group in groups.values() if len(group) > 1]


def _job_key(v: Variables, own: JobVars) -> Hashable:
    job, order = own.job, own.job.batch.order
    timed = order.due is not None and v.plant.late_cost_per_hour > 0
    return id(job.tasks), job.vessels, job.release, job.pinned_start, timed and order.key


def _unit_key(v: Variables, unit: str) -> Hashable:
    work = v.work
    own = v.units[unit]
    carrying = any(unit in lines for lines in work.carried.values())
    committed = not isinstance(own.free, int) or (
        carrying and not v.plant.change_lines_during_batch
    )
    return (
        committed and unit,
        v.plant.lines.get(unit),
        work.holds.get(unit),
        work.first_held.get(unit),
        work.free_at[unit],
        v.plant.down(unit),
        tuple(visit.task or visit.job for visit in own.visits),
    )


def _start_in_order(v: Variables, jobs: list[JobVars]) -> None:
    for earlier, later in pairwise(jobs):
        v.model.add(earlier.start <= later.start)
    hinted = [[task.place for task in job.tasks] for job in jobs]
    hinted.sort(key=lambda places: min(place.start for place in places))
    for job, places in zip(jobs, hinted, strict=True):
        for task, place in zip(job.tasks, places, strict=True):
            task.place = place


def _take_in_order(v: Variables, units: list[str]) -> None:
    """A unit gets a first visit only after the unit before it did."""
    for earlier, later in pairwise(units):
        taken: list[Any] = []
        for first, second in zip(v.units[earlier].visits, v.units[later].visits, strict=True):
            v.model.add_bool_or([~second.present, *taken])
            taken.append(first.present)
    visits = v.units[units[0]].visits
    hinted = (
        visit.task.place.unit if visit.task else visit.job and visit.job.vessel for visit in visits
    )
    names = dict(zip(dict.fromkeys(name for name in hinted if name in units), units, strict=False))
    for job in v.jobs:
        for task in job.tasks:
            vessel, unit = (names.get(name, name) for name in (task.place.vessel, task.place.unit))
            task.place = replace(task.place, vessel=vessel, unit=unit)

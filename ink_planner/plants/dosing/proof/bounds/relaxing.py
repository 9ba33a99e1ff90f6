"""A workload with stock, people, rests or filling, as the plain one that the bounds understand.

Every plan of the real workload is also a plan of the plain one, in open time: work after the vessel
is left out, and an unattended step keeps only the open time that it must span. What is left out
gives bounds of its own: each batch's route, the deliveries, and the loads on equipment and crew.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

from ink_planner.core.calendar import HORIZON, Calendar
from ink_planner.plants.dosing.plant.model import Operation, Order
from ink_planner.plants.dosing.state.holding import least_seconds
from ink_planner.plants.dosing.state.workload import Job, Task, Workload


class OpenTime:
    """A clock that stands still in closed hours."""

    def __init__(self, calendar: Calendar) -> None:
        self._periods = calendar.open
        self._starts = [start for start, _ in self._periods]
        self._before = [0, *accumulate(end - start for start, end in self._periods)]
        self._spanned: dict[int, int] = {}

    def paid(self, moment: int) -> int:
        """The open seconds up to a moment."""
        place = bisect_right(self._starts, moment) - 1
        if place < 0:
            return 0
        return min(self._before[place] + moment - self._starts[place], self._before[place + 1])

    def moment(self, paid: float) -> float:
        """The first moment by which this much open time has passed."""
        place = min(bisect_left(self._before, paid), len(self._starts)) - 1
        return self._starts[place] + paid - self._before[place] if place >= 0 else 0

    def least_spanned(self, seconds: int) -> int:
        """The least open time in any stretch of this length. That begins at some closing."""
        if seconds not in self._spanned:
            closings = (0, *(end for _, end in self._periods if end < HORIZON))
            self._spanned[seconds] = min(self.paid(at + seconds) - self.paid(at) for at in closings)
        return self._spanned[seconds]

    def after(self, moment: int, seconds: int) -> int:
        """When this much open time has passed since a moment."""
        return max(moment, round(self.moment(self.paid(moment) + seconds))) if seconds else moment


class Relaxation(NamedTuple):
    work: Workload
    skipped: set[str]  # its batches that bound nothing
    finish: int  # the least open time up to the makespan, by what is left out
    tail: int  # the least open time that any fresh batch needs after its vessel
    ends: dict[Order, int]  # the earliest moment for each order
    cleaning_cost: float  # the least, on equipment


def relaxed(work: Workload, skipped: set[str], clock: OpenTime) -> Relaxation:
    if not work.extensions:
        return Relaxation(work, skipped, 0, 0, {}, 0.0)
    jobs = [job for job in work.jobs if job.batch.name not in skipped]
    plain: dict[int, tuple[Task, ...]] = {}
    for job in work.jobs:
        if id(job.tasks) not in plain:
            nothing = Task(Operation(0, None, 0), 0, {}, False)
            plain[id(job.tasks)] = tuple(_plain(job.tasks, clock)) or (nothing,)
    # These keep no vessel, or may not, but their materials still pass through the lines.
    skipped = skipped | {job.batch.name for job in work.jobs if job.is_out}
    kept = tuple(
        replace(
            job,
            tasks=plain[id(job.tasks)],
            release=max(job.release, _stocked_from(work, job)),
            may_pause=job.may_pause or any(task.operation.unattended for task in job.tasks),
            started=job.started and job.batch.name not in skipped,
        )
        for job in work.jobs
    )
    ends: dict[Order, int] = {}
    for job in jobs:
        end = _earliest_end(work, job, clock)
        ends[job.batch.order] = max(end, ends.get(job.batch.order, end))
    finishes = (
        *map(clock.paid, ends.values()),
        *_by_equipment(work, jobs, clock),
        *_by_stock(work, jobs, clock),
    )
    finish = max((_by_people(work, jobs, clock), *finishes))
    fresh = {id(job.tasks): job.tasks for job in jobs if not job.started}.values()
    outside = ([task for task in tasks if task.operation.after_vessel] for tasks in fresh)
    tail = min((_open_seconds(tasks, clock) for tasks in outside), default=0)
    cleaning = _equipment_cost(work, jobs)
    return Relaxation(replace(work, jobs=kept), skipped, finish, tail, ends, cleaning)


def _least(task: Task) -> int:
    return min(task.lines.values(), default=task.seconds)


def _open_least(task: Task, clock: OpenTime) -> int:
    return clock.least_spanned(_least(task)) if task.operation.unattended else _least(task)


def _open_seconds(tasks: Sequence[Task], clock: OpenTime) -> int:
    steps = groupby(tasks, lambda task: task.operation.step)
    return sum(max(_open_least(task, clock) for task in step) for _, step in steps)


def _plain(tasks: Sequence[Task], clock: OpenTime) -> Iterator[Task]:
    """A dose that is left out stays as one of no time, since it may still change a line."""
    for task in tasks:
        operation = task.operation
        if operation.material and task.lines and not operation.bound_by_hours:
            spanned = 0 if operation.after_vessel else _open_least(task, clock)
            yield replace(task, seconds=spanned, lines=dict.fromkeys(task.lines, spanned))
        elif operation.material and operation.bound_by_hours:
            yield task
        elif not operation.after_vessel and (seconds := _open_least(task, clock)):
            yield Task(replace(operation, material=None, equipment=""), seconds, {}, False)


def _stocked_from(work: Workload, job: Job) -> int:
    """When its materials are there, if no other batch takes any."""
    ready = 0
    for material, grams in job.needs.items() if work.supply and not job.started else ():
        supply = work.supply.get(material, ())
        totals = zip(supply, accumulate(delivery.grams for delivery in supply), strict=True)
        ready = max(ready, next((d.time for d, total in totals if total >= grams), 0))
    return ready


def _by_stock(work: Workload, jobs: Sequence[Job], clock: OpenTime) -> Iterator[int]:
    """One of the batches that need a material must wait for the delivery that covers them all."""
    fresh = [(count, job, job.needs) for count, job in _alike(jobs) if not job.started]
    for material, supply in work.supply.items():
        wanted = sum(count * needs[material] for count, _, needs in fresh)
        totals = zip(supply, accumulate(delivery.grams for delivery in supply), strict=True)
        if wanted and (time := next((d.time for d, total in totals if total >= wanted), 0)):
            users = (job.tasks for _, job, needs in fresh if needs[material])
            yield min(clock.paid(_end_from(time, tasks, clock)) for tasks in users)


def _earliest_end(work: Workload, job: Job, clock: OpenTime) -> int:
    """If it never waits for a line or for people, and may pause anywhere."""
    end = max(job.release, job.pinned_start or 0, _stocked_from(work, job))
    if not job.started:
        end = max(end, min((work.free_at[vessel] for vessel in job.vessels), default=0))
    return _end_from(end, job.tasks, clock)


def _end_from(start: int, tasks: Sequence[Task], clock: OpenTime) -> int:
    unattended = {task.operation.step for task in tasks if task.operation.unattended}
    end = start
    for step, seconds in least_seconds(tasks).items():
        end = end + seconds if step in unattended else clock.after(end, seconds)
    return end


def _by_equipment(work: Workload, jobs: Sequence[Job], clock: OpenTime) -> Iterator[int]:
    """Each type's load, between the earliest that any of it can begin and the least after it."""
    loads: Counter[str] = Counter()
    heads: dict[str, list[int]] = defaultdict(list)
    tails: dict[str, list[int]] = defaultdict(list)
    for count, job in _alike(jobs):
        for task in (task for task in job.tasks if task.operation.equipment and task.lines):
            kind, step = task.operation.equipment, task.operation.step
            loads[kind] += count * _open_least(task, clock)
            before = [other for other in job.tasks if other.operation.step < step]
            after = [other for other in job.tasks if other.operation.step > step]
            heads[kind].append(clock.paid(work.now) + _open_seconds(before, clock))
            tails[kind].append(_open_seconds(after, clock))
    lines = Counter(work.model.lines.values())
    for kind, load in loads.items():
        yield min(heads[kind]) + load // lines[kind] + min(tails[kind])


def _alike(jobs: Sequence[Job]) -> Iterator[tuple[int, Job]]:
    counts = Counter(id(job.tasks) for job in jobs)
    return ((counts[key], job) for key, job in {id(job.tasks): job for job in jobs}.items())


def _by_people(work: Workload, jobs: Sequence[Job], clock: OpenTime) -> int:
    """When the crews can have put in all the hours that the steps need."""
    crew = work.model.crew
    own = ((count, task) for count, job in _alike(jobs) for task in job.tasks)
    left = sum(count * task.operation.people * _least(task) for count, task in own)
    reached = clock.paid(work.now)
    rosters = crew.rosters[crew.place(work.now) :] if left else ()
    ends = (*(roster.start for roster in rosters[1:]), HORIZON)
    for roster, end in zip(rosters, ends, strict=False):
        room = clock.paid(end) - reached
        if roster.people * room >= left:
            return reached + math.ceil(left / roster.people)
        left -= roster.people * room
        reached += room
    return 0


def _equipment_cost(work: Workload, jobs: Sequence[Job]) -> float:
    """Each recipe must get into each type once. A line that is empty saves one of those."""
    model = work.model
    wanted = defaultdict(set)
    for _, job in _alike(jobs):
        for task in job.tasks:
            if task.operation.equipment and task.lines:
                wanted[task.operation.equipment].add(job.batch.recipe)
    cost = 0.0
    for kind, recipes in wanted.items():
        holds = [work.holds.get(line) for line, its in model.lines.items() if its == kind]
        matrix = model.changeovers.by_type[kind]
        present = {
            *filter(None, holds),
            *(job.batch.recipe for job in work.jobs if _uses(job, kind)),
        }
        sources = present | {after for _, after in matrix}
        entries = sorted(
            min((c.cost if (c := matrix.get((s, r))) else 0 for s in sources - {r}), default=0)
            for r in recipes - {*holds}
        )
        cost += sum(entries[: max(0, len(entries) - holds.count(None))])
    return cost


def _uses(job: Job, kind: str) -> bool:
    return any(task.operation.equipment == kind for task in job.tasks)

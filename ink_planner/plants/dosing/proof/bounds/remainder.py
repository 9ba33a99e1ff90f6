"""The work left, on a clock that stands still in closed hours: only open time does any work."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ink_planner.core.calendar import HORIZON
from ink_planner.plants.dosing.proof.bounds.relaxing import OpenTime, relaxed
from ink_planner.plants.dosing.state.workload import Job, Task, Workload


@dataclass(frozen=True, slots=True)
class Dose:
    material: str
    lines: Mapping[str, int]
    least: int
    head: int  # the least time of the steps before it
    step: int  # of its own step
    tail: int  # and of those after it


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """What all batches with the same tasks have in common."""

    steps: tuple[int, ...]
    least: int
    doses: tuple[Dose, ...]


@dataclass(frozen=True, slots=True)
class Left:
    job: Job
    shape: Shape
    vessels: frozenset[str]
    release: int
    end: int  # the earliest


class Remainder:
    def __init__(self, work: Workload, held: Collection[str]) -> None:
        model = work.model
        self._clock = OpenTime(model.calendar)
        self.paid = self._clock.paid
        self.moment = self._clock.moment
        self._extended = bool(work.extensions)
        self.left_out = relaxed(work, {*held, *_free_of_hours(work)}, self._clock)
        self.work = work = self.left_out.work
        tasks = {id(job.tasks): job.tasks for job in work.jobs}
        # Work that takes no time can be done on a unit that is down.
        self.timeless = any(
            0 in (t.seconds, *t.lines.values()) for ts in tasks.values() for t in ts
        )
        blocked = {job.vessels[0] for job in work.jobs if job.started and job.batch.name in held}
        self.line_free = self._usable(model.lines)
        self.vessel_free = self._usable([v for v in model.vessels if v not in blocked])
        # Any job may leave its materials in a line, also one that is not counted below.
        self.materials = {t.operation.material for ts in tasks.values() for t in ts}
        self.recipes = {job.batch.recipe for job in work.jobs}
        shapes = {key: self._shape(listed) for key, listed in tasks.items()}
        skipped = self.left_out.skipped
        counted = [(j, shapes[id(j.tasks)]) for j in work.jobs if j.batch.name not in skipped]
        self.started = [self._resumed(job, shape) for job, shape in counted if job.started]
        for left in self.started:
            self.vessel_free |= dict.fromkeys(left.vessels & self.vessel_free.keys(), left.end)
        self.jobs = [self._fresh(job, shape) for job, shape in counted if not job.started]
        self.shapes = Counter(left.shape for left in (*self.started, *self.jobs))

    @cached_property
    def tick(self) -> int:
        return 1 if self._extended else tick_of(self.work)

    def _usable(self, units: Collection[str]) -> dict[str, int]:
        free = {}
        for unit in units:
            at = self.work.free_at[unit]
            for start, end in () if self.timeless else self.work.model.down(unit):
                at = end if start <= at < end else at
            if at < HORIZON:
                free[unit] = self.paid(at)
        return free

    def _shape(self, tasks: tuple[Task, ...]) -> Shape:
        steps = []
        for _, step in groupby(tasks, lambda task: task.operation.step):
            usable = [(t, {n: s for n, s in t.lines.items() if n in self.line_free}) for t in step]
            alone: Counter[str] = Counter()  # doses that share their only line run one by one
            for _, lines in usable:
                if len(lines) == 1:
                    alone.update(lines)
            longest = max(min((on or t.lines).values(), default=t.seconds) for t, on in usable)
            steps.append((max([longest, *alone.values()]), usable))
        least = sum(seconds for seconds, _ in steps)
        head = 0
        doses = []
        for seconds, usable in steps:
            tail = least - head - seconds
            doses += [
                Dose(task.operation.material, lines, min(lines.values()), head, seconds, tail)
                for task, lines in usable
                if lines and task.operation.material
            ]
            head += seconds
        return Shape(tuple(seconds for seconds, _ in steps), least, tuple(doses))

    def _resumed(self, job: Job, shape: Shape) -> Left:
        release = self.paid(job.release)
        first = shape.steps[0]
        running = self.paid(self.work.free_at[job.vessels[0]])
        end = max(release + first, running) + shape.least - first
        return Left(job, shape, frozenset(job.vessels), release, end)

    def _fresh(self, job: Job, shape: Shape) -> Left:
        vessels = frozenset(job.vessels) & self.vessel_free.keys()
        free = min((self.vessel_free[vessel] for vessel in vessels), default=0)
        release = max(self.paid(max(job.release, job.pinned_start or 0)), free)
        return Left(job, shape, frozenset(vessels), release, release + shape.least)


def _free_of_hours(work: Workload) -> set[str]:
    """A batch with an actual time is a record of fact, which closed hours do not bind."""
    if work.model.calendar.always_open and not work.model.downtime:
        return set()
    progress = (event.values for event in work.base.events if event.kind in ("started", "done"))
    return {values["batch"] for values in progress if values.get("time") is not None}


def tick_of(work: Workload) -> int:
    """The longest time of which all the workload's times are multiples; so are a best plan's."""
    model = work.model
    times = {work.now, work.past_end, *work.free_at.values(), *work.order_ends.values()}
    for tasks in {id(job.tasks): job.tasks for job in work.jobs}.values():
        times.update(s for task in tasks for s in (task.lines.values() or (task.seconds,)))
    times.update(at for job in work.jobs for at in (job.release, job.pinned_start or 0))
    times.update(batch.order.due or 0 for batch in model.batches.values())
    for matrix in (model.changeovers.vessel, *model.changeovers.by_type.values()):
        times.update(cleaning.seconds for cleaning in matrix.values())
    stops = ((stop.start, stop.end) for stop in model.downtime)
    spans = (*model.calendar.open, *stops, *work.running_cleanings)
    times.update(at for span in spans for at in span if at < HORIZON)
    return math.gcd(*times) or 60

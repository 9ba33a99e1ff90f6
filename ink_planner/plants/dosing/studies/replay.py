"""Replays a plan with other durations, many runs at once. Every order and line stays as planned.

Times are seconds. Nobody knows beforehand how long work will take, so it starts if its planned
duration fits before the next closed time or downtime, and it is then finished.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.calendar import Span, merged
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.reality.durations import Variation
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, DOSE
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.workload import TIME_PIN, workload_of

Times = NDArray[np.float64]  # one for each run


@dataclass(slots=True)
class _Progress:
    step: object
    ready: Times  # for the present step
    reached: Times
    pace: Times | float  # the multiple of its planned times that the batch takes


class Replay:
    def __init__(self, plant: Model, plan: Plan, overtime: int = 0) -> None:
        work = workload_of(plant, plan)
        self.model, self._now, self._overtime = work.model, work.now, overtime
        self._past = {id(activity) for activity in work.past}
        self._activities = sorted(plan.activities, key=lambda a: (a.start, a.end))
        self._may_pause = {job.batch.name for job in work.jobs if job.may_pause}
        self._pinned = {
            p.batch: to_seconds(float(p.value)) for p in plan.pins if p.aspect == TIME_PIN
        }
        self._obstacles: dict[tuple[object, ...], tuple[Times, Times]] = {}
        self.planned_ends: dict[str, int] = {}
        for activity in self._activities:
            if batch := activity.batch:
                end = to_seconds(activity.end)
                self.planned_ends[batch] = max(end, self.planned_ends.get(batch, 0))

    def run(
        self,
        runs: int,
        dosing: float,
        mixing: float,
        rng: np.random.Generator,
        recorded: Variation | None = None,
    ) -> dict[str, Times]:
        """Each batch's end. `dosing` and `mixing` are coefficients of variation.

        Records know only whole batches, so `recorded` stretches all of a batch's work alike.
        """
        now = np.full(runs, float(self._now))
        free = dict.fromkeys((*self.model.vessels, *self.model.lines), now)
        crews = [(0.0, now)] * (self.model.max_parallel_cleanings or 0)
        batches: dict[str, _Progress] = {}
        for activity in self._activities:
            unit, batch, past = activity.unit, activity.batch, id(activity) in self._past
            seconds = to_seconds(activity.end) - to_seconds(activity.start)
            if past:
                end = np.full(runs, float(to_seconds(activity.end)))
            if activity.kind == CLEANING:
                # Under a cap, a cleaning follows the one that the plan ends first.
                crew = (
                    min(range(len(crews)), key=lambda n: crews[n][0]) if crews and seconds else None
                )
                if not past:
                    ready = free[unit] if crew is None else np.maximum(free[unit], crews[crew][1])
                    end = self._fitted(ready, seconds, (unit,)) + seconds
                if crew is not None:
                    crews[crew] = activity.end, np.maximum(end, now)
                free[unit] = np.maximum(free[unit], end)
                continue
            vessel, step = activity.details["vessel"], activity.details.get("step")
            line_free = free[unit] if unit != vessel else now
            if batch not in batches:
                gate = (
                    np.zeros(runs)
                    if past
                    else self._gate(activity, np.maximum(free[vessel], line_free))
                )
                batches[batch] = _Progress(step, gate, gate, _pace(rng, recorded, activity, runs))
            progress = batches[batch]
            if step != progress.step and activity.kind != DELAY:
                progress.step, progress.ready = step, progress.reached
            if not past:
                ready = np.maximum(np.maximum(progress.ready, line_free), now)
                material, pausing = activity.details.get("material"), batch in self._may_pause
                units = (unit, vessel) if pausing else (unit,) if unit != vessel else ()
                start = self._fitted(ready, seconds, units, material, closed=pausing)
                variation = dosing if activity.kind == DOSE else mixing
                end = start + seconds * progress.pace * _factors(rng, variation, runs)
            elif activity.kind == DELAY:
                progress.ready = np.maximum(progress.ready, end)
            progress.reached = np.maximum(progress.reached, end)
            for held in (unit, vessel):
                free[held] = np.maximum(free[held], end)
        return {batch: progress.reached for batch, progress in batches.items()}

    def _gate(self, first: Activity, free: Times) -> Times:
        """When a batch can start. One that may not pause needs room for all of it."""
        batch = self.model.batches[first.batch]
        ready = np.maximum(free, max(batch.release, self._pinned.get(batch.name, 0)))
        if batch.name in self._may_pause:
            return ready
        span = self.planned_ends[batch.name] - to_seconds(first.start)
        return self._fitted(ready, span, (first.details["vessel"],))

    def _fitted(
        self,
        ready: Times,
        seconds: int,
        units: tuple[str, ...],
        material: str | None = None,
        *,
        closed: bool = True,
    ) -> Times:
        """The first moment from `ready` at which work of this planned length can start."""
        key = (*units, material, closed)
        if key not in self._obstacles:
            spans = [span for unit in units for span in self.model.down(unit)]
            spans += self.model.down(material, material=True) if material else ()
            self._obstacles[key] = self._edges(spans, closed)
        starts, ends = self._obstacles[key]
        while len(starts) > 1:
            ahead = np.searchsorted(ends, ready, side="right")
            blocked = ready + seconds > starts[ahead]
            if not blocked.any():
                break
            ready = np.where(blocked, ends[ahead], ready)
        return ready

    def _edges(self, downtime: Iterable[Span], closed: bool) -> tuple[Times, Times]:
        """Downtime without an end is left out: work that the plan has before it just runs over."""
        shut = self.model.calendar.closed if closed else ()
        late = ((start + self._overtime * (start > 0), end) for start, end in shut)
        spans = merged(span for span in (*downtime, *late) if span[0] < span[1] < FOREVER)
        starts, ends = np.array([*spans, (math.inf, math.inf)]).T
        return starts, ends


def _pace(
    rng: np.random.Generator, recorded: Variation | None, first: Activity, runs: int
) -> Times | float:
    if recorded is None:
        return 1.0
    return recorded.means.get(first.recipe, recorded.mean) * _factors(rng, recorded.deviation, runs)


def _factors(rng: np.random.Generator, variation: float, runs: int) -> Times | float:
    """Lognormal, with a mean of one."""
    if not variation:
        return 1.0
    sigma = math.sqrt(math.log1p(variation**2))
    return rng.lognormal(-(sigma**2) / 2, sigma, runs)

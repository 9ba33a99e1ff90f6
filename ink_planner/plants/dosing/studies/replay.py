"""Replays a plan with other durations, many runs at once. Every order and line stays as planned.

Times are seconds. Nobody knows beforehand how long work will take, so it starts if its planned
duration fits before the next closed time or downtime, and it is then finished.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.calendar import Span, merged
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.reality.durations import Variation
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    DOSE,
    UNATTENDED,
    attended_until,
    is_on_line,
)
from ink_planner.plants.dosing.plant.model import FOREVER, Model, to_seconds
from ink_planner.plants.dosing.state.workload import TIME_PIN, workload_of
from ink_planner.plants.dosing.views.layout import Layout
from ink_planner.plants.dosing.views.stock import awaited_delivery

Times = NDArray[np.float64]  # one for each run


@dataclass(slots=True)
class _Progress:
    step: object
    ready: Times  # for the present step
    reached: Times
    pace: Times | float  # the multiple of its planned times that the batch takes


class _People:
    """The operators. Work gets those whom the plan sets free first, and waits for them."""

    def __init__(self, model: Model, now: Times) -> None:
        self._crew = model.crew
        self._now = now
        self._planned = [-math.inf] * model.crew.most if model.staffed else []
        self._free = [now] * len(self._planned)
        self._taken: list[int] = []

    def take(self, activity: Activity) -> Times:
        """When the activity's people are free. The first of the crew are those on every shift."""
        start, end = to_seconds(activity.start), attended_until(activity)
        wanted = activity.details.get("people", 0) if start < end else 0
        present = range(min(len(self._planned), self._crew.present(start))) if wanted else ()
        self._taken = sorted(present, key=self._planned.__getitem__)[:wanted]
        ready = self._now
        for person in self._taken:
            self._planned[person] = end
            ready = np.maximum(ready, self._free[person])
        if wanted and wanted > self._crew.present(start - 1):  # it waited for a larger shift
            ready = np.maximum(ready, start)
        return ready

    def release(self, end: Times) -> None:
        """The work that took people last ends then."""
        for person in self._taken:
            self._free[person] = np.maximum(self._free[person], end)


def _is_bound(activity: Activity) -> bool:
    """Whether it belongs to a stretch: see `Operation.bound_by_hours`."""
    return UNATTENDED not in activity.details and AFTER_VESSEL not in activity.details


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
        self._stocked: dict[str, int] = {}  # by batch: the delivery that it waits for
        self._stretches: dict[int, int] = {}  # by the `id` of its first work: its planned length
        layout = Layout(plant, plan)
        for name, run in layout.runs.items():
            if delivery := awaited_delivery(layout, run, plan.now):
                self._stocked[name] = to_seconds(delivery[0])
            for bound, listed in groupby(run.activities, _is_bound):
                own = list(listed)
                end = max(to_seconds(activity.end) for activity in own)
                self._stretches[id(own[0])] = (end - to_seconds(own[0].start)) * bound
        self.planned_ends = {name: to_seconds(run.end) for name, run in layout.runs.items()}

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
        people = _People(self.model, now)
        batches: dict[str, _Progress] = {}
        for activity in self._activities:
            unit, batch, past = activity.unit, activity.batch, id(activity) in self._past
            seconds = to_seconds(activity.end) - to_seconds(activity.start)
            hands = people.take(activity)
            if past:
                end = np.full(runs, float(to_seconds(activity.end)))
            if activity.kind == CLEANING:
                # Under a cap, a cleaning follows the one that the plan ends first.
                priming = to_seconds(activity.end) - attended_until(activity)
                capped = crews and seconds > priming
                crew = min(range(len(crews)), key=lambda n: crews[n][0]) if capped else None
                if not past:
                    ready = np.maximum(free[unit], hands)
                    ready = ready if crew is None else np.maximum(ready, crews[crew][1])
                    end = self._fitted(ready, seconds, (unit,)) + seconds
                if crew is not None:
                    crews[crew] = attended_until(activity) / 60, np.maximum(end - priming, now)
                people.release(end - priming)
                free[unit] = np.maximum(free[unit], end)
                continue
            vessel, step = activity.details["vessel"], activity.details.get("step")
            units = (unit,) * is_on_line(activity)
            inside = (vessel,) * (AFTER_VESSEL not in activity.details)
            line_free = np.maximum(free[unit] if units else now, hands)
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
                    progress.ready = self._with_room(activity, progress.ready)
            if not past:
                ready = np.maximum(progress.ready, line_free)
                loose = batch in self._may_pause or not _is_bound(activity)
                closed = loose and UNATTENDED not in activity.details
                material = activity.details.get("material")
                start = self._fitted(
                    ready, seconds, units + inside * loose, material, closed=closed
                )
                variation = dosing if activity.kind == DOSE else mixing
                end = start + seconds * progress.pace * _factors(rng, variation, runs)
            elif activity.kind == DELAY:
                progress.ready = np.maximum(progress.ready, end)
            progress.reached = np.maximum(progress.reached, end)
            people.release(end)
            for held in units + inside:
                free[held] = np.maximum(free[held], end)
        return {batch: progress.reached for batch, progress in batches.items()}

    def _gate(self, first: Activity, free: Times) -> Times:
        """When a batch can start."""
        name = first.batch
        limits = (
            self.model.batches[name].release,
            self._pinned.get(name, 0),
            self._stocked.get(name, 0),
        )
        return self._with_room(first, np.maximum(free, max(limits)))

    def _with_room(self, first: Activity, ready: Times) -> Times:
        """Work that opens a stretch needs room for all of it, unless its batch may pause."""
        span = self._stretches.get(id(first))
        if not span or first.batch in self._may_pause:
            return ready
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

"""A vessel's batches timed again by hand, to estimate what a change would do. Times are seconds.

Each batch takes as long as it does in the plan, so new waits for lines are not foreseen.
"""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ink_planner.core.calendar import Span, merged
from ink_planner.plants.dosing.plant.activities import AFTER_VESSEL, UNATTENDED
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.state.workload import TIME_PIN
from ink_planner.plants.dosing.views.layout import Layout, Run
from ink_planner.plants.dosing.views.stock import awaited_delivery

Overtime = Mapping[int, int]  # by the moment of closing: how much longer the plant stays open


def first_fit(blocked: Sequence[Span], start: int, seconds: int) -> int:
    """The first start from `start` on with that much time clear of these ordered spans."""
    for place in range(bisect_right(blocked, start, key=itemgetter(1)), len(blocked)):
        if start + seconds <= blocked[place][0]:
            break
        start = blocked[place][1]
    return start


def time_clear(blocked: Sequence[Span], start: int, end: int) -> int:
    """The time from `start` to `end` that lies outside these ordered spans."""
    clear = max(0, end - start)
    for place in range(bisect_right(blocked, start, key=itemgetter(1)), len(blocked)):
        if blocked[place][0] >= end:
            break
        clear -= max(0, min(end, blocked[place][1]) - max(start, blocked[place][0]))
    return clear


def end_with_pauses(blocked: Sequence[Span], start: int, seconds: int) -> int:
    """When work ends that stands still during these ordered spans."""
    for place in range(bisect_right(blocked, start, key=itemgetter(1)), len(blocked)):
        if start + seconds <= blocked[place][0]:
            break
        seconds -= max(0, blocked[place][0] - start)
        start = blocked[place][1]
    return start + seconds


class Stage(NamedTuple):
    """Steps in a row that hours bind alike."""

    seconds: int
    unattended: bool = False
    outside: bool = False  # after the vessel


def stages_of(run: Run, blocked: Sequence[Span]) -> list[Stage]:
    """As long as they take in the plan, each with the wait before it."""
    stages = []
    reached = to_seconds(run.start)
    work = sorted(
        (a for a in run.activities if "step" in a.details), key=lambda a: a.details["step"]
    )
    for flags, own in groupby(work, lambda a: (UNATTENDED in a.details, AFTER_VESSEL in a.details)):
        spans = [(to_seconds(activity.start), to_seconds(activity.end)) for activity in own]
        start, end = min(spans)[0], max(end for _, end in spans)
        if flags[1]:
            stages.append(Stage(time_clear(blocked, reached, start), False, True))
        stages.append(Stage(end - start if flags[0] else time_clear(blocked, start, end), *flags))
        reached = end
    return stages


def through(
    stages: Iterable[Stage], blocked: Sequence[Span], start: int, may_pause: bool
) -> tuple[int, int]:
    """When a batch that can start then leaves its vessel, and when it ends."""
    leaves = end = start
    for seconds, unattended, outside in stages:
        if unattended:
            end += seconds
        elif may_pause or outside:
            end = end_with_pauses(blocked, end, seconds)
        else:
            end = first_fit(blocked, end, seconds) + seconds
        leaves = leaves if outside else end
    return leaves, end


class Queue:
    """The batches of one vessel that have not started, in the plan's order."""

    def __init__(self, layout: Layout, vessel: str) -> None:
        model, plan = layout.model, layout.plan
        self._model = model
        self._vessel = vessel
        everything = layout.in_vessel(vessel)
        begun = [r for r in everything if r.start < plan.now or r.batch.name in layout.marks]
        self.runs = everything[len(begun) :]
        self.free = to_seconds(max([plan.now, *(run.leaves for run in begun)]))
        self._holds = begun[-1].batch.recipe if begun else model.holds.get(vessel)
        self.pinned = {
            pin.batch: to_seconds(float(pin.value)) for pin in plan.pins if pin.aspect == TIME_PIN
        }
        self.blocked = merged((*model.calendar.closed, *model.down(vessel)))
        deliveries = {run.batch.name: awaited_delivery(layout, run, plan.now) for run in self.runs}
        self._stocked = {name: to_seconds(d[0]) if d else 0 for name, d in deliveries.items()}
        self._stages = {run.batch.name: stages_of(run, self.blocked) for run in self.runs}

    def ends(self, runs: Sequence[Run], overtime: Overtime | None = None) -> dict[str, int]:
        """When each batch would end, if they were made in this order."""
        model, blocked = self._model, self.blocked
        if overtime:
            closed = ((start + overtime.get(start, 0), end) for start, end in model.calendar.closed)
            blocked = merged((*(s for s in closed if s[0] < s[1]), *model.down(self._vessel)))
        free, holds = self.free, self._holds
        ends = {}
        for run in runs:
            batch = run.batch
            if wash := model.changeovers.between(self._vessel, holds, batch.recipe):
                free = first_fit(blocked, free, wash.seconds) + wash.seconds
            start = max(free, batch.release, self.pinned.get(batch.name, 0))
            start = max(start, self._stocked[batch.name])
            stages = self._stages[batch.name]
            free, ends[batch.name] = through(stages, blocked, start, model.batches_may_pause)
            holds = batch.recipe
        return ends

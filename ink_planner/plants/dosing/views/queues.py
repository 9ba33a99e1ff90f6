"""A vessel's batches timed again by hand, to estimate what a change would do. Times are seconds.

Each batch takes as long as it does in the plan, so new waits for lines are not foreseen.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from operator import itemgetter

from ink_planner.core.calendar import Span, merged
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.state.workload import TIME_PIN
from ink_planner.plants.dosing.views.layout import Layout, Run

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


class Queue:
    """The batches of one vessel that have not started, in the plan's order."""

    def __init__(self, layout: Layout, vessel: str) -> None:
        model, plan = layout.model, layout.plan
        self._model = model
        self._vessel = vessel
        everything = layout.in_vessel(vessel)
        begun = [r for r in everything if r.start < plan.now or r.batch.name in layout.marks]
        self.runs = everything[len(begun) :]
        self.free = to_seconds(max([plan.now, *(run.end for run in begun)]))
        self._holds = begun[-1].batch.recipe if begun else model.holds.get(vessel)
        self.pinned = {
            pin.batch: to_seconds(float(pin.value)) for pin in plan.pins if pin.aspect == TIME_PIN
        }
        self.blocked = merged((*model.calendar.closed, *model.down(vessel)))
        self._lengths = {
            run.batch.name: time_clear(self.blocked, to_seconds(run.start), to_seconds(run.end))
            for run in self.runs
        }

    def ends(self, runs: Sequence[Run], overtime: Overtime | None = None) -> dict[str, int]:
        """When each batch would end, if they were made in this order."""
        model, blocked = self._model, self.blocked
        if overtime:
            closed = ((start + overtime.get(start, 0), end) for start, end in model.calendar.closed)
            blocked = merged((*(s for s in closed if s[0] < s[1]), *model.down(self._vessel)))
        free, holds = self.free, self._holds
        ends = {}
        for run in runs:
            batch, length = run.batch, self._lengths[run.batch.name]
            if wash := model.changeovers.between(self._vessel, holds, batch.recipe):
                free = first_fit(blocked, free, wash.seconds) + wash.seconds
            start = max(free, batch.release, self.pinned.get(batch.name, 0))
            if model.batches_may_pause:
                free = end_with_pauses(blocked, start, length)
            else:
                free = first_fit(blocked, start, length) + length
            ends[batch.name] = free
            holds = batch.recipe
        return ends

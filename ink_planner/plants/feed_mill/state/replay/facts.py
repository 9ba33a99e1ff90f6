"""What the journal and the plan so far say of each job, in seconds."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Revision
from ink_planner.core.running.journal import cancellations, in_force, rejections
from ink_planner.plants.feed_mill.plant.model import STORE, TOLERANCE, Job, Model, to_minutes
from ink_planner.plants.feed_mill.state.entries import GROUND, SCRAPPED
from ink_planner.plants.feed_mill.state.traces import Trace, traces_of

AS_PLANNED = 0.499  # a mark is to the second, so one this close bears the plan out


class Pause(NamedTuple):
    """A stop, or closed hours."""

    start: float
    end: float
    closed: bool


class Facts:
    """The inputs of one replay."""

    def __init__(self, model: Model, plan: Plan, revision: Revision) -> None:
        assert plan.register
        self.model = model
        self.plan = plan
        self.revision = revision
        self.now = plan.now * 60
        self.since = revision.since * 60 - TOLERANCE  # what began before this keeps its start
        self.traces = defaultdict(
            Trace, traces_of(a for a in plan.activities if a.batch in model.jobs)
        )
        self.held = {entry.batch for entry in plan.held}
        self.cancelled = {name: at * 60 for name, at in cancellations(plan.events).items()}
        self.rejected = {name: at * 60 for name, at in rejections(plan.events).items()}
        self.was_lost = {batch.name for batch in plan.register.batches if batch.lost}
        self.scraps: dict[str, list[float]] = defaultdict(list)  # by press
        self.emptied: dict[str, float] = {}
        for _, event in in_force(plan.events, "down", "cancel", "reject", "late", "back"):
            if event.values.get("scrap") and event.at <= plan.now:
                self.scraps[event.values["unit"]].append(event.at * 60)
            if event.kind == "cancel" or event.told is None:  # format 1 names all that it scraps
                self.emptied |= dict.fromkeys(event.values.get(SCRAPPED, ()), event.at * 60)
        self.regrind: dict[str, tuple[str, float]] = {}  # the silo and start to go back to
        for event in reversed(revision.undone):
            for name, (silo, start) in event.values.get(GROUND, {}).items():
                self.regrind[name] = silo, start * 60

    def was_cut(self, name: str) -> bool:
        """Whether the plan so far leaves a job unfinished after its last time on the press."""
        trace = self.traces[name]
        lay_on = (
            name in self.was_lost
            and bool(trace.silo)
            and trace.stages[STORE].end > trace.finish + 1e-3
        )
        return name in self.held or lay_on

    def mark(self, name: str, which: int, planned: float | None) -> float | None:
        """A job's start (0) or end (1) as reported; `planned` itself if it is that second."""
        if (mark := self.model.marks[name][which]) is None:
            return None
        time = mark.time * 60
        if planned is not None and abs(planned - time) < AS_PLANNED and planned <= self.now:
            return planned
        return time

    def loss(self, name: str, press: str, ground: float) -> float:
        """When a job is emptied out, should it not be finished by then. Infinite if never."""
        started, done = self.model.marks.get(name, (None, None))
        if done:
            return math.inf
        proof = started.time * 60 if started else -math.inf  # it was still sound then
        moments = [at for at in self.scraps[press] if at > ground and at >= proof]
        if name in self.emptied and self.emptied[name] >= proof:
            moments.append(self.emptied[name])
        if name in self.rejected:
            moments.append(max(self.rejected[name], proof))
        trace = self.traces[name]
        settled = name in self.was_lost and name not in self.revision.remarked
        if settled and trace.silo and trace.end * 60 < self.since:
            moments.append(trace.end * 60)
        return min(moments, default=math.inf)

    def pauses(self, unit: str, start: float, end: float) -> list[Pause]:
        """Those that end after `start` and begin by `end`, in order."""
        stops = (s for s in self.model.stops(unit) if s.end > start and s.start <= end)
        closed = self.model.hours.closed_between(start, end)
        return sorted(
            (*(Pause(s.start, s.end, False) for s in stops), *(Pause(*c, True) for c in closed))
        )

    def clear(self, unit: str, start: float, length: float = 0, closing: float = 0) -> float:
        """The first moment from `start` with no stop for `length`, and open for `closing`."""
        while start < self.now + 1e7:
            for pause in self.pauses(unit, start + TOLERANCE, start + max(length, closing) + 1):
                needed = max(length, closing) if pause.closed else length
                if pause.start < start + max(needed - TOLERANCE, TOLERANCE):
                    start = pause.end
                    break
            else:
                return start
        return math.inf

    def activity(
        self, kind: str, unit: str, start: float, end: float, job: Job, **details: Any
    ) -> Activity:
        """Times that were only worked out again keep their last digit."""
        known = [time for a in self._of(job.name) if a.kind == kind for time in (a.start, a.end)]
        first, last = (as_known(time, known) for time in (start, end))
        return Activity(kind, unit, first, max(first, last), job.name, job.product.name, details)

    def _of(self, name: str) -> Iterator[Activity]:
        trace = self.traces[name]
        yield from (*trace.line, *trace.stages.values(), *trace.changeover, *trace.pressings)


def as_known(seconds: float, known: list[float]) -> float:
    """In minutes: the known time that this is, if any."""
    same = (time for time in known if abs(time * 60 - seconds) < TOLERANCE / 10)
    return next(same, to_minutes(seconds))

"""Works out the ways to repair a plan after an event, within the time that an operator waits."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ink_planner.api import running
from ink_planner.core.changes import compare
from ink_planner.core.events import CHEAPEST, WAIT
from ink_planner.core.plan import Event, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.search import Search
from ink_planner.core.shift.orders import Delivery, delivery
from ink_planner.files.store.contents import packed_plan
from ink_planner.ui.plan_page.shown import Shown
from ink_planner.ui.worker import Job

ALL_SECONDS = 1.6  # for all strategies together
LEAST_SECONDS = 0.2


@dataclass(frozen=True)
class Repair:
    shown: Shown
    before: Shown
    delivery: Delivery | None = None  # of a rush order

    @cached_property
    def moved(self) -> int:
        """Batches. A mark is stored without asking for this."""
        return sum(change.moved for change in compare(self.before.chart, self.shown.chart))


@dataclass(frozen=True, slots=True)
class Request:
    """What is to be taken into the plan."""

    plant: Plant  # with the tables as they are to be
    at: float  # on the clock of the plan so far
    events: tuple[Event, ...]
    strategies: Sequence[str]


def repair(
    before: Shown, plan: Plan, request: Request, iterations: int | None, job: Job
) -> Mapping[str, Repair]:
    """Each repair is reported as soon as it is there. `plan` is that of `before`, as it runs."""
    began = time.perf_counter()
    overhead = 0.0  # of each repair, beside its search

    def search_for(strategy: str) -> Search:
        left = ALL_SECONDS - (time.perf_counter() - began)
        share = left / (1 if strategy == CHEAPEST else 2) - overhead
        return Search(seconds=max(share, LEAST_SECONDS), iterations=iterations, stop=job.stop)

    plant, at = request.plant, running.moment_in(before.plant, request.plant, request.at)
    if plant is not before.plant:
        plan = running.ready_for_changes(before.plant, plan)
    repairs: dict[str, Repair] = {}
    for strategy, repaired in running.repairs(
        plant, plan, at, request.events, search_for, request.strategies, passed=True
    ):
        shown = Shown.of(plant, repaired)
        if request.strategies == (WAIT,):
            packed_plan(repaired)  # it is about to be stored
        rushed = request.events and request.events[-1].kind == "rush"
        delivered = delivery(before.progress, shown.progress) if rushed else None
        repairs = {**repairs, strategy: Repair(shown, before, delivered)}
        job.interim(repairs)
        overhead = overhead or time.perf_counter() - began
        if job.stop.is_set():
            break
    return repairs

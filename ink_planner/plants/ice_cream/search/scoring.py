"""How the search compares schedules: by faults first, then by cost.

A fault is a broken pin or a product without its run. The search may pass through such schedules,
since in a very full week there may be no other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.changes import batches_moved
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import Layout
from ink_planner.plants.ice_cream.timing.placing import place
from ink_planner.plants.ice_cream.timing.schedule import Schedule

PIN_FAULT = 1000  # a broken pin weighs more than any number of products without a run
COST_PER_SECOND = 1e-8  # time is free, but of two equal plans the one that ends first is better


@dataclass(frozen=True, slots=True)
class Candidate:
    layout: Layout
    schedule: Schedule
    faults: int
    cost: float

    @property
    def score(self) -> tuple[int, float]:
        return self.faults, self.cost


@dataclass(frozen=True, slots=True)
class Scorer:
    work: Workload
    anchor: Mapping[str, Sequence[str]] | None = None  # leaving this order costs `move_cost` a run
    frozen: Mapping[str, Sequence[str]] | None = None  # what each line must begin with

    def evaluate(self, layout: Layout) -> Candidate:
        return self.judge(layout, place(self.work, layout))

    def judge(self, layout: Layout, schedule: Schedule) -> Candidate:
        work = self.work
        faults = len(schedule.missing(work))
        if work.plan.pins:
            faults += PIN_FAULT * len(schedule.broken_pins(work))
        for line, row in self.frozen.items() if self.frozen else ():
            first = [run.product for run in schedule.on(line)][: len(row)]
            faults += PIN_FAULT * (first != list(row))
        finish = max((run.end(work) for run in schedule.runs), default=0)
        cost = schedule.cost(work) + finish * COST_PER_SECOND
        if self.anchor is not None:
            order = {line: [run.product for run in schedule.on(line)] for line in self.anchor}
            cost += work.model.move_cost * len(batches_moved(self.anchor, order))
        return Candidate(layout, schedule, faults, cost)

"""Appeldoorn's heuristic (2020): draw batch sequences, and tabu-search the lines of each."""

import random
from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.proof.bounds import lower_bound
from ink_planner.plants.dosing.proof.claims import with_bound
from ink_planner.plants.dosing.search.classic.construction import Drawer, first_allocation
from ink_planner.plants.dosing.search.classic.run import Run, Shop
from ink_planner.plants.dosing.state.holding import split_off_held
from ink_planner.plants.dosing.state.workload import Job, Task, Workload

DOSES_PER_SLICE = 20_000  # a slice of iterations then takes some milliseconds


def solve_classic(work: Workload, search: Search) -> Plan:
    """Ends after its sequences, or when the search's time or tabu iterations are used up."""
    possible = _without_equipment(split_off_held(work)[0])
    jobs: Sequence[Job] = possible.jobs
    shop = Shop(possible)
    drawer = Drawer(possible)
    rng = random.Random(search.seed)
    allocation = first_allocation(jobs)
    run = Run(shop, drawer.draw(rng), allocation, rng.getrandbits(32))
    best = _Best(work, search)
    best.offer(run)
    budget = Budget(search)
    iterations = 0
    sequences = work.model.classic.sequences if jobs else 0
    for number in range(sequences):
        if number:
            run = Run(shop, drawer.draw(rng), allocation, rng.getrandbits(32))
        while not run.finished and not budget.spent(iterations):
            size = max(1, DOSES_PER_SLICE // shop.size)
            if search.iterations is not None:
                size = min(size, search.iterations - iterations)
            iterations += run.advance(size)
            search.on_progress(max(budget.share(iterations), number / sequences))
        best.offer(run)
        if budget.spent(iterations):
            break
    search.on_progress(1.0)
    return best.result()


def _without_equipment(work: Workload) -> Workload:
    """The method knows only lines that dose, so a step on equipment just takes its least time."""

    def unlined(task: Task) -> Task:
        seconds = min(task.lines.values(), default=task.seconds)
        return Task(task.operation, seconds, {}, False) if task.operation.equipment else task

    if not work.extensions:
        return work
    jobs = (replace(job, tasks=tuple(map(unlined, job.tasks))) for job in work.jobs)
    return replace(work, jobs=tuple(jobs))


class _Best:
    def __init__(self, work: Workload, search: Search) -> None:
        self._work = work
        self._search = search
        self._plan = search.start_from
        self._own_cost = float("inf")
        self._bounds: dict[frozenset[str], float] = {}

    def offer(self, run: Run) -> None:
        if run.cost >= self._own_cost:
            return
        first = self._own_cost == float("inf")
        self._own_cost = run.cost
        verdict = check_plan(self._work.plant, _plan_of(self._work, run))
        # Only pins can make it invalid, and then the plan that has them is there to fall back on.
        if self._plan is None or (verdict.valid and _rank(verdict.plan) < _rank(self._plan)):
            self._plan = verdict.plan
        elif not first:
            return
        self._search.on_plan(self.result())

    def result(self) -> Plan:
        assert self._plan
        held = frozenset(held.batch for held in self._plan.held)
        if held not in self._bounds:
            self._bounds[held] = lower_bound(self._work, held)
        return with_bound(self._plan, self._bounds[held], "classic")


def _rank(plan: Plan) -> tuple[int, float]:
    return len(plan.held), plan.summary["total_cost"]


def _plan_of(work: Workload, run: Run) -> Plan:
    if _within_2020_rules(work) and len(run.shop.jobs) == len(work.jobs):
        return work.plan(run.activities())
    from ink_planner.plants.dosing.timing.retiming import time_with_lines

    return time_with_lines(work, run.orders(), run.lines())


def _within_2020_rules(work: Workload) -> bool:
    """Else the heuristic only chooses, and the general timing pass makes the plan."""
    model = work.model
    return (
        model.calendar.always_open
        and model.change_lines_during_batch
        and model.max_parallel_cleanings is None
        and not (model.downtime or work.base.pins or work.past or work.extensions)
        and all(min(t.lines.values(), default=t.seconds) for job in work.jobs for t in job.tasks)
    )

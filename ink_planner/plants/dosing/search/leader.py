"""The best plan so far (the incumbent), which every stage of a search adds to.

Building and checking a plan takes far longer than timing a solution, so that waits until someone
asks for the plan.
"""

from concurrent.futures import Future

import numpy as np

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Pace, Search
from ink_planner.plants.dosing.proof.claims import HALF_CENT, quick_bound, with_bound
from ink_planner.plants.dosing.state.workload import Workload
from ink_planner.plants.dosing.timing.arrays import Solution, Timed
from ink_planner.plants.dosing.timing.decoding import numbered_in_order, plan_of, priced
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import as_planned
from ink_planner.plants.dosing.timing.serving import rightly_served, with_pools
from ink_planner.plants.dosing.timing.solutions import time_solution


def standing(plan: Plan) -> tuple[int, float]:
    """What the operator compares plans by."""
    return len(plan.held), round(plan.summary["total_cost"], 2)


class Leader:
    """The search's own cost also weighs moves, rush orders and ties, so it picks the leader. But
    no plan leads that is worse by `standing` than the one that the search started from."""

    def __init__(self, work: Workload, encoding: Encoding, search: Search) -> None:
        self.work = work
        self.encoding = encoding
        self.search = search
        self.problem = with_pools(encoding)  # what the annealing works on
        self.cost = np.inf
        self.iterations = 0
        self.schedule: Timed
        self._start = start = search.start_from
        self._plan = start
        self._waiting = False  # `schedule` is newer than `_plan`
        self._unreported = False
        self._pace = Pace()
        self._bounds: dict[frozenset[str], float] = {}
        self._expected: tuple[Plan, Future[float]] | None = None

    def offer(self, solution: Solution, cost: float = -np.inf) -> None:
        """`cost` saves timing a solution that is known to be no better."""
        if cost >= self.cost:
            return
        problem = self.encoding.problem
        if self._start and self.cost == np.inf:  # names that are known move only for a gain
            self._take(time_solution(problem, solution))
        if len(self.problem.pools):
            solution = rightly_served(self.problem, time_solution(self.problem, solution))
        self._take(time_solution(problem, solution))

    def offer_plan(self, plan: Plan) -> None:
        """A plan from outside the timing pass, which may not be able to time it as well."""
        plan = priced(self.work, plan)
        present = self.plan()
        if standing(plan) < standing(present) and self.encoding.keeps_places(plan):
            self._take(as_planned(self.encoding, plan))
            if standing(plan) < standing(self.plan()):
                self._start = self._plan = plan
                self._unreported = True

    def _take(self, schedule: Timed) -> None:
        if schedule.cost < self.cost:
            self.schedule = schedule
            self.cost = schedule.cost
            self._waiting = self._unreported = not schedule.faults

    def raise_bound(self, plan: Plan, bound: float) -> None:
        """A bound holds for plans that hold the same batches as `plan`."""
        self._bounds[_held(plan)] = max(bound, self._bound(plan))

    def expect_bound(self, plan: Plan, bound: Future[float]) -> None:
        """As `raise_bound`, once another thread has found it."""
        self._expected = (plan, bound)

    def _bound(self, plan: Plan) -> float:
        if self._expected and self._expected[1].done():
            bounded, bound = self._expected
            self._expected = None
            self.raise_bound(bounded, bound.result())
        if _held(plan) not in self._bounds:
            self._bounds[_held(plan)] = quick_bound(self.work, plan)
        return self._bounds[_held(plan)]

    def plan(self) -> Plan:
        """The best plan, priced by the checker, with its bound."""
        if self._waiting or self._plan is None:
            encoding, timing = self.encoding, self.schedule.timing
            if self.search.start_from is None:
                encoding = numbered_in_order(encoding, timing)
            plan = priced(self.work, plan_of(encoding, timing))
            if self._start is None or standing(plan) <= standing(self._start):
                self._plan = plan
            self._waiting = False
        assert self._plan
        return with_bound(self._plan, self._bound(self._plan), self.search.method)

    @property
    def proven(self) -> bool:
        if self._plan is None or self.encoding.problem.rules["move_cost"][0]:
            return False
        if self._waiting and self.cost > self._bound(self._plan) + 2 * HALF_CENT:
            return False  # saves building the plan
        plan = self.plan()
        # Holding less may still be possible, and would be better at any cost.
        return plan.summary["status"] == "optimal" and len(plan.held) == len(self.encoding.held)

    def report(self, share: float) -> None:
        """Tell the progress, and now and then a better plan."""
        search = self.search
        search.on_progress(share)
        if self._plan is None or (self._unreported and self._pace.due and search.watched):
            with self._pace.reporting():
                search.on_plan(self.plan())
            self._unreported = False


class Stage:
    """A part of the budget, from where it stands to the share `until`."""

    def __init__(self, leader: Leader, budget: Budget, until: float) -> None:
        self._leader = leader
        self._budget = budget
        self._until = until
        self.seed = (leader.search.seed * 7919 + leader.iterations) % 2**30
        self._from = budget.share(leader.iterations)

    @property
    def length(self) -> float:
        """Its share of the whole budget."""
        return max(0.0, self._until - self._from)

    def count(self, iterations: int) -> None:
        self._leader.iterations += iterations

    def clock(self) -> float:
        """How much of the stage's time is over. Any thread may ask."""
        whole = self._budget.share(self._leader.iterations)
        return 1.0 if whole >= self._until else (whole - self._from) / (self._until - self._from)

    def share(self) -> float:
        """As `clock`, but it also reports, and ends the stage once the plan is proven."""
        self._leader.report(self._budget.share(self._leader.iterations))
        return 1.0 if self._leader.proven else self.clock()

    @property
    def seconds_left(self) -> float:
        return self._budget.seconds_left - (1 - self._until) * self._budget.search.seconds


def _held(plan: Plan) -> frozenset[str]:
    return frozenset(held.batch for held in plan.held)

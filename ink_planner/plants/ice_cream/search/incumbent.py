"""The best plan so far, and what is proven about it.

Annealing and the models all offer their results here, from several threads, so this is the one
place in a search where a plan is checked and reported.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from ink_planner.core.plan import Plan
from ink_planner.core.search import Pace
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.scoring import Candidate, Scorer
from ink_planner.plants.ice_cream.state.workload import Workload, workload_of
from ink_planner.plants.ice_cream.timing.layout import open_part
from ink_planner.plants.ice_cream.timing.writing import UNPINNED_BOUND, plan_of

PROOF_TOLERANCE = 0.01  # money


def plain_bound(work: Workload) -> float:
    """Every order on its best line with no changeover, and all waste in its best host."""
    total = 0.0
    for job in work.jobs.values():
        total -= max(0.0, *(option.worth * option.most for option in job.options.values()))
    for name, hosts in work.hosts.items():
        gains = (work.model.gain(work.lot(name), work.jobs[host].product) for host in hosts)
        total -= work.waste[name] * max(gains) / 1000
    return total


def quick_bound(plant: Model, plan: Plan) -> float:
    """For a priced plan: what its past has cost, and the plain bound on the rest."""
    work = workload_of(plant, replace(plan, pins=()))
    total: float = plan.summary["total_cost"]
    settled = total - open_part(work, plan.activities).cost(work)
    return min(total, math.floor((settled + plain_bound(work)) * 100 + 1e-4) / 100)


def with_plain_bound(plant: Model, plan: Plan, method: str) -> Plan:
    bound = quick_bound(plant, plan)
    proven = plan.summary["total_cost"] - bound <= PROOF_TOLERANCE and not plan.held
    summary = {
        "lower_bound": bound,
        "status": "optimal" if proven else "feasible",
        "method": method,
    }
    return replace(plan, summary={**plan.summary, **summary})


class Incumbent:
    """Takes only what passes the checker. Costs and bounds count as in `Schedule.cost`."""

    def __init__(
        self,
        plant: Model,
        scorer: Scorer,
        method: str,
        on_plan: Callable[[Plan], None] | None = None,
    ) -> None:
        self.plant = plant
        self.scorer = scorer
        self.work = scorer.work
        self.method = method
        self.on_plan = on_plan
        self.best: Candidate | None = None
        self.bound = plain_bound(self.work)
        self._plan = Plan()
        self._cost = 0.0  # of its open work
        self._reported = self._plan
        self._pace = Pace()
        self._lock = threading.Lock()

    def offer(self, candidate: Candidate) -> bool:
        with self._lock:
            if self.best and candidate.score >= self.best.score:
                return False
            verdict = check_plan(self.plant, plan_of(self.work, candidate.schedule))
            if not verdict.valid:
                return False
            cost = candidate.schedule.cost(self.work)
            if self.work.stops_ahead:  # shifting the work around them may have cut it short
                timed = open_part(self.work, verdict.plan.activities).cost(self.work)
                candidate = replace(candidate, cost=candidate.cost + timed - cost)
                cost = timed
                if self.best and candidate.score >= self.best.score:
                    return False
            self.best = candidate
            self._plan = verdict.plan
            self._cost = cost
            return True

    def report(self) -> None:
        """Pass on a new best plan, a few times a second at most."""
        if self.on_plan and self._reported is not self._plan and self._pace.due:
            with self._pace.reporting():
                with self._lock:
                    self._reported = self._plan
                    plan = self.plan()
                self.on_plan(plan)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    @property
    def gap(self) -> float:
        return self._cost - self.bound if self.best else float("inf")

    @property
    def proven(self) -> bool:
        """A plan that leaves a product out is never proven: another might have had room for it."""
        return bool(self.best and not self.best.faults and self.gap <= PROOF_TOLERANCE)

    def plan(self) -> Plan:
        total = self._plan.summary["total_cost"]
        bound = total if self.proven else min(total, math.floor((total - self.gap) * 100) / 100)
        summary = {
            **self._plan.summary,
            "lower_bound": bound,
            "status": "optimal" if self.proven else "feasible",
            "method": self.method,
        }
        lasting = self.work.real_tanks and not self.work.plan.pins
        details = {**self._plan.details, **({UNPINNED_BOUND: bound} if lasting else {})}
        return replace(self._plan, summary=summary, details=details)

"""Runs the models within a search's budget, and hands what they find to the incumbent."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.cpsat import run_cpsat
from ink_planner.core.search import Budget, cores
from ink_planner.plants.ice_cream.proof.amounts import best_amounts
from ink_planner.plants.ice_cream.proof.capacity import CapacityModel
from ink_planner.plants.ice_cream.proof.relaxation import Relaxation
from ink_planner.plants.ice_cream.proof.routing import Routing, Values
from ink_planner.plants.ice_cream.proof.sublots import SublotModel
from ink_planner.plants.ice_cream.proof.visits import VisitsModel
from ink_planner.plants.ice_cream.search.construction import batched
from ink_planner.plants.ice_cream.search.incumbent import PROOF_TOLERANCE, Incumbent
from ink_planner.plants.ice_cream.search.scoring import Candidate
from ink_planner.plants.ice_cream.timing.blending import blend_timed
from ink_planner.plants.ice_cream.timing.earliest import move_early
from ink_planner.plants.ice_cream.timing.layout import Layout, layout_of
from ink_planner.plants.ice_cream.timing.schedule import Schedule

ITERATIONS_PER_SECOND = 1000  # of CP-SAT's deterministic time
SMALL_SLOTS = 40  # up to here `auto` tries for a proof
# Building a model cannot be stopped, so none is built that takes much more than a second.
MOST_TERMS = 12_000
MOST_RELAXED_SOLUTIONS = 6
PROGRESS_SECONDS = 0.1
PORTFOLIO_CORES = 4  # with fewer, one worker proves more than CP-SAT's mix of them


class Runner:
    """Each method takes the share of the remaining budget that it may use."""

    def __init__(self, best: Incumbent, budget: Budget) -> None:
        self.best, self.work, self.budget = best, best.work, budget
        self._unclaimed = 1.0  # stands in for the clock when the search counts iterations
        self._told = 0.0

    def claim(self, share: float) -> float:
        claimed = share * self._unclaimed
        self._unclaimed -= claimed
        return claimed

    def finished(self) -> bool:
        """Also reports, since every phase asks this often."""
        search = self.budget.search
        self.best.report()
        if time.monotonic() - self._told >= PROGRESS_SECONDS:
            self._told = time.monotonic()
            counted = search.iterations is not None
            search.on_progress(1 - self._unclaimed if counted else self.budget.share())
        return self.budget.spent() or (self.best.proven and self.best.scorer.anchor is None)

    def relax(self, kind: type[CapacityModel | Relaxation], share: float) -> Candidate | None:
        """Raise the bound. Times the layouts that the relaxation finds, and gives its last."""
        known = self.best.best
        if known is None or self.finished() or kind.size(self.work) > MOST_TERMS:
            return None
        model = kind(self.work, len(known.schedule.missing(self.work)))
        model.hint_routes(known.schedule)
        found: list[Layout] = []
        bound = self._run(model, share, lambda values: found.append(model.layout_in(values)), 1)
        self.best.raise_bound(bound)
        latest = reversed(found[-MOST_RELAXED_SOLUTIONS:])
        timed = [self._time(layout) for layout in latest if not self.finished()]
        return timed[0] if timed else None

    def count_visits(self, share: float) -> None:
        """Raise the bound by what a busy mix plant must spend on changeovers."""
        known = self.best.best
        if known is None or self.finished() or Routing.size(self.work) > MOST_TERMS:
            return
        model = VisitsModel(self.work, len(known.schedule.missing(self.work)))
        iterations = self.budget.search.iterations
        nodes = None if iterations is None else round(self.claim(share) * iterations)
        self.best.raise_bound(model.bound(share * self.budget.seconds_left, nodes, self.finished))

    def settle(self, rough: Schedule) -> bool:
        """Offer a rough schedule's order of work with exact times and doses, if it has any."""
        work = self.work
        if (schedule := best_amounts(work, rough)) is None:
            return False
        blend_timed(work, schedule)
        self.polish(self.best.scorer.judge(layout_of(work, schedule), schedule))
        return True

    def _time(self, layout: Layout) -> Candidate:
        least = self.work.model.min_sublot
        small = {p: replace(f, first=least, eager=True) for p, f in layout.feeding.items()}
        variants = (
            layout,
            layout.whole_orders(),
            replace(layout, feeding=small),
            batched(self.work, layout),
        )
        candidate = min(map(self.best.scorer.evaluate, variants), key=lambda c: c.score)
        self.polish(candidate)
        return candidate

    def polish(self, candidate: Candidate) -> None:
        """Offer a candidate, and the same with better amounts where it leaves something unused."""
        work, schedule = self.work, candidate.schedule
        self.best.offer(candidate)
        worthwhile = work.real_tanks and schedule.leaves_unused(work) and not self.finished()
        if worthwhile and (better := best_amounts(work, schedule)):
            self.best.offer(self.best.scorer.judge(candidate.layout, better))

    def whole(self, share: float, *, only_small: bool = False) -> bool:
        """Solve the whole problem, unless it is too large; gives whether it was tried."""
        work, known = self.work, self.best.best
        if known is None or self.finished():
            return True
        counts = {name: job.kg // work.model.min_sublot for name, job in work.jobs.items()}
        complete = not work.real_tanks or sum(counts.values()) <= SMALL_SLOTS
        if not (complete and work.real_tanks):
            used = {run.product: len(run.sublots) for run in known.schedule.runs}
            for name, job in work.jobs.items():
                counts[name] = min(counts[name], max(work.most_sublots(job), used.get(name, 0)))
        slots = sum(counts.values())
        size = SublotModel.size(work) + slots * (slots + 5 * len(work.hosts))
        if (only_small and not complete) or size > MOST_TERMS:
            return False
        bound = self._improve(SublotModel(work, known.schedule, counts), share)
        if complete and not known.faults:
            self.best.raise_bound(bound)
        return True

    def _improve(self, model: SublotModel, share: float) -> float:
        def offer(values: Values) -> None:
            schedule = model.schedule_in(values)
            move_early(self.work, schedule)
            self.best.offer(self.best.scorer.judge(layout_of(self.work, schedule), schedule))

        return self._run(model, share, offer, cores() if cores() >= PORTFOLIO_CORES else 1)

    def _run(
        self, model: Routing, share: float, on_solution: Callable[[Values], None], workers: int
    ) -> float:
        """Gives the model's bound. These models live by their linear relaxation, so it is on."""
        search = self.budget.search
        parameters: dict[str, Any] = {
            "random_seed": search.seed,
            "absolute_gap_limit": PROOF_TOLERANCE / 2,
            "linearization_level": 2,
            "num_workers": workers,
        }
        if search.iterations is not None:
            effort = self.claim(share) * search.iterations / ITERATIONS_PER_SECOND
            parameters |= {"num_workers": 1, "max_deterministic_time": effort}
        elif workers > 1:
            parameters["subsolvers"] = ["max_lp", "quick_restart", "default_lp", "no_lp"]
        seconds = share * self.budget.seconds_left
        solver, status = run_cpsat(model.cp, seconds, self.finished, on_solution, **parameters)
        solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return solver.best_objective_bound if solved else float("-inf")

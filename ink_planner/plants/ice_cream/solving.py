"""The three methods. Each starts from a constructed plan, so it has an answer when stopped."""

from collections.abc import Iterable
from random import Random
from typing import TYPE_CHECKING

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search
from ink_planner.plants.ice_cream.model import Model
from ink_planner.plants.ice_cream.schedule import plan_of
from ink_planner.plants.ice_cream.search.annealing import anneal
from ink_planner.plants.ice_cream.search.construction import (
    construct,
    cut_back,
    hurried,
    inserted_best,
)
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.layout import Layout, layout_of, open_part
from ink_planner.plants.ice_cream.search.scoring import Scorer
from ink_planner.plants.ice_cream.workload import Workload, workload_of

if TYPE_CHECKING:
    from ink_planner.plants.ice_cream.exact.running import Runner

AUTO, CLASSIC, EXACT = "auto", "classic", "exact"
METHODS = {
    AUTO: "The best plan in the time given, with real tanks and a bound.",
    CLASSIC: "Cigerdelen's model (2011): slack stands in for the tanks, and clashes are reported.",
    EXACT: "CP-SAT on the whole problem with real tanks: a proof for small weeks.",
}
ROUNDS = 2  # of annealing, each followed by CP-SAT
STEPS_PER_JOB_SQUARED = 150  # more annealing than this finds nothing new


def solve(plant: Model, search: Search) -> Plan:
    work = workload_of(plant, search.start_from or Plan(), real_tanks=search.method != CLASSIC)
    best = Incumbent(plant, Scorer(work), search.method, search.on_plan)
    if search.start_from:
        offer_plan(best, search.start_from)
    first = construct(work)
    offer_layouts(best, (first, hurried(work, first)))
    if best.best is None:  # only pins can cause this, and the plan that has them keeps them
        return search.start_from or plan_of(work, best.scorer.evaluate(first).schedule)
    improve(best, search)
    return best.plan()


def offer_plan(best: Incumbent, plan: Plan) -> None:
    """Offer what is open of a plan as it stands, and timed afresh with what it lacks."""
    work = best.work
    schedule = open_part(work, plan)
    layout = layout_of(work, schedule)
    best.offer(best.scorer.judge(layout, schedule))
    layout = completed(work, layout)
    offer_layouts(best, (layout, layout.whole_orders()))


def completed(work: Workload, layout: Layout) -> Layout:
    planned = {product for row in layout.lines.values() for product in row}
    return inserted_best(work, layout, [name for name in work.jobs if name not in planned])


def offer_layouts(best: Incumbent, layouts: Iterable[Layout]) -> None:
    tried = [best.scorer.evaluate(layout) for layout in layouts]
    fewest = min(tried, key=lambda candidate: candidate.score)
    for layout in cut_back(best.work, fewest.layout):
        if not min(candidate.faults for candidate in tried) or (best.best and not best.best.faults):
            break
        tried.append(best.scorer.evaluate(layout))
    any(best.offer(candidate) for candidate in sorted(tried, key=lambda c: c.score))


def improve(best: Incumbent, search: Search) -> None:
    """Spend the search on a better plan and a higher bound."""
    best.report()
    if not best.work.jobs or Budget(search).spent():
        return
    from ink_planner.plants.ice_cream.exact.running import Runner

    budget = Budget(search)
    runner = Runner(best, budget)
    if search.method == CLASSIC:
        runner.whole(1)
        return
    runner.relax(0.2)
    if search.method == EXACT:
        _anneal(best, runner, 0.15, 0)
        if not runner.whole(1):
            _anneal(best, runner, 1, 1)
        return
    for number in range(ROUNDS):
        _anneal(best, runner, 0.7 / (ROUNDS - number), number)
        runner.polish(0.2 if number + 1 < ROUNDS else 0.5)
    if not runner.whole(0.9, only_small=True):
        _anneal(best, runner, 1, ROUNDS)


def _anneal(best: Incumbent, runner: "Runner", share: float, number: int) -> None:
    """Anneal for this share of what is left."""
    if best.best is None or runner.finished():
        return
    budget, search = runner.budget, runner.budget.search
    most: float = STEPS_PER_JOB_SQUARED * len(best.work.jobs) ** 2
    if search.iterations is not None:
        most = min(most, runner.claim(share) * search.iterations)
    began, seconds = budget.elapsed, share * budget.seconds_left

    def used(steps: int) -> float:
        if runner.finished() or not (seconds and most):
            return 1
        return max(steps / most, (budget.elapsed - began) / seconds)

    start = best.scorer.evaluate(best.best.layout)
    anneal(best.scorer, start, Random(search.seed * 16 + number), used, best.offer)

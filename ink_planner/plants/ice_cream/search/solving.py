"""The three methods. Each starts from a constructed plan, so it has an answer when stopped."""

from collections.abc import Iterable

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.search.construction import (
    batched,
    construct,
    cut_back,
    hurried,
    inserted_best,
)
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.names import CLASSIC
from ink_planner.plants.ice_cream.search.scoring import Scorer
from ink_planner.plants.ice_cream.state.workload import Workload, workload_of
from ink_planner.plants.ice_cream.timing.layout import Layout, layout_of, open_part
from ink_planner.plants.ice_cream.timing.schedule import plan_of


def solve(plant: Model, search: Search) -> Plan:
    work = workload_of(plant, search.start_from or Plan(), real_tanks=search.method != CLASSIC)
    best = Incumbent(plant, Scorer(work), search.method, search.on_plan)
    if search.start_from:
        offer_plan(best, search.start_from)
    first = construct(work)
    offer_layouts(best, (first, hurried(work, first), batched(work, first)))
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
    if best.work.jobs and not Budget(search).spent():
        from ink_planner.plants.ice_cream.search.methods import run_method

        run_method(best, search)

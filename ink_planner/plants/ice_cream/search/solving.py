"""Starts a search, for a new plan or for a repair.

It first offers the given plan and constructed ones, so that there is an answer whenever the search
is stopped. OR-Tools is loaded only if there is time to go on.
"""

from collections.abc import Iterable

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search
from ink_planner.plants.ice_cream.plant.activities import ordered_runs
from ink_planner.plants.ice_cream.plant.model import Model, Order, to_seconds
from ink_planner.plants.ice_cream.search.construction import (
    batched,
    construct,
    cut_back,
    hurried,
    inserted_best,
    worth_a_run,
)
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.names import AUTO, CLASSIC
from ink_planner.plants.ice_cream.search.scoring import PIN_FAULT, Scorer
from ink_planner.plants.ice_cream.state.workload import Workload, workload_of
from ink_planner.plants.ice_cream.timing.layout import Layout, intended_order, layout_of, open_part
from ink_planner.plants.ice_cream.timing.writing import plan_of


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


def search_from(
    plant: Model, start: Plan, search: Search, near: Plan | None, frozen: float
) -> Plan:
    """As `Floor.search`. A batch that is running at the moment `frozen` keeps its rest too."""
    work = workload_of(plant, start)
    soon = open_part(work, start.activities)
    until = to_seconds(frozen) if frozen > start.now else 0
    going = {line: work.model.order_of(batch) for line, batch in work.past.going.items()}
    running = {run.unit for run in ordered_runs(start.activities) if run.start < frozen < run.end}
    fixed = {
        line: [
            run.product
            for place, run in enumerate(soon.on(line))
            if run.start < until
            or (until and not place and line in running and _is_of(going.get(line), run.product))
        ]
        for line in work.model.lines
    }
    anchor = intended_order(work, near.activities) if near else None
    best = Incumbent(plant, Scorer(work, anchor, fixed if until else None), AUTO)
    offer_plan(best, start)
    first = construct(work)
    offer_layouts(best, (first, hurried(work, first)))
    if best.best is None:
        return start
    improve(best, search)
    return start if best.best.faults >= PIN_FAULT else best.plan()


def _is_of(order: Order | None, product: str) -> bool:
    return order is not None and order.product == product


def offer_plan(best: Incumbent, plan: Plan) -> None:
    """Offer what is open of a plan as it stands, and timed afresh with what it lacks."""
    work = best.work
    schedule = open_part(work, plan.activities)
    layout = layout_of(work, schedule)
    best.offer(best.scorer.judge(layout, schedule))
    layout = completed(work, layout)
    offer_layouts(best, (layout, layout.whole_orders()))


def completed(work: Workload, layout: Layout) -> Layout:
    """With a run for each product that lacks one."""
    planned = {product for row in layout.lines.values() for product in row}
    return inserted_best(work, layout, [name for name in worth_a_run(work) if name not in planned])


def offer_layouts(best: Incumbent, layouts: Iterable[Layout]) -> None:
    """Offer the best of these. If each leaves a product out, smaller runs are tried too."""
    tried = [best.scorer.evaluate(layout) for layout in layouts]
    fewest = min(tried, key=lambda candidate: candidate.score)
    for layout in cut_back(best.work, fewest.layout):
        if not min(candidate.faults for candidate in tried) or (best.best and not best.best.faults):
            break
        tried.append(best.scorer.evaluate(layout))
    for candidate in sorted(tried, key=lambda c: c.score):
        if best.offer(candidate):
            return


def improve(best: Incumbent, search: Search) -> None:
    """Spend the search on a better plan and a higher bound."""
    best.report()
    if best.work.jobs and not Budget(search).spent():
        from ink_planner.plants.ice_cream.search.methods import run_method

        run_method(best, search)

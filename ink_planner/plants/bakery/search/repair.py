"""A better order for the batches that have not started, after an event.

For fewest changes, a steepest descent moves one batch at a time while that gains more than a move
costs. Its result competes, at the same price of a move, with the fastest orders.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ink_planner.core.changes import batches_moved
from ink_planner.core.events import CHEAPEST, FEWEST_CHANGES
from ink_planner.core.plan import Plan
from ink_planner.core.search import Search
from ink_planner.plants.bakery.plant.model import to_minutes, to_ticks
from ink_planner.plants.bakery.search.distances import Ints, distances_of, quick_bound
from ink_planner.plants.bakery.state.workload import Workload

SEARCH_SHARE = 0.7  # of the time; the rest is for finding few moves that gain as much


def bounded(work: Workload, method: str) -> Plan:
    """The workload's own priced plan, with a bound that takes no time to find."""
    plan = work.base
    end = to_ticks(plan.summary["makespan"])
    bound = end
    if plan.held:
        bound = 0
    elif work.waiting:
        bound = min(end, quick_bound(distances_of(work), work.model.stages[-1].tolerance))
    status = "optimal" if bound == end and not plan.held else "feasible"
    claims = {"lower_bound": to_minutes(bound), "status": status, "method": method}
    details = {**plan.details, "all_orders_tried": False, "unlocked_bound": to_minutes(bound)}
    return replace(plan, summary={**plan.summary, **claims}, details=details)


def reordered(work: Workload, before: Sequence[str] | None, search: Search) -> Plan:
    """The fastest order, or one in which each move away from `before` pays for itself."""
    method = CHEAPEST if before is None else FEWEST_CHANGES
    if not work.waiting or work.model.blocked_by:
        plan = bounded(work, method)
    else:
        plan = _searched(work, before, search)
    search.on_progress(1.0)
    return replace(plan, summary={**plan.summary, "method": method})


def _searched(work: Workload, before: Sequence[str] | None, search: Search) -> Plan:
    # Imported late: waiting, and with it every progress mark, needs no compiled code.
    from ink_planner.plants.bakery.search.methods import search_orders
    from ink_planner.plants.bakery.search.ranking import moved

    if before is None:
        return search_orders(work, search).plan()
    ranking = search_orders(work, replace(search, seconds=SEARCH_SHARE * search.seconds))
    ranking.budget.search = search
    move_cost = work.model.tuning.move_cost

    def score(order: Ints) -> int:
        moves = batches_moved({"": before}, {"": ranking.names(order)})
        return ranking.true_finish(order) + move_cost * len(moves)

    order = ranking.given
    while not ranking.spent():
        steps = (
            moved(order, place, int(np.argmin(ranking.moves(order, place))))
            for place in range(len(order))
            if not ranking.spent()
        )
        if (step := min((order, *steps), key=score)) is order:
            break
        order = step
    candidates = (ranking.given, order, *ranking.ranked, *ranking.around_stops)
    longest = ranking.true_finish(ranking.given)
    return ranking.plan(
        min((c for c in candidates if ranking.true_finish(c) <= longest), key=score)
    )

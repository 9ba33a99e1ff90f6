"""A new plan from some moment on, after events."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ink_planner.core.changes import batches_moved
from ink_planner.core.events import CHEAPEST, WAIT
from ink_planner.core.plan import Event, Plan
from ink_planner.core.search import Search
from ink_planner.plants.bakery.plant.model import Model
from ink_planner.plants.bakery.search.distances import Ints, distances_of, quick_bound
from ink_planner.plants.bakery.state.recording import record
from ink_planner.plants.bakery.state.workload import Workload, workload_of

SEARCH_SHARE = 0.7  # of the time; the rest is for finding few moves that gain as much


def repair(
    model: Model, plan: Plan, at: float, events: Sequence[Event], strategy: str, search: Search
) -> Plan:
    work = workload_of(model, plan, at)
    before = work.waiting
    for event in events:
        work = record(work, event)
    if not work.waiting or work.model.blocked_by:
        repaired = work.plan(work.waiting, strategy, work.timeline().end, {})
    elif strategy == WAIT:
        bound = quick_bound(distances_of(work), work.model.stages[-1].tolerance)
        repaired = work.plan(work.waiting, strategy, bound, {})
    else:
        repaired = _reordered(work, before, strategy, search)
    search.on_progress(1.0)
    return replace(repaired, summary={**repaired.summary, "method": strategy})


def _reordered(work: Workload, before: Sequence[str], strategy: str, search: Search) -> Plan:
    # Imported late: waiting, and with it every progress mark, needs no compiled code.
    from ink_planner.plants.bakery.search.methods import search_orders
    from ink_planner.plants.bakery.search.ranking import moved

    if strategy == CHEAPEST:
        return search_orders(work, search).plan()
    ranking = search_orders(work, replace(search, seconds=SEARCH_SHARE * search.seconds))
    ranking.budget.search = search
    move_cost = work.model.tuning.move_cost

    def score(order: Ints) -> int:
        moves = batches_moved({"": before}, {"": ranking.names(order)})
        return ranking.finish(order) + move_cost * len(moves)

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
    candidates = (ranking.given, order, *ranking.ranked)
    longest = ranking.finish(ranking.given)
    return ranking.plan(min((c for c in candidates if ranking.finish(c) <= longest), key=score))

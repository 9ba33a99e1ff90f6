"""Dispatching rules that give an order of grinding for given queues on the presses.

A change on a press is of no use until the line follows it, and these do that without a search.
"""

from collections.abc import Collection, Mapping

import numpy as np

from ink_planner.core.compiled import new_rng
from ink_planner.plants.feed_mill.plant.model import MILL
from ink_planner.plants.feed_mill.search.annealing import Heat, anneal, new_walker
from ink_planner.plants.feed_mill.search.draft import Draft
from ink_planner.plants.feed_mill.timing.forward_pass import evaluate
from ink_planner.plants.feed_mill.timing.problem import Queues
from ink_planner.plants.feed_mill.timing.records import NONE, Mill

MARGIN_SECONDS = 1200.0  # a job that has to come forward is ground this long before it is needed


def order_by_need(mill: Mill) -> None:
    """Grind pellets in the order in which their presses start them, and meal by due date."""
    evaluate(mill)
    order = mill.queues[-1, : mill.counts[-1]]
    jobs = mill.jobs[order]
    order[:] = order[np.argsort(np.where(jobs["meal"], jobs["due"], jobs["need"]), kind="stable")]
    place_pinned(mill)


def place_pinned(mill: Mill) -> None:
    """Put the jobs that are pinned in the order of grinding back in their places."""
    order = mill.queues[-1, : mill.counts[-1]]
    places = mill.jobs["pin_place"][order]
    result = order[places == NONE].tolist()
    for place, index in sorted(zip(places[places != NONE], order[places != NONE], strict=True)):
        result.insert(place, index)
    order[:] = result


def line_up_meal(mill: Mill) -> None:
    """List meal by due date, each with the moment that leaves time for the meal after it."""
    order = mill.queues[-1, : mill.counts[-1]]
    jobs = mill.jobs
    places = jobs["pin_place"][order]
    dues = np.where((places >= 0) & jobs["meal"][order], -np.inf, jobs["due"][order])
    order[:] = order[np.lexsort((jobs["product"][order], dues))]
    latest = 1e9
    setup = float(mill.line[0]["setup"])
    for index in order[jobs["meal"][order]][::-1]:
        job = jobs[index]
        latest = min(latest, job["due"] - 2 * job["blend"]) - job["blend"] - setup
        job["need"] = 0 if job["pin_place"] >= 0 else latest


def let_slip(
    draft: Draft, queues: Queues, presses: Collection[str], was: Mapping[str, float]
) -> Queues:
    """Keep the order of grinding, except that the jobs of these presses follow their new times.

    `was` gives the moment at which each job was to be ground.
    """
    draft.time(queues)
    mill = draft.problem.mill
    timed = draft.timed
    moments = {name: was.get(name, np.inf) for name in queues[MILL]}
    for name in (name for press in presses for name in queues[press] if name in moments):
        job = timed[name]
        gate = mill.jobs[job["gate"]]
        room = gate["estimate"] if 0 <= job["gate"] < len(timed) else gate["finish"]
        lead = job["in_mill"] + job["mix"]
        moments[name] = max(room - lead, min(moments[name], job["need"] - lead - MARGIN_SECONDS))
    draft.problem.load({**queues, MILL: sorted(moments, key=moments.__getitem__)})
    place_pinned(mill)
    return draft.queues


def by_urgency(draft: Draft, queues: Queues, same_product_bonus: float) -> Queues:
    """The order that the search's rule of urgency gives. The bonus is in seconds of slack."""
    draft.time(queues)
    mill = draft.problem.mill.copy()
    mill.line["same_product_bonus"] = same_product_bonus
    line_up_meal(mill)
    walker = new_walker(mill, new_rng(0))
    anneal(mill, walker, Heat(1.0, 1.0, 0.0, True, 0.0, 0.0), 0)
    draft.problem.load(draft.problem.named(walker.best, walker.best_counts))
    place_pinned(draft.problem.mill)
    return draft.queues

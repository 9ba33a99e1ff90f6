"""Depth-first branch and bound over all orders.

On two belts the tour of `proof.circuit` is only a bound, so this is what proves a plan there. For a
few batches it also gives the true list of best orders.
"""

from itertools import count

import numpy as np

from ink_planner.plants.bakery.plant.model import FOREVER, KEPT
from ink_planner.plants.bakery.search.distances import FREE
from ink_planner.plants.bakery.search.kernels import STATE_SIZE, branch
from ink_planner.plants.bakery.search.ranking import Ranking

SLICE_NODES = 500_000
NODES_PER_ITERATION = 100


def rank_all(ranking: Ranking) -> None:
    """The true list of best orders. For a few batches only: it cannot be stopped."""
    ranking.complete = _branch(ranking, [FOREVER] * KEPT, None)


def prove(ranking: Ranking, until_share: float) -> None:
    """Look for a better order than the best, until this share of the budget is used."""
    _branch(ranking, [ranking.best_finish], until_share)


def _branch(ranking: Ranking, to_beat: list[int], until_share: float | None) -> bool:
    """Keeps an order for each finish in `to_beat`. Gives whether it got through all orders."""
    distances = ranking.distances
    size = len(distances.slots)
    # Identical batches keep their order. The extra place in `used` is for those without a twin.
    waits_for = np.full(size, size, np.int64)
    latest = dict[int, int]()
    for batch in ranking.given:
        waits_for[batch] = latest.get(ranking.twin[batch], size)
        latest[ranking.twin[batch]] = batch
    used = np.zeros(size + 1, np.int64)
    used[size] = used[distances.slots[distances.slots != FREE]] = 1
    # The bound: each batch still to come adds at least its shortest distance to another.
    least_gap = (distances.gap[:size] + np.diag(np.full(size, FOREVER))).min(axis=1)
    least_remaining = least_gap.sum() + (distances.alone - least_gap).min()
    states = np.zeros((size, STATE_SIZE + 1), np.int64)
    states[0] = (size, 0, size, 0, size + 1, 0, distances.floor, least_remaining)
    path = np.full(size, -1, np.int64)
    kept = np.full((len(to_beat), size), -1, np.int64)
    finishes = np.array(to_beat, np.int64)
    depth = 0
    for done in count(SLICE_NODES // NODES_PER_ITERATION, SLICE_NODES // NODES_PER_ITERATION):
        depth = branch(
            distances, waits_for, least_gap, path, used, states, depth, kept, finishes, SLICE_NODES
        )
        for whole in sorted(kept[kept[:, 0] >= 0].tolist()):
            ranking.add(ranking.unlocked(whole))
        if depth < 0:
            ranking.raise_bound(ranking.best_finish)
            return True
        if until_share and (ranking.spent(done) or ranking.budget.share(done) >= until_share):
            break
    return False

"""The waiting batches as arrays: how far apart each pair must start.

In a no-wait flow shop that distance depends on the pair alone, so the best order is a travelling
salesman's tour (Wismer, 1972), and a kernel prices an order with one look-up for each batch.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.plants.bakery.plant.model import Model, Recipe, Stage
from ink_planner.plants.bakery.state.workload import Workload
from ink_planner.plants.bakery.timing.timeline import lag, offsets, same_time

Ints = NDArray[np.int64]
FREE = -1


class Distances(NamedTuple):
    """Batches are numbered as in `Workload.waiting`.

    Rows beyond them stand for what is on the line already, as if it had all gone in at time 0:
    one row in `gap`, and one per belt in `belt_lag` and `follows`.
    """

    gap: Ints  # from start to start, by the stages with a single unit
    reach: Ints  # from its start to the last stage
    stream: Ints  # from its first board to its last
    alone: Ints  # from its start until its last board leaves the line
    belt_lag: Ints  # from a last board to the next first board on one belt
    follows: Ints  # 1 where two batches cool for the same time
    slots: Ints  # the batch that is locked to each position, or FREE
    two_belts: bool
    floor: int  # when the batches that have started are done


def distances_of(work: Workload) -> Distances:
    model = work.model
    line = work.timeline()
    batches = [model.batches[name] for name in work.waiting]
    recipes = list(dict.fromkeys(batch.recipe for batch in batches))
    of_batch = [recipes.index(batch.recipe) for batch in batches]
    last = len(model.stages) - 1
    two_belts = len(model.belts) > 1
    offset = np.array([offsets(recipe) for recipe in recipes], np.int64)[of_batch]
    stream = np.array([batch.stream for batch in batches], np.int64)

    def per_batch(rows: list[list[int]]) -> Ints:
        return np.array(rows, np.int64)[:, of_batch]

    between = _lags(model, recipes)

    def lags(index: int) -> Ints:
        return between[:, :, index][np.ix_(of_batch, of_batch)]

    gap = np.zeros((len(batches), len(batches)), np.int64)
    for index in range(last if two_belts else last + 1):
        gap = np.maximum(gap, lags(index) + offset[:, index, None] - offset[:, index])
    first = [max(work.now, line.earliest(r, work.notice(r))) for r in recipes]
    same = per_batch([[same_time(model, last, a, b) for b in recipes] for a in recipes])[of_batch]
    ready = per_batch([[line.ready(belt, r, None) for r in recipes] for belt in model.belts])
    running = per_batch([[line.follows(belt, r) for r in recipes] for belt in model.belts])
    slots = np.full(len(batches), FREE, np.int64)
    for number, name in enumerate(work.waiting):
        if name in work.locks:
            slots[work.locks[name] - len(work.past) - 1] = number
    return Distances(
        gap=_stacked(gap + stream[:, None], per_batch([first])),
        reach=offset[:, last].copy(),
        stream=stream,
        alone=offset[:, -1] + stream,
        belt_lag=_stacked(lags(last), ready),
        follows=_stacked(same, running),
        slots=slots,
        two_belts=two_belts,
        floor=line.end,
    )


@lru_cache(maxsize=2)
def _known_lags(
    stages: tuple[Stage, ...], head_to_tail: bool
) -> dict[tuple[Recipe, Recipe], list[int]]:
    """A cache for each line. With 200 recipes, finding the lags takes as long as a repair."""
    return {}


def _lags(model: Model, recipes: list[Recipe]) -> Ints:
    """By the recipe ahead, the recipe behind and the stage."""
    known = _known_lags(model.stages, model.head_to_tail)
    for pair in product(recipes, recipes):
        if pair not in known:
            known[pair] = [lag(model, index, *pair) for index in range(len(model.stages))]
    return np.array([[known[a, b] for b in recipes] for a in recipes], np.int64)


def _stacked(top: Ints, bottom: Ints) -> Ints:
    # One memory layout, so that each kernel is compiled once.
    return np.ascontiguousarray(np.vstack((top, bottom)))


def round_trip(distances: Distances) -> Ints:
    """A square matrix in which a tour through the last node costs its order's makespan.

    With two belts it leaves out the wait for a belt, and so gives a lower bound.
    """
    return np.column_stack((distances.gap, np.append(distances.alone, 0)))


def quick_bound(distances: Distances, cooling_tolerance: int) -> int:
    """No order finishes earlier, whatever is locked."""
    cost = round_trip(distances)
    np.fill_diagonal(cost, np.iinfo(np.int64).max // 2)
    leaving = cost.min(axis=1)  # the row and column reduction of Little and others (1963)
    bound = int(leaving.sum() + (cost - leaving[:, None]).min(axis=0).sum())
    if distances.two_belts and not cooling_tolerance:
        # The belts share all the streams, and one of them runs empty after each cooling time.
        cooling = np.unique(distances.alone - distances.stream - distances.reach)
        arrival = int(distances.gap[-1].min() + distances.reach.min())
        bound = max(bound, arrival + int(distances.stream.sum() + cooling.sum()) // 2)
    return max(bound, distances.floor)

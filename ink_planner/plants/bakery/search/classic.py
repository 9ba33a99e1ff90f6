"""The methods of Bosch (2022): NEH, tabu search and simulated annealing."""

import math
import random
from collections import deque

import numpy as np

from ink_planner.plants.bakery.plant.model import TICKS
from ink_planner.plants.bakery.search.distances import Ints
from ink_planner.plants.bakery.search.ranking import Ranking, moved

BEST_LIST = 10
SHORTEST_TABU = 5
TABU_PER_BATCH = 2.5
FIRST_ACCEPTANCE, LAST_ACCEPTANCE = 25 * TICKS, 0.04 * TICKS
DRAWS = 50


class _BestList:
    """The best distinct orders of one run. Both searches stop by what happens to it."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        self.finishes: dict[bytes, int] = {}

    def admit(self, order: Ints, finish: int) -> bool:
        key, finishes = order.tobytes(), self.finishes
        if key in finishes or (len(finishes) == BEST_LIST and finish >= max(finishes.values())):
            return False
        if len(finishes) == BEST_LIST:
            del finishes[max(finishes, key=finishes.__getitem__)]
        finishes[key] = finish
        self._ranking.add(order, finish)
        return True


def neh(ranking: Ranking) -> Ints:
    """Insert the batches, longest first, each where the partial order finishes soonest."""
    order = np.empty(0, np.int64)
    for batch in sorted(ranking.given, key=lambda batch: -ranking.distances.alone[batch]):
        order = np.append(order, batch)
        last = len(order) - 1
        order = moved(order, last, int(ranking.moves(order, last).argmin()))
    return order


def tabu(ranking: Ranking, order: Ints) -> None:
    tuning, best = ranking.work.model.tuning, _BestList(ranking)
    record, length = ranking.finish(order), SHORTEST_TABU
    longest = max(SHORTEST_TABU, int(TABU_PER_BATCH * len(order)))
    best.admit(order, record)
    recent = deque([order.tobytes()])
    met: set[tuple[bytes, int]] = set()
    for step in range(tuning.tabu_steps):
        rows = []
        for place in range(len(order)):
            if ranking.spent(step):
                return
            rows.append(ranking.moves(order, place, tuning.tabu_swaps))
        finishes = np.concatenate(rows)
        for move in np.argsort(finishes, kind="stable"):
            place, to = divmod(int(move), len(order))
            if (neighbour := moved(order, place, to, tuning.tabu_swaps)).tobytes() not in recent:
                break
        else:
            return
        order, finish, key = neighbour, int(finishes[move]), neighbour.tobytes()
        length = max(SHORTEST_TABU, length - 1) if finish < record else min(longest, length + 1)
        record = min(record, finish)
        best.admit(order, finish)
        if key in best.finishes:
            if (key, length) in met:
                return
            met.add((key, length))
        recent.append(key)
        while len(recent) > length:
            recent.popleft()


def anneal(ranking: Ranking, order: Ints) -> None:
    tuning, best = ranking.work.model.tuning, _BestList(ranking)
    rng, count = random.Random(ranking.search.seed), len(order)
    only_swaps = count < len(ranking.work.waiting)
    present, acceptance, barren = ranking.finish(order), float(FIRST_ACCEPTANCE), 0
    best.admit(order, present)
    for done in range(tuning.annealing_rounds):
        if ranking.spent(done * DRAWS) or acceptance <= LAST_ACCEPTANCE or barren >= 2 * count:
            return
        barren += 1
        for _ in range(DRAWS):
            place = rng.randrange(count)
            to = (place + rng.randrange(1, count)) % count
            neighbour = moved(order, place, to, only_swaps or rng.random() < 0.5)
            finish = ranking.finish(neighbour)
            if finish <= present or rng.random() < math.exp((present - finish) / acceptance):
                order, present = neighbour, finish
                if best.admit(order, finish):
                    barren = 0
        acceptance *= tuning.annealing_alpha

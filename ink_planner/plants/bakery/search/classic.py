"""The methods of Bosch (2022): NEH, tabu search and simulated annealing.

They are kept as the source describes them, stopping rules included, so that `auto` can be compared
with them. NEH is the insertion heuristic of Nawaz, Enscore and Ham (1983).
"""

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
FIRST_TEMPERATURE = 25 * TICKS  # the source calls it the acceptance factor
LAST_TEMPERATURE = 0.04 * TICKS
DRAWS = 50  # at each temperature


class _BestList:
    """The best distinct orders of one run. Both searches stop by what happens to it."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        self.finishes: dict[bytes, int] = {}

    def admit(self, order: Ints, finish: int) -> bool:
        key = order.tobytes()
        finishes = self.finishes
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
    """The tabu list shrinks on a new best and else grows. It ends when it finds itself cycling."""
    tuning = ranking.work.model.tuning
    best = _BestList(ranking)
    best_finish = ranking.finish(order)
    tenure = SHORTEST_TABU
    longest = max(SHORTEST_TABU, int(TABU_PER_BATCH * len(order)))
    best.admit(order, best_finish)
    recent = deque([order.tobytes()])
    visited: set[tuple[bytes, int]] = set()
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
        order = neighbour
        finish = int(finishes[move])
        key = neighbour.tobytes()
        tenure = (
            max(SHORTEST_TABU, tenure - 1) if finish < best_finish else min(longest, tenure + 1)
        )
        best_finish = min(best_finish, finish)
        best.admit(order, finish)
        if key in best.finishes:
            if (key, tenure) in visited:
                return
            visited.add((key, tenure))
        recent.append(key)
        while len(recent) > tenure:
            recent.popleft()


def anneal(ranking: Ranking, order: Ints) -> None:
    """It ends when it is cold, or when the list of best orders has long been the same."""
    tuning = ranking.work.model.tuning
    best = _BestList(ranking)
    rng = random.Random(ranking.search.seed)
    count = len(order)
    only_swaps = count < len(ranking.work.waiting)
    current = ranking.finish(order)
    temperature = float(FIRST_TEMPERATURE)
    stale_rounds = 0
    best.admit(order, current)
    for done in range(tuning.annealing_rounds):
        if (
            ranking.spent(done * DRAWS)
            or temperature <= LAST_TEMPERATURE
            or stale_rounds >= 2 * count
        ):
            return
        stale_rounds += 1
        for _ in range(DRAWS):
            place = rng.randrange(count)
            to = (place + rng.randrange(1, count)) % count
            neighbour = moved(order, place, to, only_swaps or rng.random() < 0.5)
            finish = ranking.finish(neighbour)
            if finish <= current or rng.random() < math.exp((current - finish) / temperature):
                order = neighbour
                current = finish
                if best.admit(order, finish):
                    stale_rounds = 0
        temperature *= tuning.annealing_alpha

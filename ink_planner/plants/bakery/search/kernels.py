"""The compiled loops: pricing an order, simulated annealing, and branch and bound.

Python is too slow for the millions of orders that these try. An order here lists only the unlocked
batches, so that no move can break a lock.
"""

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.compiled import Ints, below, inlined, inner, lean_kernel, uniform
from ink_planner.plants.bakery.search.distances import FREE, Distances

# The line after a partial order: the last batch and its start; for each of two belts its last batch
# and when that batch's last board enters; and the finish so far.
State = tuple[int, int, int, int, int, int, int]
START, FINISH = 1, 6  # places in a state
STATE_SIZE = 7
SWAP_SHARE = 0.25


@inlined
def _empty(distances: Distances) -> State:
    count = len(distances.slots)
    return count, 0, count, 0, count + 1, 0, distances.floor


@inlined
def _append(distances: Distances, state: State, batch: int) -> State:
    """On two belts a batch joins one with its own cooling time, or else takes the first free."""
    last, start, last_on_one, one_entered, last_on_two, two_entered, finish = state
    start += distances.gap[last, batch]
    if distances.two_belts:
        one_free = one_entered + distances.belt_lag[last_on_one, batch]
        two_free = two_entered + distances.belt_lag[last_on_two, batch]
        prefers_one = distances.follows[last_on_one, batch] - distances.follows[last_on_two, batch]
        if prefers_one > 0 or (prefers_one == 0 and one_free <= two_free):
            start = max(start, one_free - distances.reach[batch])
            last_on_one = batch
            one_entered = start + distances.reach[batch] + distances.stream[batch]
        else:
            start = max(start, two_free - distances.reach[batch])
            last_on_two = batch
            two_entered = start + distances.reach[batch] + distances.stream[batch]
    return (
        batch,
        start,
        last_on_one,
        one_entered,
        last_on_two,
        two_entered,
        max(finish, start + distances.alone[batch]),
    )


@inner
def _finish(distances: Distances, order: Ints) -> int:
    state = _empty(distances)
    taken = 0
    for batch in distances.slots:
        if batch == FREE:
            if taken == len(order):  # a partial order, while one is being built
                continue
            batch = order[taken]
            taken += 1
        state = _append(distances, state, batch)
    return state[FINISH]


@inner
def _reverse(order: Ints, low: int, high: int) -> None:
    for step in range((high - low) // 2):
        order[low + step], order[high - 1 - step] = order[high - 1 - step], order[low + step]


@inner
def _exchange(order: Ints, low: int, middle: int, high: int) -> None:
    """Let two neighbouring stretches change places."""
    _reverse(order, low, middle)
    _reverse(order, middle, high)
    _reverse(order, low, high)


@lean_kernel
def finish_of(distances: Distances, order: Ints) -> int:
    return _finish(distances, order)


@lean_kernel
def price_moves(distances: Distances, order: Ints, place: int, swap: bool, finishes: Ints) -> None:
    """The finish with the batch at `place` moved to, or swapped with, each position."""
    for other in range(len(order)):
        low = min(place, other)
        high = max(place, other) + 1
        if swap:
            order[place], order[other] = order[other], order[place]
            finishes[other] = _finish(distances, order)
            order[place], order[other] = order[other], order[place]
        else:
            middle = low + 1 if place < other else high - 1
            _exchange(order, low, middle, high)
            finishes[other] = _finish(distances, order)
            _exchange(order, low, low + high - middle, high)


@lean_kernel
def anneal_order(
    distances: Distances,
    order: Ints,
    best: Ints,
    rng: NDArray[np.uint64],
    temperature: float,
    moves: int,
) -> None:
    """Anneal `order` at one temperature, and keep the best order met in `best`."""
    count = len(order)
    current = _finish(distances, order)
    best_finish = _finish(distances, best)
    for _ in range(moves):
        low = below(rng, count - 1)
        high = low + 2 + below(rng, count - low - 1)
        swap = uniform(rng) < SWAP_SHARE
        length = 1 + int(uniform(rng) ** 3 * (high - low - 1))  # mostly a short stretch
        middle = low + length if uniform(rng) < 0.5 else high - length
        if swap:
            order[low], order[high - 1] = order[high - 1], order[low]
        else:
            _exchange(order, low, middle, high)
        finish = _finish(distances, order)
        if finish <= current or finish - current < -temperature * np.log(1 - uniform(rng)):
            current = finish
            if finish < best_finish:
                best_finish = finish
                for place in range(count):
                    best[place] = order[place]
        elif swap:
            order[low], order[high - 1] = order[high - 1], order[low]
        else:
            _exchange(order, low, low + high - middle, high)


@lean_kernel
def branch(
    distances: Distances,
    waits_for: Ints,
    least_gap: Ints,
    path: Ints,
    used: Ints,
    states: Ints,
    depth: int,
    kept: Ints,
    finishes: Ints,
    nodes: int,
) -> int:
    """Go on trying all orders; gives the depth to resume at, or -1 when none is left.

    `kept` holds the best whole orders, replacing the worst of `finishes`. A batch is used only
    after the one it `waits_for`. The last column of `states` is the least time still to come.
    """
    count = len(distances.slots)
    worst = np.argmax(finishes)
    for _ in range(nodes):
        batch = path[depth]
        if batch >= 0 and distances.slots[depth] == FREE:
            used[batch] = 0
        if distances.slots[depth] != FREE:
            batch = distances.slots[depth] if batch < 0 else count
        else:
            batch += 1
            while batch < count and (used[batch] or not used[waits_for[batch]]):
                batch += 1
        if batch == count:
            path[depth] = -1
            depth -= 1
            if depth < 0:
                break
            continue
        path[depth] = batch
        used[batch] = 1
        row = states[depth]
        state = _append(distances, (row[0], row[1], row[2], row[3], row[4], row[5], row[6]), batch)
        if max(state[FINISH], state[START] + row[STATE_SIZE]) >= finishes[worst]:
            continue
        if depth == count - 1:
            finishes[worst] = state[FINISH]
            for place in range(count):
                kept[worst, place] = path[place]
            worst = np.argmax(finishes)
        else:
            depth += 1
            for field in range(STATE_SIZE):
                states[depth, field] = state[field]
            states[depth, STATE_SIZE] = row[STATE_SIZE] - least_gap[batch]
    return depth

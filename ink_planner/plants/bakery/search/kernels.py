"""The compiled loops. An order here lists only the unlocked batches."""

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.compiled import Ints, below, inlined, inner, lean_kernel, uniform
from ink_planner.plants.bakery.search.distances import FREE, Distances

# The last batch and its start; the last batch on each belt and its last entry; the finish so far.
State = tuple[int, int, int, int, int, int, int]
STATE_SIZE = 7
SWAP_SHARE = 0.25


@inlined
def _empty(d: Distances) -> State:
    count = len(d.slots)
    return count, 0, count, 0, count + 1, 0, d.floor


@inlined
def _put(d: Distances, state: State, batch: int) -> State:
    last, start, on_one, one_in, on_two, two_in, finish = state
    start += d.gap[last, batch]
    if d.two_belts:
        one_free, two_free = one_in + d.belt_lag[on_one, batch], two_in + d.belt_lag[on_two, batch]
        leaning = d.follows[on_one, batch] - d.follows[on_two, batch]
        if leaning > 0 or (leaning == 0 and one_free <= two_free):
            start = max(start, one_free - d.reach[batch])
            on_one, one_in = batch, start + d.reach[batch] + d.stream[batch]
        else:
            start = max(start, two_free - d.reach[batch])
            on_two, two_in = batch, start + d.reach[batch] + d.stream[batch]
    return batch, start, on_one, one_in, on_two, two_in, max(finish, start + d.alone[batch])


@inner
def _finish(d: Distances, order: Ints) -> int:
    state, taken = _empty(d), 0
    for batch in d.slots:
        if batch == FREE:
            if taken == len(order):  # a partial order, while one is being built
                continue
            batch = order[taken]
            taken += 1
        state = _put(d, state, batch)
    return state[6]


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
def finish_of(d: Distances, order: Ints) -> int:
    return _finish(d, order)


@lean_kernel
def price_moves(d: Distances, order: Ints, place: int, swap: bool, finishes: Ints) -> None:
    """The finish with the batch at `place` moved to, or swapped with, each position."""
    for other in range(len(order)):
        low, high = min(place, other), max(place, other) + 1
        if swap:
            order[place], order[other] = order[other], order[place]
            finishes[other] = _finish(d, order)
            order[place], order[other] = order[other], order[place]
        else:
            middle = low + 1 if place < other else high - 1
            _exchange(order, low, middle, high)
            finishes[other] = _finish(d, order)
            _exchange(order, low, low + high - middle, high)


@lean_kernel
def wander(
    d: Distances, order: Ints, best: Ints, rng: NDArray[np.uint64], slack: float, moves: int
) -> None:
    """Anneal `order` at one acceptance factor, and keep the best order met in `best`."""
    count, present, record = len(order), _finish(d, order), _finish(d, best)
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
        finish = _finish(d, order)
        if finish <= present or finish - present < -slack * np.log(1 - uniform(rng)):
            present = finish
            if finish < record:
                record = finish
                for place in range(count):
                    best[place] = order[place]
        elif swap:
            order[low], order[high - 1] = order[high - 1], order[low]
        else:
            _exchange(order, low, low + high - middle, high)


@lean_kernel
def branch(
    d: Distances,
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
    count, worst = len(d.slots), np.argmax(finishes)
    for _ in range(nodes):
        batch = path[depth]
        if batch >= 0 and d.slots[depth] == FREE:
            used[batch] = 0
        if d.slots[depth] != FREE:
            batch = d.slots[depth] if batch < 0 else count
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
        path[depth], used[batch] = batch, 1
        row = states[depth]
        state = _put(d, (row[0], row[1], row[2], row[3], row[4], row[5], row[6]), batch)
        if max(state[6], state[1] + row[STATE_SIZE]) >= finishes[worst]:
            continue
        if depth == count - 1:
            finishes[worst] = state[6]
            for place in range(count):
                kept[worst, place] = path[place]
            worst = np.argmax(finishes)
        else:
            depth += 1
            for field in range(STATE_SIZE):
                states[depth, field] = state[field]
            states[depth, STATE_SIZE] = row[STATE_SIZE] - least_gap[batch]
    return depth

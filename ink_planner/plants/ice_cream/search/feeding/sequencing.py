"""Stage 2: simulated annealing of the mix plant's loads: their order, number and sizes.

The order of the runs on each line follows from that of the loads. A dispatching rule looks one load
ahead, so this finds the visits to a base that can be joined, and the idle time that can be filled.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Floats, Ints, Records, below, inner, lean_kernel, uniform
from ink_planner.plants.ice_cream.search.feeding.arrays import NONE, Week
from ink_planner.plants.ice_cream.search.feeding.loading import INFINITE, add_load, priced, reset

REACH = 8  # places over which most moves go
CURRENT, BEST = 0, 1


class Sequencer(NamedTuple):
    loads: Records
    trial: Records
    best: Records
    counts: Ints  # of `loads` and of `best`
    costs: Floats
    ranks: Ints  # by job: its place in an order that each line must keep, or all 0
    rng: NDArray[np.uint64]


def new_sequencer(loads: Records, count: int, ranks: Ints, rng: NDArray[np.uint64]) -> Sequencer:
    counts = np.full(2, count, np.int64)
    costs = np.full(2, INFINITE)
    return Sequencer(loads.copy(), loads.copy(), loads.copy(), counts, costs, ranks, rng)


@lean_kernel
def anneal_loads(
    given: Week, state: Sequencer, heat: float, fault_price: float, reorder: bool, steps: int
) -> None:
    """Leaves `week` and `state.best` with the times of the best sequence."""
    week = by_reference(given)
    loads = state.loads
    trial = state.trial
    counts = state.counts
    for which, sequence in ((BEST, state.best), (CURRENT, loads)):
        counts[which] = _timed(week, sequence, counts[which], state.ranks)
        state.costs[which] = priced(week, fault_price)
    for _ in range(steps if counts[CURRENT] else 0):
        _copy(loads, trial, counts[CURRENT])
        count = _vary(week, trial, counts[CURRENT], state.rng, reorder)
        while count > 0 and uniform(state.rng) < 0.3:
            count = _vary(week, trial, count, state.rng, reorder)
        if count > 0:
            count = _timed(week, trial, count, state.ranks)
        if count <= 0:
            continue
        cost = priced(week, fault_price)
        if cost <= state.costs[CURRENT] - heat * math.log(1.0 - uniform(state.rng)):
            _copy(trial, loads, count)
            counts[CURRENT] = count
            state.costs[CURRENT] = cost
            if cost < state.costs[BEST]:
                _copy(trial, state.best, count)
                counts[BEST] = count
                state.costs[BEST] = cost
    _timed(week, state.best, counts[BEST], state.ranks)


@inner
def _copy(source: Records, target: Records, count: int) -> None:
    for place in range(count):
        target[place] = source[place]


@inner
def _timed(week: Week, loads: Records, count: int, ranks: Ints) -> int:
    """Drops the loads that no order needs, and gives how many are left.

    NONE if a run is split or out of its turn.
    """
    reset(week)
    kept = 0
    for place in range(count):
        job = loads[place].job
        before = week.lines[loads[place].line].job
        out_of_turn = before != NONE and ranks[job] < ranks[before]
        if job != before and (week.jobs[job].line != NONE or out_of_turn):
            return NONE
        if kept < place:
            loads[kept] = loads[place]
        kept += add_load(week, loads, kept)
    return kept


@inner
def _vary(week: Week, loads: Records, count: int, rng: NDArray[np.uint64], reorder: bool) -> int:
    """Gives the new number of loads, or NONE if the move does not apply."""
    place = below(rng, count)
    near = min(count - 1, max(0, place + below(rng, 2 * REACH + 1) - REACH))
    load = loads[place]
    least = week.mixer[0].least
    tank = week.lines[load.line].tank
    nudge = (uniform(rng) - uniform(rng)) * (tank if uniform(rng) < 0.5 else 0.1 * tank)
    roll = uniform(rng) * (1.0 if reorder else 0.92)
    if roll < 0.14:
        load.kg = min(tank, max(least, load.kg + nudge))
    elif roll < 0.28:
        _transfer(week, loads, place, near, abs(nudge))
    elif roll < 0.42:
        _transfer(week, loads, place, _of_same_run(loads, count, place, rng), abs(nudge))
    elif roll < 0.72:
        length = min(count - place, 1 if uniform(rng) < 0.5 else 2 + below(rng, 4))
        for moved in range(length):
            if near < place:
                _move(loads, place + moved, near + moved)
            else:
                _move(loads, place, max(near, place + length - 1))
    elif roll < 0.82:
        return _split(week, loads, count, place, near, rng)
    elif roll < 0.88:
        return _remove(week, loads, count, place, rng)
    elif roll < 0.92:
        load.job = loads[near].job
        load.line = loads[near].line
        load.kg = min(load.kg, week.lines[load.line].tank)
    elif roll < 0.96:
        return _exchange_runs(week, loads, count, place, below(rng, count))
    else:
        return _restart_run(week, loads, count, place, rng)
    return count


@inner
def _of_same_run(loads: Records, count: int, place: int, rng: NDArray[np.uint64]) -> int:
    """Another load of the run, mostly a near one; `place` if there is none that way."""
    step = 1 if uniform(rng) < 0.5 else -1
    found = place
    other = place + step
    while 0 <= other < count:
        if loads[other].job == loads[place].job:
            found = other
            if uniform(rng) < 0.4:
                break
        other += step
    return found


@inner
def _transfer(week: Week, loads: Records, giver: int, taker: int, kg: float) -> None:
    room = week.lines[loads[taker].line].tank - loads[taker].kg
    moved = max(0.0, min(kg, room, loads[giver].kg - week.mixer[0].least))
    loads[giver].kg -= moved
    loads[taker].kg += moved


@inner
def _move(loads: Records, source: int, target: int) -> None:
    job = loads[source].job
    line = loads[source].line
    kg = loads[source].kg
    step = 1 if target > source else -1
    for place in range(source, target, step):
        loads[place] = loads[place + step]
    loads[target].job = job
    loads[target].line = line
    loads[target].kg = kg


@inner
def _split(
    week: Week, loads: Records, count: int, place: int, target: int, rng: NDArray[np.uint64]
) -> int:
    """Gives a run a further load of the least size, mostly at the cost of other loads."""
    if count == len(loads):
        return NONE
    least = week.mixer[0].least
    loads[count] = loads[place]
    loads[count].kg = 0.0
    if uniform(rng) < 0.7:
        _transfer(week, loads, place if uniform(rng) < 0.5 else target, count, least)
        _transfer(
            week, loads, _of_same_run(loads, count, place, rng), count, least - loads[count].kg
        )
    loads[count].kg = least
    _move(loads, count, target)
    return count + 1


@inner
def _remove(week: Week, loads: Records, count: int, place: int, rng: NDArray[np.uint64]) -> int:
    """Other loads of its run take what they have room for."""
    left = loads[place].kg
    for _ in range(below(rng, 5)):
        taker = loads[_of_same_run(loads, count, place, rng)]
        taken = min(left, week.lines[taker.line].tank - taker.kg)
        taker.kg += taken
        left -= taken
    _move(loads, place, count - 1)
    return count - 1


@inner
def _exchange_runs(week: Week, loads: Records, count: int, one: int, other: int) -> int:
    """Two products take each other's loads."""
    first = loads[one].job
    second = loads[other].job
    if not (
        week.options[first, loads[other].line].pace and week.options[second, loads[one].line].pace
    ):
        return NONE
    for place in range(count):
        if loads[place].job == first:
            loads[place].job = second
        elif loads[place].job == second:
            loads[place].job = first
    return count


@inner
def _restart_run(
    week: Week, loads: Records, count: int, place: int, rng: NDArray[np.uint64]
) -> int:
    """Takes some product's loads out, and gives it one load of the least size at this place."""
    job = below(rng, len(week.jobs))
    on = below(rng, len(week.lines))
    if not week.options[job, on].pace:
        return NONE
    kept = 0
    for other in range(count):
        if loads[other].job != job:
            loads[kept] = loads[other]
            kept += 1
    if kept == len(loads):
        return NONE
    loads[kept].job = job
    loads[kept].line = on
    loads[kept].kg = week.mixer[0].least
    _move(loads, kept, min(place, kept))
    return kept + 1

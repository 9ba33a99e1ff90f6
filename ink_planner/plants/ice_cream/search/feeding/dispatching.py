"""Stage 1: simulated annealing (Kirkpatrick and others, 1983) of the runs on the lines.

It varies each run's line, place and amount. A dispatching rule turns those into an order of loads,
so that a run can go anywhere and the mix plant follows. The rule serves the line that loses the mix
plant least time, unless another would then run dry.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Floats, Records, below, inner, lean_kernel, uniform
from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.search.feeding.arrays import LOAD, NONE, Week, record
from ink_planner.plants.ice_cream.search.feeding.loading import (
    INFINITE,
    add_load,
    mixable,
    needed,
    priced,
    reset,
)

# `first` and `size` are shares of a tank. The rule has a run's loads ready `margin` seconds early,
# and `bias` seconds of lost time count against serving it. A run of 0 kg is not made.
RUN = record("kg first size margin bias", "job line")
# A line's next load: when it can be mixed, how long that takes, and its latest start.
CALL = record("kg start seconds due", "run")
DRY_WEIGHT = 2.0  # a second for which a line runs dry, in seconds that the mix plant loses
TIE_WEIGHT = 0.02  # of equal calls, the one that is due first


class Dispatcher(NamedTuple):
    runs: Records  # one for each job; those of a line are in its order
    trial: Records
    best: Records
    costs: Floats  # of `runs` and of `best`
    calls: Records  # one for each line
    loads: Records
    rng: NDArray[np.uint64]


def new_dispatcher(runs: Records, lines: int, room: int, rng: NDArray[np.uint64]) -> Dispatcher:
    costs = np.full(2, INFINITE)
    calls = np.zeros(lines, CALL)
    loads = np.zeros(room, LOAD)
    return Dispatcher(runs.copy(), runs.copy(), runs.copy(), costs, calls, loads, rng)


@lean_kernel
def anneal_runs(
    given: Week, state: Dispatcher, heat: float, fault_price: float, reorder: bool, steps: int
) -> int:
    """Leaves the loads of the best runs in `state.loads`, and gives their number."""
    week = by_reference(given)
    runs = state.runs
    trial = state.trial
    _dispatch(week, runs, state.calls, state.loads)
    state.costs[0] = priced(week, fault_price)
    for _ in range(steps):
        _copy(runs, trial)
        _vary(week, trial, state.rng, reorder)
        while uniform(state.rng) < 0.4:
            _vary(week, trial, state.rng, reorder)
        _dispatch(week, trial, state.calls, state.loads)
        cost = priced(week, fault_price)
        if cost <= state.costs[0] - heat * math.log(1.0 - uniform(state.rng)):
            _copy(trial, runs)
            state.costs[0] = cost
            if cost < state.costs[1]:
                _copy(trial, state.best)
                state.costs[1] = cost
    return _dispatch(week, state.best, state.calls, state.loads)


@inner
def _copy(source: Records, target: Records) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inner
def _dispatch(week: Week, runs: Records, calls: Records, loads: Records) -> int:
    reset(week)
    for on in range(len(calls)):
        calls[on].run = 0
        _call(week, runs, calls, on)
    count = 0
    while count < len(loads):
        on = _chosen(week, runs, calls)
        if on == NONE:
            break
        loads[count].job = runs[calls[on].run].job
        loads[count].line = on
        loads[count].kg = calls[on].kg
        if _is_wanted(week, loads[count].job, on) and add_load(week, loads, count):
            count += 1
        else:
            calls[on].run += 1
        _call(week, runs, calls, on)
    return count


@inner
def _is_wanted(week: Week, job: int, on: int) -> bool:
    """Past the end of the week a run gets only the least that it must have."""
    mixer = week.mixer[0]
    product = week.jobs[job]
    option = week.options[job, on]
    aged = mixable(week, job, on) + 2 * product.pipe + mixer.aging
    fits = max(aged, needed(week, job, on)) + mixer.least * option.pace <= option.latest
    return bool(fits or (product.required and product.made < option.least))


@inner
def _call(week: Week, runs: Records, calls: Records, on: int) -> None:
    """Finds the line's next load. Its `run` is past the last one if there is none."""
    call = calls[on]
    line = week.lines[on]
    least = week.mixer[0].least
    while call.run < len(runs):
        run = runs[call.run]
        product = week.jobs[run.job]
        left = min(run.kg, week.options[run.job, on].most) - product.made
        if run.line == on and left >= least:
            call.kg = min(left, max(least, line.tank * (run.size if product.made else run.first)))
            if 0 < left - call.kg < least <= left - least:
                call.kg = left - least
            call.seconds = call.kg * product.pace
            lead = product.pipe + call.seconds + week.mixer[0].aging
            call.due = needed(week, run.job, on) - lead - run.margin
            return
        call.run += 1


@inner
def _chosen(week: Week, runs: Records, calls: Records) -> int:
    """The line to serve next, or NONE."""
    chosen = NONE
    lowest = INFINITE
    for on in range(len(calls)):
        call = calls[on]
        if call.run == len(runs):
            continue
        run = runs[call.run]
        start = mixable(week, run.job, on)
        dry = max(0.0, start - call.due)
        for other in range(len(calls)):
            if other != on and calls[other].run < len(runs):
                base = week.jobs[runs[calls[other].run].job].base
                changed = start + call.seconds + week.mix_changes[week.jobs[run.job].base, base]
                dry += max(0.0, changed - calls[other].due)
        score = start + run.bias + DRY_WEIGHT * dry + TIE_WEIGHT * call.due
        if score < lowest:
            chosen = on
            lowest = score
    return chosen


@inner
def _vary(week: Week, runs: Records, rng: NDArray[np.uint64], reorder: bool) -> None:
    place = below(rng, len(runs))
    run = runs[place]
    option = week.options[run.job, run.line]
    tank = week.lines[run.line].tank
    roll = uniform(rng) if reorder else 0.3 + 0.7 * uniform(rng)
    nudge = (uniform(rng) - uniform(rng)) * (1.0 if uniform(rng) < 0.5 else 0.2)
    if roll < 0.18:
        on = below(rng, len(week.lines))
        if week.options[run.job, on].pace:
            run.line = on
        target = below(rng, len(runs))
        step = 1 if target > place else -1
        for passed in range(place, target, step):
            _swap(runs, passed, passed + step)
    elif roll < 0.3:
        other = below(rng, len(runs))
        here = run.line
        there = runs[other].line
        if week.options[run.job, there].pace and week.options[runs[other].job, here].pace:
            _swap(runs, place, other)
            runs[place].line = here
            runs[other].line = there
    elif roll < 0.36:
        run.kg = option.most
    elif roll < 0.39:
        run.kg = option.least if week.jobs[run.job].required else 0.0
    elif roll < 0.6:
        run.kg = min(option.most, max(option.least, run.kg + 3 * tank * nudge))
    elif roll < 0.7:
        run.first = min(1.0, 1.5 * uniform(rng))
    elif roll < 0.76:
        run.size = min(1.0, 0.5 + uniform(rng))
    elif roll < 0.9:
        run.margin = min(4 * HOUR, max(-8 * HOUR, run.margin + 4 * HOUR * nudge))
    else:
        run.bias = min(2 * HOUR, max(-2 * HOUR, run.bias + HOUR * nudge))


@inner
def _swap(runs: Records, one: int, other: int) -> None:
    a = runs[one]
    b = runs[other]
    a.job, b.job = b.job, a.job
    a.line, b.line = b.line, a.line
    a.kg, b.kg = b.kg, a.kg
    a.first, b.first = b.first, a.first
    a.size, b.size = b.size, a.size
    a.margin, b.margin = b.margin, a.margin
    a.bias, b.bias = b.bias, a.bias

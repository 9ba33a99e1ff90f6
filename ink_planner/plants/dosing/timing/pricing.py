"""What a timed solution costs the search: its true cost, and the surrogate that steers."""

import math

import numpy as np

from ink_planner.core.compiled import Ints, inner
from ink_planner.plants.dosing.timing.arrays import (
    NONE,
    TIE_BREAK,
    Problem,
    Solution,
    Surrogate,
    Timing,
)
from ink_planner.plants.dosing.timing.blocking import open_time
from ink_planner.plants.dosing.timing.lateness import lateness_cost, weighed_lateness
from ink_planner.plants.dosing.timing.people import labour_cost

SCATTER_WEIGHT = 0.7


@inner
def batches_moved(p: Problem, s: Solution, scratch: Ints) -> int:
    """As `core.changes.batches_moved`: all but each vessel's longest run in the old order."""
    moved = 0
    for vessel in range(len(s.counts)):
        length = 0  # scratch[n] is the least old position at which a run of n + 1 can end
        for position in range(s.counts[vessel]):
            job = p.jobs[s.sequence[vessel, position]]
            moved += job.old_vessel != NONE
            if job.old_vessel == vessel:
                place = length
                while place > 0 and scratch[place - 1] > job.old_position:
                    place -= 1
                scratch[place] = job.old_position
                length = max(length, place + 1)
        moved -= length
    return moved


@inner
def smoothed(last: int, total: float, squares: float, count: int, smoothing: float) -> float:
    """The last finish alone is a flat signal, so mix in the vessels' mean and scatter."""
    mean = total / count
    scatter = math.sqrt(max(0.0, squares / count - mean * mean))
    return (1 - smoothing) * last + smoothing * (mean + SCATTER_WEIGHT * scatter)


@inner
def _return_cost(p: Problem, t: Timing) -> float:
    """Of a cyclic plan: changing each unit back to its first content."""
    cost = 0.0
    for number in range(len(p.lines)):
        line = t.lines[0, number]
        cost += p.cleanings[p.line_change[line.type, line.holds, line.first]].cost
    for number in range(len(p.vessels)):
        vessel = t.vessels[0, number]
        cost += p.cleanings[p.vessel_change[vessel.holds, vessel.first]].cost
    return cost


@inner
def price(p: Problem, s: Solution, t: Timing, surrogate: Surrogate) -> None:
    """Fill in the score once every job is timed."""
    rules = p.rules[0]
    tally = t.tallies[0]
    score = t.score[0]
    cost = tally.cost
    if rules.cyclic:
        returning = _return_cost(p, t)
        cost += returning
        tally.line_cost += returning
    if rules.move_cost:
        cost += rules.move_cost * batches_moved(p, s, t.scratch)
    lateness = lateness_cost(p, t.ends, t.scratch) if len(p.orders) else 0.0
    last = makespan = 0
    total = squares = 0.0
    for number in range(len(p.vessels)):
        vessel = t.vessels[0, number]
        finish = rules.past_end if vessel.job == NONE else max(vessel.step_end, rules.past_end)
        finish = max(finish, vessel.tail_end)
        makespan = max(makespan, finish)
        if rules.blocked:
            finish = open_time(p.spans, p.span_lists, finish)
        last = max(last, finish)
        total += finish
        squares += float(finish) ** 2
    if rules.varied_pay:
        cost += labour_cost(p, makespan) + TIE_BREAK * last - rules.labour * last
    score.cost = np.inf if tally.overrun else cost + lateness + rules.labour * last
    score.surrogate = (
        cost
        + weighed_lateness(lateness, surrogate)
        + rules.labour * smoothed(last, total, squares, len(p.vessels), surrogate.smoothing)
        + surrogate.busy_cost * (tally.washed + tally.waited)
        + surrogate.haste * tally.work_moment
        + surrogate.overrun_cost * tally.overrun
    )
    score.faults = tally.faults

"""What a timed solution costs the search."""

import math

from ink_planner.core.compiled import inner
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timing
from ink_planner.plants.dosing.timing.blocking import open_time

SCATTER_WEIGHT = 0.7


@inner
def _batches_moved(p: Problem, s: Solution, t: Timing) -> int:
    """As `core.changes.batches_moved`: all but each vessel's longest run in the old order."""
    moved, ends = 0, t.scratch
    for vessel in range(len(s.counts)):
        length = 0
        for position in range(s.counts[vessel]):
            job = p.jobs[s.sequence[vessel, position]]
            moved += job.old_vessel != NONE
            if job.old_vessel == vessel:
                place = length
                while place > 0 and ends[place - 1] > job.old_position:
                    place -= 1
                ends[place] = job.old_position
                length = max(length, place + 1)
        moved -= length
    return moved


@inner
def _lateness_cost(p: Problem, t: Timing) -> float:
    ends = t.scratch
    for order in range(len(p.orders)):
        ends[order] = p.orders[order].end
    for job in range(len(p.jobs)):
        order = p.jobs[job].order
        if order != NONE and t.jobs[job].vessel != NONE:
            ends[order] = max(ends[order], t.jobs[job].end)
    cost = 0.0
    for order in range(len(p.orders)):
        if ends[order] != NONE:
            cost += p.orders[order].rate * max(0, ends[order] - p.orders[order].due)
    return cost


@inner
def smoothed(last: int, total: float, squares: float, count: int, smoothing: float) -> float:
    """The last finish alone is a flat signal, so mix in the vessels' mean and scatter."""
    mean = total / count
    scatter = math.sqrt(max(0.0, squares / count - mean * mean))
    return (1 - smoothing) * last + smoothing * (mean + SCATTER_WEIGHT * scatter)


@inner
def price(p: Problem, s: Solution, t: Timing, smoothing: float) -> None:
    """Fill in the score once every job is timed."""
    rules, cost = p.rules[0], t.tallies[0].cost
    if rules.cyclic:
        for number in range(len(p.lines)):
            line = t.lines[0, number]
            cost += p.cleanings[p.line_change[line.type, line.holds, line.first]].cost
        for number in range(len(p.vessels)):
            vessel = t.vessels[0, number]
            cost += p.cleanings[p.vessel_change[vessel.holds, vessel.first]].cost
    if len(p.orders):
        cost += _lateness_cost(p, t)
    if rules.move_cost:
        cost += rules.move_cost * _batches_moved(p, s, t)
    last, total, squares = 0, 0.0, 0.0
    for number in range(len(p.vessels)):
        vessel = t.vessels[0, number]
        finish = rules.past_end if vessel.job == NONE else max(vessel.step_end, rules.past_end)
        if rules.blocked:
            finish = open_time(p.spans, p.span_lists, finish)
        last, total, squares = max(last, finish), total + finish, squares + float(finish) ** 2
    score = t.score[0]
    score.cost = cost + rules.labour * last
    score.guide = cost + rules.labour * smoothed(last, total, squares, len(p.vessels), smoothing)
    score.faults = t.tallies[0].faults

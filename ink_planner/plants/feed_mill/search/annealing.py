"""Anneals the whole plant: a slice of steps at one temperature."""

import math
from typing import Any, NamedTuple

import numpy as np

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import (
    Floats,
    Ints,
    Records,
    below,
    inlined,
    inner,
    lean_kernel,
    uniform,
)
from ink_planner.plants.feed_mill.search.moves import (
    copy_queue,
    move_in_line,
    move_on_presses,
    refill_grinding,
    sort_runs,
)
from ink_planner.plants.feed_mill.timing.forward_pass import CALM_SECONDS, score, time_plan
from ink_planner.plants.feed_mill.timing.layout import lay_out
from ink_planner.plants.feed_mill.timing.records import MAKESPAN, NONE, TOTAL, Mill

BREACH_WEIGHT = 50.0
REORDERED_GRINDING = 0.02  # what grinding a job in another place costs, as a share of a move
ALL_GROUND, MEAL_ONLY = -2, -3
REPAIR_LATENESS = 10.0  # what lateness counts for against the cost of moves
TIDY_LINE = 0.02  # among equal plans, lean to those with less set-up and blocking in the line
SLIGHTLY = 1e-4


class Heat(NamedTuple):
    temperature: float
    lateness: float  # the weight of the first objective against the second
    smoothing: float  # the weight of the presses' mean finish, which guides a flat makespan
    by_urgency: bool  # the order of grinding follows a rule, and only the presses are searched
    move_seconds: float  # what moving a job costs, in a repair with fewest changes
    allowed: float  # in such a repair, the first objective when just waiting


class Walker(NamedTuple):
    rng: Any
    kept: Ints
    kept_counts: Ints
    best: Ints
    best_counts: Ints
    best_key: Floats  # the breach, then both objectives


def new_walker(mill: Mill, rng: Any) -> Walker:
    queues, counts = mill.queues, mill.counts
    return Walker(
        rng, queues.copy(), counts.copy(), queues.copy(), counts.copy(), np.full(3, np.inf)
    )


@inlined
def _old_place(job: Any, among: int) -> int:
    if among == ALL_GROUND or (among == MEAL_ONLY and job.meal):
        return int(job.old_place)
    return int(job.old_rank) if job.old_press == among else NONE


@inner
def _moved(jobs: Records, order: Ints, count: int, among: int) -> int:
    """At most how many jobs were picked up to get this order; exact for one moved stretch.

    `among` is the press whose queue it is, or says which jobs count in the order of grinding.
    """
    strangers, rising, falling, highest, lowest = 0, 0, 0, NONE, len(jobs)
    for place in range(count):
        old = _old_place(jobs[order[place]], among)
        if old != NONE:
            rising, highest = rising + (old < highest), max(highest, old)
        elif among >= 0:
            strangers += 1
        old = _old_place(jobs[order[count - 1 - place]], among)
        if old != NONE:
            falling, lowest = falling + (old > lowest), min(lowest, old)
    return strangers + min(rising, falling)


@inlined
def _weigh(mill: Mill, heat: Heat) -> tuple[float, float, float, float]:
    """The energy, then the key by which the best plan is kept."""
    line, last = mill.line[0], len(mill.presses)
    off, first, second, total = score(mill, not heat.by_urgency)
    if heat.move_seconds > 0:
        moved = REORDERED_GRINDING * _moved(mill.jobs, mill.made, mill.counts[last], ALL_GROUND)
        moved += _moved(mill.jobs, mill.made, mill.counts[last], MEAL_ONLY)
        for row in range(last):
            moved += _moved(mill.jobs, mill.queues[row], mill.counts[row], row)
        # Never later than waiting; within that, lateness is weighed against the moves.
        second += heat.move_seconds * moved + REPAIR_LATENESS * first
        first = max(0.0, first - heat.allowed)
    energy = second + heat.lateness * (first + (0.0 if line.measure == TOTAL else 0.1 * total))
    energy += TIDY_LINE * line.flow
    if line.objective == MAKESPAN:
        squares = line.mixer_2**2 * 0.25
        for number in range(last):
            squares += mill.presses[number].end ** 2
        energy += heat.smoothing * math.sqrt(squares / (last + 0.25))
    return energy + BREACH_WEIGHT * heat.lateness * off, off, first, second


@inner
def keep_if_best(mill: Mill, walker: Walker, off: float, first: float, second: float) -> None:
    key, last = walker.best_key, len(mill.presses)
    tied = off <= key[0] and first <= key[1] + SLIGHTLY
    if off < key[0] or (tied and (first < key[1] - SLIGHTLY or second < key[2] - SLIGHTLY)):
        key[0], key[1], key[2] = off, first, second
        for row in range(last + 1):
            copy_queue(mill.queues, mill.counts, walker.best, walker.best_counts, row)
        for place in range(mill.counts[last]):
            walker.best[last, place] = mill.made[place]


@lean_kernel
def anneal(arrays: Mill, state: Walker, heat: Heat, steps: int) -> None:
    """The queues must be laid out, and equal to the walker's kept ones."""
    mill, walker = by_reference(arrays), by_reference(state)
    line, rng, last = mill.line[0], walker.rng, len(mill.presses)
    queues, counts, kept, kept_counts = mill.queues, mill.counts, walker.kept, walker.kept_counts
    present = math.inf
    for step in range(steps + 1):
        one, two, tuned, cling, urgency = NONE, NONE, NONE, line.cling, 0.0
        draw = uniform(rng)
        if step == 0:
            pass  # only weighs the present plan at this heat
        elif heat.by_urgency and draw < 0.03:
            line.cling = uniform(rng) * CALM_SECONDS
        elif heat.by_urgency and draw < 0.1 and last:
            tuned = below(rng, last)
            urgency = mill.presses[tuned].urgency
            mill.presses[tuned].urgency = (uniform(rng) - 0.3) * CALM_SECONDS
        elif heat.by_urgency or (last and draw < 0.35):
            one, two = move_on_presses(mill, kept, rng)
            if one == NONE:
                continue
        elif not move_in_line(mill.jobs, kept, queues, last, counts[last], rng):
            continue
        sound, changed = True, 0 if one == NONE else 1 if one == two else 2
        tidy = uniform(rng) < 0.8
        for side in range(changed):
            row = two if side else one
            if tidy:
                sort_runs(mill.jobs, queues, row, counts[row])
            sound = lay_out(mill, row) and sound
        if sound:
            if changed and not heat.by_urgency and uniform(rng) < 0.6:
                refill_grinding(mill, one, two)
            for _ in range(2):
                time_plan(mill, heat.by_urgency)
                if heat.by_urgency or line.stuck or not line.deferred:
                    break
                for place in range(counts[last]):
                    queues[last, place] = mill.made[place]
                if not line.routed:  # only conveyors make the order as ground time otherwise
                    break
            energy, off, first, second = _weigh(mill, heat)
            if not line.stuck:
                keep_if_best(mill, walker, off, first, second)
            sound = energy <= present - heat.temperature * math.log(1 - uniform(rng))
            if sound:
                present = energy
        for side in range(changed + (not heat.by_urgency)):
            row = last if side == changed else two if side else one
            if sound:
                copy_queue(queues, counts, kept, kept_counts, row)
            else:
                copy_queue(kept, kept_counts, queues, counts, row)
                if row != last:
                    lay_out(mill, row)
        if not sound:
            line.cling = cling
            if tuned != NONE:
                mill.presses[tuned].urgency = urgency

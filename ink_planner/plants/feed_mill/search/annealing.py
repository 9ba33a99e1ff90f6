"""Simulated annealing (Kirkpatrick and others, 1983) of the whole mill, compiled.

One call makes a slice of steps at one temperature, so that `auto` can cool, report and stop between
calls. A surrogate cost steers it, because a makespan alone is the same for most neighbours. The
best plan is kept by the true key: the breach of pins, then lateness, then the objective.
"""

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
LINE_WEIGHT = 0.25  # of its finish in the smoothed makespan, where a press has 1
SLIGHTLY = 1e-4  # seconds by which two values may differ and still be equal


class Heat(NamedTuple):
    temperature: float
    lateness: float  # the weight of lateness against the objective
    smoothing: float  # the weight of the presses' mean finish, which guides a flat makespan
    by_urgency: bool  # the order of grinding follows a rule, and only the presses are searched
    move_seconds: float  # what moving a job costs, in a repair with fewest changes
    allowed: float  # in such a repair, the lateness of just waiting


class Walker(NamedTuple):
    """One chain of annealing."""

    rng: Any
    kept: Ints  # the queues as last accepted
    kept_counts: Ints
    best: Ints
    best_counts: Ints
    best_key: Floats  # the breach of pins, lateness, and the objective


def new_walker(mill: Mill, rng: Any) -> Walker:
    queues = mill.queues
    counts = mill.counts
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
    newcomers = 0  # from another press
    passed = 0  # jobs behind one that used to be behind them
    passing = 0  # jobs ahead of one that used to be ahead of them
    highest = NONE
    lowest = len(jobs)
    for place in range(count):
        from_front = _old_place(jobs[order[place]], among)
        if from_front != NONE:
            passed += from_front < highest
            highest = max(highest, from_front)
        elif among >= 0:
            newcomers += 1
        from_back = _old_place(jobs[order[count - 1 - place]], among)
        if from_back != NONE:
            passing += from_back > lowest
            lowest = min(lowest, from_back)
    return newcomers + min(passed, passing)


@inlined
def _weigh(mill: Mill, heat: Heat) -> tuple[float, float, float, float]:
    """The surrogate cost, then the key by which the best plan is kept."""
    line = mill.line[0]
    last = len(mill.presses)
    breach, lateness, objective, tardiness = score(mill, not heat.by_urgency)
    if heat.move_seconds > 0:
        moved = REORDERED_GRINDING * _moved(mill.jobs, mill.made, mill.counts[last], ALL_GROUND)
        moved += _moved(mill.jobs, mill.made, mill.counts[last], MEAL_ONLY)
        for row in range(last):
            moved += _moved(mill.jobs, mill.queues[row], mill.counts[row], row)
        # Never later than waiting; within that, lateness is weighed against the moves.
        objective += heat.move_seconds * moved + REPAIR_LATENESS * lateness
        lateness = max(0.0, lateness - heat.allowed)
    # A maximum or a count of late jobs is flat too, so the total tardiness guides it.
    guide = 0.0 if line.measure == TOTAL else 0.1 * tardiness
    surrogate = objective + heat.lateness * (lateness + guide)
    surrogate += TIDY_LINE * line.flow
    if line.objective == MAKESPAN:
        squares = line.mixer_2**2 * LINE_WEIGHT
        for number in range(last):
            squares += mill.presses[number].end ** 2
        surrogate += heat.smoothing * math.sqrt(squares / (last + LINE_WEIGHT))
    return surrogate + BREACH_WEIGHT * heat.lateness * breach, breach, lateness, objective


@inner
def keep_if_best(
    mill: Mill, walker: Walker, breach: float, lateness: float, objective: float
) -> None:
    key = walker.best_key
    last = len(mill.presses)
    no_worse = breach <= key[0] and lateness <= key[1] + SLIGHTLY
    gains = lateness < key[1] - SLIGHTLY or objective < key[2] - SLIGHTLY
    if breach < key[0] or (no_worse and gains):
        key[0] = breach
        key[1] = lateness
        key[2] = objective
        for row in range(last + 1):
            copy_queue(mill.queues, mill.counts, walker.best, walker.best_counts, row)
        for place in range(mill.counts[last]):
            walker.best[last, place] = mill.made[place]


@inlined
def _lay_out_changed(mill: Mill, one: int, two: int, sort: bool) -> bool:
    """For the presses that a move has changed. False if their silos do not allow it."""
    allowed = True
    for side in range(_how_many(one, two)):
        row = two if side else one
        if sort:
            sort_runs(mill.jobs, mill.queues, row, mill.counts[row])
        allowed = lay_out(mill, row) and allowed
    return allowed


@inlined
def _how_many(one: int, two: int) -> int:
    return 0 if one == NONE else 1 if one == two else 2


@inlined
def _time_as_ground(mill: Mill, by_urgency: bool) -> None:
    """Where the pass had to put jobs off, the listed order becomes the one that it used."""
    line = mill.line[0]
    last = len(mill.presses)
    for _ in range(2):
        time_plan(mill, by_urgency)
        if by_urgency or line.stuck or not line.deferred:
            return
        for place in range(mill.counts[last]):
            mill.queues[last, place] = mill.made[place]
        if not line.routed:  # only with conveyors can a second pass give other times
            return


@inlined
def _keep_or_undo(mill: Mill, walker: Walker, one: int, two: int, listed: bool, keep: bool) -> None:
    """For the changed presses, and for the order of grinding if that is `listed`."""
    last = len(mill.presses)
    changed = _how_many(one, two)
    for side in range(changed + listed):
        row = last if side == changed else two if side else one
        if keep:
            copy_queue(mill.queues, mill.counts, walker.kept, walker.kept_counts, row)
        else:
            copy_queue(walker.kept, walker.kept_counts, mill.queues, mill.counts, row)
            if row != last:
                lay_out(mill, row)


@lean_kernel
def anneal(arrays: Mill, state: Walker, heat: Heat, steps: int) -> None:
    """The queues must be laid out, and equal to the walker's kept ones.

    While the rule of urgency orders the grinding, some steps vary the rule's own weights.
    """
    mill = by_reference(arrays)
    walker = by_reference(state)
    line = mill.line[0]
    rng = walker.rng
    last = len(mill.presses)
    current = math.inf
    for step in range(steps + 1):
        one = two = NONE  # the presses whose queues change
        tuned = NONE  # the press whose urgency changes
        old_urgency = 0.0
        old_bonus = line.same_product_bonus
        draw = uniform(rng)
        if step == 0:
            pass  # only weighs the present plan at this heat
        elif heat.by_urgency and draw < 0.03:
            line.same_product_bonus = uniform(rng) * CALM_SECONDS
        elif heat.by_urgency and draw < 0.1 and last:
            tuned = below(rng, last)
            old_urgency = mill.presses[tuned].urgency
            mill.presses[tuned].urgency = (uniform(rng) - 0.3) * CALM_SECONDS
        elif heat.by_urgency or (last and draw < 0.35):
            one, two = move_on_presses(mill, walker.kept, rng)
            if one == NONE:
                continue
        elif not move_in_line(mill.jobs, walker.kept, mill.queues, last, mill.counts[last], rng):
            continue
        accepted = False
        if _lay_out_changed(mill, one, two, uniform(rng) < 0.8):
            if one != NONE and not heat.by_urgency and uniform(rng) < 0.6:
                refill_grinding(mill, one, two)
            _time_as_ground(mill, heat.by_urgency)
            surrogate, breach, lateness, objective = _weigh(mill, heat)
            if not line.stuck:
                keep_if_best(mill, walker, breach, lateness, objective)
            accepted = surrogate <= current - heat.temperature * math.log(1 - uniform(rng))
            if accepted:
                current = surrogate
        _keep_or_undo(mill, walker, one, two, not heat.by_urgency, accepted)
        if not accepted:
            line.same_product_bonus = old_bonus
            if tuned != NONE:
                mill.presses[tuned].urgency = old_urgency

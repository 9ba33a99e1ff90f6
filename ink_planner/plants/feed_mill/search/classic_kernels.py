"""The two phases of Teunissen's method (2018), compiled, since each times a great many plans.

Phase 1 is regret-based random sampling of the presses' queues, and phase 2 simulated annealing.
"""

import math
from typing import Any

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Floats, Ints, below, inlined, kernel, lean_kernel, uniform
from ink_planner.plants.feed_mill.plant.model import TOLERANCE
from ink_planner.plants.feed_mill.search.annealing import SLIGHTLY, Walker, keep_if_best
from ink_planner.plants.feed_mill.search.moves import copy_queue, exchange_within
from ink_planner.plants.feed_mill.timing.forward_pass import measure, score, time_plan
from ink_planner.plants.feed_mill.timing.layout import lay_out
from ink_planner.plants.feed_mill.timing.records import MAKESPAN, NONE, Mill


@inlined
def _draw(left: Ints, count: int, dues: Floats, bias: float, weights: Floats, rng: Any) -> int:
    """One of the jobs left (by due date), with a chance that grows with (regret + 1) ** bias."""
    latest = dues[left[count - 1]]
    total = 0.0
    greatest = latest - dues[left[0]] + 1
    for place in range(count):
        total += ((latest - dues[left[place]] + 1) / greatest) ** bias
        weights[place] = total
    mark = uniform(rng) * total
    place = 0
    while place < count - 1 and weights[place] <= mark:
        place += 1
    return int(left[place])


@inlined
def _press_end(mill: Mill, number: int) -> float:
    press = mill.presses[number]
    count = mill.counts[number]
    if count:
        return float(mill.jobs[mill.queues[number, count - 1]].estimate + press.cooler)
    return float(press.end_before)


@inlined
def _first_free(mill: Mill, index: int) -> int:
    chosen = NONE
    key = (math.inf, math.inf)
    for number in range(len(mill.presses)):
        here = (_press_end(mill, number), mill.seconds[index, number])
        if here[1] < math.inf and here < key:
            chosen = number
            key = here
    return chosen


@inlined
def _score_presses(mill: Mill) -> tuple[float, float]:
    line = mill.line[0]
    total = 0.0
    worst = 0.0
    late = 0
    objective = 0.0
    for number in range(len(mill.presses)):
        end = _press_end(mill, number)
        objective = max(objective, end) if line.objective == MAKESPAN else objective + end
        for rank in range(mill.counts[number]):
            job = mill.jobs[mill.queues[number, rank]]
            if job.estimate > job.due + TOLERANCE:
                total += job.estimate - job.due
                worst = max(worst, job.estimate - job.due)
                late = late + 1
    return measure(line.measure, total, worst, late), objective


@kernel
def construct(
    arrays: Mill, state: Walker, free: Ints, dues: Floats, bias: float, rounds: int
) -> None:
    """Phase 1: append the `free` jobs to the kept queues in a drawn order, and keep the best."""
    mill = by_reference(arrays)
    walker = by_reference(state)
    left = free.copy()
    weights = dues.copy()
    key = walker.best_key
    presses = len(mill.presses)
    for _ in range(rounds):
        sound = True
        count = len(free)
        for place in range(count):
            left[place] = free[place]
        for number in range(presses):
            copy_queue(walker.kept, walker.kept_counts, mill.queues, mill.counts, number)
            lay_out(mill, number)
        while count:
            drawn = _draw(left, count, dues, bias, weights, walker.rng)
            number = _first_free(mill, drawn)
            rest = 0
            mill.queues[number, mill.counts[number]] = drawn
            mill.counts[number] += 1
            for place in range(count):
                index = left[place]
                same = mill.jobs[index].product == mill.jobs[drawn].product
                if not (same and mill.seconds[index, number] < math.inf):
                    left[rest] = index
                    rest = rest + 1
                elif index != drawn:
                    mill.queues[number, mill.counts[number]] = index
                    mill.counts[number] += 1
            count = rest
            sound = lay_out(mill, number) and sound
        lateness, objective = _score_presses(mill)
        if sound and (lateness, objective) < (key[1], key[2]):
            key[1] = lateness
            key[2] = objective
            for number in range(presses):
                copy_queue(mill.queues, mill.counts, walker.best, walker.best_counts, number)


@lean_kernel
def anneal_line(arrays: Mill, state: Walker, temperature: float, reach: int, steps: int) -> None:
    """Phase 2: swap or move jobs in the order of grinding. The presses' queues stay."""
    mill = by_reference(arrays)
    walker = by_reference(state)
    row = len(mill.presses)
    rng = walker.rng
    kept = walker.kept
    count = mill.counts[row]
    current_breach = math.inf
    current_lateness = math.inf
    current_objective = math.inf
    for step in range(steps + 1):
        if step:
            swap = uniform(rng) < 0.5
            source = below(rng, count)
            distance = 1 + below(rng, reach if swap else reach - 1)
            target = source + distance * (2 * below(rng, 2) - 1)
            if not 0 <= target < count:
                continue
            # A move is an exchange with an empty stretch.
            other = target + 1 if target > source and not swap else target
            exchange_within(kept, mill.queues, row, source, source + 1, other, other + swap)
        time_plan(mill, False)
        breach, lateness, objective, _ = score(mill, True)
        tied = breach == current_breach and abs(lateness - current_lateness) <= SLIGHTLY
        if tied:
            accept = objective <= current_objective - temperature * math.log(1 - uniform(rng))
        else:
            accept = (breach, lateness) < (current_breach, current_lateness)
        if step == 0 or (accept and not mill.line[0].deferred):
            current_breach = breach
            current_lateness = lateness
            current_objective = objective
            keep_if_best(mill, walker, breach, lateness, objective)
            for place in range(count):
                kept[row, place] = mill.made[place]
        copy_queue(kept, walker.kept_counts, mill.queues, mill.counts, row)

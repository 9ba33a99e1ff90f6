"""The two phases of Teunissen's method (2018), compiled."""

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
    latest, total = dues[left[count - 1]], 0.0
    greatest = latest - dues[left[0]] + 1
    for place in range(count):
        total += ((latest - dues[left[place]] + 1) / greatest) ** bias
        weights[place] = total
    mark, place = uniform(rng) * total, 0
    while place < count - 1 and weights[place] <= mark:
        place += 1
    return int(left[place])


@inlined
def _press_end(mill: Mill, number: int) -> float:
    press, count = mill.presses[number], mill.counts[number]
    if count:
        return float(mill.jobs[mill.queues[number, count - 1]].estimate + press.cooler)
    return float(press.end_before)


@inlined
def _first_free(mill: Mill, index: int) -> int:
    chosen, key = NONE, (math.inf, math.inf)
    for number in range(len(mill.presses)):
        here = (_press_end(mill, number), mill.seconds[index, number])
        if here[1] < math.inf and here < key:
            chosen, key = number, here
    return chosen


@inlined
def _score_presses(mill: Mill) -> tuple[float, float]:
    line, total, worst, late, second = mill.line[0], 0.0, 0.0, 0, 0.0
    for number in range(len(mill.presses)):
        end = _press_end(mill, number)
        second = max(second, end) if line.objective == MAKESPAN else second + end
        for rank in range(mill.counts[number]):
            job = mill.jobs[mill.queues[number, rank]]
            if job.estimate > job.due + TOLERANCE:
                total += job.estimate - job.due
                worst, late = max(worst, job.estimate - job.due), late + 1
    return measure(line.measure, total, worst, late), second


@kernel
def construct(
    arrays: Mill, state: Walker, free: Ints, dues: Floats, bias: float, rounds: int
) -> None:
    """Phase 1: append the `free` jobs to the kept queues in a drawn order, and keep the best."""
    mill, walker = by_reference(arrays), by_reference(state)
    left, weights, key, presses = free.copy(), dues.copy(), walker.best_key, len(mill.presses)
    for _ in range(rounds):
        sound, count = True, len(free)
        for place in range(count):
            left[place] = free[place]
        for number in range(presses):
            copy_queue(walker.kept, walker.kept_counts, mill.queues, mill.counts, number)
            lay_out(mill, number)
        while count:
            drawn = _draw(left, count, dues, bias, weights, walker.rng)
            number, rest = _first_free(mill, drawn), 0
            mill.queues[number, mill.counts[number]] = drawn
            mill.counts[number] += 1
            for place in range(count):
                index = left[place]
                same = mill.jobs[index].product == mill.jobs[drawn].product
                if not (same and mill.seconds[index, number] < math.inf):
                    left[rest], rest = index, rest + 1
                elif index != drawn:
                    mill.queues[number, mill.counts[number]] = index
                    mill.counts[number] += 1
            count, sound = rest, lay_out(mill, number) and sound
        first, second = _score_presses(mill)
        if sound and (first, second) < (key[1], key[2]):
            key[1], key[2] = first, second
            for number in range(presses):
                copy_queue(mill.queues, mill.counts, walker.best, walker.best_counts, number)


@lean_kernel
def anneal_line(arrays: Mill, state: Walker, temperature: float, reach: int, steps: int) -> None:
    """Phase 2: swap or move jobs in the order of grinding. The presses' queues stay."""
    mill, walker = by_reference(arrays), by_reference(state)
    row, rng, kept = len(mill.presses), walker.rng, walker.kept
    count = mill.counts[row]
    now_off, now_first, now_second = math.inf, math.inf, math.inf
    for step in range(steps + 1):
        if step:
            swap, a = uniform(rng) < 0.5, below(rng, count)
            distance = 1 + below(rng, reach if swap else reach - 1)
            b = a + distance * (2 * below(rng, 2) - 1)
            if not 0 <= b < count:
                continue
            c = b + 1 if b > a and not swap else b
            exchange_within(kept, mill.queues, row, a, a + 1, c, c + swap)
        time_plan(mill, False)
        off, first, second, _ = score(mill, True)
        tied = off == now_off and abs(first - now_first) <= SLIGHTLY
        if tied:
            accept = second <= now_second - temperature * math.log(1 - uniform(rng))
        else:
            accept = (off, first) < (now_off, now_first)
        if step == 0 or (accept and not mill.line[0].deferred):
            now_off, now_first, now_second = off, first, second
            keep_if_best(mill, walker, off, first, second)
            for place in range(count):
                kept[row, place] = mill.made[place]
        copy_queue(kept, walker.kept_counts, mill.queues, mill.counts, row)

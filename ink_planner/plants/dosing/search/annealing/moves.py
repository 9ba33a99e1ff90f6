"""Changes to the batch order, made run by run: a run is a row of batches of one recipe."""

from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Ints, Records, below, inner, uniform
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timing, record

RUN = record(vessel="i8", start="i8", end="i8", recipe="i8")
NEARBY = 2  # runs per vessel that count as running at about the same time


class Layout(NamedTuple):
    """The present batch order, as moves need it."""

    sequence: Ints
    counts: Ints
    fixed: Ints  # by vessel: how many of its first jobs must stay
    runs: Records  # in order of time
    total: Ints  # one number: how many runs there are
    length: Ints  # each job's expected time, with its waiting but without its wash
    list: Ints  # working space, like `load`
    load: Ints


def new_layout(problem: Problem) -> Layout:
    jobs, vessels = len(problem.jobs), len(problem.vessels)
    numbers = [np.zeros(size, np.int64) for size in (vessels, vessels, 1, jobs, jobs, vessels)]
    sequence = np.zeros((vessels, jobs), np.int64)
    return Layout(sequence, numbers[0], numbers[1], np.zeros(jobs, RUN), *numbers[2:])


@inner
def copy_order(source: Ints, counts: Ints, target: Ints, target_counts: Ints) -> None:
    for vessel in range(len(counts)):
        target_counts[vessel] = counts[vessel]
        for position in range(counts[vessel]):
            target[vessel, position] = source[vessel, position]


@inner
def survey(p: Problem, s: Solution, t: Timing, now: Layout) -> None:
    """Describe the solution, just timed, for the next moves."""
    copy_order(s.sequence, s.counts, now.sequence, now.counts)
    for job in range(len(p.jobs)):
        timed, least = t.jobs[job], max(p.jobs[job].least, 1)
        spent = timed.end - timed.begin - p.cleanings[timed.wash].seconds
        now.length[job] = max(spent, least) if spent < 2 * least else least
    total = 0
    for vessel in range(len(s.counts)):
        fixed = 0
        while fixed < s.counts[vessel] and p.jobs[s.sequence[vessel, fixed]].fixed:
            fixed += 1
        now.fixed[vessel] = now.load[vessel] = fixed
    position = now.load
    while True:
        first, soonest = NONE, 0
        for vessel in range(len(s.counts)):
            if position[vessel] < s.counts[vessel]:
                mark = t.jobs[s.sequence[vessel, position[vessel]]].mark
                if first == NONE or mark < soonest:
                    first, soonest = vessel, mark
        if first == NONE:
            break
        run = now.runs[total]
        run.vessel, run.start, run.end = first, position[first], t.run_end[first, position[first]]
        run.recipe = p.jobs[s.sequence[first, run.start]].recipe
        position[first] = run.end
        total += 1
    now.total[0] = total


@inner
def _partner(p: Problem, now: Layout, rng: Records, run: int) -> int:
    """Another run: one at about the same time, or one of a like recipe, or any."""
    total, draw = now.total[0], uniform(rng)
    if draw < 0.3:
        reach = NEARBY * len(now.counts)
        return int(min(total - 1, max(0, run - reach + below(rng, 2 * reach + 1))))
    likeness = p.likeness[now.runs[run].recipe]
    best = below(rng, total)
    for _ in range(below(rng, 6) if draw < 0.8 else 0):
        other = below(rng, total)
        if best == run or (
            other != run and likeness[now.runs[other].recipe] > likeness[now.runs[best].recipe]
        ):
            best = other
    return best


@inner
def _stretch(p: Problem, now: Layout, rng: Records, index: int) -> tuple[int, int]:
    """A run, a part of it, or it and some runs that follow."""
    run, draw = now.runs[index], uniform(rng)
    start, end = run.start, run.end
    if draw < 0.08:
        start += below(rng, end - start)
    elif draw < 0.16:
        end -= below(rng, end - start)
    elif draw < 0.45:
        row = now.sequence[run.vessel]
        while end < now.counts[run.vessel]:
            recipe = p.jobs[row[end]].recipe
            while end < now.counts[run.vessel] and p.jobs[row[end]].recipe == recipe:
                end += 1
            if uniform(rng) < 0.45:
                break
    return start, end


@inner
def append(target: Ints, at: int, source: Ints, start: int, end: int, reverse: bool) -> int:
    for offset in range(end - start):
        target[at + offset] = source[end - 1 - offset] if reverse else source[start + offset]
    return at + end - start


@inner
def exchange(p: Problem, s: Solution, now: Layout, rng: Records) -> None:
    """Relocate, swap or reverse stretches, or swap two vessels' tails. The rest stays."""
    first = below(rng, now.total[0])
    second = _partner(p, now, rng, first)
    one, two = now.runs[first].vessel, now.runs[second].vessel
    a, b = _stretch(p, now, rng, first)
    c, d = _stretch(p, now, rng, second)
    draw = uniform(rng)
    flip, flip_other = uniform(rng) < 0.3, uniform(rng) < 0.3
    if draw < 0.03:  # also reaches a vessel that has no run
        two = below(rng, len(now.counts))
        c = d = now.counts[two]
    elif draw < 0.22:
        d = c
    elif draw < 0.41:
        c = d
    elif draw < 0.56 and one == two:
        a, b, flip = min(b, d), max(b, d), True
        if uniform(rng) < 0.5:
            a, b = min(now.runs[first].start, c), max(now.runs[first].start, c)
        c = d = b
    elif draw < 0.56:
        b, d, flip, flip_other = now.counts[one], now.counts[two], False, False
    row, other = now.sequence[one], now.sequence[two]
    if one != two:
        at = append(s.sequence[one], a, other, c, d, flip_other)
        s.counts[one] = append(s.sequence[one], at, row, b, now.counts[one], False)
        at = append(s.sequence[two], c, row, a, b, flip)
        s.counts[two] = append(s.sequence[two], at, other, d, now.counts[two], False)
        return
    if c < a:
        a, b, c, d, flip, flip_other = c, d, a, b, flip_other, flip
    b = min(b, c)
    at = append(s.sequence[one], a, row, c, d, flip_other)
    at = append(s.sequence[one], at, row, b, c, False)
    append(s.sequence[one], at, row, a, b, flip)


@inner
def _reverse(items: Ints, start: int, end: int) -> None:
    for offset in range((end - start) // 2):
        low, high = start + offset, end - 1 - offset
        items[low], items[high] = items[high], items[low]


@inner
def redeal(p: Problem, s: Solution, now: Layout, rng: Records) -> None:
    """Change the order of runs in time, then give each to the vessel that is free first.

    This keeps the vessels level and keeps together what runs side by side.
    """
    total, order = now.total[0], now.list
    for run in range(total):
        order[run] = run
    first = below(rng, total)
    second = _partner(p, now, rng, first)
    low, high, draw = min(first, second), max(first, second) + 1, uniform(rng)
    if draw < 0.2:
        order[first], order[second] = second, first
    elif draw < 0.3:
        _reverse(order, low, high)
    else:
        size = 1 if draw < 0.65 else 1 + below(rng, min(high - low, 3 * len(now.counts)))
        cut = low + size if first < second else high - size
        _reverse(order, low, cut)
        _reverse(order, cut, high)
        _reverse(order, low, high)
    for vessel in range(len(s.counts)):
        s.counts[vessel] = now.fixed[vessel]
        now.load[vessel] = p.vessels[vessel].step_end
        for position in range(now.fixed[vessel]):
            now.load[vessel] += now.length[s.sequence[vessel, position]]
    for place in range(total):
        run = now.runs[order[place]]
        jobs = now.sequence[run.vessel]
        best, soonest, best_wash = run.vessel, np.inf, 0
        for vessel in range(len(s.counts)):
            holds = p.vessels[vessel].holds
            if s.counts[vessel]:
                holds = p.jobs[s.sequence[vessel, s.counts[vessel] - 1]].recipe
            wash = p.cleanings[p.vessel_change[holds, run.recipe]].seconds
            free = now.load[vessel] + wash - 0.5 * (vessel == run.vessel)
            if holds == run.recipe:
                free -= p.rules[0].typical_job
            if free < soonest and p.allowed[jobs[run.start], vessel]:
                best, soonest, best_wash = vessel, free, wash
        s.counts[best] = append(s.sequence[best], s.counts[best], jobs, run.start, run.end, False)
        now.load[best] += best_wash
        for position in range(run.start, run.end):
            now.load[best] += now.length[jobs[position]]


@inner
def first_difference(p: Problem, s: Solution, t: Timing, now: Layout) -> int:
    """The last mark that the move leaves valid; NONE if it changes nothing or is not allowed."""
    mark = NONE
    for vessel in range(len(s.counts)):
        same, count = 0, min(s.counts[vessel], now.counts[vessel])
        while same < count and s.sequence[vessel, same] == now.sequence[vessel, same]:
            same += 1
        for position in range(same, s.counts[vessel]):
            if not p.allowed[s.sequence[vessel, position], vessel]:
                return NONE
        if same < max(s.counts[vessel], now.counts[vessel]):
            valid = t.jobs[now.sequence[vessel, same - 1]].mark if same else 0
            mark = valid if mark == NONE else min(mark, valid)
    return mark

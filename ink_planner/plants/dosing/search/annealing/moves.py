"""Changes to the batch order.

`exchange` has the usual moves of routing problems, with runs for stops: relocate, swap, reverse
and swap tails (Or-opt, cross-exchange, 2-opt and 2-opt*). `trade` swaps stretches of about the same
length, which leaves the rest where it was in its shifts. `redeal` is list scheduling.
"""

import numpy as np

from ink_planner.core.compiled import Ints, Records, below, inner, uniform
from ink_planner.plants.dosing.search.annealing.layout import Layout
from ink_planner.plants.dosing.timing.arrays import Problem, Solution

Stretch = tuple[int, int, int, bool]  # vessel, first position, end, and whether it is reversed
NEARBY = 2  # runs per vessel that count as running at about the same time


@inner
def _partner(p: Problem, now: Layout, rng: Records, run: int, near: float) -> int:
    """Another run: with the probability `near` one at about the same time, else a like one."""
    total = now.total[0]
    draw = uniform(rng)
    if draw < near:
        reach = NEARBY * len(now.counts)
        return int(min(total - 1, max(0, run - reach + below(rng, 2 * reach + 1))))
    likeness = p.likeness[now.runs[run].recipe]
    best = below(rng, total)
    for _ in range(below(rng, 6) if draw < 0.72 + 0.28 * near else 0):
        other = below(rng, total)
        if best == run or (
            other != run and likeness[now.runs[other].recipe] > likeness[now.runs[best].recipe]
        ):
            best = other
    return best


@inner
def _stretch(p: Problem, now: Layout, rng: Records, index: int) -> tuple[int, int]:
    """A run, a part of it, or it and some runs that follow."""
    run = now.runs[index]
    draw = uniform(rng)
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
    """Copy a stretch of `source` to position `at`. Gives the position after it."""
    for offset in range(end - start):
        target[at + offset] = source[end - 1 - offset] if reverse else source[start + offset]
    return at + end - start


@inner
def exchange(p: Problem, s: Solution, now: Layout, rng: Records, first: int) -> None:
    """Relocate, swap or reverse stretches, or swap two vessels' tails. The rest stays."""
    second = _partner(p, now, rng, first, 0.3)
    one, two = now.runs[first].vessel, now.runs[second].vessel
    a, b = _stretch(p, now, rng, first)
    c, d = _stretch(p, now, rng, second)
    draw = uniform(rng)
    flip = uniform(rng) < 0.3
    flip_other = uniform(rng) < 0.3
    if draw < 0.03:  # also reaches a vessel that has no run
        two = below(rng, len(now.counts))
        c = d = now.counts[two]
    elif draw < 0.22:
        d = c
    elif draw < 0.41:
        c = d
    elif draw < 0.56 and one == two:
        a = min(b, d)
        b = max(b, d)
        flip = True
        if uniform(rng) < 0.5:
            a, b = min(now.runs[first].start, c), max(now.runs[first].start, c)
        c = d = b
    elif draw < 0.56:
        b = now.counts[one]
        d = now.counts[two]
        flip = False
        flip_other = False
    _swap(s, now, (one, a, b, flip), (two, c, d, flip_other))


@inner
def trade(p: Problem, s: Solution, now: Layout, rng: Records, first: int) -> None:
    """Put a few batches beside or inside another run, for batches that take about as long."""
    run = now.runs[first]
    partner = now.runs[_partner(p, now, rng, first, 0.55)]
    start, end = run.start, run.end
    draw = uniform(rng)
    if draw < 0.25:
        start += below(rng, end - start)
    elif draw < 0.5:
        end -= below(rng, end - start)
    elif draw < 0.75:
        start += below(rng, end - start)
        end = min(now.counts[run.vessel], start + 1 + below(rng, 5))
    wanted = 0
    for position in range(start, end):
        wanted += now.length[now.sequence[run.vessel, position]]
    row = now.sequence[partner.vessel]
    low = high = partner.start if uniform(rng) < 0.5 else partner.end
    if uniform(rng) < 0.5:
        while high < now.counts[partner.vessel] and now.length[row[high]] < 2 * wanted:
            wanted -= now.length[row[high]]
            high += 1
    else:
        while low > now.fixed[partner.vessel] and now.length[row[low - 1]] < 2 * wanted:
            low -= 1
            wanted -= now.length[row[low]]
    ours = (run.vessel, start, end, uniform(rng) < 0.3)
    _swap(s, now, ours, (partner.vessel, low, high, uniform(rng) < 0.3))


@inner
def _swap(s: Solution, now: Layout, ours: Stretch, theirs: Stretch) -> None:
    """Let two stretches change places. Either may be empty."""
    one, a, b, flip = ours
    two, c, d, flip_other = theirs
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
def redeal(p: Problem, s: Solution, now: Layout, rng: Records, first: int) -> None:
    """Change the order of runs in time, then give each to the vessel that is free first.

    This keeps the vessels level and keeps together what runs side by side.
    """
    total = now.total[0]
    order = now.list
    for run in range(total):
        order[run] = run
    second = _partner(p, now, rng, first, 0.3)
    low = min(first, second)
    high = max(first, second) + 1
    draw = uniform(rng)
    if draw < 0.2:
        order[first] = second
        order[second] = first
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
        best = run.vessel
        soonest = np.inf
        best_wash = 0
        for vessel in range(len(s.counts)):
            holds = p.vessels[vessel].holds
            if s.counts[vessel]:
                holds = p.jobs[s.sequence[vessel, s.counts[vessel] - 1]].recipe
            wash = p.cleanings[p.vessel_change[holds, run.recipe]].seconds
            free = now.load[vessel] + wash - 0.5 * (vessel == run.vessel)
            if holds == run.recipe:
                free -= p.rules[0].typical_job
            if free < soonest and p.allowed[jobs[run.start], vessel]:
                best = vessel
                soonest = free
                best_wash = wash
        s.counts[best] = append(s.sequence[best], s.counts[best], jobs, run.start, run.end, False)
        now.load[best] += best_wash
        for position in range(run.start, run.end):
            now.load[best] += now.length[jobs[position]]

"""The neighbourhood of the annealing: moving or exchanging stretches of jobs.

Most moves take whole runs, since splitting one costs a start-up and a cooler emptying. Each writes
`queues` from `kept`, the last accepted ones, so that nothing is allocated. A stretch is given by
its first place and the place after its last.
"""

import math
from typing import Any

from ink_planner.core.compiled import Ints, Records, below, inlined, inner, uniform
from ink_planner.plants.feed_mill.timing.records import NONE, Mill

NEAR = 12  # places in the order of grinding


@inner
def _copy(source: Ints, row: int, start: int, end: int, target: Ints, to: int, at: int) -> int:
    for offset in range(end - start):
        target[to, at + offset] = source[row, start + offset]
    return at + end - start


@inner
def copy_queue(source: Ints, counts: Ints, target: Ints, target_counts: Ints, row: int) -> None:
    for place in range(counts[row]):
        target[row, place] = source[row, place]
    target_counts[row] = counts[row]


@inner
def exchange_within(kept: Ints, queues: Ints, row: int, a: int, b: int, c: int, d: int) -> bool:
    """Exchange the stretches a..b and c..d of one queue. False if they overlap."""
    if c < a or (c == a and d < b):
        a, b, c, d = c, d, a, b
    if b > c or (b == c and (a == b or c == d)):
        return False
    at = _copy(kept, row, c, d, queues, row, a)
    at = _copy(kept, row, b, c, queues, row, at)
    _copy(kept, row, a, b, queues, row, at)
    return True


@inner
def _replace(
    kept: Ints, queues: Ints, counts: Ints, old: tuple[int, int, int], new: tuple[int, int, int]
) -> None:
    """Write the stretch `new` in place of the stretch `old`; each is a row, a start and an end."""
    row = old[0]
    at = _copy(kept, new[0], new[1], new[2], queues, row, old[1])
    counts[row] = _copy(kept, row, old[2], counts[row], queues, row, at)


@inner
def _run_around(jobs: Records, queues: Ints, row: int, count: int, at: int) -> tuple[int, int]:
    product = jobs[queues[row, at]].product
    start = at
    end = at + 1
    while start > 0 and jobs[queues[row, start - 1]].product == product:
        start -= 1
    while end < count and jobs[queues[row, end]].product == product:
        end += 1
    return start, end


@inner
def _stretch(
    jobs: Records, queues: Ints, row: int, count: int, at: int, rng: Any
) -> tuple[int, int]:
    """Around a job: its run, a part of that (which splits the run), or several runs."""
    start, end = _run_around(jobs, queues, row, count, at)
    draw = uniform(rng)
    if draw < 0.12:
        return at, end
    if draw < 0.2:
        return start, at + 1
    if draw < 0.32:
        return at, at + 1
    if draw < 0.42 and end < count:
        return start, _run_around(jobs, queues, row, count, end)[1]
    if draw < 0.46:
        return start, count
    return start, end


@inlined
def _allowed(mill: Mill, row: int, start: int, end: int, press: int) -> bool:
    place = start
    while place < end and mill.seconds[mill.queues[row, place], press] < math.inf:
        place += 1
    return place == end


@inlined
def _partner(mill: Mill, row: int, job: Any, rng: Any) -> int:
    """A place in a press's queue: at the same product, at the same time, or anywhere."""
    count = mill.counts[row]
    draw = uniform(rng)
    first = below(rng, count)
    if draw < 0.3:
        for step in range(count):
            if mill.jobs[mill.queues[row, (first + step) % count]].product == job.product:
                return int((first + step) % count)
    if draw < 0.65:
        place = 0
        while place < count - 1 and mill.jobs[mill.queues[row, place]].estimate < job.need:
            place += 1
        return place
    return first


@inner
def move_on_presses(mill: Mill, kept: Ints, rng: Any) -> tuple[int, int]:
    """Move a stretch of jobs, or exchange two. Gives the presses changed; NONE if none."""
    jobs = mill.jobs
    queues = mill.queues
    counts = mill.counts
    index = below(rng, mill.line[0].jobs)
    job = jobs[index]
    if job.meal:
        return NONE, NONE
    row = int(job.press)
    other = below(rng, len(mill.presses))
    if mill.seconds[index, other] == math.inf:
        other = row
    a, b = _stretch(jobs, queues, row, counts[row], int(job.rank), rng)
    c = d = 0  # the stretch that it changes places with. An empty one makes it a plain move.
    if counts[other]:
        at = _partner(mill, other, job, rng)
        draw = uniform(rng)
        if draw < 0.5:
            c, d = _stretch(jobs, queues, other, counts[other], at, rng)
        else:
            start, end = _run_around(jobs, queues, other, counts[other], at)
            c = d = start if draw < 0.73 else end if draw < 0.96 else at
    if row == other:
        return (row, row) if exchange_within(kept, queues, row, a, b, c, d) else (NONE, NONE)
    if not (_allowed(mill, row, a, b, other) and _allowed(mill, other, c, d, row)):
        return NONE, NONE
    _replace(kept, queues, counts, (row, a, b), (other, c, d))
    _replace(kept, queues, counts, (other, c, d), (row, a, b))
    return row, other


@inner
def sort_runs(jobs: Records, queues: Ints, row: int, count: int) -> None:
    """Within each run, put the jobs that are free to move in the order of their due dates."""
    for last in range(1, count):
        for place in range(last, 0, -1):
            one = jobs[queues[row, place - 1]]
            two = jobs[queues[row, place]]
            fixed = one.in_silo or one.pin_rank != NONE or two.pin_rank != NONE
            if one.product != two.product or one.due <= two.due or fixed:
                break
            queues[row, place - 1], queues[row, place] = queues[row, place], queues[row, place - 1]


@inner
def refill_grinding(mill: Mill, one: int, two: int) -> None:
    """Give the places of two presses' jobs in the order of grinding to them in order of need."""
    jobs = mill.jobs
    queues = mill.queues
    counts = mill.counts
    last = len(mill.presses)
    a = b = 0  # the next place in each of the two queues
    end = 0 if one == two else counts[two]
    for place in range(counts[last]):
        job = jobs[queues[last, place]]
        if job.meal or (job.press != one and job.press != two):
            continue
        while a < counts[one] and jobs[queues[one, a]].in_silo:
            a += 1
        while b < end and jobs[queues[two, b]].in_silo:
            b += 1
        if b == end or (a < counts[one] and jobs[queues[one, a]].need <= jobs[queues[two, b]].need):
            queues[last, place] = queues[one, a]
            a += 1
        else:
            queues[last, place] = queues[two, b]
            b += 1


@inner
def move_in_line(jobs: Records, kept: Ints, queues: Ints, row: int, count: int, rng: Any) -> bool:
    """Move a job or a cluster of one product in the order of grinding, or exchange two."""
    if count < 2:
        return False
    at = below(rng, count)
    extent = uniform(rng)
    start, end = _run_around(jobs, queues, row, count, at)
    a, b = (start, end) if extent < 0.4 else (at, end) if extent < 0.5 else (at, at + 1)
    draw = uniform(rng)
    step = 2 * below(rng, 2) - 1
    if draw < 0.3:  # next to the nearest other cluster of its product
        to = end if step > 0 else start - 1
        product = jobs[queues[row, at]].product
        while 0 <= to < count and jobs[queues[row, to]].product != product:
            to += step
        to = to + 1 if step < 0 else to
        return exchange_within(kept, queues, row, a, b, to, to)
    reach = count if draw < 0.4 else NEAR
    to = min(max(at + step * (1 + below(rng, reach)), 0), count - 1)
    c, d = _run_around(jobs, queues, row, count, to) if uniform(rng) < 0.6 else (to, to + 1)
    if uniform(rng) < 0.7:
        c = d = c if step < 0 else d  # a plain move
    return exchange_within(kept, queues, row, a, b, c, d)

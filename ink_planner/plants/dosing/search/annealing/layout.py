"""The present batch order as runs in order of time, from which the moves choose.

A run is a row of batches of one recipe. Moving whole runs keeps the washes few.
"""

from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Ints, Records, below, inner, uniform
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timing, record
from ink_planner.plants.dosing.timing.forecast import Forecast, next_vessel, run_end

RUN = record(vessel="i8", start="i8", end="i8", recipe="i8")


class Layout(NamedTuple):
    """The present batch order, as moves need it."""

    sequence: Ints
    counts: Ints
    fixed: Ints  # by vessel: how many of its first jobs must stay
    runs: Records  # in order of time
    total: Ints  # how many runs there are, and how many of them are troubled
    troubled: Ints  # the runs in a shift that overruns, and those that end after their due date
    length: Ints  # each job's expected time, with its waiting but without its wash
    list: Ints  # working space, like `load`
    load: Ints


def new_layout(problem: Problem, lengths: Ints) -> Layout:
    """An empty layout that shares the forecast's `lengths`."""
    jobs, vessels = len(problem.jobs), len(problem.vessels)
    return Layout(
        np.zeros((vessels, jobs), np.int64),
        np.zeros(vessels, np.int64),
        np.zeros(vessels, np.int64),
        np.zeros(jobs, RUN),
        np.zeros(2, np.int64),
        np.zeros(jobs, np.int64),
        lengths,
        np.zeros(jobs, np.int64),
        np.zeros(vessels, np.int64),
    )


@inner
def copy_order(source: Ints, counts: Ints, target: Ints, target_counts: Ints) -> None:
    """Copy each vessel's batch order."""
    for vessel in range(len(counts)):
        target_counts[vessel] = counts[vessel]
        for position in range(counts[vessel]):
            target[vessel, position] = source[vessel, position]


@inner
def survey(p: Problem, s: Solution, f: Forecast, now: Layout) -> None:
    """Describe the solution, just forecast, for the next moves."""
    copy_order(s.sequence, s.counts, now.sequence, now.counts)
    for vessel in range(len(s.counts)):
        fixed = 0
        while fixed < s.counts[vessel] and p.jobs[s.sequence[vessel, fixed]].fixed:
            fixed += 1
        now.fixed[vessel] = f.positions[vessel] = fixed
    total = troubled = 0
    while True:
        vessel = next_vessel(s, f)
        if vessel == NONE:
            break
        run = now.runs[total]
        run.vessel = vessel
        run.start = f.positions[vessel]
        run.end = f.positions[vessel] = run_end(p, s, vessel, run.start)
        run.recipe = p.jobs[s.sequence[vessel, run.start]].recipe
        if _is_troubled(p, f, vessel, run.start, run.end):
            now.troubled[troubled] = total
            troubled += 1
        total += 1
    now.total[0] = total
    now.total[1] = troubled


@inner
def _is_troubled(p: Problem, f: Forecast, vessel: int, start: int, end: int) -> bool:
    known = f.known[vessel]
    last = end
    while last < f.known_counts[vessel] and known[last + 1].closing == known[end].closing:
        last += 1
    if known[last].overrun > known[start].overrun:
        return True
    for position in range(start + 1, end + 1):
        order = p.jobs[known[position].job].order
        if order != NONE and min(f.scratch[order], known[position].end) > p.orders[order].due:
            return True
    return False


@inner
def draw_run(now: Layout, rng: Records, focus: float) -> int:
    """Any run, or with the probability `focus` a troubled one."""
    if now.total[1] and uniform(rng) < focus:
        return int(now.troubled[below(rng, now.total[1])])
    return below(rng, now.total[0])


@inner
def first_difference(p: Problem, s: Solution, t: Timing, now: Layout) -> int:
    """The last checkpoint that the move leaves valid; NONE if it is idle or not allowed."""
    checkpoint = len(p.jobs)
    changed = False
    for vessel in range(len(s.counts)):
        row, old = s.sequence[vessel], now.sequence[vessel]
        count = s.counts[vessel]
        same = 0
        while same < min(count, now.counts[vessel]) and row[same] == old[same]:
            same += 1
        if same == count == now.counts[vessel]:
            continue
        changed |= count != now.counts[vessel]
        for position in range(same, count):
            if not p.allowed[row[position], vessel]:
                return NONE
            changed = changed or p.jobs[row[position]].twin != p.jobs[old[position]].twin
        checkpoint = min(checkpoint, t.jobs[old[same - 1]].checkpoint if same else 0)
    return checkpoint if changed else NONE

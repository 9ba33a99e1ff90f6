"""A coarse model of a batch order: the vessels alone, with each batch as one block.

It knows washes, releases, pins, closed hours, vessel downtime and due dates, but no lines or
people, and is some fifty times quicker than the timing pass. The search first anneals on it alone,
and later uses it to turn down hopeless moves before they are timed.
"""

from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Floats, Ints, Records, inlined, inner
from ink_planner.plants.dosing.timing.arrays import (
    GOES_ON,
    IDLE,
    NEVER,
    NONE,
    OPENS,
    UNATTENDED,
    Problem,
    Solution,
    Surrogate,
    new_scratch,
    record,
)
from ink_planner.plants.dosing.timing.booking import MOST_TRIES, is_out, miss_cost
from ink_planner.plants.dosing.timing.lateness import lateness_cost, weighed_lateness
from ink_planner.plants.dosing.timing.pricing import batches_moved, smoothed
from ink_planner.plants.dosing.timing.stages import must_fit

LONGEST_GAP = 0.2  # of the plan's length
# A vessel after one of its jobs. `start` and `finish` count open time only.
STATE = record(
    job="i8",
    start="i8",
    finish="i8",
    done="i8",  # like `finish`, for its last batch in containers
    end="i8",  # NONE if the job finds no time
    free="i8",
    overrun="i8",  # so far, like `cost`
    cost="f8",
    holds="i4",
    closing="i4",  # the next, in `Problem.closings`
)


class Forecast(NamedTuple):
    """The coarse model's input, its result and its working space."""

    lengths: Ints  # by job: the time that it is expected to take, with its waits
    starts: Ints  # [vessel, position] in open time, and after the last position its finish
    ends: Ints  # by job, or NONE if it finds no time
    overrun_cost: Floats  # one number: that part of the cost
    known: Records  # [vessel, position]: the STATE before it, in the remembered order
    known_counts: Ints
    running: Records  # one STATE
    weights: Floats  # of each material in the spread
    needed_until: Ints  # by material
    positions: Ints  # by vessel
    scratch: Ints


def new_forecast(problem: Problem, weights: Floats) -> Forecast:
    """Arrays of the right sizes."""
    jobs, vessels = len(problem.jobs), len(problem.vessels)
    return Forecast(
        problem.jobs["least"].copy(),
        np.zeros((vessels, jobs + 1), np.int64),
        np.zeros(jobs, np.int64),
        np.zeros(1),
        np.zeros((vessels, jobs + 1), STATE),
        np.zeros(vessels, np.int64),
        np.zeros(1, STATE),
        weights,
        np.zeros(problem.last_step.shape[1], np.int64),
        np.zeros(vessels, np.int64),
        new_scratch(problem),
    )


@inlined
def _fit(p: Problem, closing: int, start: int, seconds: int) -> tuple[int, int]:
    """The first start with that much time before a closing, and that closing; or NEVER."""
    tries = 0
    while start + seconds > p.closings[closing].start:
        tries += p.closings[closing].end > start
        start = max(start, p.closings[closing].end)
        if tries > MOST_TRIES or start >= NEVER:
            return NEVER, closing
        closing += 1
    return start, closing


@inlined
def _with_pauses(p: Problem, closing: int, end: int) -> tuple[int, int]:
    """The end of work that stands still in closed hours, and the closing after it."""
    while p.closings[closing].start < end < NEVER:
        end += p.closings[closing].end - p.closings[closing].start
        closing += 1
    return end, closing


@inner
def _advance_in_stages(
    p: Problem, f: Forecast, surrogate: Surrogate, index: int, start: int, closing: int
) -> None:
    """The rest of `_advance`, for a staged job. Its stretches share its waits."""
    state = f.running[0]
    job = p.jobs[index]
    route = p.process.routes[index]
    waits = (f.lengths[index] - job.least) / max(1, route.attended)
    end = start
    state.start = state.finish
    for number in range(route.first_stage, route.end_stage):
        stage = p.process.stages[number]
        inside = number < route.leaving_stage
        is_first = number == route.first_stage and not job.started
        length = stage.seconds
        needed = 1 if inside else length
        whole = stage.mode == OPENS or (stage.mode == GOES_ON and not job.started)
        if stage.mode != UNATTENDED and inside:
            length += int(waits * length)
        if whole:
            needed = (
                must_fit(stage.seconds, surrogate.allowance) if surrogate.overrun_cost else length
            )
        if stage.mode != UNATTENDED or is_first:
            end, closing = _fit(p, closing, end, needed)
        if is_first and NONE != job.pinned_start < end:
            state.cost += miss_cost(p, end - job.pinned_start)
        if is_first:
            state.start = max(state.start, end - p.closings[closing].before)
        end += length
        if whole:
            state.overrun += max(0, end - p.closings[closing].start) if end < NEVER else 0
        elif stage.mode != UNATTENDED:
            end, closing = _with_pauses(p, closing, end)
        if end >= NEVER:
            state.end = NONE
            state.cost += job.hold_cost
            return
        while p.closings[closing].end <= end:
            closing += 1
        finish = min(end, p.closings[closing].start) - p.closings[closing].before
        if number == route.leaving_stage - 1:
            state.free = max(state.free, end)
            state.finish = max(state.finish, finish)
            state.cost += surrogate.haste * job.least * (state.finish - job.least / 2)
            state.holds = job.recipe
            state.closing = closing
        state.done = max(state.done, finish)
    state.end = end


@inlined
def _advance(p: Problem, s: Solution, f: Forecast, surrogate: Surrogate, index: int) -> None:
    """Take `f.running` past job `index`."""
    state = f.running[0]
    job = p.jobs[index]
    start = job.release if job.started else state.free
    closing = state.closing
    if job.recipe != state.holds and not is_out(p, index):
        wash = p.cleanings[p.vessel_change[state.holds, job.recipe]]
        state.cost += wash.cost + surrogate.busy_cost * wash.seconds
        start, closing = _fit(p, closing, start, wash.seconds)
        start += wash.seconds
    unbroken = not (job.may_pause or job.started)
    length = f.lengths[index]
    needed = must_fit(job.least, surrogate.allowance) if surrogate.overrun_cost else length
    start = max(start, job.release, job.pinned_start)
    if p.rules[0].process:
        start = max(start, s.genes[job.first].claim)
        if p.process.routes[index].staged:
            _advance_in_stages(p, f, surrogate, index, start, closing)
            return
    start, closing = _fit(p, closing, start, needed if unbroken else 1)
    begun = start
    if job.outage_from < start < job.outage_end - length:
        start, closing = _fit(p, closing, job.outage_end - length, needed if unbroken else 1)
    end = start + length
    if not unbroken:
        end, closing = _with_pauses(p, closing, end)
    state.start = state.finish
    if end >= NEVER:
        state.end = NONE
        state.cost += job.hold_cost
        return
    if NONE != job.pinned_start < begun:
        state.cost += miss_cost(p, begun - job.pinned_start)
    span = p.closings[closing]
    state.overrun += max(0, end - span.start)
    state.end = state.free = max(state.free, end)
    state.finish = min(state.free, span.start) - span.before
    state.start = max(state.start, state.finish - length)
    state.cost += surrogate.haste * job.least * (state.finish - job.least / 2)
    state.holds = job.recipe
    state.closing = closing


@inner
def remember(p: Problem, s: Solution, f: Forecast, surrogate: Surrogate) -> None:
    """Forecast this batch order in full, so that others can be forecast by how they differ."""
    state = f.running[0]
    for number in range(len(s.counts)):
        vessel = p.vessels[number]
        span = p.closings[vessel.first_closing]
        state.free = vessel.step_end
        state.finish = min(state.free, span.start) - span.before
        state.holds = vessel.holds
        state.closing = vessel.first_closing
        state.cost = state.overrun = state.done = 0
        f.known[number, 0] = state
        for position in range(s.counts[number]):
            state.job = s.sequence[number, position]
            _advance(p, s, f, surrogate, state.job)
            f.known[number, position + 1] = state
        f.known_counts[number] = s.counts[number]


@inlined
def _forecast_vessel(
    p: Problem, s: Solution, f: Forecast, surrogate: Surrogate, number: int
) -> None:
    """Fill in the vessel's starts and ends, and leave its last state in `f.running`.

    Only what differs from the remembered order is worked out, up to where both are in step again,
    which is usually the next morning.
    """
    row = s.sequence[number]
    known = f.known[number]
    starts = f.starts[number]
    count = s.counts[number]
    shift = f.known_counts[number] - count
    position = 0
    while position < min(count, count + shift) and row[position] == known[position + 1].job:
        starts[position] = known[position + 1].start
        f.ends[row[position]] = known[position + 1].end
        position += 1
    same_from = count
    while same_from > max(position, -shift) and row[same_from - 1] == known[same_from + shift].job:
        same_from -= 1
    f.running[0] = known[position]
    state = f.running[0]
    while position < count:
        if position >= same_from:
            old, last = known[position + shift], known[count + shift]
            if state.free == old.free and state.holds == old.holds:
                state.cost += last.cost - old.cost
                state.overrun += last.overrun - old.overrun
                state.finish = last.finish
                state.done = max(state.done, last.done if last.done > old.done else 0)
                break
        _advance(p, s, f, surrogate, row[position])
        starts[position] = state.start
        f.ends[row[position]] = state.end
        position += 1
    for later in range(position, count):
        starts[later] = known[later + shift + 1].start
        f.ends[row[later]] = known[later + shift + 1].end
    starts[count] = state.finish


@inner
def forecast_cost(p: Problem, s: Solution, f: Forecast, surrogate: Surrogate, most: float) -> float:
    """The surrogate cost without the lines. It may stop counting once that is above `most`.

    Some order must have been remembered, with the same lengths and surrogate.
    """
    rules = p.rules[0]
    state = f.running[0]
    cost = rules.fixed_cost
    last = overrun = 0
    total = squares = 0.0
    for number in range(len(s.counts)):
        _forecast_vessel(p, s, f, surrogate, number)
        cost += state.cost
        overrun += state.overrun
        finish = max(state.finish, state.done)
        last = max(last, finish)
        total += finish
        squares += float(finish) ** 2
    f.overrun_cost[0] = surrogate.overrun_cost * overrun
    cost += f.overrun_cost[0]
    cost += rules.labour * smoothed(last, total, squares, len(s.counts), surrogate.smoothing)
    if rules.move_cost and cost <= most:
        cost += rules.move_cost * batches_moved(p, s, f.scratch)
    if len(p.orders) and cost <= most:
        cost += weighed_lateness(lateness_cost(p, f.ends, f.scratch), surrogate)
    return float(cost)


@inlined
def run_end(p: Problem, s: Solution, vessel: int, position: int) -> int:
    """The first later position with another recipe."""
    row = s.sequence[vessel]
    recipe = p.jobs[row[position]].recipe
    while position < s.counts[vessel] and p.jobs[row[position]].recipe == recipe:
        position += 1
    return position


@inlined
def next_vessel(s: Solution, f: Forecast) -> int:
    """The vessel whose job at `f.positions` starts first, or NONE if all are through."""
    first = NONE
    soonest = IDLE
    for vessel in range(len(s.counts)):
        position = f.positions[vessel]
        if position < s.counts[vessel] and f.starts[vessel, position] < soonest:
            first = vessel
            soonest = f.starts[vessel, position]
    return first


@inner
def spread(p: Problem, s: Solution, f: Forecast) -> float:
    """How many materials want a line at an average moment of the forecast.

    Cleanings fall in rare steps; this falls with each move that gathers a material's uses. A gap
    between uses counts for less the longer it is, as the line can then be given up.
    """
    for material in range(len(f.needed_until)):
        f.needed_until[material] = NONE
    length = 1.0
    for vessel in range(len(s.counts)):
        f.positions[vessel] = 0
        length += (f.starts[vessel, s.counts[vessel]] - f.starts[vessel, 0]) / len(s.counts)
    longest = LONGEST_GAP * length
    total = 0.0
    while True:
        vessel = next_vessel(s, f)
        if vessel == NONE:
            break
        position = f.positions[vessel]
        materials = p.contested[p.jobs[s.sequence[vessel, position]].recipe]
        f.positions[vessel] = run_end(p, s, vessel, position)
        start, end = f.starts[vessel, position], f.starts[vessel, f.positions[vessel]]
        place = 0
        while materials[place] != NONE:
            until = f.needed_until[materials[place]]
            gap = 0 if until == NONE else max(0, start - until)
            alone = max(0, end - max(start, until))
            total += f.weights[materials[place]] * (alone + gap * longest / (gap + longest))
            f.needed_until[materials[place]] = max(until, end)
            place += 1
    return total / length

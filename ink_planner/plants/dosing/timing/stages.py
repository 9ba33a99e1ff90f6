"""Batches that are more than one stretch in a vessel: they rest, or go on in containers.

A stretch that follows an unattended step must fit an open period of its own. A batch that leaves
its vessel is handed to a *runner*: a further row of the vessels' state, which takes its turns like
a vessel until the batch is done.
"""

from ink_planner.core.compiled import inlined, inner
from ink_planner.plants.dosing.timing.arrays import (
    ANY_BLOCK,
    CLOSED,
    GOES_ON,
    IDLE,
    LOOSE,
    NEVER,
    NONE,
    OPENS,
    UNATTENDED,
    Problem,
    Surrogate,
    Timing,
)
from ink_planner.plants.dosing.timing.blocking import earliest, next_block, open_time


@inlined
def must_fit(least: int, allowance: float) -> int:
    """The time that must be left before closing for a stretch to begin."""
    return least - int(allowance * least)


@inner
def enter_step(p: Problem, t: Timing, number: int, allowance: float) -> None:
    """Set the hours that bind the row's next step, and wait for them if it opens a stretch."""
    vessel = t.vessels[0, number]
    duty = p.process.duties[vessel.slot]
    if duty.mode == GOES_ON:
        return
    vessel.hours = CLOSED if duty.mode == LOOSE else NONE
    vessel.unbroken = duty.mode == OPENS
    vessel.limit = NEVER
    if duty.mode == OPENS:
        ready = max(vessel.ready, t.tasks[vessel.slot].not_before)
        needs = (CLOSED, vessel.own, NONE, NONE)
        ready = earliest(p.spans, p.span_lists, ready, must_fit(duty.stretch, allowance), needs)
        vessel.ready = ready
        vessel.step_end = max(vessel.step_end, ready)
        vessel.limit = min(NEVER, next_block(p.spans, p.span_lists, CLOSED, ready))
        vessel.opener = vessel.slot


@inner
def end_step(p: Problem, t: Timing, number: int, index: int, surrogate: Surrogate) -> None:
    """Go on from the step of task `index`. A stretch that ends too late stops the booking."""
    vessel = t.vessels[0, number]
    took = vessel.step_end - vessel.ready
    if vessel.hours == CLOSED and vessel.step_end >= vessel.calm:
        opened = open_time(p.spans, p.span_lists, vessel.ready)
        took = open_time(p.spans, p.span_lists, vessel.step_end) - opened
    if p.process.duties[index].mode != UNATTENDED:
        vessel.waited += max(0, took - p.tasks[index].step_seconds)
    vessel.ready = vessel.step_end
    if vessel.slot == vessel.stop:
        return
    over = vessel.step_end - vessel.limit
    if over > 0 and p.process.duties[vessel.slot].mode == UNATTENDED:
        if not vessel.unbroken:
            vessel.missed += over
        elif surrogate.overrun_cost and over <= p.jobs[vessel.job].least:
            t.tallies[0].overrun += over
        else:
            vessel.stop = vessel.slot
            return
    enter_step(p, t, number, surrogate.allowance)


@inner
def _copy_row(t: Timing, source: int, target: int) -> None:
    t.vessels[0, target] = t.vessels[0, source]
    for line in range(t.carried.shape[2]):
        t.carried[0, target, line] = t.carried[0, source, line]


@inner
def hand_over(p: Problem, t: Timing, number: int, job: int, ready: int, busy_until: int) -> int:
    """Give the steps after vessel `number` to a new runner, and give its row."""
    tally = t.tallies[0]
    row = len(p.vessels) + tally.runners
    tally.runners += 1
    _copy_row(t, number, row)
    runner = t.vessels[0, row]
    runner.job = job
    runner.slot = p.process.routes[job].leaves_at
    runner.stop = p.jobs[job].end
    runner.ready = ready
    runner.step_end = busy_until
    runner.home = number
    runner.own = NONE
    runner.stay_limit = IDLE
    runner.watch = ANY_BLOCK
    runner.calm = 0
    runner.staged = True
    enter_step(p, t, row, 0.0)
    return int(row)


@inner
def keep_a_row_free(p: Problem, t: Timing) -> None:
    """With all runners in use, the first in turn is booked to its end at once."""
    if len(p.vessels) + t.tallies[0].runners < t.vessels.shape[1]:
        return
    first = len(p.vessels)
    for row in range(first + 1, t.vessels.shape[1]):
        first = row if t.vessels[0, row].turn < t.vessels[0, first].turn else first
    t.vessels[0, first].turn = -IDLE
    t.vessels[0, first].eager = True


@inner
def finish_runner(p: Problem, t: Timing, row: int, record: bool) -> None:
    """Its batch is done."""
    runner = t.vessels[0, row]
    tally = t.tallies[0]
    home = t.vessels[0, runner.home]
    home.tail_end = max(home.tail_end, runner.step_end)
    t.ends[runner.job] = runner.step_end
    if record:
        t.jobs[runner.job].end = runner.step_end
    tally.runners -= 1
    _copy_row(t, len(p.vessels) + tally.runners, row)

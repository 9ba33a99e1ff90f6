"""The timing pass: from each vessel's batch order to a valid schedule.

It is a list scheduler: it always serves the vessel whose turn is first, and books work only at the
end of a line's timeline. A batch that turns out to run past closing, or cannot be finished at all,
is taken back to the checkpoint made when it began, and then starts later or is held.

For the search there are two shortcuts. A *relaxed* pass lets a batch run past closing at a price.
A *trial* goes on from a checkpoint of the recorded pass, and gives up once it is clearly worse.
"""

from typing import NamedTuple

import numpy as np

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Records, inlined, inner, lean_kernel
from ink_planner.plants.dosing.timing.arrays import (
    IDLE,
    NEVER,
    NONE,
    Problem,
    Solution,
    Surrogate,
    Timing,
)
from ink_planner.plants.dosing.timing.booking import (
    begin_job,
    book_task,
    carry_on,
    finish_job,
    hold_job,
    is_out,
    postpone_job,
)
from ink_planner.plants.dosing.timing.line_choice import available, look_ahead, people_for
from ink_planner.plants.dosing.timing.pricing import price
from ink_planner.plants.dosing.timing.routine import book_routine
from ink_planner.plants.dosing.timing.stages import (
    end_step,
    finish_runner,
    hand_over,
    keep_a_row_free,
)

HOPE = 0.2  # the share of the waste still to come that a trial may hope to avoid
DECISION_EFFORT = 3  # a task that is not routine takes as long as this many that are


class Trial(NamedTuple):
    """Where a trial starts, and when it gives up. See `waste_of`."""

    checkpoint: int = 0  # 0 for the beginning
    recorded_waste: float = 0.0  # of the whole recorded pass
    margin: float = 0.0  # by how much its waste may exceed the recorded pass's
    most_hope: float = 0.0


@inlined
def waste_of(p: Problem, tally: Records, surrogate: Surrogate) -> float:
    """The cost that only timing reveals: cleanings of lines, waits and overruns."""
    waiting = p.rules[0].labour / len(p.vessels) + surrogate.busy_cost
    overrunning = surrogate.overrun_cost * tally["overrun"]
    return float(tally["line_cost"] + waiting * tally["waited"] + overrunning)


@inner
def _copy_state(p: Problem, t: Timing, source: int, target: int) -> None:
    t.tallies[target] = t.tallies[source]
    for line in range(t.lines.shape[1]):
        t.lines[target, line] = t.lines[source, line]
    for vessel in range(len(p.vessels) + t.tallies[source].runners):
        t.vessels[target, vessel] = t.vessels[source, vessel]
    for crew in range(t.crews.shape[1]):
        t.crews[target, crew] = t.crews[source, crew]
    for vessel in range(t.carried.shape[1]):
        for line in range(t.carried.shape[2]):
            t.carried[target, vessel, line] = t.carried[source, vessel, line]
    for line in range(t.containers.shape[1]):
        t.containers[target, line] = t.containers[source, line]
    for level in range(t.stock.shape[1]):
        t.stock[target, level] = t.stock[source, level]
    for step in range(t.tallies[source].busy_steps):
        t.busy[target, step] = t.busy[source, step]


@inlined
def _reset(p: Problem, t: Timing) -> None:
    tally = t.tallies[0]
    tally.cost = p.rules[0].fixed_cost
    tally.line_cost = tally.work_moment = 0.0
    tally.waited = tally.washed = tally.overrun = tally.faults = tally.rank = 0
    for line in range(len(p.lines)):
        t.lines[0, line] = p.lines[line]
    for vessel in range(len(p.vessels)):
        t.vessels[0, vessel] = p.vessels[vessel]
    for crew in range(len(p.crews)):
        t.crews[0, crew] = p.crews[crew]
    for job in t.jobs:
        job.not_before = job.tries = 0
        job.safe = False
    tally.runners = tally.busy_steps = 0
    if p.rules[0].process:
        _reset_process(p, t)


@inner
def _reset_process(p: Problem, t: Timing) -> None:
    tally = t.tallies[0]
    for task in t.tasks:
        task.not_before = 0
    for line in range(len(p.process.containers)):
        t.containers[0, line] = p.process.containers[line]
    for level in range(len(p.process.supply)):
        t.stock[0, level] = p.process.supply[level].grams
    while len(p.process.busy) and p.process.busy[tally.busy_steps].start != NONE:
        t.busy[0, tally.busy_steps] = p.process.busy[tally.busy_steps]
        tally.busy_steps += 1


@inlined
def _is_hopeless(
    p: Problem, t: Timing, surrogate: Surrogate, trial: Trial, checkpoint: int
) -> bool:
    recorded = waste_of(p, t.tallies[checkpoint], surrogate)
    hope = min(trial.most_hope, HOPE * (trial.recorded_waste - recorded))
    return waste_of(p, t.tallies[0], surrogate) - recorded > trial.margin + hope


@inlined
def _queue(p: Problem, s: Solution, t: Timing, number: int) -> None:
    """Give the row its turn for its next task."""
    vessel = t.vessels[0, number]
    index = s.genes[vessel.slot].slot
    task = p.tasks[index]
    gene = s.genes[index]
    ready = available(p, t, number, NONE, task.material, vessel.ready, task.seconds, 0)
    vessel.turn = ready + gene.wait if gene.turn == NONE else gene.turn


@inlined
def _serve(
    p: Problem,
    s: Solution,
    t: Timing,
    surrogate: Surrogate,
    number: int,
    has_turn: bool,
    record: bool,
    learn: bool,
) -> tuple[bool, int]:
    """Book the vessel's tasks up to one that must wait for its turn at a line or for people.

    Gives whether each could be booked, and their number.
    """
    vessel = t.vessels[0, number]
    booked = 0
    while vessel.slot < vessel.stop:
        index = s.genes[vessel.slot].slot
        task = p.tasks[index]
        if not has_turn and (task.first_option != task.end_option or people_for(p, index)):
            _queue(p, s, t, number)
            break
        has_turn = vessel.eager
        booked += 1
        end = book_task(p, s, t, number, record, learn)
        if end >= NEVER:
            return False, booked
        vessel.step_end = max(vessel.step_end, end)
        vessel.slot += 1
        if vessel.slot == task.step_end and vessel.staged:
            end_step(p, t, number, index, surrogate)
        elif vessel.slot == task.step_end:
            vessel.ready = vessel.step_end
    return True, booked


@inner
def _go_on_outside(
    p: Problem, s: Solution, t: Timing, number: int, index: int, record: bool
) -> None:
    """Give a runner the job that has just left vessel `number`, or that had left it before."""
    vessel = t.vessels[0, number]
    job = p.jobs[index]
    if is_out(p, index):
        busy_until = max(job.release, p.process.routes[index].busy_until)
        row = hand_over(p, t, number, index, job.release, busy_until)
        carry_on(p, t, row, index)
        vessel.position += 1
        if record:
            timed = t.jobs[index]
            timed.vessel = number
            timed.wash = timed.missed = timed.waited = 0
    else:
        row = hand_over(p, t, number, index, vessel.step_end, vessel.step_end)
    _queue(p, s, t, row)
    keep_a_row_free(p, t)


@inner
def run_pass(
    p: Problem,
    s: Solution,
    t: Timing,
    surrogate: Surrogate,
    trial: Trial,
    record: bool,
    learn: bool,
) -> int:
    """Time the solution and fill in the score. Gives the effort, in routine tasks.

    Without `record` it is a trial, which leaves the recorded schedule alone. That must have had
    no retries, and a trial that needs one ends at once with `retries` set. With `learn`, each
    override that changes nothing is dropped.
    """
    score = t.score[0]
    score.cost = score.surrogate = np.inf
    score.retries = 0
    if trial.checkpoint:
        _copy_state(p, t, trial.checkpoint, 0)
        for index in range(len(p.jobs) if len(p.orders) else 0):
            t.ends[index] = t.jobs[index].end
    else:
        _reset(p, t)
    look_ahead(p, s, t)
    checkpoint = max(trial.checkpoint, 1)
    effort = len(p.jobs) // 2
    while True:
        number, booked = book_routine(p, s, t, record)
        effort += booked
        vessel = t.vessels[0, number]
        if vessel.turn == IDLE:
            break
        in_job = vessel.slot != NONE
        possible = True
        if not in_job:
            if vessel.position == s.counts[number]:
                vessel.turn = IDLE
                continue
            index = s.sequence[number, vessel.position]
            timed = t.jobs[index]
            if timed.not_before == NEVER:
                hold_job(p, s, t, number)
                continue
            if record:
                _copy_state(p, t, 0, checkpoint)
                timed.checkpoint = checkpoint
            elif _is_hopeless(p, t, surrogate, trial, checkpoint):
                return effort
            vessel.checkpoint = checkpoint
            checkpoint += 1
            if is_out(p, index):
                _go_on_outside(p, s, t, number, index, record)
                continue
            possible = begin_job(p, s, t, number, surrogate.allowance, record, learn)
        if possible:
            possible, booked = _serve(p, s, t, surrogate, number, in_job, record, learn)
            effort += DECISION_EFFORT * booked
        job = p.jobs[vessel.job]
        if possible and vessel.slot < vessel.stop:
            continue
        if possible and number >= len(p.vessels):
            finish_runner(p, t, number, record)
            continue
        latest = vessel.limit + (job.least if surrogate.overrun_cost else 0)
        in_time = vessel.step_end <= latest or not vessel.unbroken
        if possible and in_time and vessel.step_end <= vessel.stay_limit:
            finish_job(p, t, number, record)
            if vessel.stop < job.end:
                _go_on_outside(p, s, t, number, vessel.job, record)
            continue
        score.retries += 1
        if not record:  # a trial keeps no checkpoints to go back to
            return effort
        checkpoint = postpone_job(p, t, number, vessel.step_end if possible else NEVER)
        _copy_state(p, t, checkpoint, 0)
    price(p, s, t, surrogate)
    return effort


@lean_kernel
def time_once(problem: Problem, solution: Solution, timing: Timing, learn: bool) -> None:
    """A kernel of its own, so that a first plan need not wait for the search to compile."""
    p, s, t = by_reference(problem), by_reference(solution), by_reference(timing)
    run_pass(
        p,
        s,
        t,
        Surrogate(0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0),
        Trial(0, 0.0, 0.0, 0.0),
        True,
        learn,
    )

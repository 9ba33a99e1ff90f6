"""The timing pass: from each vessel's batch order to a valid schedule.

It always serves the vessel whose turn is first, and books work only at the end of a line's
timeline. A batch that turns out to run past closing, or cannot be finished at all, is taken back
to the mark made when it began, and then starts later or is held.
"""

from typing import NamedTuple

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import inlined, inner, lean_kernel
from ink_planner.plants.dosing.timing.arrays import (
    IDLE,
    NEVER,
    NONE,
    Problem,
    Solution,
    Timing,
)
from ink_planner.plants.dosing.timing.booking import (
    available,
    begin_job,
    book_task,
    finish_job,
    hold_job,
    postpone_job,
)
from ink_planner.plants.dosing.timing.pricing import price
from ink_planner.plants.dosing.timing.routine import book_routine
from ink_planner.plants.dosing.timing.sketch import look_ahead, outlook, sketch_jobs, spread

HOPE = 0.8  # a trial is dropped if it fails even with this share of the rest's present waste


class Pass(NamedTuple):
    record: bool  # else a trial, which in a plain problem leaves the recorded result alone
    learn: bool
    mark: int  # where a trial starts; 0 for the beginning
    present: float  # the recorded solution's guide
    threshold: float  # a trial may give up once it will not get below this
    smoothing: float
    spread_cost: float
    sketching: bool


@inner
def _copy_state(t: Timing, source: int, target: int) -> None:
    t.tallies[target] = t.tallies[source]
    for line in range(t.lines.shape[1]):
        t.lines[target, line] = t.lines[source, line]
    for vessel in range(t.vessels.shape[1]):
        t.vessels[target, vessel] = t.vessels[source, vessel]
    for crew in range(t.crews.shape[1]):
        t.crews[target, crew] = t.crews[source, crew]
    for vessel in range(t.carried.shape[1]):
        for line in range(t.carried.shape[2]):
            t.carried[target, vessel, line] = t.carried[source, vessel, line]


@inlined
def _reset(p: Problem, t: Timing) -> None:
    tally = t.tallies[0]
    tally.cost, tally.faults, tally.rank = p.rules[0].fixed_cost, 0, 0
    for line in range(len(p.lines)):
        t.lines[0, line] = p.lines[line]
    for vessel in range(len(p.vessels)):
        t.vessels[0, vessel] = p.vessels[vessel]
    for crew in range(len(p.crews)):
        t.crews[0, crew] = p.crews[crew]
    for job in t.jobs:
        job.not_before, job.tries, job.safe = 0, 0, False


@inner
def run_pass(p: Problem, s: Solution, t: Timing, how: Pass) -> int:
    """Time the solution and fill in the score. Gives the number of tasks that this took."""
    rules, tally = p.rules[0], t.tallies[0]
    record = how.record or not rules.plain
    if how.mark:
        _copy_state(t, how.mark, 0)
    else:
        _reset(p, t)
    look_ahead(p, s, t)
    scattered = how.spread_cost * spread(p, s, t) if how.spread_cost else 0.0
    if how.sketching:
        t.score[0].cost, t.score[0].guide = IDLE, outlook(p, s, t, how.smoothing) + scattered
        if how.record:
            sketch_jobs(s, t)
        return len(p.jobs)
    mark, effort = max(how.mark, 1), len(p.jobs) // 2
    while True:
        number, booked = book_routine(p, s, t, record)
        vessel = t.vessels[0, number]
        if vessel.turn == IDLE:
            break
        effort += booked
        end = 0
        if vessel.slot == NONE:
            if vessel.position == s.counts[number]:
                vessel.turn = IDLE
                continue
            index = s.sequence[number, vessel.position]
            if t.jobs[index].not_before == NEVER:
                hold_job(p, s, t, number)
                continue
            tally.outlook = outlook(p, s, t, how.smoothing) + scattered
            if record:
                _copy_state(t, 0, mark)
                t.jobs[index].mark = mark
            elif tally.outlook + HOPE * (how.present - t.tallies[mark].outlook) > how.threshold:
                t.score[0].guide = IDLE
                return effort
            vessel.mark = mark
            mark += 1
            if not begin_job(p, s, t, number, record):
                end = NEVER
            served = False
        else:
            served = True
        job = p.jobs[vessel.job]
        while end < NEVER:
            task = p.tasks[s.genes[vessel.slot].slot]
            if not served and task.first_option != task.end_option:  # mixing waits for no turn
                gene = s.genes[s.genes[vessel.slot].slot]
                turn = vessel.ready
                if rules.blocked:
                    turn = available(p, number, task.material, turn, task.seconds)
                vessel.turn = turn + gene.wait if gene.turn == NONE else gene.turn
                break
            served = False
            effort += 3
            end = book_task(p, s, t, number, record, how.learn)
            if end > vessel.limit and not job.started:
                break
            vessel.step_end = max(vessel.step_end, end)
            vessel.slot += 1
            if vessel.slot == task.step_end:
                vessel.ready = vessel.step_end
            if vessel.slot == job.end and end < NEVER:
                finish_job(p, t, number, record)
                break
        if end >= NEVER or (end > vessel.limit and not job.started):
            if not record:  # a trial keeps no marks to go back to
                t.score[0].guide = IDLE
                return effort
            mark = postpone_job(p, t, number, end)
            _copy_state(t, mark, 0)
    price(p, s, t, how.smoothing)
    t.score[0].guide += scattered
    return effort


@lean_kernel
def time_once(problem: Problem, solution: Solution, timing: Timing, learn: bool) -> None:
    """A kernel of its own, so that a first plan need not wait for the search to compile."""
    how = Pass(True, learn, 0, 0.0, 0.0, 0.0, 0.0, False)
    run_pass(by_reference(problem), by_reference(solution), by_reference(timing), how)

"""The timing pass's inner loop: doses that leave nothing to decide.

It books exactly what `booking.book_task` would, only faster.
"""

from ink_planner.core.compiled import inner
from ink_planner.plants.dosing.timing.arrays import (
    ANY_BLOCK,
    NEVER,
    NONE,
    Problem,
    Solution,
    Timing,
)
from ink_planner.plants.dosing.timing.blocking import next_block
from ink_planner.plants.dosing.timing.booking import finish_job


@inner
def book_routine(p: Problem, s: Solution, t: Timing, record: bool) -> tuple[int, int]:
    """Serve vessels in turn until one needs a decision. Gives it, and the tasks booked."""
    tasks, options, genes, timed = p.tasks, p.options, s.genes, t.tasks
    lines, vessels, tally = t.lines[0], t.vessels[0], t.tallies[0]
    blocked, one_material = p.rules[0].blocked, p.rules[0].one_material
    rank, calm_from, calm_until = tally.rank, NEVER, NEVER
    while True:
        number, turn = 0, vessels[0].turn
        for other in range(1, len(vessels)):
            number, turn = (
                (other, vessels[other].turn) if vessels[other].turn < turn else (number, turn)
            )
        vessel = vessels[number]
        slot, ready = vessel.slot, vessel.ready
        if slot == NONE or one_material or genes[genes[slot].slot].line != NONE:
            break
        index = genes[slot].slot
        task, option = tasks[index], tasks[index].first_option
        while option < task.end_option and lines[options[option].line].holds != task.material:
            option += 1
        if option == task.end_option:
            break
        which, job = options[option].line, p.jobs[vessel.job]
        line = lines[which]
        start = max(ready, line.free)
        end = start + options[option].seconds
        step_end = max(vessel.step_end, end)
        if task.end_option - task.first_option > 1 and end > ready + task.seconds:
            break
        if blocked and not calm_from <= ready < calm_until:
            calm_from, calm_until = ready, next_block(p.spans, p.span_lists, ANY_BLOCK, ready)
        if NONE != task.old_line != which or step_end + job.least >= min(calm_until, vessel.limit):
            break
        if record:
            done = timed[index]
            done.line, done.cleaning, done.before, done.previous = (
                which,
                0,
                line.holds,
                line.last_task,
            )
            done.ready, done.start, done.end, done.rank = ready, start, end, rank
        line.free, line.last_task = end, index
        vessel.first_start = min(vessel.first_start, start)
        while True:  # on through any mixing, to the next dose
            slot, rank = slot + 1, rank + 1
            ready = step_end if slot == task.step_end else ready
            if slot == job.end:
                break
            index = genes[slot].slot
            task = tasks[index]
            if task.first_option != task.end_option:
                break
            step_end = max(step_end, ready + task.seconds)
            if record:
                done = timed[index]
                done.line, done.cleaning, done.previous, done.rank = NONE, 0, NONE, rank
                done.ready, done.start, done.end = ready, ready, ready + task.seconds
        vessel.slot, vessel.ready, vessel.step_end = slot, ready, step_end
        vessel.turn = ready + genes[index].wait if genes[index].turn == NONE else genes[index].turn
        if slot == job.end:
            finish_job(p, t, number, record)
    booked, tally.rank = rank - tally.rank, rank
    return number, booked

"""The timing pass's inner loop: doses that leave nothing to decide.

Most doses find their material in a free line. This books exactly what `booking.book_task` would
for them, only faster.
"""

from ink_planner.core.compiled import inner
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timing


@inner
def book_routine(p: Problem, s: Solution, t: Timing, record: bool) -> tuple[int, int]:
    """Serve vessels in turn until one needs a decision or is at the end of a job.

    Gives that vessel, and the number of tasks booked.
    """
    tasks, options = p.tasks, p.options
    lines = t.lines[0]
    vessels = t.vessels[0]
    genes = s.genes
    tally = t.tallies[0]
    careful = p.rules[0].careful
    rank = tally.rank
    rows = len(p.vessels) + tally.runners
    while True:
        number = 0
        turn = vessels[0].turn
        for other in range(1, rows):
            sooner = vessels[other].turn < turn
            number = other if sooner else number
            turn = vessels[other].turn if sooner else turn
        vessel = vessels[number]
        slot = vessel.slot
        if slot == NONE or careful or genes[genes[slot].slot].line != NONE:
            break
        index = genes[slot].slot
        task = tasks[index]
        option = task.first_option
        while option < task.end_option and lines[options[option].line].holds != task.material:
            option += 1
        if option == task.end_option:
            break
        which = options[option].line
        line = lines[which]
        job = p.jobs[vessel.job]
        ready = vessel.ready
        start = max(ready, line.free)
        end = start + options[option].seconds
        step_end = max(vessel.step_end, end)
        if task.end_option - task.first_option > 1 and end > ready + task.seconds:
            break
        if NONE != task.old_line != which or step_end + job.least >= vessel.calm:
            break
        if record:
            done = t.tasks[index]
            done.ready, done.start, done.end = ready, start, end
            done.line = which
            done.cleaning = 0
            done.before = line.holds
            done.previous = line.last_task
            done.rank = rank
        line.free = end
        line.last_task = index
        vessel.first_start = min(vessel.first_start, start)
        while True:  # on through any mixing, to the next dose
            slot += 1
            rank += 1
            ready = step_end if slot == task.step_end else ready
            if slot == job.end:
                break
            index = genes[slot].slot
            task = tasks[index]
            if task.first_option != task.end_option:
                break
            step_end = max(step_end, ready + task.seconds)
            if record:
                done = t.tasks[index]
                done.ready, done.start, done.end = ready, ready, ready + task.seconds
                done.line = done.previous = NONE
                done.cleaning = 0
                done.rank = rank
        vessel.slot = slot
        vessel.ready = ready
        vessel.step_end = step_end
        if slot == job.end:
            break
        vessel.turn = ready + genes[index].wait if genes[index].turn == NONE else genes[index].turn
    booked = rank - tally.rank
    tally.rank = rank
    return number, booked

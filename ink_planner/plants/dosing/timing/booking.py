"""The steps of the timing pass: beginning a job, booking a task, and ending or giving up a job."""

from ink_planner.core.compiled import inlined
from ink_planner.plants.dosing.timing.arrays import (
    ANY_BLOCK,
    ANY_SUPPLY_STOP,
    CLOSED,
    FIRST_UNIT,
    IDLE,
    NEVER,
    NONE,
    Problem,
    Solution,
    Timing,
)
from ink_planner.plants.dosing.timing.blocking import earliest, next_block, open_time, pick_crew
from ink_planner.plants.dosing.timing.line_choice import available, choose_line

MOST_TRIES = 24  # open periods in which to try a batch before it is held


@inlined
def begin_job(
    p: Problem, s: Solution, t: Timing, number: int, allowance: float, record: bool
) -> bool:
    """Wash the vessel and start its next job. False if it finds no open period."""
    rules = p.rules[0]
    vessel = t.vessels[0, number]
    tally = t.tallies[0]
    index = s.sequence[number, vessel.position]
    job = p.jobs[index]
    timed = t.jobs[index]
    own = FIRST_UNIT + len(p.lines) + number
    needs = (CLOSED, own, NONE, NONE)
    wash = p.vessel_change[vessel.holds, job.recipe]
    seconds = p.cleanings[wash].seconds
    wash_start = vessel.step_end
    if seconds:
        crew = pick_crew(t.crews[0], wash_start)
        if len(p.crews):
            wash_start = max(wash_start, t.crews[0, crew])
        if rules.blocked:
            wash_start = earliest(p.spans, p.span_lists, wash_start, seconds, needs)
        if len(p.crews):
            t.crews[0, crew] = wash_start + seconds
    ready = max(job.release, job.pinned_start, timed.not_before)
    if not job.started:
        ready = max(ready, wash_start + seconds)
    vessel.limit = NEVER
    if rules.blocked and not job.may_pause:
        needed = must_fit(job.least, allowance)
        while True:
            if not job.started:
                ready = earliest(p.spans, p.span_lists, ready, needed, needs)
            closing = next_block(p.spans, p.span_lists, CLOSED, ready - job.started)
            vessel.limit = min(NEVER, closing, next_block(p.spans, p.span_lists, own, ready))
            if job.started or ready <= job.outage_from or job.outage_end <= vessel.limit:
                break
            ready = max(vessel.limit, ready + 1)  # it would still be waiting at closing
            if ready >= NEVER:
                break
    if record:
        timed.wash_start = wash_start
        timed.wash = wash
        timed.before = vessel.holds
        timed.vessel = number
        timed.missed = 0
    if rules.one_material:
        for line in range(len(p.lines)):
            t.carried[0, number, line] = p.carried[number, line] if job.started else NONE
    tally.cost += p.cleanings[wash].cost
    tally.washed += seconds
    if vessel.first == rules.empty_vessel:
        vessel.first = job.recipe
    vessel.job = index
    vessel.slot = job.first
    vessel.holds = job.recipe
    vessel.first_start = IDLE
    vessel.ready = vessel.job_ready = ready
    vessel.step_end = max(ready, vessel.step_end)
    vessel.unbroken = not (job.may_pause or job.started)
    vessel.calm = IDLE
    if rules.blocked:
        vessel.calm = _calm_until(p, ready, vessel.unbroken)
        vessel.closed_before = ready - open_time(p.spans, p.span_lists, ready)
    return bool(ready < NEVER)


@inlined
def must_fit(least: int, allowance: float) -> int:
    """The time that must be left before closing for a batch to begin."""
    return least - int(allowance * least)


@inlined
def _calm_until(p: Problem, moment: int, unbroken: bool) -> int:
    return next_block(p.spans, p.span_lists, ANY_SUPPLY_STOP if unbroken else ANY_BLOCK, moment)


@inlined
def book_task(p: Problem, s: Solution, t: Timing, number: int, record: bool, learn: bool) -> int:
    """Book the vessel's next task. Gives its end, or NEVER if it has no line."""
    rules = p.rules[0]
    vessel = t.vessels[0, number]
    tally = t.tallies[0]
    index = s.genes[vessel.slot].slot
    task = p.tasks[index]
    timed = t.tasks[index]
    gene = s.genes[index]
    start = vessel.ready
    seconds = task.seconds
    if start >= vessel.calm:
        vessel.calm = _calm_until(p, start, vessel.unbroken)
    if task.first_option == task.end_option:
        start = available(p, t, number, NONE, task.material, start, seconds)
        if record:
            timed.line = NONE
            timed.cleaning = 0
            timed.previous = NONE
    else:
        wanted = task.safe_line if rules.one_material and t.jobs[task.job].safe else gene.line
        trying = NONE if learn else wanted
        while True:
            option, start, cleaning_start = choose_line(p, s, t, number, index, trying)
            if option == NONE:
                return NEVER
            if trying == wanted:
                break
            if p.options[option].line == wanted:
                gene.line = NONE
                break
            trying = wanted
        which, seconds = p.options[option].line, p.options[option].seconds
        line = t.lines[0, which]
        cleaning = p.line_change[line.type, line.holds, task.material]
        if record:
            timed.line = which
            timed.cleaning = cleaning
            timed.cleaning_start = cleaning_start
            timed.before = line.holds
            timed.previous = line.last_task
        if line.holds != task.material:
            tally.cost += p.cleanings[cleaning].cost
            tally.line_cost += p.cleanings[cleaning].cost
            if len(p.crews) and p.cleanings[cleaning].seconds:
                crew = pick_crew(t.crews[0], line.free)
                t.crews[0, crew] = cleaning_start + p.cleanings[cleaning].seconds
            if line.first == rules.empty_line:
                line.first = task.material
        if NONE != task.old_line != which:
            tally.cost += rules.line_move_cost
            tally.line_cost += rules.line_move_cost
        if rules.one_material:
            t.carried[0, number, which] = task.material
        line.holds = task.material
        line.free = start + seconds
        line.last_task = index
    if record:
        timed.ready, timed.start, timed.end = vessel.ready, start, start + seconds
        timed.rank = tally.rank
    tally.rank += 1
    vessel.first_start = min(vessel.first_start, start)
    return int(start + seconds)


@inlined
def finish_job(p: Problem, t: Timing, number: int, record: bool) -> None:
    """Tally the vessel's job, whose tasks are all booked, and free the vessel."""
    vessel = t.vessels[0, number]
    tally = t.tallies[0]
    job = p.jobs[vessel.job]
    missed = max(0, vessel.step_end - vessel.limit)
    finish = vessel.step_end - vessel.closed_before  # in open time
    if vessel.unbroken:
        tally.overrun += missed
        missed = 0
    elif p.rules[0].blocked:
        finish = open_time(p.spans, p.span_lists, vessel.step_end)
    waited = finish - (vessel.job_ready - vessel.closed_before) - job.least
    tally.waited += waited
    tally.work_moment += job.least * (
        min(finish, vessel.limit - vessel.closed_before) - job.least / 2
    )
    if job.pinned_start != NONE:
        missed += vessel.first_start - job.pinned_start
    if missed:
        tally.faults += 1
        tally.cost += miss_cost(p, missed)
    t.ends[vessel.job] = vessel.step_end
    if record:
        timed = t.jobs[vessel.job]
        timed.end = vessel.step_end
        timed.missed = missed
        timed.waited = waited
    vessel.position += 1
    vessel.slot = NONE
    vessel.turn = vessel.step_end
    vessel.lag = vessel.step_end - t.ahead[number, vessel.position]


@inlined
def miss_cost(p: Problem, seconds: int) -> float:
    """Any miss of a pin outweighs all true costs, and a near miss is the lesser evil."""
    return float(p.rules[0].fault_cost * (1 + seconds / (seconds + 3600)))


@inlined
def postpone_job(p: Problem, t: Timing, number: int, end: int) -> int:
    """Decide what a failed job tries next. Gives the checkpoint to go back to."""
    vessel = t.vessels[0, number]
    job = p.jobs[vessel.job]
    timed = t.jobs[vessel.job]
    timed.tries += 1
    if end >= NEVER and p.rules[0].one_material and not timed.safe:
        timed.safe = True
    elif end >= NEVER or timed.tries > MOST_TRIES:
        timed.not_before = NEVER
    else:
        timed.not_before = min(NEVER, max(vessel.limit, end - 2 * job.least))
    return int(vessel.checkpoint)


@inlined
def hold_job(p: Problem, s: Solution, t: Timing, number: int) -> None:
    """Skip the vessel's next job. One that has started blocks all that follow it."""
    vessel = t.vessels[0, number]
    tally = t.tallies[0]
    blocks = p.jobs[s.sequence[number, vessel.position]].started
    for _ in range(s.counts[number] - vessel.position if blocks else 1):
        index = s.sequence[number, vessel.position]
        t.jobs[index].vessel = NONE
        t.jobs[index].missed = 0
        t.ends[index] = NONE
        tally.cost += p.jobs[index].hold_cost
        vessel.position += 1

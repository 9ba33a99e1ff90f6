"""The steps of the timing pass: beginning a job, booking a task, and ending or giving up a job."""

from ink_planner.core.compiled import inlined, inner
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
from ink_planner.plants.dosing.timing.line_choice import (
    available,
    choose_line,
    cleaning_start_of,
    people_for,
)
from ink_planner.plants.dosing.timing.people import book_people
from ink_planner.plants.dosing.timing.stages import enter_step, must_fit
from ink_planner.plants.dosing.timing.supplies import (
    container_left,
    in_store_from,
    reserve,
    swaps_for,
)

MOST_TRIES = 24  # open periods in which to try a batch before it is held


@inlined
def begin_job(
    p: Problem, s: Solution, t: Timing, number: int, allowance: float, record: bool, learn: bool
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
        wash_start = cleaning_start_of(p, t, wash, own, vessel.step_end)
        _book_cleaning(p, t, wash, vessel.step_end, wash_start)
    ready = max(job.release, job.pinned_start, timed.not_before)
    if not job.started:
        ready = max(ready, wash_start + seconds)
    vessel.limit = NEVER
    vessel.stop = job.end
    vessel.stay_limit = IDLE
    vessel.opener = NONE
    vessel.staged = rules.process and p.process.routes[index].staged
    if rules.process:
        ready = _supplied(p, s, t, index, ready, learn)
    if vessel.staged:
        ready = _staged_start(p, t, number, index, ready, allowance)
    elif rules.blocked and not job.may_pause:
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
    if rules.process:
        reserve(p, t, index, ready)
    carry_on(p, t, number, index)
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
    shielded = vessel.unbroken and not vessel.staged  # `limit` then covers its vessel's downtime
    vessel.hours = NONE if vessel.unbroken else CLOSED
    vessel.own = NONE if shielded else own
    vessel.watch = ANY_SUPPLY_STOP if shielded else ANY_BLOCK
    vessel.calm = IDLE
    if rules.blocked:
        vessel.calm = next_block(p.spans, p.span_lists, vessel.watch, ready)
        vessel.closed_before = ready - open_time(p.spans, p.span_lists, ready)
    if vessel.staged:
        enter_step(p, t, number, allowance)
    return bool(ready < NEVER)


@inlined
def carry_on(p: Problem, t: Timing, row: int, index: int) -> None:
    """Note what each line has dosed for a job that is taken up in this row."""
    if p.rules[0].one_material:
        for line in range(len(p.lines)):
            t.carried[0, row, line] = p.carried[index, line]


@inner
def _supplied(p: Problem, s: Solution, t: Timing, index: int, ready: int, learn: bool) -> int:
    """When the job has its materials. With `learn`, a claim that changes nothing is dropped."""
    gene = s.genes[p.jobs[index].first]
    ready = max(ready, in_store_from(p, t, index))
    if learn and gene.claim <= ready:
        gene.claim = 0
    return int(max(ready, gene.claim))


@inner
def _staged_start(
    p: Problem, t: Timing, number: int, index: int, ready: int, allowance: float
) -> int:
    """The first start at which its first stretch fits, and its vessel stays up for all of it."""
    vessel = t.vessels[0, number]
    job = p.jobs[index]
    route = p.process.routes[index]
    own = FIRST_UNIT + len(p.lines) + number
    vessel.stop = route.leaves_at
    vessel.waited = vessel.missed = 0
    needed = must_fit(route.opening, allowance)
    while not job.started and ready < NEVER:
        ready = earliest(p.spans, p.span_lists, ready, needed, (CLOSED, own, NONE, NONE))
        if job.may_pause:
            break
        vessel.stay_limit = next_block(p.spans, p.span_lists, own, ready)
        if ready + job.least <= vessel.stay_limit:
            break
        ready = vessel.stay_limit
    if not job.may_pause:
        vessel.limit = min(NEVER, next_block(p.spans, p.span_lists, CLOSED, ready - job.started))
    return ready


@inlined
def _book_cleaning(p: Problem, t: Timing, number: int, free: int, start: int) -> None:
    """Take a crew and the people for a cleaning of a unit that was free from `free`."""
    cleaning = p.cleanings[number]
    if len(p.crews) and cleaning.attended:
        t.crews[0, pick_crew(t.crews[0], free)] = start + cleaning.attended
    if cleaning.people:
        book_people(t, start, cleaning.attended, cleaning.people)


@inner
def _empty_containers(p: Problem, t: Timing, index: int, line: int, record: bool) -> int:
    """Take the dose from the line's containers. Gives the seconds that it pauses to swap them."""
    duty = p.process.duties[index]
    swaps = swaps_for(p, t, index, line)
    if duty.container:
        left = container_left(p, t, index, line)
        t.containers[0, line] = left + swaps * duty.container - duty.grams
    if record:
        t.tasks[index].swaps = swaps
    return int(swaps * duty.swap)


@inlined
def _safe_line(p: Problem, t: Timing, number: int, index: int) -> int:
    if not len(p.process.safe_lines):
        return int(p.tasks[index].safe_line)
    vessel = number if number < len(p.vessels) else t.vessels[0, number].home
    return int(p.process.safe_lines[index, vessel])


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
    people = people_for(p, index)
    if start >= vessel.calm:
        vessel.calm = next_block(p.spans, p.span_lists, vessel.watch, start)
    if task.first_option == task.end_option:
        start = available(p, t, number, NONE, task.material, start, seconds, people)
        if record:
            timed.line = NONE
            timed.cleaning = 0
            timed.previous = NONE
    else:
        is_safe = rules.one_material and t.jobs[task.job].safe
        wanted = _safe_line(p, t, number, index) if is_safe else gene.line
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
        if rules.process:
            seconds += _empty_containers(p, t, index, which, record)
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
            _book_cleaning(p, t, cleaning, line.free, cleaning_start)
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
    if people:
        book_people(t, start, seconds, people)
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
    finish = min(finish, vessel.limit - vessel.closed_before)
    if vessel.staged:
        missed += vessel.missed
        waited = vessel.waited
        finish = open_time(p.spans, p.span_lists, vessel.step_end)
    tally.waited += waited
    tally.work_moment += job.least * (finish - job.least / 2)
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
    elif end > vessel.stay_limit:
        timed.not_before = vessel.stay_limit
    elif vessel.opener != NONE:
        stretch = p.process.duties[vessel.opener].stretch
        t.tasks[vessel.opener].not_before = min(NEVER, max(vessel.limit, end - 2 * stretch))
    else:
        stretch = p.process.routes[vessel.job].opening if vessel.staged else job.least
        timed.not_before = min(NEVER, max(vessel.limit, end - 2 * stretch))
    return int(vessel.checkpoint)


@inlined
def is_out(p: Problem, index: int) -> bool:
    """Whether the job has left its vessel already."""
    return bool(p.rules[0].process and p.process.routes[index].leaves_at == p.jobs[index].first)


@inlined
def hold_job(p: Problem, s: Solution, t: Timing, number: int) -> None:
    """Skip the vessel's next job. One that stands in it blocks all that follow."""
    vessel = t.vessels[0, number]
    tally = t.tallies[0]
    index = s.sequence[number, vessel.position]
    blocks = p.jobs[index].started and not is_out(p, index)
    for _ in range(s.counts[number] - vessel.position if blocks else 1):
        index = s.sequence[number, vessel.position]
        t.jobs[index].vessel = NONE
        t.jobs[index].missed = 0
        t.ends[index] = NONE
        tally.cost += p.jobs[index].hold_cost
        vessel.position += 1

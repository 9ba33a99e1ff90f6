"""The greedy choice of a line for one dose.

It weighs the delay, the cleaning, and the loss of a material that is needed again. The last is a
soft form of Belady's rule for caches: give up what is needed latest.
"""

from ink_planner.core.compiled import inlined, inner
from ink_planner.plants.dosing.timing.arrays import (
    CLOSED,
    DELAY_WEIGHT,
    EVICTION_WEIGHT,
    FIRST_UNIT,
    FORESIGHT,
    IDLE,
    NEVER,
    NONE,
    SECOND_LINE_WEIGHT,
    Problem,
    Solution,
    Timing,
)
from ink_planner.plants.dosing.timing.blocking import earliest, pick_crew
from ink_planner.plants.dosing.timing.people import manned_start
from ink_planner.plants.dosing.timing.supplies import swaps_for

SLACK_WEIGHT = 0.15  # time that its own step can spare still keeps the line from others
DISTANT_SHARE = 0.35  # of a cleaning, charged for evicting a material needed only much later
OVERRUN = 1e9  # for a choice that would push the batch past closing
UNUSABLE = 1e30


@inner
def look_ahead(p: Problem, s: Solution, t: Timing) -> None:
    """Fill in `ahead` and `run_end`, which tell how soon a material is needed again."""
    jobs = p.jobs
    for vessel in range(len(s.counts)):
        row = s.sequence[vessel]
        ahead = t.ahead[vessel]
        run_end = t.run_end[vessel]
        count = s.counts[vessel]
        holds = p.vessels[vessel].holds
        total = 0
        for position in range(count):
            job = jobs[row[position]]
            ahead[position] = total
            total += max(job.least, 1)
            if job.recipe != holds:
                total += p.cleanings[p.vessel_change[holds, job.recipe]].seconds
                holds = job.recipe
        ahead[count] = total
        end = count
        for position in range(count - 1, -1, -1):
            if jobs[row[position]].recipe != holds:
                holds = jobs[row[position]].recipe
                end = position + 1
            run_end[position] = end


@inlined
def available(
    p: Problem,
    t: Timing,
    number: int,
    line: int,
    material: int,
    start: int,
    seconds: int,
    people: int,
) -> int:
    """The first start of a task on vessel `number` that hours, downtime and people allow."""
    vessel = t.vessels[0, number]
    if start + seconds < vessel.calm and not people:
        return start
    needs = (
        vessel.hours,
        vessel.own,
        NONE if line == NONE else FIRST_UNIT + line,
        NONE if material == NONE else FIRST_UNIT + len(p.lines) + len(p.vessels) + material,
    )
    if people:
        return manned_start(p, t, start, seconds, needs, people, seconds)
    return earliest(p.spans, p.span_lists, start, seconds, needs)


@inlined
def people_for(p: Problem, index: int) -> int:
    return int(p.process.duties[index].people) if p.rules[0].staffed else 0


@inlined
def cleaning_start_of(p: Problem, t: Timing, number: int, unit_list: int, free: int) -> int:
    """When a cleaning can start on a unit that is free then, and has that list of spans."""
    cleaning = p.cleanings[number]
    start = free
    if len(p.crews) and cleaning.attended:
        start = max(free, t.crews[0, pick_crew(t.crews[0], free)])
    if p.rules[0].blocked or cleaning.people:
        needs = (CLOSED, unit_list, NONE, NONE)
        start = manned_start(
            p, t, start, cleaning.seconds, needs, cleaning.people, cleaning.attended
        )
    return start


@inlined
def _time_until_needed(p: Problem, s: Solution, t: Timing, material: int, now: int) -> int:
    soonest = IDLE
    for number in range(len(s.counts)):
        vessel = t.vessels[0, number]
        position = vessel.position
        if vessel.slot != NONE:
            if p.last_step[p.jobs[vessel.job].recipe, material] >= p.tasks[vessel.slot].step:
                return 0
            position += 1
        while position < s.counts[number]:
            distance = max(1, vessel.lag + t.ahead[number, position] - now)
            if distance >= soonest:
                break
            if p.last_step[p.jobs[s.sequence[number, position]].recipe, material] != NONE:
                soonest = distance
                break
            position = t.run_end[number, position]
    return soonest


@inlined
def _eviction_cost(p: Problem, s: Solution, t: Timing, line: int, now: int) -> float:
    """The expected price of having to load again what the line now holds."""
    rules = p.rules[0]
    material = t.lines[0, line].holds
    if material == rules.empty_line:
        return 0.0
    for other in range(len(p.lines)):
        if other != line and t.lines[0, other].holds == material:
            return 0.0
    distance = _time_until_needed(p, s, t, material, now)
    if distance == IDLE:
        return 0.0
    reach = s.weights[FORESIGHT] * rules.typical_job
    share = DISTANT_SHARE + (1 - DISTANT_SHARE) * reach / (reach + distance)
    return float(s.weights[EVICTION_WEIGHT] * rules.typical_cleaning * share)


@inlined
def choose_line(
    p: Problem, s: Solution, t: Timing, number: int, index: int, wanted: int
) -> tuple[int, int, int]:
    """The option, start and cleaning start for task `index` on vessel `number`.

    It takes the line `wanted` if that can be used. The option is NONE if no line can.
    """
    rules = p.rules[0]
    vessel = t.vessels[0, number]
    task = p.tasks[index]
    material = task.material
    ready = vessel.ready
    step_end = max(vessel.step_end, ready + task.step_seconds)
    people = people_for(p, index)
    per_second = s.weights[DELAY_WEIGHT] * rules.labour
    best = NONE
    best_start = NEVER
    best_cleaning = 0
    best_cost = UNUSABLE
    second_line = 0.0  # loading it while another line has it takes room from other materials
    for changing in range(2):  # lines that hold it first: they mostly rule out all others
        for option in range(task.first_option, task.end_option):
            which, seconds = p.options[option].line, p.options[option].seconds
            line = t.lines[0, which]
            if (line.holds != material) != changing:
                continue
            if rules.one_material and NONE != t.carried[0, number, which] != material:
                continue
            if rules.process:
                if number < len(p.vessels) and not p.process.reach[which, number]:
                    continue
                seconds += swaps_for(p, t, index, which) * p.process.duties[index].swap
            cost = 0.0
            free = line.free
            cleaning_start = line.free
            if changing:
                change = p.line_change[line.type, line.holds, material]
                cleaning = p.cleanings[change]
                cost = cleaning.cost + s.preference[material, which] + second_line
                if cost >= best_cost and which != wanted:
                    continue
                if cleaning.seconds:
                    cleaning_start = cleaning_start_of(p, t, change, FIRST_UNIT + which, free)
                    free = cleaning_start + cleaning.seconds
            start = available(p, t, number, which, material, max(ready, free), seconds, people)
            if start + seconds > vessel.limit:
                cost += OVERRUN
            if start + seconds > NEVER:
                continue
            if which == wanted:
                return option, start, cleaning_start
            late = start + seconds - ready - task.seconds
            cost += per_second * (max(0, start + seconds - step_end) + SLACK_WEIGHT * late)
            if NONE != task.old_line != which:
                cost += rules.line_move_cost
            if changing and cost < best_cost and task.end_option - task.first_option > 1:
                cost += _eviction_cost(p, s, t, which, ready)
            if cost < best_cost:
                best = option
                best_start = start
                best_cleaning = cleaning_start
                best_cost = cost
        if best_cost == 0 and wanted == NONE:
            break
        if best != NONE:
            second_line = s.weights[SECOND_LINE_WEIGHT] * rules.typical_cleaning
    return best, best_start, best_cleaning

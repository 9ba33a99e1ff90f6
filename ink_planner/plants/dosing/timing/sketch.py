"""What a batch order looks like if nothing ever waits: far quicker to see than its timing."""

from ink_planner.core.compiled import inner
from ink_planner.plants.dosing.timing.arrays import IDLE, NONE, Problem, Solution, Timing
from ink_planner.plants.dosing.timing.pricing import smoothed

LONGEST_GAP = 0.15  # of the plan's length


@inner
def look_ahead(p: Problem, s: Solution, t: Timing) -> None:
    """Fill in `ahead` and `run_end`."""
    jobs = p.jobs
    for vessel in range(len(s.counts)):
        row, ahead, run_end = s.sequence[vessel], t.ahead[vessel], t.run_end[vessel]
        count, holds, total = s.counts[vessel], p.vessels[vessel].holds, 0
        for position in range(count):
            job = jobs[row[position]]
            ahead[position] = total
            total += max(job.least, 1)
            if job.recipe != holds:
                total += p.cleanings[p.vessel_change[holds, job.recipe]].seconds
                holds = job.recipe
        ahead[count], end = total, count
        for position in range(count - 1, -1, -1):
            if jobs[row[position]].recipe != holds:
                holds, end = jobs[row[position]].recipe, position + 1
            run_end[position] = end


@inner
def spread(p: Problem, s: Solution, t: Timing) -> float:
    """How many materials want a line at an average moment.

    Cleanings fall in rare steps; this falls with each move that gathers a material's uses. A gap
    between uses counts for less the longer it is, as the line can then be given up.
    """
    needed_until, positions, length = t.needed_until, t.scratch, 1.0
    for material in range(len(needed_until)):
        needed_until[material] = NONE
    for vessel in range(len(s.counts)):
        positions[vessel] = 0
        length += t.ahead[vessel, s.counts[vessel]] / len(s.counts)
    total, longest = 0.0, LONGEST_GAP * length
    while True:
        first, start = NONE, IDLE
        for vessel in range(len(s.counts)):
            if positions[vessel] < s.counts[vessel] and t.ahead[vessel, positions[vessel]] < start:
                first, start = vessel, t.ahead[vessel, positions[vessel]]
        if first == NONE:
            return total / length
        materials = p.contested[p.jobs[s.sequence[first, positions[first]]].recipe]
        positions[first] = t.run_end[first, positions[first]]
        end, place = t.ahead[first, positions[first]], 0
        while materials[place] != NONE:
            until = needed_until[materials[place]]
            gap = 0 if until == NONE else max(0, start - until)
            total += max(0, end - max(start, until)) + gap * longest / (gap + longest)
            needed_until[materials[place]] = max(until, end)
            place += 1


@inner
def outlook(p: Problem, s: Solution, t: Timing, smoothing: float) -> float:
    """The guide if nothing waited and no line were cleaned from here on."""
    last, total, squares = 0, 0.0, 0.0
    for vessel in range(len(s.counts)):
        finish = t.vessels[0, vessel].lag + t.ahead[vessel, s.counts[vessel]]
        last, total, squares = max(last, finish), total + finish, squares + float(finish) ** 2
    length = smoothed(last, total, squares, len(s.counts), smoothing)
    return float(t.tallies[0].cost + p.rules[0].labour * length)


@inner
def sketch_jobs(s: Solution, t: Timing) -> None:
    """Stand in for a timing pass, as far as moves need one."""
    for vessel in range(len(s.counts)):
        for position in range(s.counts[vessel]):
            timed = t.jobs[s.sequence[vessel, position]]
            timed.begin = timed.end = timed.mark = t.ahead[vessel, position] // 60

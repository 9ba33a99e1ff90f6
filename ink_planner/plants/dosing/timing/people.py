"""Operators as a cumulative resource: when enough of them are free, and booking them.

The pass keeps how many are busy as a step function. Unlike a line's timeline it has gaps that later
bookings may use, since a cleaning is only booked once a dose needs it, and so lies in the past. It
keeps a fixed number of steps, and nothing can be booked before the oldest.
"""

from ink_planner.core.compiled import Records, inner
from ink_planner.plants.dosing.timing.arrays import IDLE, NEVER, Problem, Timing
from ink_planner.plants.dosing.timing.blocking import earliest

DROPPED_STEPS = 8  # at a time, when the step function is full


@inner
def roster_at(rosters: Records, moment: int) -> int:
    low = 0
    high = 1
    while high < len(rosters) and rosters[high].start <= moment:  # plans use the front
        low = high
        high *= 2
    high = min(high, len(rosters))
    while high - low > 1:
        middle = (low + high) // 2
        if rosters[middle].start <= moment:
            low = middle
        else:
            high = middle
    return low


@inner
def _people_free(p: Problem, t: Timing, start: int, seconds: int, people: int) -> int:
    """The first start from `start` on with that many free throughout."""
    busy = t.busy[0]
    rosters = p.process.rosters
    count = t.tallies[0].busy_steps
    start = max(start, busy[0].start)
    step = count - 1
    while busy[step].start > start:
        step -= 1
    roster = roster_at(rosters, start)
    moment = start
    while moment < start + seconds and start < NEVER:
        step_end = busy[step + 1].start if step + 1 < count else IDLE
        roster_end = rosters[roster + 1].start if roster + 1 < len(rosters) else IDLE
        moment = min(step_end, roster_end)
        if busy[step].people + people > rosters[roster].people:
            start = min(moment, NEVER)
        step += step_end == moment
        roster += roster_end == moment
    return start


@inner
def manned_start(
    p: Problem,
    t: Timing,
    start: int,
    seconds: int,
    needs: tuple[int, ...],
    people: int,
    attended: int,
) -> int:
    """As `earliest`, for work that also needs people for its first `attended` seconds."""
    while True:
        start = earliest(p.spans, p.span_lists, start, seconds, needs)
        later = _people_free(p, t, start, attended, people) if people and attended else start
        if later == start or later >= NEVER:
            return later
        start = later


@inner
def _step_from(t: Timing, moment: int) -> int:
    """The step that begins at a moment, which is made if there is none."""
    busy = t.busy[0]
    tally = t.tallies[0]
    step = tally.busy_steps - 1
    while busy[step].start > moment:
        step -= 1
    if busy[step].start == moment:
        return int(step)
    for later in range(tally.busy_steps, step, -1):
        busy[later] = busy[later - 1]
    busy[step + 1].start = moment
    tally.busy_steps += 1
    return int(step + 1)


@inner
def book_people(t: Timing, start: int, seconds: int, people: int) -> None:
    busy = t.busy[0]
    tally = t.tallies[0]
    if not (people and seconds) or start >= NEVER:
        return
    if tally.busy_steps + 2 > len(busy):
        tally.busy_steps -= DROPPED_STEPS
        for step in range(tally.busy_steps):
            busy[step] = busy[step + DROPPED_STEPS]
    first = _step_from(t, max(start, busy[0].start))
    for step in range(first, _step_from(t, max(start + seconds, busy[0].start))):
        busy[step].people += people


@inner
def labour_cost(p: Problem, moment: int) -> float:
    """Up to a moment, where shifts differ in what they cost."""
    roster = p.process.rosters[roster_at(p.process.rosters, moment)]
    return float(roster.paid + (moment - roster.start) * roster.per_second)

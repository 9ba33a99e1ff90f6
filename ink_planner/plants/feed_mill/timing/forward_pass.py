"""Times a whole plant in one pass along the order of grinding, and scores it.

A job whose silo cannot be ready before a later job is ground is put off until it can, so that
every order of grinding gives a plan.
"""

import math
from typing import Any

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Records, inlined, inner, lean_kernel
from ink_planner.plants.feed_mill.plant.model import NEVER, TOLERANCE
from ink_planner.plants.feed_mill.timing.layout import lay_out
from ink_planner.plants.feed_mill.timing.records import (
    LATE_JOB_SECONDS,
    MAKESPAN,
    MAXIMUM,
    NONE,
    TOTAL,
    TOTAL_MAKESPAN,
    Mill,
)
from ink_planner.plants.feed_mill.timing.stages import (
    book_route,
    end_run,
    grind,
    press_on,
    released,
)

MISPLACED_SECONDS = 600.0  # what each place between a job and its pin counts for
CALM_SECONDS = 3600.0  # jobs needed much further ahead than this are about equally urgent
IDLE_WEIGHT = 10.0  # a second of idle line, against a second of urgency


@inlined
def _can_enter(jobs: Records, job: Any) -> bool:
    return bool(job.meal or (jobs[job.follows].ground and jobs[job.gate].pressed))


@inlined
def _reset(mill: Mill) -> None:
    line = mill.line[0]
    line.mill, line.mixer_1 = line.mill_before, line.mixer_1_before
    line.mixer_2, line.product = line.mixer_2_before, line.product_before
    line.flow, line.head, line.deferred, line.stuck = 0.0, 0, False, False
    for index in range(line.jobs):
        mill.jobs[index].ground, mill.jobs[index].pressed = mill.jobs[index].in_silo, False
    for index in range(len(mill.routes)):
        route = mill.routes[index]
        route.free, route.locks = route.free_before, route.locks_before
    for index in range(len(mill.bins)):
        kept = mill.bins[index]
        kept.since, kept.until = kept.since_before, kept.until_before
        kept.product = kept.product_before
    for number in range(len(mill.presses)):
        press = mill.presses[number]
        press.free, press.end = max(press.end_before, line.now), press.end_before
        press.next, press.unfed, press.route, press.route_from = 0, 0, press.route_before, 0.0
        press.first_cooler = NEVER
        if press.running and (mill.counts[number] == 0 or mill.jobs[mill.queues[number, 0]].opens):
            press.first_cooler = end_run(mill, number)


@inner
def _grant_route(mill: Mill, until: float) -> int:
    """Give a conveyor to the run that can start first, if that is by `until`; gives its press."""
    chosen, chosen_route, chosen_start = NONE, NONE, math.inf
    for number in range(len(mill.presses)):
        press = mill.presses[number]
        if press.route != NONE or press.next == mill.counts[number]:
            continue
        job, choice = mill.jobs[mill.queues[number, press.next]], 0
        while job.ground and mill.options[job.product, number, choice] != NONE:
            route = mill.options[job.product, number, choice]
            start = max(press.free, job.entry, mill.routes[route].free)
            if mill.routes[route].locks == 0 and start < chosen_start:
                chosen, chosen_route, chosen_start = number, route, start
            choice += 1
    if chosen == NONE or chosen_start > until:
        return NONE
    mill.presses[chosen].route = chosen_route
    mill.presses[chosen].route_from = mill.routes[chosen_route].free
    book_route(mill.routes, mill.clashes, chosen_route, 1, 0.0)
    return chosen


@inlined
def _next_listed(mill: Mill, meal_only: bool) -> int:
    line, last = mill.line[0], len(mill.presses)
    while line.head < mill.counts[last]:
        index = mill.queues[last, line.head]
        if not mill.jobs[index].ground and (mill.jobs[index].meal or not meal_only):
            return int(index)
        line.head += 1
    return NONE


@inlined
def _most_urgent(mill: Mill) -> int:
    """Of each press's next job and the next meal: needed soon, ready now, the same product."""
    line, jobs, last = mill.line[0], mill.jobs, len(mill.presses)
    clock, chosen, least = max(line.mill, line.now), NONE, math.inf
    for number in range(last + 1):
        if number == last:
            index = _next_listed(mill, True)
            need = jobs[index].need
        else:
            press, count = mill.presses[number], mill.counts[number]
            while press.unfed < count and jobs[mill.queues[number, press.unfed]].ground:
                press.unfed += 1
            index = mill.queues[number, press.unfed] if press.unfed < count else NONE
            need = max(press.free, jobs[index].need) - press.urgency
        job = jobs[index]
        if index == NONE or not _can_enter(jobs, job):
            continue
        slack = need - clock - job.in_mill - job.mix
        score = slack if slack < 0 else slack * CALM_SECONDS / (slack + CALM_SECONDS)
        score += IDLE_WEIGHT * max(0.0, max(released(line, jobs, job), job.pin_grind) - clock)
        if job.product == line.product:
            score -= line.same_product_bonus
        if score < least:
            chosen, least = index, score
    return chosen


@inlined
def _first_possible(mill: Mill, start: int) -> int:
    last = len(mill.presses)
    for place in range(start, mill.counts[last]):
        index = mill.queues[last, place]
        if not mill.jobs[index].ground and _can_enter(mill.jobs, mill.jobs[index]):
            return int(index)
    return NONE


@inner
def time_plan(mill: Mill, by_urgency: bool) -> None:
    """Grind in the listed order, or let urgency choose. The queues must be laid out."""
    line, last = mill.line[0], len(mill.presses)
    _reset(mill)
    place, woken = 0, 0
    while True:
        index, number = NONE, NONE
        if woken < last:
            number, woken = woken, woken + 1
        else:
            index = _most_urgent(mill) if by_urgency else _next_listed(mill, False)
            if index != NONE and not _can_enter(mill.jobs, mill.jobs[index]):
                index = NONE
            if line.routed:
                number = _grant_route(mill, math.inf if index == NONE else line.mill)
        if number == NONE:
            if place == mill.counts[last]:
                return
            if index == NONE:
                index = _first_possible(mill, 0 if by_urgency else line.head)
                line.deferred = True
            if index == NONE:
                line.stuck = True
                return
            job = mill.jobs[index]
            grind(mill, job)
            mill.made[place], place = index, place + 1
            if job.meal:
                job.finish = job.blend_end
                continue
            number = job.press
        press_on(mill, number)


@inner
def breach(mill: Mill, places: bool) -> float:
    """How far the timed plan is from its pins, and from having room for jobs already ground."""
    jobs, off = mill.jobs, 0.0
    for index in range(mill.line[0].jobs):
        job = jobs[index]
        if job.pin_start >= 0:
            off += max(0.0, job.start - job.pin_start - TOLERANCE / 2)
        if job.pin_grind >= 0:
            off += max(0.0, job.grind_start - job.pin_grind - TOLERANCE / 2)
        if job.pin_rank != NONE:
            off += MISPLACED_SECONDS * abs(
                mill.presses[job.press].pressed + job.rank - job.pin_rank
            )
        if job.in_silo and job.entry > mill.line[0].now:
            off += max(0.0, jobs[job.gate].finish - job.entry - TOLERANCE / 2)
    for place in range(mill.counts[len(mill.presses)] if places else 0):
        if jobs[mill.made[place]].pin_place != NONE:
            off += MISPLACED_SECONDS * abs(place - jobs[mill.made[place]].pin_place)
    return off


@inlined
def measure(code: int, total: float, worst: float, late: int) -> float:
    return total if code == TOTAL else worst if code == MAXIMUM else late * LATE_JOB_SECONDS


@inner
def score(mill: Mill, places: bool) -> tuple[float, float, float, float]:
    """The breach, the two levels of the objective, and the total tardiness."""
    line = mill.line[0]
    total, worst, late, latest = 0.0, 0.0, 0, 0.0
    for index in range(line.jobs):
        job = mill.jobs[index]
        latest = max(latest, job.finish)
        if job.finish > job.due + TOLERANCE:
            total += job.finish - job.due
            worst, late = max(worst, job.finish - job.due), late + 1
    off = breach(mill, places) if line.pinned else 0.0
    if line.stuck or latest >= NEVER:
        off += NEVER
    makespan, ends = max(line.mixer_1, line.mixer_2, line.mill), 0.0
    for number in range(len(mill.presses)):
        makespan, ends = max(makespan, mill.presses[number].end), ends + mill.presses[number].end
    if line.objective == MAKESPAN:
        second = makespan
    elif line.objective == TOTAL_MAKESPAN:
        second = ends + line.mill + line.mixer_1 + line.mixer_2
    else:
        second = ends + line.flow
    return off, measure(line.measure, total, worst, late), second, total


@lean_kernel
def evaluate(arrays: Mill) -> tuple[float, float, float]:
    """Lay out and time the queues as listed: the breach (infinite if unsound) and both levels."""
    mill, sound = by_reference(arrays), True
    for number in range(len(mill.presses)):
        mill.presses[number].unsound = not lay_out(mill, number)
        sound = sound and not mill.presses[number].unsound
    if not sound:
        return math.inf, math.inf, math.inf
    time_plan(mill, False)
    off, first, second, _ = score(mill, True)
    return off, first, second

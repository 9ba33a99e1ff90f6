"""What follows from one press's queue alone: runs, changeovers, silos and what each job awaits."""

from typing import Any

from ink_planner.core.compiled import Floats, Records, inlined, inner
from ink_planner.plants.feed_mill.plant.model import TOLERANCE
from ink_planner.plants.feed_mill.timing.records import NONE, Mill

SPARE_KG = 1e-6
ON_LINE, ON_PRESS = range(2)


@inlined
def clear_of_stops(stops: Floats, queue: int, start: float, length: float) -> float:
    """The first moment from `start` at which the unit can work this long without a stop."""
    stop = 0
    while start + length > stops[queue, stop, 0] + TOLERANCE / 10:
        if start < stops[queue, stop, 1]:
            start = stops[queue, stop, 1]
        stop += 1
    return start


@inlined
def _choose_silo(jobs: Records, silos: Records, press: Any, product: int) -> int:
    """The silo that holds the product, else the one free first; none with later jobs in it."""
    chosen = NONE
    for index in range(press.first_silo, press.end_silo):
        silo = silos[index]
        if silo.waiting == 0:
            if jobs[silo.newest].product == product:
                return index
            if chosen == NONE or silo.free < silos[chosen].free:
                chosen = index
    return chosen


@inlined
def _overflow(jobs: Records, silos: Records, press: Any, kg: float, in_use: int) -> int:
    """The silo for a run's next job: another one if that is empty before this one has room."""
    own = silos[in_use]
    if own.load + kg <= own.capacity + SPARE_KG:
        return in_use
    chosen, soonest = in_use, jobs[own.oldest].estimate
    for index in range(press.first_silo, press.end_silo):
        if silos[index].waiting == 0 and silos[index].free < soonest:
            chosen, soonest = index, silos[index].free
    return chosen


@inlined
def _fill(jobs: Records, silo: Any, index: int) -> None:
    """Put a job in a silo. Its gate is the last job that must be pressed to make room."""
    job = jobs[index]
    job.follows = silo.newest
    jobs[silo.newest].next_in_silo = index
    if jobs[silo.newest].product != job.product:
        silo.gate, silo.oldest, silo.load = silo.newest, index, 0.0
    silo.newest = index
    silo.load += job.kg
    while silo.load > silo.capacity + SPARE_KG and silo.oldest != index:
        silo.gate = silo.oldest
        silo.load -= jobs[silo.oldest].kg
        silo.oldest = jobs[silo.oldest].next_in_silo
    job.gate, job.silo_from = silo.gate, silo.available


@inner
def lay_out(mill: Mill, number: int) -> bool:
    """Call it after each change of a press's queue. False if the silos do not allow that order."""
    jobs, silos, line, press = mill.jobs, mill.silos, mill.line[0], mill.presses[number]
    for index in range(press.first_silo, press.end_silo):
        silo, left = silos[index], line.jobs + index
        silo.oldest, silo.newest, silo.gate, silo.load = left, left, NONE, jobs[left].kg
        silo.waiting, silo.free = silo.ground_jobs, max(silo.available, jobs[left].finish)
    product, die, in_use, running = press.product, press.die, press.silo, press.running
    clock, previous = max(press.end_before, line.now), NONE
    if press.resumes != NONE and mill.queues[number, 0] != press.resumes:
        return False
    for rank in range(mill.counts[number]):
        index = mill.queues[number, rank]
        job = jobs[index]
        goes_on = running and job.product == product
        if job.in_silo:
            ahead = jobs[silos[job.silo].newest]
            if ahead.entry > job.entry and silos[job.silo].newest != press.resumes:
                return False
            silos[job.silo].waiting -= 1
        else:
            keeps = goes_on and in_use != NONE
            job.silo = in_use if keeps else _choose_silo(jobs, silos, press, job.product)
            if keeps and line.both_silos:
                job.silo = _overflow(jobs, silos, press, job.kg, in_use)
            if job.silo == NONE or silos[job.silo].waiting:
                return False
        _fill(jobs, silos[job.silo], index)
        job.press, job.rank, job.closes = number, rank, True
        job.opens = not goes_on or not (line.both_silos or in_use == NONE or in_use == job.silo)
        job.setup, job.seconds = 0.0, mill.seconds[index, number]
        if job.opens:
            job.seconds += mill.start_up[job.product, number]
            job.setup = mill.rinses[ON_PRESS, product, job.product] if line.rinsed else 0.0
            if die != NONE and die != job.die:
                job.setup += line.die_change
            clock += press.cooler * running
        else:
            jobs[previous].closes = False
        # As if the line always kept up.
        job.need = clear_of_stops(mill.stops, number, max(clock, job.release), job.seconds)
        clock = job.estimate = job.need + job.setup + job.seconds
        silos[job.silo].free = clock
        product, die, in_use, running, previous = job.product, job.die, job.silo, True, index
    return True

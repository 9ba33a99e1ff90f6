"""The timing of one job: through the line, and on its press."""

from typing import Any

from ink_planner.core.compiled import Ints, Records, inlined, inner
from ink_planner.plants.feed_mill.plant.model import NEVER, TOLERANCE
from ink_planner.plants.feed_mill.timing.layout import ON_LINE, clear_of_stops
from ink_planner.plants.feed_mill.timing.records import NONE, Mill


@inner
def _take_bin(bins: Records, stores: Ints, job: Any, finish: float) -> float:
    """Book a finished-product silo up to the job's due date. Gives the earliest finish."""
    chosen, chosen_from, chosen_idle = NONE, NEVER, NEVER
    for index in range(stores[job.store], stores[job.store + 1]):
        shared = bins[index].product == job.product
        free = bins[index].since if shared else bins[index].until
        idle = -1.0 if shared else max(0.0, finish - free)
        free = max(free, finish)
        if free < chosen_from or (free == chosen_from and idle < chosen_idle):
            chosen, chosen_from, chosen_idle = index, free, idle
    if chosen_from >= job.due:
        return max(finish, float(job.due))
    taken = bins[chosen]
    if taken.product != job.product:
        taken.product, taken.since = job.product, taken.until
    taken.until = max(taken.until, job.due)
    return chosen_from


@inlined
def released(line: Any, jobs: Records, job: Any) -> float:
    """When grinding may start, so that the job never blocks the line waiting for its silo."""
    if job.meal:
        return float(job.release)
    ready = max(jobs[job.gate].finish, job.silo_from)
    return float(max(job.release, ready - job.grind - job.mix - line.transfer))


@inlined
def grind(mill: Mill, job: Any) -> None:
    line, stops = mill.line[0], mill.stops
    rinse = mill.rinses[ON_LINE, line.product, job.product] if line.rinsed else 0.0
    setup = line.setup if line.product != NONE and line.product != job.product else 0.0
    start = max(released(line, mill.jobs, job), job.pin_grind, max(line.mill, line.now) + rinse)
    if job.meal and job.store != NONE:
        lead = job.in_mill + job.mix + job.blend + (0.0 if line.anticipatory else setup)
        start = _take_bin(mill.bins, mill.stores, job, start + lead) - lead
    job.ground = True
    while start < NEVER:
        ground = start + job.grind
        job.mix_start = max(start, ground - line.unload_before, line.mixer_1 + rinse)
        job.mill_end = max(job.mix_start + job.unload, ground + line.unload_after)
        job.blend_start = max(job.mill_end + job.mix, line.mixer_2 + rinse)
        since = line.mixer_2 + rinse if line.anticipatory else job.blend_start
        ready = max(job.blend_start, since + setup)
        job.blend_end = ready + job.blend
        mix_end, begin = job.blend_start + line.mixer_unload, start - rinse
        clear = clear_of_stops(stops, len(mill.presses), begin, max(job.blend_end, mix_end) - begin)
        if clear - begin < TOLERANCE / 10:
            job.grind_start, job.entry = start, ready + line.transfer
            line.mill, line.mixer_1, line.mixer_2 = job.mill_end, mix_end, job.blend_end
            line.product = job.product
            line.flow += job.mill_end - start + mix_end - job.mix_start
            line.flow += job.blend_end - job.blend_start
            return
        start = clear + rinse
    job.grind_start = job.entry = job.blend_end = NEVER


@inner
def book_route(routes: Records, clashes: Any, route: int, locks: int, until: float) -> None:
    """Lock (+1) or free (-1) every route that cannot be used together with this one."""
    for other in range(len(routes)):
        if clashes[route, other]:
            routes[other].locks += locks
            routes[other].free = max(routes[other].free, until)


@inlined
def end_run(mill: Mill, number: int) -> float:
    """Empty the cooler. Gives when that starts: NEVER if the press is down for good by then."""
    press = mill.presses[number]
    start = clear_of_stops(mill.stops, number, press.free, press.cooler)
    press.free = start + press.cooler
    if start < NEVER:
        press.end = press.free
    if press.route != NONE:
        book_route(mill.routes, mill.clashes, press.route, -1, press.end)
        press.route = NONE
    return start


@inlined
def press_on(mill: Mill, number: int) -> None:
    """Press the queue's next jobs, as far as they are ground and have a conveyor."""
    press = mill.presses[number]
    while press.next < mill.counts[number]:
        job = mill.jobs[mill.queues[number, press.next]]
        if not job.ground or (job.routed and press.route == NONE):
            return
        start = max(press.free, job.entry, press.route_from) + job.setup
        start = max(start, job.press_from, job.pin_start, job.blend_end - job.seconds)
        if job.store != NONE:
            start = _take_bin(mill.bins, mill.stores, job, start + job.seconds) - job.seconds
        length = job.setup + job.seconds
        job.start = clear_of_stops(mill.stops, number, start - job.setup, length) + job.setup
        press.free = press.end = job.finish = job.start + job.seconds
        job.pressed, job.route = True, press.route
        press.next += 1
        if job.closes:
            job.cooler = end_run(mill, number)

"""Time costs nothing, so CP-SAT puts runs anywhere. This moves all as early as its order allows."""

from collections import defaultdict
from itertools import pairwise

from ink_planner.plants.ice_cream.plant.durations import duration, lead_range, treating
from ink_planner.plants.ice_cream.plant.model import MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.blending import treatment_free
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule, Sublot

Step = Run | Sublot
Link = tuple[Step | None, Step, int]  # the second starts this long after the first, or after 0


def move_early(work: Workload, schedule: Schedule) -> None:
    """Changes the starts in place. The schedule shows that the links can all hold."""
    links = [*_line_links(work, schedule), *_mix_links(work, schedule)]
    if work.real_tanks:
        links += _tank_links(work, schedule)
    steps: list[Step] = [*schedule.runs, *schedule.mix_order()]
    links.sort(key=lambda link: link[1].start)
    for step in steps:
        step.start = 0
    for _ in range(len(steps) + 1):
        moved = False
        for before, after, seconds in links:
            if (start := (before.start if before else 0) + seconds) > after.start:
                after.start, moved = start, True
        if not moved:
            return


def _line_links(work: Workload, schedule: Schedule) -> list[Link]:
    model, links = work.model, list[Link]()
    for name, line in model.lines.items():
        before: Run | None = None
        free, holds = work.past.free[name], work.past.holds[name]
        for run in schedule.on(name):
            job = work.jobs[run.product]
            links.append((before, run, free + model.line_changeover(name, holds, run.product)))
            links.append((None, run, job.time or job.options[name].earliest))
            for done, sublot in run.placed():
                low, high = lead_range(model, job.product, line, done, sublot.kg, work.real_tanks)
                links += [(run, sublot, low), (sublot, run, -high)]
            before, free, holds = run, run.end(work) - run.start, run.product
    return links


def _mix_links(work: Workload, schedule: Schedule) -> list[Link]:
    model, links = work.model, list[Link]()
    before: Sublot | None = None
    free, base, treated = (
        work.past.free[MIX_PLANT],
        work.past.holds[MIX_PLANT],
        treatment_free(work),
    )
    for sublot in schedule.mix_order():
        product = model.products[sublot.product]
        links.append(
            (before, sublot, free + model.mix_changeovers.get((base, product.recipe.base), 0))
        )
        if sublot.dose:
            lot = work.lot(sublot.lot)
            begun = max(treated, lot.ready) if model.cumulative_treatment else lot.ready
            treated = begun + treating(lot, sublot.dose)
            links.append((None, sublot, treated))
        before, free, base = sublot, duration(sublot.kg, product.mix_rate), product.recipe.base
    return links


def _tank_links(work: Workload, schedule: Schedule) -> list[Link]:
    turns, links = defaultdict(list), list[Link]()
    for booking in schedule.bookings(work):
        turns[booking.tank].append(booking)
    for tank, bookings in turns.items():
        links.append((None, bookings[0].sublot, work.past.free[tank] - bookings[0].load.fill))
        for first, second in pairwise(bookings):
            gap = first.load.drained + work.model.tank_cleaning - second.load.fill
            links.append((first.run, second.sublot, gap))
    return links

"""The Gantt chart of machines and silos."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from ink_planner.core.chart import Bar, Chart, Lane, Style
from ink_planner.core.events import DONE, STARTED
from ink_planner.core.plan import Activity
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    GRIND,
    GRINDING,
    LINE,
    MILL,
    MIX,
    NEVER,
    PRESS,
    STORE,
)
from ink_planner.plants.feed_mill.views.reading import Reading

SHORTEST_WAIT_MINUTES = 0.5
OPEN_END_MINUTES = 120  # how far beyond the plan a stop until further notice is drawn
HOURS_BEYOND_MINUTES = 3 * 24 * 60  # how far beyond it closed hours are
LEGEND = {Style.CONTENT.value: "Earlier work", Style.WAIT.value: "Waiting or blocked"}


def chart_of(reading: Reading) -> Chart:
    """Every bar of a job or a silo is labelled with its product, as a run is when zoomed out."""
    model, plan = reading.model, reading.plan
    pins = defaultdict(list)
    for pin in plan.pins:
        pins[pin.batch, pin.part].append(pin.aspect)
    bars = []
    for index, activity in enumerate(plan.activities):
        if bar := _bar(reading, activity, index):
            pinned = pins[bar.batch, bar.part] if bar.style is Style.BATCH or bar.part else []
            bars.append(bar._replace(pins=tuple(pinned)) if pinned else bar)
    end = max([plan.now, *(activity.end for activity in plan.activities)])
    first = min([0, *(activity.start for activity in plan.activities)])
    bars += (*_waits(reading), *_silos(reading, end), *_stops(reading, first, end))
    limit = (end + HOURS_BEYOND_MINUTES) * 60
    closed = model.hours.closed_between(first * 60, limit)
    shifts = takewhile(lambda shift: shift[0] < limit, model.hours.calendar.shifts)
    return Chart(
        model.clock,
        tuple(_lanes(reading)),
        tuple(bars),
        tuple((start / 60, min(until, limit) / 60) for start, until in closed),
        tuple((start / 60, until / 60) for start, until in shifts),
        LEGEND,
    )


def _lanes(reading: Reading) -> Iterator[Lane]:
    model = reading.model
    yield from (Lane(unit, "Grinding line", main=unit == MILL) for unit in LINE)
    yield from (Lane(press, "Presses", main=True) for press in reading.presses)
    yield from (Lane(s, f"Silos of {p.name}") for p in model.presses.values() for s in p.silos)
    yield from (Lane(silo, "Removed silos") for silo in reading.silos if silo not in model.silos)


def _bar(reading: Reading, activity: Activity, index: int) -> Bar | None:
    name, place = activity.batch, (activity.unit, activity.start, activity.end)
    if activity.kind == STORE:
        return None
    if activity.kind not in (GRIND, MIX, BLEND, PRESS):
        style = Style.CLEANING if activity.kind == COOLER else Style.HARD_CLEANING
        return Bar(*place, style, activity.kind, batch=name, activity=index)
    trace, product = reading.traces[name], reading.model.jobs[name].product
    main = reading.is_made(name) and activity.kind == (GRIND if product.meal else PRESS)
    if main and activity.kind == PRESS:  # one bar, also where a stop cuts it in two
        if activity is not trace.pressings[-1]:
            return None
        place = activity.unit, trace.pressings[0].start, activity.end
    late_by = reading.lateness(name) if main else 0
    return Bar(
        *place,
        Style.BATCH if main else Style.WORK,
        product.name,
        product.colour,
        name,
        product.name,
        GRINDING if activity.kind == GRIND and not product.meal else "",
        index,
        late=late_by > 0,
        mark=_mark(reading, name) if main or name in reading.model.scrapped else "",
        late_by=late_by,
    )


def _mark(reading: Reading, name: str) -> str:
    if name in reading.model.scrapped:
        return "scrapped"
    marks = reading.model.marks.get(name)
    return "" if marks is None else DONE if marks.done else STARTED


def _waits(reading: Reading) -> Iterator[Bar]:
    unloading = reading.model.stages.mixer_1_unload_seconds / 60
    for unit in LINE:
        for activity in reading.on_unit[unit]:
            if (minutes := reading.blocked(activity)) >= SHORTEST_WAIT_MINUTES:
                end = activity.end - (unloading if activity.kind == MIX else 0)
                yield Bar(unit, end - minutes, end, Style.WAIT, "blocked", batch=activity.batch)
    for press in reading.model.presses:
        free = reading.model.available.get(press, 0) / 60
        for activity in reading.on_unit[press]:
            free = max([free, *reading.pause_ends(press, free, activity.start)])
            if activity.batch and activity.start - free >= SHORTEST_WAIT_MINUTES:
                yield Bar(press, free, activity.start, Style.WAIT, "waiting", batch=activity.batch)
            free = activity.end


def _silos(reading: Reading, end: float) -> Iterator[Bar]:
    for silo in reading.silos:
        for start, until, product, jobs, _ in reading.fillings(silo):
            until = end if jobs[-1] in reading.held else until
            colour = reading.model.products[product].colour
            yield Bar(silo, start, until, Style.WORK, product, colour, recipe=product)


def _stops(reading: Reading, first: float, end: float) -> Iterator[Bar]:
    for unit, free in reading.model.available.items():
        if free > 0:
            yield Bar(unit, 0, free / 60, Style.CONTENT, "earlier work")
    for stop in reading.model.downtime:
        start = stop.start / 60
        until = max(start, end) + OPEN_END_MINUTES if stop.end >= NEVER else stop.end / 60
        if until > max(start, first) and stop.unit in (*LINE, *reading.presses):
            yield Bar(stop.unit, max(start, first), until, Style.DOWN, stop.reason or "down")

"""The Gantt chart of machines and silos."""

from collections import defaultdict
from collections.abc import Iterator

from ink_planner.core.chart import Bar, Chart, Lane, Style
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
LEGEND = {Style.CONTENT.value: "Earlier work", Style.WAIT.value: "Waiting or blocked"}


def chart_of(reading: Reading) -> Chart:
    model, plan = reading.model, reading.plan
    lanes = (
        *(Lane(unit, "Grinding line", main=unit == MILL) for unit in LINE),
        *(Lane(press, "Presses", main=True) for press in model.presses),
        *(Lane(s, f"Silos of {p.name}") for p in model.presses.values() for s in p.silos),
    )
    pins = defaultdict(list)
    for pin in plan.pins:
        pins[pin.batch, pin.part].append(pin.aspect)
    bars = []
    for index, activity in enumerate(plan.activities):
        if activity.kind != STORE:
            bar = _bar(reading, activity, index)
            pinned = pins[bar.batch, bar.part] if bar.style is Style.BATCH or bar.part else []
            bars.append(bar._replace(pins=tuple(pinned)) if pinned else bar)
    end = max([plan.now, *(activity.end for activity in plan.activities)])
    bars += (*_waits(reading), *_silos(reading, end), *_stops(reading, end))
    return Chart(model.clock, lanes, tuple(bars), legend=LEGEND)


def _bar(reading: Reading, activity: Activity, index: int) -> Bar:
    name, place = activity.batch, (activity.unit, activity.start, activity.end)
    if activity.kind not in (GRIND, MIX, BLEND, PRESS):
        style = Style.CLEANING if activity.kind == COOLER else Style.HARD_CLEANING
        return Bar(*place, style, activity.kind, batch=name, activity=index)
    model, trace, product = reading.model, reading.traces[name], reading.model.jobs[name].product
    last = trace.stages[GRIND] if product.meal else trace.pressings[-1] if trace.pressings else None
    main = activity is last and reading.is_made(name)
    return Bar(
        *place,
        Style.BATCH if main else Style.WORK,
        name if main else product.name,
        product.colour,
        name,
        product.name,
        GRINDING if activity.kind == GRIND and not product.meal else "",
        index,
        late=main and reading.lateness(name) > 0,
        mark="scrapped"
        if name in model.scrapped
        else model.marks.get(name, ("",))[0]
        if main
        else "",
    )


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
            for stop in reading.model.stops(press):
                if stop.start / 60 < activity.start:
                    free = max(free, stop.end / 60)
            if activity.batch and activity.start - free >= SHORTEST_WAIT_MINUTES:
                yield Bar(press, free, activity.start, Style.WAIT, "waiting", batch=activity.batch)
            free = activity.end


def _silos(reading: Reading, end: float) -> Iterator[Bar]:
    for silo in reading.model.silos:
        for start, until, product, jobs, _ in reading.fillings(silo):
            until = end if jobs[-1] in reading.held else until
            colour = reading.model.products[product].colour
            yield Bar(silo, start, until, Style.WORK, product, colour, recipe=product)


def _stops(reading: Reading, end: float) -> Iterator[Bar]:
    for unit, free in reading.model.available.items():
        if free > 0:
            yield Bar(unit, 0, free / 60, Style.CONTENT, "earlier work")
    for stop in reading.model.downtime:
        start = stop.start / 60
        until = max(start, end) + OPEN_END_MINUTES if stop.end >= NEVER else stop.end / 60
        if until > max(start, 0):
            yield Bar(stop.unit, max(start, 0), until, Style.DOWN, stop.reason or "down")

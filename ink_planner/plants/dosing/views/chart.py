"""The Gantt chart: vessels on top, then the lines by type."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from ink_planner.core.calendar import DAY, Span
from ink_planner.core.chart import Bar, Chart, Lane, Period, Style
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    EQUIPMENT,
    UNATTENDED,
    part_of,
)
from ink_planner.plants.dosing.plant.model import FOREVER, Model
from ink_planner.plants.dosing.state.workload import LINE_PIN
from ink_planner.plants.dosing.views.layout import Layout, Run
from ink_planner.plants.dosing.views.people import people_of

HOURS_SHOWN_BEYOND = 14 * DAY  # minutes past the plan's end, for bars that are dragged there
DOWN_SHOWN_BEYOND = 120

Pins = dict[tuple[str, str], tuple[str, ...]]  # the aspects, by batch and part


def chart_of(model: Model, plan: Plan) -> Chart:
    layout = Layout(model, plan)
    model = layout.model
    end = max([plan.now, *(activity.end for activity in plan.activities)])
    first = min([0, *(activity.start for activity in plan.activities)])
    colours = model.colours
    pins: Pins = defaultdict(tuple)
    for pin in plan.pins:
        pins[pin.batch, pin.part if pin.aspect == LINE_PIN else ""] += (pin.aspect,)
    downtime = list(_downtime(model, first, end))
    outside = list(_in_containers(layout, end))
    bars = (
        *_contents(layout, end),
        *_batches(layout, colours, pins, end),
        *_doses_and_cleanings(layout, colours, pins),
        *outside,
        *downtime,
    )
    limit = end + HOURS_SHOWN_BEYOND
    closed = _until(model.calendar.closed_since(round(first * 60)), limit)
    shifts = _until(model.calendar.shifts, limit)
    lanes = tuple(_lanes(model, outside, downtime))
    legend = {Style.WINDOW.value: "Unattended"} if model.staged else {}
    return Chart(model.clock, lanes, bars, closed, shifts, legend, people_of(layout, first, limit))


def _lanes(model: Model, outside: Iterable[Bar], downtime: Iterable[Bar]) -> Iterator[Lane]:
    yield from (Lane(vessel, "Vessels", main=True) for vessel in model.vessels)
    # What a batch goes through after its vessel stands right beneath the vessels.
    yield from (
        Lane(place, "Containers", buffer=True)
        for place in dict.fromkeys(bar.unit for bar in outside)
    )
    for kind in sorted(dict.fromkeys(model.lines.values()), key=lambda k: k not in model.equipment):
        yield from (Lane(line, kind) for line, its in model.lines.items() if its == kind)
    for name in dict.fromkeys(bar.unit for bar in downtime):
        if name not in model.lines and name not in model.vessels:
            yield Lane(name, "Materials")


def _until(spans: Iterable[Span], limit: float) -> tuple[Period, ...]:
    shown = takewhile(lambda span: span[0] < limit * 60, spans)
    return tuple((start / 60, limit if end >= FOREVER else end / 60) for start, end in shown)


def _batches(layout: Layout, colours: dict[str, str], pins: Pins, end: float) -> Iterator[Bar]:
    for name, run in layout.runs.items():
        recipe = run.batch.recipe
        yield Bar(
            run.vessel,
            run.start,
            run.leaves,
            Style.BATCH,
            name,
            colours[recipe],
            name,
            recipe,
            pins=pins.get((name, ""), ()),
            late=layout.late_by(run) > 0,
            late_by=layout.late_by(run) if run.end > run.leaves else 0,
            mark=layout.marks.get(name, ""),
        )
        for start, until in run.idle():
            yield Bar(run.vessel, start, until, Style.WAIT, "", "", name, recipe)
        if layout.model.staged:
            yield from _unattended(run, run.vessel, outside=False)
        if end > run.end and layout.is_stuck(run):
            yield Bar(run.vessel, run.end, end, Style.WAIT, "held", "", name, recipe)


def _unattended(run: Run, place: str, *, outside: bool) -> Iterator[Bar]:
    name, recipe = run.batch.name, run.batch.recipe
    own = (a for a in run.activities if (AFTER_VESSEL in a.details) == outside)
    for start, end in dict.fromkeys((a.start, a.end) for a in own if UNATTENDED in a.details):
        yield Bar(place, start, end, Style.WINDOW, "", "", name, recipe)


def _in_containers(layout: Layout, end: float) -> Iterator[Bar]:
    """Each batch after its vessel, in the first row that is free."""
    free: list[float] = []
    runs = layout.runs.values() if layout.model.staged else ()
    for run in sorted(runs, key=lambda run: run.leaves):
        name, recipe = run.batch.name, run.batch.recipe
        held = name in layout.held and not layout.is_stuck(run)
        until = max(end, run.end) if held else run.end
        if until <= run.leaves:
            continue
        row = next((n for n, at in enumerate(free) if at <= run.leaves), len(free))
        free[row : row + 1] = [until]
        place = f"Place {row + 1}"
        while place in layout.model.lines or place in layout.model.vessels:
            place += "'"
        colour = layout.model.colours[recipe]
        yield Bar(place, run.leaves, until, Style.WORK, name, colour, name, recipe)
        waits = (*run.idle_outside(), *[(run.end, until)] * held)
        yield from (Bar(place, *wait, Style.WAIT, "", "", name, recipe) for wait in waits)
        yield from _unattended(run, place, outside=True)


def _doses_and_cleanings(layout: Layout, colours: dict[str, str], pins: Pins) -> Iterator[Bar]:
    lines, work = layout.model.lines, Style.WORK
    for place, a in enumerate(layout.plan.activities):
        if a.kind == CLEANING:
            style = Style.HARD_CLEANING if a.details.get("hard") else Style.CLEANING
            yield Bar(a.unit, a.start, a.end, style, a.details["cleaning"], activity=place)
        elif a.unit in lines:
            part, colour = part_of(a), colours[a.recipe]
            label = a.batch if a.kind == EQUIPMENT else a.details["material"]
            pinned = pins.get((a.batch, part), ()) if pins else ()
            yield Bar(
                a.unit, a.start, a.end, work, label, colour, a.batch, a.recipe, part, place, pinned
            )


def _contents(layout: Layout, end: float) -> Iterator[Bar]:
    for line in layout.model.lines:
        for turn, following in pairwise([*layout.turns(line), None]):
            assert turn
            until = (following.cleaning or following).start if following else end
            if until > turn.start:
                yield Bar(line, turn.start, until, Style.CONTENT, turn.material)


def _downtime(model: Model, plan_start: float, plan_end: float) -> Iterator[Bar]:
    for stop in model.downtime:
        start, end = max(plan_start, stop.start / 60), stop.end / 60
        label = stop.reason or ("not available" if stop.material else "down")
        if stop.end >= FOREVER:
            end = max(start, plan_end) + max(DOWN_SHOWN_BEYOND, plan_end / 20)
            label += ", until further notice"
        if end <= start:
            continue
        # A material has a row of its own while it is short, unless a unit has its name.
        if stop.material and (stop.name in model.lines or stop.name in model.vessels):
            for line in model.materials[stop.name].factors:
                yield Bar(line, start, end, Style.DOWN, f"{stop.name}: {label}")
        else:
            yield Bar(stop.name, start, end, Style.DOWN, label)

"""The Gantt chart: vessels on top, then the lines by type."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from ink_planner.core.calendar import DAY, Span
from ink_planner.core.chart import Bar, Chart, Lane, Period, Style
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.activities import CLEANING, part_of
from ink_planner.plants.dosing.plant.model import FOREVER, Model
from ink_planner.plants.dosing.state.workload import LINE_PIN
from ink_planner.plants.dosing.views.layout import Layout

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
    bars = (
        *_contents(layout, end),
        *_batches(layout, colours, pins, end),
        *_doses_and_cleanings(layout, colours, pins),
        *downtime,
    )
    limit = end + HOURS_SHOWN_BEYOND
    closed = _until(model.calendar.closed_since(round(first * 60)), limit)
    shifts = _until(model.calendar.shifts, limit)
    return Chart(model.clock, tuple(_lanes(model, downtime)), bars, closed, shifts)


def _lanes(model: Model, downtime: Iterable[Bar]) -> Iterator[Lane]:
    yield from (Lane(vessel, "Vessels", main=True) for vessel in model.vessels)
    for kind in dict.fromkeys(model.lines.values()):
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
            run.end,
            Style.BATCH,
            name,
            colours[recipe],
            name,
            recipe,
            pins=pins.get((name, ""), ()),
            late=layout.late_by(run) > 0,
            mark=layout.marks.get(name, ""),
        )
        for start, until in run.idle():
            yield Bar(run.vessel, start, until, Style.WAIT, "", "", name, recipe)
        if name in layout.held and end > run.end:
            yield Bar(run.vessel, run.end, end, Style.WAIT, "held", "", name, recipe)


def _doses_and_cleanings(layout: Layout, colours: dict[str, str], pins: Pins) -> Iterator[Bar]:
    lines, work = layout.model.lines, Style.WORK
    for place, a in enumerate(layout.plan.activities):
        if a.kind == CLEANING:
            style = Style.HARD_CLEANING if a.details.get("hard") else Style.CLEANING
            yield Bar(a.unit, a.start, a.end, style, a.details["cleaning"], activity=place)
        elif a.unit in lines:
            part, label, colour = part_of(a), a.details["material"], colours[a.recipe]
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

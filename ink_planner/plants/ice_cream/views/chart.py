"""The Gantt chart: the lines, the mix plant, and each line's tanks."""

from collections import defaultdict
from collections.abc import Iterator

from ink_planner.core.chart import Bar, Chart, Lane, Style, colour_of
from ink_planner.core.plan import Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    CLEANING,
    DRAIN,
    MIX,
    RUN,
    kg_of,
)
from ink_planner.plants.ice_cream.plant.model import MIX_PLANT, Model, in_tonnes
from ink_planner.plants.ice_cream.views.facts import shortfalls, stays_of

DAY = 24 * 60
LEGEND = {
    Style.CONTENT.value: "Filling and aging",
    Style.WINDOW.value: "Takes waste",
    Style.WAIT.value: "Tank clash",
    "late": "Falls short",
}


def chart_of(model: Model, plan: Plan) -> Chart:
    lanes = [Lane(line, "Lines", main=True) for line in model.lines]
    lanes.append(Lane(MIX_PLANT, "Mixing"))
    lanes += [Lane(tank, "Aging tanks") for line in model.lines.values() for tank in line.tanks]
    end = model.week_end / 60
    stops = (
        Bar(stop.unit, stop.start / 60, min(stop.end / 60, end), Style.DOWN, stop.reason)
        for stop in model.stops
        if stop.start < min(stop.end, model.week_end)
    )
    closed = [(0.0, model.begin / 60)] if model.begin else []
    bars = (*_load_bars(model, plan), *_work_bars(model, plan), *stops)
    return Chart(model.clock, tuple(lanes), bars, (*closed, (end, end + 2 * DAY)), legend=LEGEND)


def _colour(model: Model, product: str) -> str:
    recipe = model.products[product].recipe
    return colour_of(recipe.name, recipe.colour)


def _work_bars(model: Model, plan: Plan) -> Iterator[Bar]:
    pins, short = defaultdict(list), shortfalls(model, plan)
    for pin in plan.pins:
        pins[pin.batch].append(pin.aspect)
    last_runs = {
        a.recipe: a for a in plan.activities if a.kind == RUN and not a.details.get("opening")
    }
    for number, item in enumerate(plan.activities):
        place = (item.unit, item.start, item.end)
        if item.kind == RUN:
            yield Bar(
                *place,
                Style.BATCH,
                item.batch,
                _colour(model, item.recipe),
                item.batch,
                item.recipe,
                activity=number,
                pins=tuple(pins[item.batch]),
                late=item.recipe in short and last_runs.get(item.recipe) is item,
                mark=model.marks.get(item.batch, ""),
            )
        elif item.kind == MIX:
            lot, whose = item.details.get("lot"), (item.batch, item.recipe)
            label = f"+{lot}" if lot else item.recipe
            yield Bar(
                *place, Style.WORK, label, _colour(model, item.recipe), *whose, activity=number
            )
            if lot:
                yield Bar(*place, Style.WINDOW, "", "", *whose, activity=number)
        elif item.kind in (CHANGEOVER, CLEANING):
            yield Bar(*place, Style.CLEANING, activity=number)


def _load_bars(model: Model, plan: Plan) -> Iterator[Bar]:
    """A tank is pale while it fills and ages, and solid while it feeds its line."""
    numbers = {id(item): number for number, item in enumerate(plan.activities)}
    for stay in stays_of(model, plan):
        fill, colour = stay.fill, _colour(model, stay.fill.recipe)
        drains = [item for item in stay.leaving if item.kind == DRAIN]
        batch, number = drains[0].batch if drains else "", numbers[id(fill)]
        held = (fill.unit, fill.start, stay.empty, Style.CONTENT, "" if drains else "to be dumped")
        yield Bar(*held, colour, batch, fill.recipe, activity=number)
        for drain in drains:
            feeding = (drain.unit, drain.start, drain.end, Style.WORK, in_tonnes(kg_of(drain)))
            yield Bar(
                *feeding,
                colour,
                drain.batch,
                drain.recipe,
                activity=numbers[id(drain)],
            )
        if stay.clash:
            clash = (fill.unit, fill.start, fill.start + stay.clash, Style.WAIT, "clash")
            yield Bar(*clash, "", batch, fill.recipe, activity=number)

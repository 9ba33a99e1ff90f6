"""The Gantt chart: the lines, the mix plant, and each line's tanks."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ink_planner.core.chart import Bar, Chart, Lane, Style, colour_of
from ink_planner.core.events import DONE, STARTED
from ink_planner.core.plan import Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    CLEANING,
    DRAIN,
    MIX,
    RUN,
    kg_of,
)
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, Stop, in_tonnes
from ink_planner.plants.ice_cream.state.running_model import BEHIND
from ink_planner.plants.ice_cream.views.facts import held_from, order_amounts, stays_of

DAY = 24 * 60
EARLIER_WORK = "#c3c8cf"
LEGEND = {
    Style.CONTENT.value: "Filling and aging",
    Style.WINDOW.value: "Takes waste",
    Style.WAIT.value: "Waits",
    "late": "Falls short",
}


def chart_of(model: Model, plan: Plan) -> Chart:
    lines = model.all_lines
    lanes = [Lane(line, "Lines", main=True) for line in lines]
    lanes.append(Lane(MIX_PLANT, "Mixing"))
    lanes += [Lane(tank, "Aging tanks") for line in lines.values() for tank in line.tanks]
    end = model.week_end / 60
    units = {lane.unit for lane in lanes}
    stops = (_stop_bar(model, plan, s) for s in model.stops if s.unit in units and s.end > 0)
    closed = [(0.0, model.begin / 60)] if model.begin else []
    bars = (*_load_bars(model, plan), *_run_bars(model, plan), *_work_bars(model, plan), *stops)
    return Chart(model.clock, tuple(lanes), bars, (*closed, (end, end + 2 * DAY)), legend=LEGEND)


def _stop_bar(model: Model, plan: Plan, stop: Stop) -> Bar:
    """Only what is broken is red."""
    start, end = stop.start / 60, stop.end / 60
    if stop.end >= FOREVER:
        end = max(model.week_end / 60, max(start, plan.now) + DAY / 3)
    if not stop.busy:
        return Bar(stop.unit, start, end, Style.DOWN, stop.reason)
    style = Style.WAIT if stop.reason == BEHIND else Style.WORK
    return Bar(
        stop.unit, start, end, style, stop.reason, EARLIER_WORK if style is Style.WORK else ""
    )


def _colour(model: Model, product: str) -> str:
    recipe = model.products[product].recipe
    return colour_of(recipe.name, recipe.colour)


def _run_bars(model: Model, plan: Plan) -> Iterator[Bar]:
    """One bar for each batch, with a strip wherever it pauses."""
    pins, runs = defaultdict(list), defaultdict(list)
    for pin in plan.pins:
        pins[pin.batch].append(pin.aspect)
    for number, item in enumerate(plan.activities):
        if item.kind == RUN:
            runs[item.batch].append((number, item))
    short = {order.key for order, made in order_amounts(model, plan) if made < order.kg}
    last = {order.key: name for name in runs if (order := model.order_of(name))}
    late = {name for key, name in last.items() if key in short}
    for name, own in runs.items():
        number, first = own[0]
        started, done = model.marks.get(name, (None, None))
        yield Bar(
            first.unit,
            first.start,
            max(run.end for _, run in own),
            Style.BATCH,
            name,
            _colour(model, first.recipe),
            name,
            first.recipe,
            activity=number,
            pins=tuple(pins[name]),
            late=name in late,
            mark=DONE if done else STARTED if started else "",
        )
        for (_, before), (_, after) in pairwise(own):
            pause = (first.unit, before.end, after.start)
            if after.start > before.end:
                yield Bar(*pause, Style.WAIT, "", "", name, first.recipe, activity=number)


def _work_bars(model: Model, plan: Plan) -> Iterator[Bar]:
    for number, item in enumerate(plan.activities):
        place = (item.unit, item.start, item.end)
        if item.kind == MIX:
            lot, whose = item.details.get("lot"), (item.batch, item.recipe)
            label = f"+{lot}" if lot else item.recipe
            yield Bar(
                *place, Style.WORK, label, _colour(model, item.recipe), *whose, activity=number
            )
            if held := item.details.get("held"):
                start = held_from(model, item)
                pause = (item.unit, start, min(item.end, start + held))
                yield Bar(*pause, Style.WAIT, "held", "", *whose, activity=number)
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

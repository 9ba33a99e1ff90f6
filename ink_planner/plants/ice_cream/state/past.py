"""What is settled at a plan's `now`: all that has begun, and running off the mix that has."""

from dataclasses import dataclass, field

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    end_of,
    kg_of,
    of_kind,
    runs_of,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import FOREVER, MIX_PLANT, Model, to_seconds


@dataclass
class Past:
    activities: list[Activity] = field(default_factory=list)
    free: dict[str, int] = field(default_factory=dict)  # when each unit can take new work
    holds: dict[str, str] = field(default_factory=dict)  # then: a line's product, the mixer's base
    going: dict[str, str] = field(default_factory=dict)  # by line: the batch that could go on


def past_of(model: Model, plan: Plan) -> Past:
    """`model` is the plan's running model, and the plan is valid."""
    now = to_seconds(plan.now)
    activities = _settled(plan, now)
    past = Past(activities)
    first = max(now, model.begin)
    for unit in (MIX_PLANT, *model.lines):
        own = [a for a in of_kind(activities, RUN, MIX, CHANGEOVER) if a.unit == unit]
        past.free[unit] = model.free_from(unit, max([first, *map(end_of, own)]))
        past.holds[unit] = holds_after(model, unit, own, FOREVER)
        if own and own[-1].kind == RUN and not model.is_done(own[-1].batch):
            past.going[unit] = own[-1].batch
    emptied: dict[str, int] = {}
    for item in of_kind(activities, FILL, DRAIN, DUMP):
        emptied[item.unit] = max(emptied.get(item.unit, 0), model.cleaned(item.unit, end_of(item)))
    for line in model.lines.values():
        for tank in line.tanks:
            empty, back = emptied.get(tank, 0), model.free_from(tank, first)
            past.free[tank] = model.free_from(tank, max(empty, back)) if back > first else empty
    return past


def _settled(plan: Plan, now: int) -> list[Activity]:
    sublots = [a for a in of_kind(plan.activities, MIX) if start_of(a) < now]
    started = {"", *(sublot.details["sublot"] for sublot in sublots)}
    fills = [a for a in of_kind(plan.activities, FILL) if a.details["sublot"] in started]
    loads = {fill.details["load"] for fill in fills}
    leaving = [a for a in of_kind(plan.activities, DRAIN, DUMP) if a.details["load"] in loads]
    planned = of_kind(plan.activities, RUN)
    opening = {run.batch for run in planned if run.details.get("opening")}
    runs = runs_of(of_kind(leaving, DRAIN), opening)
    runs += [run for run in planned if not kg_of(run)]
    last_start = {run.unit: start_of(run) for run in of_kind(runs, RUN)}
    changes = [
        change
        for change in of_kind(plan.activities, CHANGEOVER)
        if start_of(change) < max(now, last_start.get(change.unit, now))
    ]
    return [*sublots, *fills, *leaving, *runs, *changes]


def holds_after(model: Model, unit: str, work: list[Activity], moment: int) -> str:
    """The line's product or the mix plant's base, after this work of its own up to the moment."""
    history = [
        (at, 0, found) for at, name, found in model.switches if name == unit and at <= moment
    ]
    for item in work:
        if item.kind != CHANGEOVER:
            mixed = item.kind == MIX
            content = model.products[item.recipe].recipe.base if mixed else item.recipe
            history.append((start_of(item), 2, content))
        elif not item.details.get("interrupted"):
            history.append((start_of(item), 1, item.details["to"]))
    at_first = model.lines[unit].holds if unit in model.lines else ""
    return max(reversed(history), key=lambda entry: entry[:2], default=(0, 0, at_first))[2]

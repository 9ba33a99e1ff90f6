"""The line as a plan's journal and register have it. Solvers, checker and views all read this."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running import history
from ink_planner.core.running.adopting import misfit, register_for
from ink_planner.core.running.checking import check_entries
from ink_planner.core.running.downtime import downtime_record
from ink_planner.core.running.journal import Marks, marks_of, rejections
from ink_planner.core.running.register import Register
from ink_planner.plants.bakery.plant.event_types import EVENT_TYPES
from ink_planner.plants.bakery.plant.model import (
    FOREVER,
    HALTS,
    LOSSES,
    ORIGIN,
    TICKS,
    Batch,
    Loss,
    Model,
    Recipe,
    Stop,
    to_ticks,
)
from ink_planner.plants.bakery.plant.schema import UNITS
from ink_planner.plants.bakery.state.contents import opening_contents
from ink_planner.plants.bakery.state.format_1 import adopted

_DAMAGE = (AttributeError, KeyError, TypeError, ValueError, OverflowError, ZeroDivisionError)


def running_model(plant: Model, plan: Plan) -> Model:
    """Raises InputError for a plan that does not fit the line."""
    if not (plan.register or plan.events):
        return plant
    check_entries(EVENT_TYPES, plan.events)
    for number, event in enumerate(plan.events, 1):
        if event.values.get("unit", UNITS[0]) not in UNITS:
            raise misfit(number, event, f"the line has no {event.values['unit']}")
    plan = plan if plan.register else adopted(plant, plan)
    register = register_for(plant.book, plan)
    try:
        batches = _batches(plant, plan, register)
        recipes = {batch.recipe.name: batch.recipe for batch in batches.values()}
        model = replace(
            plant,
            batches=batches,
            recipes=recipes | dict(plant.recipes),
            stops=tuple(stop_in_ticks(stop) for stop in stops_of(plant, plan.events)),
            halts=tuple(
                Stop(unit, to_ticks(start), to_ticks(end))
                for name, start, end in plan.details.get(HALTS, ())
                if (unit := plant.unit_for(name))
            ),
            origin=to_ticks(plan.details.get(ORIGIN, 0)),
            filed=sum(row.start is not None for row in plan.history.batches),
        )
        made = {b.name: _recipe(plant, register, b.name) for b in register.batches if b.filed}
        return replace(model, state=opening_contents(plant, plan, made))
    except _DAMAGE as fault:
        raise InputError(f"The plan's record of the line is damaged: {fault}.") from None


def stops_of(plant: Model, events: Sequence[Event]) -> list[history.Stop]:
    """The downtime record, in order of start."""
    planned = (
        history.Stop(s.unit, s.start / TICKS, math.inf if s.end == FOREVER else s.end / TICKS)
        for s in plant.stops
    )
    stops = (
        replace(stop, unit=unit)
        for stop in downtime_record(planned, [_on_this_line(plant, event) for event in events])
        if (unit := plant.unit_for(stop.unit))
    )
    return sorted(stops, key=lambda stop: stop.start)


def _on_this_line(plant: Model, event: Event) -> Event:
    unit = event.values.get("unit")
    if unit is None or unit in plant.stage_of or not plant.unit_for(unit):
        return event
    return replace(event, values={**event.values, "unit": plant.unit_for(unit)})


def stop_in_ticks(stop: history.Stop) -> Stop:
    """A stop of the downtime record as the timing reads it."""
    end = FOREVER if stop.end == math.inf else to_ticks(stop.end)
    return Stop(stop.unit, to_ticks(stop.start), end, stop.reason)


def recipe_value(recipe: Recipe) -> list[Any]:
    """What a started batch keeps of its recipe, as JSON."""
    tools = [recipe.brown, recipe.turner, recipe.decoration, recipe.cuts]
    return [list(recipe.transit), float(recipe.tact), float(recipe.temperature), *tools]


def _batches(plant: Model, plan: Plan, register: Register) -> dict[str, Batch]:
    marks, rejected = marks_of(plan.events), rejections(plan.events)
    losses = plan.details.get(LOSSES, {})
    batches, placed = {}, set()
    for record in register.batches:
        if not record.in_plan:
            continue
        name, order = record.name, register.order[record.order]
        if (recipe := _recipe(plant, register, name)) is None:
            raise InputError(
                f"The plan has a batch of {record.item}, which is no recipe of this plant. "
                "Use the plant that the plan was made for, or replan with this one."
            )
        started, done = marks.get(name, Marks())
        batches[name] = Batch(
            name,
            recipe,
            round(record.amount),
            position=None if order.key in placed else order.details.get("position"),
            row=-1 if order.row is None else order.row,
            lost=round(record.lost),
            loss=Loss(**{key: int(count) for key, count in losses.get(name, {}).items()}),
            rejected=name in rejected,
            started=to_ticks(started.time) if started else None,
            done=to_ticks(done.time) if done else None,
        )
        placed.add(order.key)
    return batches


def _recipe(plant: Model, register: Register, name: str) -> Recipe | None:
    """The tables' recipe, unless they have changed it since the batch started."""
    record = register.batch[name]
    present, version = plant.recipes.get(record.item), register.recipes.get(record.recipe)
    if version is None or version.until is None:
        return present
    if present and recipe_value(present) == version.recipe:
        return present
    transit, *rest = version.recipe
    if len(transit) != len(plant.stages):
        raise ValueError(f"its copy of recipe {record.item} lacks a stage")
    return _kept(present, record.item, tuple(map(int, transit)), *rest)


@lru_cache(maxsize=256)  # recipes are compared by identity, and changeovers cached by them
def _kept(
    present: Recipe | None,
    name: str,
    transit: tuple[int, ...],
    tact: float,
    temperature: float,
    *tools: bool,
) -> Recipe:
    brown, turner, decoration, cuts = tools
    return replace(
        present or Recipe(name, transit, tact),
        transit=transit,
        tact=float(tact),
        temperature=float(temperature),
        brown=brown,
        turner=turner,
        decoration=decoration,
        cuts=cuts,
    )

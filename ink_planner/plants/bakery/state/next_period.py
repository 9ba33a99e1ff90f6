"""The tables from which to plan the next period."""

from collections.abc import Iterable, Mapping

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.plant.model import (
    CHANGEOVER,
    FOREVER,
    Model,
    Occupant,
    Stop,
    to_minutes,
    to_ticks,
)
from ink_planner.plants.bakery.plant.schema import SCHEMA
from ink_planner.plants.bakery.state.workload import workload_of


def next_period(tables: Tables, plant: Model, plan: Plan, at: float) -> Tables:
    """Batches that have started run out as the line's contents; the others are the orders."""
    work = workload_of(plant, plan, max(at, plan.now))
    model, last, now = work.model, work.timeline().last, to_ticks(at)
    set_for = _finished_changeovers(model, plan, last, now)
    state = []
    for unit in model.stage_of:
        row: dict[str, object] = {"unit": unit}
        if unit in set_for:
            row["holds"] = set_for[unit]
        elif held := last.get(unit):
            row["holds"] = held.recipe.name
            row["last_in"] = _minutes_to(held.last_entry, now, model.standstills[unit])
            row["last_out"] = _minutes_to(held.last_exit, now, model.standstills[unit])
        if (until := max((stop.end for stop in model.standstills[unit]), default=now)) > now:
            row |= {"down": True, "until": None if until == FOREVER else to_minutes(until - now)}
        if len(row) > 1:
            state.append(row)
    orders = [
        {
            "recipe": (batch := model.batches[name]).recipe.name,
            "boards": batch.boards,
            "order": "" if name == batch.recipe.name else name,
            "position": work.locks[name] - len(work.past) if name in work.locks else None,
        }
        for name in work.waiting
    ]
    own = _own_rows(tables, plant)
    rows = ({**own.get(name, {}), **row} for name, row in zip(work.waiting, orders, strict=True))
    blank = SCHEMA.blank()
    tables = tables.with_table("orders", tables["orders"].with_records(rows))
    tables = tables.with_table("state", blank["state"].with_records(state))
    return tables.with_settings(start=start) if (start := model.clock.moment(at)) else tables


def _minutes_to(moment: int, now: int, stops: Iterable[Stop]) -> float:
    """The new period knows no past stoppage, so the time that a stage has stood does not count."""
    stood, counted = 0, moment
    for stop in sorted(stops, key=lambda stop: stop.start):
        stood += max(0, min(stop.end, now) - max(stop.start, counted))
        counted = max(counted, stop.end)
    return to_minutes(moment + stood - now)


def _finished_changeovers(
    model: Model, plan: Plan, last: Mapping[str, Occupant], now: int
) -> dict[str, str]:
    """The empty units that have been changed over since their last batch, and to which recipe."""
    set_for = {}
    for change in plan.activities:
        if change.kind == CHANGEOVER and (held := last.get(change.unit)):
            recipe = model.recipes[change.details["to"]]
            done = held.last_entry <= to_ticks(change.start) and to_ticks(change.end) <= now
            again = model.stages[model.stage_of[change.unit]].changeover(recipe, recipe)
            if done and held.last_exit <= now and not again:
                set_for[change.unit] = recipe.name
    return set_for


def _own_rows(tables: Tables, plant: Model) -> dict[str, dict[str, object]]:
    """Each batch's row, so that the user's own columns go along."""
    records = tables["orders"].records()
    return {name: dict(records[batch.row]) for name, batch in plant.batches.items()}

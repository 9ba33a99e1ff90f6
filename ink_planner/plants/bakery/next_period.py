"""The tables from which to plan the next period."""

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.model import FOREVER, Model, to_minutes, to_ticks
from ink_planner.plants.bakery.schema import SCHEMA
from ink_planner.plants.bakery.workload import workload_of


def next_period(tables: Tables, plant: Model, plan: Plan, at: float) -> Tables:
    """Batches that have started run out as the line's contents; the others are the orders."""
    work = workload_of(plant, plan, max(at, plan.now))
    model, last, now = work.model, work.timeline().last, to_ticks(at)
    state = []
    for unit in model.stage_of:
        row: dict[str, object] = {"unit": unit}
        if held := last.get(unit):
            row["holds"] = held.recipe.name
            row["last_in"] = to_minutes(held.last_entry - now)
            row["last_out"] = to_minutes(held.last_exit - now)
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


def _own_rows(tables: Tables, plant: Model) -> dict[str, dict[str, object]]:
    """Each batch's row, so that the user's own columns go along."""
    records = tables["orders"].records()
    return {name: dict(records[batch.row]) for name, batch in plant.batches.items()}

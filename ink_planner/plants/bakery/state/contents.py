"""What each stage is set for, across periods.

Next period writes the last finished batch of each stage into the `state` table. A late report can
change that, so the plan's own history counts instead, until someone edits what the table holds.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.history import RECALL_MINUTES, Stop
from ink_planner.core.tables import Table, Tables
from ink_planner.core.values import fold
from ink_planner.plants.bakery.plant.model import (
    PASSAGE,
    Model,
    Occupant,
    Recipe,
    to_minutes,
    to_ticks,
)
from ink_planner.plants.bakery.plant.schema import title_of

LISTED = "contents"  # in `Plan.details`: the recipe that next period wrote for each unit


def opening_contents(
    plant: Model, plan: Plan, recipes: Mapping[str, Recipe | None]
) -> Mapping[str, Occupant]:
    """What went through each unit before the plan's activities. `recipes` is by filed batch."""
    listed = plan.details.get(LISTED)
    if listed is None:
        return plant.state
    edited = {
        unit
        for unit in plant.stage_of
        if listed.get(unit) != (held.recipe.name if (held := plant.state.get(unit)) else None)
    }
    contents = dict(plant.state)
    for unit, first in _last_by_unit(plant, plan.activities, backwards=True).items():
        held = contents.get(unit)
        if held and unit not in edited and to_ticks(first.start) <= held.last_entry:
            del contents[unit]  # it is back among the activities, for a late report
    for unit, last in _last_by_unit(plant, plan.history.work).items():
        if unit not in edited and (recipe := recipes.get(last.batch)):
            entry = to_ticks(last.details["last_entry"])
            contents[unit] = Occupant(recipe, entry, to_ticks(last.end), last.batch)
    return contents


def for_next_period(
    plant: Model, tables: Tables, over: Sequence[Activity], stops: Sequence[Stop], at: float
) -> tuple[Tables, dict[str, str]]:
    """The tables with the contents after the work that is `over`, and what they list.

    Times still count from the old start: the driver shifts them.
    """
    table = tables.get("state", Table(("unit",)))
    written = {fold(record.get("unit", "")): record for record in table.records()}
    lasts = _last_by_unit(plant, over)
    rows, listed = [], {}
    for unit in plant.stage_of:
        row: dict[str, Any] = dict(written.get(fold(unit)) or written.get(fold(title_of(unit)), {}))
        held, last = plant.state.get(unit), lasts.get(unit)
        if last and last.recipe in plant.recipes and (last.end > 0 or not held):
            row |= _holding(last.recipe, last.details["last_entry"], last.end)
        elif held:
            row |= _holding(held.recipe.name, *map(to_minutes, (held.last_entry, held.last_exit)))
        if row.get("holds"):
            listed[unit] = row["holds"]
        row |= _stoppage(plant, unit, stops, at)
        if row:
            rows.append({"unit": unit, **row})
    return tables.with_table("state", table.with_records(rows)), listed


def _holding(recipe: str, last_in: float, last_out: float) -> dict[str, Any]:
    return {"holds": recipe, "last_in": round(last_in, 6), "last_out": round(last_out, 6)}


def _stoppage(plant: Model, unit: str, stops: Sequence[Stop], at: float) -> dict[str, Any]:
    """A stoppage of the table keeps its own start, and leaves once no report can reach it."""
    planned = next((stop for stop in plant.stops if stop.unit == unit), None)
    if planned is None:
        return {}
    start = to_minutes(planned.start)
    end = next((s.end for s in stops if s.unit == unit and s.start <= start < s.end), start)
    if end <= start or end < at - RECALL_MINUTES:
        return {"down": None, "since": None, "until": None}
    return {"since": start, "until": end} if end <= at else {"since": start}


def _last_by_unit(
    plant: Model, activities: Sequence[Activity], *, backwards: bool = False
) -> dict[str, Activity]:
    passages = (activity for activity in activities if activity.kind == PASSAGE)
    ordered = sorted(passages, key=lambda activity: activity.start, reverse=backwards)
    return {unit: activity for activity in ordered if (unit := plant.unit_for(activity.unit))}

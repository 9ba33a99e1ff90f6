"""What lines and vessels hold, across periods.

Next period writes the contents into the `state` table. A late report can change them, and a repair
cannot change a table, so the plan keeps them too, under `contents` in its details:

listed    the `state` table as it was last seen, so that an edit of it is noticed, and wins
opening   the contents at the period's start
earliest  the contents before all work that is still kept
"""

from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DOSE,
    EQUIPMENT,
    content_of,
)
from ink_planner.plants.dosing.plant.model import Model

CONTENTS = "contents"


def before_period(activity: Activity) -> bool:
    return activity.start < 0 and activity.end <= 0


def counts_from_zero(plan: Plan) -> bool:
    """Whether the opening contents already allow for the work that ended before the period."""
    return plan.register is not None and isinstance(plan.details.get(CONTENTS), dict)


def opening_contents(plant: Model, plan: Plan) -> Mapping[str, str]:
    if not counts_from_zero(plan):
        return plant.holds
    listed, opening = _part(plan, "listed"), _part(plan, "opening")
    for unit in listed.keys() | plant.holds.keys():
        if listed.get(unit) != plant.holds.get(unit):
            opening[unit] = plant.holds.get(unit, "")
    return {unit: content for unit, content in opening.items() if content}


def earliest_contents(plant: Model, plan: Plan) -> Mapping[str, str]:
    return _part(plan, "earliest") if counts_from_zero(plan) else plant.holds


def after(contents: Mapping[str, str], activities: Iterable[Activity]) -> dict[str, str]:
    """The contents once this work is done."""
    holds = dict(contents)
    for activity in sorted(activities, key=attrgetter("start", "end")):
        details = activity.details
        if activity.kind != CLEANING:
            if activity.kind in (DOSE, EQUIPMENT):
                holds[activity.unit] = content_of(activity)
            if AFTER_VESSEL not in details:
                holds[details["vessel"]] = activity.recipe
        elif not details.get("cut"):
            holds[activity.unit] = details["to"]
    return holds


def for_next_period(plant: Model, plan: Plan, at: float) -> dict[str, dict[str, str]]:
    """The `contents` of a period from `at`. `listed` is what its `state` table gets."""
    over = [a for a in plan.activities if a.start < at and a.end <= at]
    if counts_from_zero(plan):
        over = [activity for activity in over if not before_period(activity)]
    opening = after(opening_contents(plant, plan), over)

    def doses(unit: str) -> bool:
        return unit in plant.lines and plant.lines[unit] not in plant.equipment

    listed = {
        unit: content
        for unit, content in opening.items()
        if unit in plant.lines or unit in plant.vessels
        if content in (plant.materials if doses(unit) else plant.recipes)
    }
    return {"listed": listed, "opening": opening, "earliest": dict(earliest_contents(plant, plan))}


def with_past_revised(plan: Plan, revised: Iterable[Activity]) -> Mapping[str, Any]:
    """The plan's details, once all work that is kept has been gone through again."""
    earliest = _part(plan, "earliest")
    was = after(earliest, filter(before_period, plan.activities))
    now = after(earliest, filter(before_period, revised))
    opening = _part(plan, "opening")
    opening |= {u: now.get(u, "") for u in was.keys() | now.keys() if was.get(u) != now.get(u)}
    return {**plan.details, CONTENTS: {**plan.details[CONTENTS], "opening": opening}}


def forgetting(plan: Plan, work: Iterable[Activity]) -> Mapping[str, Any]:
    """The plan's details once this oldest work is no longer kept."""
    earliest = after(_part(plan, "earliest"), work)
    return {**plan.details, CONTENTS: {**plan.details[CONTENTS], "earliest": earliest}}


def _part(plan: Plan, name: str) -> dict[str, str]:
    part = plan.details[CONTENTS].get(name)
    return {unit: str(content) for unit, content in part.items()} if isinstance(part, dict) else {}

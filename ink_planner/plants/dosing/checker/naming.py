"""A plan from outside may name its batches its own way."""

import math
from collections import defaultdict
from dataclasses import replace

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.dosing.plant.model import Batch, Model


def with_known_names(model: Model, plan: Plan) -> Plan:
    """The plan with each foreign name replaced by that of an unclaimed batch of its recipe."""
    first = {activity.batch: activity for activity in reversed(plan.activities)}
    first.pop("", None)
    foreign = {name for name, activity in first.items() if not _fits(model, activity)}
    foreign_held = [
        h.batch for h in plan.held if not (h.batch in first or h.batch in model.batches)
    ]
    if not foreign and not foreign_held:
        return plan
    claimed = {*first, *(held.batch for held in plan.held)} - foreign
    free: dict[str, list[Batch]] = defaultdict(list)
    for batch in model.batches.values():
        if batch.name not in claimed:
            free[batch.recipe].append(batch)
    starts = dict.fromkeys(foreign, math.inf)
    for activity in plan.activities:
        if activity.batch in starts and isinstance(activity.start, int | float):
            starts[activity.batch] = min(starts[activity.batch], activity.start * 60)
    names = {}
    for name in sorted(foreign, key=lambda name: (starts[name], str(name))):
        if candidates := free.get(first[name].recipe):
            names[name] = _take_most_urgent(candidates, starts[name])
    for name in foreign_held:
        # A held batch gives no recipe, so its name is the only clue.
        recipes = [recipe for recipe, left in free.items() if left]
        if recipes := [recipe for recipe in recipes if recipe in name] or recipes:
            names[name] = free[max(recipes, key=len)].pop().name
    return replace(
        plan,
        activities=tuple(replace(a, batch=names.get(a.batch, a.batch)) for a in plan.activities),
        held=tuple(replace(held, batch=names.get(held.batch, held.batch)) for held in plan.held),
        pins=tuple(replace(pin, batch=names.get(pin.batch, pin.batch)) for pin in plan.pins),
    )


def _fits(model: Model, activity: Activity) -> bool:
    batch = model.batches.get(activity.batch)
    return batch is not None and activity.recipe in ("", batch.recipe)


def _take_most_urgent(candidates: list[Batch], start: float) -> str:
    def urgency(batch: Batch) -> tuple[float, float, float]:
        due = math.inf if batch.order.due is None else batch.order.due
        return max(0.0, batch.release - start - 0.5), due, -batch.order.priority

    chosen = min(candidates, key=urgency)
    candidates.remove(chosen)
    return chosen.name

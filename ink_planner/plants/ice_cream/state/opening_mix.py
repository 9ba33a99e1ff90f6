"""Keeps the mix that a plan begins with true to the tables `state` and `stock`."""

from collections import Counter
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    FILL,
    RUN,
    activity,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import Model, to_seconds


def changed_lines(model: Model, plan: Plan) -> set[str]:
    """The lines whose opening mix is not the plan's.

    Once that mix runs, only a change in those two tables counts: another rate or tank size does
    not alter what was in the tanks.
    """
    changed = set()
    for line in model.lines:
        fills = [fill for fill in _fills(plan) if model.line_of.get(fill.unit) == line]
        loads = [load for load in model.opening if load.line == line]
        given = {(a.unit, a.recipe, kg_of(a), start_of(a), model.filled(a)) for a in fills}
        wanted = {(o.tank, o.product, o.kg, model.begin, o.filled) for o in loads}
        said = {(a.details.get("listed"), a.recipe, start_of(a)) for a in fills}
        as_listed = said == {(load.listed, load.product, model.begin) for load in loads}
        if given != wanted and not (as_listed and model.begin < to_seconds(plan.now)):
            changed.add(line)
    return changed


def with_opening(model: Model, plan: Plan) -> Plan:
    """The plan with the opening mix that the tables give. Its runs are not yet timed."""
    lines = changed_lines(model, plan)
    if not lines:
        return plan
    old = [fill for fill in _fills(plan) if model.line_of.get(fill.unit) in lines]
    gone = {fill.details["load"] for fill in old}
    runs = {a.batch for a in of_kind(plan.activities, DRAIN) if a.details["load"] in gone}
    kept = [a for a in plan.activities if a.batch not in runs and a.details.get("load") not in gone]
    names = {(model.line_of[fill.unit], fill.recipe): fill.batch for fill in old}
    taken = {*model.register.batch, *model.products, *plan.history.batch}
    period = f" ({plan.history.periods + 1})" if plan.history.periods else ""
    amounts: Counter[tuple[str, str]] = Counter()
    begin = model.begin
    for load in (load for load in model.opening if load.line in lines):
        whose = (load.line, load.product)
        amounts[whose] += load.kg
        names[whose] = names.get(whose) or model.opening_name(load.product, load.line, taken)
        details: dict[str, Any] = {"kg": load.kg, "load": load.name + period, "sublot": ""}
        details |= {"aged": (begin - load.filled) / 60, "listed": load.listed}
        kept.append(activity(FILL, load.tank, begin, begin, names[whose], load.product, **details))
    for (line, product), kg in amounts.items():
        name = names[line, product]
        kept.append(activity(RUN, line, begin, begin + 1, name, product, kg=kg, opening=True))
    return replace(plan, activities=tuple(kept))


def _fills(plan: Plan) -> list[Activity]:
    """Those of earlier periods are not the tables' any more."""
    fills = of_kind(plan.activities, FILL)
    return [fill for fill in fills if not fill.details["sublot"] and fill.start >= 0]

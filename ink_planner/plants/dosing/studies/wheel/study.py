"""Finds the best wheel, and prices the user's own beside it."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import Any

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import counted
from ink_planner.core.study import Offer, StudyRequest, StudyResult
from ink_planner.core.validation import parse_plant
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import SCHEMA
from ink_planner.plants.dosing.studies.trials import input_rows, money, planner_of
from ink_planner.plants.dosing.studies.wheel import sheets
from ink_planner.plants.dosing.studies.wheel.classic import classic_wheel
from ink_planner.plants.dosing.studies.wheel.planning import plan_with
from ink_planner.plants.dosing.studies.wheel.pricing import Priced, departures, price
from ink_planner.plants.dosing.studies.wheel.search import search_wheel
from ink_planner.plants.dosing.studies.wheel.turns import PRICE, Turn, Wheel, loads_of

BEST, GIVEN = "Best wheel", "Your wheel, priced"
FIGURE_OF = {"cost": "changeover_cost", "count": "changeovers", "waste": "waste_kg"}
CUT_SHORT = "Some recipes have too many allocations to list, so classic took their first ones."


def find_wheel(request: StudyRequest) -> StudyResult:
    planner, parsed = planner_of(request.tables), parse_plant(SCHEMA, request.tables)
    model, inputs = planner.model, request.inputs
    objective, cyclic = inputs["objective"], inputs["cyclic"]
    brought = _brought(request, model)
    given = price(model, parsed, brought, cyclic=cyclic) if brought else None
    warnings = departures(model, brought)
    loads = {recipe: loads_of(model, recipe) for recipe in _recipes(model, brought)}
    if inputs["method"] == "classic":
        wheel, complete = classic_wheel(model, loads, inputs["link"], request.search)
    else:
        wheel, complete = search_wheel(model, loads, objective, cyclic, request.search), True
    if (faults := departures(model, wheel)) or _visits(wheel) != Counter(list(loads)):
        raise RuntimeError(f"The wheel that was found does not fit the plant: {faults}")
    best = price(model, parsed, wheel, cyclic=cyclic)
    usable = given if given and not warnings else None
    key = FIGURE_OF[objective]
    if usable and inputs["method"] == "auto" and _visits(brought) == _visits(wheel):
        best = min(best, usable, key=lambda priced: priced.figures[key])
    wheels = {GIVEN: given, BEST: best} if given else {BEST: best}
    order = list(_visits(best.wheel))
    summary: dict[str, Any] = {**(given or best).figures, **inputs}
    summary["order"] = list(_visits((given or best).wheel))
    if given:
        summary |= {"best": {**best.figures, "order": order}, "saving": _saving(given, best)}
        summary["warnings"] = [f"{recipe}: {fault}" for recipe, fault in warnings]
    tables = [sheets.grid(model, BEST, best, "" if complete else CUT_SHORT)]
    if given:
        tables.append(sheets.grid(model, GIVEN, given))
    if warnings:
        tables.append(sheets.warning_list(warnings))
    tables += [
        sheets.totals(wheels),
        sheets.changeover_list(best),
        sheets.congruences(model, order),
    ]
    offered = {"Plan with this wheel": best}
    if usable and usable is not best:
        offered = {"Plan with the best wheel": best, "Plan with your wheel": usable}
    return StudyResult(
        _conclusion(model, best, given, key, len(warnings)),
        summary,
        tuple(tables),
        sheets.graph(model, wheels, objective),
        tuple(
            Offer(title, request.tables, plan_with(planner, priced.wheel, loads, cyclic=cyclic))
            for title, priced in offered.items()
            if model.batches
        ),
    )


def _visits(wheel: Wheel) -> Counter[str]:
    return Counter(recipe for recipe, _ in groupby(turn.recipe for turn in wheel))


def _saving(given: Priced, best: Priced) -> dict[str, float] | None:
    """None where the two do not make the same recipes."""
    if _visits(given.wheel).keys() != _visits(best.wheel).keys():
        return None
    return {name: round(own - best.figures[name], 2) for name, own in given.figures.items()}


def _recipes(model: Model, brought: Wheel) -> list[str]:
    """A wheel of some of the recipes is compared with the best wheel of the same ones."""
    if not model.recipes:
        raise InputError(
            Problem("A wheel needs recipes, and there are none.", "Add some.", "recipes")
        )
    named = {turn.recipe for turn in brought}
    some = named and named <= model.recipes.keys()
    return [recipe for recipe in model.recipes if recipe in named or not some]


def _brought(request: StudyRequest, model: Model) -> Wheel:
    any_recipe = replace(PRICE, columns=(replace(PRICE.columns[0], refers=()),))
    rows = input_rows(request, any_recipe)
    if PRICE.name in request.input_tables and not any(row.grid for row in rows):
        remedy = "Give a row per recipe, and under each line the material that it doses."
        raise InputError(Problem("The wheel has no material on any line.", remedy, PRICE.name))
    recipes = {fold(name): name for name in model.recipes}
    materials = {fold(name): name for name in model.materials}
    return tuple(
        Turn(
            recipes.setdefault(fold(row["recipe"]), row["recipe"]),
            {line: materials.setdefault(fold(text), text) for line, text in row.grid.items()},
        )
        for row in rows
    )


def _conclusion(model: Model, best: Priced, given: Priced | None, key: str, warnings: int) -> str:
    def told(priced: Priced) -> str:
        count, waste, cost = priced.figures.values()
        return f"{counted(count, 'changeover')}, {waste:,.0f} kg, {money(model, cost, 2)}"

    recipes = counted(len(_visits(best.wheel)), "recipe")
    if given is None:
        return f"The best wheel found for {recipes} takes {told(best)} a round."
    doubt = f", and departs from the plant in {counted(warnings, 'place')}" if warnings else ""
    if (saving := _saving(given, best)) is None:
        return f"Your wheel takes {told(given)}{doubt}; with other recipes it cannot be compared."
    saved = saving[key]
    amount = {
        "changeover_cost": money(model, saved, 2),
        "changeovers": counted(saved, "changeover"),
        "waste_kg": f"{saved:,.0f} kg",
    }[key]
    verdict = f"saves {amount} a round" if saved > 0 else "is no better"
    return (
        f"Your wheel takes {told(given)}{doubt}; "
        f"the best found for its {recipes} ({told(best)}) {verdict}."
    )

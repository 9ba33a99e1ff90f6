"""Finds the best wheel, and prices the user's own beside it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Sheet
from ink_planner.core.study import Offer, StudyRequest, StudyResult
from ink_planner.core.validation import parse_plant
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import SCHEMA
from ink_planner.plants.dosing.studies.trials import input_rows, planner_of
from ink_planner.plants.dosing.studies.wheel import sheets
from ink_planner.plants.dosing.studies.wheel.finding import Finder, Found
from ink_planner.plants.dosing.studies.wheel.planning import plan_with
from ink_planner.plants.dosing.studies.wheel.pricing import departures
from ink_planner.plants.dosing.studies.wheel.rounds import Rounds
from ink_planner.plants.dosing.studies.wheel.turns import PRICE, Turn, Wheel, loads_of
from ink_planner.plants.dosing.studies.wheel.wording import conclusion, notes

Departures = list[tuple[str, str]]
BEST, GIVEN, TO_REPEAT = "Best wheel", "Your wheel, priced", "Best to repeat"
CUT_SHORT = "Some recipes have too many allocations to list, so classic took their first ones."


def find_wheel(request: StudyRequest) -> StudyResult:
    """Run the study."""
    planner = planner_of(request.tables)
    model = planner.model
    inputs = request.inputs
    brought = _brought(request, model)
    warnings = departures(model, brought)
    loads = {recipe: loads_of(model, recipe) for recipe in _recipes(model, brought)}
    finder = Finder(model, parse_plant(SCHEMA, request.tables), loads, inputs, request.search)
    given = finder.priced(brought) if brought else None
    usable = None if warnings else given
    found = finder.find(usable)
    best = found.best
    offered = {"Plan with this wheel": best}
    if usable and usable is not best:
        offered = {"Plan with the best wheel": best, "Plan with your wheel": usable}
    wheels = {GIVEN: given, BEST: best} if given else {BEST: best}
    return StudyResult(
        conclusion(model, found, given, len(warnings), inputs),
        _summary(found, given, warnings, inputs),
        tuple(_sheets(model, found, wheels, warnings, inputs)),
        sheets.graph(model, {name: own.asked for name, own in wheels.items()}, inputs["objective"]),
        tuple(
            Offer(title, request.tables, plan_with(planner, own.wheel, loads, cyclic=own.cyclic))
            for title, own in offered.items()
            if model.batches
        ),
        tuple(notes(model, found, inputs)),
    )


def _summary(
    found: Found, given: Rounds | None, warnings: Departures, inputs: Mapping[str, Any]
) -> dict[str, Any]:
    def described(rounds: Rounds, *, sound: bool = True) -> dict[str, Any]:
        ways = {"from_empty": rounds.from_empty, "repeated": rounds.repeated}
        return {
            **rounds.asked.figures,
            "polluted_kg": rounds.asked.polluted_kg,
            "order": rounds.order,
            "status": "optimal" if sound and found.meets_bound(rounds) else "feasible",
            **{way: {**own.figures, "polluted_kg": own.polluted_kg} for way, own in ways.items()},
            "per_year": rounds.year(inputs["rounds_per_year"])._asdict(),
        }

    summary = described(given or found.best, sound=not warnings) | dict(inputs)
    summary["lower_bound"] = found.lower_bound
    summary["best_repeated"] = {**found.to_repeat.repeated.figures, "order": found.to_repeat.order}
    summary["missing"] = ["polluted_kg"] if found.best.repeated.polluted_kg is None else []
    if given:
        summary["best"] = described(found.best)
        summary["saving"] = given.excess_over(found.best)
        summary["warnings"] = [f"{recipe}: {fault}" for recipe, fault in warnings]
    return summary


def _sheets(
    model: Model,
    found: Found,
    wheels: Mapping[str, Rounds],
    warnings: Departures,
    inputs: Mapping[str, Any],
) -> Iterator[Sheet]:
    best = found.best.asked
    yield sheets.grid(model, BEST, best, "" if found.complete else CUT_SHORT)
    if GIVEN in wheels:
        yield sheets.grid(model, GIVEN, wheels[GIVEN].asked)
    if warnings:
        yield sheets.warning_list(warnings)
    other = {} if found.to_repeat in wheels.values() else {TO_REPEAT: found.to_repeat}
    yield sheets.rounds_and_years({**wheels, **other}, inputs["rounds_per_year"])
    if other:
        yield sheets.grid(model, TO_REPEAT, found.to_repeat.repeated)
    counting = "One repeated round" if inputs["cyclic"] else "From empty lines"
    yield sheets.totals({title: rounds.asked for title, rounds in wheels.items()}, counting)
    yield sheets.changeover_list(best)
    yield sheets.congruences(model, found.best.order)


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

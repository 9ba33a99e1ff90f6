"""The plant as a plan's journal and register have it. Solvers, checker and views all read this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running.adopting import misfit, register_for
from ink_planner.core.running.checking import check_entries
from ink_planner.core.running.downtime import downtime_record
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import in_force
from ink_planner.core.running.register import SCRAPPED, Register
from ink_planner.plants.dosing.plant.event_types import EVENT_TYPES
from ink_planner.plants.dosing.plant.model import (
    Material,
    Model,
    Operation,
    Recipe,
    batches_of,
    downtime_of,
    operations_of,
    to_seconds,
)
from ink_planner.plants.dosing.state.contents import opening_contents

RETIRED = "retired"  # in `Plan.details`: the vessels and lines of its past that the tables lack
RETIRED_TYPE = "Removed"
_FURTHER: Mapping[str, Callable[[Any], Any]] = {
    "kg": float,
    "people": int,
    "equipment": str,
    "unattended": bool,
    "after_vessel": bool,
    "batch_kg": float,
}

_last: tuple[tuple[object, ...], Model] | None = None


def running_model(plant: Model, plan: Plan) -> Model:
    """Raises InputError for a journal that does not fit the plant."""
    global _last  # each step of a repair asks for the same one
    sources = (plant, plan.register, plan.events, plan.history, plan.details.get("contents"))
    last = _last
    if last and all(new is old for new, old in zip(sources, last[0], strict=True)):
        return last[1]
    if not (plan.register or plan.events):
        return plant
    check_entries(EVENT_TYPES, plan.events)
    register = register_for(plant.book, plan)
    model = _running(plant, plan, register)
    if register is plan.register:  # or else it depends on what has started
        _last = sources, model
    return model


def stops_of(plant: Model, events: Sequence[Event]) -> tuple[Stop, ...]:
    """The downtime record."""
    materials = plant.materials.keys() - {*plant.lines, *plant.vessels}
    return downtime_record(plant.planned_stops, events, materials, format_1_adds=True)


def with_retired(model: Model, plan: Plan) -> Model:
    """For reading the past: also the units that have left the tables. No new work fits them."""
    retired = plan.details.get(RETIRED) if plan.register else None
    if not isinstance(retired, dict):
        return model
    vessels = [str(v) for v in retired.get("vessels", ()) if v not in model.vessels]
    lines = {
        str(line): RETIRED_TYPE for line in retired.get("lines", ()) if line not in model.lines
    }
    return replace(model, vessels=(*model.vessels, *vessels), lines={**model.lines, **lines})


def recipe_value(recipe: Recipe) -> list[list[Any]]:
    """What a started batch keeps of its recipe, as JSON.

    Each row has step, material and seconds, and then the other fields that are in use, by name.
    """
    rows: list[list[Any]] = []
    for op in recipe.operations:
        used = {name: value for name in _FURTHER if (value := getattr(op, name))}
        rows.append([op.step, op.material, op.seconds, *[used] * bool(used)])
    return rows


def _operation(plant: Model, row: Sequence[Any]) -> Operation:
    step, material, seconds, *more = row
    used = {name: _FURTHER[name](value) for name, value in (more[0] if more else {}).items()}
    if "people" in used:  # it must be finished, by whoever is left
        used["people"] = min(used["people"], plant.crew.most)
    return Operation(int(step), material, int(seconds), **used)


def _running(plant: Model, plan: Plan, register: Register) -> Model:
    batches = batches_of(register)
    for number, event in in_force(plan.events, "late"):
        batch = batches.get(event.values["batch"])
        if batch and (not_before := event.values.get("not_before")) is not None:
            try:
                release = max(batch.release, to_seconds(not_before))
            except (TypeError, ValueError, OverflowError) as fault:
                raise misfit(number, event, fault) from None
            batches[batch.name] = replace(batch, release=release)
    kept = _kept_recipes(plant, register)
    recipes = {recipe.name: recipe for recipe in kept.values()} | dict(plant.recipes)
    if unknown := {batch.recipe for batch in batches.values()} - recipes.keys():
        raise InputError(
            f"The plan has batches of {min(unknown)}, which is no recipe of this plant. "
            "Use the plant that the plan was made for, or replan with this one."
        )
    # A material that has left the tables still takes its time in a started batch, but no line.
    gone = {name for recipe in kept.values() for name in recipe.materials} - plant.materials.keys()
    materials: Mapping[str, Material] = plant.materials
    if gone:
        materials = {**materials, **{name: Material(name, "", True, {}) for name in sorted(gone)}}
    stops = stops_of(plant, plan.events)
    holds = opening_contents(plant, plan)
    return replace(
        plant,
        batches=batches,
        recipes=plant.recipes if len(recipes) == len(plant.recipes) else recipes,
        materials=materials,
        kept=kept,
        holds=holds,
        levels={n: grams for n, grams in plant.levels.items() if holds.get(n) == plant.holds[n]},
        downtime=tuple(downtime_of(stop) for stop in stops),
        scrapped=frozenset(b.name for b in register.batches if b.in_plan and b.fate == SCRAPPED),
    )


def _kept_recipes(plant: Model, register: Register) -> dict[str, Recipe]:
    """By batch, where the tables have changed its recipe since it started."""
    versions: dict[str, Recipe] = {}
    for key, version in register.recipes.items():
        if version.until is not None:
            present = plant.recipes.get(version.item) or Recipe(
                version.item, "", "", plant.vessels, (), plant.vessels
            )
            try:
                rows = [_operation(plant, row) for row in version.recipe]
            except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
                raise InputError(f"The plan's copy of recipe {version.item} is damaged.") from None
            kg = rows[0].batch_kg if rows else 0
            versions[key] = replace(present, operations=operations_of(rows), kg=kg)
    if not versions:
        return {}
    return {
        b.name: versions[b.recipe] for b in register.batches if b.in_plan and b.recipe in versions
    }

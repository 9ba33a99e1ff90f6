"""Reads the recipes and their steps, and finds the vessels in which each can be made."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.problems import Problem
from ink_planner.core.report import kg_label
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.model import (
    Material,
    Operation,
    Recipe,
    fitting,
    operations_of,
    to_seconds,
)
from ink_planner.plants.dosing.plant.schema import CONTAINERS, MIX
from ink_planner.plants.dosing.plant.sizes import Capacity, Sizing, to_grams


@dataclass(frozen=True)
class Outfit:
    """What the plant has to make recipes with. The fields are as in `Model`."""

    vessels: tuple[str, ...]
    capacities: Mapping[str, Capacity]
    lines: Mapping[str, str]
    flows: Mapping[str, float]
    reach: Mapping[str, frozenset[str]]
    materials: Mapping[str, Material]

    def lines_for(self, step: Row) -> list[str]:
        if material := self.materials.get(step["material"]):
            return list(material.factors)
        return [line for line, kind in self.lines.items() if kind == step["equipment"]]


def equipment_of(parsed: Parsed, lines: Mapping[str, str]) -> frozenset[str]:
    """The line types that steps ask for. None of them may also dose materials."""
    first_use: dict[str, Row] = {}
    for row in parsed.sound("steps"):
        if row["equipment"] in lines.values():
            first_use.setdefault(row["equipment"], row)
    for kind, use in first_use.items():
        if ticked := next((r for r in parsed.rows["compatibility"] if r.grid.get(kind)), None):
            cause = f"Lines of type {kind} dose {ticked['material']}, so they are no equipment."
            remedy = "Give the equipment a line type of its own."
            parsed.problems.append(use.problem("equipment", cause, remedy))
    return frozenset(first_use)


def sizing_of(row: Row, recipe: Recipe, capacities: Mapping[str, Capacity]) -> Sizing:
    """Of a recipe that has a weight, from its row."""
    vessels = [capacities.get(vessel, Capacity()) for vessel in recipe.suited]
    return Sizing(recipe.kg, min(recipe.kg, row["min_kg"] or recipe.kg), vessels)


def read_recipes(parsed: Parsed, outfit: Outfit) -> dict[str, Recipe]:
    steps = defaultdict(list)
    for row in parsed.rows["steps"]:
        steps[row["recipe"]].append(row)
    recipes = {}
    for row in parsed.sound("recipes"):
        name = row["recipe"]
        if not steps[name]:
            remedy = "Add its rows to steps, or remove the recipe."
            parsed.problems.append(row.problem("recipe", f"{name} has no steps.", remedy))
        own = [step for step in steps[name] if step.sound]
        parsed.problems += _step_faults(own, outfit)
        operations = _operations(own, row["batch_kg"] or 0)
        suited = _suited(parsed, row, own, outfit)
        kg = row["batch_kg"] or 0
        vessels = fitting(outfit.capacities, suited, kg)
        family, colour = row["family"] or "", row["colour"] or ""
        recipes[name] = Recipe(name, family, colour, vessels, operations, suited, kg)
        parsed.problems += _size_faults(row, recipes[name], outfit.capacities)
    return recipes


def _leaves_at(steps: Sequence[Row]) -> float:
    """The first step after the vessel."""
    return min((step["step"] for step in steps if step["after_vessel"]), default=float("inf"))


def _operations(steps: Sequence[Row], batch_kg: float) -> tuple[Operation, ...]:
    leaves = _leaves_at(steps)
    return operations_of(
        Operation(
            step=row["step"],
            material=None if row["material"] == MIX else row["material"],
            seconds=to_seconds(row["minutes"] or 0),
            kg=to_grams(row["kg"] or 0) / 1000,
            people=row["people"] or 0,
            equipment=row["equipment"] or "",
            unattended=row["unattended"],
            after_vessel=row["step"] >= leaves,
            batch_kg=batch_kg,
        )
        for row in steps
    )


def _step_faults(steps: Sequence[Row], outfit: Outfit) -> Iterator[Problem]:
    first_of: dict[int, Row] = {}
    for row in steps:
        first = first_of.setdefault(row["step"], row)
        if row["material"] and row["equipment"]:
            cause = "The step has both a material and equipment."
            yield row.problem("equipment", cause, "Give each a row of its own.")
        if row["unattended"] and row["people"]:
            cause = "An unattended step needs nobody."
            yield row.problem("people", cause, "Empty this cell, or set unattended to no.")
        if row["unattended"] != first["unattended"]:
            cause = f"Row {first.number} has the same step number, and only one is unattended."
            yield row.problem("unattended", cause, "Give the two rows different step numbers.")
        if row["minutes"] is None:
            lines = outfit.lines_for(row)
            if slow := [line for line in lines if line not in outfit.flows]:
                cause = f"Its time cannot follow from its kg: line {slow[0]} has no kg_per_min."
                yield row.problem("minutes", cause, "Give minutes here, or that line's flow.")
            elif not lines:
                cause = "Its time cannot follow from its kg, as it uses no line."
                yield row.problem("minutes", cause, "Give its minutes.")
    if first_of and (leaving := next((row for row in steps if row["after_vessel"]), None)):
        if _leaves_at(steps) == min(first_of):
            cause = f"{leaving['recipe']} would leave its vessel before its first step."
            yield leaving.problem("after_vessel", cause, "Set it on a later step.")
        if CONTAINERS in map(fold, (*outfit.vessels, *outfit.lines)):
            cause = f'A batch then stands in "{CONTAINERS}", and a vessel or line has that name.'
            yield leaving.problem("after_vessel", cause, "Rename that vessel or line.")


def _suited(parsed: Parsed, recipe: Row, steps: Sequence[Row], outfit: Outfit) -> tuple[str, ...]:
    allowed = tuple(v for v in outfit.vessels if not recipe["vessels"] or v in recipe["vessels"])
    leaves = _leaves_at(steps)
    for step in steps if outfit.reach else ():
        lines = outfit.lines_for(step) if step["step"] < leaves else []
        reached = tuple(v for v in allowed if any(v in outfit.reach.get(n, (v,)) for n in lines))
        if lines and allowed and not reached:
            what = step["material"] or step["equipment"]
            cause = (
                f"No line for {what} reaches {' or '.join(allowed)}, where the rest of "
                f"{recipe['recipe']} can be made."
            )
            remedy = f"Add such a vessel to the vessels of line {lines[0]}."
            parsed.problems.append(step.problem("step", cause, remedy))
            break
        allowed = reached if lines else allowed
    return allowed


def _size_faults(row: Row, recipe: Recipe, capacities: Mapping[str, Capacity]) -> Iterator[Problem]:
    if not recipe.kg:
        if row["min_kg"]:
            cause = f"{recipe.name} has a smallest batch, but no full one."
            yield row.problem("batch_kg", cause, "Give batch_kg, or empty min_kg.")
        elif limited := [vessel for vessel in recipe.suited if vessel in capacities]:
            cause = f"{recipe.name} has no weight, so it is taken to fit {limited[0]}."
            yield row.problem("batch_kg", cause, "Give its batch_kg.", warning=True)
    elif (row["min_kg"] or 0) > recipe.kg:
        cause = f"It is more than a full batch of {kg_label(recipe.kg)}."
        yield row.problem("min_kg", cause, "Lower it, or raise batch_kg.")
    elif recipe.suited and sizing_of(row, recipe, capacities).lightest(0) is None:
        yield row.problem("batch_kg", fits_none(recipe, capacities), FIT_REMEDY)


FIT_REMEDY = "Change batch_kg or min_kg of the recipe, or min_kg or max_kg of a vessel."


def fits_none(recipe: Recipe, capacities: Mapping[str, Capacity]) -> str:
    """Says that a full batch fits no vessel, and what the nearest takes."""

    def misfit(vessel: str) -> float:
        return max(capacities[vessel].least - recipe.kg, recipe.kg - capacities[vessel].most)

    least, most = capacities[nearest := min(recipe.suited, key=misfit)]
    takes = f"at most {kg_label(most)}" if recipe.kg > most else f"at least {kg_label(least)}"
    return (
        f"A batch of {kg_label(recipe.kg)} of {recipe.name} fits none of its vessels: "
        f"{nearest} takes {takes}."
    )

"""Reads the cleanings and the rules that ask for them, and warns of gaps in the rules."""

from collections.abc import Mapping
from itertools import permutations

from ink_planner.core.problems import Problem
from ink_planner.core.rules import warn_of_dead_rules
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import matches
from ink_planner.plants.dosing.plant.changeovers import Changeovers, Cleaning, Matrix, Rule
from ink_planner.plants.dosing.plant.model import Material, Recipe, to_seconds
from ink_planner.plants.dosing.plant.schema import ON_VESSEL


def read_changeovers(
    parsed: Parsed,
    lines: Mapping[str, str],
    materials: Mapping[str, Material],
    recipes: Mapping[str, Recipe],
    holds: Mapping[str, str],
) -> Changeovers:
    cleanings = {
        row["cleaning"]: Cleaning(
            row["cleaning"],
            to_seconds(row["minutes"]),
            row["cost"],
            row["waste_kg"],
            row["polluted_kg"],
            row["people"] or 0,
        )
        for row in parsed.sound("cleanings")
    }
    for row in parsed.sound("cleanings"):
        if (row["polluted_kg"] or 0) > row["waste_kg"]:
            cause = f"It is more than the {row['waste_kg']:g} kg of waste, of which it is a part."
            parsed.problems.append(
                row.problem("polluted_kg", cause, "Lower it, or raise waste_kg.")
            )
    rules = [
        Rule(row["on"], row["from"], row["to"], cleanings[row["cleaning"]])
        for row in parsed.sound("changeovers")
        if row["cleaning"] in cleanings
    ]
    groups: dict[str, dict[str, str]] = {kind: {} for kind in lines.values()}
    equipment = {op.equipment for recipe in recipes.values() for op in recipe.operations}
    for material in materials.values():
        for line, kind in lines.items():
            if kind in equipment:
                continue
            if line in material.factors or holds.get(line) == material.name:
                groups[kind][material.name] = material.group
    families = {name: recipe.family for name, recipe in recipes.items()}
    for recipe in recipes.values():
        holding = {kind for line, kind in lines.items() if holds.get(line) == recipe.name}
        needed = {op.equipment for op in recipe.operations}
        for kind in (holding | needed) & equipment & groups.keys():
            groups[kind][recipe.name] = recipe.family
    primes = ((row["line"], to_seconds(row["prime_minutes"] or 0)) for row in parsed.sound("lines"))
    priming = {line: seconds for line, seconds in primes if seconds}
    changeovers = Changeovers(rules, lines, groups, families, priming)
    _warn_of_free_changes(parsed, "a vessel", families, changeovers.vessel)
    for kind, members in groups.items():
        _warn_of_free_changes(parsed, f"line type {kind}", members, changeovers.by_type[kind])
    _warn_of_dead_rules(parsed, groups, families)
    return changeovers


def _warn_of_dead_rules(
    parsed: Parsed, groups: Mapping[str, Mapping[str, str]], families: Mapping[str, str]
) -> None:
    places = {f"line type {kind}": members for kind, members in groups.items()}
    places["a vessel"] = families

    def places_of(row: Row) -> list[str]:
        if row["on"] == ON_VESSEL:
            return ["a vessel"]
        return [f"line type {kind}" for kind in groups if matches(row["on"], kind)]

    aliases = {at: {name: (group,) for name, group in its.items()} for at, its in places.items()}
    warn_of_dead_rules(parsed, "changeovers", aliases, places_of)


def _warn_of_free_changes(
    parsed: Parsed, place: str, contents: Mapping[str, str], matrix: Matrix
) -> None:
    if free := len(contents) * (len(contents) - 1) - len(matrix):
        before, after = next(pair for pair in permutations(contents, 2) if pair not in matrix)
        others = f" or {free - 1} other change{'s' * (free > 2)}" if free > 1 else ""
        cause = f"No row matches {before} to {after}{others} on {place}, so that is free."
        remedy = "Add a row if it needs cleaning."
        parsed.problems.append(Problem(cause, remedy, "changeovers", warning=True))

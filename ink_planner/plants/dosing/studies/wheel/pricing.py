"""Prices and checks any wheel. It reads the plant's rules itself, apart from any search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ink_planner.core.validation import Parsed
from ink_planner.core.values import matches
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import ON_VESSEL
from ink_planner.plants.dosing.studies.wheel.turns import Wheel


class Changeover(NamedTuple):
    turn: int  # the row that it comes before
    line: str  # empty for a vessel wash
    before: str
    after: str
    cleaning: str
    minutes: float
    waste_kg: float
    cost: float
    polluted_kg: float | None  # None where the cleanings do not say


@dataclass(frozen=True, slots=True)
class Priced:
    wheel: Wheel
    cleanings: tuple[Changeover, ...]

    @property
    def figures(self) -> dict[str, float]:
        """As in a plan: vessel washes are paid for, but are no changeovers."""
        return {
            "changeovers": sum(bool(change.line) for change in self.cleanings),
            "waste_kg": round(sum(change.waste_kg for change in self.cleanings), 2),
            "changeover_cost": round(sum(change.cost for change in self.cleanings), 2),
        }

    @property
    def polluted_kg(self) -> float | None:
        """None if a cleaning makes waste without saying how much of it is polluted."""
        if any(change.waste_kg and change.polluted_kg is None for change in self.cleanings):
            return None
        return round(sum(change.polluted_kg or 0 for change in self.cleanings), 2)


def price(model: Model, parsed: Parsed, wheel: Wheel, *, cyclic: bool) -> Priced:
    """As it is given, also where it puts a material on a line that may not take it."""
    kinds = {row["cleaning"]: row for row in parsed.sound("cleanings")}
    groups = {name: material.group for name, material in model.materials.items()}
    families = {name: recipe.family for name, recipe in model.recipes.items()}
    found = []
    for line in ("", *model.lines):
        rules = [
            rule
            for rule in parsed.sound("changeovers")
            if (rule["on"] == ON_VESSEL) != bool(line)
            and (not line or matches(rule["on"], model.lines[line]))
        ]
        aliases = groups if line else families
        contents = [turn.lines.get(line) if line else turn.recipe for turn in wheel]
        for turn, before, after in _changes(contents, cyclic):
            for rule in rules:
                if _covers(rule["from"], before, aliases) and _covers(rule["to"], after, aliases):
                    kind = kinds[rule["cleaning"]]
                    amounts = (kind[name] for name in Changeover._fields[4:])
                    found.append(Changeover(turn, line, before, after, *amounts))
                    break
    return Priced(wheel, tuple(sorted(found, key=lambda change: change.turn)))


def _changes(contents: Sequence[str | None], cyclic: bool) -> Iterator[tuple[int, str, str]]:
    used = [(turn, content) for turn, content in enumerate(contents) if content]
    held = used[-1][1] if cyclic and used else None
    for turn, content in used:
        if held and held != content:
            yield turn, held, content
        held = content


def _covers(pattern: str, name: str, aliases: dict[str, str]) -> bool:
    return any(matches(pattern, known) for known in (name, aliases.get(name)) if known)


def departures(model: Model, wheel: Wheel) -> list[tuple[str, str]]:
    """Where a wheel differs from the plant's recipes and compatibility: a recipe, and how."""
    found = []
    for name, run in groupby(wheel, lambda turn: turn.recipe):
        dosed = list(dict.fromkeys(pair for turn in run for pair in turn.lines.items()))
        for line, material in dosed:
            if material not in model.materials:
                found.append((name, f'"{material}" on {line} is not a material of this plant.'))
            elif line not in model.materials[material].factors:
                found.append((name, f"{material} may not go on {line}."))
        if name not in model.recipes:
            found.append((name, "It is not a recipe of this plant."))
            continue
        needed, given = model.recipes[name].materials, {material for _, material in dosed}
        if lacking := sorted(m for m in needed - given if not model.materials[m].manual):
            found.append((name, f"It also needs {', '.join(lacking)}."))
        if spare := sorted((given - needed) & model.materials.keys()):
            found.append((name, f"It does not need {', '.join(spare)}."))
        if len(dosed) > len({line for line, _ in dosed}) and not model.change_lines_during_batch:
            found.append((name, "A line changes its material during the batch."))
    return found

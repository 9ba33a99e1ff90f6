"""The five stages, with changeover times from recipes, settings and the user's exceptions."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import matches
from ink_planner.plants.bakery.plant.model import Build, Recipe, Stage, to_ticks
from ink_planner.plants.bakery.plant.schema import STAGES

Derivation = Callable[[Recipe, Recipe], float]  # in minutes


def stages_of(parsed: Parsed, settings: Mapping[str, Any]) -> tuple[Stage, ...]:
    double = settings["double_cooler"]
    tolerance = to_ticks(settings["cooling_tolerance"]) if double else 0

    def dispenser(a: Recipe, b: Recipe) -> float:
        cleaning = settings["dough_cleaning"] if a.brown and not b.brown else 0
        return float(max(cleaning, settings["forming_change"], settings["panning_change"]))

    def speed(stage: int, slack: int) -> Derivation:
        minutes = settings["speed_change"]
        return lambda a, b: minutes * (abs(a.transit[stage] - b.transit[stage]) > slack)

    def transfer(a: Recipe, b: Recipe) -> float:
        return float(
            max(
                settings["turner_change"] * (a.turner != b.turner),
                settings["cutter_change"] * (a.cuts or b.cuts),
                settings["decoration_change"] * (a.decoration or b.decoration),
            )
        )

    def oven(a: Recipe, b: Recipe) -> float:
        rise = b.temperature - a.temperature
        return abs(rise) / float(settings["oven_heating_rate" if rise > 0 else "oven_cooling_rate"])

    def stage(name: str, derive: Derivation, belts: int = 1, **build: Any) -> Stage:
        units = (name,) if belts == 1 else (f"{name} 1", f"{name} 2")
        rows = [row for row in parsed.sound("changeovers") if row["stage"] == name]
        return Stage(name, STAGES[name], units, _with_exceptions(derive, rows), **build)

    return (
        stage("DoughDis", dispenser),
        Stage("Climas", STAGES["Climas"], ("Climas",), lambda *_: 0, Build.TOWERS)
        if settings["multi_tower"]
        else stage("Climas", speed(1, 0)),
        stage("toOven", transfer),
        stage("Oven", oven, build=Build.ZONES, zones=settings["zone_count"])
        if settings["oven_zones"]
        else stage("Oven", oven),
        stage("CoolFreeze", speed(4, tolerance), 2 if double else 1, tolerance=tolerance),
    )


def _with_exceptions(derive: Derivation, rows: list[Row]) -> Callable[[Recipe, Recipe], int]:
    # Sets of row numbers, so that a whole pasted matrix costs no more per pair than a few rules.
    @cache
    def fitting(column: str, name: str) -> frozenset[int]:
        return frozenset(
            number
            for number, row in enumerate(rows)
            if (matches(row[column], name) if "*" in row[column] else row[column] == name)
        )

    @cache
    def changeover(a: Recipe, b: Recipe) -> int:
        found = fitting("from", a.name) & fitting("to", b.name)
        if a.name == b.name:
            found = frozenset(n for n in found if rows[n]["from"] == rows[n]["to"] == a.name)
        if found:
            return to_ticks(rows[min(found)]["minutes"])
        return 0 if a is b else to_ticks(derive(a, b))

    return changeover

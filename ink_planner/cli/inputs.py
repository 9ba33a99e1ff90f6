"""Opens the plant and the plan that a command was given."""

from pathlib import Path

from ink_planner.api.exports import load_plan
from ink_planner.api.plants import load
from ink_planner.cli import console, options
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.values import to_text


def usable_plant(source: str) -> Plant:
    """Prints its warnings. Raises InputError, with every problem, if it has an error."""
    plant = load(source, **options.reading())
    if plant.errors:
        raise InputError(plant.problems)
    console.warn(plant.problems)
    return plant


def plan_for(plant: Plant, path: Path) -> Plan:
    plan, start = load_plan(path), plant.planner.clock.start
    if plan.start and start and plan.start != start:
        cause = (
            f"{path.name} starts at {to_text(plan.start)}, but its times are now counted from "
            f"the plant's start, {to_text(start)}."
        )
        console.warn([Problem(cause, "Correct the setting start if that is not meant.")])
    return plan

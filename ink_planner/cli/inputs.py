"""Opens the plant and the plan that a command was given."""

from datetime import datetime
from pathlib import Path

from ink_planner.api.exports import load_plan, load_planned
from ink_planner.api.planning import minutes_of
from ink_planner.api.plants import load
from ink_planner.api.running import ready_for_changes
from ink_planner.cli import console, options
from ink_planner.core.plan import Plan, has_begun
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


def plan_to_carry_on(plant: Plant, path: Path) -> Plan:
    """For a plant that may have changed since the plan was made."""
    if path.suffix.lower() != ".inkplan":
        plan = load_plan(path)
        return plan if plan.register and has_begun(plan) else plan_for(plant, path)
    made_for, plan = load_planned(path)
    return ready_for_changes(made_for, plan) if not made_for.errors else plan


def moment_of(plant: Plant, text: str) -> float:
    """In minutes from the plan's start. `now` is the clock's time."""
    now = datetime.now(plant.planner.clock.zone).replace(second=0, microsecond=0, tzinfo=None)
    return minutes_of(plant, now if text.lower() == "now" else text)

"""Reads pins off a plan, and keeps them true as the plan changes."""

from dataclasses import replace

from ink_planner.core.plan import Pin, Plan
from ink_planner.plants.ice_cream.plant.activities import RUN, first_runs, of_kind
from ink_planner.plants.ice_cream.state.workload import LINE, POSITION, TIME


def pin_values(plan: Plan) -> dict[tuple[str, str], str | float]:
    """By batch and aspect."""
    values: dict[tuple[str, str], str | float] = {}
    first = first_runs(plan.activities)
    for run in reversed(of_kind(plan.activities, RUN)):
        place = 1 + sum(other.unit == run.unit and other.start < run.start for other in first)
        values |= {
            (run.batch, LINE): run.unit,
            (run.batch, TIME): run.start,
            (run.batch, POSITION): place,
        }
    return values


def repinned(plan: Plan, pins: tuple[Pin, ...]) -> Plan:
    """The plan with those of these pins that it keeps. Places are renumbered."""
    values = pin_values(plan)
    kept = (
        replace(pin, value=value)
        for pin in pins
        if (value := values.get((pin.batch, pin.aspect))) is not None
        and (pin.aspect == POSITION or _same(value, pin.value))
    )
    return replace(plan, pins=tuple(kept))


def _same(one: str | float, other: str | float) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return abs(one - other) <= 2 / 60

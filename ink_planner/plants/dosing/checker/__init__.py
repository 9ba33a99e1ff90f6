"""Checks every rule of a dosing plan and prices it. It shares no timing code with any solver."""

from dataclasses import replace

from ink_planner.core.plan import Plan, Verdict, Violation, unpriced
from ink_planner.core.problems import InputError
from ink_planner.plants.dosing.checker.audit import Audit
from ink_planner.plants.dosing.checker.batches import check_batches
from ink_planner.plants.dosing.checker.cleanings import completed, place_omitted
from ink_planner.plants.dosing.checker.holds import check_coverage, check_pins
from ink_planner.plants.dosing.checker.hours import check_cap, check_hours
from ink_planner.plants.dosing.checker.naming import with_known_names
from ink_planner.plants.dosing.checker.pricing import price
from ink_planner.plants.dosing.checker.reading import read_activities
from ink_planner.plants.dosing.checker.units import check_units
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.state.events import apply_events

__all__ = ["check_plan"]


def check_plan(model: Model, plan: Plan) -> Verdict:
    """The rules that the plan breaks, and the plan with its omissions filled in and its price."""
    try:
        model = apply_events(model, plan.events)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    audit = Audit(model, with_known_names(model, plan))
    read_activities(audit)
    check_batches(audit)
    check_coverage(audit)
    check_pins(audit)
    check_units(audit)
    check_hours(audit)
    check_cap(audit)
    place_omitted(audit)
    activities = completed(audit)
    summary = {"status": "feasible", **plan.summary, **price(audit)}
    return Verdict(
        replace(audit.plan, activities=activities, summary=summary), tuple(audit.violations)
    )

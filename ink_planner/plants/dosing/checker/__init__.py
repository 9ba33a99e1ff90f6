"""Checks every rule of a dosing plan and prices it. It shares no timing code with any solver.

The future is held to every rule. The past is a record: it is held only to the journal, and to each
batch being made once.
"""

from dataclasses import replace

from ink_planner.core.plan import Plan, Verdict, Violation, unpriced
from ink_planner.core.problems import InputError
from ink_planner.core.running.checking import check_journal
from ink_planner.core.running.floor import Stay
from ink_planner.plants.dosing.checker.audit import Audit
from ink_planner.plants.dosing.checker.batches import check_batches
from ink_planner.plants.dosing.checker.cleanings import completed, place_omitted
from ink_planner.plants.dosing.checker.holds import check_coverage, check_pins
from ink_planner.plants.dosing.checker.hours import check_cap, check_hours
from ink_planner.plants.dosing.checker.naming import with_known_names
from ink_planner.plants.dosing.checker.people import check_people
from ink_planner.plants.dosing.checker.pricing import WHERE_KNOWN, price
from ink_planner.plants.dosing.checker.reading import read_activities
from ink_planner.plants.dosing.checker.stock import Store, check_stock
from ink_planner.plants.dosing.checker.units import check_units
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.state.running_model import running_model, with_retired

__all__ = ["check_plan"]


def check_plan(model: Model, plan: Plan) -> Verdict:
    """The rules that the plan breaks, and the plan with its omissions filled in and its price."""
    try:
        model = with_retired(running_model(model, plan), plan)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    audit = Audit(model, with_known_names(model, plan))
    read_activities(audit)
    check_batches(audit)
    stays = {n: Stay(s.vessel, s.start / 60, s.finish / 60) for n, s in audit.stays.items()}
    audit.violations += check_journal(model.clock, plan, stays)
    store = Store(audit)
    check_stock(audit, store)
    check_coverage(audit, store)
    check_pins(audit)
    check_units(audit)
    check_hours(audit)
    check_cap(audit)
    check_people(audit)
    place_omitted(audit)
    activities = completed(audit)
    given = {key: value for key, value in plan.summary.items() if key not in WHERE_KNOWN}
    summary = {"status": "feasible", **given, **price(audit)}
    return Verdict(
        replace(audit.plan, activities=activities, summary=summary), tuple(audit.violations)
    )

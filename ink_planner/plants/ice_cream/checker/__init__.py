"""Checks every rule and prices a plan. It shares no timing code with the solvers.

The future is held to every rule. The past is a record: it is held to the journal, and to every
tonne that enters a tank leaving it once.
"""

from dataclasses import replace

from ink_planner.core.plan import Plan, Verdict, Violation, unpriced
from ink_planner.core.problems import InputError
from ink_planner.core.running.checking import check_journal
from ink_planner.plants.ice_cream.checker.doses import check_doses
from ink_planner.plants.ice_cream.checker.orders import check_orders, check_pins
from ink_planner.plants.ice_cream.checker.pricing import price
from ink_planner.plants.ice_cream.checker.reading import Audit
from ink_planner.plants.ice_cream.checker.tanks import check_tanks
from ink_planner.plants.ice_cream.checker.units import check_lines, check_mix_plant
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.state.running_model import running_model
from ink_planner.plants.ice_cream.views.facts import lots_summary


def check_plan(model: Model, plan: Plan) -> Verdict:
    try:
        audit = Audit(running_model(model, plan), plan)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    if audit.violations:  # the other rules need activities that can be read
        return unpriced(plan, *audit.violations)
    for rules in (check_lines, check_mix_plant, check_tanks, check_doses, check_orders, check_pins):
        rules(audit)
    audit.violations += check_journal(model.clock, plan, audit.stays())
    activities = sorted(
        (item.activity for item in audit.items), key=lambda a: (a.start, a.end, a.unit, a.kind)
    )
    lots = [] if audit.violations else lots_summary(audit.model, plan)
    summary = {**price(audit), "lots": lots, "status": "feasible"}
    summary |= {
        key: value for key, value in plan.summary.items() if key == "status" or key not in summary
    }
    return Verdict(
        replace(plan, activities=tuple(activities), summary=summary), tuple(audit.violations)
    )

"""The lower bound and status that a plan carries."""

import math
from dataclasses import replace

from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.proof.bounds import lower_bound
from ink_planner.plants.dosing.state.workload import Workload, workload_of

HALF_CENT = 0.005
_PINNED = "bound_assumes_pins"


def with_bound(plan: Plan, bound: float, method: str) -> Plan:
    """A priced plan with its bound, which holds for the plan's own pins and past."""
    cost = plan.summary["total_cost"]
    proven = cost <= bound + HALF_CENT
    summary = {
        **plan.summary,
        "lower_bound": cost if proven else _in_cents(bound),
        "status": "optimal" if proven else "feasible",
        "method": method,
    }
    return replace(plan, summary=summary, details={**plan.details, _PINNED: bool(plan.pins)})


def quick_bound(work: Workload, plan: Plan) -> float:
    return lower_bound(work, {held.batch for held in plan.held})


def with_bound_of(model: Model, before: Plan, edited: Plan) -> Plan:
    """An edited plan keeps the old bound, unless that leant on a pin that is now gone."""
    summary = {
        key: before.summary[key] for key in ("lower_bound", "method") if key in before.summary
    }
    summary["status"] = "feasible"
    if before.details.get(_PINNED) and not set(before.pins) <= set(edited.pins):
        bound = quick_bound(workload_of(model, replace(edited, pins=())), edited)
        summary["lower_bound"] = _in_cents(bound)
        edited = replace(edited, details={**edited.details, _PINNED: False})
    elif edited.activities is before.activities:
        summary["status"] = before.summary.get("status", "feasible")
    return replace(edited, summary={**edited.summary, **summary})


def _in_cents(bound: float) -> float:
    """Rounded down, but for the solver's own safety margin: costs are whole cents too."""
    return math.floor(bound * 100 + 0.05) / 100

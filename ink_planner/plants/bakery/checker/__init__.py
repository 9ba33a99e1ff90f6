"""Holds a plan to every rule of the line, and works out its figures. No solver's timing is used."""

from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan, Verdict, Violation, is_number, unpriced
from ink_planner.core.problems import InputError
from ink_planner.plants.bakery.checker.reading import SLACK, Visit, read_visits
from ink_planner.plants.bakery.checker.rules import (
    Handover,
    check_batches,
    check_locks,
    check_stream,
    hand_over,
)
from ink_planner.plants.bakery.plant.model import PASSAGE, Model, to_minutes, to_ticks
from ink_planner.plants.bakery.state.events import apply_events


def check_plan(plant: Model, plan: Plan) -> Verdict:
    try:
        model = apply_events(plant, plan.events)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    visits, violations = read_visits(model, plan)
    violations += check_batches(model, plan, list(visits))
    violations += check_locks(model, plan, list(visits))
    for name, route in visits.items():
        violations += check_stream(model, model.batches[name], route)
    handovers = hand_over(model, visits, violations)
    summary = _claims(plan, _figures(model, plan, visits, handovers))
    if violations:
        return Verdict(replace(plan, summary=summary), tuple(violations))
    activities = (
        *(activity for activity in plan.activities if activity.kind == PASSAGE),
        *(handover.changeover for handover in handovers if handover.changeover),
    )
    return Verdict(replace(plan, activities=activities, summary=summary))


def _figures(
    model: Model, plan: Plan, visits: dict[str, dict[int, Visit]], handovers: list[Handover]
) -> dict[str, Any]:
    dispensed = [route[0] for route in visits.values()]
    span = max((visit.last_out for visit in dispensed), default=0)
    active = sum(
        min(model.batches[visit.batch].stream, visit.last_in - visit.first_in)
        for visit in dispensed
    )
    changeovers = [handover.minutes for handover in handovers if handover.changeover]
    ends = (visit.last_out for route in visits.values() for visit in route.values())
    return {
        "makespan": to_minutes(max(ends, default=0)),
        "line": model.line,
        "batches": len(visits),
        "held": len(plan.held),
        "boards": sum(model.batches[name].good_boards for name in visits),
        "changeovers": len(changeovers),
        "changeover_minutes": round(sum(changeovers), 6),
        "postponement": to_minutes(sum(h.idle for h in handovers if h.unit == model.dispenser)),
        "dispenser_active": to_minutes(active),
        "dispenser_productivity": round(100 * active / span, 2) if span > 0 else 0.0,
    }


def _claims(plan: Plan, figures: dict[str, Any]) -> dict[str, Any]:
    """The figures, with the solver's claims where this plan does not refute them."""
    summary = {**figures, "status": "feasible"}
    if "method" in plan.summary:
        summary["method"] = plan.summary["method"]
    bound: Any = plan.summary.get("lower_bound")
    if is_number(bound) and (above := to_ticks(figures["makespan"] - bound)) >= -SLACK:
        summary["lower_bound"] = bound
        if plan.summary.get("status") == "optimal" and above <= SLACK:
            summary["status"] = "optimal"
    return summary

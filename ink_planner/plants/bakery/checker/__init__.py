"""Holds a plan to every rule of the line, and works out its figures. No solver's timing is used.

The past is a record: it is held only to the journal, and to each board being made once.
"""

from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan, Verdict, Violation, is_number, unpriced
from ink_planner.core.problems import InputError
from ink_planner.core.running.checking import check_journal
from ink_planner.core.running.floor import Stay
from ink_planner.plants.bakery.checker.reading import SLACK, Route, read_visits
from ink_planner.plants.bakery.checker.rules import Handover, check_batches, check_locks, hand_over
from ink_planner.plants.bakery.checker.streams import check_new, check_route, check_running
from ink_planner.plants.bakery.plant.model import PASSAGE, TICKS, Model, to_minutes, to_ticks
from ink_planner.plants.bakery.state.running_model import running_model


def check_plan(plant: Model, plan: Plan) -> Verdict:
    try:
        model = running_model(plant, plan)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    visits, violations = read_visits(model, plan)
    order, now = list(visits), to_ticks(plan.now) if is_number(plan.now) else 0
    started = (
        place
        for place, name in enumerate(order, 1)
        if visits[name][0].first_in < now or model.batches[name].marked
    )
    begun = set(order[: max(started, default=0)])
    violations += check_batches(model, plan, order)
    violations += check_locks(model, plan, order)
    stays = {}
    for name, route in visits.items():
        batch, end = model.batches[name], max(visit.last_out for visit in route)
        stays[name] = Stay(model.dispenser, route[0].first_in / TICKS, end / TICKS)
        violations += check_route(model, batch, route, begun=name in begun)
        if name in begun:
            violations += check_running(model, batch, route, now)
        else:
            violations += check_new(model, batch, route)
    harmed = [name for name, batch in model.batches.items() if batch.loss.boards == batch.lost]
    violations += check_journal(model.clock, plan, stays, harmed)
    handovers = hand_over(model, visits, begun, violations)
    summary = _claims(plan, _figures(model, plan, visits, handovers))
    if violations:
        return Verdict(replace(plan, summary=summary), tuple(violations))
    activities = (
        *(activity for activity in plan.activities if activity.kind == PASSAGE),
        *(handover.changeover for handover in handovers if handover.changeover),
    )
    return Verdict(replace(plan, activities=activities, summary=summary))


def _figures(
    model: Model, plan: Plan, visits: dict[str, Route], handovers: list[Handover]
) -> dict[str, Any]:
    dispensed = [route[0] for route in visits.values()]
    span = max((visit.last_out for visit in dispensed), default=0)
    active = sum(
        min(model.batches[visit.batch].stream, max(0, visit.last_in - max(0, visit.first_in)))
        for visit in dispensed
    )
    changeovers = [handover.minutes for handover in handovers if handover.changeover]
    ends = (visit.last_out for route in visits.values() for visit in route)
    return {
        "makespan": to_minutes(max([0, *ends])),
        "line": model.line,
        "batches": len(visits),
        "held": len(plan.held),
        "boards": sum(model.batches[name].good_boards for name in visits),
        "scrapped_boards": sum(batch.lost for batch in model.batches.values()),
        "spoilt_boards": sum(b.loss.doubtful for b in model.batches.values() if not b.rejected),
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

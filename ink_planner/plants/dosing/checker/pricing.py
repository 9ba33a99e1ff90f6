"""A plan's figures."""

from typing import Any

from ink_planner.plants.dosing.checker.audit import Audit, Change
from ink_planner.plants.dosing.plant.model import Order

WHERE_KNOWN = ("kg", "polluted_kg")  # the keys that only some plans have


def price(audit: Audit) -> dict[str, Any]:
    model = audit.model
    paid = [c for c in (*audit.changes, *audit.returns) if not (c.item and c.item.cut)]
    paid = [change for change in paid if not change.cleaning.only_primes]
    by_type: dict[str, list[Change]] = {kind: [] for kind in model.lines.values()}
    washes: list[Change] = []
    for change in paid:
        (by_type[model.lines[change.unit]] if change.unit in model.lines else washes).append(change)
    given_up = audit.held | model.scrapped
    made = [stay for name, stay in audit.stays.items() if name not in given_up]
    ends: dict[Order, int] = {}
    for stay in made:
        if stay.batch.order.due is not None:
            ends[stay.batch.order] = max(ends.get(stay.batch.order, stay.finish), stay.finish)
    for name in audit.held & model.batches.keys():  # overdue, if it is, by at least until now
        order = model.batches[name].order
        ends[order] = max(ends.get(order, audit.now), audit.now)
    late = {o: end - o.due for o, end in ends.items() if o.due is not None and end > o.due}
    makespan = max([0, *(stay.finish for stay in audit.stays.values())])
    cleaning_cost = sum(change.cleaning.cost for change in paid)
    labour_cost = model.crew.cost(makespan)
    late_hours = sum(order.priority * seconds for order, seconds in late.items()) / 3600
    late_cost = late_hours * model.late_cost_per_hour
    weights = [model.recipe_of(stay.batch).kg for stay in made]
    polluted = [c.cleaning.polluted_kg for c in paid if c.cleaning.polluted_kg is not None]
    known = {"kg": sum(weights) or None, "polluted_kg": sum(polluted) if polluted else None}
    return {
        "total_cost": _rounded(cleaning_cost + labour_cost + late_cost),
        "changeover_cost": _rounded(cleaning_cost),
        "labour_cost": _rounded(labour_cost),
        "late_cost": _rounded(late_cost),
        "changeovers": len(paid) - len(washes),
        "hard_changeovers": sum(change.hard for change in paid),
        "washes": len(washes),
        "waste_kg": _rounded(sum(change.cleaning.waste_kg for change in paid)),
        "makespan": makespan / 60,
        "late_orders": len(late),
        "lateness": sum(late.values()) / 60,
        "batches": len(made),
        "held": len(audit.held),
        "overtime": audit.overtime / 60,
        "line_types": {kind: _totals(changes) for kind, changes in by_type.items()},
        "vessel_washes": _totals(washes),
        **{key: _rounded(amount) for key, amount in known.items() if amount is not None},
    }


def _totals(changes: list[Change]) -> dict[str, float]:
    return {
        "changeovers": len(changes),
        "hard": sum(change.hard for change in changes),
        "minutes": sum(change.cleaning.attended for change in changes) / 60,
        "cost": _rounded(sum(change.cleaning.cost for change in changes)),
        "waste_kg": _rounded(sum(change.cleaning.waste_kg for change in changes)),
    }


def _rounded(amount: float) -> float:
    return round(float(amount), 2)

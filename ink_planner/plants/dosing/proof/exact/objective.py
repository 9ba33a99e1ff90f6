"""Labour, cleaning and lateness."""

import math
from collections import defaultdict

from ink_planner.plants.dosing.plant.activities import CLEANING
from ink_planner.plants.dosing.plant.model import Order, to_seconds
from ink_planner.plants.dosing.proof.exact.variables import Expression, Variables

PARTS = 10_000  # of one unit of money, in which cleaning costs are added up


def minimise_cost(v: Variables, least_paid: int, least_cleaning: float) -> None:
    """The least open seconds and cleaning cost come from the bounds, and shorten the proof."""
    hour = 3600 / v.tick
    v.model.minimize(
        v.work.past_cleaning_cost
        + _cleaning(v, least_cleaning)
        + v.plant.labour_per_hour / hour * _paid_ticks(v, v.ticks(least_paid))
        + v.plant.late_cost_per_hour / hour * _weighted_lateness(v)
    )


def _cleaning(v: Variables, least: float) -> Expression:
    amounts = [round(cost * PARTS) for cost, _ in v.cleaning_costs]
    if not (unit := math.gcd(*amounts)):
        return 0
    # Rounding each cost may take a little from the sum.
    lowest = math.ceil((least * PARTS - len(v.scope.places) - len(v.units)) / unit)
    total = v.model.new_int_var(max(0, lowest), max(lowest, sum(amounts) // unit), "cleaning")
    terms = zip(amounts, v.cleaning_costs, strict=True)
    v.model.add(total == sum(amount // unit * chosen for amount, (_, chosen) in terms))
    return unit / PARTS * total


def _paid_ticks(v: Variables, least: int) -> Expression:
    model = v.model
    if ends := [to_seconds(a.end) for a in v.scope.tail.activities if a.kind != CLEANING]:
        model.add(v.makespan >= v.ticks(max(ends)) + v.shift)
    if v.plant.calendar.always_open:
        model.add(v.makespan >= least)
        return v.makespan
    paid = model.new_int_var(least, max(least, v.horizon), "paid")
    before = 0
    periods = []
    for start, end in ((v.ticks(a), v.ticks(b)) for a, b in v.plant.calendar.open):
        periods.append(last := model.new_bool_var(""))
        model.add(v.makespan <= end).only_enforce_if(last)
        model.add(paid >= before).only_enforce_if(last)
        model.add(paid >= before + v.makespan - start).only_enforce_if(last)
        before += end - start
        if end >= v.horizon:
            break
    else:
        periods.append(last := model.new_bool_var(""))
        model.add(paid >= before).only_enforce_if(last)
    model.add_exactly_one(periods)
    return paid


def _weighted_lateness(v: Variables) -> Expression:
    if not v.plant.late_cost_per_hour:
        return 0
    batches = v.plant.batches
    ends: dict[Order, list[Expression]] = defaultdict(list)
    for order in dict.fromkeys(batch.order for batch in batches.values()):
        if order.key in v.work.order_ends:
            ends[order].append(v.ticks(v.work.order_ends[order.key]))
    for job in v.jobs:
        ends[job.job.batch.order].append(job.end)
    later: dict[Order, int] = {}
    for activity in v.scope.tail.activities:
        if activity.batch:
            order = batches[activity.batch].order
            later[order] = max(later.get(order, 0), to_seconds(activity.end))
    for order, end in later.items():
        ends[order].append(v.ticks(end) + v.shift)
    terms = []
    for order, own in ends.items():
        if order.due is not None:
            due = v.ticks(order.due)
            late = v.model.new_int_var(0, max(0, v.horizon - due), "")
            for finish in own:
                v.model.add(late >= finish - due)
            terms.append(order.priority * late)
    return sum(terms)

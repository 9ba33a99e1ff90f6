"""What several views read off a plan: each load's stay, each lot's fate, and what falls short."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    DUMP,
    FILL,
    MIX,
    dose_of,
    kg_of,
    of_kind,
    ordered_runs,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import FOREVER, Lot, Model, Order, Stop, in_tonnes
from ink_planner.plants.ice_cream.plant.rework import objection

CLASH_MINUTES = 0.04  # less is rounding


@dataclass(frozen=True, slots=True)
class Stay:
    """A load in its tank."""

    fill: Activity
    leaving: tuple[Activity, ...]
    clash: float  # minutes for which the tank is not yet free when filling starts

    @property
    def name(self) -> str:
        return str(self.fill.details["load"])

    @property
    def empty(self) -> float:
        return max(item.end for item in (self.fill, *self.leaving))


@dataclass(frozen=True, slots=True)
class Fate:
    lot: Lot
    sublots: tuple[Activity, ...]
    saving: float
    disposed: int
    reason: str  # for disposing of any of it


def stays_of(model: Model, plan: Plan) -> list[Stay]:
    leaving = defaultdict(list)
    for item in of_kind(plan.activities, DRAIN, DUMP):
        leaving[item.details["load"]].append(item)
    approximate = any(item.details.get("approximate") for item in plan.activities)
    stays, free = [], dict[str, float]()
    for fill in of_kind(plan.activities, FILL):
        clash = free.get(fill.unit, fill.start) - fill.start
        clash *= clash > CLASH_MINUTES and approximate
        stay = Stay(fill, tuple(leaving[fill.details["load"]]), clash)
        free[fill.unit] = max(
            free.get(fill.unit, fill.start), stay.empty + model.tank_cleaning / 60
        )
        stays.append(stay)
    return stays


def made_of(plan: Plan) -> Counter[str]:
    made: Counter[str] = Counter()
    for run in ordered_runs(plan.activities):
        made[run.recipe] += kg_of(run)
    return made


def order_amounts(model: Model, plan: Plan) -> list[tuple[Order, int]]:
    """Each order with the kg that it gets. Without a register they are served in turn."""
    made: Counter[str] = Counter()
    for run in ordered_runs(plan.activities):
        if order := model.order_of(run.batch):
            made[order.key] += kg_of(run)
    left = made_of(plan)
    for order in model.orders.values() if plan.register is None else ():
        made[order.key] = min(order.kg, left[order.product])
        left[order.product] -= made[order.key]
    return [(order, made[order.key]) for order in model.orders.values()]


def shortfalls(model: Model, plan: Plan) -> dict[str, int]:
    """By product."""
    short: Counter[str] = Counter()
    for order, made in order_amounts(model, plan):
        short[order.product] += max(0, order.kg - made)
    return dict(+short)


def why_short(model: Model, plan: Plan, name: str, kg: int) -> str:
    product = model.products[name]
    for held in plan.held:
        order = model.order_of(held.batch)
        if name == (order.product if order else held.batch):
            return held.reason
    running = min((r.running_cost / r.rate * 1000 for r in product.routes.values()), default=0)
    if product.shortfall_cost <= product.material_cost + running:
        return "making it costs more than falling short"
    open_mix = any(a.recipe == name and a.start >= plan.now for a in of_kind(plan.activities, MIX))
    if kg < model.min_sublot and not open_mix:
        least = in_tonnes(model.min_sublot)
        return f"the rest is less than the smallest sublot, {least}, which is not worth making here"
    return "the lines, tanks and mix plant have no time left for it in this plan"


def fates_of(model: Model, plan: Plan) -> list[Fate]:
    sublots, fates = of_kind(plan.activities, MIX), []
    for name, lot in model.lots.items():
        takers = tuple(sublot for sublot in sublots if sublot.details.get("lot") == name)
        saving = sum(dose_of(s) / 1000 * model.gain(lot, model.products[s.recipe]) for s in takers)
        left = max(0, lot.kg - sum(map(dose_of, takers)))
        reason = _why_disposed(model, lot, left, sublots) if left else ""
        fates.append(Fate(lot, takers, saving, left, reason))
    return fates


def lots_summary(model: Model, plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            "lot": fate.lot.name,
            "into": {sublot.details["sublot"]: sublot.details["dose"] for sublot in fate.sublots},
            "saving": round(fate.saving, 2),
            "disposed_t": fate.disposed / 1000,
            "reason": fate.reason,
        }
        for fate in fates_of(model, plan)
    ]


def _why_disposed(model: Model, lot: Lot, left: int, sublots: list[Activity]) -> str:
    expiry = model.clock.label(lot.expires / 60)
    if lot.ready >= FOREVER:
        return f"the table treatment has no row for {lot.treatment.location} {lot.product}"
    if lot.expires < lot.ready:
        return f"it expires at {expiry}, before it can be treated"
    if left < model.min_dose:
        return f"it is less than the smallest dose, {in_tonnes(model.min_dose)}"
    coming = [sublot for sublot in sublots if start_of(sublot) >= lot.ready]
    if not coming:
        return "no sublot is mixed after it is treated"
    allowed = [sublot for sublot in coming if model.share(lot, model.products[sublot.recipe])]
    if not allowed:
        reasons = [objection(lot.recipe, model.products[sublot.recipe].recipe) for sublot in coming]
        example = f" ({reasons[0]})" if all(reasons) else ""
        return f"the rework matrix lets {lot.recipe.name} into nothing that is still mixed{example}"
    paying = [sublot for sublot in allowed if model.gain(lot, model.products[sublot.recipe]) > 0]
    if not paying:
        return "reworking it saves less than disposing of it"
    in_time = [sublot for sublot in paying if start_of(sublot) <= lot.expires]
    if not in_time:
        hosts = " or ".join(dict.fromkeys(sublot.recipe for sublot in paying))
        return f"it expires at {expiry}, before {hosts} is mixed"
    before = f" before it expires at {expiry}" if len(in_time) < len(paying) else ""
    if any(sublot.details.get("lot") not in (None, lot.name) for sublot in in_time):
        return f"the sublots that may take it{before} are full or carry another lot"
    return f"the sublots that may take it{before} hold all that the matrix and treatment allow"


def held_from(model: Model, sublot: Activity) -> float:
    """The minute from which the mix plant stands with a sublot that is held."""
    halts = _halts_in(model, sublot)
    at_the_end: float = sublot.end - sublot.details["held"]
    return max(sublot.start, min([at_the_end, *(stop.start / 60 for stop in halts)]))


def why_held_up(model: Model, sublot: Activity) -> str:
    return "until the mix plant is back" if _halts_in(model, sublot) else "until a tank is free"


def _halts_in(model: Model, sublot: Activity) -> list[Stop]:
    halts = model.halts_of(sublot.unit)
    return [stop for stop in halts if sublot.start < stop.end / 60 and stop.start / 60 < sublot.end]

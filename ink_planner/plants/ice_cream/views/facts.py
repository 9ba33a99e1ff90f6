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
    kg_of,
    of_kind,
    ordered_runs,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import Lot, Model, in_tonnes, to_kg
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
    stays, free = [], dict[str, float]()
    for fill in of_kind(plan.activities, FILL):
        clash = free.get(fill.unit, fill.start) - fill.start
        stay = Stay(fill, tuple(leaving[fill.details["load"]]), clash * (clash > CLASH_MINUTES))
        free[fill.unit] = max(free.get(fill.unit, 0), stay.empty + model.tank_cleaning / 60)
        stays.append(stay)
    return stays


def made_of(plan: Plan) -> Counter[str]:
    made: Counter[str] = Counter()
    for run in ordered_runs(plan.activities):
        made[run.recipe] += kg_of(run)
    return made


def shortfalls(model: Model, plan: Plan) -> dict[str, int]:
    made = made_of(plan)
    return {
        name: target - made[name]
        for name, target in model.targets.items()
        if target > made[name] and name not in model.cancelled
    }


def why_short(model: Model, plan: Plan, name: str, kg: int) -> str:
    product = model.products[name]
    if reason := next((held.reason for held in plan.held if held.batch == name), None):
        return reason
    running = min(route.running_cost / route.rate * 1000 for route in product.routes.values())
    if product.shortfall_cost <= product.material_cost + running:
        return "making it costs more than falling short"
    open_mix = any(a.recipe == name and a.start >= plan.now for a in of_kind(plan.activities, MIX))
    if kg < model.min_sublot and not open_mix:
        return f"the rest is less than the smallest sublot, {in_tonnes(model.min_sublot)}"
    return "the lines, tanks and mix plant have no time left for it in this plan"


def dose_of(sublot: Activity) -> int:
    return to_kg(sublot.details["dose"]) if sublot.details.get("lot") else 0


def fates_of(model: Model, plan: Plan) -> list[Fate]:
    sublots, fates = of_kind(plan.activities, MIX), []
    for name, lot in model.lots.items():
        takers = tuple(sublot for sublot in sublots if sublot.details.get("lot") == name)
        saving = sum(dose_of(s) / 1000 * model.gain(lot, model.products[s.recipe]) for s in takers)
        left = lot.kg - sum(map(dose_of, takers))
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

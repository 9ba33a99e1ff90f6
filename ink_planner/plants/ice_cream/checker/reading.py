"""Reads a plan's activities without trusting them, and collects what is found wrong."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    CLEANING,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
)
from ink_planner.plants.ice_cream.plant.model import MIX_PLANT, Model

TOLERANCE = 2.1  # seconds: solvers round each end of a duration to the second
_TEXTS = {
    RUN: (),
    MIX: ("sublot", "line"),
    FILL: ("load", "sublot"),
    DRAIN: ("load",),
    DUMP: ("load",),
    CHANGEOVER: ("from", "to"),
}


@dataclass(frozen=True, slots=True)
class Item:
    """An activity in seconds and kg."""

    activity: Activity
    unit: str
    product: str
    start: float
    end: float
    kg: int

    def __getitem__(self, key: str) -> Any:
        return self.activity.details.get(key)

    @property
    def name(self) -> str:
        kind = self.activity.kind
        if kind == CHANGEOVER:
            return f"the changeover to {self['to']}"
        if kind == MIX:
            return f"sublot {self['sublot']}"
        return f"run {self.activity.batch}" if kind == RUN else f"load {self['load']}"


def _is_whole_kg(value: Any) -> bool:
    return is_number(value) and value > 5e-4 and abs(value * 1000 - round(value * 1000)) < 1e-4


class Audit:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model, self.plan = model, plan
        self.now = plan.now * 60 - 0.01 if is_number(plan.now) else 0
        self.violations: list[Violation] = []
        self.items: list[Item] = []
        self.clashes: list[float] = []  # seconds of each double booking in slack mode
        self.line_of = {tank: name for name, line in model.lines.items() for tank in line.tanks}
        for number, activity in enumerate(plan.activities, 1):
            if activity.kind == CLEANING:
                continue  # they follow from the loads
            if fault := self._fault(activity):
                self.flag("malformed", f"activity {number} ({activity.kind}) {fault}")
            else:
                self.add(activity)
        self.sublots = self._unique(self.of(MIX), lambda item: item["sublot"])
        self.fills = self._unique(self.of(FILL), lambda item: item["load"])
        self.runs = self._unique(self.of(RUN), lambda item: item.activity.batch)
        for item in self.of(FILL):
            if item["sublot"] and item["sublot"] not in self.sublots:
                self.flag("malformed", f"{item.name} is of a sublot that is never mixed")
        for item in self.of(DRAIN, DUMP):
            if item["load"] not in self.fills:
                self.flag("malformed", f"{item.name} leaves {item.unit}, but never entered it")
            if item.activity.kind == DRAIN and item.activity.batch not in self.runs:
                self.flag("malformed", f"{item.name} feeds a run that the plan does not have")

    def flag(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, f"{message[0].upper()}{message[1:]}."))

    def when(self, seconds: float) -> str:
        return self.model.clock.label(max(-1e6, min(1e6, seconds / 60)))

    def add(self, activity: Activity) -> None:
        kg = (
            0
            if activity.kind in (CHANGEOVER, CLEANING)
            else round(activity.details["tonnes"] * 1000)
        )
        start, end = activity.start * 60, activity.end * 60
        self.items.append(Item(activity, activity.unit, activity.recipe, start, end, kg))

    def of(self, *kinds: str) -> list[Item]:
        found = (item for item in self.items if item.activity.kind in kinds)
        return sorted(found, key=lambda item: (item.start, item.end))

    def drains_by_run(self) -> dict[str, list[Item]]:
        drains = defaultdict(list)
        for drain in self.of(DRAIN):
            drains[drain.activity.batch].append(drain)
        return drains

    def sublot_of(self, item: Item) -> Item | None:
        """The sublot that a load is part of; None for opening mix."""
        return self.sublots.get(self.fills[item["load"]]["sublot"])

    def is_settled(self, item: Item) -> bool:
        """Whether a load's mix was started before the last replanning."""
        sublot = self.sublot_of(item)
        return sublot is None or sublot.start < self.now

    def _unique(self, items: Iterable[Item], key: Any) -> dict[str, Item]:
        found: dict[str, Item] = {}
        for item in items:
            if found.setdefault(key(item), item) is not item:
                self.flag("malformed", f"{item.name} is in the plan twice")
        return found

    def _fault(self, activity: Activity) -> str:
        model, kind, details = self.model, activity.kind, activity.details
        if not all(
            isinstance(text, str) for text in (kind, activity.unit, activity.batch, activity.recipe)
        ):
            return "has a name that is not text"
        if kind not in _TEXTS:
            return "is of a kind that an ice cream plant does not have"
        if not (
            is_number(activity.start) and is_number(activity.end) and activity.start <= activity.end
        ):
            return "has no usable start and end"
        units = {RUN: model.lines, MIX: (MIX_PLANT,), CHANGEOVER: (MIX_PLANT, *model.lines)}
        if activity.unit not in units.get(kind, self.line_of):
            return f'cannot take place on "{activity.unit}"'
        for key in _TEXTS[kind]:
            if not isinstance(details.get(key), str):
                return f'lacks its "{key}"'
        if kind == CHANGEOVER:
            if activity.unit == MIX_PLANT:
                return ""
            return self._route_fault(details["to"], activity.unit)
        if not _is_whole_kg(details.get("tonnes")):
            return "needs tonnes above 0, in whole kilograms"
        if kind == MIX and (details.get("lot") or details.get("dose")):
            if not isinstance(details.get("lot"), str) or details["lot"] not in model.lots:
                return f'takes waste from "{details.get("lot")}", which is not a lot'
            if not _is_whole_kg(details.get("dose")):
                return "needs a dose above 0, in whole kilograms"
        line = details["line"] if kind == MIX else self.line_of.get(activity.unit, activity.unit)
        return self._route_fault(activity.recipe, line)

    def _route_fault(self, product: str, line: str) -> str:
        if product not in self.model.products:
            return f'is of "{product}", which is not a product'
        if line not in self.model.products[product].routes:
            return f"is for {line}, which cannot make {product}"
        return ""

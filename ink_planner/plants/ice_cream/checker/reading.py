"""Reads a plan's activities without trusting them, and collects what is found wrong."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.core.problems import InputError
from ink_planner.core.running.floor import Stay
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
        self.line_of = model.line_of
        self.halts = [stop for stop in model.stops if stop.halts]
        # Planned stops make runs pause as reported ones do.
        self.running = bool(plan.events or self.halts or (plan.register and plan.register.revised))
        for number, activity in enumerate(plan.activities, 1):
            if activity.kind == CLEANING:
                continue  # they follow from the loads
            if fault := self._fault(activity):
                self.flag("malformed", f"activity {number} ({activity.kind}) {fault}")
            else:
                self.add(activity)
        self.sublots = self._unique(self.of(MIX), lambda item: item["sublot"])
        self.fills = self._unique(self.of(FILL), lambda item: item["load"])
        self.runs = self.of(RUN)
        self.batches: dict[str, list[Item]] = {}  # each one's runs
        for run in self.runs:
            self.batches.setdefault(run.activity.batch, []).append(run)
        for item in self.of(FILL):
            if item["sublot"] and item["sublot"] not in self.sublots:
                self.flag("malformed", f"{item.name} is of a sublot that is never mixed")
        for item in self.of(DRAIN, DUMP):
            if item["load"] not in self.fills:
                self.flag("malformed", f"{item.name} leaves {item.unit}, but never entered it")
            if item.activity.kind == DRAIN and item.activity.batch not in self.batches:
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

    def is_record(self, item: Item) -> bool:
        """Whether it has begun in a running plan, so that no rule of timing applies to it."""
        marks = filter(None, self.model.marks.get(item.activity.batch, ()))
        reported = any(item.start <= mark.time * 60 + 0.01 for mark in marks)
        return self.running and (item.start < self.now or item.end <= self.now + 0.02 or reported)

    def halted(self, item: Item) -> float:
        """The seconds from now on for which its unit halts while it is under way."""
        reached, seconds = max(item.start, self.now), 0.0
        for stop in self.halts:
            end = min(item.end, stop.end)
            if stop.unit == item.unit and end > max(reached, stop.start):
                seconds += end - max(reached, stop.start)
                reached = end
        return seconds

    def stays(self) -> dict[str, Stay]:
        return {
            name: Stay(runs[0].unit, runs[0].start / 60, max(run.end for run in runs) / 60)
            for name, runs in self.batches.items()
        }

    def _unique(self, items: Iterable[Item], key: Any) -> dict[str, Item]:
        found: dict[str, Item] = {}
        for item in items:
            if found.setdefault(key(item), item) is not item:
                self.flag("malformed", f"{item.name} is in the plan twice")
        return found

    def _fault(self, activity: Activity) -> str:
        model, kind, details = self.model, activity.kind, activity.details
        if fault := _misshapen(activity):
            return fault
        lines = model.all_lines
        units = {RUN: lines, MIX: (MIX_PLANT,), CHANGEOVER: (MIX_PLANT, *lines)}
        if activity.unit not in units.get(kind, self.line_of):
            return f'cannot take place on "{activity.unit}"'
        begun = self.running and activity.start * 60 < self.now
        if kind == CHANGEOVER:
            known = begun or activity.unit == MIX_PLANT
            return "" if known else self._route_fault(details["to"], activity.unit, False)
        if kind == MIX and details.get("lot") and details["lot"] not in model.lots and not begun:
            return f'takes waste from "{details.get("lot")}", which is not a lot'
        line = details["line"] if kind == MIX else self.line_of.get(activity.unit, activity.unit)
        # In a running plan only new mix is held to the routes: what is started is run off.
        return self._route_fault(activity.recipe, line, kind == MIX and not begun)

    def _route_fault(self, product: str, line: str, new: bool) -> str:
        if product not in self.model.products:
            return f'is of "{product}", which is not a product'
        lines = self.model.products[product].routes
        if line not in (self.model.all_lines if self.running and not new else lines):
            return f"is for {line}, which cannot make {product}"
        return ""


def _misshapen(activity: Activity) -> str:
    """What is wrong with it whatever the plant."""
    kind, details = activity.kind, activity.details
    names = (kind, activity.unit, activity.batch, activity.recipe)
    if not all(isinstance(text, str) for text in names):
        return "has a name that is not text"
    if kind not in _TEXTS:
        return "is of a kind that an ice cream plant does not have"
    start, end = activity.start, activity.end
    if not (is_number(start) and is_number(end) and start <= end):
        return "has no usable start and end"
    for key in _TEXTS[kind]:
        if not isinstance(details.get(key), str):
            return f'lacks its "{key}"'
    for key in ("held", "cut", "ahead", "aged", "rate", "due", "takes", "whole"):
        if not is_number(details.get(key, 0)):
            return f'has no usable "{key}"'
    if details.get("whole", 1) < 0.001 or details.get("takes", 0) < 0:
        return "has no usable note of how it was held up"
    only_a_mark = kind == RUN and start == end and details.get("tonnes") == 0
    if kind != CHANGEOVER and not (only_a_mark or _is_whole_kg(details.get("tonnes"))):
        return "needs tonnes above 0, in whole kilograms"
    if kind == MIX and (details.get("lot") or details.get("dose")):
        if not (details.get("lot") and isinstance(details["lot"], str)):
            return f'takes waste from "{details.get("lot")}", which is not a lot'
        if not _is_whole_kg(details.get("dose")):
            return "needs a dose above 0, in whole kilograms"
    return ""


def refuse_unreadable(plan: Plan) -> None:
    """Raises InputError for an edited plan that cannot be carried over to changed tables."""
    for number, activity in enumerate(plan.activities, 1):
        if activity.kind != CLEANING and (fault := _misshapen(activity)):
            raise InputError(
                f"Activity {number} of the plan {fault}, so it cannot be carried over to changed "
                "tables. Use the plan as Ink Planner wrote it."
            )

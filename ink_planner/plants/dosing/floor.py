"""The ink plant's side of `core.running`. Solvers are imported late, as numba loads slowly."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from ink_planner.core.plan import Activity, Event, Pin, Plan, Verdict
from ink_planner.core.problems import InputError
from ink_planner.core.running.floor import Floor, Replayed, Revision, Stay
from ink_planner.core.running.history import Stop
from ink_planner.core.running.renaming import ITEMS, MATERIALS
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.plant.activities import CLEANING, is_whole
from ink_planner.plants.dosing.plant.event_types import EVENT_TYPES
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.plant.schema import CLOSED_BATCHES, SCHEMA
from ink_planner.plants.dosing.state import contents, replay, stock
from ink_planner.plants.dosing.state.opening import opening
from ink_planner.plants.dosing.state.pins import describe
from ink_planner.plants.dosing.state.renaming import renamed
from ink_planner.plants.dosing.state.running_model import recipe_value, running_model, stops_of
from ink_planner.plants.dosing.state.workload import with_places, workload_of


class DosingFloor(Floor):
    schema = SCHEMA
    event_types = EVENT_TYPES
    closed_column = CLOSED_BATCHES

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables = tables
        self.model = model
        self.clock = model.clock
        self.book = model.book
        self.frozen_minutes = model.frozen_minutes

    def names(self) -> Mapping[str, tuple[str, ...]]:
        model = self.model
        return {
            "vessels": model.vessels,
            "lines": tuple(model.lines),
            MATERIALS: tuple(model.materials),
            ITEMS: tuple(model.recipes),
        }

    def recipe_of(self, item: str) -> Any:
        recipe = self.model.recipes.get(item)
        return recipe and recipe_value(recipe)

    def recipe_minutes(self, item: str) -> float | None:
        """None where it depends on the batch's weight, the nights or the queue for a filler."""
        model, recipe = self.model, self.model.recipes.get(item)
        if recipe is None or recipe.staged:
            return None
        lines = (line for op in recipe.operations if op.kg for line in model.durations(op))
        return model.least_seconds(recipe) / 60 if model.flows.keys().isdisjoint(lines) else None

    def closed_hours(self, since: float, until: float) -> Sequence[tuple[float, float]]:
        closed = self.model.calendar.closed_since(round(since * 60))
        return [(start / 60, end / 60) for start, end in closed if start < until * 60]

    def downtime(self, events: Sequence[Event]) -> Sequence[Stop]:
        return stops_of(self.model, events)

    def stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        stays: dict[str, Stay] = {}
        for activity in activities:
            if activity.kind == CLEANING:
                continue
            if (stay := stays.get(activity.batch)) is None:
                vessel = activity.details.get("vessel", "")
                stays[activity.batch] = Stay(vessel, activity.start, activity.end)
            elif activity.end > stay.end or activity.start < stay.start:
                start, end = min(stay.start, activity.start), max(stay.end, activity.end)
                stays[activity.batch] = Stay(stay.unit, start, end)
        return stays

    def readable(self, plan: Plan) -> Plan:
        for number, activity in enumerate(plan.activities, 1):
            if not is_whole(activity):
                raise InputError(
                    f"Activity {number} of the plan is not complete, so it cannot be carried over "
                    "to changed tables. Export the plan with the plant that it was made for first."
                )
        return plan

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def reach(self, plan: Plan, revision: Revision) -> float:
        model = running_model(self.model, plan)
        return replay.reach(model, plan, self.stays(plan.activities), revision)

    def replay(self, plan: Plan, revision: Revision) -> Replayed:
        model = running_model(self.model, plan)
        in_order = sorted(plan.activities, key=attrgetter("start", "end"))
        plan = replace(plan, activities=tuple(in_order))
        return replay.replay(model, plan, self.stays(plan.activities), revision)

    def wait(self, state: Plan, intent: Sequence[Activity]) -> Plan:
        from ink_planner.plants.dosing.timing.waiting import just_wait

        return just_wait(self.model, state, intent)

    def search(self, start: Plan, search: Search, near: Plan | None, frozen: float) -> Plan:
        from ink_planner.plants.dosing.search.auto import solve_auto

        work = with_places(workload_of(self.model, start), frozen)
        if near:
            known = (a for a in near.activities if a.details["vessel"] in self.model.vessels)
            near = replace(near, activities=tuple(known))
        return solve_auto(work, replace(search, start_from=start), stay_near=near)

    def bounded(self, plan: Plan, method: str) -> Plan:
        from ink_planner.plants.dosing.proof.claims import quick_bound, with_bound

        return with_bound(plan, quick_bound(workload_of(self.model, plan), plan), method)

    def describe_pin(self, pin: Pin) -> str:
        return describe(pin, self.clock)

    def opening(self, tables: Tables, plan: Plan, at: float) -> tuple[Tables, Mapping[str, Any]]:
        return opening(self.model, tables, plan, at)

    def shifted(self, plan: Plan, minutes: float) -> Plan:
        return replace(plan, details=stock.shifted(plan, to_seconds(minutes)))

    def forgetting(self, plan: Plan, work: Iterable[Activity]) -> Mapping[str, Any]:
        return contents.forgetting(plan, work)

    def renamed(self, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
        return renamed(plan, sort, names)

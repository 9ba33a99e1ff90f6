"""The bakery's side of `core.running`. Solvers are imported late, as numba loads slowly."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.events import MARKS
from ink_planner.core.plan import Activity, Event, Pin, Plan, Verdict
from ink_planner.core.problems import InputError
from ink_planner.core.running.floor import Floor, Replayed, Revision, Stay
from ink_planner.core.running.history import Stop
from ink_planner.core.running.renaming import ITEMS
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.checker import check_plan
from ink_planner.plants.bakery.checker.reading import is_whole
from ink_planner.plants.bakery.plant.event_types import EVENT_TYPES
from ink_planner.plants.bakery.plant.model import PASSAGE, Model, to_ticks
from ink_planner.plants.bakery.plant.schema import CLOSED_BOARDS, MOST_BATCHES, SCHEMA, title_of
from ink_planner.plants.bakery.search.repair import bounded, reordered
from ink_planner.plants.bakery.state import periods
from ink_planner.plants.bakery.state.contents import LISTED
from ink_planner.plants.bakery.state.format_1 import adopted
from ink_planner.plants.bakery.state.replay import behind_running, reach, replay
from ink_planner.plants.bakery.state.running_model import recipe_value, stops_of
from ink_planner.plants.bakery.state.turns import turn_of
from ink_planner.plants.bakery.state.workload import PREPARED, timeline_of, workload_of
from ink_planner.plants.bakery.timing.waiting import just_wait


class BakeryFloor(Floor):
    schema = SCHEMA
    event_types = EVENT_TYPES
    closed_column = CLOSED_BOARDS

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables = tables
        self.model = model
        self.clock = model.clock
        self.book = model.book
        self.frozen_minutes = model.frozen_minutes

    def names(self) -> Mapping[str, tuple[str, ...]]:
        stages = tuple(stage.name for stage in self.model.stages)
        return {"stages": stages, ITEMS: tuple(self.model.recipes)}

    def recipe_of(self, item: str) -> Any:
        recipe = self.model.recipes.get(item)
        return recipe and recipe_value(recipe)

    def downtime(self, events: Sequence[Event]) -> Sequence[Stop]:
        return stops_of(self.model, events)

    def stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        """From the first board onto the line to the last one off it."""
        stays: dict[str, Stay] = {}
        for activity in activities:
            if activity.kind == PASSAGE:
                _, start, end = stays.get(activity.batch, ("", activity.start, activity.end))
                start, end = min(start, activity.start), max(end, activity.end)
                stays[activity.batch] = Stay(self.model.dispenser, start, end)
        return stays

    def adopted(self, plan: Plan) -> Plan:
        return adopted(self.model, plan)

    def readable(self, plan: Plan) -> Plan:
        for number, activity in enumerate(plan.activities, 1):
            if activity.kind == PASSAGE and not is_whole(activity):
                raise InputError(
                    f"Activity {number} of the plan is not complete, so it cannot be carried over "
                    "to changed tables. Export the plan with the plant that it was made for first."
                )
        return plan

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def completed(self, plan: Plan, event: Event) -> Event:
        assert plan.register
        values = {k: v for k, v in event.values.items() if k != "unit" or event.kind != "started"}
        if "unit" in values and values["unit"] not in self.model.stage_of:
            units = ", ".join(map(title_of, self.model.stage_of))
            raise InputError(f'This line has no "{title_of(values["unit"])}". Use one of {units}.')
        if event.kind == "rush":
            if sum(batch.in_plan for batch in plan.register.batches) > MOST_BATCHES:
                raise InputError(
                    f"A plan holds at most {MOST_BATCHES} batches. Start the next period."
                )
            values["boards"] = round(plan.register.order[values["order_key"]].amount)
        if event.kind in (*MARKS, "cancel"):
            values |= turn_of(self.stays(plan.activities), values, plan.now)
        return replace(event, values=values)

    def reach(self, plan: Plan, revision: Revision) -> float:
        return reach(self.model, plan, revision)

    def replay(self, plan: Plan, revision: Revision) -> Replayed:
        return replay(self.model, plan, revision)

    def wait(self, state: Plan, intent: Sequence[Activity]) -> Plan:
        return self.check(just_wait(self.model, state, intent)).plan

    def search(self, start: Plan, search: Search, near: Plan | None, frozen: float) -> Plan:
        work = workload_of(self.model, start).freezing(frozen)
        before = [activity.batch for activity in near.activities] if near else None
        return self.check(reordered(work, before, search)).plan

    def bounded(self, plan: Plan, method: str) -> Plan:
        return bounded(workload_of(self.model, plan), method)

    def describe_pin(self, pin: Pin) -> str:
        return f"the position of {pin.batch}"

    def opening(self, tables: Tables, plan: Plan, at: float) -> tuple[Tables, Mapping[str, Any]]:
        return periods.opening(self.model, tables, plan, at)

    def shifted(self, plan: Plan, minutes: float) -> Plan:
        return periods.shifted(plan, minutes)

    def renamed(self, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
        details = dict(plan.details)
        if PREPARED in details:
            details[PREPARED] = {names.get(n, n): since for n, since in details[PREPARED].items()}
        if LISTED in details:
            details[LISTED] = {unit: names.get(n, n) for unit, n in details[LISTED].items()}
        return replace(plan, details=details)

    def unfinished(self, plan: Plan, at: float) -> Collection[str]:
        running = behind_running(timeline_of(self.model, plan).runs, to_ticks(at))
        return {*running, *super().unfinished(plan, at)}

    def standing(self, plan: Plan) -> tuple[float, ...]:
        return len(plan.held), round(plan.summary["makespan"], 2)

"""The ice cream plant's side of `core.running`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Event, Pin, Plan, Verdict
from ink_planner.core.running.floor import Floor, Replayed, Revision, Stay
from ink_planner.core.running.history import Stop
from ink_planner.core.running.renaming import ITEMS
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.checker.reading import refuse_unreadable
from ink_planner.plants.ice_cream.plant.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.plant.schema import CLOSED_TONNES, SCHEMA
from ink_planner.plants.ice_cream.search.incumbent import with_plain_bound
from ink_planner.plants.ice_cream.search.solving import search_from
from ink_planner.plants.ice_cream.search.waiting import just_wait
from ink_planner.plants.ice_cream.state import carrying, entries, format_1, opening, replay
from ink_planner.plants.ice_cream.state.batches import with_entries
from ink_planner.plants.ice_cream.state.pins import repinned
from ink_planner.plants.ice_cream.state.renaming import renamed
from ink_planner.plants.ice_cream.state.retired import recipe_value
from ink_planner.plants.ice_cream.state.running_model import running_model, stops_of
from ink_planner.plants.ice_cream.timing.writing import UNPINNED_BOUND


class IceCreamFloor(Floor):
    schema = SCHEMA
    event_types = EVENT_TYPES
    closed_column = CLOSED_TONNES

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables = tables
        self.model = model
        self.clock = model.clock
        self.book = model.book
        self.frozen_minutes = model.frozen_minutes

    def names(self) -> Mapping[str, tuple[str, ...]]:
        return {"lines": tuple(self.model.lines), ITEMS: tuple(self.model.products)}

    def recipe_of(self, item: str) -> Any:
        product = self.model.products.get(item)
        return product and recipe_value(product)

    def downtime(self, events: Sequence[Event]) -> Sequence[Stop]:
        return stops_of(self.model, events)

    def stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        return replay.stays_of(activities)

    def beginnings(self, activities: Sequence[Activity]) -> Mapping[str, float]:
        return replay.beginnings_of(activities)

    def adopted(self, plan: Plan) -> Plan:
        return format_1.adopted(self.model, plan)

    def readable(self, plan: Plan) -> Plan:
        refuse_unreadable(plan)
        return plan

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def completed(self, plan: Plan, event: Event) -> Event:
        return entries.completed(self.model, self._known(plan), event)

    def reach(self, plan: Plan, revision: Revision) -> float:
        plan = self._known(plan)
        return replay.reach(running_model(self.model, plan), plan, revision)

    def replay(self, plan: Plan, revision: Revision) -> Replayed:
        if plan.history.periods and carrying.CARRIED not in plan.details and not plan.activities:
            plan = opening.started_over(self.model, plan)
        details = {key: value for key, value in plan.details.items() if key != UNPINNED_BOUND}
        plan = self._known(replace(plan, details=details))
        return replay.replay(running_model(self.model, plan), plan, revision)

    def wait(self, state: Plan, intent: Sequence[Activity]) -> Plan:
        return just_wait(self.model, state, intent)

    def search(self, start: Plan, search: Search, near: Plan | None, frozen: float) -> Plan:
        return search_from(self.model, start, search, near, frozen)

    def bounded(self, plan: Plan, method: str) -> Plan:
        return with_plain_bound(self.model, plan, method)

    def describe_pin(self, pin: Pin) -> str:
        return f"{pin.batch} ({pin.aspect})"

    def opening(self, tables: Tables, plan: Plan, at: float) -> tuple[Tables, Mapping[str, Any]]:
        staying = set(self.unfinished(plan, at))
        return opening.for_next_period(tables, self.model, plan, at, staying)

    def opened(self, plan: Plan) -> Plan:
        details = dict(plan.details)
        new_week = details.pop(opening.NEW_WEEK, False)
        plan = self.check(repinned(replace(plan, details=details), plan.pins)).plan
        if not (new_week and plan.summary.get("shortfall_t")):
            return plan
        state = self.replay(plan, Revision(plan.now))
        return self.wait(state.past, state.intent)

    def unfinished(self, plan: Plan, at: float) -> Collection[str]:
        held = {held.batch for held in plan.held}
        return replay.in_use(self.model, plan.activities, at, held)

    def forgetting(self, plan: Plan, work: Iterable[Activity]) -> Mapping[str, Any]:
        return carrying.forgetting(plan, work)

    def shifted(self, plan: Plan, minutes: float) -> Plan:
        return carrying.shifted(plan, minutes)

    def renamed(self, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
        return renamed(plan, sort, names)

    def standing(self, plan: Plan) -> tuple[float, ...]:
        """What is held is paid for as shortfall, so the cost says it all."""
        return (round(plan.summary["total_cost"], 2),)

    @staticmethod
    def _known(plan: Plan) -> Plan:
        """With the orders of its entries, and marked as carried on, so that its past may be read
        though the tables have changed."""
        assert plan.register
        if not plan.register.revised:
            plan = replace(plan, register=replace(plan.register, revised=True))
        return with_entries(plan)

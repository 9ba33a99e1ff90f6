"""The feed mill's side of `core.running`. Solvers are imported late, as numba loads slowly."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Event, Pin, Plan, Verdict
from ink_planner.core.running.floor import Floor, Replayed, Revision, Stay
from ink_planner.core.running.history import Stop
from ink_planner.core.running.renaming import ITEMS
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables
from ink_planner.plants.feed_mill.checker.rules import check_plan
from ink_planner.plants.feed_mill.checker.summary import rank
from ink_planner.plants.feed_mill.plant.event_types import EVENT_TYPES
from ink_planner.plants.feed_mill.plant.model import Model
from ink_planner.plants.feed_mill.plant.schema import CLOSED_KG, SCHEMA
from ink_planner.plants.feed_mill.state import entries, renaming, replay
from ink_planner.plants.feed_mill.state.opening import opening_tables
from ink_planner.plants.feed_mill.state.running_model import recipe_value, running_model, stops_of
from ink_planner.plants.feed_mill.state.traces import as_planned, stays_of, traces_of

LEAST_MOVE_SECONDS = 1.0  # even where moves are free, none is made for nothing


class FeedMillFloor(Floor):
    """A job's stay is its time on its press, or in the line for meal."""

    schema = SCHEMA
    event_types = EVENT_TYPES
    closed_column = CLOSED_KG

    def __init__(self, tables: Tables, model: Model) -> None:
        self.tables = tables
        self.model = model
        self.clock = model.clock
        self.book = model.book
        self.frozen_minutes = model.frozen_minutes

    def names(self) -> Mapping[str, tuple[str, ...]]:
        return {
            renaming.PRESSES: tuple(self.model.presses),
            renaming.SILOS: tuple(self.model.silos),
            ITEMS: tuple(self.model.products),
        }

    def recipe_of(self, item: str) -> Any:
        product = self.model.products.get(item)
        return product and recipe_value(product)

    def downtime(self, events: Sequence[Event]) -> Sequence[Stop]:
        return stops_of(self.model, events)

    def closed_hours(self, since: float, until: float) -> Sequence[tuple[float, float]]:
        closed = self.model.hours.closed_between(since * 60, until * 60)
        return [(start / 60, end / 60) for start, end in closed]

    def stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        return stays_of(self.model, traces_of(activities))

    def beginnings(self, activities: Sequence[Activity]) -> Mapping[str, float]:
        return {name: trace.beginning for name, trace in traces_of(activities).items()}

    def check(self, plan: Plan) -> Verdict:
        return check_plan(self.model, plan)

    def completed(self, plan: Plan, event: Event) -> Event:
        return entries.completed(self.model, plan, event)

    def reach(self, plan: Plan, revision: Revision) -> float:
        return replay.reach(plan, revision)

    def replay(self, plan: Plan, revision: Revision) -> Replayed:
        return replay.replay(running_model(self.model, plan), plan, revision)

    def wait(self, state: Plan, intent: Sequence[Activity]) -> Plan:
        from ink_planner.plants.feed_mill.search.waiting import wait

        return wait(self.model, state, intent)

    def search(self, start: Plan, search: Search, near: Plan | None, frozen: float) -> Plan:
        from ink_planner.plants.feed_mill.search.solving import solve

        move_seconds = max(self.model.move_seconds, LEAST_MOVE_SECONDS) if near else 0
        search = replace(search, method="auto", start_from=start)
        return solve(self.model, search, move_seconds, frozen)

    def bounded(self, plan: Plan, method: str) -> Plan:
        from ink_planner.plants.feed_mill.search.solving import bounded

        return bounded(self.model, plan, method)

    def standing(self, plan: Plan) -> tuple[float, ...]:
        return rank(self.model, plan)

    def describe_pin(self, pin: Pin) -> str:
        return f"{pin.batch} ({pin.aspect})"

    def unfinished(self, plan: Plan, at: float) -> Collection[str]:
        """Also a job whose marks end it before it has left mixer 2."""
        ahead = (name for name, trace in traces_of(plan.activities).items() if trace.end > at)
        return {*ahead, *(held.batch for held in plan.held)}

    def opening(self, tables: Tables, plan: Plan, at: float) -> tuple[Tables, Mapping[str, Any]]:
        model = running_model(self.model, plan)
        over = model.jobs.keys() - self.unfinished(plan, at)
        return opening_tables(tables, model, plan, over), plan.details

    def shifted(self, plan: Plan, minutes: float) -> Plan:
        """Pinned places are counted afresh, as the jobs ahead may have been filed."""
        events = tuple(entries.shifted_entry(event, minutes) for event in plan.events)
        return replace(plan, events=events, pins=as_planned(plan, plan.pins))

    def renamed(self, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
        return renaming.renamed(plan, sort, names)

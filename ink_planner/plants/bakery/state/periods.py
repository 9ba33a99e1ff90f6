"""The bakery's own part of next period: the line's contents, and the moments in its details."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.tables import Tables
from ink_planner.plants.bakery.plant.model import (
    HALTS,
    ORIGIN,
    PASSAGE,
    POSITION,
    POSITIONS,
    TICKS,
    Model,
    to_ticks,
)
from ink_planner.plants.bakery.state.contents import LISTED, for_next_period
from ink_planner.plants.bakery.state.replay import behind_running
from ink_planner.plants.bakery.state.running_model import stops_of
from ink_planner.plants.bakery.state.workload import PREPARED, PREPARED_AT, timeline_of

_MOMENTS = ("first_exit", "last_entry", "notice")


def opening(
    plant: Model, tables: Tables, plan: Plan, at: float
) -> tuple[Tables, Mapping[str, Any]]:
    """As `Floor.opening`. The table's positions belong to the old period, and live on as pins."""
    running = set(behind_running(timeline_of(plant, plan).runs, to_ticks(at)))
    over = [a for a in plan.activities if a.batch not in running]
    tables, listed = for_next_period(plant, tables, over, stops_of(plant, plan.events), at)
    orders = tables["orders"]
    if POSITION in orders.columns:
        rows = ({**record, POSITION: None} for record in orders.records())
        tables = tables.with_table("orders", orders.with_records(rows))
    return tables, {**plan.details, LISTED: listed, POSITIONS: {}}


def shifted(plan: Plan, minutes: float) -> Plan:
    """As `Floor.shifted`."""
    ticks = to_ticks(minutes)

    def later(moment: float) -> float:
        return (to_ticks(moment) + ticks) / TICKS

    def passage(activity: Activity) -> Activity:
        """The driver has moved its start and end, but not to the very tick."""
        details = {k: later(v) if k in _MOMENTS else v for k, v in activity.details.items()}
        start, end = (to_ticks(moment) / TICKS for moment in (activity.start, activity.end))
        return replace(activity, start=start, end=end, details=details)

    def activities(listed: Iterable[Activity]) -> tuple[Activity, ...]:
        return tuple(passage(each) if each.kind == PASSAGE else each for each in listed)

    old = plan.details
    details = {
        **old,
        ORIGIN: later(old.get(ORIGIN, 0)),
        HALTS: [[unit, later(start), later(end)] for unit, start, end in old.get(HALTS, ())],
        PREPARED: {name: since + ticks for name, since in old.get(PREPARED, {}).items()},
        PREPARED_AT: later(old[PREPARED_AT]) if PREPARED_AT in old else plan.now,
    }
    history = replace(plan.history, work=activities(plan.history.work))
    return replace(plan, activities=activities(plan.activities), history=history, details=details)

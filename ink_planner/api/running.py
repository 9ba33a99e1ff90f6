"""Keeping a plan true while the plant runs: reports, repairs and periods."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.api.planning import (
    InvalidPlan,
    Moment,
    check,
    choose,
    issued,
    minutes_of,
    watched,
)
from ink_planner.core.events import CHEAPEST, FEWEST_CHANGES, STRATEGIES, WAIT
from ink_planner.core.plan import Event, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.running import driver, periods
from ink_planner.core.running.claims import without_stale_claims
from ink_planner.core.running.floor import Floor
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.search import Search
from ink_planner.core.validation import parse_inputs

REPAIR_SECONDS = 2.0
FEWEST_CHANGES_SHARE = 0.3  # of the time for `cheapest`, which goes on from that repair
# A plan without a register cannot tell that its tables have changed, but these faults suggest it.
_SIGNS_OF_CHANGE = {"orders", "hours", "pause", "downtime", "release", "held", "complete"}


def event(plant: Plant, name: str, at: Moment, /, **values: Any) -> Event:
    """A report, to be given to `replan`.

    Args:
        plant: The plant that it is about.
        name: One of its kind's events, such as `down`, `started`, `done` or `withdraw`.
        at: When it happened: a local `datetime`, its text, or minutes from the plan's start.
        **values: The event's fields, as the reference lists them. They may be given as text.

    Returns:
        The event, with its values typed and its defaults filled in.

    Raises:
        InputError: For an unknown event, field or name, or a value that cannot be read.

    Example:
        >>> stop = ink.event(ink.load("sample:master-four"), "down", 60, unit="mv1", until="180")
        >>> stop.values["unit"], stop.values["until"]
        ('MV1', 180.0)
    """
    types = {event_type.name: event_type for event_type in plant.kind.event_types}
    event_type = types[choose("event", name, types)]
    typed: dict[str, Any] = {
        table.name: _typed_records(plant, table, values.pop(table.name, None) or ())
        for table in event_type.tables
    }
    typed |= _typed_values(plant, event_type.fields, values, name)
    return Event(name, minutes_of(plant, at), typed)


def replan(
    plant: Plant,
    plan: Plan,
    at: Moment,
    events: Iterable[Event] = (),
    *,
    strategy: str = FEWEST_CHANGES,
    seconds: float = REPAIR_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Plan:
    """Take reports and changed tables into a plan, and reschedule what is left.

    Args:
        plant: The plant as it is now. Its tables may have changed since `plan` was made.
        plan: The plan so far. Where no report says otherwise, its past is taken to have happened.
        at: The present moment, not before `plan.now`.
        events: Reports from `event`. Each has a moment of its own, which may lie before `at`; a
            stop may also lie after it. With no report and no change, nothing moves.
        strategy: `wait` keeps order and units, `fewest-changes` moves a batch only where that is
            worth the setting `move_cost`, and `cheapest` moves whatever pays.
        seconds: How long it may search.
        iterations: In place of `seconds`, for a result that does not depend on the clock.
        seed: Another seed searches other ways.
        stop: Set it, from any thread, to end the search with its best plan.
        on_progress: Is given the share that is done, from 0 to 1.

    Returns:
        A checked plan, with `now` at `at` and the reports added to its `events`.

    Raises:
        InputError: For a faulty plant, an unknown name, a mark in the future, or a report that
            clashes with another.
        InvalidPlan: If `plan` breaks a rule of the tables that it was made for.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> stop = ink.event(plant, "down", 30, unit="MV1", until=90)
        >>> plan = ink.replan(plant, plan, 45, [stop], strategy="wait")
        >>> mistake = ink.event(plant, "withdraw", 50, entry=1)
        >>> plan = ink.replan(plant, plan, 50, [mistake], strategy="wait")
        >>> plan.now, plan.events[0].withdrawn
        (50.0, True)
    """
    choose("strategy", strategy, STRATEGIES)
    search = watched(Search(seconds=seconds, iterations=iterations, seed=seed), stop, on_progress)

    def search_for(step: str) -> Search:
        if strategy != CHEAPEST:
            return search
        first = FEWEST_CHANGES_SHARE
        begin, share = (first, 1 - first) if step == CHEAPEST else (0, first)
        return replace(
            search,
            seconds=seconds * share,
            on_progress=lambda done: search.on_progress(begin + share * done),
        )

    return next(repairs(plant, plan, at, events, search_for, (strategy,)))[1]


def repairs(
    plant: Plant,
    plan: Plan,
    at: Moment,
    events: Iterable[Event],
    search_for: Callable[[str], Search],
    strategies: Iterable[str] = STRATEGIES,
    *,
    passed: bool = False,
) -> Iterator[tuple[str, Plan]]:
    """As `replan`, for several strategies in turn. Each search is asked for as it begins.

    `passed` says that `plan` has passed the checker already. Each repair must still pass it.
    """
    floor, minutes, wanted = plant.planner.floor, minutes_of(plant, at), list(strategies)
    plan = driver.on_clock(floor, plan)
    if minutes < plan.now - 0.5 / 60:
        label = plant.planner.clock.label
        raise InputError(
            f"{label(minutes)} is in the past: this plan is fixed up to {label(plan.now)}. "
            "Give that moment or a later one, and give an earlier event a moment of its own."
        )

    def searching(strategy: str) -> Search:
        return replace(search_for(strategy), cyclic=plan.cyclic)

    plan, changed = _carried(plant, floor, plan, passed)
    minutes = max(minutes, plan.now)
    for strategy, repaired in driver.repairs(
        floor, plan, minutes, tuple(events), searching, changed=changed
    ):
        if strategy in wanted:
            wanted.remove(strategy)
            yield strategy, issued(plant, repaired)
        if not wanted:
            return


def next_period(plant: Plant, plan: Plan, at: Moment) -> tuple[Plant, Plan]:
    """Tidy up: finished work goes to the plan's history, and time counts from `at`.

    Running batches, pins, downtime and the sequence carry on as they are.

    Args:
        plant: The plant as it is now.
        plan: The plan so far.
        at: The new period's start, not before `plan.now`.

    Returns:
        The plant, with its new start, the contents of its units and its open orders; and the plan
        for it, in which running work starts below zero.

    Raises:
        InputError: For a faulty plant, or one that has shifts but no start.
        InvalidPlan: If `plan` breaks a rule of the tables that it was made for.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> plant, plan = ink.next_period(plant, plan, plan.summary["makespan"])
        >>> len(plan.history.batches), plan.activities
        (4, ())
    """
    floor = plant.planner.floor
    tables, plan = periods.next_period(floor, replan(plant, plan, at, strategy=WAIT))
    following = plant.with_tables(tables)
    return following, issued(following, driver.opened(following.planner.floor, plan))


def start_over(plant: Plant, plan: Plan) -> Plan | None:
    """A first plan of all open orders that keeps `plan`'s history; None if that has none."""
    floor = plant.planner.floor
    if not (plan.register and plan.history.periods):
        return None
    return issued(plant, driver.afresh(floor, periods.started_over(driver.on_clock(floor, plan))))


def ready_for_changes(plant: Plant, plan: Plan) -> Plan:
    """The plan with a register, for one of format 1. `plant` is the one that it was made for."""
    if plan.register:
        return plan
    return replan(plant, plan, plan.now, strategy=WAIT)


def moment_in(old: Plant, new: Plant, minutes: float) -> float:
    """The same moment on the clock of a plant that may have another start."""
    moment, clock = old.planner.clock.moment(minutes), new.planner.clock
    return clock.minutes(moment) if moment and clock.start else minutes


def _carried(plant: Plant, floor: Floor, plan: Plan, passed: bool) -> tuple[Plan, bool]:
    """The plan, checked if it can be, and whether its tables have changed since it was made."""
    if plan.register and ((changed := not driver.is_made_for(floor, plan)) or passed):
        return without_stale_claims(plant.tables, plan), changed
    verdict = check(plant, plan)
    if verdict.valid:
        return verdict.plan, False
    if plan.register or any(each.rule not in _SIGNS_OF_CHANGE for each in verdict.violations):
        raise InvalidPlan(verdict)
    return verdict.plan, True


def _typed_values(
    plant: Plant, columns: tuple[Column, ...], given: Mapping[str, object], where: str
) -> dict[str, Any]:
    typed = parse_inputs(columns, given, plant.tables, where)
    for column in columns:
        if (value := typed[column.name]) is not None:
            if column.cell is Cell.MOMENT:
                typed[column.name] = minutes_of(plant, value)
            elif column.cell is Cell.NAMES:
                typed[column.name] = list(value)
    return typed


def _typed_records(
    plant: Plant, table: TableSchema, records: Iterable[Mapping[str, object]]
) -> list[dict[str, Any]]:
    return [
        _typed_values(plant, table.columns, record, f"{table.name}, row {number}")
        for number, record in enumerate(records, 1)
    ]

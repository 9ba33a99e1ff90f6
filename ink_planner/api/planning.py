"""Making, changing and checking plans. No plan leaves here without passing the checker."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from ink_planner.api.frames import read_frames
from ink_planner.core.edits import Edit
from ink_planner.core.events import FEWEST_CHANGES, STRATEGIES
from ink_planner.core.frames import Frame
from ink_planner.core.plan import FREED_PINS, Event, Plan, Verdict
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.search import DEFAULT_SECONDS, Search
from ink_planner.core.study import StudyRequest, StudyResult
from ink_planner.core.tables import Table
from ink_planner.core.validation import parse_inputs
from ink_planner.core.values import parse_moment

REPAIR_SECONDS = 2.0
Moment = datetime | float | str


class InvalidPlan(RuntimeError):
    """A plan that breaks a rule, where a valid one is needed."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict
        super().__init__("\n".join(map(str, verdict.violations)))


def check(plant: Plant, plan: Plan) -> Verdict:
    """Check every rule and price the plan."""
    return plant.planner.check(plan)


def checked(plant: Plant, plan: Plan) -> Plan:
    """The plan as the checker completes and prices it. Raises InvalidPlan."""
    verdict = check(plant, plan)
    if not verdict.valid:
        raise InvalidPlan(verdict)
    return verdict.plan


def solve(
    plant: Plant,
    *,
    method: str = "auto",
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    cyclic: bool = False,
    start_from: Plan | None = None,
    stop: threading.Event | None = None,
    on_plan: Callable[[Plan], None] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Plan:
    """Make a plan, or improve `start_from` around its pins and its past."""
    planner = plant.planner
    _choose("method", method, plant.kind.methods)
    if cyclic and not plant.kind.cyclic:
        raise InputError(f"A {plant.kind.schema.kind} plant has no cyclic plans. Leave cyclic out.")
    if start_from is not None:
        start_from = checked(plant, start_from)
        cyclic = cyclic or start_from.cyclic
    search = Search(method, seconds, iterations, seed, cyclic, start_from)
    search = _watched(search, stop, on_progress)
    if on_plan:
        search = replace(search, on_plan=lambda plan: on_plan(_dated(plant, plan)))
    return _dated(plant, planner.solve(search))


def edit(plant: Plant, plan: Plan, change: Edit) -> Plan:
    """The plan after a hand edit. Raises Refused, with the reason, if it cannot be made."""
    return _dated(plant, plant.planner.edit(plan, change))


def event(plant: Plant, name: str, at: Moment, /, **values: Any) -> Event:
    """An event of one of the plant's types, its values validated. They may be given as text."""
    types = {event_type.name: event_type for event_type in plant.kind.event_types}
    event_type = types[_choose("event", name, types)]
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
    """Reschedule from the moment `at`, after these events. The past stays as it is."""
    _choose("strategy", strategy, STRATEGIES)
    minutes = minutes_of(plant, at)
    if minutes < plan.now:
        label = plant.planner.clock.label
        raise InputError(
            f"{label(minutes)} is in the past: this plan is fixed up to {label(plan.now)}. "
            "Give that moment or a later one."
        )
    search = Search(seconds=seconds, iterations=iterations, seed=seed, cyclic=plan.cyclic)
    search = _watched(search, stop, on_progress)
    details = {key: value for key, value in plan.details.items() if key != FREED_PINS}
    plan = checked(plant, replace(plan, details=details))
    repaired = plant.planner.replan(plan, minutes, tuple(events), strategy, search)
    return _dated(plant, repaired)


def study(
    plant: Plant,
    name: str,
    inputs: Mapping[str, object] | None = None,
    *,
    tables: Mapping[str, Table | Frame] | None = None,
    plan: Plan | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> StudyResult:
    """Run one of the plant's studies. It never alters the plant."""
    if plant.errors:
        raise InputError(plant.errors)
    studies = {study.name: study for study in plant.kind.studies}
    chosen = studies[_choose("study", name, studies)]
    typed = parse_inputs(chosen.inputs, inputs or {}, plant.tables, name)
    seconds = chosen.seconds if seconds is None else seconds
    search = _watched(Search(seconds=seconds, iterations=iterations, seed=seed), stop, on_progress)
    plan = plan and checked(plant, plan)
    given = read_frames(tables or {}, chosen.tables, plant)
    result = chosen.run(StudyRequest(plant.tables, typed, given, search, plan))
    offers = tuple(
        replace(offer, plan=offer.plan and _dated(plant.with_tables(offer.tables), offer.plan))
        for offer in result.offers
    )
    return replace(result, offers=offers)


def minutes_of(plant: Plant, moment: Moment) -> float:
    """A moment as minutes from the plan's start."""
    clock = plant.planner.clock
    try:
        return clock.minutes(parse_moment(moment.strip()) if isinstance(moment, str) else moment)
    except ValueError as fault:
        raise InputError(str(fault)) from None


def _dated(plant: Plant, plan: Plan) -> Plan:
    return checked(plant, replace(plan, start=plant.planner.clock.start))


def _watched(
    search: Search, stop: threading.Event | None, on_progress: Callable[[float], None] | None
) -> Search:
    return replace(search, stop=stop or search.stop, on_progress=on_progress or search.on_progress)


def _choose(what: str, name: str, known: Iterable[str]) -> str:
    if name not in known:
        remedy = f"{did_you_mean(name, known)}Use one of {', '.join(known)}."
        raise InputError(Problem(f'This plant has no {what} "{name}".', remedy))
    return name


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

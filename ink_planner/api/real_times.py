"""Real times from a sheet, such as an export of the plant's control system."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ink_planner.api.plants import Source, load_table
from ink_planner.api.running import event
from ink_planner.core.events import DONE, STARTED, find_name
from ink_planner.core.plan import Event, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.running.journal import Marks, marks_of, to_second
from ink_planner.core.schema import Cell, Column, TableSchema, name_column

REAL_TIMES = TableSchema(
    "real times",
    "Real times",
    "When batches really started and were done.",
    (
        name_column("batch", "The batch, as on the chart."),
        Column(STARTED, Cell.MOMENT, "When it started."),
        Column(DONE, Cell.MOMENT, "When it was done."),
        Column("unit", Cell.NAME, "Where it ran. Empty: as planned."),
    ),
)
_PREVIEW: tuple[tuple[str, Measure], ...] = (("Batch", "text"), ("Mark", "text"), ("At", "moment"))


@dataclass(frozen=True, slots=True)
class RealTimes:
    marks: tuple[Event, ...]
    preview: Sheet
    known: int  # times that the journal has already, and that are left out
    doubts: tuple[Problem, ...]  # the reader's warnings


def read_real_times(
    plant: Plant, plan: Plan, source: Source, now: float | None, **reading: Any
) -> RealTimes:
    """Raises InputError with every faulty row. With `now`, no time may lie after it."""
    doubts: list[Problem] = []
    table = load_table(source, REAL_TIMES, plant, warn=doubts.extend, **reading)
    names = {activity.batch for activity in plan.activities} | plan.history.batch.keys()
    names |= plan.register.batch.keys() if plan.register else {held.batch for held in plan.held}
    takes_unit = any(
        column.name == "unit"
        for event_type in plant.kind.event_types
        for column in event_type.fields
        if event_type.name == STARTED
    )
    marks: dict[tuple[str, str], Event] = {}
    problems = []
    for index, record in enumerate(table.records()):
        for kind in (kind for kind in (STARTED, DONE) if record.get(kind, "").strip()):
            unit = {"unit": record.get("unit")} if takes_unit and kind == STARTED else {}
            try:
                name = find_name(record["batch"].strip(), names, "batch")
                mark = event(plant, kind, record[kind], batch=name, time=record[kind], **unit)
                _check(plant, mark, marks.get((name, kind)), now)
                marks[name, kind] = mark
            except InputError as fault:
                problem = fault.problems[0]
                place = REAL_TIMES.name, table.row_number(index), kind
                problems.append(Problem(problem.cause, problem.remedy, *place))
    if problems:
        raise InputError(problems)
    if not marks:
        cause = "The sheet has no times."
        raise InputError(
            Problem(cause, "Give the columns batch, started and done.", REAL_TIMES.name)
        )
    journal = marks_of(plan.events)
    new = sorted((m for m in marks.values() if not _is_known(plan, journal, m)), key=lambda m: m.at)
    rows = tuple((mark.values["batch"], mark.kind, mark.at) for mark in new)
    return RealTimes(
        tuple(new), Sheet(REAL_TIMES.title, _PREVIEW, rows), len(marks) - len(new), tuple(doubts)
    )


def _check(plant: Plant, mark: Event, earlier: Event | None, now: float | None) -> None:
    label = plant.planner.clock.label
    if now is not None and mark.at > now:
        raise InputError(Problem(f"{label(mark.at)} is yet to come.", "Correct it, or empty it."))
    if earlier and earlier.at != mark.at:
        cause = f"An earlier row says {label(earlier.at)} for {mark.values['batch']}."
        raise InputError(Problem(cause, "Keep the row that is right."))


def _is_known(plan: Plan, journal: Mapping[str, Marks], mark: Event) -> bool:
    name, time, started = mark.values["batch"], to_second(mark.at), mark.kind == STARTED
    marks = journal.get(name, Marks())
    if known := marks.started if started else marks.done:
        return known.time == time and mark.values.get("unit") in (None, known.unit)
    if row := plan.history.batch.get(name):
        said = (row.start, row.start_reported) if started else (row.end, row.end_reported)
        return said == (time, True)
    return False

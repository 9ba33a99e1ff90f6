"""The journal and the history as sheets, for the window and for reports."""

from collections.abc import Sequence

from ink_planner.core.clock import Clock
from ink_planner.core.events import MARKS, EventType
from ink_planner.core.plan import Plan
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.running.history import FinishedBatch, History
from ink_planner.core.running.journal import happened_at, marks_of, subject_of, told_at
from ink_planner.core.schema import PlantSchema

Columns = tuple[tuple[str, Measure], ...]
_REPORTED = {
    (True, True): "reported",
    (True, False): "end assumed",
    (False, True): "start assumed",
    (False, False): "assumed",
}


def journal_sheet(types: Sequence[EventType], clock: Clock, plan: Plan) -> Sheet:
    """Every entry, with the number by which it is corrected or withdrawn."""
    columns: Columns = (
        ("Entry", "count"),
        ("Happened", "moment"),
        ("Told", "moment"),
        ("What", "text"),
    )
    counting = {mark.entry for marks in marks_of(plan.events).values() for mark in marks if mark}
    rows = []
    for number, event in enumerate(plan.events, 1):
        text = subject_of(types, clock, event)
        if event.withdrawn:
            text = f"Withdrawn. {text}"
        elif event.kind in MARKS and number not in counting:
            text = f"Corrected since. {text}"
        rows.append((number, happened_at(event), told_at(event), text))
    return Sheet("Log", columns, tuple(rows))


def history_sheets(schema: PlantSchema, history: History) -> list[Sheet]:
    """The finished batches, the latest first, and the past downtime if there is any."""
    quantity = schema.orders.quantity.capitalize()
    if schema.orders.alternative and any(row.amount != 1 for row in history.batches):
        quantity += f" or {schema.orders.alternative}"
    columns: Columns = (
        ("Batch", "text"),
        (schema.orders.item.capitalize(), "text"),
        ("Order", "text"),
        (quantity, "number"),
        ("Unit", "text"),
        ("Outcome", "text"),
        ("Planned start", "moment"),
        ("Planned end", "moment"),
        ("Start", "moment"),
        ("End", "moment"),
        ("Times", "text"),
        ("Due", "moment"),
    )
    rows = tuple(_row(schema, row) for row in reversed(history.batches))
    note = "Planned times are those of the plan when the batch began."
    sheets = [
        Sheet("Batch history", columns, rows, note if rows else "Next period fills this list.")
    ]
    if history.stops:
        columns = (("Unit", "text"), ("From", "moment"), ("Until", "moment"), ("Reason", "text"))
        stops = tuple(
            (schema.title_of(s.unit), s.start, s.end, s.reason) for s in reversed(history.stops)
        )
        sheets.append(Sheet("Past downtime", columns, stops))
    return sheets


def _row(schema: PlantSchema, row: FinishedBatch) -> tuple[object, ...]:
    times = "" if row.start is None else _REPORTED[row.start_reported, row.end_reported]
    partly = 0 < row.lost < row.amount
    outcome = f"{row.lost:,.12g} {row.outcome}" if partly else row.outcome
    what = row.batch, row.recipe, row.order, row.amount, schema.title_of(row.unit), outcome
    return *what, row.planned_start, row.planned_end, row.start, row.end, times, row.due

"""The batch card: each step with its material, weight, line and time, and room to sign for it."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.report import Card, Measure, Sheet, counted
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    DELAY,
    DOSE,
    EQUIPMENT,
    UNATTENDED,
    is_on_line,
)
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.views.layout import Layout, Run

_COLUMNS: tuple[tuple[str, Measure], ...] = (
    ("Step", "count"),
    ("What", "text"),
    ("Weight", "weight"),
    ("Line", "text"),
    ("Start", "moment"),
    ("Takes", "duration"),
    ("Note", "text"),
    ("Lot number", "blank"),
    ("Real weight", "blank"),
    ("Initials", "blank"),
)
_OPTIONAL = ("Weight", "Note")  # left out where no card has one


def cards_of(model: Model, plan: Plan, batches: Collection[str] | None) -> list[Card]:
    layout = Layout(model, plan)
    runs = (run for name, run in layout.runs.items() if batches is None or name in batches)
    cards = [_card(layout, run) for run in runs]
    filled = {n for card in cards for row in card.steps.rows for n, cell in enumerate(row) if cell}
    titles = [t for n, (t, _) in enumerate(_COLUMNS) if t not in _OPTIONAL or n in filled]
    return [replace(card, steps=card.steps.with_only(titles)) for card in cards]


def _card(layout: Layout, run: Run) -> Card:
    batch, order = run.batch, run.batch.order
    state = layout.marks.get(batch.name)
    if batch.name in layout.held:
        state = f"held: {layout.held[batch.name]}"
    facts: tuple[tuple[str, Any, Measure], ...] = (
        ("Recipe", batch.recipe, "text"),
        ("Order", order.name if order.name != order.recipe else None, "text"),
        ("Weight", layout.model.recipe_of(batch).kg or None, "weight"),
        ("Vessel", run.vessel, "text"),
        ("Start", run.start, "moment"),
        ("End", run.end, "moment"),
        ("Due", None if order.due is None else order.due / 60, "moment"),
        ("State", state, "text"),
    )
    work = (activity for activity in run.activities if activity.kind != DELAY)
    rows = [_row(a) for a in sorted(work, key=lambda a: (a.details["step"], a.start))]
    steps = Sheet(f"Batch card {batch.name}", _COLUMNS, tuple(rows))
    return Card(batch.name, run.start, run.end, tuple(f for f in facts if f[1] is not None), steps)


def _row(activity: Activity) -> tuple[Any, ...]:
    details = activity.details
    if activity.kind == DOSE:
        what = details["material"]
    elif activity.kind == EQUIPMENT:
        what = details["equipment"]
    else:
        what = "Stand" if UNATTENDED in details else "Mix"
    line = activity.unit if is_on_line(activity) else "by hand" * (activity.kind == DOSE)
    notes = (
        AFTER_VESSEL in details and not line and "in containers",
        UNATTENDED in details and "unattended",
        details.get("people", 0) > 1 and f"{details['people']} people",
        details.get("swaps") and f"swap {counted(details['swaps'], 'container')}",
        details.get("cut") and "cut short",
    )
    times = activity.start, activity.end - activity.start
    note = ", ".join(str(note) for note in notes if note)
    return details["step"], what, details.get("kg"), line, *times, note, None, None, None

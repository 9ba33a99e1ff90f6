"""A plan as a command prints it."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ink_planner.cli import console
from ink_planner.core.plan import NOTES, Plan
from ink_planner.core.plant import Plant
from ink_planner.core.report import show
from ink_planner.files.plan_json import plan_to_json
from ink_planner.files.reports.contents import Report

WIDTH = 100


def answer_with_plan(
    plant: Plant,
    plan: Plan,
    written: Path | None,
    more_data: Mapping[str, Any] | None = None,
    more_lines: Sequence[str] = (),
) -> None:
    """The JSON is itself a plan file."""
    data = plan_to_json(plan) | {
        "problems": console.problems_json(plant.problems),
        "out": written and str(written),
        **(more_data or {}),
    }
    console.answer(data, _lines(plant, plan, written, more_lines))


def figure_lines(plant: Plant, plan: Plan) -> list[str]:
    planner = plant.planner
    figures = [
        (
            figure.title,
            show(figure.value, figure.measure, planner.clock, plant.currency),
            figure.note,
        )
        for figure in planner.figures(plan)
    ]
    held = console.aligned([(held.batch, held.reason) for held in plan.held])
    return console.aligned(figures) + console.section("Held", held)


def _lines(plant: Plant, plan: Plan, written: Path | None, more: Sequence[str]) -> Iterable[str]:
    yield plant.name
    yield from figure_lines(plant, plan)
    yield from console.section("Sequence", list(_sequences(Report(plant, plan))))
    if not more:  # a repair lists them with its other news
        yield from console.section("Notes", [f"  {note}" for note in plan.details.get(NOTES, ())])
    yield from more
    if written:
        yield f"\nWritten to {written}"


def _sequences(report: Report) -> Iterable[str]:
    for unit, text in report.sequences():
        head = f"  {unit}: "
        yield from textwrap.wrap(
            text, WIDTH, initial_indent=head, subsequent_indent=" " * len(head)
        )

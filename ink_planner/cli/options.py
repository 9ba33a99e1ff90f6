"""Flags that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ink_planner.cli.console import AS_JSON
from ink_planner.core.search import DEFAULT_SECONDS

Decorator = Callable[[Any], Any]
READING = "ink_planner.reading"
FILE = click.Path(path_type=Path, readable=False)  # what reads or writes it explains its faults


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _note_json(context: click.Context, _: click.Parameter, given: bool) -> None:
    if given:
        context.meta[AS_JSON] = True


def _note_reading(context: click.Context, flag: click.Parameter, given: str | None) -> None:
    if given:
        context.meta.setdefault(READING, {})[flag.name] = given


def reading() -> dict[str, Any]:
    """The user's answers to what a file may leave ambiguous, as keywords for loading it."""
    context = click.get_current_context(silent=True)
    return dict(context.meta.get(READING, {})) if context else {}


json_option = click.option(
    "--json", is_flag=True, expose_value=False, callback=_note_json, help="Print one JSON object."
)
reading_options = together(
    *(
        click.option(name, metavar=value, expose_value=False, callback=_note_reading, help=text)
        for name, value, text in (
            ("--dates", "ORDER", "How to read 03/04/2025: day-first or month-first."),
            ("--decimal", "MARK", "How to read 1.250: point or comma is the decimal mark."),
            ("--encoding", "NAME", "The code page of CSV files, such as cp1250."),
            ("--priority", "SORT", "How to read priorities: rank (1 is first) or weight."),
        )
    )
)
plant_argument = click.argument("source", metavar="PLANT")
plant_and_plan_arguments = together(
    plant_argument, click.argument("plan_path", metavar="PLAN", type=FILE)
)
period_options = together(
    click.option("--day", metavar="DAY", help="Report on one day: a date, or 1 for the first."),
    click.option(
        "--shift",
        type=click.IntRange(1),
        metavar="N",
        help="Report on one shift: the Nth of --day, or else of the plan.",
    ),
)
plan_out_options = together(
    click.option(
        "--out", type=FILE, metavar="FILE", help="Write it to .json, .xlsx, .csv, .pdf or .png."
    ),
    period_options,
)


def search_options(seconds: float | None = DEFAULT_SECONDS) -> Decorator:
    usual = "the study's own" if seconds is None else f"{seconds:g}"
    return together(
        click.option(
            "--seconds",
            type=float,
            default=seconds,
            metavar="S",
            help=f"How long to search. Default: {usual}.",
        ),
        click.option(
            "--iterations",
            type=int,
            metavar="N",
            help="Search N steps instead, so that one seed always gives one result.",
        ),
        click.option("--seed", type=int, default=0, metavar="N", help="Random seed. Default: 0."),
    )

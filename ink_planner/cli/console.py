"""What commands print: text for a person or, with --json, one object for a program."""

import json
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any

import click

from ink_planner.core.plan import Verdict
from ink_planner.core.problems import Problem
from ink_planner.core.report import counted
from ink_planner.files.plan_json import plain

AS_JSON = "ink_planner.json"
MOST_LINES = 50  # of one list, for a person; JSON has them all


class Status(IntEnum):
    DONE = 0
    BROKEN_RULE = 1
    BAD_INPUT = 2
    FAULT = 3
    INTERRUPTED = 130


def wants_json() -> bool:
    return bool(click.get_current_context().meta.get(AS_JSON))


def answer(data: Mapping[str, Any], lines: Iterable[str]) -> None:
    """A command's result, in the form that was asked for."""
    if wants_json():
        _print_json(data)
    else:
        click.echo("\n".join(lines))


def warn(problems: Sequence[Problem]) -> None:
    for line in shortened([f"Warning: {problem}" for problem in problems]):
        click.echo(line, err=True)


def fail(status: Status, problems: Sequence[Problem], as_json: bool) -> Status:
    errors = [problem for problem in problems if not problem.warning]
    if as_json:
        counts = {"errors": len(errors), "warnings": len(problems) - len(errors)}
        _print_json(
            {
                "summary": {"status": "error", **counts},
                "valid": False,
                "error": "\n".join(map(str, errors)),
                "problems": problems_json(problems),
            }
        )
    for problem in problems:
        click.echo(f"{'Warning' if problem.warning else 'Error'}: {problem}", err=True)
    return status


def report_violations(verdict: Verdict, as_json: bool) -> Status:
    violations = verdict.violations
    if as_json:
        listed = [{"rule": item.rule, "message": item.message} for item in violations]
        summary = {**verdict.summary, "status": "invalid"}
        _print_json({"summary": summary, "valid": False, "violations": listed})
    else:
        click.echo(f"The plan is not valid: {counted(len(violations), 'violation')}.")
        click.echo("\n".join(shortened([f"  {item.rule}: {item}" for item in violations])))
    return Status.BROKEN_RULE


def problems_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    keys = ("table", "row", "column", "cause", "remedy", "warning")
    return [
        {key: getattr(problem, key) for key in keys} | {"message": str(problem)}
        for problem in problems
    ]


def aligned(rows: Sequence[Sequence[str]], right: Sequence[bool] = ()) -> list[str]:
    """Indented lines with their cells in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [">" if flush else "<" for flush in right or [False] * len(widths)]
    pattern = "".join(
        f"  {{:{side}{width or ''}}}" for side, width in zip(sides, widths, strict=True)
    )
    return [pattern.format(*row).rstrip() for row in rows]


def section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, *shortened(lines)] if lines else []


def shortened(lines: Sequence[str]) -> list[str]:
    if len(lines) <= MOST_LINES + 1:
        return list(lines)
    return [*lines[:MOST_LINES], f"  ... and {len(lines) - MOST_LINES} more; --json gives all"]


def _print_json(data: Mapping[str, Any]) -> None:
    click.echo(json.dumps(plain(data)))  # in ASCII, which every code page carries

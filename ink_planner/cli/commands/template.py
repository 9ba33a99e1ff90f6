"""`ink-planner template`."""

from pathlib import Path

import click

from ink_planner.api.plants import write_template
from ink_planner.cli import console, options
from ink_planner.core.problems import InputError
from ink_planner.plants import KIND_NAMES


@click.command("template")
@click.argument("out", metavar="FILE", type=options.FILE)
@click.option(
    "--kind",
    default=KIND_NAMES[0],
    metavar="KIND",
    help=f"One of {', '.join(KIND_NAMES)}. Default: {KIND_NAMES[0]}.",
)
@options.json_option
def command(out: Path, kind: str) -> None:
    """Write a blank workbook to fill in, with drop-downs and notes."""
    if out.is_file():
        raise InputError(f"{out} exists, and may hold a plant. Delete it, or give another name.")
    write_template(kind, out)
    console.answer({"summary": {"kind": kind}, "out": str(out)}, [f"Written to {out}"])

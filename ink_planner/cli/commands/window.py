"""`ink-planner [PLANT]`."""

import os
import subprocess
import sys

import click

from ink_planner.core.problems import InputError, Problem

EXAMPLE = "sample:ink-today"


@click.command()
@click.argument("source", metavar="PLANT")
def command(source: str) -> int:
    """Open the window on a plant."""
    return open_window(source)


def open_window(source: str | None) -> int:
    if not has_display():
        plant = subprocess.list2cmdline([source or EXAMPLE])
        # The set-up script says how it was called, since `ink-planner` is then not on the path.
        program = os.environ.get("INK_PLANNER_COMMAND", "ink-planner")
        remedy = f"To make a plan without it, run:\n\n  {program} solve {plant} --out plan.xlsx\n"
        raise InputError(Problem("There is no display, so the window cannot open.", remedy))
    from ink_planner.ui.app import run

    return run(source)


def has_display() -> bool:
    """Asked first, because without one Qt ends the process."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, names))

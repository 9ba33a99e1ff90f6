"""`ink-planner [PLANT]`."""

import os
import subprocess
import sys
from pathlib import Path

import click

from ink_planner.core.problems import InputError, Problem

EXAMPLE = "sample:ink-works"


@click.command()
@click.argument("source", metavar="PLANT")
@click.option("--watch", is_flag=True, help="Show an .inkplan file read-only, on the full screen.")
def command(source: str, watch: bool) -> int:
    """Open the window on a plant."""
    return watch_file(Path(source)) if watch else open_window(source)


def watch_file(path: Path) -> int:
    """A file that cannot be read now is refused. One that fails later is waited for."""
    from ink_planner.files.store import SUFFIX
    from ink_planner.files.store.snapshot import read_if_changed

    if path.suffix.lower() != SUFFIX:
        remedy = f"Give the {SUFFIX} file that the operator works in: File > Save says where it is."
        raise InputError(Problem(f"{path} cannot be watched.", remedy))
    read_if_changed(path, None)
    if not has_display():
        raise InputError(Problem("There is no display to watch on.", "Run it at the screen."))
    from ink_planner.ui.app import watch

    return watch(path)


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

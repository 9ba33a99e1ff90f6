"""`ink-planner prepare`."""

import time

import click

from ink_planner.api.preparing import prepare_now
from ink_planner.cli import console, options
from ink_planner.core.kernel_files import kernel_folder
from ink_planner.core.problems import InputError, Problem
from ink_planner.plants import all_kinds


@click.command("prepare")
@options.json_option
def command() -> None:
    """Compile the search now, so that no plan has to wait for it.

    Installing does this for the user who installs.
    """
    seconds = {}
    for kind in all_kinds():
        if not console.wants_json():
            click.echo(f"Preparing: {kind.schema.title}")
        began = time.perf_counter()
        if not prepare_now(kind.schema.kind):
            cause = f"The compiled search cannot be kept in {kernel_folder()}."
            raise InputError(
                Problem(cause, "Set INK_PLANNER_CACHE to a folder that can be written.")
            )
        seconds[kind.schema.kind] = round(time.perf_counter() - began, 1)
    console.answer({"summary": {"status": "ready"}, "seconds": seconds}, ["Ready to plan."])

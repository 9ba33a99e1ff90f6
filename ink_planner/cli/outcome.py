"""Runs a command, and turns whatever goes wrong into a message and an exit status."""

import traceback

import click

from ink_planner.api.planning import InvalidPlan
from ink_planner.cli import console
from ink_planner.cli.console import Status
from ink_planner.cli.root import root
from ink_planner.core.edits import Refused
from ink_planner.core.problems import InputError, Problem


def run(arguments: list[str], interrupted: bool = False) -> int:
    """Give the command's exit status. `interrupted` says that Ctrl+C has been pressed already."""
    as_json = "--json" in arguments
    try:
        if interrupted:
            raise KeyboardInterrupt
        # A `*` in a name is a wildcard of the plant's, not a pattern of files.
        status = root.main(
            arguments, "ink-planner", standalone_mode=False, windows_expand_args=False
        )
        return int(status or Status.DONE)
    except click.UsageError as fault:
        command = fault.ctx.command_path if fault.ctx else "ink-planner"
        problem = Problem(fault.format_message(), f'See "{command} --help".')
        return console.fail(Status.BAD_INPUT, [problem], as_json)
    except InputError as fault:
        return console.fail(Status.BAD_INPUT, fault.problems, as_json)
    except Refused as fault:
        return console.fail(Status.BAD_INPUT, [Problem(str(fault))], as_json)
    except InvalidPlan as fault:
        return console.report_violations(fault.verdict, as_json)
    except (Exception, KeyboardInterrupt) as fault:
        # click makes an Abort of Ctrl+C, and also of any file that ends too soon.
        cause = (fault.__cause__ or fault) if isinstance(fault, click.Abort) else fault
        if isinstance(cause, click.Abort | KeyboardInterrupt):
            return console.fail(Status.INTERRUPTED, [Problem("Interrupted.")], as_json)
        text = f"Ink Planner failed unexpectedly ({type(cause).__name__}: {cause})."
        return console.fail(Status.FAULT, [Problem(text, _keep_traceback())], as_json)


def _keep_traceback() -> str:
    from ink_planner.core.folders import data_folder

    path = data_folder() / "last-command-error.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(traceback.format_exc(), encoding="utf-8")
    except OSError:
        return "Please report it."
    return f"Please report it, with the file {path}."

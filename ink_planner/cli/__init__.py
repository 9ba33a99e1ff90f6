"""The `ink-planner` command."""

import io
import os
import sys
import traceback
from collections.abc import Sequence

import click

from ink_planner.api.planning import InvalidPlan
from ink_planner.cli import console
from ink_planner.cli.console import Status
from ink_planner.cli.root import root
from ink_planner.core.edits import Refused
from ink_planner.core.problems import InputError, Problem


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and give its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks many letters
    try:
        return _run(arguments, as_json="--json" in arguments)
    except BrokenPipeError:  # the reader has seen enough; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.DONE


def _run(arguments: list[str], as_json: bool) -> int:
    try:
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
    except (click.Abort, KeyboardInterrupt):
        return console.fail(Status.INTERRUPTED, [Problem("Interrupted.")], as_json)
    except BrokenPipeError:
        raise
    except Exception as fault:
        cause = f"Ink Planner failed unexpectedly ({type(fault).__name__}: {fault})."
        return console.fail(Status.FAULT, [Problem(cause, _keep_traceback())], as_json)


def _keep_traceback() -> str:
    from ink_planner.core.folders import data_folder

    path = data_folder() / "last-command-error.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(traceback.format_exc(), encoding="utf-8")
    except OSError:
        return "Please report it."
    return f"Please report it, with the file {path}."

"""The list of commands, and what a command line without one means."""

from pathlib import Path

import click

from ink_planner.cli.commands import (
    check,
    convert,
    export,
    next_period,
    prepare,
    replan,
    samples,
    self_test,
    solve,
    study,
    template,
    wheel,
    window,
)
from ink_planner.cli.options import json_option
from ink_planner.core.problems import did_you_mean
from ink_planner.version import __version__


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args[:1] == ["--watch"]:
            if len(args) == 1:
                raise click.UsageError("--watch needs the .inkplan file to show.", ctx)
            args = [*args[1:], "--watch"]  # it is a flag of the plant that follows it
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        first = args[0]
        if first in self.commands or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if any(mark in first for mark in ".:/\\") or Path(first).exists():
            return "", window.command, args
        close = did_you_mean(first, self.commands)
        raise click.UsageError(f'"{first}" is neither a command nor a plant. {close}'.strip(), ctx)


@click.group(
    "ink-planner",
    cls=_Commands,
    commands=[
        module.command
        for module in (
            *(solve, check, replan, next_period, export),
            *(wheel, study),
            *(convert, template, samples, prepare, self_test),
        )
    ],
    invoke_without_command=True,
    subcommand_metavar="[PLANT] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 done, 1 the plan breaks a rule, 2 bad input.",
)
@click.version_option(__version__, message="Ink Planner %(version)s")
@json_option
@click.pass_context
def root(context: click.Context) -> int | None:
    """Schedule a batch plant. Without a command, open the window.

    PLANT is a workbook, a folder of CSV files, an .inkplan file or sample:NAME.
    "PLANT --watch" shows an .inkplan file read-only on a second screen.
    """
    return window.open_window(None) if context.invoked_subcommand is None else None

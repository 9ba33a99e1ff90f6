"""`ink-planner study NAME`: a command for each study, with flags made from its inputs."""

from collections.abc import Iterator
from typing import Any

import click

from ink_planner.cli import options
from ink_planner.cli.studying import run_study, study_options
from ink_planner.core.problems import did_you_mean
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.study import Study
from ink_planner.core.values import NO, YES, fold
from ink_planner.plants import all_kinds

SWITCH = "[yes|no]"
PLACEHOLDERS = {
    Cell.YES_NO: SWITCH,
    Cell.INTEGER: "N",
    Cell.NAMES: "A,B,...",
    Cell.CHOICE: "NAME",
    Cell.TIME_OF_DAY: "TIME",
}


class _StudyCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        switches = {option.opts[0] for option in self.params if option.metavar == SWITCH}
        answers = (YES | NO) - {""}
        completed = [
            f"{word}=yes" if word in switches and fold(following) not in answers else word
            for word, following in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, completed)


class _Studies(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys(study.name for _, study in _studies()))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        # Kinds may share a name. The plant's own study then refuses the inputs of the other.
        found = [(kind, study) for kind, study in _studies() if study.name == cmd_name]
        if not found:
            names = self.list_commands(ctx)
            close = did_you_mean(cmd_name, names)
            ctx.fail(f'There is no study "{cmd_name}". {close}Use one of {", ".join(names)}.')
        return _command(cmd_name, found)


@click.group("study", cls=_Studies, subcommand_metavar="NAME PLANT [FLAGS]...")
@options.json_option
def command() -> None:
    """Run one of the engineer's studies.

    "ink-planner study NAME --help" lists a study's inputs.
    """


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-").replace(" ", "-")


def _studies() -> Iterator[tuple[str, Study]]:
    return ((kind.schema.kind, study) for kind in all_kinds() for study in kind.studies)


def _command(name: str, found: list[tuple[str, Study]]) -> click.Command:
    flags: dict[str, tuple[str, str]] = {}
    for _, study in found:
        flags |= {column.name: (_placeholder(column), _help(column)) for column in study.inputs}
        flags |= {table.name: ("FILE", _table_help(table)) for table in study.tables}
    keys = {f"input{number}": key for number, key in enumerate(flags)}
    own = [
        click.option(flag_of(key), variable, metavar=flags[key][0], help=flags[key][1])
        for variable, key in keys.items()
    ]

    @click.command(
        name,
        cls=_StudyCommand,
        help="\n\n".join(f"{study.help} (For {kind} plants.)" for kind, study in found),
        short_help="; ".join(f"{study.title} ({kind})" for kind, study in found),
    )
    @options.together(options.plant_argument, *own, study_options(seconds=None))
    def run(source: str, **given: Any) -> None:
        inputs = {key: given.pop(variable) for variable, key in keys.items()}
        run_study(source, name, inputs, **given)

    return run


def _placeholder(column: Column) -> str:
    return PLACEHOLDERS.get(column.cell, column.cell.name)


def _help(column: Column) -> str:
    parts = (
        column.help,
        column.choices and f"One of {', '.join(column.choices)}.",
        column.unit and f"Unit: {column.unit}.",
        column.default and f"Default: {column.default}.",
    )
    return " ".join(part for part in parts if part)


def _table_help(table: TableSchema) -> str:
    grid = [f"one for each of {', '.join(table.grid.refers)}"] if table.grid else []
    return f"{table.help} Columns: {', '.join([*table.blank().columns, *grid])}."

"""Writes the generated pages of docs/reference/: python -m tools.make_reference"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from ink_planner.cli import options
from ink_planner.cli.commands.study import flag_of
from ink_planner.cli.root import root
from ink_planner.cli.studying import study_options
from ink_planner.core.kind import Kind
from ink_planner.core.schema import COMMON_SETTINGS, Cell, Column, TableSchema
from ink_planner.plants import all_kinds

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
STAMP = "<!-- Made by `python -m tools.make_reference`. Change the source, not this page. -->"
MEASURED = (Cell.INTEGER, Cell.NUMBER, Cell.DURATION)


def pages() -> dict[str, str]:
    blocks = {f"{kind.schema.kind}.md": _kind(kind) for kind in all_kinds()}
    blocks["commands.md"] = _commands()
    return {name: "\n\n".join([*page, STAMP]) + "\n" for name, page in blocks.items()}


def _kind(kind: Kind) -> Iterator[str]:
    schema = kind.schema
    yield f"# {schema.title}: `{schema.kind}`"
    yield (
        "Names in **bold** must be filled in. "
        "The [reference](../reference.md#cells) shows how to write each type of cell."
    )
    yield "## Settings"
    yield "The table `settings` has the columns `setting` and `value`."
    own = [setting for setting in schema.settings if setting not in COMMON_SETTINGS]
    yield "Beside those [of every plant](../reference.md#settings-of-every-plant), it takes:"
    yield _columns("Setting", own)
    yield "## Tables"
    for table in schema.tables:
        yield f"### `{table.name}`{'' if table.required else ' (optional)'}"
        yield from _table(table)
    yield "## Methods"
    yield _grid(("`--method`", "Does"), ((f"`{n}`", _text(t)) for n, t in kind.methods.items()))
    yield f"A pin's `aspect` is one of {_codes(kind.pin_aspects)}."
    yield "## Events"
    yield "Give one to `replan` as `--event NAME`, followed by `--set FIELD=VALUE` for each field."
    fields = (
        (f"`{event.name}`: {event.title}" if number == 0 else "", *_column(field))
        for event in kind.event_types
        for number, field in enumerate(event.fields)
    )
    yield _grid(("Event", "Field", "Holds", "Default", "Meaning"), fields)
    for event in kind.event_types:
        for table in event.tables:
            yield f"### `{event.name}` with `--set {table.name}=FILE`"
            yield from _table(table)
    yield "## Studies"
    for study in kind.studies:
        yield f"### `{study.name}`: {study.title}"
        yield f"{_text(study.help)} It searches for {study.seconds:g} s unless told otherwise."
        if study.inputs:
            rows = ((_name(flag_of(c.name), c), *_column(c)[1:]) for c in study.inputs)
            yield _grid(("Flag", "Holds", "Default", "Meaning"), rows)
        for table in study.tables:
            text, columns = _table(table)
            yield f"`{flag_of(table.name)} FILE`: {text}"
            yield columns


def _table(table: TableSchema) -> tuple[str, str]:
    rows = [_column(column) for column in table.columns]
    if grid := table.grid:
        rows.append((f"One for each of {_codes(grid.refers)}", grid.cell.value, *_column(grid)[2:]))
    unique = f" No two rows have the same {' and '.join(table.key)}." if table.key else ""
    return _text(table.help) + unique, _grid(("Column", "Holds", "Default", "Meaning"), rows)


def _columns(title: str, columns: Iterable[Column]) -> str:
    return _grid((title, "Holds", "Default", "Meaning"), map(_column, columns))


def _column(column: Column) -> tuple[str, str, str, str]:
    default = f"`{column.default}`" if column.default else ""
    return _name(column.name, column), _holds(column), default, _text(column.help)


def _name(name: str, column: Column) -> str:
    return f"**`{name}`**" if column.required and not column.default else f"`{name}`"


def _holds(column: Column) -> str:
    if column.titles:
        pairs = (
            f"`{title}`" + (f" or `{name}`" if name != title else "")
            for name, title in column.titles
        )
        return ", ".join(pairs)
    if column.cell is Cell.CHOICE:
        return _codes(column.choices)
    parts = [column.cell.value]
    if column.refers:
        parts[0] += f" from {_codes(column.refers)}"
    if column.choices:
        parts.append(f"or {_codes(column.choices)}")
    if column.wildcards:
        parts.append("`*` allowed")
    if unit := column.unit or ("min" if column.cell is Cell.DURATION else ""):
        parts.append(unit)
    if column.cell in MEASURED:
        if column.minimum:
            parts.append(f"from {column.minimum:,.10g}")
        if column.maximum is not None and column.maximum < 1e6:
            parts.append(f"up to {column.maximum:,.10g}")
    return ", ".join(parts)


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "`ink-planner [PLANT]` opens the window. Every command takes `--json` and `--help`. "
        "The [reference](../reference.md#commands) gives the exit statuses and the JSON."
    )
    yield "Those that read a PLANT take these too, for a file that could be read in two ways:"
    yield from _flags(reading := _parameters(options.reading_options), click.Context(root))
    common = {"json", *(flag.name for flag in reading)}
    for name, command in root.commands.items():
        context = click.Context(command, info_name=f"ink-planner {name}")
        usage = [piece for piece in command.collect_usage_pieces(context) if piece != "[OPTIONS]"]
        yield f"## {name}"
        yield f"    {' '.join([context.command_path, *usage])}"
        for paragraph in (command.help or "").split("\n\n"):
            text = " ".join(paragraph.split())
            yield f"    {text[1:].strip()}" if text.startswith("\b") else _text(text)
        flags = command.params
        if isinstance(command, click.Group):
            yield "Each kind's page lists its studies and their inputs. All of them also take:"
            flags = _parameters(study_options(None))
        yield from _flags([flag for flag in flags if flag.name not in common], context)


def _flags(flags: Iterable[click.Parameter], context: click.Context) -> Iterator[str]:
    named = (flag for flag in flags if isinstance(flag, click.Option))
    records = filter(None, (flag.get_help_record(context) for flag in named))
    if rows := [(f"`{flag}`", _text(text.partition("  [")[0])) for flag, text in records]:
        yield _grid(("Flag", "Does"), rows)


def _parameters(decorator: options.Decorator) -> list[click.Parameter]:
    return click.command()(decorator(lambda: None)).params


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |" for line in lines)


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _text(plain: str) -> str:
    return plain if "`" in plain else plain.replace("*", r"\*").replace("<", "&lt;")


if __name__ == "__main__":
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")

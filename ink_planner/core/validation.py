"""Gives cells their types and finds every fault that a schema can describe."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ink_planner.core import values
from ink_planner.core.bare_numbers import other_readings
from ink_planner.core.problems import InputError, Problem, did_you_mean, first_few
from ink_planner.core.schema import SETTINGS_TABLE, Cell, Column, PlantSchema, TableSchema
from ink_planner.core.tables import SETTINGS, Table, Tables
from ink_planner.core.typed import typed_value
from ink_planner.core.values import fold

MOST_SUGGESTIONS = 50  # each one compares against every known name


class Names:
    """The names that a plant defines, as `Column.refers` finds them."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._known: dict[tuple[str, ...], dict[str, str]] = {}
        self._suggestions = 0

    def known(self, column: Column) -> dict[str, str]:
        """The names that a column may hold, by their folded form."""
        key = (*column.refers, "", *column.choices)
        if key not in self._known:
            names = [*map(column.title_of, column.choices), *dict(column.titles)]
            for source in column.refers:
                table, _, header = source.partition(".")
                names += self.tables[table].column(header) if table in self.tables else []
            known = self._known[key] = {}
            for name in filter(str.strip, names):
                known.setdefault(fold(name), name.strip())
        return self._known[key]

    def resolve(self, column: Column, text: str) -> str:
        """A name in the spelling of its definition."""
        if not (column.refers or column.choices) or (column.wildcards and "*" in text):
            return text
        known = self.known(column)
        if fold(text) in known:
            found = known[fold(text)]
            return next((name for name, title in column.titles if title == found), found)
        self._suggestions += 1
        hint = did_you_mean(text, known.values()) if self._suggestions <= MOST_SUGGESTIONS else ""
        if not column.refers:
            words = ", ".join(map(column.title_of, column.choices))
            raise ValueError(f'"{text}" is not known. {hint}Use {words}.')
        homes = " or ".join(dict.fromkeys(source.partition(".")[0] for source in column.refers))
        raise ValueError(f'"{text}" is not in {homes}. {hint}Correct it, or add it there.')


def parse_cell(column: Column, text: str, names: Names) -> Any:
    """A cell's value, or None if it is empty. Raises ValueError with cause and remedy."""
    text = text.strip() or column.default
    if not text:
        if column.required:
            raise ValueError("No value is given. Fill it in.")
        return None
    if text.startswith(values.UNREAD):
        found = text.removeprefix(values.UNREAD)
        raise ValueError(f'"{found}" could not be read for certain on import. Type the value anew.')
    if column.cell is Cell.TEXT:
        return text
    if column.cell in (Cell.NAME, Cell.CHOICE):
        return names.resolve(column, text)
    if column.cell is Cell.NAMES:
        listed = (text,) if fold(text) in names.known(column) else values.parse_names(text)
        return tuple(names.resolve(column, name) for name in listed)
    return typed_value(column, text)


def parse_inputs(
    columns: Iterable[Column], given: Mapping[str, object], tables: Tables, where: str
) -> dict[str, Any]:
    """The typed inputs of a study or an event. Raises InputError with every fault."""
    by_name = {column.name: column for column in columns}
    names, parsed = Names(tables), {}
    problems = [
        Problem(f'There is no input "{name}".', f"Use {', '.join(by_name) or 'none'}.", where)
        for name in given
        if name not in by_name
    ]
    for name, column in by_name.items():
        value = given.get(name)
        text = ", ".join(value) if isinstance(value, list | tuple) else values.to_text(value)
        try:
            parsed[name] = parse_cell(column, text, names)
        except ValueError as fault:
            problems.append(_problem(fault, table=where, column=name))
    if problems:
        raise InputError(problems)
    return parsed


def _problem(fault: ValueError, **place: Any) -> Problem:
    # The cause ends at the first full stop after the user's quoted text.
    message = str(fault)
    quoted = message.find('" ') + 1 if message.startswith('"') else 0
    cause, stop, remedy = message[quoted:].partition(". ")
    return Problem(message[:quoted] + cause + stop.strip(), remedy, **place)


@dataclass(frozen=True, slots=True)
class Row:
    """A row's typed values. A faulty cell is None, and makes the row unsound."""

    table: str
    index: int
    number: int
    values: Mapping[str, Any]
    grid: Mapping[str, Any]  # the filled grid cells, by the name that heads their column
    sound: bool

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def problem(self, column: str, cause: str, remedy: str, *, warning: bool = False) -> Problem:
        return Problem(cause, remedy, self.table, self.number, column, warning, self.index)


@dataclass
class Parsed:
    """A plant's typed rows and settings. A kind adds the problems that only it can see."""

    rows: dict[str, list[Row]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    setting_rows: dict[str, Row] = field(default_factory=dict)

    def sound(self, table: str) -> list[Row]:
        return [row for row in self.rows[table] if row.sound]

    @property
    def usable(self) -> bool:
        return all(problem.warning for problem in self.problems)

    def limit_rows(self, limits: Mapping[str, int]) -> None:
        """Reports each table that is too long, and cuts it so that checking the rest is quick."""
        for table, most in limits.items():
            if len(self.rows[table]) > most:
                cause = f"It has {len(self.rows[table]):,} rows; the limit is {most:,}."
                self.problems.append(Problem(cause, "Remove those not in use.", table))
                del self.rows[table][most:]

    def setting_problem(self, name: str, cause: str, remedy: str, *, warning: bool = False) -> None:
        row = self.setting_rows.get(name)
        self.problems.append(
            row.problem("value", cause, remedy, warning=warning)
            if row
            else Problem(cause, remedy, SETTINGS, warning=warning)
        )


def parse_plant(schema: PlantSchema, tables: Tables) -> Parsed:
    """Never raises: every fault goes into `problems`."""
    parsed, names = Parsed(), Names(tables)
    for table in (SETTINGS_TABLE, *schema.tables):
        rows, problems = parse_table(table, tables.get(table.name), names)
        parsed.rows[table.name] = rows
        parsed.problems += problems
    _parse_settings(schema, parsed, names)
    for table in schema.tables:
        for column in table.columns:
            if column.cell is Cell.MOMENT and table.name in tables:
                _doubt_numbers(parsed, table.name, column.name, tables[table.name])
    return parsed


def _doubt_numbers(parsed: Parsed, name: str, column: str, table: Table) -> None:
    start = parsed.settings.get("start")
    texts = [text.strip() for text in table.column(column)]
    is_dated = isinstance(start, datetime) and 1900 < start.year < 9000
    readings = other_readings(texts, start.date() if start and is_dated else None)
    doubts = []
    for row in parsed.rows[name] if readings else ():
        if reading := readings.get(text := texts[row.index]):
            cause = (
                f"{text} is read as minutes from the plan's start, but may be {reading.meaning}."
            )
            remedy = f'Write "{reading.spelling}" for that, or "{text} min" if minutes are meant.'
            doubts.append(row.problem(column, cause, remedy, warning=True))
    parsed.problems += first_few(doubts, f"numbers under {column} may not be minutes")


def _parse_settings(schema: PlantSchema, parsed: Parsed, names: Names) -> None:
    given = {fold(row["setting"]): row for row in parsed.sound(SETTINGS)}
    for setting in schema.settings:
        if row := given.pop(fold(setting.name), None):
            parsed.setting_rows[setting.name] = row
        try:
            parsed.settings[setting.name] = parse_cell(setting, (row and row["value"]) or "", names)
        except ValueError as fault:
            parsed.settings[setting.name] = None
            problem = _problem(fault)
            parsed.setting_problem(setting.name, f"{setting.name}: {problem.cause}", problem.remedy)
    for row in given.values():
        hint = did_you_mean(row["setting"], (setting.name for setting in schema.settings))
        cause = f'"{row["setting"]}" is not a setting, and is ignored.'
        parsed.problems.append(
            row.problem("setting", cause, f"{hint}Correct or remove it.", warning=True)
        )


def parse_table(
    schema: TableSchema, table: Table | None, names: Names
) -> tuple[list[Row], list[Problem]]:
    """The typed rows of one table, blank ones left out, and its faults."""
    if table is None:
        headers = ", ".join(column.name for column in schema.columns)
        missing = Problem("The table is missing.", f"Add it, with columns {headers}.", schema.name)
        return [], [missing] if schema.required else []
    problems = list(_missing_columns(schema, table))
    absent = {problem.column for problem in problems}
    grid = _grid_columns(schema, table, names, problems)
    rows: list[Row] = []
    first_with: dict[tuple[object, ...], Row] = {}
    # Most cells repeat an earlier one, so each column keeps the values that it has parsed.
    columns: list[tuple[str, Column, dict[str, Any]]] = [
        (header, column, {})
        for header, column in (*((c.name, c) for c in schema.columns), *grid.items())
    ]
    for index, record in enumerate(table.records()):
        if not any(map(str.strip, record.values())):
            continue
        number, found = table.row_number(index), len(problems)
        typed: dict[str, Any] = {}
        for header, column, seen in columns:
            text = record.get(header, "")
            if column.unless and not text.strip() and _is_excused(schema, column, record):
                typed[header] = None
                continue
            try:
                if text not in seen:
                    seen[text] = parse_cell(column, text, names)
                typed[header] = seen[text]
            except ValueError as fault:
                typed[header] = None
                if header not in absent:
                    place = {"table": schema.name, "row": number, "index": index, "column": header}
                    problems.append(_problem(fault, **place))
        cells = {
            names.resolve(column, header): value
            for header, column in grid.items()
            if (value := typed.pop(header)) is not None
        }
        row = Row(schema.name, index, number, typed, cells, len(problems) == found and not absent)
        key = tuple(fold(v) if isinstance(v := typed[name], str) else v for name in schema.key)
        if key and None not in key and (first := first_with.setdefault(key, row)) is not row:
            what = ", ".join(record.get(name, "") for name in schema.key)
            cause = f'"{what}" is a duplicate of row {first.number}.'
            problems.append(row.problem(schema.key[0], cause, "Rename or remove one of the two."))
            continue
        rows.append(row)
    return rows, problems


def _is_excused(schema: TableSchema, column: Column, record: Mapping[str, str]) -> bool:
    """Whether the row fills a column that stands in for this one. A switch must be on."""
    for other in filter(None, map(schema.column, column.unless)):
        if text := record.get(other.name, "").strip():
            with suppress(ValueError):
                if other.cell is Cell.YES_NO and not typed_value(other, text):
                    continue
            return True
    return False


def _missing_columns(schema: TableSchema, table: Table) -> Iterable[Problem]:
    others = [header for header in table.columns if not schema.column(header)]
    for column in schema.columns:
        if column.required and table.rows and column.name not in table.columns:
            if any(other in table.columns for other in column.unless):
                continue
            hint = did_you_mean(column.name, others).replace("Did you mean", "Is it")
            remedy = f'{hint}Head a column "{column.name}".'
            yield Problem("The column is missing.", remedy, schema.name, column=column.name)


def _grid_columns(
    schema: TableSchema, table: Table, names: Names, problems: list[Problem]
) -> dict[str, Column]:
    if schema.grid is None:
        return {}
    grid = {}
    for header in table.columns:
        if schema.column(header):
            continue
        try:
            names.resolve(schema.grid, header)
            grid[header] = schema.grid
        except ValueError as fault:
            if any(table.column(header)):
                problems.append(_problem(fault, table=schema.name, column=header, warning=True))
    return grid

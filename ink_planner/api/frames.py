"""Takes pandas frames where tables are expected, and reads them as it would read a file."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ink_planner.core.frames import Frame, is_frame
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem, did_you_mean
from ink_planner.core.schema import SETTINGS_TABLE, TableSchema
from ink_planner.core.tables import Table, Tables

if TYPE_CHECKING:
    from ink_planner.files.reading.questions import Findings

Frames = Mapping[str, Table | Frame]


def with_frames(plant: Plant, frames: Frames, findings: "Findings") -> Plant:
    """The plant with these tables in place of its own."""
    from ink_planner.files.reading.frames import open_frames
    from ink_planner.files.reading.plant import read_table

    schema = plant.kind.schema
    known = [table.name for table in (SETTINGS_TABLE, *schema.tables)]
    for name in frames:
        if name not in known:
            remedy = f"{did_you_mean(name, known)}Use {', '.join(known)}."
            raise InputError(Problem(f'The plant has no table "{name}".', remedy))
    book = open_frames(frames)
    tables = plant.tables
    for table in (SETTINGS_TABLE, *schema.tables):  # those that define names come first
        if table.name in frames:
            read = read_table(book, table, tables, findings, table.name, settings=schema.settings)
            tables = tables.with_table(table.name, read.table)
    kept = (note for note in plant.notes if note.table not in frames)
    return Plant(plant.kind, tables, (*kept, *findings.notes))


def read_frames(given: Frames, schemas: Sequence[TableSchema], plant: Plant) -> Tables:
    """The input tables of a study. Raises InputError for cells that cannot be read."""
    tables = dict(given)
    for schema in schemas:
        if is_frame(frame := given.get(schema.name)):
            from ink_planner.files.reading.frames import open_frames
            from ink_planner.files.reading.plant import read_table
            from ink_planner.files.reading.questions import Findings

            findings = Findings()
            book = open_frames({schema.name: frame})
            tables[schema.name] = read_table(book, schema, plant.tables, findings).table
            if errors := [note for note in findings.notes if not note.warning]:
                raise InputError(errors)
            for note in findings.notes:
                warnings.warn(str(note), stacklevel=3)
    return Tables(tables)

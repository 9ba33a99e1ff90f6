"""Writes a plant's tables so that reading them gives the same tables."""

from pathlib import Path

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import PlantSchema
from ink_planner.core.tables import Tables
from ink_planner.files import store
from ink_planner.files.names import check_name
from ink_planner.files.reading import limits

__all__ = ["write_plant"]


def write_plant(path: Path, schema: PlantSchema, tables: Tables) -> None:
    """The name decides the format. Raises InputError, and then what was there is unchanged."""
    check_name(path)
    suffix = path.suffix.lower()
    if suffix == store.SUFFIX and not path.is_dir():
        store.write_plant(path, tables)
        return
    known = Tables({name: table for name, table in tables.items() if schema.table(name)})
    _check_readable(known)
    if suffix == ".xlsx":
        from ink_planner.files.writing.workbook import write_workbook

        write_workbook(path, schema, known)
    elif path.is_dir() or not suffix[1:].isalpha():  # `week-1.2` is a folder's name
        from ink_planner.files.writing.folder import write_folder

        write_folder(path, schema, known)
    else:
        remedy = f"End the name in .xlsx or {store.SUFFIX}, or name a folder for CSV files."
        raise InputError(Problem(f"A plant cannot be written as a {suffix} file.", remedy))


def _check_readable(tables: Tables) -> None:
    for name, table in tables.items():
        where = f"The table {name}"
        limits.check(len(table.rows) + 1, limits.ROWS, "rows", where)
        limits.check(len(table.columns), limits.COLUMNS, "columns", where)
        limits.check((len(table.rows) + 1) * len(table.columns), limits.CELLS, "cells", where)
        longest = max((len(cell) for row in table.rows for cell in row), default=0)
        limits.check(longest, limits.CELL_LENGTH, "characters in a cell", where)

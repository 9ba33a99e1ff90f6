"""The `.inkplan` file: a plant with its plans, log and named versions, in SQLite."""

import os
from pathlib import Path

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Tables
from ink_planner.files.store.contents import Contents, Planned
from ink_planner.files.store.database import read
from ink_planner.files.store.plant_file import SUFFIX, PlantFile

__all__ = ["SUFFIX", "read_plan", "read_planned", "read_tables", "write_plant"]


def read_tables(path: Path | str) -> Tables:
    """The plant's tables. The file may be open in a window meanwhile."""
    return read(Path(path)).contents.tables


def read_plan(path: Path | str) -> Plan | None:
    """The current plan, if there is one."""
    current = read(Path(path)).contents.current
    return current.plan if current else None


def read_planned(path: os.PathLike[str] | str) -> Planned | None:
    """The same, with the tables that it was made for."""
    return read(Path(path)).contents.current


def write_plant(path: Path | str, tables: Tables, plan: Plan | None = None) -> None:
    """Make a new file. It replaces one of that name, unless a window has that open."""
    PlantFile.create(
        Path(path), Contents(tables, Planned(plan, tables) if plan else None)
    ).release()

"""A plant as a folder of CSV files."""

import json
import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import SETTINGS_TABLE, PlantSchema
from ink_planner.core.tables import Table, Tables
from ink_planner.files.atomic import atomic_write, free_name
from ink_planner.files.reading.delimited import guard
from ink_planner.files.reading.headings import sheets_for
from ink_planner.files.reading.seal import FORMAT, SEALS_FILE, seal
from ink_planner.files.reading.sources import read_seals, text_files


def write_folder(folder: Path, schema: PlantSchema, tables: Tables) -> None:
    """No file is replaced until all are written. Other tables in the folder are set aside."""
    contents = {f"{name}.csv": _csv(table) for name, table in tables.items()}
    seals = {name: seal(table) for name, table in tables.items()}
    contents[SEALS_FILE] = json.dumps({"format": FORMAT, "tables": seals}, indent=1).encode()
    try:
        folder.mkdir(exist_ok=True)
        stale = [path for path in _tables_in(folder, schema) if path.name not in contents]
        with ExitStack() as stack:
            for name, content in contents.items():
                stack.enter_context(atomic_write(folder / name)).write_bytes(content)
            for path in stale:
                aside = path.with_name(f"{path.name}.old")
                path.rename(free_name(aside) if aside.exists() else aside)
    except OSError as fault:
        cause = f"{fault.filename or folder} cannot be written: {fault.strerror or fault}."
        raise InputError(Problem(cause, "Close it, or choose another folder.")) from fault


def _tables_in(folder: Path, schema: PlantSchema) -> list[Path]:
    """The files that would be read as part of this plant, or that an earlier export wrote."""
    names = [path.name for path in text_files(folder)]
    found = {f"{name}.csv" for name in read_seals(folder)}
    for table in (SETTINGS_TABLE, *schema.tables):
        found.update(file for name in names for file in sheets_for(table, [name], files=True))
    return [folder / name for name in names if name in found]


def _csv(table: Table) -> bytes:
    text = "".join(f"{_line(row)}\r\n" for row in (table.columns, *table.rows))
    # Without the mark Excel garbles accents; with it some scripts do, so add it only if needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _line(cells: Sequence[str]) -> str:
    # More is quoted than `csv` would: whatever a reader might take for a separator or for padding.
    texts = (guard(cell) for cell in cells)
    return ",".join(
        '"{}"'.format(text.replace('"', '""')) if re.search(r'[",;|\0-\x1f]|^ ', text) else text
        for text in texts
    )

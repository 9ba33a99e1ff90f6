"""Keeps what was typed into each study, for the plant files that were studied last."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ink_planner.core.study import Study
from ink_planner.core.tables import Table
from ink_planner.ui.preferences import recall, remember

KEY = "study inputs"
MOST_FILES = 20


@dataclass(frozen=True, slots=True)
class Entries:
    values: Mapping[str, str]
    tables: Mapping[str, Table]
    seconds: float


def recall_entries(path: Path | None, study: Study) -> Entries:
    """As they were left; else as the study first shows them."""
    files: dict[str, Any] = recall(KEY, {})
    try:
        kept = files[str(path)][study.name]
        tables = {name: Table.of(rows[0], rows[1:]) for name, rows in kept["tables"].items()}
        return Entries(dict(kept["values"]), tables, float(kept["seconds"]))
    except (LookupError, TypeError, ValueError, AttributeError):
        return Entries({}, study.examples, study.seconds)


def remember_entries(path: Path | None, study: Study, entries: Entries) -> None:
    if path is None:
        return
    files: dict[str, Any] = recall(KEY, {})
    others = files.pop(str(path), None)
    tables = {name: [table.columns, *table.rows] for name, table in entries.tables.items()}
    kept = {"values": entries.values, "tables": tables, "seconds": entries.seconds}
    files[str(path)] = {**(others if isinstance(others, dict) else {}), study.name: kept}
    remember(KEY, dict(list(files.items())[-MOST_FILES:]))

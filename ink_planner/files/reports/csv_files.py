"""Plans and lists as CSV: UTF-8 with a mark, so that Excel reads it right."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ink_planner.core.clock import Clock
from ink_planner.core.report import Sheet
from ink_planner.core.values import to_text
from ink_planner.files.plan_json import ACTIVITY_KEYS, plain
from ink_planner.files.reading.delimited import guard
from ink_planner.files.reports.contents import Report, is_number

DECIMALS = 4  # of a minute: enough to tell seconds apart


def write_operations_csv(report: Report, path: Path) -> None:
    """A row per activity, under the keys of the JSON. Held batches follow, without times."""
    clock, held = report.clock, report.plan.held
    times = ["start_time", "end_time"] if clock.start else []
    header = [*ACTIVITY_KEYS, *times, *report.detail_keys]
    if held and "reason" not in header:
        header.append("reason")
    rows: list[list[Any]] = [header]
    for activity in report.activities:
        row = [getattr(activity, key) for key in ACTIVITY_KEYS]
        row += [clock.moment(activity.start), clock.moment(activity.end)] if times else []
        row += report.detail_cells(activity)
        rows.append(row + [None] * (len(header) - len(row)))
    for batch in held:
        cells = {"kind": "held", "batch": batch.batch, "reason": batch.reason}
        rows.append([cells.get(key) for key in header])
    _write(rows, path)


def write_sheets_csv(sheets: Sequence[Sheet], clock: Clock, path: Path) -> None:
    """Several sheets stand below each other, each under its title."""

    def rows() -> Iterator[Sequence[Any]]:
        for number, sheet in enumerate(sheets):
            if number:
                yield ()
            if len(sheets) > 1:
                yield (sheet.title,)
            yield [title for title, _ in sheet.columns]
            for row in sheet.rows:
                yield [
                    clock.moment(value) or value
                    if measure == "moment" and is_number(value)
                    else value
                    for value, (_, measure) in zip(row, sheet.columns, strict=True)
                ]

    _write(rows(), path)


def _write(rows: Iterable[Sequence[Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return guard(value)
    return to_text(plain(round(value, DECIMALS)) if isinstance(value, float) else value)

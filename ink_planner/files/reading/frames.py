"""pandas frames as the sheets of a book, so that they are read like any file."""

import math
from collections.abc import Collection, Mapping
from datetime import date, datetime, timedelta

from ink_planner.core.frames import Frame, cells_of, is_frame
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.tables import Table
from ink_planner.files.reading.sheet import Book, Number, Raw, Sheet


def open_frames(frames: Mapping[str, Frame | Table]) -> Book:
    """Raises InputError for a value that is no table."""
    for name, frame in frames.items():
        if not (is_frame(frame) or isinstance(frame, Table)):
            cause = f"A {type(frame).__name__} is not a table."
            raise InputError(Problem(cause, "Give a pandas DataFrame.", name))

    def read(name: str, headings: Collection[str]) -> Sheet:
        frame = frames[name]
        header, rows = (frame.columns, frame.rows) if isinstance(frame, Table) else cells_of(frame)
        sheet = Sheet(f'The frame "{name}"', delimiter=",")  # Python writes a decimal point
        for number, row in enumerate((header, *rows), 1):
            sheet.put_row(number, [_raw(cell) for cell in row])
        return sheet

    return Book(list(frames), read)


def _raw(cell: object) -> Raw:
    if cell is None:
        return ""
    if isinstance(cell, datetime) and cell.tzinfo:
        return cell.isoformat(" ")  # is refused: a plant's times are local
    if isinstance(cell, timedelta):
        return Number(cell.total_seconds() / 60, unit="min")
    if isinstance(cell, bool | date):
        return cell
    if isinstance(cell, float) and math.isfinite(cell):
        return Number(cell)
    return ", ".join(map(str, cell)) if isinstance(cell, list | tuple) else str(cell)

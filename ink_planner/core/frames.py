"""To and from pandas, for engineers in a notebook. pandas is imported only when it is wanted."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from typing import Any

Frame = Any  # a pandas.DataFrame


def frame_of(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Frame:
    """A frame of these rows."""
    import pandas

    return pandas.DataFrame(list(rows), columns=list(columns))


def is_frame(value: object) -> bool:
    """Whether a value is a pandas frame."""
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def cells_of(frame: Frame) -> tuple[list[str], list[tuple[object, ...]]]:
    """A frame's headings, and its rows in Python's own types, with None for what is missing.

    An index of names counts as a column. pandas has no type for dates, so a column in which every
    moment is midnight holds dates without a time.
    """
    is_named = any(name is not None for name in frame.index.names)
    is_column = any(name in frame.columns for name in frame.index.names)
    if (is_named or frame.index.dtype.kind not in "iu") and not is_column:
        frame = frame.reset_index()
    columns = [_column(frame.iloc[:, position]) for position in range(len(frame.columns))]
    return [str(name) for name in frame.columns], list(zip(*columns, strict=True))


def _column(series: Any) -> list[object]:
    pairs = zip(series.tolist(), series.isna().tolist(), strict=True)
    cells = [None if missing else _native(cell) for cell, missing in pairs]
    moments = [cell for cell in cells if isinstance(cell, datetime)]
    if all(moment.time() == time() and not moment.tzinfo for moment in moments):
        return [cell.date() if isinstance(cell, datetime) else cell for cell in cells]
    return cells


def _native(cell: Any) -> object:
    if isinstance(cell, datetime):
        return datetime.combine(cell.date(), cell.timetz().replace(microsecond=0))
    if isinstance(cell, timedelta):
        return timedelta(seconds=cell.total_seconds())
    return cell.item() if hasattr(cell, "item") else cell

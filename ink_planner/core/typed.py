"""A cell that holds no name, as its column reads it: in its unit, and within its bounds."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from ink_planner.core import values
from ink_planner.core.schema import Cell, Column

_PARSERS: dict[Cell, Callable[[str], Any]] = {
    Cell.INTEGER: values.parse_integer,
    Cell.NUMBER: values.parse_number,
    Cell.MOMENT: values.parse_moment,
    Cell.TIME_OF_DAY: values.parse_time_of_day,
    Cell.DAY: values.parse_day,
    Cell.YES_NO: values.parse_yes_no,
    Cell.FACTOR: values.parse_factor,
}
_WITH_UNIT = re.compile(r"-?\d[\d.,]* [^\d\s.,]\D{0,20}3?|[€$£¥] ?\d[\d.,]*|[\d.,]+[€$£¥]")
_BOUNDED = (Cell.INTEGER, Cell.NUMBER, Cell.DURATION, Cell.FACTOR)


def typed_value(column: Column, text: str) -> Any:
    """Raises ValueError with cause and remedy."""
    value = _parse_value(column, text)
    if column.cell in _BOUNDED:
        if column.minimum is not None and value < column.minimum:
            fault = "negative" if value < 0 else "too small"
            raise ValueError(f"{text} is {fault}. Enter {column.minimum:,.12g} or more.")
        if column.maximum is not None and value > column.maximum:
            raise ValueError(f"{text} is above the limit. Enter {column.maximum:,.12g} or less.")
    return value


def _parse_value(column: Column, text: str) -> Any:
    try:
        if column.cell is Cell.DURATION:
            return values.parse_duration(text, column.unit or "min")
        value = _PARSERS[column.cell](text)
    except ValueError:
        if column.cell in _BOUNDED and _WITH_UNIT.fullmatch(text):
            raise ValueError(
                f'"{text}" has a unit that cannot be converted to {_wanted(column)}. '
                "Work it out, and enter that number."
            ) from None
        raise
    if column.closes and values.is_date_alone(text) and value.date() < date.max:
        return value + timedelta(days=1)
    return value


def _wanted(column: Column) -> str:
    if column.unit or column.cell is Cell.DURATION:
        return "the plant's currency" if column.unit == "money" else column.unit or "min"
    return column.name if column.name.endswith("s") else "what this column counts"

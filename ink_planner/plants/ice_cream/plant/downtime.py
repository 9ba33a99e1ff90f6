"""Reads the table of planned stops."""

from collections.abc import Iterator

from ink_planner.core.clock import read_minutes
from ink_planner.core.problems import did_you_mean
from ink_planner.core.validation import Parsed
from ink_planner.core.values import fold
from ink_planner.plants.ice_cream.plant.model import FOREVER, Model, Stop, to_seconds


def read_downtime(parsed: Parsed, model: Model) -> Iterator[Stop]:
    units = {fold(unit): unit for unit in model.units}
    for row in parsed.sound("downtime"):
        start, end = (read_minutes(parsed, model.clock, row, name) for name in ("from", "until"))
        unit, reported = units.get(fold(row["unit"])), bool(row["reported"])
        if unit is None:
            cause = f'There is no line, tank or mix plant "{row["unit"]}".'
            remedy = f"{did_you_mean(row['unit'], model.units)}Give its name as on the chart."
            # A copy from the journal must not keep anyone from renaming or removing its line.
            parsed.problems.append(row.problem("unit", cause, remedy, warning=reported))
        elif start is not None and end is not None and end <= start:
            cause = "The stop ends before it starts."
            parsed.problems.append(row.problem("until", cause, "Give a later moment."))
        elif start is not None:
            span = (to_seconds(start), FOREVER if end is None else to_seconds(end))
            yield Stop(unit, *span, row["reason"] or "Down", halts=True, reported=reported)

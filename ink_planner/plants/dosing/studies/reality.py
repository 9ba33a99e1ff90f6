"""Plan against reality in a dosing plant: how its table of steps is corrected."""

from collections.abc import Mapping

from ink_planner.core.reality import reality_study
from ink_planner.core.tables import Tables
from ink_planner.core.validation import parse_plant
from ink_planner.core.values import to_text
from ink_planner.plants.dosing.plant.schema import LONGEST_MINUTES, SCHEMA


def with_scaled_steps(tables: Tables, factors: Mapping[str, float]) -> Tables:
    """Every step changes alike, as only a batch's start and end are reported."""
    steps = tables["steps"]
    for row in parse_plant(SCHEMA, tables).sound("steps"):
        if row["recipe"] in factors:
            minutes = min(LONGEST_MINUTES, round(row["minutes"] * factors[row["recipe"]], 1))
            steps = steps.with_cell(row.index, "minutes", to_text(minutes or row["minutes"]))
    return tables.with_table("steps", steps)


REALITY = reality_study(with_scaled_steps)

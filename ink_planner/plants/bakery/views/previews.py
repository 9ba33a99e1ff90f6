"""What follows from the tables, shown beside their editors."""

from collections.abc import Mapping, Sequence

from ink_planner.core.kind import Preview
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.validation import Parsed
from ink_planner.core.values import fold
from ink_planner.plants.bakery.plant.building import (
    line_number,
    recipes_of,
    usable_settings,
    weekly_boards,
)
from ink_planner.plants.bakery.plant.changeovers import stages_of
from ink_planner.plants.bakery.plant.model import Batch, Model, Recipe, Stage, to_minutes
from ink_planner.plants.bakery.plant.schema import SWITCHES
from ink_planner.plants.bakery.state.workload import new_workload
from ink_planner.plants.bakery.views.chart import chart_of
from ink_planner.plants.bakery.views.delays import length

EXAMPLE_BOARDS = 100


def preview(parsed: Parsed, table: str, selected: str) -> Preview | None:
    settings = usable_settings(parsed)
    recipes, stages = recipes_of(parsed, settings), stages_of(parsed, settings)
    match table:
        case "settings":
            has = ", ".join(title for name, title in SWITCHES.items() if settings[name])
            return Preview(f"Line {line_number(settings)} of 16: {has or 'the basic line'}.")
        case "changeovers":
            ordered = sorted(
                stages,
                key=lambda stage: fold(selected) not in (fold(stage.name), fold(stage.title)),
            )
            return Preview(
                "Minutes from the recipe on the left to the one on top.",
                sheets=tuple(_matrix(stage, list(recipes.values())) for stage in ordered),
            )
        case "orders":
            return Preview(
                f"An order without boards takes one of {settings['days_per_week']} days' demand.",
                sheets=(_demand(parsed, recipes),),
            )
        case "recipes":
            demand = (_demand(parsed, recipes),)
            recipe = next((r for name, r in recipes.items() if fold(name) == fold(selected)), None)
            if recipe is None:
                return Preview(sheets=demand)
            batch = Batch(recipe.name, recipe, recipe.daily_boards or EXAMPLE_BOARDS)
            model = Model(stages, recipes, {batch.name: batch})
            first = sum(recipe.transit)
            return Preview(
                f"The first board is done after {length(first)}, and {batch.boards:,} boards "
                f"after {length(first + batch.stream)}.",
                chart_of(model, new_workload(model).plan([batch.name], "input", 0, {})),
                demand,
            )
    return None


def _matrix(stage: Stage, recipes: Sequence[Recipe]) -> Sheet:
    columns: list[tuple[str, Measure]] = [("From", "text")]
    columns += [(recipe.name, "number") for recipe in recipes]
    rows = tuple((a.name, *(to_minutes(stage.changeover(a, b)) for b in recipes)) for a in recipes)
    marked = {(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if c and cell}
    return Sheet(stage.title, tuple(columns), rows, marked=frozenset(marked))


def _demand(parsed: Parsed, recipes: Mapping[str, Recipe]) -> Sheet:
    rows = []
    for row in parsed.sound("recipes"):
        recipe = recipes[row["recipe"]]
        if (daily := recipe.daily_boards) is not None:
            rows.append((recipe.name, weekly_boards(row), daily, to_minutes(daily * recipe.tact)))
    return Sheet(
        "Boards per day",
        (
            ("Recipe", "text"),
            ("Boards a week", "count"),
            ("Boards a day", "count"),
            ("Dispensing a day", "duration"),
        ),
        tuple(rows),
    )

"""From typed rows to a model, with the faults that only a bakery line can have."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.clock import Clock, read_clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.rules import warn_of_dead_rules
from ink_planner.core.running.register import OrderRecord
from ink_planner.core.tables import Tables
from ink_planner.core.validation import Names, Parsed, Row, parse_cell
from ink_planner.core.values import fold
from ink_planner.plants.bakery.plant.changeovers import stages_of
from ink_planner.plants.bakery.plant.model import (
    FOREVER,
    TICKS,
    Batch,
    Model,
    Occupant,
    Recipe,
    Stage,
    Stop,
    Tuning,
    to_ticks,
    unused_name,
)
from ink_planner.plants.bakery.plant.orders import BoardOrders, numbered
from ink_planner.plants.bakery.plant.schema import (
    CLOSED_BOARDS,
    MOST_BATCHES,
    MOST_BOARDS,
    MOST_DAYS,
    MOST_ROWS,
    SCHEMA,
    STAGES,
    SWITCHES,
    title_of,
)


def build_model(parsed: Parsed) -> Model:
    """The model of the sound rows. It is the whole plant only if `parsed` is still usable."""
    parsed.limit_rows(MOST_ROWS)
    clock, settings = read_clock(parsed), usable_settings(parsed)
    recipes, stages = recipes_of(parsed, settings), stages_of(parsed, settings)
    _warn_of_unused(parsed, settings, recipes)
    state, stops = _state(parsed, clock, stages, recipes)
    batches, orders = _batches(parsed, recipes)
    return Model(
        stages=stages,
        recipes=recipes,
        batches=batches,
        clock=clock,
        head_to_tail=settings["head_to_tail"],
        line=line_number(settings),
        state=state,
        stops=stops,
        tuning=Tuning(
            settings["tabu_steps"],
            settings["tabu_move"] == "swap",
            settings["annealing_rounds"],
            settings["annealing_alpha"],
            to_ticks(settings["move_minutes"]),
        ),
        book=BoardOrders(orders, {name: recipe.daily_boards for name, recipe in recipes.items()}),
        prove_tolerance=to_ticks(settings["prove_tolerance"]),
        bake_tolerance=to_ticks(settings["bake_tolerance"]),
        frozen_minutes=settings["frozen_minutes"],
    )


def line_number(switches: Mapping[str, Any]) -> int:
    return 1 + sum(8 >> place for place, name in enumerate(SWITCHES) if switches[name])


def usable_settings(parsed: Parsed) -> dict[str, Any]:
    """The settings, with its default in place of each faulty one."""
    names = Names(Tables())
    defaults = {column.name: parse_cell(column, "", names) for column in SCHEMA.settings}
    return defaults | {name: value for name, value in parsed.settings.items() if value is not None}


def weekly_boards(row: Row) -> int | None:
    if row["pieces_per_week"] is None or row["pieces_per_board"] is None:
        return None
    pieces: float = row["pieces_per_week"]
    return math.ceil(pieces / int(row["pieces_per_board"]))


def recipes_of(parsed: Parsed, settings: Mapping[str, Any]) -> dict[str, Recipe]:
    recipes = {}
    for row in parsed.sound("recipes"):
        cooling = row["cool_min"] * (2 if settings["freezer"] else 1)
        times = (row["dispense_min"], row["rise_min"], row["transfer_min"], row["bake_min"])
        weekly = weekly_boards(row)
        recipes[row["recipe"]] = Recipe(
            name=row["recipe"],
            transit=tuple(map(to_ticks, (*times, cooling))),
            tact=60 * TICKS / row["boards_per_hour"],
            number=row["number"] or "",
            temperature=row["bake_temp_c"],
            brown=row["dough"] == "brown",
            turner=row["turner"],
            decoration=row["decoration"],
            cuts=row["cuts"],
            daily_boards=None if weekly is None else math.ceil(weekly / settings["days_per_week"]),
            colour=row["colour"],
        )
    return recipes


def _warn_of_unused(
    parsed: Parsed, settings: Mapping[str, Any], recipes: Mapping[str, Recipe]
) -> None:
    if settings["cooling_tolerance"] and not settings["double_cooler"]:
        cause = "cooling_tolerance has no effect on a single cooling belt."
        remedy = "Set it to 0, or switch double_cooler on."
        parsed.setting_problem("cooling_tolerance", cause, remedy, warning=True)
    for row in parsed.sound("changeovers"):
        if row["stage"] == "Climas" and settings["multi_tower"]:
            cause = "A multi-tower riser has no changeovers, so this row has no effect."
            parsed.problems.append(row.problem("stage", cause, "Remove it.", warning=True))
    stages = dict.fromkeys(STAGES, dict.fromkeys(recipes, ()))
    warn_of_dead_rules(parsed, "changeovers", stages, lambda row: [row["stage"]], repeats=True)


def _order_rows(parsed: Parsed, recipes: Mapping[str, Recipe]) -> list[tuple[Row, int]]:
    """The rows that are batches, with their boards."""
    rows = []
    for row in parsed.sound("orders"):
        if recipe := recipes.get(row["recipe"]):
            boards = recipe.daily_boards if row["boards"] is None else row["boards"]
            if boards:
                rows.append((row, boards))
    return rows


def _batches(
    parsed: Parsed, recipes: Mapping[str, Recipe]
) -> tuple[dict[str, Batch], list[OrderRecord]]:
    rows = _order_rows(parsed, recipes)
    if len(rows) > MOST_BATCHES:
        cause = f"There are {len(rows):,} batches; the limit is {MOST_BATCHES}."
        parsed.problems.append(Problem(cause, "Plan a shorter period.", "orders"))
        return {}, []
    _check_boards(parsed, recipes)
    _check_unique(parsed, [row for row, _ in rows])
    taken = {row["order"] for row, _ in rows}
    batches: dict[str, Batch] = {}
    orders = []
    serials = Counter[str]()
    for row, boards in rows:
        recipe, closed = recipes[row["recipe"]], min(boards, row[CLOSED_BOARDS])
        name = (
            unused_name(row["order"], batches) if row["order"] else unused_name(recipe.name, taken)
        )
        taken.add(name)
        details = {"position": row["position"]} if row["position"] else {}
        if not row["order"] and name == numbered(recipe.name, serials[recipe.name] + 1):
            serials[recipe.name] += 1
        elif not row["order"]:
            details["stem"] = name  # another row has taken its usual name
        order = OrderRecord("", row["order"] or "", recipe.name, boards, row=row.index)
        orders.append(replace(order, closed=closed, details=details))
        if boards > closed:
            batches[name] = Batch(name, recipe, boards - closed, row["position"], row.index)
    days = sum(batch.stream for batch in batches.values()) / TICKS / 60 / 24
    if days > MOST_DAYS:
        cause = f"These boards take {days:,.0f} days to dispense; the limit is {MOST_DAYS}."
        parsed.problems.append(Problem(cause, "Check boards and boards_per_hour.", "orders"))
    return batches, orders


def _check_boards(parsed: Parsed, recipes: Mapping[str, Recipe]) -> None:
    for row in parsed.sound("orders"):
        if row["boards"] is not None or not (recipe := recipes.get(row["recipe"])):
            continue
        if recipe.daily_boards is None:
            cause = f"No boards are given, and {recipe.name} has no weekly demand."
            remedy = "Fill in boards, or pieces_per_week and pieces_per_board under recipes."
            parsed.problems.append(row.problem("boards", cause, remedy))
        elif recipe.daily_boards > MOST_BOARDS:
            cause = f"The demand for {recipe.name} is over {MOST_BOARDS:,} boards a day."
            parsed.problems.append(row.problem("boards", cause, "Correct its pieces_per_week."))


def _check_unique(parsed: Parsed, rows: list[Row]) -> None:
    counted = parsed.usable  # a faulty row may yet become a batch
    first_with: dict[tuple[str, str], Row] = {}
    for row in rows:
        for column in ("order", "position"):
            if row[column] is None:
                continue
            first = first_with.setdefault((column, fold(str(row[column]))), row)
            if first is not row:
                cause = f'Row {first.number} also has {column} "{row[column]}".'
                # Two rush orders may share a name, and next period writes both into the table.
                problem = row.problem(
                    column, cause, "Change one of the two.", warning=column == "order"
                )
                parsed.problems.append(problem)
        if counted and (row["position"] or 0) > len(rows):
            cause = f"Position {row['position']} is beyond the last batch."
            parsed.problems.append(row.problem("position", cause, f"Enter 1 to {len(rows)}."))


def _state(
    parsed: Parsed, clock: Clock, stages: tuple[Stage, ...], recipes: Mapping[str, Recipe]
) -> tuple[dict[str, Occupant], tuple[Stop, ...]]:
    stage_of = {unit: index for index, stage in enumerate(stages) for unit in stage.units}
    state, stops = {}, []
    for row in parsed.sound("state"):
        unit = row["unit"]
        if unit not in stage_of:
            belts = " or ".join(map(title_of, stages[-1].units))
            remedy = f"Use {belts}, or change the setting double_cooler."
            parsed.problems.append(
                row.problem("unit", f"This line has no {title_of(unit)}.", remedy)
            )
            continue
        entry, leaves, since, until = (
            None
            if (minutes := read_minutes(parsed, clock, row, name)) is None
            else to_ticks(minutes)
            for name in ("last_in", "last_out", "since", "until")
        )
        start, end = since or 0, FOREVER if until is None else until
        if (row["down"] or until is not None) and end > start:
            stops.append(Stop(unit, start, end))
        if recipe := recipes.get(row["holds"]):
            transit = recipe.transit[stage_of[unit]]
            entry = (leaves or 0) - transit if entry is None else entry
            leaves = entry + transit if leaves is None else leaves
            state[unit] = Occupant(recipe, entry, leaves)
            if leaves < entry:
                cause = "The last board comes out before it goes in."
                parsed.problems.append(row.problem("last_out", cause, "Correct one of the times."))
        elif row["holds"] is None and (entry, leaves) != (None, None):
            cause = "There are times for a last board, but no recipe."
            parsed.problems.append(row.problem("holds", cause, "Name it, or clear the times."))
    return state, tuple(stops)

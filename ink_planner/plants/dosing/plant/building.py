"""From typed rows to a model, with the faults that only a dosing plant can have."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations

from ink_planner.core.calendar import read_calendar
from ink_planner.core.clock import Clock, read_clock, read_minutes
from ink_planner.core.problems import Problem
from ink_planner.core.rules import warn_of_dead_rules
from ink_planner.core.running.adopting import first_register
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import to_second
from ink_planner.core.running.register import OrderRecord
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold, matches
from ink_planner.plants.dosing.plant.changeovers import Changeovers, Cleaning, Matrix, Rule
from ink_planner.plants.dosing.plant.model import (
    ClassicSettings,
    Material,
    Model,
    Recipe,
    batches_of,
    downtime_of,
    operations_of,
    to_seconds,
)
from ink_planner.plants.dosing.plant.orders import BatchOrders
from ink_planner.plants.dosing.plant.schema import (
    CLOSED_BATCHES,
    MIX,
    MONTHS,
    MOST_BATCHES,
    MOST_OPERATIONS,
    MOST_ROWS,
    ON_VESSEL,
)


def build_model(parsed: Parsed) -> Model:
    """The model of the sound rows. It is the whole plant only if `parsed` is still usable."""
    _check_sizes(parsed)
    clock = read_clock(parsed)
    vessels = tuple(row["vessel"] for row in parsed.sound("vessels"))
    lines = _lines(parsed, vessels)
    materials = _materials(parsed, lines)
    recipes = _recipes(parsed, vessels)
    holds = _holds(parsed, lines, materials, recipes)
    book = BatchOrders(_orders(parsed, clock, recipes))
    stops = tuple(_downtime(parsed, clock, {*vessels, *lines}, materials))
    _check_dosable(parsed, materials)
    settings = parsed.settings
    return Model(
        clock=clock,
        calendar=read_calendar(parsed, clock),
        currency=settings["currency"],
        vessels=vessels,
        lines=lines,
        materials=materials,
        recipes=recipes,
        changeovers=_changeovers(parsed, lines, materials, recipes, holds),
        batches=batches_of(first_register(book)),
        holds=holds,
        downtime=tuple(map(downtime_of, stops)),
        demand={r["recipe"]: tuple(r[month] for month in MONTHS) for r in parsed.sound("demand")},
        labour_per_hour=(settings["operators"] or 0) * (settings["operator_hour_cost"] or 0),
        late_cost_per_hour=settings["late_cost_per_hour"] or 0,
        move_cost=settings["move_cost"] or 0,
        change_lines_during_batch=bool(settings["change_lines_during_batch"]),
        batches_may_pause=bool(settings["batches_may_pause"]),
        max_parallel_cleanings=settings["max_parallel_cleanings"],
        classic=_classic(parsed),
        book=book,
        planned_stops=stops,
        overtime=to_seconds(settings["overtime_minutes"] or 0),
        frozen_minutes=settings["frozen_minutes"] or 0,
    )


def _classic(parsed: Parsed) -> ClassicSettings:
    settings = parsed.settings
    picks = tuple(settings[f"classic_pick_{name}"] for name in ("random", "before", "after"))
    if picks == (0, 0, 0):
        cause = "All three classic_pick settings are 0, so no dose can be picked."
        parsed.setting_problem("classic_pick_random", cause, "Raise one of them.")
    return ClassicSettings(
        settings["classic_sequences"],
        settings["classic_iterations"],
        settings["classic_patience"],
        settings["classic_tabu_length"],
        picks,
        settings["classic_move_one_dose"],
    )


def _check_sizes(parsed: Parsed) -> None:
    parsed.limit_rows(MOST_ROWS)
    if not parsed.rows["vessels"]:
        parsed.problems.append(Problem("The plant has no vessel.", "Add one.", "vessels"))


def _lines(parsed: Parsed, vessels: tuple[str, ...]) -> dict[str, str]:
    taken = {fold(vessel) for vessel in vessels}
    spelling: dict[str, str] = {}
    lines = {}
    for row in parsed.sound("lines"):
        if fold(row["line"]) in taken:
            cause = f'"{row["line"]}" is also the name of a vessel.'
            parsed.problems.append(row.problem("line", cause, "Rename one of the two."))
        if fold(row["type"]) in (ON_VESSEL, "material"):
            cause = f'"{row["type"]}" has a meaning of its own in other tables.'
            parsed.problems.append(row.problem("type", cause, "Give the type another name."))
        lines[row["line"]] = spelling.setdefault(fold(row["type"]), row["type"])
    return lines


def _materials(parsed: Parsed, lines: Mapping[str, str]) -> dict[str, Material]:
    ticks = {row["material"]: row.grid for row in parsed.rows["compatibility"]}
    materials = {}
    for row in parsed.sound("materials"):
        name = row["material"]
        if fold(name) == fold(MIX):
            cause = f"{MIX} means mixing, so it cannot be a material."
            parsed.problems.append(row.problem("material", cause, "Rename or remove it."))
        allowed = {} if row["manual"] else ticks.get(name, {})
        factors = {line: allowed[kind] for line, kind in lines.items() if allowed.get(kind)}
        materials[name] = Material(name, row["group"] or "", row["manual"], factors)
    return materials


def _check_dosable(parsed: Parsed, materials: Mapping[str, Material]) -> None:
    first_use: dict[str, Row] = {}
    for row in parsed.sound("steps"):
        first_use.setdefault(row["material"], row)
    ticks = {row["material"]: row for row in parsed.rows["compatibility"]}
    for name, use in first_use.items():
        if name in ticks and not ticks[name].sound:
            continue  # its faulty tick has been reported
        if (material := materials.get(name)) and not (material.manual or material.factors):
            cause = f"No line can dose {name}, which recipe {use['recipe']} needs."
            remedy = "Tick a line type for it in compatibility, or mark it manual in materials."
            parsed.problems.append(ticks.get(name, use).problem("material", cause, remedy))


def _recipes(parsed: Parsed, vessels: tuple[str, ...]) -> dict[str, Recipe]:
    steps = defaultdict(list)
    for row in parsed.rows["steps"]:
        steps[row["recipe"]].append(row)
    recipes = {}
    for row in parsed.sound("recipes"):
        name = row["recipe"]
        if not steps[name]:
            remedy = "Add its rows to steps, or remove the recipe."
            parsed.problems.append(row.problem("recipe", f"{name} has no steps.", remedy))
        allowed = tuple(v for v in vessels if not row["vessels"] or v in row["vessels"])
        operations = operations_of(
            (s["step"], None if s["material"] == MIX else s["material"], to_seconds(s["minutes"]))
            for s in steps[name]
            if s.sound
        )
        recipes[name] = Recipe(name, row["family"] or "", row["colour"] or "", allowed, operations)
    return recipes


def _holds(
    parsed: Parsed,
    lines: Mapping[str, str],
    materials: Mapping[str, Material],
    recipes: Mapping[str, Recipe],
) -> dict[str, str]:
    holds = {}
    contents = {
        "material": {fold(name): name for name in materials},
        "recipe": {fold(name): name for name in recipes},
    }
    for row in parsed.sound("state"):
        if row["holds"] is None:
            continue
        wanted = "material" if row["unit"] in lines else "recipe"
        if name := contents[wanted].get(fold(row["holds"])):
            holds[row["unit"]] = name
        else:
            cause = f'{row["unit"]} holds a {wanted}, and "{row["holds"]}" is none.'
            parsed.problems.append(row.problem("holds", cause, f"Name a {wanted}."))
    return holds


def _orders(parsed: Parsed, clock: Clock, recipes: Mapping[str, Recipe]) -> list[OrderRecord]:
    rows = [row for row in parsed.sound("orders") if row["recipe"] in recipes]
    count = sum(row["batches"] for row in rows)
    operations = sum(row["batches"] * len(recipes[row["recipe"]].operations) for row in rows)
    if count > MOST_BATCHES or operations > MOST_OPERATIONS:
        cause = (
            f"The orders come to {count:,} batches of {operations:,} operations; "
            f"the limits are {MOST_BATCHES:,} and {MOST_OPERATIONS:,}."
        )
        parsed.problems.append(Problem(cause, "Plan a shorter period.", "orders"))
        return []
    orders = []
    for row in rows:
        release, due = (read_minutes(parsed, clock, row, name) for name in ("release", "due"))
        if release is not None and due is not None and due < release:
            cause = "The order is due before its release, so it will be late."
            parsed.problems.append(row.problem("due", cause, "Check both.", warning=True))
        order = OrderRecord(
            key="",
            name=row["order"] or "",
            item=row["recipe"],
            listed=row["batches"],
            due=None if due is None else to_second(due),
            release=None if release is None else to_second(release),
            priority=row["priority"],
            row=row.index,
            closed=row[CLOSED_BATCHES],
        )
        orders.append(order)
    if not parsed.settings["late_cost_per_hour"] and any(row["due"] is not None for row in rows):
        cause = "Orders have due dates, but being late costs nothing, so they hardly count."
        remedy = "Give the setting late_cost_per_hour."
        parsed.setting_problem("late_cost_per_hour", cause, remedy, warning=True)
    return orders


def _downtime(
    parsed: Parsed, clock: Clock, units: set[str], materials: Mapping[str, Material]
) -> Iterable[Stop]:
    spelling = {fold(name): name for name in materials}
    for row in parsed.sound("downtime"):
        start, end = (read_minutes(parsed, clock, row, name) for name in ("from", "until"))
        material = row["applies_to"] == "material" or row["unit"] not in units
        name = spelling.get(fold(row["unit"])) if material else row["unit"]
        if name is None:
            cause = f'"{row["unit"]}" is not a material.'
            parsed.problems.append(row.problem("applies_to", cause, "Empty this cell."))
        elif start is not None and end is not None and end <= start:
            remedy = "Correct it, or empty it for until further notice."
            parsed.problems.append(row.problem("until", "It does not end after it begins.", remedy))
        elif start is not None:
            until = math.inf if end is None else to_second(end)
            yield Stop(name, to_second(start), until, row["reason"] or "", material)


def _changeovers(
    parsed: Parsed,
    lines: Mapping[str, str],
    materials: Mapping[str, Material],
    recipes: Mapping[str, Recipe],
    holds: Mapping[str, str],
) -> Changeovers:
    cleanings = {
        row["cleaning"]: Cleaning(
            row["cleaning"], to_seconds(row["minutes"]), row["cost"], row["waste_kg"]
        )
        for row in parsed.sound("cleanings")
    }
    for row in parsed.sound("cleanings"):
        if (row["polluted_kg"] or 0) > row["waste_kg"]:
            cause = f"It is more than the {row['waste_kg']:g} kg of waste, of which it is a part."
            parsed.problems.append(
                row.problem("polluted_kg", cause, "Lower it, or raise waste_kg.")
            )
    rules = [
        Rule(row["on"], row["from"], row["to"], cleanings[row["cleaning"]])
        for row in parsed.sound("changeovers")
        if row["cleaning"] in cleanings
    ]
    groups: dict[str, dict[str, str]] = {kind: {} for kind in lines.values()}
    for material in materials.values():
        for line, kind in lines.items():
            if line in material.factors or holds.get(line) == material.name:
                groups[kind][material.name] = material.group
    families = {name: recipe.family for name, recipe in recipes.items()}
    changeovers = Changeovers(rules, lines, groups, families)
    _warn_of_free_changes(parsed, "a vessel", families, changeovers.vessel)
    for kind, members in groups.items():
        _warn_of_free_changes(parsed, f"line type {kind}", members, changeovers.by_type[kind])
    _warn_of_dead_rules(parsed, groups, families)
    return changeovers


def _warn_of_dead_rules(
    parsed: Parsed, groups: Mapping[str, Mapping[str, str]], families: Mapping[str, str]
) -> None:
    places = {f"line type {kind}": members for kind, members in groups.items()}
    places["a vessel"] = families

    def places_of(row: Row) -> list[str]:
        if row["on"] == ON_VESSEL:
            return ["a vessel"]
        return [f"line type {kind}" for kind in groups if matches(row["on"], kind)]

    aliases = {at: {name: (group,) for name, group in its.items()} for at, its in places.items()}
    warn_of_dead_rules(parsed, "changeovers", aliases, places_of)


def _warn_of_free_changes(
    parsed: Parsed, place: str, contents: Mapping[str, str], matrix: Matrix
) -> None:
    if free := len(contents) * (len(contents) - 1) - len(matrix):
        before, after = next(pair for pair in permutations(contents, 2) if pair not in matrix)
        others = f" or {free - 1} other change{'s' * (free > 2)}" if free > 1 else ""
        cause = f"No row matches {before} to {after}{others} on {place}, so that is free."
        remedy = "Add a row if it needs cleaning."
        parsed.problems.append(Problem(cause, remedy, "changeovers", warning=True))

"""From typed rows to a model, with the faults that only a dosing plant can have."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ink_planner.core.calendar import read_calendar
from ink_planner.core.clock import Clock, read_clock, read_minutes
from ink_planner.core.problems import Problem, first_few
from ink_planner.core.report import counted, kg_label
from ink_planner.core.running.adopting import first_register
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import to_second
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import fold
from ink_planner.plants.dosing.plant.crew import Crew, read_crew
from ink_planner.plants.dosing.plant.model import (
    ClassicSettings,
    Delivery,
    Material,
    Model,
    Recipe,
    batches_of,
    downtime_of,
    to_seconds,
)
from ink_planner.plants.dosing.plant.orders import read_orders
from ink_planner.plants.dosing.plant.recipes import Outfit, equipment_of, read_recipes
from ink_planner.plants.dosing.plant.rules import read_changeovers
from ink_planner.plants.dosing.plant.schema import MIX, MONTHS, MOST_ROWS, ON_VESSEL
from ink_planner.plants.dosing.plant.sizes import Capacity, to_grams


def build_model(parsed: Parsed) -> Model:
    """The model of the sound rows. It is the whole plant only if `parsed` is still usable."""
    _check_sizes(parsed)
    clock = read_clock(parsed)
    vessels = tuple(row["vessel"] for row in parsed.sound("vessels"))
    lines = _lines(parsed, vessels)
    materials = _materials(parsed, lines)
    equipment = equipment_of(parsed, lines)
    capacities = _capacities(parsed)
    listed = parsed.sound("lines")
    flows = {row["line"]: row["kg_per_min"] for row in listed if row["kg_per_min"]}
    reach = {row["line"]: frozenset(row["vessels"]) for row in listed if row["vessels"]}
    recipes = read_recipes(parsed, Outfit(vessels, capacities, lines, flows, reach, materials))
    holds = _holds(parsed, lines, equipment, materials, recipes)
    book = read_orders(parsed, clock, recipes, capacities)
    stops = tuple(_downtime(parsed, clock, {*vessels, *lines}, materials))
    _check_dosable(parsed, materials)
    settings = parsed.settings
    calendar = read_calendar(parsed, clock)
    crew = read_crew(parsed, calendar)
    _check_people(parsed, crew)
    return Model(
        clock=clock,
        calendar=calendar,
        currency=settings["currency"],
        vessels=vessels,
        lines=lines,
        materials=materials,
        recipes=recipes,
        changeovers=read_changeovers(parsed, lines, materials, recipes, holds),
        batches=batches_of(first_register(book)),
        holds=holds,
        downtime=tuple(map(downtime_of, stops)),
        demand={r["recipe"]: tuple(r[month] for month in MONTHS) for r in parsed.sound("demand")},
        crew=crew,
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
        capacities=capacities,
        flows=flows,
        reach=reach,
        equipment=equipment,
        stock=_stock(parsed, clock, recipes),
        levels=_levels(parsed, holds, lines, materials),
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
        if row["swap_minutes"] and not row["container_kg"]:
            cause = f"{name} has a time for swapping containers, but no size for them."
            remedy = "Give container_kg, or empty this cell."
            parsed.problems.append(row.problem("swap_minutes", cause, remedy))
        container = to_grams(row["container_kg"] or 0)
        swap = to_seconds(row["swap_minutes"] or 0)
        materials[name] = Material(
            name, row["group"] or "", row["manual"], factors, container, swap
        )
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


def _holds(
    parsed: Parsed,
    lines: Mapping[str, str],
    equipment: frozenset[str],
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
        doses = row["unit"] in lines and lines[row["unit"]] not in equipment
        if doses and fold(row["holds"]) not in contents["material"]:
            # Equipment that no recipe asks for at present still holds its last one.
            doses = any(row["unit"] in material.factors for material in materials.values())
        wanted = "material" if doses else "recipe"
        if name := contents[wanted].get(fold(row["holds"])):
            holds[row["unit"]] = name
        else:
            cause = f'{row["unit"]} holds a {wanted}, and "{row["holds"]}" is none.'
            parsed.problems.append(row.problem("holds", cause, f"Name a {wanted}."))
    return holds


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


def _capacities(parsed: Parsed) -> dict[str, Capacity]:
    capacities = {}
    for row in parsed.sound("vessels"):
        least, most = row["min_kg"] or 0, math.inf if row["max_kg"] is None else row["max_kg"]
        if least > most or not most:
            cause = f"{row['vessel']} could take no batch at all."
            parsed.problems.append(row.problem("max_kg", cause, "Raise it, or lower min_kg."))
        elif (capacity := Capacity(least, most)) != Capacity():
            capacities[row["vessel"]] = capacity
    return capacities


def _check_people(parsed: Parsed, crew: Crew) -> None:
    if parsed.settings["operators"] is None:
        return  # that has been reported
    for row in (*parsed.sound("steps"), *parsed.sound("cleanings")):
        if row["people"] and row["people"] > crew.most:
            needs = counted(row["people"], "person", "people")
            cause = f"It needs {needs}, but no shift has more than {crew.most}."
            remedy = "Lower it, or raise operators in the settings or the shifts."
            parsed.problems.append(row.problem("people", cause, remedy))


def _stock(
    parsed: Parsed, clock: Clock, recipes: Mapping[str, Recipe]
) -> dict[str, tuple[Delivery, ...]]:
    stock = defaultdict(list)
    for row in parsed.sound("stock"):
        minutes = read_minutes(parsed, clock, row, "available")
        stock[row["material"]].append(Delivery(to_seconds(minutes or 0), to_grams(row["kg"])))
    unweighed = (
        row.problem(
            "kg",
            f"{row['material']} has stock, but this dose has no weight, so it uses none of it.",
            "Give its kg.",
            warning=True,
        )
        for row in parsed.sound("steps")
        if row["material"] in stock and row["kg"] is None and row["recipe"] in recipes
    )
    parsed.problems += first_few(list(unweighed), "doses of stocked materials have no weight")
    return {material: tuple(sorted(listed)) for material, listed in stock.items()}


def _levels(
    parsed: Parsed,
    holds: Mapping[str, str],
    lines: Mapping[str, str],
    materials: Mapping[str, Material],
) -> dict[str, int]:
    levels = {}
    for row in parsed.sound("state"):
        if row["kg"] is None:
            continue
        unit = row["unit"]
        material = materials.get(holds.get(unit, "")) if unit in lines else None
        if not (material and material.container):
            cause = f"{unit} holds no material that has a container_kg, so this is not used."
            remedy = "Give container_kg in materials, or empty this cell."
            parsed.problems.append(row.problem("kg", cause, remedy, warning=True))
        elif to_grams(row["kg"]) > material.container:
            full = kg_label(material.container / 1000)
            cause = f"It is more than a full container of {material.name}, which holds {full}."
            parsed.problems.append(row.problem("kg", cause, "Lower it, or empty it for full."))
        else:
            levels[unit] = to_grams(row["kg"])
    return levels

"""Synthetic ink plants, so that the search is tuned and measured on more than the samples."""

import random
from bisect import bisect_left
from collections import Counter
from itertools import accumulate
from pathlib import Path

from ink_planner.api.plants import load
from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind
from ink_planner.plants.dosing.plant.model import Model

COLOURS = ("cyan", "magenta", "yellow", "black")
SHARED_TYPES = ("D", "F", "G")
SHIFTS = (("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00"))
RULES = [
    ("vessel", "*", "*", "wash"),
    ("*", "pigment", "pigment", "rinse"),
    ("*", "*", "*", "full"),
]


def reference_plant(name: str) -> Plant:
    """One of the plants with shifts and due dates in `benchmarks/plants`."""
    return load(Path(__file__).parent / "plants" / name)


def generated_plant(seed: int, batches: int = 40, vessels: int = 2, families: int = 5) -> Plant:
    """Families of four colours: a few dedicated lines, and additives and pigments that compete."""
    rng = random.Random(seed)
    bases = [f"BASE{n}" for n in range(rng.randint(3, 5))]
    additives = [f"ADD{n}" for n in range(6 + 2 * families)]
    pigments = [f"PIG{n}" for n in range(4 * (1 + families // 3))]
    lines = [(f"L-{base}", base) for base in bases]
    lines += [(f"{kind}-{n}", kind) for kind in SHARED_TYPES for n in range(rng.randint(4, 5))]
    allowed = {base: {base} for base in bases} | {pigment: {"F"} for pigment in pigments}
    for additive in additives:
        allowed[additive] = set(rng.choice(["D", "D", "G", "DG", "FG"]))
    recipes, steps = [], []
    for family in range(families):
        common = [*rng.sample(bases, len(bases) - 1), *rng.sample(additives, rng.randint(3, 5))]
        tints = rng.randrange(len(pigments) // 4)
        for number, colour in enumerate(COLOURS):
            name = f"{colour[0].upper()}{family}"
            recipes.append((name, f"family {family}", colour))
            materials = [*common, *(m for m in rng.sample(additives, 1) if m not in common)]
            materials.insert(rng.randint(2, len(materials)), pigments[4 * tints + number])
            steps += _steps(rng, name, materials)
    weights = [rng.paretovariate(2) for _ in recipes]
    wanted = rng.choices([name for name, *_ in recipes], weights, k=batches)
    types = [*bases, *SHARED_TYPES]
    tables = {
        "vessels": Table.of(["vessel"], [[f"V{n + 1}"] for n in range(vessels)]),
        "lines": Table.of(["line", "type"], lines),
        "materials": Table.of(
            ["material", "group"], [(m, "pigment" if m in pigments else "other") for m in allowed]
        ),
        "compatibility": Table.of(
            ["material", *types],
            [(m, *("x" * (kind in kinds) for kind in types)) for m, kinds in allowed.items()],
        ),
        "recipes": Table.of(["recipe", "family", "colour"], recipes),
        "steps": Table.of(["recipe", "step", "material", "minutes"], steps),
        "cleanings": Table.of(
            ["cleaning", "minutes", "cost", "waste_kg"],
            [
                ("full", rng.randint(30, 60), rng.randint(35, 80), 120),
                ("rinse", rng.randint(10, 25), rng.randint(12, 30), 50),
                ("wash", rng.randint(15, 40), 0, 0),
            ],
        ),
        "changeovers": Table.of(["on", "from", "to", "cleaning"], RULES),
        "orders": Table.of(
            ["recipe", "batches"], [(n, wanted.count(n)) for n in sorted(set(wanted))]
        ),
    }
    settings = {
        "name": f"Generated {seed}",
        "operators": rng.randint(2, 4),
        "operator_hour_cost": 40,
    }
    return Plant(find_kind("dosing"), Tables(tables).with_settings(**settings))


def _steps(rng: random.Random, recipe: str, materials: list[str]) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    step = 1
    for material in materials:
        rows.append((recipe, step, material, rng.randint(6, 30)))
        if material == materials[-1] or rng.random() < 0.7:
            rows.append((recipe, step + 1, "MIX", rng.choice((3, 5, 10))))
            step += 2
    return rows


def dated_plant(
    seed: int,
    batches: int = 40,
    vessels: int = 2,
    families: int = 5,
    shifts: int = 2,
    slack: float = 1.2,
) -> Plant:
    """A generated plant as it really runs: shifts, weekends, filled lines, a stop and due dates.

    Orders are due at the ends of shifts, as if made one after another in `slack` times their bare
    time, with those of a family near each other. At 1.3 the dates are loose, at 1 they are
    tight, and at 0.6 many orders must be late. Some have a release or a high priority.
    """
    rng = random.Random(seed)
    plant = generated_plant(seed, batches, vessels, families)
    tables = plant.tables.with_settings(
        start=f"2027-01-{rng.randint(4, 8):02} 06:00", late_cost_per_hour=rng.choice((30, 60, 100))
    )
    hours = [("Mon-Fri", *shift) for shift in SHIFTS[:shifts]]
    tables = Tables({**tables, "shifts": Table.of(["day", "from", "until"], hours)})
    model = Plant(plant.kind, tables).planner.model
    shared = [line for line, kind in model.lines.items() if kind in SHARED_TYPES]
    stop = (rng.choice(shared), stops_at := rng.randrange(120, 1800, 60), stops_at + 240)
    orders = _dated_orders(rng, model, slack)
    more = {
        "orders": Table.of(["recipe", "batches", "order", "release", "due", "priority"], orders),
        "state": Table.of(["unit", "holds"], _contents(rng, model).items()),
        "downtime": Table.of(["unit", "from", "until"], [stop]),
    }
    return Plant(plant.kind, Tables({**tables, **more}))


def _contents(rng: random.Random, model: Model) -> dict[str, str]:
    holds = {vessel: rng.choice(list(model.recipes)) for vessel in model.vessels}
    for line in model.lines:
        suited = [m.name for m in model.materials.values() if line in m.factors]
        if unloaded := [name for name in suited if name not in holds.values()]:
            holds[line] = rng.choice(unloaded)
    return holds


def _dated_orders(rng: random.Random, model: Model, slack: float) -> list[tuple[object, ...]]:
    season = {recipe.family: rng.random() for recipe in model.recipes.values()}
    orders = []
    for name, left in Counter(batch.recipe for batch in model.batches.values()).items():
        while left:
            count = min(left, rng.choice((1, 1, 2, 2, 3, 4)))
            left -= count
            orders.append((season[model.recipes[name].family] + rng.gauss(0, 0.2), name, count))
    shifts = model.calendar.shifts
    open_by = list(accumulate(end - start for start, end in shifts))
    rows: list[tuple[object, ...]] = []
    load = 0.0
    for number, (_, name, count) in enumerate(sorted(orders)):
        least = model.least_seconds(model.recipes[name])
        load += slack * count * least / len(model.vessels)
        shift = bisect_left(open_by, load + least) + rng.choice((0, 0, 1, 2))
        release = shifts[shift - 3][0] // 60 if shift > 3 and rng.random() < 0.15 else None
        due = shifts[shift][1] // 60 if rng.random() < 0.9 else None
        rows.append((name, count, f"SO-{number + 1}", release, due, rng.choice((1, 1, 1, 2, 3))))
    rng.shuffle(rows)
    return rows

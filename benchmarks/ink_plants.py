"""Synthetic ink plants, so that the search is tuned and measured on more than the samples."""

import random

from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants import find_kind

COLOURS = ("cyan", "magenta", "yellow", "black")
SHARED_TYPES = ("D", "F", "G")
RULES = [
    ("vessel", "*", "*", "wash"),
    ("*", "pigment", "pigment", "rinse"),
    ("*", "*", "*", "full"),
]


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

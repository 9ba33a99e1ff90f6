"""Invented ice cream weeks on three lines. Every figure is made up.

python -m benchmarks.ice_cream_weeks resources/samples/ice-cream-week
"""

import csv
import random
import sys
from pathlib import Path

from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.ice_cream import KIND

RECIPE_COLUMNS = "recipe base allergens darkness strong_flavours fair_trade dairy yoghurt colour"
RECIPES = (
    ("Vanilla", "white", "milk", 0, "", True, True, False, "#efd98b"),
    ("Cookie", "white", "milk, gluten, egg", 2, "", True, True, False, "#d2a86f"),
    ("Mint", "white", "milk, soy", 1, "mint", False, True, False, "#7fd1ae"),
    ("Caramel", "white", "milk", 2, "", False, True, False, "#ec9640"),
    ("Chocolate", "dark", "milk, soy", 4, "", False, True, False, "#9c7250"),
    ("Hazelnut", "dark", "milk, soy, nuts", 4, "", False, True, False, "#b58a9a"),
    ("Mocha", "dark", "milk, soy", 3, "coffee", True, True, False, "#6b5b53"),
    ("Yoghurt", "yoghurt", "milk", 0, "", False, True, True, "#9db8ea"),
    ("Sorbet", "fruit", "", 1, "", False, False, False, "#e8708a"),
)
# Per line: tanks, tank size, and the tonnes an hour for each cup size that it fills.
LINES = {
    "L1": (2, 8, {150: 0.8, 500: 1.2}),
    "L2": (4, 4, {500: 1.8}),
    "L3": (3, 5, {500: 1.3, 4500: 1.6}),
}
TYPICAL_RATE = {150: 0.8, 500: 1.45, 4500: 1.6}
HOURS = 116


def week(seed: int, products: int = 13, load: float = 0.75, mix_rate: float = 7) -> Plant:
    """`load` is about the share of the lines' hours that the orders take, without changeovers."""
    rng = random.Random(seed)
    pints = [(recipe, 500) for recipe in RECIPES]
    others = [(recipe, cup) for recipe in rng.sample(RECIPES, 9) for cup in (150, 4500)]
    chosen = {
        f"{r[0]} {cup}": (r, cup) for r, cup in (*pints, *others[::3], *others[1::3], *others[2::3])
    }
    chosen = dict(list(chosen.items())[:products])
    weights = {
        name: rng.uniform(0.4, 1.6) * (1 if cup == 500 else 0.8)
        for name, (_, cup) in chosen.items()
    }
    hours = load * HOURS * len(LINES) / sum(weights.values())
    material = {recipe[0]: rng.randrange(900, 1500, 50) for recipe in RECIPES}
    rates = [
        (
            name,
            line,
            round(cups[cup] * rng.uniform(0.85, 1.1), 2),
            crew := rng.randrange(130, 230, 10),
            crew,
        )
        for name, (_, cup) in chosen.items()
        for line, (_, _, cups) in LINES.items()
        if cup in cups
    ]
    pint_names = [name for name, (_, cup) in chosen.items() if cup == 500]
    tables = {
        "lines": Table.of(("line", "tanks", "tank_size"), ((n, *v[:2]) for n, v in LINES.items())),
        "recipes": Table.of(RECIPE_COLUMNS.split(), RECIPES),
        "products": Table.of(
            ("product", "recipe", "mix_rate", "material_cost", "shortfall_cost"),
            (
                (
                    name,
                    r[0],
                    mix_rate * (0.9 if r[1] == "dark" else 1),
                    material[r[0]],
                    rng.randrange(3000, 5500, 500),
                )
                for name, (r, _) in chosen.items()
            ),
        ),
        "rates": Table.of(("product", "line", "rate", "running_cost", "changeover_cost"), rates),
        "line_changeovers": _line_changeovers(chosen),
        "mix_changeovers": Table.of(
            ("from", "to", "hours"), (("*", "fruit", 0.75), ("white", "*", 0.25), ("*", "*", 0.5))
        ),
        "orders": Table.of(
            ("product", "tonnes"),
            (
                (n, max(2, round(weights[n] * hours * TYPICAL_RATE[cup])))
                for n, (_, cup) in chosen.items()
            ),
        ),
        "state": Table.of(
            ("line", "product", "busy"),
            ((line, rng.choice(pint_names), rng.choice((0, 2, 4, 5))) for line in LINES),
        ),
        "waste": Table.of(
            ("lot", "product", "tonnes", "created", "location"),
            (
                (f"W{n}", name, 2, -60 * rng.randrange(2, 50), location)
                for n, (name, location) in enumerate(
                    zip(
                        rng.sample(list(chosen), 3), ("packed", "unpacked", "treated"), strict=True
                    ),
                    1,
                )
            ),
        ),
        "treatment": Table.of(
            ("location", "product", "hours_per_tonne", "cost"),
            (("treated", "*", 0, 50), ("unpacked", "*", 1, 150), ("packed", "*", 2, 300)),
        ),
    }
    settings = {
        "name": "Ice cream week (invented)",
        "kind": "ice-cream",
        "start": "today 06:00",
        "week_end": HOURS,
        "min_sublot": 2,
        "tank_cleaning": 0.25,
        "mix_changeover_cost": 60,
        "derive_rework": True,
        "treatment_setup": 1,
        "disposal_income": 50,
    }
    return Plant(KIND, Tables(tables).with_settings(**settings))


def largest_week() -> Plant:
    """At the size limit: four copies of 15 products and their lines, where any copy of a line can
    make any copy of its products, on one mix plant."""
    plant = week(1, 15, 0.75, 28)
    tables, copies = plant.tables, "abcd"
    for name, columns in {
        "lines": ("line",),
        "state": ("line", "product"),
        "products": ("product",),
        "orders": ("product",),
        "waste": ("lot", "product"),
        "rates": ("product",),
    }.items():
        rows = [
            row | {column: f"{row[column]} {copy}" for column in columns}
            for copy in copies
            for row in tables[name].records()
        ]
        if name == "rates":
            rows = [row | {"line": f"{row['line']} {copy}"} for row in rows for copy in copies]
        tables = tables.with_table(name, tables[name].with_records(rows))
    changeovers = tables["line_changeovers"]
    rules = [r | {end: f"{r[end]} *" for end in ("from", "to")} for r in changeovers.records()]
    rules.append({"line": "*", "from": "*", "to": "*", "hours": "0.5"})
    return plant.with_tables(tables.with_table("line_changeovers", changeovers.with_records(rules)))


def _line_changeovers(products: dict[str, tuple]) -> Table:
    """Longer to be rid of an allergen or a flavour, to go lighter, and to change the cup."""

    def hours(before: tuple, after: tuple) -> float:
        (old, old_cup), (new, new_cup) = before, after
        allergen = bool(set(old[2].split(", ")) - set(new[2].split(", ")) - {""})
        rinse = 0.5 + 1.5 * allergen + 0.5 * (old[3] > new[3]) + 0.5 * bool(old[4])
        return (0 if old is new else rinse) + 1.5 * (old_cup != new_cup)

    rows = (
        ("*", a, b, hours(products[a], products[b])) for a in products for b in products if a != b
    )
    return Table.of(("line", "from", "to", "hours"), rows)


def _write_sample(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in week(1).tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows((table.columns, *table.rows))


if __name__ == "__main__":
    _write_sample(Path(sys.argv[1]))

"""Synthetic feed mills. The plant is Teunissen's (2018); products, rates and orders are drawn.

`python -m benchmarks.feed_mill_plants FOLDER` writes the tables of the sample feed-mill-day.
"""

import csv
import random
import sys
from pathlib import Path

from ink_planner.core.plant import Plant
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.feed_mill import KIND

PRESSES = [f"Press {number}" for number in range(1, 6)]
COOLER_SECONDS = (619, 582, 380, 542, 364)
USUAL_RATES = (6, 6, 6, 10, 10)
# Start rate and increase of programs 1 to 3, for each press.
RAMPS = (
    ((4, 1), (3, 1), (2.5, 0.5)),
    ((4, 1), (3, 1), (2.5, 0.5)),
    ((4, 1.5), (3, 1), (3.5, 0.5)),
    ((4, 1), (4, 1), (3, 1)),
    ((4, 1), (4, 1), (3, 1)),
)
JOB_KG = 6000
MINUTES_PER_JOB = 8.3  # about what the five presses need together
PRODUCT_COLUMNS = (
    "product",
    "form",
    "mix_program",
    "minerals",
    "die",
    "startup_program",
    "made_to",
)
Rows = list[tuple[object, ...]]


def mill(jobs: int, seed: int, leeway: float = 1, **settings: object) -> Plant:
    """Exactly this many jobs, about one in eight of them meal. `leeway` scales the due dates."""
    rng = random.Random(seed)
    meal_jobs, span = jobs // 8, jobs * MINUTES_PER_JOB * leeway
    pellets = [f"P{101 + n}" for n in range(min(200, round(8 + jobs / 11)))]
    meals = [f"M{201 + n}" for n in range(min(50, max(1, meal_jobs // 2)))]
    products: Rows = [
        (name, "pellet", 3, "yes", "8 mm" if n % 12 == 5 else "5 mm", rng.randint(1, 3), "stock")
        for n, name in enumerate(pellets)
    ]
    products += [
        (name, "meal", rng.randint(1, 3), rng.choice(("yes", "no")), "", "", "order")
        for name in meals
    ]
    orders = _orders(rng, pellets, jobs - meal_jobs, span, (1, 2, 2, 3, 4, 5, 6, 8))
    orders += _orders(rng, meals, meal_jobs, span, (1, 1, 1, 2))
    orders.sort(key=lambda order: order[2])
    rows = [(f"O{101 + n}", *order) for n, order in enumerate(orders)]
    tables = {
        **_plant(),
        "products": Table.of(PRODUCT_COLUMNS, products),
        "rates": Table.of(("product", *PRESSES), ((name, *_rates(rng)) for name in pellets)),
        "orders": Table.of(("order", "product", "kg", "due"), rows),
        "state": Table.of(("unit", "available_from"), _state(rng)),
    }
    return Plant(KIND, Tables(tables).with_settings(kind="feed-mill", both_silos=False, **settings))


def _plant() -> dict[str, Table]:
    ramps = (
        (press, program, *ramp)
        for press, own in zip(PRESSES, RAMPS, strict=True)
        for program, ramp in enumerate(own, 1)
    )
    return {
        "presses": Table.of(("press", "cooler_seconds"), zip(PRESSES, COOLER_SECONDS, strict=True)),
        "silos": Table.of(
            ("silo", "press", "capacity_kg"), ((301 + n, PRESSES[n // 2], 30000) for n in range(10))
        ),
        "mix_programs": Table.of(("program", "seconds"), ((1, 17), (2, 67), (3, 136))),
        "startup_programs": Table.of(("press", "program", "start_rate", "increase"), ramps),
    }


def _rates(rng: random.Random) -> list[float | None]:
    allowed, ease = rng.sample(range(5), rng.randint(2, 5)), rng.uniform(0.9, 1.15)
    return [
        round(usual * ease * rng.uniform(0.9, 1.1), 1) if press in allowed else None
        for press, usual in enumerate(USUAL_RATES)
    ]


def _orders(
    rng: random.Random, products: list[str], jobs: int, span: float, sizes: tuple[int, ...]
) -> list[tuple[str, int, int]]:
    """Every product is ordered once before any is ordered again. Due dates are half hours."""
    orders: list[tuple[str, int, int]] = []
    while jobs:
        size = min(jobs, rng.choice(sizes))
        product = products[len(orders)] if len(orders) < len(products) else rng.choice(products)
        kg = size * JOB_KG - rng.choice((0, 0, 500, 1000, 2000, 3000))
        due = 240 + size * 50 + rng.uniform(0.1, 1.25) * span
        orders.append((product, kg, round(due / 30) * 30))
        jobs -= size
    return orders


def _state(rng: random.Random) -> Rows:
    """Most presses are still at work, each from one of its silos."""
    rows: Rows = []
    for number, press in enumerate(PRESSES):
        if busy := rng.choice((0, 20, 45, 70, 110)):
            rows += [(press, busy), (301 + 2 * number, busy - 10)]
    return rows


def _write_sample(folder: Path) -> None:
    tables = mill(150, 2, name="Feed mill, one day (synthetic)", start="today 06:00").tables
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        records = table.records()
        for record in records:
            for column in record.keys() & {"due", "available_from"}:
                day, minutes = divmod(360 + int(record[column]), 1440)
                today = f"today+{day}" if day else "today"
                record[column] = f"{today} {minutes // 60:02}:{minutes % 60:02}"
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, table.columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(records)


if __name__ == "__main__":
    _write_sample(Path(sys.argv[1]))

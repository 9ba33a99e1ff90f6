"""A week of about 60 batches with every feature of the ink plant: python -m benchmarks.process

The plant is the sample `paint-works`, with orders, stock and deliveries drawn from a seed.
"""

import argparse
import random
import time
from datetime import datetime, timedelta
from statistics import median

from ink_planner import Move, Plant, Refused, edit, load, solve
from ink_planner.core.chart import Style
from ink_planner.core.tables import Table

START = datetime(2027, 1, 11, 6)  # a Monday
SCARCE = ("Acrylic", "Red oxide", "Blue tint")
DROPS = 40


def process_week(seed: int, batches: int = 60) -> Plant:
    rng = random.Random(seed)
    plant = load("sample:paint-works")
    recipes = plant.planner.model.recipes
    odds = [0.25 if name.startswith("Door") else 1 for name in recipes]
    orders, needs = [], dict.fromkeys(SCARCE, 0.0)
    left = batches
    while left:
        (recipe,) = rng.choices(list(recipes.values()), odds)
        count = min(left, 1 if recipe.name.startswith("Door") else rng.randint(1, 4))
        share = 1 if recipe.name == "Door black" else rng.choice((1, 0.9, 0.8))
        days = min(6, 1 + 6 * (batches - left) // batches + rng.randint(0, 1))
        due = START + timedelta(days, hours=rng.choice((8, 16)))
        name = f"P-{len(orders) + 1}"
        orders.append((recipe.name, count * share * recipe.kg, name, due, rng.choice((1, 1, 2))))
        for material in SCARCE:
            needs[material] += count * share * recipe.needs[material] / 1000
        left -= count
    stock = [
        (material, round(0.55 * kg) + 1, available)
        for days, (material, kg) in enumerate(needs.items(), 1)
        for available in ("", START + timedelta(days, hours=4))
    ]
    tables = plant.tables.with_settings(start=START, time_zone="Europe/Amsterdam")
    tables = tables.with_table(
        "orders", Table.of(("recipe", "kg", "order", "due", "priority"), orders)
    )
    return plant.with_tables(
        tables.with_table("stock", Table.of(("material", "kg", "available"), stock))
    )


def first_plan_seconds(seed: int) -> float:
    """From tables to a checked plan."""
    plant = process_week(seed)
    began = time.perf_counter()
    solve(plant, iterations=0)
    return time.perf_counter() - began


def drop_seconds(plant: Plant, seconds: float) -> list[float]:
    """Each drop is re-timed, checked and charted."""
    rng, plan = random.Random(0), solve(plant, seconds=seconds)
    bars = [bar for bar in plant.planner.chart(plan).bars if bar.style is Style.BATCH]
    times = []
    for _ in range(DROPS):
        bar = rng.choice(bars)
        move = Move(
            (bar.batch,), rng.choice(plant.planner.targets(plan, bar)), rng.choice(bars).start
        )
        began = time.perf_counter()
        try:
            plant.planner.chart(edit(plant, plan, move))
        except Refused as refusal:
            print("Refused:", refusal)
        times.append(time.perf_counter() - began)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, nargs="+", default=[11, 12, 13], metavar="SEED")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    process_week(0).kind.prepare()
    print("| Plant | First plan, s | Best | Worst | Spread | Late | Bound | Drop, ms | Slowest |")
    for number in options.plants:
        plant = process_week(number)
        first = first_plan_seconds(number)
        plans = [solve(plant, seconds=options.seconds, seed=n) for n in range(options.seeds)]
        assert all(plan.summary["batches"] == 60 for plan in plans)
        costs = [plan.summary["total_cost"] for plan in plans]
        late = max(plan.summary["late_orders"] for plan in plans)
        bound = max(plan.summary["lower_bound"] for plan in plans)
        drops = drop_seconds(plant, min(1, options.seconds))
        print(
            f"| {number} | {first:.2f} | {min(costs):,.0f} | {max(costs):,.0f} | "
            f"{max(costs) / min(costs) - 1:.1%} | {late} | {bound:,.0f} | "
            f"{1000 * median(drops):.0f} | {1000 * max(drops):.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()

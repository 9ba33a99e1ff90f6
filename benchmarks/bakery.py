"""Speed and quality on the bakery line.

python -m benchmarks.bakery [samples] [one-belt] [two-belts] [edits] [--flowshop FOLDER]
"""

import argparse
import csv
import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ink_planner.api.planning import edit, solve
from ink_planner.api.plants import load
from ink_planner.api.running import event, replan
from ink_planner.core.edits import Move
from ink_planner.core.plant import Plant
from ink_planner.core.search import Search
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.bakery import KIND
from ink_planner.plants.bakery.planner import BakeryPlanner
from ink_planner.plants.bakery.plant.model import Batch, Model, Recipe, Stage, to_ticks
from ink_planner.plants.bakery.studies.lines import switches_of

Result = TypeVar("Result")


def timed(work: Callable[..., Result], *args: object, **options: object) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(*args, **options), time.perf_counter() - began


def generated(seed: int, batches: int, recipes: int, line: int) -> Plant:
    """Synthetic recipes within the published ranges, which repeat if there are more batches."""
    rng = random.Random(seed)
    catalogue = [
        {
            "recipe": f"R{number}",
            "boards_per_hour": 400,
            "rise_min": rng.randrange(60, 121, 10),
            "bake_min": rng.randint(10, 20),
            "bake_temp_c": rng.randrange(180, 251, 5),
            "cool_min": rng.randrange(60, 121, 10),
            "dough": rng.choice(("white", "brown")),
            **{column: rng.random() < 0.3 for column in ("turner", "cuts", "decoration")},
        }
        for number in range(recipes)
    ]
    orders = [(f"R{number % recipes}", rng.randint(60, 300)) for number in range(batches)]
    tables = {
        "recipes": Table(()).with_records(catalogue),
        "orders": Table.of(("recipe", "boards"), orders),
    }
    return Plant(KIND, Tables(tables).with_settings(kind="bakery", **switches_of(line)))


def samples() -> None:
    for name in ("bakery-normal", "bakery-easter"):
        plan, seconds = timed(solve, load(f"sample:{name}"), seconds=1)
        print(f"{name}: {plan.summary['makespan']} {plan.summary['status']} in {seconds:.3f} s")


def one_belt() -> None:
    for recipes in (50, 21, 7):
        for seed, line in enumerate((1, 6, 9, 13, 14)):
            plan, seconds = timed(solve, generated(seed, 50, recipes, line), seconds=5)
            status = plan.summary["status"]
            print(f"50 batches, {recipes} recipes, line {line}: {status} in {seconds:.2f} s")


def two_belts() -> None:
    for batches in (12, 20, 50, 200):
        for seed, line in enumerate((3, 8, 12, 15)):
            plant = generated(seed, batches, min(batches, 50), line)
            auto, classic = (solve(plant, method=m, seconds=2).summary for m in ("auto", "classic"))
            ahead = 100 * (1 - auto["makespan"] / classic["makespan"])
            gap = 100 * (auto["makespan"] / auto["lower_bound"] - 1)
            print(
                f"{batches} batches, line {line}: auto {auto['makespan']}, {ahead:.1f}% below "
                f"classic, at most {gap:.1f}% above the best"
            )


def edits() -> None:
    for batches in (7, 50, 500):
        plant = generated(0, batches, min(batches, 200), 15)
        plan = solve(plant, method="neh")
        _, drop = timed(edit, plant, plan, Move(("R3",), "DoughDis", 0))
        stoppage = event(plant, "down", 150, unit="Oven", until=180)
        _, repair = timed(replan, plant, plan, 150, [stoppage])
        print(f"{batches} batches: drop {1000 * drop:.0f} ms, repair {repair:.2f} s")


def flow_shop(path: Path) -> BakeryPlanner:
    """A stage per machine and a stream of no length per job, with head-to-tail running off."""
    jobs = [line.split()[1::2] for line in path.read_text("utf-8").strip().splitlines()[1:]]
    recipes = {
        f"J{number}": Recipe(f"J{number}", tuple(to_ticks(int(time)) for time in times), tact=0)
        for number, times in enumerate(jobs)
    }
    stages = tuple(Stage(f"M{m}", "", (f"M{m}",), lambda *_: 0) for m in range(len(jobs[0])))
    batches = {name: Batch(name, recipe, 1) for name, recipe in recipes.items()}
    return BakeryPlanner(Tables(), Model(stages, recipes, batches, head_to_tail=False))


def flow_shops(folder: Path) -> None:
    with (folder / "best-known.csv").open(encoding="utf-8", newline="") as file:
        optima = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    reached = 0
    for name, optimum in optima.items():
        planner = flow_shop(folder / f"{name}.txt")
        plan, seconds = timed(planner.solve, Search(seconds=30))
        verdict = planner.check(plan)
        found, status = verdict.summary["makespan"], verdict.summary["status"]
        reached += verdict.valid and found == optimum
        print(f"{name}: {found:.0f} (optimum {optimum:.0f}) {status} in {seconds:.2f} s")
    print(f"{reached} of {len(optima)} optima reached")


def main() -> None:
    parts = {"samples": samples, "one-belt": one_belt, "two-belts": two_belts, "edits": edits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument("--flowshop", type=Path, help="a folder of instances and best-known.csv")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part: {', '.join(unknown)}")
    solve(generated(0, 3, 3, 1), method="exact")  # loading and compiling are not measured
    for name in options.parts or ([] if options.flowshop else parts):
        parts[name]()
    if options.flowshop:
        flow_shops(options.flowshop)


if __name__ == "__main__":
    main()

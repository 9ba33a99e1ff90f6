"""Bakery plants for tests: the published case, and random ones."""

import csv
import random
from itertools import permutations

from ink_planner.api.planning import checked
from ink_planner.core.tables import Table
from ink_planner.plants.bakery.state.workload import new_workload
from ink_planner.plants.bakery.studies.lines import switches_of
from tests.support import DATA, plant_of, sample

NAMES = dict(
    enumerate(sample("bakery-easter").tables["recipes"].column("recipe"), 1),
)


def rows(name):
    with (DATA / "bakery" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def case(sequence, line=9, boards="", cooling=(), **settings):
    """The published recipes, ordered in this sequence of their numbers."""
    tables = sample("bakery-easter", {**switches_of(line), **settings}).tables
    recipes = tables["recipes"]
    for index, minutes in enumerate(cooling):
        recipes = recipes.with_cell(index, "cool_min", str(minutes))
    orders = Table.of(("recipe", "boards"), [(NAMES[int(n)], boards) for n in sequence.split()])
    return plant_of({**tables, "recipes": recipes, "orders": orders})


def random_plant(seed, batches, line=None, locks=0):
    rng = random.Random(seed)
    pick, names = rng.choice, [f"R{n}" for n in range(max(2, batches - 1))]
    recipes = [
        {
            "recipe": name,
            "boards_per_hour": pick((400, 400, 350)),
            "rise_min": pick((60, 90, 120)),
            "bake_min": pick((12, 12, 15, 30)),
            "bake_temp_c": pick((180, 220, 220, 240)),
            "cool_min": pick((40, 70, 72, 120)),
            "dough": pick(("white", "brown")),
            **{column: rng.random() < 0.3 for column in ("turner", "cuts", "decoration")},
        }
        for name in names
    ]
    places = rng.sample(range(1, batches + 1), locks) + [None] * (batches - locks)
    orders = [(pick(names), pick((1, 60, 60, 300)), place) for place in places]
    exceptions = [
        (pick(("DoughDis", "toOven", "Oven", "CoolFreeze")), pick(names), pick(("*", *names)), time)
        for time in rng.sample((0, 3, 45, 200), rng.randrange(3))
    ]
    state = [
        (unit, pick(names), pick((-50, 10)), pick((None, None, 150)))
        for unit in rng.sample(("DoughDis", "Climas", "Oven"), pick((0, 0, 2)))
    ]
    switches = switches_of(line or rng.randint(1, 16))
    settings = {
        "kind": "bakery",
        "head_to_tail": rng.random() < 0.8,
        "cooling_tolerance": pick((0, 0, 5)) * switches["double_cooler"],
        **switches,
    }
    return plant_of(
        {
            "settings": Table.of(("setting", "value"), settings.items()),
            "recipes": Table(()).with_records(recipes),
            "orders": Table.of(("recipe", "boards", "position"), orders),
            "changeovers": Table.of(("stage", "from", "to", "minutes"), exceptions),
            "state": Table.of(("unit", "holds", "last_in", "until"), state),
        }
    )


def starts(plan):
    return {a.batch: a.start for a in plan.activities if a.unit == "DoughDis" and a.batch}


def order(plan):
    return list(starts(plan))


def passage(plan, batch, unit):
    return next(a for a in plan.activities if (a.batch, a.unit) == (batch, unit))


def brute_force(plant, work=None):
    """The checker's makespan of every order that keeps the locks, shortest first."""
    work = work or new_workload(plant.planner.model)
    return sorted(
        checked(plant, work.plan(batches, "input", 0, {})).summary["makespan"]
        for batches in permutations(work.waiting)
        if all(
            work.locks.get(name, place) == place
            for place, name in enumerate(batches, len(work.past) + 1)
        )
    )

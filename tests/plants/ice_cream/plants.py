"""Small ice cream plants for the tests."""

import random
from dataclasses import replace
from itertools import permutations

from hypothesis import strategies

from ink_planner import check, solve
from ink_planner.core.tables import Table, Tables
from tests.support import plant_of, sample

HOUR = 60
seeds = strategies.integers(0, 10**6)


def example(settings=None, **texts):
    return sample("ice-cream-rework", settings, **texts)


def simple(settings=None, **texts):
    """From hour 0 with idle lines and no waste: 8 t of vanilla and 8 t of chocolate."""
    tables = {
        "orders": "product,tonnes\n500VAN,8\n500CHO,8",
        "state": "line,product,busy",
        "waste": "lot,product,tonnes,created,location",
    }
    return example({"plan_from": 0, "mixer_busy": 0, **(settings or {})}, **tables | texts)


def first_plan(plant, **options):
    return solve(plant, iterations=0, **options)


def of(plan, kind, **fields):
    return [
        item
        for item in plan.activities
        if item.kind == kind and all(getattr(item, key) == value for key, value in fields.items())
    ]


def run(plan, batch):
    (found,) = of(plan, "run", batch=batch)
    return found


def order_on(plan, line):
    return [item.batch for item in of(plan, "run", unit=line) if not item.details.get("opening")]


def altered(plan, item, **changes):
    details = {**item.details, **changes.pop("details", {})}
    new = replace(item, details=details, **changes)
    return replace(plan, activities=tuple(new if a is item else a for a in plan.activities))


def rules_broken(plant, plan):
    return {violation.rule for violation in check(plant, plan).violations}


def random_plant(seed, most_products=5):
    """Awkward on purpose: odd rates, small tanks, short weeks and every option."""
    rng = random.Random(seed)
    pick, some = rng.choice, lambda low, high: round(rng.uniform(low, high), 2)
    lines = {f"L{n}": (rng.randint(2, 4), pick((1.5, 3, 4, 8))) for n in range(rng.randint(1, 3))}
    if rng.random() < 0.15:
        lines["L0"] = (1, 6)
    recipes = [
        (f"R{n}", "aba"[n], pick(("milk", "milk", "milk, nuts")), rng.randint(0, 1))
        for n in range(3)
    ]
    products = [f"P{n}" for n in range(rng.randint(1, most_products))]
    routes = [
        (p, ln) for p in products for ln in rng.sample(list(lines), rng.randint(1, len(lines)))
    ]
    running = {line: product for product, line in routes if rng.random() < 0.4}
    idle = [(p, line) for p, line in routes if line not in running]
    tables = {
        "lines": ("line tanks tank_size", [(name, *tanks) for name, tanks in lines.items()]),
        "recipes": ("recipe base allergens darkness", recipes),
        "products": (
            "product recipe mix_rate material_cost shortfall_cost",
            [
                (p, pick(recipes)[0], some(2, 9), some(900, 1300), pick((0, 3000, 4000, 5000)))
                for p in products
            ],
        ),
        "rates": (
            "product line rate running_cost changeover_cost",
            [
                (*route, pick((some(0.4, 2), some(0.4, 4.5))), some(100, 200), some(0, 200))
                for route in routes
            ],
        ),
        "line_changeovers": (
            "line from to hours",
            [("*", *pair, pick((0, 0.5, some(0, 5)))) for pair in permutations(products, 2)],
        ),
        "mix_changeovers": ("from to hours", [("a", "b", some(0, 1)), ("b", "a", 0.25)]),
        "orders": ("product tonnes", [(p, pick((some(1.5, 8), some(2, 25)))) for p in products]),
        "state": (
            "line product busy",
            [(line, p, pick((0, some(0, 6)))) for line, p in running.items()],
        ),
        "stock": (
            "line product tonnes filled",
            [
                (line, p, some(0.5, 3), -rng.randint(0, 75) * HOUR)
                for p, line in idle[: rng.randint(0, 1)]
            ],
        ),
        "waste": (
            "lot product tonnes created location",
            [
                (
                    f"X{n}",
                    pick(products),
                    some(0.01, 3),
                    rng.randint(-70, 5) * HOUR,
                    pick(("treated", "packed")),
                )
                for n in range(rng.randint(0, 3))
            ],
        ),
        "treatment": (
            "location product hours_per_tonne cost",
            [("treated", "*", 0, 50), ("unpacked", "*", 1.3, 150), ("packed", "*", 7, 300)],
        ),
    }
    settings = {
        "kind": "ice-cream",
        "plan_from": pick((0, 0, 3)),
        "week_end": pick((15, 30, 60, 120)),
        "mixer_busy": pick((0, 1.5)),
        "min_sublot": pick((1, 2, 2.5)),
        "min_aging": pick((2, 2, 0)),
        "max_aging": pick((72, 72, 9)),
        "tank_cleaning": pick((0, 0.4)),
        "mix_changeover_cost": 60,
        "min_run": pick((0, 0, 4)),
        "startup_loss": pick((0, 0, 0.3)),
        "derive_rework": True,
        "treatment_setup": pick((0, 1)),
        "cumulative_treatment": rng.random() < 0.3,
        "refined_lead": rng.random() < 0.3,
        "disposal_income": pick((50, -200)),
    }
    built = {name: Table.of(columns.split(), rows) for name, (columns, rows) in tables.items()}
    return plant_of(Tables(built).with_settings(**settings))


def busy_plant(seed):
    """A random plant whose orders would keep the mix plant busy for more than the week."""
    plant, rng = random_plant(seed), random.Random(seed)
    tables, model = plant.tables, plant.planner.model
    hours = model.week_end / 3600 * rng.uniform(1, 1.5) / len(model.products)
    rates = {name: round(rng.uniform(1, 3), 2) for name in model.products}
    products = [row | {"mix_rate": rates[row["product"]]} for row in tables["products"].records()]
    orders = [{"product": p, "tonnes": round(hours * rate, 1)} for p, rate in rates.items()]
    for name, rows in (("products", products), ("orders", orders)):
        tables = tables.with_table(name, tables[name].with_records(rows))
    return plant.with_tables(tables)


def slow_mixer():
    """Two lines of 1 t/h on different bases, and a mix plant of 2 t/h that takes 1 h to change.

    A tonne that is made saves 3,000, and nothing else costs money.
    """
    tables = {
        "lines": ("line tanks tank_size", [("L1", 4, 4), ("L2", 4, 4)]),
        "recipes": ("recipe base", [("Vanilla", "white"), ("Chocolate", "dark")]),
        "products": (
            "product recipe mix_rate material_cost shortfall_cost",
            [("VAN", "Vanilla", 2, 1000, 4000), ("CHO", "Chocolate", 2, 1000, 4000)],
        ),
        "rates": (
            "product line rate running_cost changeover_cost",
            [("VAN", "L1", 1, 0, 0), ("CHO", "L2", 1, 0, 0)],
        ),
        "line_changeovers": ("line from to hours", [("*", "*", "*", 0)]),
        "mix_changeovers": ("from to hours", [("*", "*", 1)]),
        "orders": ("product tonnes", [("VAN", 60), ("CHO", 60)]),
    }
    built = {name: Table.of(columns.split(), rows) for name, (columns, rows) in tables.items()}
    settings = {"week_end": 60, "min_sublot": 2, "min_aging": 2, "mix_changeover_cost": 0}
    return plant_of(Tables(built).with_settings(kind="ice-cream", tank_cleaning=0, **settings))

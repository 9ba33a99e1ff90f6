"""Small feed mills for tests: a plain one, and random ones with every option."""

from contextlib import suppress

import ink_planner as ip
from ink_planner.core.chart import Style
from ink_planner.core.tables import Table
from ink_planner.plants.feed_mill.plant.model import LINE, MEASURES, OBJECTIVES, STORES
from tests.support import changed, plant_of, table

PLAIN = {
    "settings": "setting,value\nkind,feed-mill",
    "presses": "press,cooler_seconds\nP1,600\nP2,300",
    "silos": "silo,press,capacity_kg\nS1,P1,12000\nS2,P1,12000\nS3,P2,30000\nS4,P2,30000",
    "mix_programs": "program,seconds\n1,17\n3,136",
    "products": """
        product,form,mix_program,die,group,destination
        A,pellet,3,5 mm,plain,East
        B,pellet,3,5 mm,medicated,West
        C,pellet,3,8 mm,plain,West
        M,meal,1,,plain,
        N,meal,1,,medicated,""",
    "rates": "product,P1,P2\nA,6,10\nB,6,10\nC,6,",
    "orders": "product,kg\nA,18000\nB,12000\nC,6000\nM,6000",
}


def mill(settings=None, **texts):
    return changed(plant_of({name: table(text) for name, text in PLAIN.items()}), settings, **texts)


def find(plan, batch, kind):
    (activity,) = (a for a in plan.activities if (a.batch, a.kind) == (batch, kind))
    return activity


def queue(plan, unit):
    kinds = ("grind", "press")
    return [a.batch for a in plan.activities if a.unit == unit and a.kind in kinds]


def random_mill(rng, most_orders=7):
    presses = [f"P{n}" for n in range(rng.randint(1, 3))]
    silos = [
        (f"S{press}{n}", press, rng.choice((6000, 12000, 30000)))
        for press in presses
        for n in range(rng.choice((1, 2, 2, 3)))
    ]
    pellets, meals, places = list("ABCD"), list("MN"), ("East", "West", "North")
    products = [
        (name, "meal" if name in meals else "pellet", rng.choice((1, 3)), rng.choice("558"),
         rng.choice(("stock", "order")), place)
        for name, place in zip(pellets + meals, places * 2, strict=True)
    ]  # fmt: skip
    rates = {
        name: {
            p: rng.choice((6, 10, 40)) for p in rng.sample(presses, rng.randint(1, len(presses)))
        }
        for name in pellets
    }

    def maybe(value, chance=0.3):
        return value if rng.random() < chance else None

    def some(rows):
        return rows if rng.random() < 0.4 else []

    orders = [
        (rng.choice(pellets + meals), rng.choice((90, 2500, 6000, 12000, 20000)),
         maybe(rng.randint(0, 600), 0.7), maybe(rng.randint(0, 120), 0.15), None)
        for _ in range(rng.randint(0, most_orders))
    ]  # fmt: skip
    for silo, press, _ in silos:
        if (fitting := [name for name in pellets if press in rates[name]]) and maybe(True, 0.1):
            orders.append((rng.choice(fitting), 4000, maybe(100), maybe(5), silo))
    state = [
        (
            press,
            maybe(rng.randint(0, 90)),
            held := maybe(rng.choice(pellets)),
            maybe(bool(held), 0.5),
        )
        for press in presses
    ]
    state += [(unit, maybe(rng.randint(0, 30))) for unit in (*LINE, *(silo[0] for silo in silos))]
    stops = [
        (
            rng.choice((*presses, *presses, "Mixer 1")),
            start,
            maybe(start + rng.randint(1, 120), 0.8),
        )
        for start in (rng.randint(0, 300) for _ in range(rng.randint(1, 3)))
    ]
    routes = [
        (press, place, conveyor)
        for press in presses
        for place in places[:2]
        for conveyor in rng.sample(("K1", "K2", ""), rng.randint(1, 2))
    ]
    rinses = [("A", "*", 4, "*"), ("*", "B", 9, "press"), ("M", "*", 2, "line")]
    tables = {
        "presses": (("press", "cooler_seconds"), [(p, rng.choice((0, 400))) for p in presses]),
        "silos": (("silo", "press", "capacity_kg"), silos),
        "startup_programs": (
            ("press", "program", "start_rate", "increase"),
            [(presses[0], 1, 4, 1)],
        ),
        "products": (("product", "form", "mix_program", "die", "made_to", "destination"), products),
        "rates": (("product", *presses), [(n, *map(rates[n].get, presses)) for n in pellets]),
        "orders": (("product", "kg", "due", "release", "in_silo"), orders),
        "state": (("unit", "available_from", "holds", "running"), state),
        "downtime": (("unit", "from", "until"), some(stops)),
        "rinses": (("from", "to", "minutes", "on"), some(rinses)),
        "product_silos": (("store", "silos"), some([(s, rng.randint(1, 2)) for s in STORES])),
        "stock": (("product", "until"), some([("A", 100), ("B", 50), ("M", 80)])),
        "routes": (("press", "destination", "conveyor"), some(routes)),
        "shifts": (
            ("day", "from", "until"),
            some([("daily", "00:00", "02:30"), ("daily", "04:00", "08:00")]),
        ),
        "route_conflicts": (("destination", "other"), some([("East", "North")])),
    }
    settings = {
        "setup_mode": rng.choice(("attached", "anticipatory")),
        "tardiness_measure": rng.choice(list(MEASURES)),
        "objective": rng.choice(list(OBJECTIVES)),
        "both_silos": rng.choice(("yes", "no")),
        "overtime_minutes": rng.choice((0, 30)),
        "start": "2025-03-03 00:00" if tables["shifts"][1] else maybe("2025-03-03 06:00"),
    }
    return plant_of({**mill(settings).tables, **{n: Table.of(*t) for n, t in tables.items()}})


def random_edit(rng, plant, plan):
    """The plan after a drag or a pin; the same plan if that is refused."""
    bars = [bar for bar in plant.planner.chart(plan).bars if bar.style is Style.BATCH or bar.part]
    if not bars:
        return plan
    bar = rng.choice(bars)
    alike = [other.batch for other in bars if (other.unit, other.recipe) == (bar.unit, bar.recipe)]
    batches = tuple(alike) if rng.random() < 0.3 else (bar.batch,)
    if rng.random() < 0.6:
        unit = rng.choice(plant.planner.targets(plan, bar) or ["P0"])
        change = ip.Move(batches, unit, rng.uniform(0, plan.summary["makespan"] + 60), bar.part)
    else:
        aspect = rng.choice(list(plant.kind.pin_aspects))
        change = ip.SetPin(batches, aspect, rng.random() < 0.8, bar.part)
    with suppress(ip.Refused):
        return ip.edit(plant, plan, change)
    return plan


def random_event(rng, plant, plan, at):
    """Any report, on time or up to an hour afterwards."""
    presses = list(plant.planner.model.presses)
    units = [*presses * 3, "Mill"]
    jobs = sorted({a.batch for a in plan.activities if a.batch} | {h.batch for h in plan.held})
    near = [a.batch for a in plan.activities if a.batch and a.start - 20 < at < a.end + 20]
    down = [e.values["unit"] for e in plan.events if e.kind == "down" and e.values["unit"] in units]
    when = round(at - rng.choice((0, 0, 5, 60)) * rng.random(), 2)
    until, actual = rng.choice((None, at + 5, at + 90)), rng.choice((None, at, when))
    reports = [
        *[("down", {"unit": rng.choice(units), "until": until, "scrap": rng.random() < 0.3})] * 2,
        *[("back", {"unit": rng.choice(down or units)})] * 2,
        ("rush", {"product": rng.choice("ABM"), "kg": rng.choice((3000, 9000)), "due": until}),
    ]
    if plan.events:
        reports += [("withdraw", {"entry": rng.randint(1, len(plan.events))})] * 2
    if jobs:
        job = rng.choice(near if near and rng.random() < 0.7 else jobs)
        press = rng.choice(presses) if job[0] in "ABCD" and rng.random() < 0.2 else None
        reports += [
            ("late", {"batch": job, "minutes": rng.choice((3, 45))}),
            ("reject", {"batch": job}),
            ("cancel", {"batch": job, "whole_order": rng.random() < 0.5}),
            *[("started", {"batch": job, "time": actual, "unit": press})] * 2,
            *[("done", {"batch": job, "time": actual})] * 2,
        ]
    name, values = rng.choice(reports)
    return ip.event(plant, name, when, **values)


def random_change(rng, plant):
    """The plant with an order, a rate, a silo, a press or a setting changed."""
    tables = plant.tables
    name = rng.choice(("orders", "orders", "orders", "rates", "silos", "presses", "settings"))
    rows = [dict(record) for record in tables[name].records()]
    row = rng.choice(rows) if rows else {}
    if name == "settings":
        tables = tables.with_settings(
            **rng.choice(({"max_job_kg": 4000}, {"mill_seconds": 200}, {"frozen_minutes": 60}))
        )
        rows = list(tables[name].records())
    elif name == "rates":
        row[rng.choice(list(plant.planner.model.presses))] = rng.choice(("", 8))
    elif name == "presses":
        row["cooler_seconds"] = 200
    elif rows and rng.random() < 0.3:
        rows.remove(row)
    elif name == "silos":
        row["capacity_kg"] = 6000
    elif rows and rng.random() < 0.6:
        row["kg"] = rng.choice((1000, 7000, 18000))
    else:
        rows.append({"product": rng.choice("ABM"), "kg": 8000})
    other = plant.with_tables(tables.with_table(name, tables[name].with_records(rows)))
    return plant if other.errors else other

"""Small random dosing plants that use every rule."""

import pytest
from hypothesis import strategies as st

from ink_planner.core.tables import Table, Tables
from tests.support import plant_of

SHIFTS = (
    [("daily", "06:00", "10:00")],
    [("Mon-Fri", "06:00", "08:00"), ("Mon-Fri", "08:30", "11:30")],
    [("daily", "05:00", "07:00"), ("2025-03-29", "", "")],
)


@st.composite
def plants(draw, most_batches=6, most_operations=4, extras=True):
    """With `extras`: hours, downtime, state, dates, a cap on cleanings and the like."""

    def sometimes():
        return extras and draw(st.integers(0, 2)) == 2

    def pick(items):
        return draw(st.sampled_from(list(items)))

    vessels = [f"V{n}" for n in range(draw(st.integers(1, 3)))]
    lines = {f"L{n}": pick("AB") for n in range(draw(st.integers(1, 4)))}
    types = sorted(set(lines.values()))
    materials = [f"M{n}" for n in range(draw(st.integers(2, 5)))]
    recipes = [f"R{n}" for n in range(draw(st.integers(1, 3)))]
    ticks, steps, orders = [], [], []
    for material in materials:
        sure = pick(types)
        ticks.append([material, *("x" if t == sure else pick(["", "x", "1.5"]) for t in types)])
    for recipe in recipes:
        step = 0
        for _ in range(draw(st.integers(1, most_operations))):
            step += pick([1, 1, 0])
            steps.append((recipe, step, pick([*materials, "MIX"]), pick([10, 20, 35, 7.5, 0])))
    left = draw(st.integers(1, most_batches))
    while left:
        count = draw(st.integers(1, min(left, 3)))
        left -= count
        release, due = (pick([20, 90, 200]) if sometimes() else None for _ in range(2))
        orders.append((pick(recipes), count, release, due, pick([1, 3])))
    rules = [
        ("vessel", "*", "*", "wash"),
        ("A", "M0", "*", "rinse"),
        (pick("*B"), "*", "*", "full"),
    ]
    cleanings = [
        ("wash", pick([15, 0]), pick([0, 5])),
        ("rinse", 5, 4),
        ("full", pick([25, 0]), 30),
    ]
    tables = {
        "vessels": Table.of(["vessel"], [[name] for name in vessels]),
        "lines": Table.of(["line", "type"], lines.items()),
        "materials": Table.of(
            ["material", "manual"], [(m, m == "M1" and sometimes()) for m in materials]
        ),
        "compatibility": Table.of(["material", *types], ticks),
        "recipes": Table.of(
            ["recipe", "vessels"], [(r, pick(vessels) if sometimes() else "") for r in recipes]
        ),
        "steps": Table.of(["recipe", "step", "material", "minutes"], steps),
        "cleanings": Table.of(["cleaning", "minutes", "cost"], cleanings),
        "changeovers": Table.of(
            ["on", "from", "to", "cleaning"], [r for r in rules if r[0] in (*types, "*", "vessel")]
        ),
        "orders": Table.of(["recipe", "batches", "release", "due", "priority"], orders),
    }
    if sometimes():
        holds = [(line, pick(materials)) for line in lines] + [(vessels[0], pick(recipes))]
        tables["state"] = Table.of(["unit", "holds"], holds)
    if sometimes():
        tables["shifts"] = Table.of(["day", "from", "until"], pick(SHIFTS))
    if sometimes():
        stops = [
            (
                pick([*lines, *vessels, *materials]),
                start := pick([0, 25, 80]),
                pick([start + 45, start + 300, None]),
            )
            for _ in range(draw(st.integers(1, 2)))
        ]
        tables["downtime"] = Table.of(["unit", "from", "until"], stops)
    settings = {
        "operators": pick([2, 1, 0]),
        "operator_hour_cost": 30,
        "late_cost_per_hour": pick([60, 0]),
        "start": "2025-03-28 06:00",  # two days before the clocks go forward
        "time_zone": "Europe/Amsterdam",
        "change_lines_during_batch": not sometimes(),
        "batches_may_pause": sometimes(),
        "max_parallel_cleanings": 1 if sometimes() else None,
    }
    return plant_of(Tables(tables).with_settings(**settings))


CREWED_SHIFTS = (
    [("daily", "06:00", "08:00", 2, ""), ("daily", "08:00", "10:00", 1, 45)],
    [("Mon-Fri", "06:00", "09:00", "", ""), ("Mon-Fri", "07:00", "08:00", 1, 20)],
    [("daily", "06:00", "22:00", "", ""), ("daily", "22:00", "06:00", 1, 50)],
)


def _with_columns(table, **columns):
    """Each further column gets a value from its function, given the row."""
    rows = [{**r, **{name: make(r) for name, make in columns.items()}} for r in table.records()]
    return table.with_records(rows)


@st.composite
def process_plants(draw, most_batches=6):
    """The same, with weights, stock, containers, people, rests and filling, all at once."""

    def pick(*items):
        return draw(st.sampled_from(items))

    tables = dict(draw(plants(most_batches, most_operations=3)).tables)
    vessels, recipes = tables["vessels"].column("vessel"), tables["recipes"].column("recipe")
    materials = tables["materials"].column("material")
    tables["vessels"] = _with_columns(
        tables["vessels"], max_kg=lambda r: pick("", 900) if r["vessel"] == "V2" else ""
    )
    tables["recipes"] = _with_columns(
        tables["recipes"],
        vessels=lambda r: r["vessels"] and f"V0, {r['vessels']}",
        batch_kg=lambda _: 1000,
        min_kg=lambda _: pick("", 300),
    )
    fillers = [{"line": f"F{n}", "type": "filler"} for n in range(pick(1, 2))]
    tables["lines"] = _with_columns(
        tables["lines"].with_records([*tables["lines"].records(), *fillers]),
        kg_per_min=lambda _: pick("", 20, 35),
        prime_minutes=lambda _: pick("", "", 4),
        vessels=lambda _: pick("", "", "", f"V0, {vessels[-1]}"),
    )
    tables["materials"] = _with_columns(
        tables["materials"],
        container_kg=lambda r: "" if r["material"] == "M2" else pick(250, 90),
        swap_minutes=lambda r: "" if r["material"] == "M2" else pick(6, 0),
    )
    steps = [
        {
            **row,
            "kg": "" if row["material"] == "MIX" else pick(200, 70.5, 0),
            "people": pick(0, 1, 2),
        }
        for row in tables["steps"].records()
    ]
    later_steps = (
        {"material": "MIX", "minutes": 0, "unattended": "yes"},
        {"material": "MIX", "minutes": 10, "people": 1},
        {"material": materials[0], "minutes": 15, "kg": 40},
        {"equipment": "filler", "minutes": 25, "people": 1},
        {"equipment": "filler", "minutes": 15, "kg": 300},
    )
    for recipe in recipes:
        leaves = pick(11, 12, 13, None)
        if pick(*range(6)) == 5:
            steps.append({**later_steps[0], "recipe": recipe, "step": 0, "minutes": 20})
            steps = [
                s if s["recipe"] != recipe else {**s, "step": int(s["step"]) + 1} for s in steps
            ]
            steps[-1]["step"] = 0
        for step in range(10, 10 + pick(3, 4, 2, 0)):
            row = dict(pick(*later_steps))
            if "unattended" in row or pick(*range(6)) == 5:
                row |= {"unattended": "yes", "people": "", "minutes": pick(45, 300)}
            steps.append({**row, "recipe": recipe, "step": step, "after_vessel": step == leaves})
    tables["steps"] = tables["steps"].with_records(steps)
    tables["cleanings"] = _with_columns(tables["cleanings"], people=lambda _: pick(1, 0))
    orders = [
        {**row, "batches": "", "kg": int(row["batches"]) * pick(800, 1000)} if pick(1, 0) else row
        for row in tables["orders"].records()
    ]
    tables["orders"] = tables["orders"].with_records(orders)
    stock = [(m, pick(450, 0, 3000), "") for m in materials[: pick(1, 2)]]
    stock += [(pick(*materials), pick(400, 150), pick(60, 130, 1500)) for _ in range(pick(1, 2, 0))]
    tables["stock"] = Table.of(["material", "kg", "available"], stock)
    if "state" in tables:
        rows = [*tables["state"].records(), {"unit": "F0", "holds": recipes[0]}]
        tables["state"] = _with_columns(
            tables["state"].with_records(rows),
            kg=lambda r: pick("", 30, 0) if r["holds"] in ("M0", "M1") else "",
        )
    if pick(0, 1):
        columns = ["day", "from", "until", "operators", "hour_cost"]
        tables["shifts"] = Table.of(columns, pick(*CREWED_SHIFTS))
    settings = {"operators": pick(2, 3), "overtime_minutes": pick(0, 0, 30)}
    return plant_of(Tables(tables).with_settings(**settings))


# For a test that takes `any_plants` and draws its plant from `any_plants()`.
on_both_sorts = pytest.mark.parametrize("any_plants", [plants, process_plants])

"""Small random dosing plants that use every rule."""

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

import pytest

from ink_planner.api.planning import solve
from ink_planner.plants.bakery.studies.lines import effect
from tests.plants.bakery.support import NAMES, case, passage, rows, starts
from tests.support import changed, sample

PAIR = """
    recipe,boards_per_hour,rise_min,bake_min,bake_temp_c,cool_min,dough,turner,cuts,decoration
    A,400,120,12,180,70,brown,no,no,no
    B,400,90,12,210,70,white,yes,no,no
    C,400,90,12,210,60,white,yes,yes,no
    D,400,90,12,210,60,white,yes,no,yes
"""


def pair(settings=None, **tables):
    orders = "recipe,boards\nA,10\nB,10"
    return sample("bakery-normal", settings, recipes=PAIR, orders=orders, **tables)


def minutes(plant, stage, a, b):
    sheets = plant.kind.preview(plant.parsed, "changeovers", stage).sheets
    assert sheets[0].title == plant.kind.schema.title_of(stage)
    return sheets[0].rows["ABCD".index(a)][1 + "ABCD".index(b)]


@pytest.mark.parametrize(
    "row", rows("computed_reference"), ids=lambda row: f"{row['scenario']}-{row['line']}"
)
def test_reference(row):
    boards = "" if row["boards"] == "daily" else row["boards"]
    plant = case(row["sequence"], int(row["line"]), boards, row["cool_min_override"].split())
    plan = solve(plant, method="input")
    expected = [float(start) for start in row["starts_min"].split()]
    assert list(starts(plan).values()) == pytest.approx(expected, abs=0.01)
    assert plan.summary["makespan"] == pytest.approx(float(row["makespan_min"]), abs=0.01)
    assert plan.summary["line"] == int(row["line"])
    best = solve(plant).summary
    assert best["makespan"] == pytest.approx(float(row["best_over_all_orders_min"]), abs=0.01)
    assert best["status"] == "optimal"


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("name", "best"), [("bakery-normal", 573.0), ("bakery-easter", 672.55)])
def test_samples_are_proven(name, best, method):
    plant = sample(name)
    summary = solve(plant, method=method, iterations=50_000).summary
    assert not plant.problems
    assert (summary["makespan"], summary["lower_bound"]) == (best, best)
    assert summary["status"] == "optimal"


@pytest.mark.parametrize(("boards", "last"), [(10, 185.6), (1000, 334.1)])
def test_one_recipe_alone(boards, last):
    cooling = passage(solve(case("1", boards=boards)), NAMES[1], "CoolFreeze")
    assert (cooling.details["first_exit"], cooling.end) == (184.1, last)


def test_boards_from_weekly_demand():
    plant = sample("bakery-easter")
    (sheet,) = plant.kind.preview(plant.parsed, "orders", "").sheets
    assert [row[1] for row in sheet.rows] == [5000, 3410, 1421, 2593, 794, 2273, 1125]
    assert [row[2] for row in sheet.rows] == [834, 569, 237, 433, 133, 379, 188]


@pytest.mark.parametrize(
    ("stage", "a", "b", "expected"),
    [
        ("Oven", "A", "B", 6),
        ("Oven", "B", "A", 15),
        ("DoughDis", "A", "B", 10),
        ("DoughDis", "B", "A", 0),
        ("Climas", "A", "B", 1),
        ("Climas", "B", "C", 0),
        ("toOven", "A", "B", 1),
        ("toOven", "C", "A", 5),
        ("toOven", "B", "D", 5),
        ("toOven", "C", "C", 0),
        ("CoolFreeze", "B", "C", 1),
    ],
)
def test_derived_changeovers(stage, a, b, expected):
    assert minutes(pair({"multi_tower": "no"}), stage, a, b) == expected


def test_first_matching_exception_wins_and_a_star_spares_the_same_recipe():
    plant = pair(changeovers="stage,from,to,minutes\nOven,a,B,2\nOven,*,*,40\nOven,C,C,7")
    found = [minutes(plant, "Oven", a, b) for a, b in ("AB", "BA", "AA", "CC")]
    assert found == [2, 40, 0, 7]


@pytest.mark.parametrize(("multi_tower", "gap"), [("yes", 30), ("no", 121)])
def test_a_shorter_rise_forces_a_gap(multi_tower, gap):
    free = "stage,from,to,minutes\nOven,*,*,0\ntoOven,*,*,0"
    plan = solve(pair({"multi_tower": multi_tower}, changeovers=free), method="input")
    last_entry = passage(plan, "A", "Climas").details["last_entry"]
    assert passage(plan, "B", "Climas").start - last_entry == pytest.approx(gap)


@pytest.mark.parametrize(("zones", "gap"), [(4, 9), (2, 12)])
def test_a_zoned_oven_changes_temperature_early(zones, gap):
    plan = solve(pair({"oven_zones": "yes", "zone_count": zones}), method="input")
    last_entry = passage(plan, "A", "Oven").details["last_entry"]
    assert passage(plan, "B", "Oven").start - last_entry == pytest.approx(gap)


def test_near_equal_cooling_times_share_a_belt():
    plant = case("1 2", line=11, cooling=(70, 68))
    belts = [
        {a.unit for a in solve(one, method="input").activities if "Cool" in a.unit}
        for one in (plant, changed(plant, {"cooling_tolerance": 2}))
    ]
    assert belts == [{"CoolFreeze 1", "CoolFreeze 2"}, {"CoolFreeze 1"}]


def test_published_makespans_are_within_four_percent():
    for row in rows("case_published_results"):
        if row["line"] and row["sequence"]:
            plan = solve(case(row["sequence"], int(row["line"])), method="input")
            assert plan.summary["makespan"] == pytest.approx(float(row["makespan_min"]), rel=0.04)


def test_the_published_normal_day_is_out_of_reach_even_without_changeovers():
    free = "stage,from,to,minutes\nOven,*,*,0\ntoOven,*,*,0"
    summary = solve(changed(case("1 2 5 3 4"), changeovers=free), method="input").summary
    assert (summary["makespan"], summary["dispenser_active"]) == (569.0, 330.9)


@pytest.mark.parametrize("size", ["3", "7", "10", "15", "20"])
def test_published_effects_follow_from_the_published_makespans(size):
    spans = {int(r["line"]): float(r[f"n{size}"]) for r in rows("variant_makespan_min")[:16]}
    (main,) = (r for r in rows("variant_main_effects") if r["set"] == size)
    for switch in ("multi_tower", "oven_zones", "double_cooler", "freezer"):
        assert effect(spans, switch) == pytest.approx(float(main[f"{switch}_min"]), abs=0.06)
    pairs = [r for r in rows("variant_interactions") if r["set"] == size]
    assert [effect(spans, r["factor_a"], r["factor_b"]) for r in pairs] == pytest.approx(
        [float(r["effect_min"]) for r in pairs], abs=0.02
    )

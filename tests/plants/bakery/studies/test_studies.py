import json

import pytest

from ink_planner.api.planning import edit, solve, study
from ink_planner.core.edits import Move
from ink_planner.core.problems import InputError
from ink_planner.plants.bakery import KIND
from tests.plants.bakery.support import NAMES, case, random_plant, rows
from tests.support import changed, sample

EASTER = sample("bakery-easter")
STUDIES = [one.name for one in KIND.studies]


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("plant", [EASTER, case("1"), random_plant(5, 5, locks=2)])
def test_every_study_runs_with_its_defaults(name, plant):
    result = study(plant, name)
    assert result.conclusion.endswith(".")
    assert json.dumps(result.summary, allow_nan=False)
    assert all(len(series.values) == len(result.graph.labels) for series in result.graph.series)
    assert all(len(row) == len(sheet.columns) for sheet in result.sheets for row in sheet.rows)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_without_orders_says_so(name):
    with pytest.raises(InputError, match="Add a row with boards to orders"):
        study(changed(EASTER, orders="recipe"), name)


def test_variants_find_the_reference_optima():
    mixed = [row for row in rows("computed_reference") if row["scenario"] == "mixed_cooling"]
    plant = case("1 2 3 4 5 6 7", boards=100, cooling=mixed[0]["cool_min_override"].split())
    summary = study(plant, "variants").summary
    assert summary["makespans"] == {r["line"]: float(r["best_over_all_orders_min"]) for r in mixed}
    assert (summary["best_line"], summary["best_line_with_freezer"]) == (15, 16)


def test_a_zoned_oven_is_the_upgrade_for_easter():
    assert study(EASTER, "upgrades").summary["gains"] == {"oven_zones": 12.5, "double_cooler": 0}


def test_cost_of_a_lock():
    free = study(EASTER, "lock", {"batch": NAMES[6], "position": 1})
    assert free.conclusion == "Locking Easter Bread at 1 costs nothing."
    locked = edit(EASTER, solve(EASTER), Move((NAMES[1],), "DoughDis", 0))
    cost = solve(EASTER, start_from=locked).summary["makespan"] - 672.55
    assert cost > 0
    costs = study(EASTER, "lock", plan=locked).summary["costs"]
    assert costs == {f"{NAMES[1]} at 1": pytest.approx(cost)}


@pytest.mark.parametrize(
    ("finish_by", "boards"), [(700, 569), (657.55, 469), (580, 0), (573, None)]
)
def test_how_far_to_cut(finish_by, boards):
    result = study(EASTER, "cut", {"recipe": NAMES[2], "finish_by": finish_by})
    assert result.summary["boards"] == boards
    assert all(offer.plan.summary["makespan"] <= finish_by for offer in result.offers)


def test_dropping_a_recipe_moves_a_last_lock_up():
    plant = changed(EASTER, orders=f"recipe,position\n{NAMES[1]},\n{NAMES[2]},2")
    assert study(plant, "cut", {"finish_by": 270}).summary["boards"] == 0


def test_the_oven_is_the_bottleneck():
    summary = study(sample("bakery-normal"), "delays").summary
    assert (summary["bottleneck"], summary["by_stage"]["Oven"]) == ("Oven", 62)

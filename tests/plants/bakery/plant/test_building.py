import pytest

from ink_planner.api.planning import solve
from ink_planner.plants.bakery import KIND
from tests.plants.bakery.support import order
from tests.support import plant_of, sample

DEMI = "Demi Baguette"
BARE = "recipe,boards_per_hour,rise_min,bake_min,bake_temp_c,cool_min\n"


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"orders": "recipe,boards\nDemi Baguete,5"}, f'Did you mean "{DEMI}"'),
        ({"orders": f"recipe,boards\n{DEMI},1e9"}, "orders, row 2, boards: 1e9 is above the limit"),
        ({"orders": f"recipe,position\n{DEMI},1\n{DEMI},1"}, "row 3, position: Row 2 also has"),
        ({"orders": f"recipe,position\n{DEMI},2"}, "beyond the last batch. Enter 1 to 1."),
        ({"orders": "recipe" + f"\n{DEMI}" * 501}, "501 batches; the limit is 500"),
        ({"orders": "recipe,boards" + f"\n{DEMI},1e6" * 4}, "the limit is 366"),
        ({"recipes": BARE + "A,400,90,12,220,70", "orders": "recipe\nA"}, "no weekly demand"),
        ({"recipes": BARE + "A,0,90,12,220,70", "orders": "recipe\nA"}, "0 is too small"),
        ({"state": "unit,holds\nCoolFreeze 2,"}, "This line has no Cooler 2"),
        ({"state": "unit,last_in\nOven,5"}, "but no recipe"),
        ({"state": f"unit,holds,last_in,last_out\nOven,{DEMI},5,2"}, "out before it goes in"),
        ({"settings": {"oven_cooling_rate": 0}}, "oven_cooling_rate: 0 is too small"),
    ],
)
def test_a_fault_is_named_once_with_its_remedy(tables, expected):
    (error,) = sample("bakery-normal", **tables).errors
    assert expected in str(error)
    assert error.remedy


def test_an_order_name_that_comes_twice_is_a_warning():
    (problem,) = sample("bakery-normal", orders=f"recipe,order\n{DEMI},a\n{DEMI},A").problems
    assert problem.warning and "row 3, order: Row 2 also has" in str(problem)


def test_what_has_no_effect_is_a_warning():
    rules = "stage,from,to,minutes\nClimas,*,*,5\nOven,Rye*,*,5"
    plant = sample("bakery-normal", {"cooling_tolerance": 3}, changeovers=rules)
    assert [problem.warning for problem in plant.problems] == [True] * 3


def test_batches_of_one_recipe_get_names_of_their_own():
    plant = sample("bakery-normal", orders=f"recipe,order\n{DEMI},\n{DEMI},\n{DEMI},{DEMI}-2")
    assert order(solve(plant, method="input")) == [DEMI, f"{DEMI}-3", f"{DEMI}-2"]


def test_a_half_finished_plant_has_previews():
    plant = plant_of(KIND.schema.blank().with_settings(zone_count="many", freezer="yes"))
    previews = [KIND.preview(plant.parsed, name, "") for name in plant.tables]
    assert previews[0].text == "Line 2 of 16: freezer."

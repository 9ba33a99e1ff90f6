"""Cycle length and levelling on one vessel, where a batch takes 35 minutes and a minute costs 1."""

import pytest

from ink_planner.plants.dosing.plant.schema import MONTHS
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import sheet_of
from tests.plants.dosing.studies.test_studies import ONE_LINE, demand, run

LENGTHS = {"shortest": 1, "longest": 2, "step": 1, "working_weeks": 48, "pallets_per_batch": 1}


def cycles(monthly, tables=None, **inputs):
    result = run(small_plant(**ONE_LINE, demand=monthly), "cycle", tables, **LENGTHS | inputs)
    return result, result.summary["lengths"]


def test_a_cycle_does_not_win_by_making_too_little():
    # 60 a year is 1.25 a week, rounded to 1, or 2.5 in two weeks, rounded to 3. One recipe needs
    # no cleaning, so the work is the same, and stock costs 30 and 60.
    result, (one, two) = cycles(demand(R=5), storage=1)
    assert (one["batches_per_year"], two["batches_per_year"]) == (48, 72)
    assert (one["total_at_demand"], two["total_at_demand"]) == (60 * 35 + 30, 60 * 35 + 60)
    # With two such recipes, one week looks cheaper as rounded, and is dearer for the same volume.
    result, (one, two) = cycles(demand(R=5, B=5), storage=1)
    assert one["total_cost"] < two["total_cost"]
    assert one["total_at_demand"] == 120 * 35 + 48 * (24 + 5) + 60
    assert result.summary["total_cost"] == 120 * 35 + 24 * (24 + 5) + 120
    assert result.summary["best_weeks"] == 2
    assert "For 120 batches a year, a cycle of 2 weeks, the longest tried," in result.conclusion


def test_a_rare_recipe_holds_stock_for_all_the_cycles_that_it_skips():
    _, (one, _) = cycles(demand(R=4, B=1))
    assert one["stock_batches"] == 1 / 2 + 0.25 * 4 / 2


def test_the_conclusion_says_when_only_the_hours_decide():
    # Two weeks save 576 of cleaning and 120 of labour, and cost 48 x 13 = 624 more in stock.
    result, _ = cycles(demand(R=4, B=4), storage=13)
    assert result.summary["best_weeks"] == 2
    assert "If hours freed save no wages, 1 week is cheapest." in result.conclusion


def test_safety_stock_in_weeks_is_held_and_paid_for():
    _, (one, two) = cycles(demand(R=4), safety_weeks=3, storage=1)
    assert (one["stock_batches"], two["stock_batches"], one["stock_cost"]) == (3.5, 4, 3.5 * 48)


def test_safety_stock_for_a_service_level_grows_with_the_root_of_the_cycle():
    # These months deviate by 2, so a week by 1; 97.72% is two deviations.
    months = "recipe," + ",".join(MONTHS) + "\nR,7,1,7,1,6,2,4,4,4,4,4,4"
    _, (one, four) = cycles(months, service_level=97.72, longest=4, step=3)
    assert (one["safety_batches"], four["safety_batches"]) == (2, 4)


@pytest.mark.parametrize(
    ("inputs", "own", "best"),
    [
        ({"shelf_life": 2}, "", 2),
        ({"shelf_life": 1.5}, "", 1),
        ({"shelf_life": 2, "safety_weeks": 1}, "", 1),
        ({"shelf_life": 9}, "B,1", 1),
        ({"shelf_life": 0.5}, "", None),
    ],
)
def test_a_shelf_life_rules_cycles_out(inputs, own, best):
    tables = {"shelf_lives": f"recipe,weeks\n{own}"}
    result, _ = cycles(demand(R=4, B=4), tables, storage=0, **inputs)
    assert (result.summary["best_weeks"], len(result.offers)) == (best, best or 0)
    assert ("rules out 2 weeks" in result.conclusion) == (best == 1)


def test_a_batch_that_expires_in_any_cycle_rules_none_out():
    result, _ = cycles(demand(R=4, B=0.25), shelf_life=10, storage=0)
    assert [each["expiring"] for each in result.summary["lengths"]] == [(), ()]
    assert "one batch of B expires before it is sold" in result.notes[-1]


def level(batches, **inputs):
    """Weeks of these many batches of ten hours, with 2 operators at 60."""
    steps = "recipe,step,material,minutes\nR,1,MIX,600\nB,1,MIX,5"
    plant = small_plant({"operators": 2}, **ONE_LINE, steps=steps, demand=demand(R=batches))
    return run(plant, "level", month="Feb", **inputs)


def test_an_added_shift_is_priced():
    # 10 batches need 125 open hours, or two shifts more than 112; 9 need 112.5, or one.
    result = level(37, extra_hour_cost=90)
    assert [week["extra_shifts"] for week in result.summary["weeks"]] == [2, 1, 1, 1]
    assert result.summary["extra_shift_cost"] == 5 * 8 * 2 * 90
    assert "Adding 5 shifts of 8 h costs EUR 7,200." in result.conclusion


def test_a_dropped_shift_is_priced_at_both_rates():
    # 7 batches need 87.5 open hours, and 6 need 75.
    result = level(25, reduced_hour_cost=50)
    saving = 2 * (112 * 60 - 80 * 50)
    assert [row[-1] for row in sheet_of(result, "Weeks").rows] == [None, *[-saving] * 3]
    assert result.summary["drop_shift_saving"] == 3 * saving
    assert "Opening 80 h for 112 in 3 weeks saves EUR 16,320 of wages." in result.conclusion


def test_no_shift_is_added_beyond_the_hours_of_a_week():
    result = level(53)
    assert [week["fits"] for week in result.summary["weeks"]] == [False, True, True, True]
    assert result.summary["weeks"][0]["wages_change"] == 56 * 2 * 60
    assert "1 week would not fit" in result.conclusion

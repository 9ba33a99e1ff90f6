"""The figures that Appeldoorn (2020) published."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.core.tables import Tables
from ink_planner.core.validation import parse_inputs
from ink_planner.plants.dosing.studies.capacity.options import Option, least_for
from ink_planner.plants.dosing.studies.cycle import CYCLE
from ink_planner.plants.dosing.studies.cycle.stock import Cycle, cycle_of, sellers_of, stock_of
from ink_planner.plants.dosing.studies.economy import batches_per_year, earned, payback_years
from ink_planner.plants.dosing.studies.level import EXTRA, FEWER, flag_of, split
from tests.plants.dosing.studies.oracles import published
from tests.support import sample


@pytest.mark.parametrize("weeks", [0.5, 1.5, 2, 2.5, 3])  # one week was rounded up more often
def test_batches_per_cycle(weeks):
    rows = published("cycle-batches").records()
    yearly = {row["recipe"]: float(row["demand_percent"]) / 100 * 1742 for row in rows}
    cycle = cycle_of(yearly, weeks, 49)
    expected = {row["recipe"]: int(row[f"weeks_{weeks}"]) for row in rows}
    if weeks == 0.5:  # the source rounds these two up, from 1.39 and 0.47
        expected |= {"C4": 1, "K6": 0}
    assert cycle.batches == {recipe: count for recipe, count in expected.items() if count}
    assert cycle.rare.keys() == {recipe for recipe, count in expected.items() if not count}


def test_a_rare_recipe_comes_every_so_many_cycles():
    assert cycle_of({"A": 49, "B": 12, "C": 0}, 1, 49).rare == {"B": 4}


@pytest.mark.parametrize("weeks", [1, 2])
def test_stock_if_every_recipe_is_made_in_every_cycle(weeks):
    demand = sample("master-week").planner.model.demand
    inputs = parse_inputs(CYCLE.inputs, {"batch_value": 1000}, Tables(), "cycle")
    stock = stock_of(sellers_of(demand, inputs, {}), Cycle(weeks, {}, {}), inputs)
    assert stock.pallets / weeks == pytest.approx(25.29, abs=0.005)
    assert stock.storage_per_week / weeks == pytest.approx(43.75, abs=0.005)
    assert stock.cost_per_year == pytest.approx(49 * stock.storage_per_week + 305 * stock.batches)


def test_rare_recipes_raise_the_stock_of_half_a_week():
    demand = sample("master-week").planner.model.demand
    inputs = parse_inputs(CYCLE.inputs, {}, Tables(), "cycle")
    cycle = cycle_of({recipe: sum(months) for recipe, months in demand.items()}, 0.5, 49)
    assert round(stock_of(sellers_of(demand, inputs, {}), cycle, inputs).batches, 1) == 12.2


@given(st.lists(st.integers(0, 60), min_size=1, max_size=25))
def test_levelled_weeks_differ_by_at_most_one(counts):
    month = dict(enumerate(counts))
    weeks = split(month)
    totals = [sum(week.values()) for week in weeks]
    assert len(weeks) == 4 and max(totals) - min(totals) <= 1
    for recipe, count in month.items():
        own = [week[recipe] for week in weeks]
        assert sum(own) == count and max(own) - min(own) <= 1


def test_levelling_splits_each_recipe_as_published():
    rows = published("weekly-batches").records()
    demand = sample("master-week").planner.model.demand
    for month in range(12):
        weeks = split({recipe: int(months[month]) for recipe, months in demand.items()})
        for recipe in demand:
            theirs = sorted(int(row[recipe]) for row in rows[4 * month : 4 * month + 4])
            assert sorted(week[recipe] for week in weeks) == theirs


def test_weeks_are_flagged_at_the_usable_time():
    flags = [flag_of(minutes, 112, 80, 80) for minutes in (3840, 3841, 5376, 5377)]
    assert flags == [FEWER, "", "", EXTRA]


def test_payback():
    assert round(payback_years(80_000, [306.51 * 49]), 2) == 5.33
    assert round(payback_years(80_000, [200.57 * 49]), 2) == 8.14
    assert payback_years(80_000, [-49]) is None


def test_years_after_the_last_are_like_the_last():
    assert payback_years(100, [-10, 20, 30]) == 5
    assert (earned([-10, 20, 30], 5), earned([-10, 20, 30], 1.5)) == (100, 0)


def test_capacity_needs_the_second_vessel_in_the_fourth_year():
    made = [batches_per_year(37, minutes, 112, 49, 80) for minutes in (5861, 3079, 2374)]
    assert made == pytest.approx([1663, 3165, 4105], abs=1)
    options = [Option(n, "three shifts", 112, 0, most, 0, "") for n, most in enumerate(made, 1)]
    assert [least_for(d, options).vessels for d in (783, 1183, 1517, 1742)] == [1, 1, 1, 2]

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from ink_planner.api.planning import solve, study
from ink_planner.api.running import event, replan
from ink_planner.core.reality.durations import Variation
from ink_planner.plants.dosing.studies.replay import Replay
from tests.plants.dosing.process.works import THREE_VESSELS, works
from tests.plants.dosing.small import small_plan, small_plant, waiting_plan
from tests.plants.dosing.strategies import plants, process_plants


def replayed(plant, plan, **inputs):
    return study(plant, "robustness", inputs, plan=plan, iterations=0).summary


@pytest.mark.parametrize("plan", [small_plan(), waiting_plan()])
def test_without_variation_every_run_is_the_plan(plan):
    summary = replayed(small_plant(), plan, variation=0)
    assert summary["planned_finish"] == summary["median_finish"] == summary["p90_finish"] == 75


@given(plants())
def test_without_variation_no_batch_ends_later_than_planned(plant):
    replay = Replay(plant.planner.model, solve(plant, iterations=20))
    ends = replay.run(1, 0, 0, np.random.default_rng(0))
    assert all(ends[batch][0] <= end for batch, end in replay.planned_ends.items())


def test_one_dose_has_the_lognormal_percentiles():
    plant = small_plant(
        steps="recipe,step,material,minutes\nR,1,water,100\nB,1,MIX,1",
        orders="recipe,batches,due\nR,1,110",
    )
    summary = replayed(plant, solve(plant, iterations=0), variation=20, runs=20_000)
    assert summary["median_finish"] == pytest.approx(98.06, abs=0.5)
    assert summary["p90_finish"] == pytest.approx(126.4, abs=1)
    assert summary["orders"][0]["late_percent"] == pytest.approx(28.1, abs=1)


def test_a_batch_that_no_longer_fits_its_shift_waits_for_the_next():
    plant = small_plant({"start": "2027-01-04 06:00"}, shifts="day,from,until\ndaily,06:00,07:15")
    assert replayed(plant, small_plan())["p90_finish"] > 24 * 60
    assert replayed(plant, small_plan(), overtime=30)["p90_finish"] < 85


def test_overtime_is_the_plant_s_own_unless_it_is_given():
    settings = {"start": "2027-01-04 06:00", "overtime_minutes": 30}
    plant = small_plant(settings, shifts="day,from,until\ndaily,06:00,07:15")
    assert replayed(plant, small_plan())["p90_finish"] < 85
    assert replayed(plant, small_plan(), overtime=0)["p90_finish"] > 24 * 60


def test_the_past_does_not_vary():
    plant = small_plant()
    summary = replayed(plant, replace(small_plan(), now=40), variation=50)
    red, blue = summary["orders"]
    assert red["median"] == red["p90"] == 35 and blue["p90"] > 80


def test_an_order_that_was_finished_late_is_no_longer_at_risk():
    plant = small_plant(orders="recipe,batches,due\nR,1,30\nB,1,500")
    result = study(plant, "robustness", plan=replace(small_plan(), now=40), iterations=0)
    assert "no open order is late in any run" in result.conclusion


def test_a_breakdown_is_waited_for_and_a_held_order_is_late():
    plant = small_plant(orders="recipe,batches,due\nR,1,500\nB,1,500")
    events = [
        event(plant, "down", 5, unit="W", until=100),
        event(plant, "no-material", 5, material="blue"),
    ]
    plan = replan(plant, small_plan(), 5, events, iterations=20)
    blue, red = replayed(plant, plan, variation=0)["orders"]
    assert (blue["late_percent"], blue["median"], red["median"]) == (100, None, 130)


@given(process_plants())
def test_without_variation_no_batch_of_a_plant_with_every_feature_ends_later_than_planned(plant):
    replay = Replay(plant.planner.model, solve(plant, iterations=50))
    ends = replay.run(1, 0, 0, np.random.default_rng(0))
    assert all(ends[name][0] <= planned for name, planned in replay.planned_ends.items())


def test_a_delay_reaches_the_batch_that_waits_for_the_same_operator():
    steps = "recipe,step,material,minutes,people\nR,1,salt,10,1"
    plant = works(
        {"operators": 1}, vessels=THREE_VESSELS, steps=steps, orders="recipe,batches\nR,3"
    )
    replay = Replay(plant.planner.model, solve(plant, iterations=50))
    ends = replay.run(1, 0, 0, np.random.default_rng(0), Variation(9, 2.0, {}, 0.0))
    assert sorted(end[0] / 60 for end in ends.values()) == [20, 40, 60]

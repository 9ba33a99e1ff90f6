from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.api.planning import solve
from ink_planner.api.running import event
from ink_planner.core.chart import Style
from tests.plants.bakery.support import NAMES, case, order, random_plant
from tests.support import changed

PLANT = case("1 2 5 3 4")


@pytest.fixture(scope="module")
def plan():
    return solve(PLANT, method="input")


@given(st.integers(0, 10**6))
def test_solid_bars_never_overlap_and_waits_add_up(seed):
    plant = random_plant(seed, 6)
    plan = solve(plant, method="input")
    chart = plant.planner.chart(plan)
    assert [bar.batch for bar in chart.bars if bar.style is Style.BATCH] == order(plan)
    for lane in chart.lanes:
        solid = [
            b for b in chart.bars if b.unit == lane.unit and b.style in (Style.BATCH, Style.WORK)
        ]
        assert all(a.end <= b.start for a, b in pairwise(solid))
    waits = sum(bar.end - bar.start for bar in chart.bars if bar.style is Style.WAIT)
    assert waits == pytest.approx(plan.summary["postponement"], abs=1e-4)


def test_a_postponement_names_its_cause(plan):
    bars = PLANT.planner.chart(plan).bars
    wait = next(bar for bar in bars if bar.style is Style.WAIT and bar.batch == NAMES[5])
    assert PLANT.planner.explain(plan, wait)[1] == (
        "It starts 19 min after the dispenser is free, as Oven must run empty of Demi Baguette "
        "(its time goes from 14 min to 13 min) and needs 5 min to cool from 240 to 230 °C."
    )


def test_actions(plan):
    actions = [(action.at, action.text) for action in PLANT.planner.actions(plan)]
    assert actions == sorted(actions, key=lambda action: action[0])
    assert actions[0] == (0, "Start Baguette tradition: 834 boards")
    assert (338.55, "Cool from 240 to 230 °C for Pumpkin Seed Bun") in actions


def test_the_first_batch_has_its_oven_settings(plan):
    first = [(a.unit, a.text) for a in PLANT.planner.actions(plan) if a.at == 0]
    assert ("Oven", "Have the oven at 240 °C and 18 min for Baguette tradition") in first


def test_stages_have_plain_names_and_the_old_ones_stay_valid(plan):
    lanes = [lane.unit for lane in PLANT.planner.chart(plan).lanes]
    assert lanes == ["Dough", "Proofer", "Transfer", "Oven", "Cooler"]
    assert plan.activities[1].unit == "Climas"
    for name in ("proofer", "Climas"):
        assert event(PLANT, "back", 0, unit=name).values["unit"] == "Climas"
        slow = changed(PLANT, changeovers=f"stage,from,to,minutes\n{name},*,*,9")
        assert slow.parsed.rows["changeovers"][0]["stage"] == "Climas"


def test_figures(plan):
    figures = {figure.key: figure for figure in PLANT.planner.figures(plan)}
    assert sum(figure.headline for figure in figures.values()) == 6
    assert figures["dispenser_productivity"].value == pytest.approx(100 * 330.9 / 402, abs=0.01)


def test_a_recipe_is_previewed_alone_on_the_line():
    preview = PLANT.kind.preview(PLANT.parsed, "recipes", NAMES[1])
    assert preview.chart.end == pytest.approx(309.2)

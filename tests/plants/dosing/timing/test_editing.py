from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import Move, Pin, Refused, SetPin, check, edit, solve
from ink_planner.core.chart import Style
from tests.plants.dosing.search.test_auto import spans
from tests.plants.dosing.small import small_plan, small_plant
from tests.plants.dosing.strategies import on_both_sorts
from tests.support import sample


@pytest.fixture
def plant():
    return small_plant()


@pytest.fixture
def plan(plant):
    return check(plant, small_plan()).plan


def test_a_drop_on_free_time_keeps_its_time_and_is_pinned(plant, plan):
    moved = edit(plant, plan, Move(("B-1",), "V2", 100))
    assert spans(moved) == {"R-1": (0, 35), "B-1": (100, 135)}
    assert set(moved.pins) == {Pin("B-1", "vessel", "V2"), Pin("B-1", "time", 100)}


def test_a_drop_on_another_batch_goes_in_front_and_closes_up(plant, plan):
    moved = edit(plant, plan, Move(("B-1",), "V1", 10))
    assert spans(moved) == {"B-1": (0, 35), "R-1": (40, 75)}


def test_a_dose_goes_to_an_allowed_line_only(plant, plan):
    moved = edit(plant, plan, Move(("B-1",), "Q", 50, "2:blue"))
    assert (moved.summary["changeovers"], moved.summary["makespan"]) == (0, 95)
    assert moved.pins == (Pin("B-1", "line", "Q", "2:blue"),)
    with pytest.raises(Refused, match=r"blue cannot go on W. It can go on P, Q"):
        edit(plant, plan, Move(("B-1",), "W", 50, "2:blue"))


def test_pins_that_conflict_are_named(plant, plan):
    pinned = edit(plant, plan, SetPin(("R-1",), "time"))
    with pytest.raises(Refused, match=r"R-1 is pinned to start day 1, 00:00.*moving B-1"):
        edit(plant, pinned, Move(("B-1",), "V1", 0))
    freed = edit(plant, pinned, SetPin(("R-1",), "time", pinned=False))
    assert spans(edit(plant, freed, Move(("B-1",), "V1", 0)))["B-1"] == (0, 35)


def test_a_started_batch_cannot_be_moved(plant, plan):
    running = replace(plan, now=5)
    with pytest.raises(Refused, match="R-1 has started"):
        edit(plant, running, Move(("R-1",), "V2", 50))
    assert spans(edit(plant, running, Move(("B-1",), "V2", 0)))["B-1"][0] == 10


def test_vessel_restrictions_and_release_dates_refuse_with_the_reason():
    plant = small_plant(
        recipes="recipe,vessels\nR,V1\nB,", orders="recipe,batches,release\nR,1,\nB,1,40"
    )
    plan = check(plant, small_plan()).plan
    with pytest.raises(Refused, match="R can only be made in V1"):
        edit(plant, plan, Move(("R-1",), "V2", 0))
    with pytest.raises(Refused, match="B-1 is not released until day 1, 00:40"):
        edit(plant, plan, Move(("B-1",), "V2", 0))


def test_dropping_a_batch_where_it_is_costs_nothing():
    plant = sample("master-peak")
    plan = solve(plant, iterations=20_000)
    for bar in [bar for bar in plant.planner.chart(plan).bars if bar.style is Style.BATCH][::7]:
        moved = edit(plant, plan, Move((bar.batch,), bar.unit, bar.start))
        assert moved.summary["total_cost"] <= plan.summary["total_cost"]


def test_improve_works_around_the_pins():
    plant = sample("master-week")
    pinned = edit(plant, solve(plant, iterations=0), Move(("Y4-1", "Y4-2"), "MV2", 1500))
    better = solve(plant, iterations=20_000, start_from=pinned)
    assert better.pins == pinned.pins
    assert spans(better)["Y4-1"][0] == spans(pinned)["Y4-1"][0]
    assert better.summary["total_cost"] < pinned.summary["total_cost"] - 100


def some_edit(data, plant, plan):
    bars = [bar for bar in plant.planner.chart(plan).bars if plant.planner.targets(plan, bar)]
    if not bars:
        return None
    bar = data.draw(st.sampled_from(bars))
    if data.draw(st.integers(0, 3)) == 0:
        aspect = data.draw(st.sampled_from(list(plant.kind.pin_aspects)))
        return SetPin((bar.batch,), aspect, data.draw(st.booleans()), bar.part)
    unit = data.draw(st.sampled_from(plant.planner.targets(plan, bar)))
    return Move((bar.batch,), unit, data.draw(st.integers(-10, 300)), bar.part)


@on_both_sorts
@given(st.data())
def test_any_run_of_edits_leaves_a_valid_plan_that_can_be_improved(any_plants, data):
    plant = data.draw(any_plants())
    plan = replace(solve(plant, iterations=50), now=data.draw(st.sampled_from([0, 0, 25])))
    past = [a for a in plan.activities if a.start < plan.now and a.batch]
    for _ in range(6):
        if change := some_edit(data, plant, plan):
            try:
                plan = edit(plant, plan, change)
            except Refused as refusal:
                assert str(refusal).endswith(".")
    better = solve(plant, iterations=200, start_from=plan)
    assert better.pins == plan.pins
    assert (
        len(better.held) < len(plan.held)
        or better.summary["total_cost"] <= plan.summary["total_cost"]
    )
    assert [a for a in better.activities if a.start < plan.now and a.batch] == past

import json

import pytest

from ink_planner import InputError, SetPin, check, edit, event, next_period, replan, solve
from ink_planner.core.events import STRATEGIES
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from tests.plants.dosing.search.test_auto import spans
from tests.plants.dosing.small import small_plan, small_plant
from tests.support import sample


@pytest.fixture
def plant():
    return small_plant()


@pytest.fixture
def plan(plant):
    return check(plant, small_plan()).plan


def after(plant, plan, name, at, strategy="wait", **values):
    happened = event(plant, name, at, **values)
    return replan(plant, plan, at, [happened], strategy=strategy, iterations=1000)


def doses(plan, material):
    return [
        (a.unit, a.start, a.end) for a in plan.activities if a.details.get("material") == material
    ]


def test_just_waiting_finishes_a_cut_dose_after_the_repair(plant, plan):
    repaired = after(plant, plan, "down", 15, unit="P", until=200)
    assert doses(repaired, "red") == [("P", 10, 15), ("P", 200, 215)]


def test_the_remainder_goes_to_another_line_at_that_lines_speed(plant, plan):
    repaired = after(plant, plan, "down", 15, "fewest-changes", unit="P", until=200)
    assert doses(repaired, "red") == [("P", 10, 15), ("Q", 15, 45)]


def test_a_running_dose_goes_on_until_an_announced_stop_and_only_then_elsewhere(plant, plan):
    stop = event(plant, "down", 25, unit="P", until=200)
    repaired = replan(plant, plan, 12, [stop], iterations=1000)
    assert doses(repaired, "red") == [("P", 10, 25), ("Q", 25, 35)]


def test_a_breakdown_leaves_no_remainder_of_a_batch_that_is_marked_done():
    plant = small_plant(
        steps="recipe,step,material,minutes\nR,1,water,30",
        recipes="recipe\nR",
        orders="recipe,batches\nR,1",
    )
    plan = after(plant, solve(plant, iterations=0), "down", 3, unit="W", until=18)
    plan = after(plant, plan, "down", 15, unit="Q")
    plan = after(plant, plan, "done", 15, batch="R-1", time=15)
    plan = after(plant, plan, "down", 20, unit="W")
    assert (plan.held, plan.summary["batches"], plan.summary["makespan"]) == ((), 1, 15)


def test_a_batch_in_a_broken_vessel_resumes_or_is_made_again(plant, plan):
    resumed = after(plant, plan, "down", 15, unit="V1", until=100)
    assert doses(resumed, "red") == [("P", 10, 15), ("P", 100, 115)]
    remade = after(plant, plan, "down", 15, unit="V1", until=100, scrap=True)
    assert (spans(remade)["R-1"], spans(remade)["R-1R"]) == ((0, 15), (15, 50))


def test_a_held_batch_blocks_its_vessel_until_the_line_is_back():
    plant = small_plant(vessels="vessel\nV1")
    stuck = after(plant, check(plant, small_plan()).plan, "no-material", 15, material="red")
    assert {held.batch: held.reason for held in stuck.held} == {
        "R-1": "red is not available until further notice",
        "B-1": "V1 is blocked by R-1, which cannot be finished",
    }
    saved = plan_from_json(json.loads(json.dumps(plan_to_json(stuck))))
    mended = after(plant, saved, "back", 60, unit="red")
    assert not mended.held
    assert doses(mended, "red") == [("P", 10, 15), ("P", 60, 75)]


def test_a_line_down_for_good_holds_only_what_needs_it(plant, plan):
    repaired = after(plant, plan, "down", 12, unit="W")
    assert spans(repaired) == {"R-1": (0, 35)}
    assert repaired.held[0].reason == "water needs line W, which is down until further notice"


def test_running_late_delays_the_rest(plant, plan):
    assert spans(after(plant, plan, "late", 15, batch="r-1", minutes=30))["R-1"] == (0, 65)
    assert spans(after(plant, plan, "late", 15, batch="B-1", minutes=30))["B-1"] == (70, 105)


def test_a_rejected_batch_is_made_again(plant, plan):
    assert set(spans(after(plant, plan, "reject", 36, batch="R-1"))) == {"R-1", "R-1R", "B-1"}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_rush_order_goes_first(strategy):
    plant = sample("master-week")
    rushed = after(plant, solve(plant, iterations=2000), "rush", 300, strategy, recipe="P1")
    assert 300 <= spans(rushed)["P1-rush1"][0] < 600


def test_cancelling_drops_only_what_has_not_started():
    plant = small_plant(vessels="vessel\nV1", orders="recipe,batches,order\nR,3,A-17")
    plan = solve(plant, iterations=0)
    assert len(spans(after(plant, plan, "cancel", 5, batch="a-17"))) == 1


def test_marks_with_real_times_overrule_the_plan(plant, plan):
    assert spans(after(plant, plan, "started", 20, batch="R-1", time=12))["R-1"] == (12, 47)
    late = after(plant, plan, "done", 60, batch="R-1", time=50)
    assert spans(late) == {"R-1": (0, 50), "B-1": (55, 90)}
    early = after(plant, plan, "done", 30, batch="R-1", time=28)
    assert spans(early)["R-1"] == (0, 28)
    assert after(plant, plan, "done", 36, batch="R-1").activities == plan.activities


def test_a_pin_that_a_breakdown_defeats_is_freed_and_named(plant, plan):
    pinned = edit(plant, plan, SetPin(("B-1",), "time"))
    repaired = after(plant, pinned, "down", 15, unit="W", until=100)
    assert repaired.details["freed_pins"] == ["B-1 is pinned to start day 1, 00:40"]
    assert plant.planner.figures(repaired)[-1].value == "B-1 is pinned to start day 1, 00:40"
    assert "freed_pins" not in after(plant, repaired, "started", 16, batch="R-1").details


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("down", {"unit": "P", "until": 10}, "P cannot be back"),
        ("late", {"batch": "R-2", "minutes": 5}, 'Did you mean "R-1"'),
        ("withdraw", {"entry": 1}, "The journal has no entry 1"),
        ("done", {"batch": "R-1", "time": 16}, "yet to come"),
    ],
)
def test_an_event_that_makes_no_sense_says_why(plant, plan, name, values, message):
    with pytest.raises(InputError, match=message):
        after(plant, plan, name, 15, **values)


@pytest.mark.parametrize(
    ("name", "values", "note"),
    [
        ("back", {"unit": "P"}, "P was not known to be down at day 1, 00:15."),
        ("cancel", {"batch": "R-1"}, "Nothing of R-1 was left to cancel: it has all started."),
    ],
)
def test_a_report_without_effect_is_kept_and_says_so(plant, plan, name, values, note):
    told = after(plant, plan, name, 15, **values)
    assert (told.activities, told.details["notes"]) == (plan.activities, [note])
    assert [entry.kind for entry in told.events] == [name]


def test_the_next_period_starts_from_contents_and_open_orders():
    plant = small_plant(
        {"start": "2025-03-03 06:00"}, orders="recipe,batches,due,note\nR,1,,\nB,1,120,keep"
    )
    following, plan = next_period(plant, check(plant, small_plan()).plan, 45)
    tables = following.tables
    assert tables.setting("start") == "2025-03-03 06:45"
    assert tables["orders"].rows == (("B", "1", "75", "keep"),)
    assert dict(tables["state"].rows) == {"W": "water", "P": "red", "V1": "B"}
    assert spans(plan) == {"B-1": (-5, 30)}
    assert [(row.batch, row.start, row.end) for row in plan.history.batches] == [("R-1", -45, -10)]

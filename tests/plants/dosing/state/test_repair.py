import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import InputError, Refused, SetPin, check, edit, event, replan, solve
from ink_planner.core.events import STRATEGIES
from ink_planner.files.plan_json import plan_from_json, plan_to_json
from ink_planner.plants.dosing.state.events import apply_events
from tests.plants.dosing.search.test_auto import spans
from tests.plants.dosing.small import small_plan, small_plant
from tests.plants.dosing.strategies import plants
from tests.plants.dosing.timing.test_editing import some_edit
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
    assert (plan.held, plan.summary["batches"], plan.summary["makespan"]) == ((), 1, 20)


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
        ("back", {"unit": "P"}, "P is not down"),
        ("down", {"unit": "P", "until": 10}, "P cannot be back"),
        ("reject", {"batch": "B-1"}, "has not started"),
        ("late", {"batch": "R-2", "minutes": 5}, 'Did you mean "R-1"'),
        ("cancel", {"batch": "R-1"}, "nothing left to cancel"),
        ("started", {"batch": "B-1", "time": 12}, "V1 has R-1 in it"),
    ],
)
def test_an_event_that_makes_no_sense_says_why(plant, plan, name, values, message):
    with pytest.raises(InputError, match=message):
        after(plant, plan, name, 15, **values)


def test_the_next_period_starts_from_contents_and_unfinished_orders():
    plant = small_plant(
        {"start": "2025-03-03 06:00"}, orders="recipe,batches,due,note\nR,1,,\nB,1,120,keep"
    )
    tables = plant.planner.next_period(check(plant, small_plan()).plan, 5)
    assert tables.setting("start") == "2025-03-03 06:05"
    assert tables["orders"].rows == (("B", "1", "2025-03-03 08:00", "keep"),)
    assert dict(tables["state"].rows) == {"W": "water", "P": "red", "V1": "R"}
    first = solve(plant.with_tables(tables), iterations=500)
    assert doses(first, "water") == [("W", 5, 15)]


def some_event(data, plant, plan, at):
    model = apply_events(plant.planner.model, plan.events)

    def pick(items):
        return data.draw(st.sampled_from(list(items)))

    name = pick(["down", "down", *(kind.name for kind in plant.kind.event_types)])
    batch, until = pick(model.batches or ["none"]), pick([at + 15, at + 200, None])
    values = {
        "down": {"unit": pick([*model.lines, *model.vessels]), "until": until, "scrap": pick("01")},
        "back": {"unit": pick([stop.name for stop in model.downtime] or model.lines)},
        "no-material": {"material": pick(model.materials), "until": until},
        "late": {"batch": batch, "minutes": 25},
        "rush": {"recipe": pick(model.recipes), "due": until},
        "started": {"batch": batch, "time": pick([None, max(0, at - 7)])},
        "done": {"batch": batch, "time": pick([None, max(0, at - 7)])},
    }.get(name, {"batch": batch})
    return event(plant, name, at, **values)


def history(plan, until):
    ran = (a for a in plan.activities if a.start < until)
    return sorted((a.kind, a.unit, a.batch, a.start, min(a.end, until)) for a in ran)


@given(plants(), st.data())
def test_any_series_of_events_leaves_the_past_intact_and_a_valid_plan(plant, data):
    plan, at = solve(plant, iterations=50), 0
    for _ in range(5):
        at += data.draw(st.sampled_from([12, 3, 0, 31, 65]))
        happened = some_event(data, plant, plan, at)
        try:
            waiting = replan(plant, plan, at, [happened], strategy="wait")
        except InputError:
            continue
        strategy = data.draw(st.sampled_from(list(STRATEGIES)))
        repaired = replan(plant, plan, at, [happened], strategy=strategy, iterations=100)
        worth = [(len(p.held), p.summary["total_cost"]) for p in (repaired, waiting)]
        assert worth[0] <= worth[1]
        if happened.kind not in ("started", "done"):
            assert history(repaired, at) == history(plan, at)
        model = apply_events(plant.planner.model, repaired.events)
        held = {entry.batch for entry in repaired.held}
        assert {*spans(repaired), *held, *model.scrapped} == set(model.batches)
        marked = {e.values["batch"] for e in repaired.events if e.kind in ("started", "done")}
        for a in repaired.activities:
            if a.kind != "delay" and a.batch not in marked and a.start < a.end:
                assert all(
                    a.end * 60 <= s + 1e-6 or e <= a.start * 60 + 1e-6
                    for s, e in model.down(a.unit)
                )
        plan = plan_from_json(json.loads(json.dumps(plan_to_json(repaired))))
        assert check(plant, plan).valid
        if change := some_edit(data, plant, plan):
            try:
                plan = edit(plant, plan, change)
            except Refused:
                assert check(plant, replace(plan)).valid
    following = plant.with_tables(plant.planner.next_period(plan, at))
    assert not following.errors

"""Drags and pins."""

import pytest

from ink_planner import Move, Refused, SetPin, edit, replan, solve
from ink_planner.api.plants import load
from ink_planner.core.chart import Style
from tests.plants.ice_cream.plants import HOUR, example, first_plan, of, order_on, run

PLANT = example()
PLAN = first_plan(PLANT)  # L2: 500VAN from hour 32, 500MIN from 45, 500CHO from 58


def pins(plan):
    return {(pin.batch, pin.aspect): pin.value for pin in plan.pins}


def test_a_run_dropped_on_another_goes_in_between_and_is_pinned():
    plan = edit(PLANT, PLAN, Move(("500CHO",), "L2", 47 * HOUR))
    assert order_on(plan, "L2") == ["500VAN", "500CHO", "500MIN"]
    assert run(plan, "500CHO").start == 45 * HOUR
    assert pins(plan) == {("500CHO", "line"): "L2", ("500CHO", "position"): 2}


def test_a_run_dropped_in_the_open_starts_there():
    plan = edit(PLANT, PLAN, Move(("500CHO",), "L1", 70 * HOUR))
    moved = run(plan, "500CHO")
    assert (moved.unit, moved.start, moved.end) == ("L1", 70 * HOUR, 86 * HOUR)
    assert pins(plan)["500CHO", "time"] == 70 * HOUR


def test_a_run_dropped_past_the_week_ends_with_it():
    plan = edit(PLANT, PLAN, Move(("500CHO",), "L2", 200 * HOUR))
    assert (run(plan, "500CHO").end, plan.summary["shortfall_t"]) == (116 * HOUR, 0)


@pytest.mark.parametrize("method", ["auto", "classic", "exact"])
def test_improving_keeps_the_pins(method):
    plan = edit(PLANT, PLAN, Move(("500CHO",), "L1", 70 * HOUR))
    plan = edit(PLANT, plan, Move(("500MIN",), "L2", 33 * HOUR))
    better = solve(PLANT, method=method, start_from=plan, iterations=60)
    assert (run(better, "500CHO").start, order_on(better, "L2")[0]) == (70 * HOUR, "500MIN")
    assert better.summary["total_cost"] <= plan.summary["total_cost"]


def test_aspects_are_pinned_and_freed_one_by_one():
    plan = edit(PLANT, PLAN, SetPin(("500MIN",), "time"))
    plan = edit(PLANT, plan, SetPin(("500MIN",), "line"))
    assert plan.activities == PLAN.activities
    assert pins(edit(PLANT, plan, SetPin(("500MIN",), "line", False))) == {
        ("500MIN", "time"): 45 * HOUR
    }


def test_a_bound_proven_under_a_pin_goes_with_it():
    pinned = solve(
        PLANT, start_from=edit(PLANT, PLAN, Move(("500VAN",), "L1", 70 * HOUR)), iterations=200
    )
    assert pinned.summary["lower_bound"] > 83265
    moved = edit(PLANT, pinned, Move(("500VAN",), "L2", 0))
    assert moved.summary["lower_bound"] <= 83265


def test_a_pin_in_the_way_is_named():
    plan = edit(PLANT, PLAN, SetPin(("500MIN",), "time"))
    with pytest.raises(Refused, match="500MIN is pinned to start at day 2, 21:00"):
        edit(PLANT, plan, Move(("500CHO",), "L2", 44 * HOUR))


@pytest.mark.parametrize(
    ("move", "reason"),
    [
        (Move(("500MIN",), "L1", 0), "L1 cannot make 500MIN. Use L2."),
        (Move(("500MIN",), "L2 tank 1", 0), "is not a line"),
        (Move(("500VAN/L2",), "L1", 0), "already started"),
        (Move(("700X",), "L1", 0), 'no run "700X"'),
    ],
)
def test_an_impossible_drop_gives_its_reason(move, reason):
    with pytest.raises(Refused, match=reason):
        edit(PLANT, PLAN, move)


def test_only_runs_whose_mix_is_not_started_can_be_dragged():
    plan = replan(PLANT, PLAN, 33 * HOUR, strategy="wait")
    bars = [bar for bar in PLANT.planner.chart(plan).bars if bar.style is Style.BATCH]
    targets = {bar.batch: list(PLANT.planner.targets(plan, bar)) for bar in bars}
    assert (targets["500VAN"], targets["500MIN"], targets["500CHO"]) == ([], ["L2"], ["L1", "L2"])


def test_a_run_dropped_where_it_is_keeps_what_the_search_gained():
    week = load("sample:ice-cream-week")
    plant = week.with_tables(week.tables.with_settings(week_end=90))
    plan = solve(plant, iterations=300)
    for each in [r for r in of(plan, "run") if r.batch == r.recipe]:
        dropped = edit(plant, plan, Move((each.batch,), each.unit, each.start))
        assert dropped.summary["total_cost"] <= plan.summary["total_cost"]

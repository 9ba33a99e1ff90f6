"""Small days of the ink plant, each with the answer that its operator would give."""

from datetime import datetime

import pytest

from ink_planner import InputError, load
from ink_planner.api.plants import convert
from ink_planner.core.chart import Style
from tests.running.support import case


def test_a_batch_done_early_is_not_mixed_again_and_the_next_may_start():
    day = case("two-vessels").mark("started", "BLUE-1", 10).mark("done", "RED-1", 115)
    assert day.spans["RED-1"] == (0, 115)
    assert day.plan.summary["late_orders"] == 0
    assert day.mark("started", "RED-2", 116).spans == {
        "RED-1": (0, 115),
        "BLUE-1": (10, 130),
        "RED-2": (116, 236),
    }


def test_marks_count_after_an_unrelated_breakdown():
    day = case("one-vessel").tell(130, "down", unit="L3", until=140)
    day.mark("done", "RED-1", 200).mark("started", "RED-2", 205)
    assert (day.spans["RED-1"], day.spans["RED-2"]) == ((0, 200), (205, 325))
    assert day.plan.summary["late_cost"] == 80


def test_a_vessel_that_was_reported_empty_has_nothing_to_scrap():
    day = case("one-vessel").tell(105, "down", unit="L3").mark("done", "RED-1", 100, told=110)
    day.tell(111, "down", unit="V1", until=200, scrap=True)
    assert day.spans == {"RED-1": (0, 100), "RED-2": (200, 320), "RED-3": (320, 440)}
    assert "nothing to scrap" in day.notes


def test_a_batch_started_in_place_of_another_runs_first():
    day = case("two-recipes").mark("started", "BLUE-1", 0, told=20)
    assert day.spans == {"BLUE-1": (0, 120), "RED-1": (150, 270)}


def test_a_breakdown_told_afterwards_leaves_a_finished_batch_finished():
    day = case("two-recipes").mark("done", "RED-1", 125)
    day.tell(130, "down", at=100, unit="L2", until=200)
    assert day.spans["RED-1"] == (0, 125)
    assert day.down == [("L2", 100, 200)]


@pytest.mark.parametrize(
    ("name", "at", "values"), [("down", 90, {"until": 120}), ("back", 120, {})]
)
def test_a_unit_may_come_back_sooner_than_was_said(name, at, values):
    day = case("two-recipes").tell(60, "down", unit="L2", until=180)
    assert day.spans["RED-1"] == (0, 210)
    assert day.tell(90, name, at, unit="L2", **values).spans["RED-1"] == (0, 150)
    assert day.down == [("L2", 60, 120)]


def test_a_unit_that_comes_back_later_was_down_until_then():
    day = case("two-recipes").tell(60, "down", unit="L2", until=180).tell(240, "back", unit="L2")
    assert day.spans["RED-1"] == (0, 270)
    assert day.down == [("L2", 60, 240)]


def test_a_held_batch_can_be_finished_by_hand():
    day = case("two-recipes").tell(100, "down", unit="L2")
    assert "RED-1" in {held.batch for held in day.plan.held}
    assert day.mark("done", "RED-1", 140).spans["RED-1"] == (0, 140)
    assert [held.batch for held in day.plan.held] == ["BLUE-1"]


def test_a_batch_made_on_a_closed_day_is_made_once():
    day = case("friday-night").mark("started", "RED-1", 700, told=720)
    assert day.spans["RED-1"] == (700, 820)
    assert day.plan.summary["overtime"] == 120
    assert day.mark("done", "RED-1", 820).spans["RED-1"] == (700, 820)
    assert day.left == ["SO-1"]


def test_a_new_order_leaves_finished_and_open_orders_as_they_are():
    day = case("two-orders").add_order(239, recipe="RED", batches=1, order="NEW")
    assert day.left == ["FRIDAY", "FRIDAY", "NEW"]
    assert len(day.spans) == 5


def test_a_cancelled_order_stays_cancelled():
    day = case("two-orders").tell(0, "cancel", batch="TODAY")
    assert day.add_order(0, recipe="RED", batches=1, order="NEW").left == ["FRIDAY"] * 2 + ["NEW"]


@pytest.mark.parametrize("tidy", [False, True])
def test_a_rush_order_keeps_its_name_date_and_priority(tidy):
    day = case("two-orders")
    day.tell(10, "rush", recipe="RED", batches=2, order="HOT", due=480, priority=5)
    start = 20 if tidy else 0
    if tidy:
        day.next_period(20)
    day.add_order(30 - start, recipe="RED", batches=1, order="NEW")
    (hot,) = (order for order in day.plan.register.orders if order.name == "HOT")
    assert (hot.amount, hot.due + start, hot.priority) == (2, 480, 5)
    assert sorted(day.left) == ["FRIDAY", "FRIDAY", "HOT", "HOT", "NEW", "TODAY"]


def test_a_running_batch_goes_into_the_next_period_as_itself():
    day = case("cleaning-inside").next_period(10)
    assert day.spans["PURPLE-1"] == (-10, 110)
    cleanings = day.bars(Style.CLEANING, Style.HARD_CLEANING)
    assert (cleanings[0].unit, cleanings[0].start, cleanings[0].end) == ("L2", 20, 40)
    assert day.down == []
    day.tell(5, "reject", batch="PURPLE-1")
    assert day.spans["PURPLE-1"] == (-10, 5)
    assert len(day.left) == 4


def test_a_rush_order_is_still_next_in_line_in_the_next_period():
    day = case("cleaning-inside").tell(10, "rush", recipe="BLUE").next_period(20)
    assert day.left[0] == "Rush BLUE"
    assert day.plant.tables["orders"].column("order") == ["SO-1", "Rush BLUE"]
    assert day.tell(1, "down", unit="L3", strategy="cheapest").left[0] == "Rush BLUE"


def test_a_held_batch_resumes_in_the_next_period():
    day = case("cleaning-inside").tell(100, "down", unit="L2").next_period(1440)
    assert [unit for unit, *_ in day.down] == ["L2"]
    day.tell(0, "back", unit="L2")
    assert day.spans["PURPLE-1"] == (-1440, 20)
    assert not day.plan.held


@pytest.mark.parametrize(("at", "start", "free"), [(205, "02:40", 35), (250, "02:25 (2nd)", 110)])
def test_the_next_period_can_begin_in_the_repeated_hour(tmp_path, at, start, free):
    day = case("autumn-night").next_period(at)
    assert day.plant.tables.setting("start") == f"2026-10-25 {start}"
    assert min(day.spans.values())[1] == free
    for name in ("plant.xlsx", "folder", "plant.inkplan"):
        convert(day.plant, tmp_path / name)
        clock = load(tmp_path / name).planner.clock
        assert clock.minutes(datetime(2026, 10, 25, 6)) == 465 - at


def test_a_stop_across_the_clock_change_lasts_as_long_as_was_said():
    from ink_planner.ui.plan_page.moments import spelt_out

    day = case("autumn-night")
    until = spelt_out(day.plant.planner.clock, "2 h", 150, ahead=True)
    assert until == "2026-10-25 02:45 (2nd)"
    assert day.tell(150, "down", unit="L3", until=until).down == [("L3", 150, 270)]


def test_the_later_word_on_a_return_counts():
    day = case("two-recipes").tell(10, "down", unit="L2", until=610)
    assert day.tell(10, "down", unit="L2", until=70).down == [("L2", 10, 70)]
    assert day.spans["RED-1"] == (0, 120)


def test_only_another_fact_refuses_a_mark():
    day = case("one-vessel").mark("started", "RED-1", 0).mark("done", "RED-1", 120)
    with pytest.raises(InputError, match=r'entry 2, "Mark done: RED-1.*correct or withdraw'):
        day.mark("started", "RED-2", 100, told=130)
    with pytest.raises(InputError, match="cannot be done before it has started"):
        day.mark("started", "RED-1", 125, told=130)
    with pytest.raises(InputError, match="yet to come"):
        day.mark("started", "RED-2", 140, told=130)
    day.mark("done", "RED-1", 95, told=130).mark("started", "RED-2", 100, told=130)
    assert (day.spans["RED-1"], day.spans["RED-2"]) == ((0, 95), (100, 220))

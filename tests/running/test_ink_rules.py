"""The rules of the running plant, beyond single reports: tables, orders, overtime and history."""

from dataclasses import replace

import pytest

from ink_planner import InputError, InvalidPlan, Move, check, edit, event, replan, solve
from ink_planner.core.chart import Style
from tests.running.support import Shift, case
from tests.support import changed, sample

WEEK = 7 * 24 * 60
STEPS = "recipe,step,material,minutes\nRED,1,water,10\nRED,2,MIX,20\nBLUE,1,blue,30"


def orders(*rows):
    return "\n".join(("recipe,batches,order,due", *rows))


def test_a_started_batch_keeps_its_recipe_and_the_others_take_the_new_one():
    day = case("one-vessel").edit(40, steps=STEPS)
    assert day.spans == {"RED-1": (0, 120), "RED-2": (120, 150), "RED-3": (150, 180)}
    assert day.tell(50, "down", unit="L2", until=100).spans["RED-1"] == (0, 130)


def test_a_batch_that_turns_out_to_have_started_before_a_change_has_the_old_recipe():
    day = case("one-vessel").mark("done", "RED-1", 100).tell(100, "late", batch="RED-2", minutes=60)
    day.edit(110, steps=STEPS).mark("started", "RED-2", 105, told=115)
    assert day.spans["RED-2"] == (105, 225)


def test_a_running_batch_outlives_its_recipe_and_its_material():
    day = case("two-recipes").edit(
        40,
        recipes="recipe\nBLUE",
        steps="recipe,step,material,minutes\nBLUE,1,blue,30",
        materials="material\nwater\nblue",
        compatibility="material,T,U\nwater,x,\nblue,,x",
        orders=orders("BLUE,1,SO-2,"),
    )
    assert day.spans == {"RED-1": (0, 120), "BLUE-1": (120, 150)}


def test_a_vessel_that_leaves_the_tables_finishes_its_batch_and_stays_on_the_chart():
    free = {"recipes": "recipe\nRED\nBLUE", "orders": orders("RED,4,,")}
    day = case("two-vessels", **free)
    leaving = next(bar for bar in day.bars(Style.BATCH) if bar.unit == "V2")
    day.edit(40, vessels="vessel\nV1")
    assert [bar[:3] for bar in day.bars(Style.BATCH) if bar.unit == "V2"] == [leaving[:3]]
    assert len(day.spans) == 4 and day.down == [] and not day.plan.held
    assert len(day.next_period(1000).plan.history.batches) == 4


def test_renaming_changes_nothing_but_the_names():
    day = case("two-recipes").tell(10, "down", unit="L2", until=100).mark("started", "RED-1", 0, 20)
    spans = day.spans
    day.edit(
        30,
        vessels="vessel\nTank",
        lines="line,type\nL1,T\nPigment,U\nL3,W",
        materials="material\nwater\nrood\nblue\nspare",
        compatibility="material,T,U,W\nwater,x,,\nrood,,x,\nblue,,x,\nspare,,,x",
        recipes="recipe\nROOD\nBLUE",
        steps="recipe,step,material,minutes\nROOD,1,water,30\nROOD,2,MIX,60\nROOD,3,rood,30\n"
        "BLUE,1,water,30\nBLUE,2,MIX,60\nBLUE,3,blue,30",
        orders=orders("ROOD,1,SO-1,2027-01-11 08:00", "BLUE,1,SO-2,"),
    )
    assert (day.spans, day.down) == (spans, [("Pigment", 10, 100)])
    assert {(bar.unit, bar.recipe) for bar in day.bars(Style.BATCH)} == {
        ("Tank", "ROOD"),
        ("Tank", "BLUE"),
    }


def test_a_new_start_moves_no_work():
    day = case("one-vessel").mark("done", "RED-1", 125).edit(70, {"start": "2027-01-11 07:00"})
    assert (day.spans["RED-1"], day.spans["RED-2"]) == ((-60, 65), (65, 185))


def test_a_plan_of_another_plant_is_refused():
    with pytest.raises(InputError, match="made for another plant"):
        replan(sample("master-four"), case("one-vessel").plan, 10)


@pytest.mark.parametrize(
    ("rows", "left"),
    [
        (["RED,2,,600"], 2),  # the finished order is deleted
        (["BLUE,1,,", "RED,1,,130", "RED,2,,600"], 3),  # a row is put in above
        (["RED,2,,130", "RED,2,,600"], 3),  # one more of the finished order
        (["RED,1,,130", "RED,2,,900"], 2),  # another date
        (["RED,1,,130", "RED,2,,600", "RED,1,,130"], 3),  # the same order once more
        (["RED,1,,130", "RED,1,,600"], 1),
    ],
)
def test_an_order_without_a_name_is_known_by_its_row(rows, left):
    day = case("one-vessel", orders=orders("RED,1,,130", "RED,2,,600"))
    day.edit(120, orders=orders(*rows))
    assert (day.spans["RED-1"], len(day.left)) == ((0, 120), left)


def test_next_period_takes_what_is_made_off_an_order_without_a_name():
    day = case("one-vessel", orders=orders("RED,3,,")).next_period(130)
    assert day.plant.tables["orders"].column("batches") == ["2"]
    assert day.edit(0, orders=orders("RED,3,,")).spans.keys() == {"RED-2", "RED-3", "RED-4"}


def test_the_plant_of_a_next_period_plans_only_what_is_left():
    day = case("cleaning-inside").next_period(270)
    assert day.plant.tables["orders"].records()[0]["batches_closed"] == "2"
    assert solve(day.plant, iterations=0).summary["batches"] == 2


def test_a_batch_whose_order_was_deleted_can_still_be_marked_and_counts_when_that_returns():
    day = case("two-recipes")
    both = day.plant.tables["orders"]
    day.edit(100, orders=orders("RED,1,SO-1,2027-01-11 08:00")).mark("started", "BLUE-1", 150)
    day.plant = day.plant.with_tables(day.plant.tables.with_table("orders", both))
    assert day.tell(160).spans == {"RED-1": (0, 120), "BLUE-1": (150, 270)}


def test_a_withdrawn_cancellation_brings_the_same_batches_back():
    day = case("two-orders")
    names = day.spans.keys()
    assert len(day.tell(10, "cancel", batch="FRIDAY").spans) == 2
    assert day.withdraw(20, 1).spans.keys() == names


def test_a_rejected_batch_of_a_cancelled_order_is_not_made_again():
    day = case("cleaning-inside").tell(10, "cancel", batch="SO-1")
    assert day.tell(20, "reject", batch="PURPLE-1").left == []


def test_the_operator_gives_a_batch_to_another_order():
    day = case("two-orders")
    running = min(day.spans, key=day.spans.get)
    day.tell(10, "serves", batch=running, order="friday")
    assert sorted(day.left) == ["FRIDAY", "TODAY", "TODAY"]
    assert sorted(day.withdraw(11, 1).left) == ["FRIDAY", "FRIDAY", "TODAY"]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("done", {"batch": "RED-1", "time": 50}),
        ("started", {"batch": "BLUE-1", "time": 0}),
        ("started", {"batch": "BLUE-1", "time": 100}),
        ("started", {"batch": "RED-1", "time": 90}),
        ("down", {"unit": "V1"}),
        ("down", {"unit": "V1", "scrap": True, "until": 500}),
        ("no-material", {"material": "red"}),
        ("reject", {"batch": "RED-1"}),
        ("late", {"batch": "RED-1", "minutes": 100}),
    ],
)
def test_a_backdated_mistake_that_is_withdrawn_restores_every_batch(name, values):
    day = case("two-recipes")
    spans, cost = day.tell(200).spans, day.plan.summary["total_cost"]
    assert day.tell(200, name, at=40, **values).spans != spans
    assert (day.withdraw(200, 1).spans, day.plan.summary["total_cost"]) == (spans, cost)


def test_reports_out_of_order_give_the_downtime_that_they_would_in_order():
    day = case("two-recipes").tell(130, "back", at=110, unit="L2")
    assert day.tell(135, "down", at=80, unit="L2").down == [("L2", 80, 110)]
    assert day.spans["RED-1"] == (0, 140)


def test_an_announced_stop_does_not_end_a_breakdown_that_it_falls_in():
    day = case("two-recipes").tell(0, "down", at=300, unit="L3", until=400)
    stops = day.tell(100, "down", unit="L3").plant.planner.floor.downtime(day.plan.events)
    assert sorted((stop.start, stop.end) for stop in stops) == [(100, float("inf")), (300, 400)]


LAST_OF_THE_DAY = {"start": "2027-01-11 20:00"}


@pytest.mark.parametrize(("overtime", "end", "worked"), [(0, 630, 0), (30, 130, 10), (5, 630, 0)])
def test_a_short_delay_does_not_strand_a_batch(overtime, end, worked):
    day = case("two-recipes", {**LAST_OF_THE_DAY, "overtime_minutes": overtime})
    day.mark("started", "RED-1", 10)
    assert (day.spans["RED-1"], day.plan.summary["overtime"]) == ((10, end), worked)
    assert day.spans["BLUE-1"][0] >= 600
    assert ("overtime" in day.plant.planner.figures(day.plan)[0].note) == bool(worked)
    day.tell(20, "down", unit="L3", strategy="cheapest").next_period(125)
    assert day.tell(1, "back", unit="L3").spans["RED-1"] == (-115, end - 125)


def test_the_checker_allows_no_more_overtime_than_the_setting():
    day = case("two-recipes", {**LAST_OF_THE_DAY, "overtime_minutes": 30})
    day.mark("started", "RED-1", 10)
    verdict = check(changed(day.plant, {"overtime_minutes": 5}), day.plan)
    assert [violation.rule for violation in verdict.violations] == ["hours"]


def test_a_batch_started_on_a_closed_day_runs_on_in_the_next_period():
    day = case("friday-night").mark("started", "RED-1", 700).next_period(710)
    assert day.tell(5, "down", unit="L3").spans["RED-1"] == (-10, 110)


@pytest.mark.parametrize(("frozen", "first"), [(0, "NEW"), (120, "SO-1"), (400, "SO-1")])
def test_the_frozen_minutes_keep_their_order_against_a_new_order(frozen, first):
    day = case("cleaning-inside", {"frozen_minutes": frozen})
    rows = orders("PURPLE,4,SO-1,", "PURPLE,1,NEW,2027-01-11 09:00")
    left = day.edit(60, orders=rows, strategy="cheapest").left
    assert left[0] == first
    assert left.index("NEW") == {0: 0, 120: 1, 400: 3}[frozen]


def test_an_overdue_held_order_counts_as_late_and_nothing_made_proves_nothing():
    day = case("one-vessel").tell(0, "down", unit="V1").tell(180)
    summary = day.plan.summary
    assert (summary["late_orders"], summary["late_cost"]) == (1, 60)
    assert (summary["status"], "lower_bound" in summary) == ("feasible", False)


def test_a_stop_told_after_next_period_brings_a_filed_batch_back():
    day = case("two-recipes").next_period(130)
    assert "RED-1" not in day.spans
    day.tell(5, "down", at=-30, unit="L2", until=20)
    assert day.spans["RED-1"] == (-130, 40) and not day.plan.history.batches
    assert day.withdraw(5, 1).spans["RED-1"] == (-130, -10)


def test_a_batch_of_long_ago_can_be_corrected_and_rejected():
    day = case("two-recipes").mark("done", "RED-1", 125).next_period(300)
    day.next_period(2 * WEEK).next_period(1)
    ago = 2 * WEEK + 301
    assert (day.plan.events, day.plan.history.work, day.plan.register.batches) == ((), (), ())
    day.mark("done", "red-1", 118 - ago, told=0)
    assert day.plan.history.batch["RED-1"].end == 118 - ago
    assert day.withdraw(0, 1).plan.history.batch["RED-1"].end == 125 - ago
    assert day.tell(0, "reject", batch="BLUE-1").left == ["SO-2"]
    assert day.next_period(500).plan.history.batch["BLUE-1R"].outcome == "made"


def test_old_downtime_leaves_the_journal_and_the_table_for_the_history():
    day = case("two-recipes", downtime="unit,from,until\nL3,10,20")
    day.tell(30, "down", unit="L1", until=40).tell(50, "down", unit="spare").next_period(2 * WEEK)
    assert sorted(stop.unit for stop in day.plan.history.stops) == ["L1", "L3"]
    assert [unit for unit, *_ in day.down] == ["spare"]
    assert (len(day.plan.events), day.plant.tables["downtime"].rows) == (1, ())


def test_a_batch_stays_scrapped_when_its_stop_is_older_than_its_remake():
    day = case("one-vessel").tell(30, "down", unit="V1", until=40, scrap=True)
    day.next_period(1000).next_period(WEEK + 60 - 1000)
    day.tell(0, "down", at=-10, unit="L3", until=-5)
    scrapped = day.plan.history.batch["RED-1"]
    assert (scrapped.outcome, scrapped.end) == ("scrapped", 30 - WEEK - 60)
    assert [stop.unit for stop in day.next_period(1000).plan.history.stops] == ["V1"]


def test_a_batch_scrapped_while_it_waits_for_a_line_never_reaches_its_next_step():
    day = case(
        "two-vessels",
        materials="material,manual\nred,\nblue,\nsalt,yes",
        steps="recipe,step,material,minutes\nRED,1,red,40\nRED,1,salt,10\nRED,2,blue,20"
        "\nBLUE,1,MIX,5",
        orders="recipe,batches\nRED,2",
    )
    day.mark("started", "RED-1", 0, unit="V1").mark("started", "RED-2", 1, unit="V2")
    day.tell(30, "down", unit="V2", until=35, scrap=True).mark("done", "RED-1", 58)
    assert [a.details.get("step", 1) for a in day.plan.activities if a.batch == "RED-2"][-1] == 1
    assert day.spans["RED-1"] == (0, 58)


def test_a_pin_carries_on_and_a_drag_keeps_the_marks():
    day = case("cleaning-inside").mark("started", "PURPLE-1", 5)
    day.plan = edit(day.plant, day.plan, Move(("PURPLE-4",), "V1", 600))
    day.next_period(100)
    assert (day.spans["PURPLE-1"], day.spans["PURPLE-4"]) == ((-95, 25), (500, 620))
    assert {pin.value for pin in day.plan.pins} == {"V1", 500}


def test_a_plan_that_belies_its_journal_is_invalid():
    day = case("two-recipes").mark("done", "RED-1", 125)
    other = replace(event(day.plant, "done", 110, batch="RED-1", time=110), told=125)
    plan = replace(day.plan, events=(other,))
    with pytest.raises(InvalidPlan, match="RED-1 ends at Mon 11 Jan 08:05, but entry 1 says"):
        Shift(day.plant, plan).tell(130)


def test_a_mark_without_a_time_is_as_planned_unless_it_says_otherwise():
    day = (
        case("two-vessels").tell(125, "done", batch="RED-1").tell(126, "done", 118, batch="BLUE-1")
    )
    day.tell(130, "started", batch="RED-2", unit="V2")
    assert (day.spans["RED-1"][1], day.spans["BLUE-1"][1], day.spans["RED-2"][0]) == (120, 118, 130)

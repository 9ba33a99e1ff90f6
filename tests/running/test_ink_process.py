"""A running ink plant with stock, containers and filling, against what an operator expects."""

from tests.plants.dosing.process.works import MONDAY, TWO_SHIFTS, filling, starts, times, works
from tests.running.support import Shift

MIXED = "recipe,step,material,minutes,kg\nR,1,RAW16,10,200\nR,2,MIX,50,"


def stocked(rows, batches=2, **tables):
    orders = f"recipe,batches,order\nR,{batches},SO-1"
    usual = {"steps": MIXED, "orders": orders, "stock": f"material,kg,available\n{rows}"}
    return Shift(works(MONDAY, **usual | tables))


def reasons(shift):
    return {held.batch: held.reason for held in shift.plan.held}


def in_store(shift):
    return shift.plant.planner.materials(shift.plan).stocks[0].level_at(shift.plan.now)


def test_a_rejected_batch_uses_its_materials_twice():
    shift = stocked("RAW16,450,").tell(60, "reject", batch="R-1")
    assert len(reasons(shift)) == 1
    assert set(reasons(shift).values()) == {"RAW16 is 150 kg short"}
    assert reasons(shift.withdraw(60, 1)) == {}


def test_a_count_holds_a_batch_and_a_delivery_frees_it():
    shift = stocked("RAW16,450,").tell(30, "count", material="RAW16", kg=60)
    assert reasons(shift) == {"R-2": "RAW16 is 140 kg short"}
    shift.edit(40, stock="material,kg,available\nRAW16,450,\nRAW16,140,200")
    assert starts(shift.plan) == {"R-1": 0, "R-2": 200}


def test_a_count_in_mid_dose_leaves_the_rest_of_that_dose_to_come():
    shift = stocked("RAW16,1000,").tell(5, "count", material="RAW16", kg=299)
    assert reasons(shift) == {"R-2": "RAW16 is 1 kg short"}


def test_a_count_limits_a_material_that_had_no_stock():
    shift = Shift(works(steps=MIXED, orders="recipe,batches\nR,2"))
    assert reasons(shift.tell(30, "count", material="RAW16", kg=0)) == {
        "R-2": "RAW16 is 200 kg short"
    }


def test_a_count_told_late_takes_back_a_start_that_was_only_assumed():
    shift = stocked("RAW16,450,").tell(80, "count", at=30, material="RAW16", kg=0)
    assert starts(shift.plan) == {"R-1": 0}
    assert starts(shift.withdraw(85, 1).plan) == {"R-1": 0, "R-2": 60}


def test_a_delivery_that_turns_out_late_takes_back_the_start_that_waited_for_it():
    shift = stocked("RAW16,250,\nRAW16,200,100")
    shift.edit(120, stock="material,kg,available\nRAW16,250,\nRAW16,200,300")
    assert starts(shift.plan) == {"R-1": 0, "R-2": 300}


def test_a_batch_that_is_reported_started_had_its_stock_whatever_the_books_say():
    shift = stocked("RAW16,250,\nRAW16,200,300").mark("started", "R-2", 70)
    assert shift.spans["R-2"] == (70, 130)
    assert in_store(shift.tell(310)) == 50


def test_next_period_writes_what_is_left_and_a_late_report_still_counts():
    shift = stocked("RAW16,450,\nRAW16,100,30\nRAW16,70,900").next_period(130)
    assert shift.plant.tables["stock"].rows == (("RAW16", "150", ""), ("RAW16", "70", "770"))
    shift.tell(5, "down", at=-75, unit="V1", until=60)
    assert in_store(shift) == 350  # R-2 has not run after all


def test_an_edit_of_the_stock_after_next_period_wins():
    shift = stocked("RAW16,450,").next_period(130).edit(5, stock="material,kg\nRAW16,900")
    assert in_store(shift) == 900


def test_next_period_keeps_what_is_left_in_each_container():
    materials = "material,container_kg,swap_minutes\nRAW16,500,7"
    shift = stocked("RAW16,900,", 3, materials=materials).next_period(120)
    assert shift.plant.tables["state"].records()[0] == {"unit": "L", "holds": "RAW16", "kg": "100"}
    assert times(shift.tell(1).plan, "dose", "swaps") == [(0, 17, 1)]


def test_a_dose_that_a_breakdown_cuts_weighs_the_same_in_all():
    shift = stocked("RAW16,400,").tell(4, "down", unit="L", until=30)
    assert times(shift.plan, "dose", "kg")[:2] == [(0, 4, 80), (30, 36, 120)]
    assert not shift.plan.held


def test_the_surplus_of_a_full_batch_serves_a_raised_order():
    shift = Shift(works(steps=MIXED, orders="recipe,kg,order\nR,1400,SO-1")).tell(130)
    assert len(shift.edit(130, orders="recipe,kg,order\nR,1900,SO-1").spans) == 2
    assert len(shift.edit(130, orders="recipe,kg,order\nR,2100,SO-1").spans) == 3


def test_an_order_that_changes_from_batches_to_kg_keeps_what_is_made():
    recipes = "recipe,batch_kg,min_kg\nR,1000,300"
    shift = Shift(works(steps=MIXED, recipes=recipes, orders="recipe,batches,order\nR,2,SO-1"))
    shift.edit(30, orders="recipe,kg,order\nR,1600,SO-1")
    assert [dose[2] for dose in times(shift.plan, "dose", "batch_kg")] == [1000, 600]


def test_a_started_batch_keeps_its_weight_when_the_recipe_gets_another():
    shift = Shift(works(steps=MIXED, orders="recipe,kg,order\nR,2000,SO-1"))
    shift.edit(5, recipes="recipe,batch_kg\nR,500")
    assert [dose[2] for dose in times(shift.plan, "dose", "batch_kg")] == [1000, 500, 500]


def test_a_rush_order_in_kg_enters_the_table_in_kg():
    shift = Shift(works(MONDAY, steps=MIXED)).tell(5, "rush", recipe="R", kg=1500, order="HOT")
    (row,) = shift.next_period(130).plant.tables["orders"].records()
    assert (row["order"], row["batches"], row["kg"], row["kg_closed"]) == (
        "HOT",
        "",
        "1500",
        "1000",
    )


def test_the_next_batch_may_start_in_a_vessel_while_the_last_is_being_filled():
    shift = Shift(filling()).mark("started", "R-1", 0).mark("started", "R-2", 50)
    shift.mark("done", "R-1", 110)
    assert shift.spans == {"R-1": (0, 50), "R-2": (50, 110)}
    assert max(a.end for a in shift.plan.activities if a.batch == "R-1") == 110


def test_a_vessel_that_breaks_down_spoils_nothing_that_has_left_it():
    shift = Shift(filling()).tell(90, "down", unit="V1", until=200, scrap="yes")
    assert {b.name for b in shift.plan.register.batches if b.fate == "scrapped"} == {"R-2"}
    assert times(shift.plan, "equipment") == [(60, 105), (260, 305)]


def test_a_batch_scrapped_in_its_vessel_is_lost_with_all_its_kg():
    plant = works(MONDAY, recipes="recipe,batch_kg\nR,1000", orders="recipe,kg,order\nR,2750,SO-1")
    shift = Shift(plant).tell(5, "down", unit="V1", until=40, scrap="yes")
    batches = shift.plan.register.batches
    assert [batch.lost for batch in batches if batch.lost] == [1000]
    assert sum(batch.amount - batch.lost for batch in batches if batch.fate != "dropped") == 3000


def test_without_a_filler_a_running_batch_goes_into_containers_and_is_held_there():
    shift = Shift(filling()).tell(30, "down", unit="F")
    assert set(reasons(shift)) == {"R-1", "R-2"}
    assert times(shift.plan, "mix") == [(0, 60)]
    shift.tell(100, "back", unit="F")
    assert times(shift.plan, "equipment") == [(100, 145), (160, 205)]


def test_a_rest_that_begins_late_still_runs_through_the_night():
    steps = "recipe,step,material,minutes,unattended\nR,1,MIX,60,\nR,2,,1080,yes\nR,3,MIX,30,"
    shift = Shift(works(MONDAY, shifts=TWO_SHIFTS, steps=steps)).mark("started", "R-1", 120)
    assert times(shift.tell(1100).plan, "mix") == [(120, 180), (180, 1260), (1440, 1470)]
    assert times(shift.mark("done", "R-1", 1460).plan, "mix")[2] == (1440, 1460)

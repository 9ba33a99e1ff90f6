"""Weights, stock, containers, people and filling, each on a plant that can be worked by hand."""

import pytest

from ink_planner import Move, Refused, edit, solve
from tests.plants.dosing.process.works import (
    FILLER,
    MONDAY,
    THREE_VESSELS,
    TWO_SHIFTS,
    filling,
    planned,
    starts,
    times,
    works,
)

FLOWING = {
    "lines": "line,type,kg_per_min\nL,pipe,20",
    "steps": "recipe,step,material,minutes,kg\nR,1,RAW16,2,200",
}
DELIVERY = "material,kg,available\nRAW16,250,\nRAW16,200,300"
BY_HAND = "recipe,step,material,minutes,people\nR,1,salt,10,1"
RESTING = """recipe,step,material,minutes,unattended
    R,1,RAW16,60,\nR,2,,1080,yes\nR,3,MIX,30,"""


def test_an_order_in_kg_is_rounded_up_to_full_batches_and_shows_its_surplus():
    plant = works(orders="recipe,kg\nR,2400", **FLOWING)
    plan = planned(plant)
    assert times(plan, "dose", "batch_kg", "kg") == [
        (0, 12, 1000, 200),
        (12, 24, 1000, 200),
        (24, 36, 1000, 200),
    ]
    sheets = {sheet.title: sheet for sheet in plant.planner.sheets(plan)}
    assert sheets["Orders in kg"].rows == (("", "R", 2400, 3, 3000, 600),)


def test_with_a_smallest_batch_it_is_cut_into_equal_ones_whose_doses_scale():
    recipes = "recipe,batch_kg,min_kg\nR,1000,300"
    plan = planned(works(orders="recipe,kg\nR,2400", recipes=recipes, **FLOWING))
    assert times(plan, "dose", "batch_kg", "kg") == [
        (0, 10, 800, 160),
        (10, 20, 800, 160),
        (20, 30, 800, 160),
    ]


@pytest.mark.parametrize(
    ("vessels", "kg", "weights"),
    [
        ("V1,,", 100, [300]),
        ("V1,,600", 1500, [500] * 3),
        ("V1,100,500\nV2,900,2000", 700, [350] * 2),
        ("V1,900,2000", 1200, [900] * 2),
    ],
)
def test_batches_are_the_fewest_that_fit_a_vessel(vessels, kg, weights):
    plant = works(
        vessels=f"vessel,min_kg,max_kg\n{vessels}",
        recipes="recipe,batch_kg,min_kg\nR,1000,300",
        orders=f"recipe,kg\nR,{kg}",
    )
    assert [dose[2] for dose in times(planned(plant), "dose", "batch_kg")] == weights


def test_a_batch_goes_only_in_a_vessel_that_it_fits_and_that_its_line_reaches():
    vessels = "vessel,max_kg\nV1,500\nV2,\nV3,"
    lines = 'line,type,vessels\nL,pipe,"V1, V2"'
    plant = works(vessels=vessels, lines=lines, orders="recipe,batches\nR,3")
    plan = planned(plant)
    assert {activity.details["vessel"] for activity in plan.activities} == {"V2"}
    with pytest.raises(Refused, match="1,000 kg of R can only be made in V2"):
        edit(plant, plan, Move(("R-1",), "V1", 0))


def test_minutes_may_be_empty_where_the_flow_gives_the_time():
    steps = "recipe,step,material,kg\nR,1,RAW16,200"
    assert times(planned(works(lines=FLOWING["lines"], steps=steps)), "dose") == [(0, 10)]


@pytest.mark.parametrize("method", ["auto", "classic", "exact"])
def test_a_batch_starts_only_when_its_stock_is_there_and_is_held_without(method):
    plant = works(vessels=THREE_VESSELS, orders="recipe,batches\nR,3", stock=DELIVERY)
    plan = planned(plant, method=method)
    assert sorted(starts(plan).values()) == [0, 300]
    assert [held.reason for held in plan.held] == ["RAW16 is 150 kg short"]
    said = " ".join(plan.details.get("notes", ()))
    assert ("does not cover stock" in said) == (method != "auto")


def test_scarce_stock_goes_where_lateness_costs_most():
    orders = "recipe,batches,order,due,priority\nR,1,idle,,5\nR,1,low,20,1\nR,1,high,30,3"
    plant = works({"late_cost_per_hour": 60}, vessels=THREE_VESSELS, orders=orders, stock=DELIVERY)
    plan = planned(plant)
    assert starts(plan) == {"R-3": 0, "R-2": 300}
    assert [held.batch for held in plan.held] == ["R-1"]


def test_the_search_gives_early_stock_to_the_lesser_order_if_the_greater_can_wait():
    plant = works(
        {"late_cost_per_hour": 60},
        vessels="vessel\nV1\nV2",
        recipes="recipe,batch_kg,vessels\nR,1000,V1\nS,1000,V2",
        steps="recipe,step,material,minutes,kg\nR,1,RAW16,10,200\nS,1,RAW16,10,200",
        orders="recipe,batches,due,priority\nR,1,400,3\nS,1,20,1",
        stock=DELIVERY,
    )
    assert starts(planned(plant)) == {"S-1": 0, "R-1": 300}


def test_a_dose_pauses_to_swap_an_empty_container():
    plant = works(
        materials="material,container_kg,swap_minutes\nRAW16,300,7",
        state="unit,holds,kg\nL,RAW16,50",
        orders="recipe,batches\nR,3",
    )
    plan = planned(plant)
    assert times(plan, "dose", "swaps") == [(0, 17, 1), (17, 34, 1), (34, 44, None)]
    assert [(f.at, f.is_swap) for f in plant.planner.materials(plan).fetches] == [
        (2.5, True),
        (24.5, True),
    ]


def test_a_line_is_primed_for_each_new_material_also_when_it_was_empty():
    plant = works(
        lines="line,type,prime_minutes\nL,pipe,4",
        materials="material\nRAW16\nRAW17",
        compatibility="material,pipe\nRAW16,x\nRAW17,x",
        steps="recipe,step,material,minutes\nR,1,RAW16,10\nR,2,RAW17,10",
        cleanings="cleaning,minutes,cost\nCIP,20,50",
        changeovers="on,from,to,cleaning\n*,*,*,CIP",
    )
    plan = planned(plant)
    assert times(plan, "dose") == [(4, 14), (38, 48)]
    assert times(plan, "cleaning", "cleaning") == [(0, 4, "priming"), (14, 38, "CIP")]
    assert (plan.summary["changeovers"], plan.summary["changeover_cost"]) == (1, 50)


@pytest.mark.parametrize(("operators", "end"), [(1, 30), (3, 10)])
def test_three_additions_by_hand_take_turns_with_one_operator(operators, end):
    orders = "recipe,batches\nR,3"
    plant = works({"operators": operators}, vessels=THREE_VESSELS, steps=BY_HAND, orders=orders)
    summary = planned(plant).summary
    assert (summary["makespan"], summary["status"]) == (end, "optimal")


def test_the_only_operator_washes_first_where_that_ends_the_plan_sooner():
    plant = works(
        {"operators": 1},
        vessels="vessel\nV1\nV2",
        recipes="recipe,vessels\nR,V1\nS,V2",
        steps=f"{BY_HAND}\nS,1,MIX,5,",
        cleanings="cleaning,minutes,cost,people\nwash,20,0,1",
        changeovers="on,from,to,cleaning\nvessel,*,*,wash",
        orders="recipe,batches\nR,1\nS,1",
        state="unit,holds\nV2,R",
    )
    assert planned(plant).summary["makespan"] == 30


def test_each_shift_has_its_own_crew_and_rate():
    shifts = "day,from,until,operators,hour_cost\ndaily,06:00,07:00,1,\ndaily,07:00,09:00,2,45"
    steps = "recipe,step,material,minutes,people\nR,1,salt,30,2"
    plan = planned(works(MONDAY, shifts=shifts, steps=steps))
    assert times(plan, "dose") == [(60, 90)]
    assert plan.summary["labour_cost"] == 1 * 20 + 2 * 45 / 2


def test_an_unattended_rest_runs_through_the_night():
    plant = works(MONDAY, shifts=TWO_SHIFTS, steps=RESTING)
    plan = planned(plant)
    assert times(plan, "mix") == [(60, 1140), (1440, 1470)]
    assert plant.planner.clock.label(plan.summary["makespan"]) == "Tue 12 Jan 06:30"
    assert (plan.summary["overtime"], plan.summary["status"]) == (0, "optimal")


def test_the_steps_after_a_rest_wait_for_the_morning_if_they_would_not_end_by_closing():
    steps = """recipe,step,material,minutes,unattended
        R,1,MIX,60,\nR,2,,840,yes\nR,3,MIX,40,\nR,4,MIX,40,"""
    plan = planned(works(MONDAY, shifts=TWO_SHIFTS, steps=steps))
    assert times(plan, "mix")[2:] == [(1440, 1480), (1480, 1520)]


@pytest.mark.parametrize(("after_vessel", "end"), [("no", 210), ("yes", 165)])
def test_filling_from_containers_frees_the_vessel(after_vessel, end):
    summary = planned(filling(after_vessel)).summary
    assert (summary["makespan"], summary["status"]) == (end, "optimal")


def test_an_order_is_finished_when_it_is_filled_and_may_wait_for_that_overnight():
    shifts = "day,from,until\ndaily,06:00,07:30"
    settings = MONDAY | {"late_cost_per_hour": 60}
    plan = planned(filling("yes", settings, shifts=shifts, orders="recipe,batches,due\nR,1,90"))
    assert times(plan, "equipment") == [(1440, 1485)]
    assert plan.summary["lateness"] == 1485 - 90


def test_a_filler_is_cleaned_by_recipe_or_family():
    steps = "".join(f"\n{r},1,MIX,10,,\n{r},2,,30,filler,yes" for r in "RST")
    plant = works(
        lines=FILLER,
        recipes="recipe,family\nR,light\nS,light\nT,dark",
        steps=f"recipe,step,material,minutes,equipment,after_vessel{steps}",
        cleanings="cleaning,minutes,cost\nrinse,5,1\nflush,20,30",
        changeovers="on,from,to,cleaning\nfiller,light,*,rinse\nfiller,*,*,flush",
        orders="recipe,batches\nT,1\nS,1\nR,1",
    )
    plan = planned(plant)
    assert [each[2] for each in times(plan, "cleaning", "cleaning")] == ["rinse", "rinse"]
    assert plan.summary["makespan"] == 10 + 3 * 30 + 2 * 5


def test_a_long_queue_at_the_filler_is_served_in_turn():
    plant = filling(vessels=THREE_VESSELS, orders="recipe,batches\nR,90")
    assert solve(plant, iterations=0).summary["makespan"] == 60 + 90 * 45


def test_a_dragged_batch_takes_the_stock_with_it():
    plant = works(vessels=THREE_VESSELS, orders="recipe,batches\nR,2", stock=DELIVERY)
    plan = planned(plant)
    first, second = starts(plan)
    assert starts(edit(plant, plan, Move((second,), "V3", 0))) == {second: 0, first: 300}


def test_a_filling_can_be_dragged_to_the_other_filler():
    plant = filling(lines=f"{FILLER}\nF2,filler", orders="recipe,batches\nR,1")
    moved = edit(plant, planned(plant), Move(("R-1",), "F2", 60, "2:filler"))
    assert [a.unit for a in moved.activities if a.kind == "equipment"] == ["F2"]

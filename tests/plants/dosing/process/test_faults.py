"""What the tables may not say, and what the checker does not let pass."""

from dataclasses import replace

import pytest

from ink_planner import InputError, check, event, replan
from tests.plants.dosing.process.works import (
    FILLER,
    MONDAY,
    THREE_VESSELS,
    TWO_SHIFTS,
    filling,
    planned,
    works,
)

STEPS = "recipe,step,material,minutes,kg,people,unattended,equipment,after_vessel\n"


@pytest.mark.parametrize(
    ("tables", "place", "cause", "remedy"),
    [
        (
            {"vessels": "vessel,max_kg\nV1,800"},
            "recipes.batch_kg",
            "1,000 kg of R fits none of its vessels: V1 takes at most 800 kg",
            "max_kg of a vessel",
        ),
        (
            {"vessels": "vessel,max_kg\nV1,800", "recipes": "recipe,batch_kg,min_kg\nR,1000,300"},
            "orders.batches",
            "fits none of its vessels",
            "Order it in kg",
        ),
        (
            {"recipes": "recipe\nR", "orders": "recipe,kg\nR,500"},
            "orders.kg",
            "has no batch_kg",
            "Give its batch_kg",
        ),
        ({"orders": "recipe,batches,kg\nR,1,500"}, "orders.kg", "both", "Empty one"),
        ({"orders": "recipe,batches,kg\nR,,"}, "orders.batches", "No value", "Fill it in"),
        (
            {"steps": f"{STEPS}R,1,salt,5,,4"},
            "steps.people",
            "needs 4 people, but no shift has more than 3",
            "raise operators",
        ),
        (
            {"cleanings": "cleaning,minutes,cost,people\nCIP,5,0,4"},
            "cleanings.people",
            "no shift has more than 3",
            "Lower it",
        ),
        ({"stock": "material,kg\nRAW16,-5"}, "stock.kg", "-5", "0"),
        ({"steps": f"{STEPS}R,1,RAW16,,200"}, "steps.minutes", "no kg_per_min", "flow"),
        ({"steps": f"{STEPS}R,1,salt,,2"}, "steps.minutes", "uses no line", "Give its minutes"),
        ({"steps": f"{STEPS}R,1,,5,,,no"}, "steps.material", "No value", "Fill it in"),
        ({"steps": f"{STEPS}R,1,,5,,1,yes"}, "steps.people", "needs nobody", "Empty"),
        ({"steps": f"{STEPS}R,1,MIX,5,,,,,yes"}, "steps.after_vessel", "first step", "later step"),
        ({"steps": f"{STEPS}R,1,,5,,,,pipe"}, "steps.equipment", "dose RAW16", "of its own"),
        (
            {"steps": f"{STEPS}R,1,RAW16,5,,,,filler", "lines": FILLER},
            "steps.equipment",
            "both a material and equipment",
            "row of its own",
        ),
        (
            {
                "vessels": "vessel\nV1\nV2",
                "recipes": "recipe,vessels\nR,V1",
                "lines": "line,type,vessels\nL,pipe,V2",
            },
            "steps.step",
            "No line for RAW16 reaches V1",
            "vessels of line L",
        ),
        (
            {
                "materials": "material,container_kg\nRAW16,100",
                "state": "unit,holds,kg\nL,RAW16,150",
            },
            "state.kg",
            "more than a full container",
            "Lower it",
        ),
    ],
)
def test_bad_input_names_its_cell_cause_and_remedy(tables, place, cause, remedy):
    fault = works(**tables).errors[0]
    assert (f"{fault.table}.{fault.column}", fault.row) == (place, 2)
    assert cause in fault.cause
    assert remedy in fault.remedy


def test_a_note_of_kg_beside_batches_leaves_a_plant_without_weights_as_it_was():
    plant = works(recipes="recipe\nR", orders="recipe,batches,kg\nR,2,1800")
    assert [problem.warning for problem in plant.problems] == [True]
    assert planned(plant).summary["batches"] == 2


def test_a_rush_order_in_kg_needs_a_batch_weight():
    plant = works(recipes="recipe\nR")
    with pytest.raises(InputError, match="no batch_kg"):
        replan(plant, planned(plant), 1, [event(plant, "rush", 1, recipe="R", kg=500)])


@pytest.mark.parametrize(
    ("lenient", "stricter", "rule"),
    [
        ({}, {"stock": "material,kg,available\nRAW16,200,\nRAW16,400,300"}, "stock"),
        ({}, {"vessels": "vessel,max_kg\nV1,900\nV2,900\nV3,"}, "size"),
        (
            {"lines": "line,type\nL,pipe\nM,pipe\nN,pipe"},
            {"lines": "line,type,vessels\nL,pipe,V1\nM,pipe,V2\nN,pipe,V2\nO,pipe,"},
            "reach",
        ),
        ({}, {"materials": "material,container_kg,swap_minutes\nRAW16,300,5"}, "duration"),
        ({}, {"lines": "line,type,prime_minutes\nL,pipe,4"}, "cleaning"),
        ({"steps": f"{STEPS}R,1,salt,10,,1"}, {"steps": f"{STEPS}R,1,salt,10,,2"}, "people"),
    ],
)
def test_the_checker_finds_the_rule_that_a_plan_of_a_laxer_plant_breaks(lenient, stricter, rule):
    usual = {"vessels": THREE_VESSELS, "orders": "recipe,batches\nR,3"}
    usual["steps"] = f"{STEPS}R,1,RAW16,10,200\nR,2,MIX,60"
    plan = replace(planned(works(**usual | lenient)), register=None)
    assert {each.rule for each in check(works(**usual | stricter), plan).violations} == {rule}


def test_only_an_unattended_step_runs_through_closed_hours():
    def plant(unattended):
        steps = f"{STEPS}R,1,MIX,60\nR,2,MIX,1080,,,{unattended}"
        return works(MONDAY, shifts=TWO_SHIFTS, steps=steps)

    plan = replace(planned(plant("yes")), register=None)
    assert [each.rule for each in check(plant("no"), plan).violations] == ["hours"]


def test_a_plan_cannot_free_its_vessel_by_saying_so():
    plan = replace(planned(filling("yes")), register=None)
    assert "overlap" in {each.rule for each in check(filling("no"), plan).violations}


def test_a_batch_is_not_held_for_stock_that_is_there():
    orders = "recipe,batches\nR,2"
    plan = planned(works(orders=orders, stock="material,kg\nRAW16,250"))
    verdict = check(works(orders=orders, stock="material,kg\nRAW16,450"), plan)
    assert [each.rule for each in verdict.violations] == ["held"]

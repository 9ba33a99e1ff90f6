"""What-if and capacity on plants whose every figure can be worked out by hand."""

import pytest

from ink_planner.core.problems import InputError
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import sheet_of
from tests.plants.dosing.studies.test_studies import HEADER, ONE_LINE, demand, run

# A batch takes a vessel for an hour, and the crew costs 60 an hour. In 50 weeks one vessel makes
# 2,000 batches on days, for 120,000 of wages, and 4,000 on long days, for 240,000.
MIXING = {"steps": "recipe,step,material,minutes\nR,1,MIX,60\nB,1,MIX,60"}
MIXER = small_plant(**MIXING, vessels="vessel\nV1", orders="recipe,batches\nR,2")
CALENDAR = {"oee": 100, "working_weeks": 50}
VESSEL = HEADER + "Vessel,add vessel,,,90000,,"


def tables(*years, **more):
    rows = (f"{2027 + n},{batches}" for n, batches in enumerate(years))
    systems = "system,hours\ndays,40\nlong days,80"
    return {"systems": systems, "years": "\n".join(["year,batches", *rows]), **more}


def second_vessel(*years, plant=MIXER, **inputs):
    result = run(plant, "what-if", tables(*years, scenarios=VESSEL), **CALENDAR, **inputs)
    return result, result.summary["scenarios"][1]


def what_if(plant, rows):
    result = run(plant, "what-if", {"scenarios": HEADER + rows})
    return result, {each["scenario"]: each for each in result.summary["scenarios"]}


def test_making_less_is_no_saving():
    plant = small_plant(**ONE_LINE, orders="recipe,batches\nR,3\nB,1", demand=demand(R=8, B=2))
    result, found = what_if(plant, "Drop B,remove recipe,B\nLine,add line,pigment")
    assert result.summary["best"] == "Line" and result.graph.labels == ("Line",)
    assert (found["Drop B"]["loses"], found["Drop B"]["worth"]) == ({"B": 1}, 0)
    assert (
        '"Drop B" is not ranked: it gives up 1 batch of B (25% of the orders), and loses 20% of '
        "the yearly demand."
    ) in result.conclusion
    assert [row[0] for row in sheet_of(result, "Ranking").rows] == ["Line"]
    assert sheet_of(result, "Not ranked").rows[0][::2] == ("Drop B", 1)


@pytest.mark.parametrize(
    ("row", "orders", "reason"),
    [
        ("remove recipe,B", "R,1", "loses 50% of the yearly demand (B)"),
        ("remove material,blue", "R,1\nB,1", "leaves a material out of B"),
        ("add recipe,R,2,,G", "R,1", "also makes 2 batches of G"),
    ],
)
def test_other_output_is_shown_apart(row, orders, reason):
    plant = small_plant(**ONE_LINE, orders=f"recipe,batches\n{orders}", demand=demand(R=1, B=1))
    result, found = what_if(plant, f"x,{row}")
    assert (found["x"]["not_ranked"], result.summary["best"]) == (reason, None)


def test_a_tie_is_told():
    result, _ = what_if(small_plant(**ONE_LINE), "One,add line,pigment\nTwo,add line,pigment,2")
    assert 'Level with it, within the spread: "Two".' in result.conclusion


def test_a_full_stop_in_a_name_does_not_end_the_headline():
    result, _ = what_if(small_plant(**ONE_LINE), "No. 2,add line,pigment")
    assert result.headline == '"No. 2" ranks first: it saves EUR 980 of cleaning a year.'


def test_an_ordinary_period_makes_the_whole_of_an_order_that_is_partly_done():
    plant = small_plant(**ONE_LINE, orders="recipe,batches,order,batches_closed\nR,3,A,2")
    assert what_if(plant, "x,add vessel")[1]["As it is"]["batches"] == 3


def test_replacing_a_material_keeps_the_output():
    result, found = what_if(small_plant(**ONE_LINE), "x,remove material,blue,,,red")
    assert (result.summary["best"], found["x"]["cash_per_year"]) == ("x", 20 * 49)


@pytest.mark.parametrize("orders", ["R,1\nB,3", "R,1"])
def test_a_scenario_that_holds_batches_is_shown_apart(orders):
    plant = small_plant(
        {"change_lines_during_batch": "no"},
        steps="recipe,step,material,minutes\nR,1,red,5\nR,2,blue,5\nB,1,blue,5",
        orders=f"recipe,batches\n{orders}",
    )
    result, found = what_if(plant, "x,remove line,Q")
    assert (found["x"]["held"], result.summary["best"]) == (1, None)
    assert "cannot make 1 batch of R" in result.conclusion


def test_a_plant_that_no_longer_meets_the_demand_is_shown_apart():
    plant = small_plant(**MIXING, orders="recipe,batches\nR,2")
    scenario = HEADER + "x,remove vessel"
    result = run(plant, "what-if", tables(3000, 5000, scenarios=scenario), **CALENDAR)
    assert "cannot make 1,000 batches of the demand of 2028, even on long days" in result.conclusion


@pytest.mark.parametrize("operators", [0, 2])
def test_a_crew_cannot_be_judged_where_no_step_needs_people(operators):
    result, found = what_if(small_plant(**ONE_LINE), f"Crew,operators,,{operators}")
    assert (result.summary["best"], found["Crew"]["saving"]) == (None, 0)
    assert "cannot judge" in result.conclusion


def test_a_crew_is_planned_and_priced_where_steps_need_people():
    steps = "recipe,step,material,minutes,people\nR,1,MIX,60,1\nB,1,MIX,60,1"
    plant = small_plant({"operators": 3}, steps=steps)
    _, found = what_if(plant, "Two,operators,,2\nOne,operators,,1")
    assert (found["Two"]["makespan"], found["Two"]["saving"]) == (60, 60)
    assert (found["One"]["makespan"], found["One"]["saving"]) == (120, 60)


def test_hours_that_drop_no_shift_are_no_cash():
    result, vessel = second_vessel(1500, margin=100)
    assert (vessel["cleaning_saved_per_year"], vessel["hours_freed_per_year"]) == (0, 750)
    assert (vessel["payback_years"], vessel["worth"], result.summary["best"]) == (None, 0, None)
    # 750 hours are 45,000 of wages, or 1,500 more batches.
    assert vessel["paybacks"] == {"shifts": None, "nothing": None, "sales": 0.6, "hours": 2}
    assert "Those hours save no wages: the plant stays on days" in result.conclusion
    assert "unless the crew goes home unpaid when the work is done (2.0 years)" in result.conclusion


@pytest.mark.parametrize(
    ("assumption", "years", "told"),
    [("hours", 2, "If the crew goes home unpaid"), ("sales", 0.6, "If every hour freed makes")],
)
def test_another_assumption_is_named_with_its_payback(assumption, years, told):
    result, vessel = second_vessel(1500, margin=100, hours_worth=assumption)
    assert vessel["payback_years"] == years and told in result.conclusion


def test_hours_that_drop_a_shift_are_cash():
    result, vessel = second_vessel(3000)
    assert (vessel["cash_per_year"], vessel["payback_years"]) == (120_000, 0.75)
    assert "runs on days where today's plant needs long days" in result.conclusion


def test_hours_that_meet_more_demand_earn_its_margin():
    assert second_vessel(5000, margin=100)[1]["payback_years"] == 0.9
    result, vessel = second_vessel(5000)
    assert (vessel["payback_years"], result.summary["missing"]) == (None, ["margin"])
    assert "meets 1,000 batches of demand a year that today's plant cannot" in result.conclusion


def test_growth_brings_the_year_in_which_a_shift_is_saved():
    result, vessel = second_vessel(1500, growth=50)
    assert vessel["payback_years"] == 1.75 and "In 2028 it runs on days" in result.conclusion


def test_cleaning_saved_grows_with_the_demand():
    # The line saves 20 on two batches: 1,000 in the first year and 2,000 in the second.
    given = tables(100, 200, scenarios=HEADER + "Line,add line,pigment,,2000")
    line = run(small_plant(**ONE_LINE), "what-if", given).summary["scenarios"][1]
    assert (line["payback_years"], line["worth"]) == (1.5, 5000)


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("monthly", [125, 250, 500])
def test_capacity_and_what_if_agree(monthly, free):
    settings = {"operators": 0} if free else {}
    plant = small_plant(
        settings,
        **MIXING,
        vessels="vessel\nV1",
        orders="recipe,batches\nR,2",
        demand=demand(R=monthly),
    )
    bought, _ = second_vessel(plant=plant, margin=1)
    capacity = run(plant, "capacity", tables(), **CALENDAR)
    one, two = capacity.summary["costs"][:2]
    (row,) = sheet_of(bought, "Year by year").rows
    assert row[2:] == (
        *(two["cleaning_saved"], two["hours_freed"], one["system"], two["system"]),
        *(one["wages"] - two["wages"], two["batches"] - one["batches"]),
    )
    assert two["wages_saved"] == (120_000 if monthly == 250 and not free else 0)
    assert ("save no wages" in capacity.conclusion) == ("save no wages" in bought.conclusion)


def test_time_is_left_out_where_nothing_hurries_a_plan():
    plant = small_plant({"operators": 0}, **MIXING, vessels="vessel\nV1")
    result, vessel = second_vessel(1500, plant=plant)
    assert vessel["hours_freed_per_year"] == 0 and "time is left out" in result.notes[-1]


@pytest.mark.parametrize(
    ("inputs", "column"),
    [({"hours_worth": "sales"}, "margin"), ({"cycles_per_year": 10}, "cycles_per_year")],
)
def test_inputs_that_do_not_go_together_are_named(inputs, column):
    with pytest.raises(InputError) as fault:
        second_vessel(1500, **inputs)
    assert fault.value.problems[0].column == column

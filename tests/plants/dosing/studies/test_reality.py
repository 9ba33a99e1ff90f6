"""Plan against reality, on histories that are made by reporting, as an operator would."""

import statistics
from functools import cache

import pytest

from ink_planner import export, load_plan
from ink_planner.api.planning import solve, study
from ink_planner.api.running import event, next_period, replan
from ink_planner.core.problems import InputError
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.studies.oracles import sheet_of
from tests.plants.dosing.studies.test_studies import ONE_LINE


def plant_with(orders, settings=None, **texts):
    """One vessel, in which a batch takes 35 minutes by the table."""
    return small_plant(settings, **ONE_LINE, orders=f"recipe,batches,order,due\n{orders}", **texts)


def mark(plant, kind, batch, time):
    return event(plant, kind, time, batch=batch, time=time)


def worked(plant, minutes, plan=None, reported=("started", "done")):
    """The next batches start when the plan says, and really take these minutes."""
    plan = plan or solve(plant, iterations=0)
    for real in minutes:
        stays = plant.planner.floor.stays(plan.activities).items()
        start, batch = min((stay.start, name) for name, stay in stays if stay.start >= plan.now)
        times = {"started": start, "done": start + real}
        events = [mark(plant, kind, batch, times[kind]) for kind in reported]
        plan = replan(plant, plan, start + real, events, strategy="wait")
    return plan


def reality(plant, plan, **inputs):
    return study(plant, "reality", inputs, plan=plan)


@cache
def slow_red():
    """Six batches of R at a median of 42 minutes, 20% over the table, and more to come."""
    plant = plant_with("R,13,,")
    return plant, worked(plant, [42, 40, 44, 42, 41, 60])


def test_a_recipe_that_always_takes_longer_is_corrected():
    plant, plan = slow_red()
    result = reality(plant, plan)
    assert sheet_of(result, "Durations").rows == (("R", 6, 35, 42, 20, 6, 0, "takes longer"),)
    assert "differ consistently from the tables: R +20%." in result.conclusion
    (offer,) = result.offers
    assert offer.tables["steps"].column("minutes") == ["12", "24", "6", "10", "20", "5"]
    assert reality(plant, plan, least_difference=25).offers == ()


def test_plans_kept_are_counted_within_the_tolerance():
    result = reality(*slow_red(), tolerance=7)
    assert sheet_of(result, "Plans kept").rows == (
        ("Starts", 6, 6, 0, 0, 0, 0),
        ("Ends", 6, 4, 0, 2, 7, 25),
    )
    assert "4 of 6 reported ends and 6 of 6 reported starts" in result.headline


def test_the_history_says_the_same_after_next_period_and_saving(tmp_path):
    plant, plan = slow_red()
    later, carried = next_period(plant, plan, plan.now)
    export(later, carried, tmp_path / "plan.json")
    assert reality(later, load_plan(tmp_path / "plan.json")).summary == reality(plant, plan).summary


@pytest.mark.parametrize("filed", [False, True])
def test_a_correction_is_not_offered_twice(filed):
    plant, plan = slow_red()
    if filed:
        plant, plan = next_period(plant, plan, plan.now)
    corrected = plant.with_tables(reality(plant, plan).offers[0].tables)
    plan = worked(corrected, [42] * 6, replan(corrected, plan, plan.now, strategy="wait"))
    result = reality(corrected, plan)
    assert sheet_of(result, "Durations").rows == (("R", 6, 42, 42, 0, 0, 0, "no clear difference"),)
    assert result.summary["left_out"] == {"were made to an earlier recipe": 6}


@pytest.mark.parametrize("minutes", [[42] * 5, [42, 42, 30, 42, 30, 42, 42]])
def test_few_or_scattered_times_correct_nothing(minutes):
    plant = plant_with("R,7,,")
    result = reality(plant, worked(plant, minutes))
    assert result.summary["recipes"][0]["difference_percent"] == 20 and result.offers == ()


@pytest.mark.parametrize("reported", [(), ("done",)])
def test_assumed_times_are_no_evidence(reported):
    plant = plant_with("R,6,A,500")
    result = reality(plant, worked(plant, [35] * 6, reported=reported))
    assert result.summary["recipes"] == [] and result.summary["starts"]["reported"] == 0
    assert result.summary["orders"][0]["verdict"] == ("on time" if reported else "not reported")
    assert ("it is not known if plans were kept" in result.conclusion) == (not reported)
    assert ("6 ends were reported exactly as planned" in " ".join(result.notes)) == bool(reported)


@pytest.mark.parametrize(("slip", "real"), [(7, 42), (-5, 35)])
def test_waiting_that_was_planned_is_not_the_recipe_s_time(slip, real):
    # The later batch waits for the one pigment line. If it ends early, it may have waited less.
    plant = small_plant(
        **{**ONE_LINE, "vessels": "vessel\nV1\nV2"}, recipes="recipe,vessels\nR,V1\nB,V2"
    )
    plan = solve(plant, iterations=0)
    batch, stay = max(plant.planner.floor.stays(plan.activities).items(), key=lambda s: s[1].end)
    assert stay.end - stay.start > 35
    marks = [
        mark(plant, "started", batch, stay.start),
        mark(plant, "done", batch, stay.end + slip),
    ]
    (recipe,) = reality(plant, replan(plant, plan, 90, marks, strategy="wait")).summary["recipes"]
    assert (recipe["expected"], recipe["real"]) == (35, real)


def test_a_night_in_the_vessel_and_a_slip_of_the_pen_are_left_out():
    shifts = "day,from,until\ndaily,06:00,12:00\ndaily,12:30,22:00"
    plant = plant_with("R,3,,", {"start": "2027-01-04 11:20"}, shifts=shifts)
    result = reality(plant, worked(plant, [80, 350, 36]))
    assert list(result.summary["left_out"].values()) == [1, 1]
    assert result.summary["recipes"][0]["real"] == 36


def test_orders_are_on_time_late_or_overdue():
    plant = plant_with("R,1,A,40\nR,1,B,75\nR,1,C,79\nR,1,D,900", {"late_cost_per_hour": 60})
    result = reality(plant, worked(plant, [40, 40]))
    found = [(o["order"], o["verdict"], o["lateness"]) for o in result.summary["orders"]]
    assert found == [("B", "late", 5), ("C", "overdue", 1), ("A", "on time", 0)]
    assert "Of 3 orders with a due date, 1 was on time; 1 is overdue" in result.conclusion


def test_downtime_is_summed_per_unit_up_to_now():
    plant = plant_with("R,1,,", downtime="unit,from,until,reason\nP,100,130,service\nW,900,950,")
    events = [
        event(plant, "down", 150, unit="P", until=160, reason="pump"),
        event(plant, "down", 180, unit="V1", reason="motor"),
    ]
    result = reality(plant, replan(plant, solve(plant, iterations=0), 200, events, strategy="wait"))
    assert sheet_of(result, "Downtime").rows == (
        ("P", 2, 40, 10, 20, "service"),
        ("V1", 1, 20, 20, 10, "motor"),
    )
    assert "P was down longest: 40 min in 2 stops, 20.0% of the time." in result.conclusion


def test_a_batch_that_met_a_breakdown_is_not_timed():
    plant = plant_with("R,1,,")
    events = [
        mark(plant, "started", "R-1", 0),
        event(plant, "down", 5, unit="P", until=30),
        mark(plant, "done", "R-1", 55),
    ]
    result = reality(plant, replan(plant, solve(plant, iterations=0), 60, events, strategy="wait"))
    assert result.summary["left_out"] == {"met a stop or closed hours": 1}


def test_a_kind_without_one_time_for_a_recipe_is_set_against_its_plans(monkeypatch):
    plant, plan = slow_red()
    monkeypatch.setattr(type(plant.planner.floor), "recipe_minutes", lambda floor, item: None)
    (recipe,) = reality(plant, plan).summary["recipes"]
    assert (recipe["expected"], recipe["real"], recipe["consistent"]) == (35, 42, True)


def test_without_a_plan_it_says_what_it_needs():
    with pytest.raises(InputError, match="--plan"):
        reality(small_plant(), None)


def test_robustness_takes_its_variation_from_enough_records():
    plant = plant_with("R,21,,")
    minutes = [38.5, 45.5] * 10  # 120% of the table, give or take a twelfth
    nearly = worked(plant, minutes[:19])
    assert "has 19 of the 20 timed batches" in study(plant, "robustness", plan=nearly).conclusion
    plan = worked(plant, minutes[19:], nearly)
    summary = study(plant, "robustness", {"runs": 20_000}, plan=plan, iterations=0).summary
    deviation = statistics.stdev(minutes) / 42
    assert summary["variation"]["recorded"]["deviation"] == pytest.approx(deviation)
    assert summary["median_finish"] - plan.now == pytest.approx(41.85, abs=0.2)
    assert summary["p90_finish"] - plan.now == pytest.approx(46.7, abs=0.2)
    given = study(plant, "robustness", {"variation": 0}, plan=plan).summary
    assert (given["variation"]["source"], given["p90_finish"]) == ("given", plan.now + 35)

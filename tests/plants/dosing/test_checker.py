import json
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.api.planning import check
from ink_planner.core.plan import Activity, Event, Held, Pin, Plan
from ink_planner.files.plan_json import plan_from_json
from tests.plants.dosing.small import cleaning, dose, mix, small_plan, small_plant, waiting_plan
from tests.support import DATA, sample

PLANT, PLAN = small_plant(), small_plan()
START = {"start": "2025-03-03 00:00"}


def edited(place, **fields):
    activities = list(PLAN.activities)
    details = {**activities[place].details, **fields.pop("details", {})}
    activities[place] = replace(activities[place], details=details, **fields)
    return Plan(tuple(activities))


def adding(*activities, **fields):
    return Plan((*PLAN.activities, *activities), **fields)


def cleanings_of(plan):
    listed = (a for a in plan.activities if a.kind == "cleaning")
    return [(a.unit, a.start, a.end, a.details["hard"]) for a in listed]


def test_prices_the_best_known_week():
    plant = sample("master-week")
    plan = plan_from_json(json.loads((DATA / "master-week-plan.json").read_text("utf-8")))
    verdict = check(plant, replace(plan, summary={}))
    assert verdict.violations == ()
    assert {key: verdict.summary[key] for key in plan.summary if key != "status"} == {
        "total_cost": 6912.65,
        "changeover_cost": 268.65,
        "changeovers": 9,
        "waste_kg": 657,
        "makespan": 3322,
    }
    assert check(plant, verdict.plan) == verdict


def test_derives_cleanings_and_keeps_what_it_cannot_recompute():
    verdict = check(
        PLANT, replace(PLAN, summary={"method": "mine", "status": "optimal", "total_cost": 1})
    )
    assert verdict.valid
    assert cleanings_of(verdict.plan) == [("P", 30, 50, False), ("V1", 35, 40, False)]
    assert (verdict.summary["method"], verdict.summary["status"]) == ("mine", "feasible")
    assert verdict.summary["total_cost"] == 75 + 10 + 2
    assert verdict.summary["line_types"]["pigment"]["waste_kg"] == 100


def test_a_cleaning_that_a_vessel_waits_for_is_hard():
    verdict = check(PLANT, waiting_plan())
    assert cleanings_of(verdict.plan) == [("P", 30, 50, True)]
    assert verdict.summary["hard_changeovers"] == 1


BROKEN = [
    (edited(0, kind="stir"), "activity", "no known kind"),
    (edited(0, unit="W9"), "unit", 'Did you mean "W"'),
    (edited(0, start=math.nan), "time", "must be numbers"),
    (edited(0, start=11), "time", "before its start"),
    (edited(0, unit="P"), "compatibility", "cannot dose water"),
    (edited(0, end=9), "duration", "takes 9 min; it needs 10 min"),
    (edited(1, unit="Q"), "duration", "needs 40 min"),
    (edited(0, start=-1, end=9), "release", "before the plan's start"),
    (edited(2, start=29, end=34), "step order", "the step before ends at day 1, 00:30"),
    (edited(2, unit="V2"), "vessel", "stays in one vessel"),
    (edited(2, unit="W"), "unit", "belongs in the batch's vessel"),
    (edited(1, details={"material": "blue"}), "recipe", "not in step 2 of recipe R"),
    (edited(1, recipe="B"), "recipe", "names recipe B"),
    (edited(3, start=34, end=44), "overlap", "B-1 starts while R-1 lasts"),
    (edited(3, start=38, end=48), "cleaning", "V1 needs wash (5 min) from R to B"),
    (edited(0, details={"cut": True}), "cut", "nothing stops then"),
    (Plan(PLAN.activities[:3]), "orders", "B-1 is ordered, but neither made nor held"),
    (Plan(PLAN.activities[:5]), "recipe", "lacks the mixing in step 3"),
    (Plan(PLAN.activities[:3], held=(Held("B-1", "cheaper"),)), "held", "nothing in the plant"),
    (adding(held=(Held("B-1", ""),)), "held", "also made"),
    (adding(mix("B-1", 75, 80)), "recipe", "done again"),
    (adding(mix("B-2", 75, 80)), "orders", "one more batch of B"),
    (adding(Activity("delay", "V1", 75, 80, "B-1")), "delay", "no event says"),
    (adding(cleaning("P", 30, 45, "red", "blue")), "cleaning", "rinse needs 20 min"),
    (adding(cleaning("P", 30, 50, "red", "blue", "wash")), "cleaning", "needs rinse"),
    (adding(cleaning("P", 30, 50, "water", "blue")), "cleaning", "but P holds red"),
    (adding(cleaning("Q", 30, 50, "red", "blue")), "cleaning", "clean and empty"),
    (adding(cleaning("P", 25, 45, "red", "blue")), "overlap", "P has two things to do"),
    (adding(cleaning("V1", 33, 38, "R", "B", "wash")), "overlap", "while R-1 lasts"),
    (adding(pins=(Pin("B-1", "vessel", "V2"),)), "pin", "pinned to V2"),
    (adding(pins=(Pin("B-1", "time", 41),)), "pin", "pinned to start at day 1, 00:41"),
    (adding(pins=(Pin("B-1", "line", "Q", "2:blue"),)), "pin", "pinned to line Q"),
    (adding(events=(Event("flood", 0),)), "event", "does not fit"),
]


@pytest.mark.parametrize(("plan", "rule", "reason"), BROKEN)
def test_rejects_a_plan_that_breaks_one_rule(plan, rule, reason):
    violations = check(PLANT, plan).violations
    assert any(v.rule == rule and reason in v.message for v in violations), violations


@pytest.mark.parametrize(
    ("settings", "tables", "rule", "reason"),
    [
        ({}, {"orders": "recipe,batches,release\nR,1,\nB,1,41"}, "release", "its release"),
        ({}, {"recipes": "recipe,vessels\nR,V2\nB,"}, "vessel", "only be made in V2"),
        ({}, {"state": "unit,holds\nP,blue"}, "cleaning", "only 10 min are free"),
        ({}, {"downtime": "unit,from,until\nP,15,16"}, "downtime", "P is down"),
        ({}, {"downtime": "unit,from\nblue,55"}, "downtime", "until further notice"),
        ({}, {"downtime": "unit,from,until\nV1,15,16"}, "downtime", "V1 is down"),
        ({}, {"downtime": "unit,from,until\nP,35,36"}, "cleaning", "leave no room"),
        (START, {"shifts": "day,from,until\nMon,00:00,01:00"}, "hours", "plant is closed"),
        ({"max_parallel_cleanings": 1}, {}, "cleaning", "leave no room"),
    ],
)
def test_rejects_a_plan_that_the_plant_forbids(settings, tables, rule, reason):
    violations = check(small_plant(settings, **tables), PLAN).violations
    assert any(v.rule == rule and reason in v.message for v in violations), violations


def test_counts_listed_cleanings_against_the_cap():
    plant = small_plant({"max_parallel_cleanings": 1})
    assert [v.rule for v in check(plant, check(PLANT, PLAN).plan).violations] == [
        "parallel cleanings"
    ]
    assert cleanings_of(check(plant, small_plan(later=10)).plan) == [
        ("V1", 35, 40, False),
        ("P", 40, 60, False),
    ]


def test_a_batch_pauses_only_if_allowed_or_started():
    shifts = "day,from,until\nMon,00:00,01:10\nMon,02:00,03:00"
    plan = edited(5, start=120, end=125)
    strict = small_plant(START, shifts=shifts)
    assert [v.rule for v in check(strict, plan).violations] == ["pause"]
    assert check(strict, replace(plan, now=60)).valid
    verdict = check(small_plant({**START, "batches_may_pause": "yes"}, shifts=shifts), plan)
    assert verdict.valid
    assert verdict.summary["labour_cost"] == 75


def test_one_material_per_line_and_batch():
    steps = "recipe,step,material,minutes\nR,1,red,5\nR,2,blue,5\nB,1,MIX,1"
    tables = {"steps": steps, "orders": "recipe,batches\nR,1"}
    plan = Plan((dose("R-1", "P", 0, 5, 1, "red"), dose("R-1", "P", 25, 30, 2, "blue")))
    assert check(small_plant(**tables), plan).valid
    strict = small_plant({"change_lines_during_batch": "no"}, **tables)
    assert [v.rule for v in check(strict, plan).violations] == ["line change"]


def test_tells_like_doses_apart_by_their_length():
    steps = "recipe,step,material,minutes\nR,1,water,5\nR,1,water,8\nB,1,MIX,1"
    plant = small_plant(steps=steps, orders="recipe,batches\nR,1")
    plan = Plan((dose("R-1", "W", 0, 8, 1, "water"), dose("R-1", "W", 8, 13, 1, "water")))
    verdict = check(plant, plan)
    assert verdict.valid
    assert [a.details.get("part") for a in verdict.plan.activities] == ["1:water#2", None]
    assert check(plant, verdict.plan) == verdict


def test_prices_lateness_by_order_and_priority():
    orders = "recipe,batches,due,priority\nR,1,35,1\nB,1,45,3"
    summary = check(small_plant({"late_cost_per_hour": 10}, orders=orders), PLAN).summary
    assert (summary["late_orders"], summary["lateness"], summary["late_cost"]) == (1, 30, 15)


def test_a_cyclic_plan_pays_the_way_back():
    verdict = check(PLANT, replace(PLAN, cyclic=True))
    assert (verdict.summary["changeovers"], verdict.summary["total_cost"]) == (2, 75 + 24)
    assert len(cleanings_of(verdict.plan)) == 2


def test_matches_foreign_names_and_fills_in_vessels():
    foreign = [replace(a, batch=f"job {a.recipe}") for a in PLAN.activities]
    foreign[0] = replace(foreign[0], details={"step": 1, "material": "water"})
    assert check(PLANT, Plan(tuple(foreign))) == check(PLANT, PLAN)


def test_a_cut_dose_is_finished_for_its_remainder():
    def resumed(end):
        cut = dose("B-1", "P", 50, 55, 2, "blue", cut=True)
        rest = dose("B-1", "Q", 55, end, 2, "blue"), mix("B-1", end, end + 5)
        return Plan((*PLAN.activities[:4], cut, *rest), events=(Event("down", 55, {"unit": "P"}),))

    assert check(PLANT, resumed(85)).valid
    assert "its remainder needs 30 min" in check(PLANT, resumed(70)).violations[0].message


def test_a_held_batch_blocks_its_vessel():
    fields = {"events": (Event("no-material", 10, {"material": "red"}),)}
    fields["held"] = (Held("R-1", "no red"),)
    assert check(PLANT, Plan(PLAN.activities[3:], **fields)).valid
    verdict = check(PLANT, Plan((PLAN.activities[0], *PLAN.activities[3:]), **fields))
    assert "R-1 still stands in it" in verdict.violations[0].message


def test_a_record_of_fact_may_be_short_and_early():
    plant = small_plant(orders="recipe,batches,release\nR,1,\nB,1,45")
    done = Event("done", 72, {"batch": "B-1", "time": 72})
    assert check(plant, replace(edited(5, end=72), events=(done,))).valid


def test_cleanings_of_no_length_keep_their_place():
    plant = small_plant(
        steps="recipe,step,material,minutes\nR,1,red,0\nB,1,blue,0",
        cleanings="cleaning,minutes,cost\nrinse,0,1\nwash,0,0",
    )
    verdict = check(
        plant, Plan((dose("R-1", "P", 0, 0, 1, "red"), dose("B-1", "P", 0, 0, 1, "blue")))
    )
    assert verdict.valid
    assert verdict.summary["total_cost"] == 1
    assert check(plant, verdict.plan) == verdict


junk = st.one_of(st.none(), st.floats(), st.sampled_from(["", "P", "V1", "red", "R", [], {}, 2]))


@given(
    st.integers(0, 7),
    st.dictionaries(st.sampled_from(["vessel", "step", "material", "part", "to", "from"]), junk),
    st.dictionaries(st.sampled_from(["start", "end"]), st.floats()),
    st.sampled_from(["dose", "mix", "cleaning", "delay"]),
)
def test_survives_any_malformed_activity(place, details, times, kind):
    activities = list(check(PLANT, PLAN).plan.activities)
    activities[place] = replace(activities[place], kind=kind, details=details, **times)
    verdict = check(PLANT, Plan(tuple(activities)))
    assert math.isfinite(verdict.summary["total_cost"])
    assert not verdict.valid or check(PLANT, verdict.plan) == verdict

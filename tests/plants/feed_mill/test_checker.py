import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ink_planner as ip
from tests.plants.feed_mill.mills import find, mill

ORDERS = "product,kg,due\nA,18000,400\nB,12000,500\nC,6000,600\nM,6000,700"
RATES = "product,P1,P2\nA,6,\nB,,10\nC,6,"
SILOS = "silo,press,capacity_kg\nS1,P1,{}\nS2,P1,12000\nS3,P2,30000\nS4,P2,30000"


def plant(settings=None, **texts):
    return mill(settings, **{"orders": ORDERS, "rates": RATES, **texts})


@pytest.fixture(scope="module")
def plan():
    return ip.solve(plant(), method="due-date")


def rules(plan, other=None):
    return {violation.rule for violation in ip.check(other or plant(), plan).violations}


def altered(plan, batch, kind, /, **changes):
    old = find(plan, batch, kind)
    return replace(
        plan, activities=tuple(replace(a, **changes) if a is old else a for a in plan.activities)
    )


def without(plan, unwanted):
    return replace(plan, activities=tuple(a for a in plan.activities if not unwanted(a)))


@pytest.mark.parametrize(
    ("rule", "settings", "texts"),
    [
        ("line timing", {"mill_seconds": 150}, {}),
        ("line timing", {"mill_unload_before_end": 90}, {}),
        ("line timing", {"minerals_seconds": 200}, {}),
        ("line timing", {"mixer_1_unload_seconds": 60}, {}),
        ("line timing", {"setup_mode": "anticipatory"}, {}),
        ("line timing", {"transfer_seconds": 61}, {}),
        ("die change", {"die_change_seconds": 1801}, {}),
        ("pressing", {}, {"rates": RATES.replace("10", "9")}),
        ("pressing", {}, {"startup_programs": "press,program,start_rate,increase\nP1,1,4,1"}),
        ("press", {}, {"rates": "product,P1,P2\nA,6,\nB,10,\nC,6,"}),
        ("cooler", {}, {"presses": "press,cooler_seconds\nP1,600\nP2,301"}),
        ("silo", {}, {"silos": SILOS.format(11000)}),
        ("availability", {}, {"state": "unit,available_from\nP1,30"}),
        ("availability", {}, {"state": "unit,available_from\nS1,30"}),
        ("downtime", {}, {"downtime": "unit,from,until\nP2,30,31"}),
        ("downtime", {}, {"downtime": "unit,from,until\nMixer 2,0,1"}),
        ("hours", {}, {"shifts": "day,from,until\ndaily,00:20,23:00"}),
        ("rinse", {}, {"rinses": "from,to,minutes,on\nA,C,1,press"}),
        ("product silos", {}, {"product_silos": "store,silos\npellets to stock,2"}),
        ("conveyor", {}, {"route_conflicts": "destination,other\nEast,West"}),
        ("conveyor", {}, {"routes": "press,destination,conveyor\nP1,East,K1"}),
        ("release", {}, {"orders": ORDERS.replace("due", "due,release") + ",650"}),
        ("missing", {}, {"orders": ORDERS + "\nN,100"}),
    ],
)
def test_a_plan_breaks_the_one_rule_in_which_a_plant_differs(plan, rule, settings, texts):
    assert rules(plan, plant(settings, **texts)) == {rule}


@pytest.mark.parametrize(
    ("rule", "spoil"),
    [
        ("overlap", lambda p: altered(p, "A-2", "press", start=find(p, "A-1", "press").end - 1)),
        ("silo", lambda p: altered(p, "B-1", "store", unit="S1")),
        ("silo", lambda p: altered(p, "A-1", "store", end=find(p, "A-1", "store").start)),
        ("cooler", lambda p: without(p, lambda a: a.kind == "cooler" and a.recipe == "A")),
        ("stages", lambda p: without(p, lambda a: (a.kind, a.batch) == ("mix", "M-1"))),
        ("stages", lambda p: replace(p, activities=(*p.activities, find(p, "M-1", "grind")))),
        (
            "held",
            lambda p: replace(without(p, lambda a: a.batch == "M-1"), held=(ip.Held("M-1", ""),)),
        ),
        ("pin", lambda p: replace(p, pins=(ip.Pin("A-1", "press", "P2"),))),
        ("pin", lambda p: replace(p, pins=(ip.Pin("A-1", "position", 2),))),
        ("pin", lambda p: replace(p, pins=(ip.Pin("A-1", "time", "soon"),))),
        ("event", lambda p: replace(p, events=(ip.Event("down", 1, {"unit": "P9"}),))),
        (
            "event",
            lambda p: replace(p, events=(ip.Event("rush", 1, {"product": "A", "kg": 1e15}),)),
        ),
        ("time", lambda p: replace(p, now=math.nan)),
    ],
)
def test_a_spoilt_plan_is_rejected(plan, rule, spoil):
    assert rule in rules(spoil(plan))


def test_a_run_may_change_its_silo_only_if_the_setting_allows_it(plan):
    changed = altered(plan, "A-3", "store", unit="S2")
    assert "run" in rules(changed, plant({"both_silos": "no"})) - rules(changed)


def test_a_missing_rinse_of_the_line_is_found(plan):
    assert "rinse" in rules(plan, plant(rinses="from,to,minutes,on\n*,M,1,line"))


def test_the_summary_is_worked_out_afresh(plan):
    claimed = replace(plan, summary={**plan.summary, "makespan": 1, "tardiness": -5})
    assert ip.check(plant(), claimed).summary == plan.summary


names = st.sampled_from(
    ["", "?", "A-1", "M-1", "P1", "S1", "Mill", "press", "store", "rinse", "grind"]
)
times = st.sampled_from([math.nan, math.inf, -1.0, 0.0, 5.5, 1e7, 1e300])
fields = {"kind": names, "unit": names, "batch": names, "start": times, "end": times}


@given(
    st.lists(st.tuples(st.integers(0, 30), st.fixed_dictionaries({}, optional=fields)), max_size=6)
)
def test_any_malformed_plan_gets_a_verdict(plan, changes):
    activities = list(plan.activities)
    for index, change in changes:
        activities[index] = replace(activities[index], **change)
    verdict = ip.check(plant(), replace(plan, activities=tuple(activities)))
    jobs_changed = any(a != b and b.batch for a, b in zip(activities, plan.activities, strict=True))
    assert not (verdict.valid and jobs_changed)
    assert math.isfinite(verdict.summary["makespan"])

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner.api.planning import check, solve
from ink_planner.api.running import event, replan
from ink_planner.core.plan import Event, Held, Pin
from tests.plants.bakery.support import NAMES, case, order, random_plant
from tests.support import changed

PLANT = case("1 2 5")


@pytest.fixture(scope="module")
def plan():
    return solve(PLANT, method="input")


def shifted(plan, batch, minutes, unit=None):
    def shift(a):
        if a.batch != batch or unit not in (None, a.unit):
            return a
        times = {key: a.details[key] + minutes for key in ("first_exit", "last_entry")}
        return replace(a, start=a.start + minutes, end=a.end + minutes, details=a.details | times)

    return replace(plan, activities=tuple(map(shift, plan.activities)))


def keeping(plan, test):
    return replace(plan, activities=tuple(filter(test, plan.activities)))


def rules(plan, plant=PLANT):
    return {violation.rule for violation in check(plant, plan).violations}


@pytest.mark.parametrize(
    ("rule", "spoil"),
    [
        ("spacing", lambda p: shifted(p, NAMES[5], -1)),
        ("transit", lambda p: shifted(p, NAMES[5], 1, "CoolFreeze")),
        ("route", lambda p: keeping(p, lambda a: (a.batch, a.unit) != (NAMES[5], "Oven"))),
        ("route", lambda p: replace(p, activities=p.activities + p.activities[:1])),
        ("complete", lambda p: keeping(p, lambda a: a.batch != NAMES[5])),
        ("complete", lambda p: replace(p, held=(Held(NAMES[5], "why not"),))),
        ("lock", lambda p: replace(p, pins=(Pin(NAMES[1], "position", 2),))),
        ("lock", lambda p: replace(p, pins=(Pin(NAMES[1], "vessel", "MV1"),))),
        ("event", lambda p: replace(p, events=(Event("down", 5, {"unit": "Mixer"}),))),
        (
            "down",
            lambda p: replace(p, events=(Event("down", 100, {"unit": "Oven", "until": 110}),)),
        ),
        (
            "journal",
            lambda p: replace(p, events=(Event("started", 9, {"batch": NAMES[1], "time": 5}),)),
        ),
        ("form", lambda p: shifted(p, NAMES[1], -1)),
    ],
)
def test_each_broken_rule_is_named(plan, rule, spoil):
    assert rule in rules(spoil(plan))


def test_a_lock_in_the_orders_table_is_enforced(plan):
    orders = f"recipe,position\n{NAMES[1]},3\n{NAMES[2]},\n{NAMES[5]},"
    assert rules(plan, changed(PLANT, orders=orders)) == {"lock"}


def test_a_plan_that_ignores_a_standstill_is_refused(plan):
    repaired = replan(PLANT, plan, 100, [event(PLANT, "down", 100, unit="Oven", until=160)])
    assert rules(replace(plan, events=repaired.events)) == {"down"}
    assert "transit" in rules(replace(repaired, activities=plan.activities))


def test_figures_and_changeovers_are_recomputed(plan):
    bare = replace(keeping(plan, lambda a: a.batch), summary={"makespan": 1, "status": "optimal"})
    verdict = check(PLANT, bare)
    assert verdict.plan.activities == plan.activities
    assert (verdict.summary["makespan"], verdict.summary["status"]) == (446.5, "feasible")


def test_a_later_start_is_valid_but_no_longer_optimal():
    best = solve(PLANT)
    verdict = check(PLANT, shifted(best, order(best)[-1], 10))
    assert verdict.valid
    assert verdict.summary["status"] == "feasible"


@given(st.integers(0, 10**6), st.integers(0, 4))
def test_no_batch_of_a_solver_can_start_earlier(seed, index):
    plant = random_plant(seed, 5)
    plan = solve(plant, method="input")
    assert not check(plant, shifted(plan, order(plan)[index], -0.05)).valid


@given(
    st.integers(0, 14),
    st.sampled_from(["kind", "unit", "start", "end", "batch", "recipe", "first_exit", "boards"]),
    st.sampled_from([float("nan"), float("inf"), -1e300, "x", [], 10**400, True]),
)
def test_nonsense_is_a_violation_and_never_a_crash(plan, index, field, value):
    activities = list(plan.activities)
    old = activities[index]
    change = {"details": old.details | {field: value}} if field in old.details else {field: value}
    activities[index] = replace(old, **change)
    assert not check(PLANT, replace(plan, activities=tuple(activities))).valid

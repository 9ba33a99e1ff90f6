import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.api.planning import check, checked, solve
from ink_planner.api.running import event, replan
from ink_planner.core.plan import Pin, Plan
from ink_planner.plants.dosing.proof.bounds import lower_bound, stronger_bound
from ink_planner.plants.dosing.proof.exact import fits, optimise, worth_proving
from ink_planner.plants.dosing.state.workload import workload_of
from tests.plants.dosing.brute_force import best_cost, tiny_plants
from tests.plants.dosing.small import small_plan, small_plant
from tests.plants.dosing.strategies import plants
from tests.support import sample

CENT = 0.0051
SOME = settings(max_examples=settings().max_examples // 2)


def cost(plan):
    return plan.summary["total_cost"]


def rough(plant, **options):
    return solve(plant, method="classic", iterations=0, **options)


def optimised(plant, hint, **options):
    work = workload_of(plant.planner.model, hint)
    outcome = optimise(work, hint, math.inf, lambda: False, workers=1, **options)
    assert outcome.plan is None or check(plant, outcome.plan).valid
    return outcome._replace(plan=outcome.plan or hint)


def bounds(plant, plan):
    work, held = workload_of(plant.planner.model, plan), {held.batch for held in plan.held}
    return lower_bound(work, held), stronger_bound(work, math.inf, held=held)


@SOME
@given(tiny_plants(), st.booleans())
def test_bounds_and_solvers_agree_with_brute_force(plant, cyclic):
    best = best_cost(plant, cyclic)
    outcome = optimised(plant, rough(plant, cyclic=cyclic))
    assert outcome.proven
    assert cost(outcome.plan) == best
    instant, stronger = bounds(plant, outcome.plan)
    assert instant <= stronger <= best + CENT
    auto = solve(plant, iterations=2000, cyclic=cyclic).summary
    assert auto["lower_bound"] <= best <= auto["total_cost"]
    assert auto["status"] != "optimal" or auto["total_cost"] == best


@SOME
@given(plants(most_batches=3, most_operations=3), st.booleans(), st.sampled_from([0, 12, 30]))
def test_nothing_beats_a_bound_also_after_a_breakdown(plant, cyclic, at):
    plan = rough(plant, cyclic=cyclic)
    if at:
        down = event(plant, "down", at, unit="L0", until=at + 20)
        plan = replan(plant, plan, at, [down], strategy="wait")
    outcome = optimised(plant, plan, effort=2)
    rival = solve(plant, start_from=plan, iterations=1000)
    assert outcome.plan.held == plan.held
    assert max(*bounds(plant, plan), outcome.bound) <= cost(outcome.plan) + CENT
    if {held.batch for held in rival.held} == {held.batch for held in plan.held}:
        assert outcome.bound <= cost(rival) + CENT


@SOME
@given(plants(), st.booleans(), st.floats(0, 1), st.floats(0, 1))
def test_a_window_leaves_what_is_before_it(plant, cyclic, share, width):
    hint = rough(plant, cyclic=cyclic)
    start = int(hint.summary["makespan"] * share / 30) * 30
    window = start, start + hint.summary["makespan"] * width
    plan = optimised(plant, hint, window=window, effort=0.1).plan
    assert cost(plan) <= cost(hint)
    assert plan.now == 0
    before, after = (
        [(a.unit, a.start) for a in p.activities if a.start < start] for p in (hint, plan)
    )
    assert sorted(before) == sorted(after)


def test_proves_master_four():
    plant = sample("master-four")
    outcome = optimised(plant, solve(plant, method="classic", iterations=5000))
    assert (cost(outcome.plan), outcome.bound, outcome.proven) == (819.85, 819.85, True)


def test_a_window_pulls_the_rest_of_the_plan_forward():
    plant = small_plant(vessels="vessel\nV1")
    outcome = optimised(plant, checked(plant, small_plan(later=100)), window=(20, 145))
    assert outcome.plan.summary["makespan"] == 75
    assert (outcome.bound, outcome.proven) == (0, True)


def test_keeps_pins():
    pins = Pin("B-1", "time", 40), Pin("B-1", "vessel", "V1"), Pin("R-1", "line", "P", "2:red")
    plant = small_plant()
    outcome = optimised(plant, checked(plant, replace(small_plan(), pins=pins)))
    assert (cost(outcome.plan), outcome.plan.pins, outcome.proven) == (75 + 10, pins, True)


def test_stops_when_asked():
    plant = sample("master-four")
    work = workload_of(plant.planner.model, Plan())
    outcome = optimise(work, rough(plant), math.inf, lambda: True, workers=1)
    assert (outcome.plan, outcome.proven) == (None, False)


@pytest.mark.parametrize(
    ("name", "small", "least", "best_known"),
    [
        ("master-four", True, 799, 819.85),
        ("master-all", False, 4610, 4616.50),
        ("master-week", False, 6912.65 / 1.01, 6912.65),
        ("grown-quarter", False, 32_600, 38_106.85),
    ],
)
def test_bounds_of_the_samples(name, small, least, best_known):
    work = workload_of(sample(name).planner.model, Plan())
    assert least <= stronger_bound(work, math.inf) <= best_known
    assert worth_proving(work) == small
    assert name != "grown-quarter" or not fits(work)


def test_a_bound_allows_for_a_detour_that_is_cheaper_than_the_direct_change():
    plant = small_plant(
        {"operators": 0},
        lines="line,type\nP,pigment",
        compatibility="material,pigment\nwater,x\nred,x\nblue,x",
        steps="recipe,step,material,minutes\nR,1,water,1\nB,1,blue,1",
        changeovers="on,from,to,cleaning\n*,red,blue,rinse\n*,blue,*,rinse\n*,*,*,wash",
        state="unit,holds\nP,red",
    )
    assert bounds(plant, Plan())[1] == pytest.approx(2 + 2, abs=CENT)

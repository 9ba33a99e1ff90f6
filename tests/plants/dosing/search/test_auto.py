import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import check, solve
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.proof.bounds import stronger_bound
from ink_planner.plants.dosing.state.workload import workload_of
from ink_planner.plants.dosing.timing.decoding import plan_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import as_planned
from ink_planner.plants.dosing.timing.solutions import loosened, time_solution
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.strategies import plants, process_plants
from tests.support import changed, sample


def quickly(plant, **options):
    return solve(plant, iterations=2000, **options)


def spans(plan):
    found = {}
    for a in plan.activities:
        if a.batch:
            start, end = found.get(a.batch, (a.start, a.end))
            found[a.batch] = (min(start, a.start), max(end, a.end))
    return found


def test_c4_alone_takes_131_minutes():
    summary = quickly(sample("master-week", orders="recipe,batches\nC4,1")).summary
    assert (summary["makespan"], summary["changeovers"], summary["status"]) == (131, 0, "optimal")


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_master_four_is_proven_and_the_search_then_stops(method):
    summary = solve(sample("master-four"), method=method, seconds=30).summary
    assert (summary["total_cost"], summary["lower_bound"], summary["status"]) == (
        819.85,
        819.85,
        "optimal",
    )


def test_no_orders_give_an_empty_plan():
    plan = quickly(sample("master-week", orders="recipe,batches"))
    assert (plan.activities, plan.summary["total_cost"], plan.summary["makespan"]) == ((), 0, 0)


@pytest.mark.parametrize("count", range(1, 9))
def test_one_to_eight_vessels(count):
    vessels = "vessel\n" + "\n".join(f"MV{n}" for n in range(count))
    plan = quickly(sample("master-four", vessels=vessels))
    assert sorted(spans(plan)) == ["C4-1", "K7-1", "M5-1", "Y6-1"]
    assert len({a.details["vessel"] for a in plan.activities if a.batch}) >= min(count, 3)


def test_a_material_twice_and_two_doses_of_a_step_on_one_line():
    plant = small_plant(
        lines="line,type\nW,water\nP,pigment",
        compatibility="material,water,pigment\nwater,x,\nred,,x\nblue,,x",
        steps="""recipe,step,material,minutes
            R,1,red,10\nR,1,blue,10\nR,1,red,5\nR,2,blue,10\nB,1,water,1""",
        orders="recipe,batches\nR,1",
    )
    summary = quickly(plant).summary
    assert (summary["makespan"], summary["changeovers"]) == (10 + 5 + 20 + 10 + 10, 1)


def test_the_same_seed_and_iterations_give_the_same_plan():
    plant = sample("master-week")
    first, again, other = (quickly(plant, seed=seed) for seed in (3, 3, 4))
    assert first == again != other


def test_a_stopped_search_gives_its_first_plan():
    plant, stop, seen = sample("master-week"), threading.Event(), []
    plan = solve(plant, seconds=600, stop=stop, on_plan=lambda p: (seen.append(p), stop.set()))
    assert plan.summary["batches"] == 37
    assert plan.summary["total_cost"] <= seen[0].summary["total_cost"]


def test_improving_never_gives_a_dearer_plan():
    plant = sample("master-week")
    good = solve(plant, iterations=40_000)
    again = solve(plant, iterations=100, start_from=good, seed=1)
    assert again.summary["total_cost"] <= good.summary["total_cost"]


def test_a_batch_starts_only_if_it_can_end_before_closing():
    hours = {"shifts": "day,from,until\ndaily,00:00,01:00", "vessels": "vessel\nV1"}
    plan = quickly(small_plant(orders="recipe,batches\nR,2", **hours))
    assert sorted(spans(plan).values()) == [(0, 35), (1440, 1475)]
    assert plan.summary["labour_cost"] == 60 + 35
    paused = quickly(
        small_plant({"batches_may_pause": True}, orders="recipe,batches\nR,2", **hours)
    )
    assert sorted(spans(paused).values()) == [(0, 35), (35, 1465)]


def test_a_batch_that_fits_no_open_period_is_held():
    plan = quickly(small_plant(shifts="day,from,until\ndaily,00:00,00:30"))
    assert {held.reason for held in plan.held} == {
        "it fits no open period: it takes at least 35 min, and the longest is 30 min"
    }


def test_what_can_be_made_before_a_line_goes_for_good_is_made():
    plan = quickly(small_plant(orders="recipe,batches\nR,3", downtime="unit,from\nW,25"))
    assert len(spans(plan)) == 2
    assert "W goes down until further notice" in plan.held[0].reason


def test_the_order_with_the_higher_priority_goes_first():
    orders = "recipe,batches,due,priority\nR,1,35,1\nB,1,35,5"
    plan = quickly(small_plant({"late_cost_per_hour": 60}, vessels="vessel\nV1", orders=orders))
    assert spans(plan)["B-1"] == (0, 35)
    assert plan.summary["late_cost"] == 40


@given(plants(), st.booleans(), st.integers(0, 9))
def test_every_plan_passes_the_checker_and_the_search_prices_it_alike(plant, cyclic, seed):
    plan = solve(plant, iterations=300, cyclic=cyclic, seed=seed)
    assert check(plant, plan).valid
    assert {*spans(plan), *(held.batch for held in plan.held)} == set(plant.planner.model.batches)
    if plan.held or plant.planner.model.max_parallel_cleanings:
        return
    encoding = Encoding(workload_of(plant.planner.model, Plan(cyclic=cyclic)))
    schedule = as_planned(encoding, plan)
    again = check(plant, plan_of(encoding, schedule.timing))
    assert again.valid
    assert schedule.cost == pytest.approx(again.summary["total_cost"], abs=0.03)


@given(process_plants(), st.sampled_from(["auto", "classic", "exact"]), st.integers(0, 9))
def test_with_every_feature_plans_pass_the_checker_and_cost_what_the_pass_says(plant, method, seed):
    plan = solve(plant, iterations=300, method=method, seed=seed, cyclic=seed == 9)
    assert check(plant, plan).valid
    assert {*spans(plan), *(held.batch for held in plan.held)} == set(plant.planner.model.batches)
    work = workload_of(plant.planner.model, Plan(cyclic=plan.cyclic))
    held = {entry.batch for entry in plan.held}
    assert stronger_bound(work, 0.1, held=held) <= plan.summary["total_cost"] + 0.01
    if not held:
        encoding = Encoding(work)
        schedule = as_planned(encoding, plan)
        again = check(plant, plan_of(encoding, schedule.timing))
        assert again.valid
        if not again.plan.held:
            assert schedule.cost == pytest.approx(again.summary["total_cost"], abs=0.03)


def test_a_loosened_solution_gives_the_same_schedule_from_few_overrides():
    plant = sample("grown-week")
    plan = quickly(plant)
    encoding = Encoding(workload_of(plant.planner.model, Plan()))
    loose = loosened(encoding.problem, as_planned(encoding, plan).solution)
    cost = time_solution(encoding.problem, loose).cost
    assert cost <= plan.summary["total_cost"] + 0.01
    assert (loose.genes["line"] >= 0).mean() < 0.1


@given(plants(most_batches=7, extras=False), st.integers(0, 9))
def test_the_tabu_search_for_a_vessel_per_batch_keeps_to_the_rules(plant, seed):
    shop = changed(plant, vessels="vessel\n" + "\n".join(f"V{n}" for n in range(7)))
    first, plan = solve(shop, iterations=0, seed=seed), solve(shop, iterations=400, seed=seed)
    assert check(shop, plan).valid
    assert plan.summary["total_cost"] <= first.summary["total_cost"]


def test_equal_batches_are_numbered_in_the_order_that_they_start():
    starts = spans(quickly(sample("master-week")))
    yellow = sorted((batch for batch in starts if batch.startswith("Y4-")), key=starts.get)
    assert yellow == [f"Y4-{n}" for n in range(1, 9)]

import random
import threading
from itertools import combinations, groupby

import pytest
from hypothesis import given

from ink_planner.api.planning import check, solve
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.congruence import congruence
from ink_planner.plants.dosing.search.classic.construction import Drawer, first_allocation
from ink_planner.plants.dosing.search.classic.run import Run, Shop
from ink_planner.plants.dosing.state.workload import workload_of
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.strategies import plants
from tests.support import sample


def test_congruence_matches_the_published_table():
    c4 = {1, 2, 4, 5, 8, 9, 11, 12, 14, 17}
    m5 = {1, 2, 3, 6, 7, 8, 9, 11, 14, 16, 19}
    y6 = {1, 2, 6, 8, 10, 13, 14, 15, 20}
    k7 = {1, 2, 4, 5, 8, 9, 11, 12, 14, 15, 16, 18}
    found = [congruence(a, b) for a, b in combinations((c4, m5, y6, k7), 2)]
    # The table gives 6/14 for M5 and Y6, but these lists share five materials: 1, 2, 6, 8 and 14.
    assert found == [6 / 15, 4 / 15, 9 / 13, 5 / 15, 7 / 16, 5 / 16]


def test_c4_alone_takes_131_minutes():
    plan = solve(
        sample("master-four", orders="recipe,batches\nC4,1"), method="classic", iterations=500
    )
    assert (plan.summary["makespan"], plan.summary["changeovers"]) == (131, 0)


def test_a_sequence_keeps_each_recipe_together_in_a_vessel():
    work = workload_of(sample("master-week").planner.model, Plan())
    rows = Drawer(work).draw(random.Random(1)).values()
    assert sorted(job for row in rows for job in row) == list(range(37))
    for row in rows:
        runs = [recipe for recipe, _ in groupby(work.jobs[job].batch.recipe for job in row)]
        assert len(runs) == len(set(runs))


def test_the_first_allocation_spreads_materials():
    work = workload_of(small_plant().planner.model, Plan())
    assert first_allocation(work.jobs) == {"water": "W", "red": "P", "blue": "Q"}


@pytest.mark.parametrize("cyclic", [False, True])
def test_its_own_cost_is_the_checkers(cyclic):
    plant = sample("ink-today", shifts="day,from,until", downtime="unit,from")
    work = workload_of(plant.planner.model, Plan(cyclic=cyclic))
    run = Run(Shop(work), Drawer(work).draw(random.Random(0)), first_allocation(work.jobs), 0)
    first = run.cost
    run.advance(100)
    verdict = check(plant, work.plan(run.activities()))
    assert verdict.valid
    assert verdict.summary["total_cost"] == pytest.approx(run.cost, abs=0.005)
    assert run.cost < first


def test_a_seed_and_iterations_give_one_plan():
    plant = sample("master-four")
    first, again = (solve(plant, method="classic", iterations=20_000, seed=3) for _ in range(2))
    assert first == again
    assert 819.85 <= first.summary["total_cost"] < 900


def test_settings_limit_the_search():
    def cost(**settings):
        plan = solve(sample("master-week", settings), method="classic", iterations=10**9)
        return plan.summary["total_cost"]

    assert cost(classic_sequences=1) < cost(classic_sequences=1, classic_iterations=0)
    never = dict.fromkeys(("classic_pick_random", "classic_pick_before", "classic_pick_after"), 0)
    assert "no dose can be picked" in str(small_plant(never).errors[0])


def test_gives_a_plan_when_stopped_at_once():
    (stop := threading.Event()).set()
    seen = []
    plan = solve(sample("master-week"), method="classic", stop=stop, on_plan=seen.append)
    assert seen == [plan]
    assert plan.summary["batches"] == 37


@given(plants())
def test_its_plans_are_valid_on_any_plant(plant):
    plan = solve(plant, method="classic", iterations=60)
    assert plan.summary["batches"] + len(plan.held) == len(plant.planner.model.batches)

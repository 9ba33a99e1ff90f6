import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ink_planner.api.planning import solve
from ink_planner.core.search import Search
from ink_planner.plants.bakery import KIND
from ink_planner.plants.bakery.proof.circuit import solve_circuit
from ink_planner.plants.bakery.search.branching import prove
from ink_planner.plants.bakery.search.ranking import Ranking
from ink_planner.plants.bakery.state.workload import new_workload
from tests.plants.bakery.support import brute_force, order, random_plant
from tests.support import changed, sample

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.integers(1, 5), st.integers(0, 2))
def test_every_method_against_brute_force(seed, batches, locks):
    plant = random_plant(seed, batches, locks=min(locks, batches))
    best = brute_force(plant)[0]
    for method in KIND.methods:
        summary = solve(plant, method=method, iterations=200).summary
        assert summary["lower_bound"] <= best <= summary["makespan"]
        if method in ("auto", "exact"):
            assert (summary["makespan"], summary["status"]) == (best, "optimal")


@given(SEEDS, st.integers(0, 2))
def test_circuit_and_branching_agree_with_trying_all(seed, locks):
    plant = random_plant(seed, 7, locks=locks)
    best = round(solve(plant).summary["makespan"] * 6000)
    for step in (solve_circuit, prove):
        ranking = Ranking(new_workload(plant.planner.model), Search(iterations=10**6))
        ranking.add(ranking.given)
        step(ranking, 1.0)
        assert ranking.bound <= best
        if step is prove or not ranking.distances.two_belts:
            assert ranking.bound == ranking.best_finish == best


@given(SEEDS)
def test_the_best_orders_are_the_true_top(seed):
    plant = random_plant(seed, 4)
    plant = changed(plant, orders="recipe,boards\nR0,10\nR1,60\nR2,60\nR1,200")
    sheet = plant.planner.sheets(solve(plant))[-1]
    spans = brute_force(plant)
    assert [row[2] for row in sheet.rows] == [span for span in spans if span <= spans[4]]


def test_ties_share_a_rank():
    plant = sample("bakery-easter")
    sheet = plant.planner.sheets(solve(plant))[-1]
    assert {(1, "6 3 4 5 1 2 7", 672.55), (1, "6 3 4 5 2 1 7", 672.55)} <= {
        row[:3] for row in sheet.rows
    }


def test_a_larger_plan_on_one_belt_is_proven():
    summary = solve(random_plant(1, 20, line=9), iterations=100_000).summary
    assert (summary["status"], summary["lower_bound"]) == ("optimal", summary["makespan"])


@settings(max_examples=6)
@given(SEEDS)
def test_auto_is_never_behind_classic_on_two_belts(seed):
    plant = random_plant(seed, 16, line=15, locks=1)
    auto, classic = (solve(plant, method=m, iterations=2000) for m in ("auto", "classic"))
    assert auto.summary["makespan"] <= classic.summary["makespan"]


@pytest.mark.parametrize("method", KIND.methods)
def test_one_seed_gives_one_plan(method):
    plant = random_plant(3, 16, line=3)
    first, second = (solve(plant, method=method, iterations=500, seed=5) for _ in range(2))
    assert first == second


@pytest.mark.parametrize("method", KIND.methods)
def test_a_search_stopped_at_once_gives_a_plan_no_worse_than_its_start(method):
    plant, stop, seen, shares = random_plant(4, 30, line=4), threading.Event(), [], []
    start = solve(plant, method="classic", iterations=1000)
    stop.set()
    plan = solve(
        plant,
        method=method,
        seconds=3600,
        start_from=start,
        stop=stop,
        on_plan=seen.append,
        on_progress=shares.append,
    )
    assert plan.summary["makespan"] <= start.summary["makespan"]
    assert (seen[-1], shares[-1]) == (plan, 1.0)


@pytest.mark.parametrize("move", ["insert", "swap"])
def test_the_searches_improve_on_where_they_start(move):
    plant = changed(random_plant(7, 12, line=1), {"tabu_move": move})
    span = {m: solve(plant, method=m, iterations=5000).summary["makespan"] for m in KIND.methods}
    assert max(span["neh"], span["tabu"], span["annealing"]) < span["input"]
    assert max(span["neh-tabu"], span["neh-annealing"]) <= span["neh"]
    assert span["classic"] == span["neh-annealing"]


def test_no_orders():
    plan = solve(sample("bakery-normal", orders="recipe,boards\nDemi Baguette,0"))
    assert (order(plan), plan.summary["makespan"], plan.summary["status"]) == ([], 0, "optimal")

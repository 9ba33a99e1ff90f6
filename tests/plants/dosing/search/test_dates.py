import random
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.ink_plants import dated_plant, reference_plant
from ink_planner import check, event, replan, solve
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.search.annealing import cooling
from ink_planner.plants.dosing.search.annealing.chain import anneal
from ink_planner.plants.dosing.search.annealing.state import Heat, new_chain
from ink_planner.plants.dosing.state.workload import workload_of
from ink_planner.plants.dosing.timing.arrays import Surrogate
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.serving import rightly_served, with_pools
from ink_planner.plants.dosing.timing.solutions import constructed, solution_of, time_solution
from tests.plants.dosing.search.test_auto import spans
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.strategies import plants

LATE = {"late_cost_per_hour": 60}


def encoded(plant):
    return Encoding(workload_of(plant.planner.model, Plan()))


def one_recipe(orders):
    rows = "\n".join(f"R,{n},O{i},{due},{rank}" for i, (n, due, rank) in enumerate(orders))
    header = "recipe,batches,order,due,priority"
    return small_plant(LATE, vessels="vessel\nV1", orders=f"{header}\n{rows}")


def served_cost(plant):
    """Of the batches in the order of their names, once each has taken its right place."""
    encoding = encoded(plant)
    pooled = with_pools(encoding)
    timed = time_solution(pooled, solution_of(pooled, [range(len(encoding.jobs))]))
    cost = time_solution(encoding.problem, rightly_served(pooled, timed)).cost
    assert cost == pytest.approx(timed.cost)
    return cost


def test_the_first_of_equal_batches_serves_the_order_that_is_due_first():
    assert served_cost(one_recipe([(2, 105, 1), (1, 35, 1)])) == pytest.approx(105)


def test_an_order_that_is_late_anyway_gives_way_to_one_that_can_be_saved():
    assert served_cost(one_recipe([(2, 30, 1), (1, 35, 5)])) == pytest.approx(105 + 75)


@given(st.lists(st.tuples(st.integers(1, 2), st.integers(1, 250)), min_size=2, max_size=4))
def test_equal_batches_leave_no_order_late_if_any_assignment_does(orders):
    def on_time(queue):
        ends = np.cumsum([35 * count for count, _ in queue])
        return all(end <= due for end, (_, due) in zip(ends, queue, strict=True))

    labour = 35 * sum(count for count, _ in orders)
    cost = served_cost(one_recipe([(*order, 1) for order in orders]))
    assert (cost == pytest.approx(labour)) == any(map(on_time, permutations(orders)))


def test_after_a_stop_the_started_batch_keeps_its_order_and_the_rest_follow_priority():
    plant = one_recipe([(1, 35, 1), (1, 200, 9), (1, 100, 1)])
    plan = solve(plant, iterations=200)
    stop = event(plant, "down", 5, unit="W", until=170)
    repaired = replan(plant, plan, 5, [stop], strategy="cheapest", iterations=500)
    assert sorted(spans(repaired), key=spans(repaired).get) == ["R-1", "R-2", "R-3"]
    assert sorted(spans(plan), key=spans(plan).get) == ["R-1", "R-3", "R-2"]


@given(plants(most_batches=8), st.integers(0, 9))
def test_a_forecast_by_differences_equals_one_in_full(plant, seed):
    problem = with_pools(encoded(plant))
    chain = new_chain(problem, solution_of(problem, constructed(problem, random.Random(0))), seed)
    heat = Heat(50.0, Surrogate(0.5, 0.01, 1.0, 0.1, 0.3, 1e-6), coarse=True)
    anneal(problem, chain, heat, 300, 10**9)
    by_differences = chain.present["forecast"][0]
    anneal(problem, chain, heat, 0, 0)
    assert by_differences == pytest.approx(chain.present["forecast"][0], abs=1e-3)


@pytest.mark.parametrize(("due", "charge"), [(35, 0), (34, 10), (20, 50), (1, 50)])
def test_the_search_shuns_any_lateness_but_prices_it_truly(due, charge):
    problem = encoded(one_recipe([(1, due, 1)])).problem
    chain = new_chain(problem, solution_of(problem, [[0]]), 0)
    anneal(problem, chain, Heat(surrogate=Surrogate(late_charge=50.0)), 0, 0)
    cost = 35 + (35 - due)
    assert chain.best_score["cost"][0] == pytest.approx(cost)
    assert chain.present["surrogate"][0] == pytest.approx(cost + charge)


def test_plants_that_close_in_mid_work_or_are_overloaded_get_the_longer_coarse_phase():
    def tuning(plant):
        return cooling.tuning_for(encoded(plant).problem)

    assert tuning(reference_plant("dated-week")) is cooling.TIGHT
    assert tuning(reference_plant("dated-grown")) is cooling.LONG_AND_TIGHT
    assert tuning(reference_plant("dated-peak")) is cooling.DATED  # done before the weekend
    assert tuning(one_recipe([(2, 10, 1), (1, 20, 1)])) is cooling.TIGHT
    assert tuning(one_recipe([(2, 500, 1), (1, 200, 1)])) is cooling.DATED


def test_the_dated_week_has_no_late_order():
    summary = solve(reference_plant("dated-week"), iterations=200_000).summary
    assert summary["late_orders"] == 0
    assert summary["total_cost"] <= 7306.20 * 1.01


@pytest.mark.parametrize(("shifts", "slack", "late"), [(2, 1.4, False), (3, 0.4, True)])
def test_generated_plants_run_from_loose_to_impossible(shifts, slack, late):
    plant = dated_plant(5, 30, shifts=shifts, slack=slack)
    plan = solve(plant, iterations=20_000)
    assert check(plant, plan).valid
    assert (plan.summary["late_orders"] > 0, plan.held) == (late, ())

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ink_planner import check, solve
from ink_planner.core.search import Search
from ink_planner.plants.dosing.search.auto import solve_auto
from ink_planner.plants.dosing.state.workload import workload_of
from tests.plants.dosing.small import small_plant
from tests.plants.dosing.strategies import plants


def batches_by_vessel(plan):
    found = {}
    for activity in plan.activities:
        if activity.batch:
            found.setdefault(activity.details["vessel"], {})[activity.batch] = None
    return {vessel: list(batches) for vessel, batches in found.items()}


def with_places(plant, plan, count):
    places = {
        batch: (vessel, position)
        for vessel, batches in batches_by_vessel(plan).items()
        for position, batch in enumerate(batches[:count])
    }
    work = workload_of(plant.planner.model, plan)
    jobs = tuple(replace(job, place=places.get(job.batch.name)) for job in work.jobs)
    return replace(work, jobs=jobs)


@given(plants(most_batches=8), st.integers(1, 3))
def test_placed_batches_keep_their_vessel_and_position(plant, count):
    start = solve(plant, iterations=0)
    plan = solve_auto(with_places(plant, start, count), Search(iterations=500, start_from=start))
    assert check(plant, plan).valid
    for vessel, batches in batches_by_vessel(start).items():
        kept = batches[:count]
        assert batches_by_vessel(plan)[vessel][: len(kept)] == kept


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_a_place_that_costs_money_is_kept_and_the_plan_is_not_called_optimal(method):
    def plant_with(orders):
        return small_plant({"late_cost_per_hour": 60}, vessels="vessel\nV1", orders=orders)

    start = solve(plant_with("recipe,batches,due\nR,1,35\nB,1,"), iterations=200)
    plant = plant_with("recipe,batches,due\nR,1,\nB,1,35")
    start = check(plant, replace(start, summary={})).plan
    search = Search(method, iterations=2000, start_from=start)
    plan = solve_auto(with_places(plant, start, 1), search)
    assert batches_by_vessel(plan) == {"V1": ["R-1", "B-1"]}
    assert plan.summary["status"] == "feasible"
    assert plan.summary["lower_bound"] <= plan.summary["total_cost"] - 40

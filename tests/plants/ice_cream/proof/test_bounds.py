"""Each model's bound against plans that were found without it."""

import math
from random import Random

import pytest
from hypothesis import assume, given, settings

from ink_planner import Plan, solve
from ink_planner.core.cpsat import run_cpsat
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.proof.amounts import best_amounts
from ink_planner.plants.ice_cream.proof.capacity import CapacityModel
from ink_planner.plants.ice_cream.proof.relaxation import Relaxation
from ink_planner.plants.ice_cream.proof.sublots import SublotModel
from ink_planner.plants.ice_cream.proof.visits import VisitsModel
from ink_planner.plants.ice_cream.search.annealing import anneal
from ink_planner.plants.ice_cream.search.construction import construct
from ink_planner.plants.ice_cream.search.incumbent import plain_bound
from ink_planner.plants.ice_cream.search.scoring import Scorer
from ink_planner.plants.ice_cream.state.workload import workload_of
from ink_planner.plants.ice_cream.timing.earliest import move_early
from ink_planner.plants.ice_cream.timing.layout import open_part
from ink_planner.plants.ice_cream.timing.schedule import Schedule
from ink_planner.plants.ice_cream.timing.writing import plan_of
from tests.plants.ice_cream.plants import busy_plant, random_plant, seeds, slow_mixer


def solved(model):
    options = {"num_workers": 1, "max_deterministic_time": 0.05, "linearization_level": 2}
    solver, status = run_cpsat(model.cp, math.inf, lambda: False, **options)
    assert solver.status_name(status) in ("OPTIMAL", "FEASIBLE", "UNKNOWN")
    return solver if solver.status_name(status) != "UNKNOWN" else None


def visits_bound(work):
    return VisitsModel(work, 0).bound(math.inf, 200, lambda: False)


@given(seeds)
@settings(max_examples=12)
def test_every_model_gives_valid_plans_and_bounds_that_none_beats(seed):
    plant = random_plant(seed, most_products=3).planner.model
    work = workload_of(plant, Plan())
    scorer = Scorer(work)
    found = [scorer.evaluate(construct(work))]
    assume(work.jobs and not found[0].faults)
    anneal(scorer, found[0], Random(seed), lambda steps: steps / 150, lambda c, _: found.append(c))
    best = min(found, key=lambda candidate: candidate.score).schedule
    schedules = [best, best_amounts(work, best) or best]
    models = [CapacityModel(work, 0), Relaxation(work, 0)]
    counts = {name: job.kg // plant.min_sublot for name, job in work.jobs.items()}
    if sum(counts.values()) <= 12:
        models.append(SublotModel(work, best, counts))
    bounds = [plain_bound(work), visits_bound(work)]
    for model in models:
        if solver := solved(model):
            bounds.append(solver.best_objective_bound)
            if isinstance(model, SublotModel):
                schedules.append(model.schedule_in(solver))
                move_early(work, schedules[-1])
    nothing = check_plan(plant, plan_of(work, Schedule(()))).summary["total_cost"]
    for schedule in schedules:
        verdict = check_plan(plant, plan_of(work, schedule))
        assert verdict.violations == ()
        assert abs(nothing + schedule.cost(work) - verdict.summary["total_cost"]) < 0.02
        assert schedule.cost(work) >= max(bounds) - 0.001


@given(seeds)
@settings(max_examples=8)
def test_no_plan_for_a_busy_mix_plant_beats_the_count_of_visits(seed):
    plant = busy_plant(seed)
    work, plan = workload_of(plant.planner.model, Plan()), solve(plant, iterations=60)
    schedule = open_part(work, plan.activities)
    assume(work.jobs)
    bound = VisitsModel(work, len(schedule.missing(work))).bound(math.inf, 200, lambda: False)
    assert -math.inf < bound <= schedule.cost(work) + 0.001


def test_the_tanks_force_a_busy_mix_plant_back_to_each_base():
    # A line runs at most 11 h longer on a visit's mix than the visit took. Three visits feed one
    # for all its 56 h. That leaves 60 h - 5 to run off the last mix - 4 changes - 28 = 23 h for two
    # visits to the other base, which feed its line for 45 h.
    work = workload_of(slow_mixer().planner.model, Plan())
    model = VisitsModel(work, 0)
    bound = model.bound(math.inf, 200, lambda: False)
    changes = sum(count.solution_value() for count in model.follows.values())
    tonnes = sum(amount.solution_value() for amount in model.tonnes.values())
    assert changes == pytest.approx(4)
    assert tonnes == pytest.approx(56 + 45, abs=0.05)
    assert bound == pytest.approx(-3000 * tonnes, rel=1e-3)

from dataclasses import replace

from ink_planner import check
from ink_planner.plants.dosing.search.annealing.chain import anneal
from ink_planner.plants.dosing.search.annealing.state import Heat, new_chain
from ink_planner.plants.dosing.state.workload import workload_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.solutions import solution_of
from tests.plants.dosing.small import small_plant, waiting_plan


def test_the_coarse_phase_changes_nothing_once_every_batch_has_started():
    plant = small_plant()
    plan = replace(check(plant, waiting_plan()).plan, now=15)
    problem = Encoding(workload_of(plant.planner.model, plan)).problem
    assert problem.jobs["started"].all()
    solution = solution_of(problem, [[0], [1]])
    chain = new_chain(problem, solution, 0)
    assert anneal(problem, chain, Heat(1.0, coarse=True), 500, 10**9) == 500
    assert chain.solution.genes.tolist() == solution.genes.tolist()

"""`auto` and `exact`: which search gets which part of the time."""

import random
from concurrent.futures import ThreadPoolExecutor

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search, cores
from ink_planner.plants.dosing.search.arrays import Solution
from ink_planner.plants.dosing.search.encoding import Encoding
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.search.population import anneal_all, chain_count
from ink_planner.plants.dosing.search.retiming import as_planned, with_pins_met
from ink_planner.plants.dosing.search.solutions import constructed, loosened, orders_of, solution_of
from ink_planner.plants.dosing.workload import Workload

NEAR = 0.3  # the warmth of chains that refine a given plan


def solve_auto(work: Workload, search: Search, stay_near: Plan | None = None) -> Plan:
    leader = Leader(work, Encoding(work, stay_near), search)
    starts = _starts(leader)
    leader.report(0)
    budget = Budget(search)
    if leader.encoding.jobs:
        with ThreadPoolExecutor(cores()) as pool:
            anneal_all(leader, Stage(leader, budget, 1), pool, starts)
    return leader.plan()


def _starts(leader: Leader) -> list[tuple[Solution, float]]:
    encoding, search = leader.encoding, leader.search
    problem, count = encoding.problem, chain_count(encoding.problem, search.iterations is not None)
    if search.start_from is None:
        rng = random.Random(search.seed)
        starts = [(solution_of(problem, constructed(problem, rng)), 1.0) for _ in range(count)]
    else:
        planned = as_planned(encoding, search.start_from).solution
        leader.offer(planned)
        free = with_pins_met(problem, solution_of(problem, orders_of(planned))).solution
        starts = [(loosened(problem, planned), NEAR), (free, 1.0)] * (count // 2)
    for solution, _ in starts:
        leader.offer(solution)
    return starts

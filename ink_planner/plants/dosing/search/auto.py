"""`auto` and `exact`: which search gets which part of the time.

A constructed plan comes first, so that there is always one to show. Annealing, or tabu search for
a job shop, improves it while a thread works on the lower bound. CP-SAT then proves a small plan.
"""

import random
from concurrent.futures import Executor, ThreadPoolExecutor

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search, await_kernels, cores
from ink_planner.plants.dosing.proof import exact
from ink_planner.plants.dosing.search.annealing.cooling import Start, closes
from ink_planner.plants.dosing.search.annealing.population import (
    Race,
    anneal_all,
    compile_annealing,
)
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.search.proving import (
    bounding,
    exact_stage,
    load_cpsat,
    window_stage,
)
from ink_planner.plants.dosing.search.starts import field_for
from ink_planner.plants.dosing.search.tabu.reordering import compile_tabu, is_job_shop, tabu_stage
from ink_planner.plants.dosing.state.workload import Workload
from ink_planner.plants.dosing.timing.arrays import Solution
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import as_planned
from ink_planner.plants.dosing.timing.solutions import constructed, solution_of

LEAST_SECONDS_FOR_CPSAT = 2.5  # below this, loading it takes longer than it can give back
LEAST_SECONDS_FOR_WINDOWS = 30  # until then, annealing gains more in the same time
BOUND_SHARE = 0.3  # of the time, at most, on one thread
OPENING_SHARE = 0.05


def solve_auto(work: Workload, search: Search, stay_near: Plan | None = None) -> Plan:
    """The best plan found for the workload. Leaving `stay_near` costs the plant's `move_cost`."""
    leader = Leader(work, Encoding(work, stay_near), search)
    first = _first_solution(leader)
    leader.offer(first)
    leader.report(0)
    if not leader.encoding.jobs or leader.proven or not await_kernels(search):
        return leader.plan()
    timed = search.iterations is None and search.seconds >= LEAST_SECONDS_FOR_CPSAT
    proving = search.method == "exact" or (timed and stay_near is None)
    if proving:
        load_cpsat()
    if shop := is_job_shop(leader):
        compile_tabu(leader)
    else:
        compile_annealing(leader.encoding.problem, first)
    budget = Budget(search)

    def until(share: float) -> Stage:
        return Stage(leader, budget, share)

    with ThreadPoolExecutor(cores()) as pool:

        def explore(share: float) -> None:
            if shop:
                tabu_stage(leader, until(share), pool)
                return
            race, starts = field_for(leader, first, until(share))
            if race.rounds == 1 and closes(leader.problem) and search.start_from is None:
                _open_cautiously(leader, until(OPENING_SHARE), pool, starts[: race.finalists])
            anneal_all(leader, until(share), pool, race, starts)

        if not proving:
            explore(1)
            return leader.plan()
        with bounding(leader, until(BOUND_SHARE)):
            if work.extensions:  # which the exact model does not cover
                explore(1)
            elif search.method == "exact":
                explore(0.15)
                (exact_stage if exact.fits(work) else window_stage)(leader, until(1))
            elif exact.worth_proving(work):
                explore(0.15)
                exact_stage(leader, until(0.6))
                explore(1)
            elif search.seconds >= LEAST_SECONDS_FOR_WINDOWS:
                explore(0.9)
                window_stage(leader, until(1))
            else:
                explore(1)
    return leader.plan()


def _first_solution(leader: Leader) -> Solution:
    problem, search = leader.encoding.problem, leader.search
    if search.start_from is not None:
        return as_planned(leader.encoding, search.start_from).solution
    return solution_of(problem, constructed(problem, random.Random(search.seed)))


def _open_cautiously(leader: Leader, stage: Stage, pool: Executor, starts: list[Start]) -> None:
    """A single long cooling overruns its shifts until late, so first get a fair plan to show."""
    cautious = [Start(start.solution, cautious=True) for start in starts]
    anneal_all(leader, stage, pool, Race(len(cautious)), cautious)

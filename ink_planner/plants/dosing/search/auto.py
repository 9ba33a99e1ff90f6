"""`auto` and `exact`: which search gets which part of the time."""

import random
from concurrent.futures import ThreadPoolExecutor

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search, cores
from ink_planner.plants.dosing import exact
from ink_planner.plants.dosing.search.cooling import Start
from ink_planner.plants.dosing.search.encoding import Encoding
from ink_planner.plants.dosing.search.homes import Homes
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.search.population import anneal_all, chain_count
from ink_planner.plants.dosing.search.proving import (
    bound_stage,
    exact_stage,
    load_cpsat,
    window_stage,
)
from ink_planner.plants.dosing.search.reordering import compile_tabu, is_job_shop, tabu_stage
from ink_planner.plants.dosing.search.retiming import as_planned, with_pins_met
from ink_planner.plants.dosing.search.solutions import constructed, loosened, orders_of, solution_of
from ink_planner.plants.dosing.workload import Workload

NEAR = 0.3  # the warmth of chains that refine a given plan
# Sketching suits plants with far more materials than lines, and home lines the others.
MANNERS = ((True, False), (True, False), *[(False, True)] * 4, (False, False), (True, True))
LEAST_SECONDS_FOR_CPSAT = 2.5  # below this, loading it takes longer than it can give back


def solve_auto(work: Workload, search: Search, stay_near: Plan | None = None) -> Plan:
    leader = Leader(work, Encoding(work, stay_near), search)
    starts = _starts(leader)
    leader.report(0)
    if not leader.encoding.jobs or leader.proven or search.stop.is_set():
        return leader.plan()
    timed = search.iterations is None and search.seconds >= LEAST_SECONDS_FOR_CPSAT
    proving = search.method == "exact" or (timed and stay_near is None)
    if proving:
        load_cpsat()
    if shop := is_job_shop(leader):
        compile_tabu(leader)
    budget = Budget(search)

    def until(share: float) -> Stage:
        return Stage(leader, budget, share)

    with ThreadPoolExecutor(cores()) as pool:

        def explore(share: float) -> None:
            if shop:
                tabu_stage(leader, until(share), pool)
            else:
                anneal_all(leader, until(share), pool, starts)

        if proving:
            bound_stage(leader, until(0.08))
        if search.method == "exact":
            explore(0.15)
            (exact_stage if exact.fits(work) else window_stage)(leader, until(1))
        elif proving and exact.worth_proving(work):
            explore(0.15)
            exact_stage(leader, until(0.6))
            explore(1)
        else:
            explore(1)
    return leader.plan()


def _starts(leader: Leader) -> list[Start]:
    encoding, search = leader.encoding, leader.search
    problem, rng, homes = encoding.problem, random.Random(search.seed), Homes(encoding.problem)
    starts, given = [], None
    rules = problem.rules[0]  # a sketch knows nothing of dates, pins or an earlier plan
    dated = len(problem.orders) or len(set(problem.jobs["release"])) > 1
    order_is_free = not (dated or rules["pinned"] or rules["move_cost"])
    if search.start_from is not None:
        planned = as_planned(encoding, search.start_from).solution
        leader.offer(planned)
        starts.append(Start(loosened(problem, planned), NEAR))
        given = orders_of(planned)
    for number in range(len(starts), chain_count(problem, search)):
        solution = solution_of(problem, given or constructed(problem, rng))
        sketching, settled = MANNERS[number % len(MANNERS)]
        if settled:
            solution.taste[:] = homes.drawn_taste(rng)
        sketching = sketching and order_is_free
        starts.append(Start(with_pins_met(problem, solution).solution, 1, sketching, settled))
    for start in starts:
        leader.offer(start.solution)
    return starts

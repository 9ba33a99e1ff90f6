"""`auto` and `exact`: which search gets which part of the time."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ink_planner.core.plan import Plan
from ink_planner.core.search import Budget, Search, await_kernels, cores
from ink_planner.plants.dosing.proof import exact
from ink_planner.plants.dosing.search.annealing.cooling import Start
from ink_planner.plants.dosing.search.annealing.population import (
    anneal_all,
    chain_count,
    compile_annealing,
)
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.search.proving import (
    bound_stage,
    exact_stage,
    load_cpsat,
    window_stage,
)
from ink_planner.plants.dosing.search.tabu.reordering import compile_tabu, is_job_shop, tabu_stage
from ink_planner.plants.dosing.state.workload import Workload
from ink_planner.plants.dosing.timing.arrays import Problem, Solution
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.homes import Homes
from ink_planner.plants.dosing.timing.retiming import as_planned, with_pins_met
from ink_planner.plants.dosing.timing.solutions import constructed, loosened, orders_of, solution_of

NEAR = 0.3  # the warmth of chains that refine a given plan
# Whether a chain sketches, and whether it starts from home lines. Chains take these in turn.
ROOMY_MANNERS = (*[(True, False)] * 2, *[(False, True)] * 5, (False, False))
CROWDED_MANNERS = (*[(True, False)] * 3, (False, False))
CROWDED = 2  # materials per shared line, above which most must be loaded several times
LEAST_SECONDS_FOR_CPSAT = 2.5  # below this, loading it takes longer than it can give back
LEAST_SECONDS_FOR_WINDOWS = 30  # until then, annealing gains more in the same time


def solve_auto(work: Workload, search: Search, stay_near: Plan | None = None) -> Plan:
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
            else:
                starts = _starts(leader, first, until(share))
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
        elif proving and search.seconds >= LEAST_SECONDS_FOR_WINDOWS:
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


def _starts(leader: Leader, first: Solution, stage: Stage) -> list[Start]:
    problem, search = leader.encoding.problem, leader.search
    rng, homes, rules = (
        random.Random(search.seed + leader.iterations),
        Homes(problem),
        problem.rules[0],
    )
    dated = len(problem.orders) or len(set(problem.jobs["release"])) > 1
    sketchable = not (
        dated or rules["pinned"] or rules["move_cost"]
    )  # a sketch knows none of these
    manners = CROWDED_MANNERS if _crowding(problem) > CROWDED else ROOMY_MANNERS
    given = search.start_from and orders_of(first)
    starts = [Start(loosened(problem, first), NEAR)] if given else []
    for number in range(len(starts), chain_count(problem, search, stage.length)):
        solution = solution_of(problem, given or constructed(problem, rng))
        sketching, settled = manners[number % len(manners)]
        if settled := settled and stage.clock() < 0.2:  # drawing must leave time for the search
            solution.taste[:] = homes.drawn_taste(rng)
        solution = with_pins_met(problem, solution).solution
        starts.append(Start(solution, sketching=sketching and sketchable, settled=settled))
    return starts


def _crowding(problem: Problem) -> float:
    tasks = problem.tasks[
        np.isin(problem.tasks["material"], problem.contested[problem.contested >= 0])
    ]
    ranges = set(tasks[["first_option", "end_option"]].tolist())
    lines = {line for first, end in ranges for line in problem.options["line"][first:end].tolist()}
    return len(np.unique(tasks["material"])) / max(1, len(lines))

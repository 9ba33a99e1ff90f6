"""Races annealing chains on all cores.

Which lines and vessels share which work is settled early in a cooling, and shows its worth only
at the end. So many chains are cooled quickly, and the better half is warmed a little and cooled
again for twice as long, until one per core is left. A large plan has time for one round only.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from ink_planner.core.search import Search, cores
from ink_planner.plants.dosing.search.annealing.chain import Chain, Heat, anneal, new_chain
from ink_planner.plants.dosing.search.annealing.cooling import Start, heat_of
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.timing.arrays import Problem, Solution
from ink_planner.plants.dosing.timing.solutions import time_solution

EFFORT_PER_SECOND = 30_000_000  # of one core; only for deciding how many chains to start
SLICE_EFFORT = 700_000
SLICES_WHEN_COUNTED = 60
CORES_WHEN_COUNTED = 2  # so that counted iterations give one plan on any computer
MOST_ROUNDS = 5
COOLING_MOVES = 500  # for each recipe: the least that makes a cooling worth comparing
UNLIMITED = 2**62


def _finalists(search: Search) -> int:
    return max(2, cores()) if search.iterations is None else CORES_WHEN_COUNTED


def _rounds(problem: Problem, search: Search, share: float) -> int:
    tasks = max(1, len(problem.tasks))
    cooling = COOLING_MOVES * max(8, len(np.unique(problem.jobs["recipe"]))) * tasks
    effort = share * EFFORT_PER_SECOND * search.seconds
    if search.iterations is not None:
        effort = share * search.iterations * tasks / CORES_WHEN_COUNTED
    elif not problem.rules["plain"][0]:
        effort /= 3
    enough = (n for n in range(2, MOST_ROUNDS + 1) if n * 2 ** (n - 1) * cooling <= effort)
    return max(enough, default=1)


def chain_count(problem: Problem, search: Search, share: float) -> int:
    """How many chains can race in that share of the budget."""
    return int(_finalists(search) * 2 ** (_rounds(problem, search, share) - 1))


def compile_annealing(problem: Problem, solution: Solution) -> None:
    anneal(problem, new_chain(problem, solution, 0), Heat(), 0, 0)


def anneal_all(leader: Leader, stage: Stage, pool: Executor, starts: Sequence[Start]) -> None:
    problem, search = leader.encoding.problem, leader.search
    field = [(s, new_chain(problem, s.solution, stage.seed + n)) for n, s in enumerate(starts)]
    rounds, lap = (len(starts) // _finalists(search)).bit_length(), 0
    while (whole := stage.share()) < 1:
        if int(whole * rounds) > lap:
            lap += 1
            field.sort(key=lambda runner: _promise(problem, runner[1]))
            del field[max(_finalists(search), len(field) // 2) :]
            for _, chain in field:
                for best, present in zip(chain.best, chain.solution, strict=True):
                    present[...] = best
        limits = (UNLIMITED, SLICE_EFFORT * cores() // len(field))
        if search.iterations is not None:
            each = search.iterations / (SLICES_WHEN_COUNTED * rounds * len(field))
            limits = (min(500, math.ceil(each)), UNLIMITED)
        chains = [chain for _, chain in field]
        heats = [heat_of(problem, start, lap, whole * rounds - lap) for start, _ in field]
        slices = [
            pool.submit(anneal, problem, *job, *limits) for job in zip(chains, heats, strict=True)
        ]
        stage.count(sum(done.result() for done in slices))
        leading = min(chains, key=_best_cost)
        leader.offer(leading.best, _best_cost(leading))


def _best_cost(chain: Chain) -> float:
    return float(chain.best_score["cost"][0])


def _promise(problem: Problem, chain: Chain) -> float:
    """Cleanings count double: more cooling removes waits, but seldom a cleaning."""
    return _best_cost(chain) + float(time_solution(problem, chain.best).timing.tallies["cost"][0])

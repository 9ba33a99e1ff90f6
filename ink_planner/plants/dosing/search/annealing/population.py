"""Races annealing chains on all cores, by successive halving (Karnin and others, 2013).

Which lines and vessels share which work is settled early in a cooling, and shows its worth only
later. So where time allows, many chains are cooled quickly, and the better half is warmed a little
and cooled again for twice as long, until one per core is left. A large plan has time for one
cooling only. Its chains are then halved on the way, soon after they are first timed.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ink_planner.core.search import Search, cores
from ink_planner.plants.dosing.search.annealing.chain import anneal
from ink_planner.plants.dosing.search.annealing.cooling import Cooling, Start
from ink_planner.plants.dosing.search.annealing.state import Chain, Heat, new_chain
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.timing.arrays import Problem, Solution
from ink_planner.plants.dosing.timing.solutions import time_solution

EFFORT_PER_SECOND = 30_000_000  # of one core; only for deciding how many chains to start
SLICE_EFFORT = 400_000
SLICES_WHEN_COUNTED = 60
CORES_WHEN_COUNTED = 2  # so that counted iterations give one plan on any computer
MOST_ROUNDS = 5
COOLING_MOVES = 500  # for each recipe: the least that makes a cooling worth comparing
COARSE_EFFORT = 7000  # times jobs squared: the same for a coarse phase and what must follow it
HALVINGS = (0.12, 0.35)  # the shares of a single timed phase at which the field is halved
LEAST_ROUNDS = 3  # with time for fewer, a single cooling does better
UNLIMITED = 2**62


class Race(NamedTuple):
    """How many coolings follow each other, or how often the field is halved in a single one."""

    finalists: int
    rounds: int = 1
    halvings: int = 0

    @property
    def chains(self) -> int:
        return int(self.finalists * 2 ** (self.rounds - 1 + self.halvings))


def race_for(problem: Problem, search: Search, share: float, *, all_coarse: bool) -> Race:
    """The race that fits in that share of the budget."""
    tasks = max(1, len(problem.tasks))
    if search.iterations is None:
        finalists = max(2, cores())
        effort = share * EFFORT_PER_SECOND * search.seconds
    else:
        finalists = CORES_WHEN_COUNTED
        effort = share * search.iterations * tasks / CORES_WHEN_COUNTED
    cooling = COOLING_MOVES * max(8, len(np.unique(problem.jobs["recipe"]))) * tasks
    enough = (n for n in range(2, MOST_ROUNDS + 1) if n * 2 ** (n - 1) * cooling <= effort)
    rounds = max(enough, default=1)
    if rounds >= LEAST_ROUNDS or not all_coarse:
        return Race(finalists, rounds)
    coarse = COARSE_EFFORT * len(problem.jobs) ** 2
    return Race(finalists, 1, sum(2 ** (n + 1) * coarse <= effort for n in range(len(HALVINGS))))


def compile_annealing(problem: Problem, solution: Solution) -> None:
    """Compile or load the kernel, so that the search's clock need not run meanwhile."""
    anneal(problem, new_chain(problem, solution, 0), Heat(), 0, 0)


@dataclass
class _Runner:
    start: Start
    chain: Chain
    heat: Heat

    def set_heat(self, heat: Heat) -> None:
        """A chain that may no longer overrun goes on from its best solution, which is valid."""
        if self.heat.surrogate.overrun_cost and not heat.surrogate.overrun_cost:
            self.return_to_best()
        self.heat = heat

    def return_to_best(self) -> None:
        for best, present in zip(self.chain.best, self.chain.solution, strict=True):
            present[...] = best

    @property
    def best_cost(self) -> float:
        return float(self.chain.best_score["cost"][0])

    @property
    def surrogate(self) -> float:
        return float(self.chain.present["surrogate"][0])

    def promise(self, problem: Problem) -> float:
        """Cleanings count double: more cooling removes waits, but seldom a cleaning."""
        cleaning = time_solution(problem, self.chain.best).timing.tallies["cost"][0]
        return self.best_cost + float(cleaning)


def anneal_all(
    leader: Leader, stage: Stage, pool: Executor, race: Race, starts: Sequence[Start]
) -> None:
    """Race a chain from each start until the stage ends, and offer the best to the leader."""
    problem, search = leader.problem, leader.search
    cooling = Cooling(problem)
    field = [
        _Runner(start, new_chain(problem, start.solution, stage.seed + number), Heat())
        for number, start in enumerate(starts)
    ]
    halvings = [cooling.share_at(timed) for timed in HALVINGS[: race.halvings]]
    lap = 0
    while (whole := stage.share()) < 1:
        if int(whole * race.rounds) > lap:
            lap += 1
            field.sort(key=lambda runner: runner.promise(problem))
            del field[max(race.finalists, len(field) // 2) :]
            for runner in field:
                runner.return_to_best()
        if halvings and whole > halvings[0]:
            del halvings[0]
            field.sort(key=lambda runner: runner.surrogate)
            del field[len(field) // 2 :]
        limits = (UNLIMITED, SLICE_EFFORT * cores() // len(field))
        if search.iterations is not None:
            each = search.iterations / (SLICES_WHEN_COUNTED * race.rounds * len(field))
            limits = (min(500, math.ceil(each)), UNLIMITED)
        for runner in field:
            runner.set_heat(cooling.heat(runner.start, lap, whole * race.rounds - lap))
        slices = [pool.submit(anneal, problem, r.chain, r.heat, *limits) for r in field]
        stage.count(sum(done.result() for done in slices))
        leading = min(field, key=lambda runner: runner.best_cost)
        leader.offer(leading.chain.best, leading.best_cost)

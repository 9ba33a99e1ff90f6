"""Races annealing chains on all cores.

Which lines and vessels share which work is settled early in a cooling, and shows its worth only
at the end. So many chains are cooled quickly, and the better half is warmed a little and cooled
again for twice as long, until one per core is left. A large plan has time for one round only.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ink_planner.core.search import Search, cores
from ink_planner.plants.dosing.search.annealing import Chain, Heat, anneal, new_chain
from ink_planner.plants.dosing.search.arrays import Problem, Solution
from ink_planner.plants.dosing.search.leader import Leader, Stage

EFFORT_PER_SECOND = 30_000_000  # of one core; only for deciding how many chains to start
SLICE_EFFORT = 700_000
SLICES_WHEN_COUNTED = 60
CORES_WHEN_COUNTED = 2  # so that counted iterations give one plan on any computer
MOST_ROUNDS = 5
USUAL_JOBS = 40
UNLIMITED = 2**62


@dataclass
class Tuning:
    hot: float = 0.25
    reheat: float = 0.6
    cold: float = 0.025
    smoothing: tuple[float, float] = (0.7, 0.3)
    tweaks: float = 0.25
    redeal: float = 0.4
    hope: float = 0.8
    taste: float = 0.06
    spread: float = 6.0
    quick: float = 1200
    size_power: float = 0.5
    lead_in: int = 2
    short: int = 400
    homes: float = 0.5
    settled: float = 0.7
    reach: float = 0.15
    rough: float = 0.25
    rough_hot: float = 0.5
    rough_fall: float = 0.1
    rough_spread: float = 3.0


T = Tuning()


@dataclass(frozen=True)
class Start:
    solution: Solution
    warmth: float = 1.0  # less to stay near it
    settled: bool = False  # its home lines stay until the batch order has had time to suit them


def _finalists(search: Search) -> int:
    return max(2, cores()) if search.iterations is None else CORES_WHEN_COUNTED


def _rounds(problem: Problem, search: Search) -> int:
    tasks = max(1, len(problem.tasks))
    cooling = T.quick * max(8, len(np.unique(problem.jobs["recipe"]))) * tasks
    effort = EFFORT_PER_SECOND * search.seconds
    if search.iterations is not None:
        effort = search.iterations * tasks / CORES_WHEN_COUNTED
    enough = (n for n in range(2, MOST_ROUNDS + 1) if n * 2 ** (n - 1) * cooling <= effort)
    return max(enough, default=1)


def chain_count(problem: Problem, search: Search) -> int:
    return int(_finalists(search) * 2 ** (_rounds(problem, search) - 1))


def _heat(problem: Problem, start: Start, lap: int, share: float, limits: tuple[int, int]) -> Heat:
    rules, size = problem.rules[0], max(1, len(problem.jobs) / USUAL_JOBS)
    waiting = rules["labour"] * rules["typical_job"] / 10
    unit = max(0.75 * rules["typical_cleaning"], waiting) * size**T.size_power
    if not lap and T.rough and problem.rules["plain"][0] and start.warmth == 1:
        if share < T.rough:
            temperature = unit * T.rough_hot * T.rough_fall ** (share / T.rough)
            return Heat(float(temperature), 0.7, 0.0, T.redeal, *limits, False, 0.0, 0.0, 0, 0, float(T.rough_spread * unit / temperature), T.reach, True)
        share = (share - T.rough) / (1 - T.rough)
    hot = max(4 * T.cold, T.hot * start.warmth * T.reheat**lap)
    taste = 0.0 if start.settled and not lap and share < T.settled else T.taste
    return Heat(
        float(unit * hot * (T.cold / hot) ** share**1.3),
        T.smoothing[0] + (T.smoothing[1] - T.smoothing[0]) * share,
        T.tweaks * share, T.redeal, *limits, True, T.hope, taste, T.lead_in, T.short,
        T.spread * max(0.0, min(1.0, 3 * (0.8 - share))), T.reach, False
    )


def anneal_all(leader: Leader, stage: Stage, pool: Executor, starts: Sequence[Start]) -> None:
    problem, search = leader.encoding.problem, leader.search
    field = [(s, new_chain(problem, s.solution, stage.seed + n)) for n, s in enumerate(starts)]
    rounds, lap = _rounds(problem, search), 0
    while (whole := stage.share()) < 1:
        if int(whole * rounds) > lap:
            lap += 1
            field.sort(key=lambda runner: _best_cost(runner[1]))
            del field[max(_finalists(search), len(field) // 2) :]
            for _, chain in field:
                for best, present in zip(chain.best, chain.solution, strict=True):
                    present[...] = best
        limits = (UNLIMITED, SLICE_EFFORT * cores() // len(field))
        if search.iterations is not None:
            slices = SLICES_WHEN_COUNTED * rounds * len(field)
            limits = (min(500, math.ceil(search.iterations / slices)), UNLIMITED)
        chains = [chain for _, chain in field]
        heats = [_heat(problem, start, lap, whole * rounds - lap, limits) for start, _ in field]
        stage.count(sum(pool.map(anneal, [problem] * len(field), chains, heats)))
        leading = min(chains, key=_best_cost)
        leader.offer(leading.best, _best_cost(leading))


def _best_cost(chain: Chain) -> float:
    return float(chain.best_score["cost"][0])

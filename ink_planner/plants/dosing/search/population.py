"""Runs annealing chains side by side on all cores, and lets the good ones replace the poor."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from ink_planner.core.search import cores
from ink_planner.plants.dosing.search.annealing import Chain, Heat, anneal, new_chain
from ink_planner.plants.dosing.search.arrays import Problem, Solution
from ink_planner.plants.dosing.search.leader import Leader, Stage

SLICE_EFFORT = 600_000  # about 20 ms
SLICES_WHEN_COUNTED = 40
USUAL_JOBS = 40
Start = tuple[Solution, float]


@dataclass
class Tuning:
    hot: float = 0.7
    cold: float = 0.07
    smoothing: tuple[float, float] = (0.6, 0.2)
    tweaks: float = 0.25
    redeal: float = 0.4
    hope: float = 0.8
    taste: float = 0.06
    spread: float = 2.0
    selections: int = 8
    chains: int = 4
    size_power: float = 0.5
    lead_in: int = 2
    short: int = 400
    homes: float = 0.5


T = Tuning()


def chain_count(problem: Problem, counted: bool) -> int:
    return T.chains if counted else max(T.chains, cores())


def _heat(problem: Problem, share: float, warmth: float, iterations: int, effort: int) -> Heat:
    rules, jobs = problem.rules[0], len(problem.jobs)
    waiting = rules["labour"] * rules["typical_job"] / 10
    unit = (
        max(rules["typical_cleaning"] * 0.75, waiting) * max(1, jobs / USUAL_JOBS) ** T.size_power
    )
    hot = max(T.cold, T.hot * warmth)
    temperature = float(unit * hot * (T.cold / hot) ** share)
    smoothing = T.smoothing[0] + (T.smoothing[1] - T.smoothing[0]) * share
    spread = T.spread * min(1.0, 3 * (1 - share))
    return Heat(
        temperature,
        smoothing,
        T.tweaks * share,
        T.redeal,
        iterations,
        effort,
        True,
        T.hope,
        T.taste,
        T.lead_in,
        T.short,
        spread,
    )


def anneal_all(leader: Leader, stage: Stage, pool: Executor, starts: Sequence[Start]) -> None:
    """Each start comes with its warmth: 1 to search afresh, less to stay near it."""
    problem, search = leader.encoding.problem, leader.search
    chains = [new_chain(problem, s, stage.seed + n) for n, (s, _) in enumerate(starts)]
    warmths = [warmth for _, warmth in starts]
    iterations, effort = 2**62, SLICE_EFFORT * cores() // len(chains)
    if search.iterations is not None:
        iterations = min(200, math.ceil(search.iterations / len(chains) / SLICES_WHEN_COUNTED))
        effort = 2**62
    selected = 0
    while (share := stage.share()) < 1:
        heats = [_heat(problem, share, warmth, iterations, effort) for warmth in warmths]
        stage.count(sum(pool.map(anneal, [problem] * len(chains), chains, heats)))
        best = min(chains, key=lambda chain: chain.best_score["cost"][0])
        leader.offer(best.best, best.best_score["cost"][0])
        if int(share * (T.selections + 1)) > selected:
            selected += 1
            for warmth in dict.fromkeys(warmths):
                _select([c for c, w in zip(chains, warmths, strict=True) if w == warmth])


def _select(chains: list[Chain]) -> None:
    """The worst quarter goes on from where the best quarter is."""
    chains.sort(key=lambda chain: chain.timing.score["guide"][0])
    for good, poor in zip(chains[: max(1, len(chains) // 4)], reversed(chains[1:]), strict=False):
        for source, target in zip(good.solution, poor.solution, strict=True):
            target[...] = source

"""The auto method: simulated annealing of the whole plant, on every core.

First the presses' queues are searched while a rule of urgency orders the grinding, so that a run
can go anywhere and the line follows. Then the order of grinding is searched together with them.
Each phase restarts all walkers from the best plan so far.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import new_rng
from ink_planner.core.search import Budget, Search, cores
from ink_planner.plants.feed_mill.plant.model import TOLERANCE
from ink_planner.plants.feed_mill.search.annealing import (
    REPAIR_LATENESS,
    Heat,
    Walker,
    anneal,
    new_walker,
)
from ink_planner.plants.feed_mill.search.draft import Draft
from ink_planner.plants.feed_mill.search.grinding import line_up_meal, place_pinned
from ink_planner.plants.feed_mill.timing.forward_pass import evaluate
from ink_planner.plants.feed_mill.timing.problem import Queues
from ink_planner.plants.feed_mill.timing.records import Mill, empty_mill

REPEATABLE_WALKERS = 2  # with `iterations`, so that one seed gives one plan on any computer
SLICE_SECONDS = 0.04
SLICES = 100  # of a search by iterations
AMPLE_STEPS = 4000  # for each job
LEAST_TEMPERATURE_SHARE = 0.03
Key = tuple[float, float, float]  # the breach of pins, lateness, and the objective


class Phase(NamedTuple):
    until: float  # the share of the budget used at its end
    by_urgency: bool
    hot: float  # temperatures, as shares of a typical job's time
    cold: float


PLANNING = (
    Phase(0.25, True, 0.5, 0.01),
    Phase(0.55, True, 0.2, 0.004),
    Phase(1.0, False, 0.03, 0.0005),
)
# With few jobs there is time to anneal the order of grinding from hot, and so to find orders that
# the rule of urgency never gives.
FEW_JOBS = 20
SMALL: tuple[Phase, ...] = (
    Phase(0.3, True, 0.5, 0.01),
    Phase(0.8, False, 0.5, 0.005),
    PLANNING[-1],
)
# Without the rule of urgency: it would undo a repair with fewest changes, and needs pellets.
LISTED_ONLY = (Phase(0.5, False, 0.3, 0.005), Phase(1.0, False, 0.05, 0.001))


@dataclass
class _Searcher:
    mill: Mill
    walker: Walker

    def restart(self, draft: Draft, queues: Queues, by_urgency: bool) -> None:
        mill = self.mill
        walker = self.walker
        draft.problem.load(queues)
        mill.queues[:] = draft.problem.mill.queues
        mill.counts[:] = draft.problem.mill.counts
        if by_urgency:
            line_up_meal(mill)
        else:
            place_pinned(mill)
        walker.kept[:] = mill.queues
        walker.kept_counts[:] = mill.counts
        walker.best_key[:] = np.inf
        evaluate(mill)


def _typical_seconds(mill: Mill) -> float:
    jobs = mill.jobs[: len(mill.seconds)]
    pressing = mill.seconds.min(axis=1, initial=np.inf)
    return max(1.0, float(np.where(jobs["meal"], jobs["in_mill"], pressing).mean()))


def _temperature_share(done: int, share: float, jobs: int) -> float:
    """The share of the starting temperature to use. A short search must start cooler."""
    steps_per_job = done / share / jobs if done and share else 0.0
    return max(LEAST_TEMPERATURE_SHARE, min(1.0, math.pow(steps_per_job / AMPLE_STEPS, 0.7)))


def improve(
    draft: Draft,
    search: Search,
    on_better: Callable[[Queues], None] = lambda _: None,
    move_seconds: float = 0.0,
) -> Queues:
    """The best queues found from the draft's. With `move_seconds`, each job moved costs that."""
    problem = draft.problem
    best = draft.queues
    best_key: Key = draft.time()
    if not problem.jobs:
        return best
    allowed = best_key[1]  # the lateness to start from
    if move_seconds:
        best_key = best_key[0], 0.0, best_key[2] + REPAIR_LATENESS * allowed
        _remember_places(problem.mill)
    count = cores() if search.iterations is None else REPEATABLE_WALKERS
    mills = [problem.mill.copy() for _ in range(count)]
    searchers = [
        _Searcher(mill, new_walker(mill, new_rng(search.seed * 1000 + number)))
        for number, mill in enumerate(mills)
    ]
    only_meal = all(job.product.meal for job in problem.jobs)
    phases = SMALL if len(problem.jobs) <= FEW_JOBS else PLANNING
    scale = _typical_seconds(problem.mill)
    start = best
    anneal(mills[0], searchers[0].walker, Heat(1.0, 1.0, 0.0, False, 0.0, 0.0), 0)  # compiles
    budget = Budget(search)
    done = 0
    began = 0.0
    steps = 200 if search.iterations is None else max(1, min(5000, search.iterations // SLICES))
    with ThreadPoolExecutor(count) as pool:
        for phase in LISTED_ONLY if move_seconds or only_meal else phases:
            for searcher in searchers:
                searcher.restart(draft, start, phase.by_urgency)
            while (share := budget.share(done)) < phase.until and not _proven(draft, best_key):
                part = max(0.0, share - began) / (phase.until - began)
                hot = phase.hot * (
                    1.0 if move_seconds else _temperature_share(done, share, len(problem.jobs))
                )
                heat = Heat(
                    scale * hot * min(1.0, phase.cold / hot) ** part,
                    lateness=3.0 * 30**part if phase.by_urgency else 100.0,
                    smoothing=2.0 - 1.5 * part if phase.by_urgency else 0.5 * (1 - part) + 0.02,
                    by_urgency=phase.by_urgency,
                    move_seconds=float(move_seconds),
                    allowed=allowed,
                )
                before = budget.elapsed
                slices = [pool.submit(anneal, s.mill, s.walker, heat, steps) for s in searchers]
                for future in slices:
                    future.result()
                done += steps
                if search.iterations is None:
                    aim = min(SLICE_SECONDS, search.seconds / SLICES)
                    steps = max(10, int(steps * min(4, aim / max(budget.elapsed - before, 1e-4))))
                leader = min(
                    (s.walker for s in searchers), key=lambda w: tuple(w.best_key.round(3))
                )
                start = problem.named(leader.best, leader.best_counts)
                key = _key(draft, leader, start, phase)
                if _better(key, best_key):
                    best = start
                    best_key = key
                    on_better(best)
                search.on_progress(budget.share(done))
            began = phase.until
            # The rule of urgency breaks pinned places, so with those `best` has hardly improved.
            if problem.mill.jobs["pin_place"].max() < 0:
                start = best
    return best


def _key(draft: Draft, leader: Walker, queues: Queues, phase: Phase) -> Key:
    # The rule of urgency knows no pinned places, and may hand out conveyors in another order.
    if phase.by_urgency:
        return draft.time(queues)
    breach, lateness, objective = leader.best_key.tolist()
    return breach, lateness, objective


def _better(key: Key, other: Key) -> bool:
    return key[0] == 0 and tuple(np.round(key, 3)) < tuple(np.round(other, 3))


def _proven(draft: Draft, key: Key) -> bool:
    return key[:2] == (0, 0) and key[2] <= draft.bound + TOLERANCE


def _remember_places(mill: Mill) -> None:
    jobs = mill.jobs
    count = mill.counts[-1]
    jobs["old_press"] = jobs["press"]
    jobs["old_rank"] = jobs["rank"]
    jobs["old_place"][mill.made[:count]] = np.arange(count)


def compile_kernels() -> None:
    """Compile, or load from the cache, all that auto, edits and repairs need."""
    mill = empty_mill()
    evaluate(mill)
    anneal(mill, new_walker(mill, new_rng(0)), Heat(1.0, 1.0, 0.0, False, 0.0, 0.0), 0)

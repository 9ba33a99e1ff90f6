"""The method of Teunissen (2018): adaptive search for the presses, then simulated annealing of
the order of grinding.

It is kept as the source describes it, so that `auto` can be compared with it. It runs its whole
schedule unless the budget is smaller; then both phases shrink in proportion.
"""

import math
from collections.abc import Callable

import numpy as np

from ink_planner.core.compiled import new_rng
from ink_planner.core.search import Budget, Search
from ink_planner.plants.feed_mill.plant.model import MILL, Classic
from ink_planner.plants.feed_mill.search.annealing import Walker, new_walker
from ink_planner.plants.feed_mill.search.baseline import fixed_queues
from ink_planner.plants.feed_mill.search.classic_kernels import anneal_line, construct
from ink_planner.plants.feed_mill.search.draft import Draft, queue_in_silo
from ink_planner.plants.feed_mill.search.grinding import order_by_need
from ink_planner.plants.feed_mill.timing.forward_pass import evaluate
from ink_planner.plants.feed_mill.timing.problem import Queues

FIRST_PHASE_SHARE = 0.4
JOB_PAIRS_PER_SLICE = 2e6  # keeps a slice short, so that Stop is prompt


def levels(classic: Classic) -> int:
    """How many temperatures the annealing passes through."""
    ratio = classic.stop_temperature / classic.start_temperature
    return max(0, math.ceil(math.log(ratio) / math.log(classic.cooling)))


def classic_queues(draft: Draft, search: Search, on_better: Callable[[Queues], None]) -> Queues:
    problem = draft.problem
    mill = draft.problem.mill.copy()
    classic = problem.work.model.classic
    level_count = levels(problem.work.model.classic)
    walker = new_walker(mill, new_rng(search.seed))
    anneal_line(mill, walker, 1.0, classic.reach, 0)  # compiles before the clock starts
    budget = _first_phase(draft, search, walker)
    mill.queues[:-1] = walker.best[:-1]
    mill.counts[:-1] = walker.best_counts[:-1]
    order_by_need(mill)
    evaluate(mill)
    walker = new_walker(mill, walker.rng)
    anneal_line(mill, walker, 1.0, classic.reach, 0)
    level = 0
    done = 0
    begun = min(budget.share(), 0.99)
    shown = tuple(walker.best_key)
    on_better(problem.named(walker.best, walker.best_counts))
    while level < level_count and not budget.spent(done) and mill.counts[-1] > 1:
        temperature = classic.start_temperature * classic.cooling**level
        for made in range(0, classic.chain, 1000):
            if not budget.spent(done):
                anneal_line(
                    mill, walker, temperature, classic.reach, min(1000, classic.chain - made)
                )
                done += min(1000, classic.chain - made)
        level = max(level + 1, int(level_count * (budget.share(done) - begun) / (1 - begun)))
        if tuple(walker.best_key) < shown:
            shown = tuple(walker.best_key)
            on_better(problem.named(walker.best, walker.best_counts))
        search.on_progress(
            min(1.0, FIRST_PHASE_SHARE + (1 - FIRST_PHASE_SHARE) * level / level_count)
        )
    return problem.named(walker.best, walker.best_counts)


def _first_phase(draft: Draft, search: Search, walker: Walker) -> Budget:
    """Leaves the best queues in the walker, and gives the clock that it started."""
    problem = draft.problem
    classic = draft.problem.work.model.classic
    start = draft.queues
    fixed = fixed_queues(problem.work)
    if not problem.work.base.activities:
        queue_in_silo(problem.work, fixed)
    problem.load({u: [n for n in queue if n in problem.number] for u, queue in fixed.items()})
    mill = problem.mill.copy()
    problem.load(start)
    walker.kept[:] = mill.queues
    walker.kept_counts[:] = mill.counts
    walker.best_key[:] = np.inf
    placed = {name for queue in fixed.values() for name in queue}
    loose = (name for name in start[MILL] if name not in placed)
    free = np.array([problem.number[name] for name in loose], np.int64)
    free = np.sort(free[~mill.jobs["meal"][free]])
    dues = mill.jobs["due"].copy()
    dues[np.isinf(dues)] = dues[np.isfinite(dues)].max() + 1
    free = free[np.argsort(dues[free], kind="stable")]
    bias = float(max(3, len(problem.jobs) - 150) if classic.bias is None else classic.bias)
    construct(mill, walker, free, dues, bias, 0)
    budget = Budget(search)
    rounds = classic.constructions
    if search.iterations is not None:
        rounds = min(
            rounds, rounds * search.iterations // max(1, levels(classic) * classic.chain) + 1
        )
    step = max(1, int(JOB_PAIRS_PER_SLICE / max(100, len(free)) ** 2))
    for made in range(0, rounds, step):
        if budget.share() >= FIRST_PHASE_SHARE:
            break
        construct(mill, walker, free, dues, bias, min(step, rounds - made))
        search.on_progress(FIRST_PHASE_SHARE * made / rounds)
    return budget

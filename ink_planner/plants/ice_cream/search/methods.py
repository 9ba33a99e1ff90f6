"""How each method spends its budget. Importing this loads OR-Tools.

Annealing finds good plans and proves nothing, while the models prove bounds and find plans slowly.
So they take turns, each with a share of what is left, and one that ends early passes its time on.
"""

import math
from itertools import count
from random import Random

from ink_planner.core.search import Budget, Search, await_kernels
from ink_planner.plants.ice_cream.proof.capacity import CapacityModel
from ink_planner.plants.ice_cream.proof.relaxation import Relaxation
from ink_planner.plants.ice_cream.proof.running import Runner
from ink_planner.plants.ice_cream.proof.visits import is_mixer_busy
from ink_planner.plants.ice_cream.search.annealing import anneal
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.names import AUTO
from ink_planner.plants.ice_cream.search.scoring import Candidate
from ink_planner.plants.ice_cream.state.workload import Workload

STEPS_PER_JOB_SQUARED = 150  # a longer annealing finds nothing new
KERNEL_STEPS = 200  # take about as long as one iteration
MOST_FAILURES = 3  # if none of the first results can be timed exactly, the general search goes on
POLISH_EVERY = 12  # accepted candidates


def run_method(best: Incumbent, search: Search) -> None:
    """`classic` and `exact` anneal first too, to give their model a plan to start from."""
    busy = is_mixer_busy(best.work) and not best.work.stops_ahead
    feeds = busy and _can_feed(best.work) and await_kernels(search)
    if feeds:
        compile_kernels()  # before the clock starts
    runner = Runner(best, Budget(search))
    rng = Random(search.seed)
    relaxed = runner.relax(CapacityModel, 0.05 if feeds else 0.25)
    _anneal(runner, relaxed, 0.05 if feeds else 0.4 if search.method == AUTO else 0.3, rng)
    if best.work.stops_ahead:  # the other models take each run to be unbroken
        _anneal(runner, None, 1, rng)
        return
    if busy:
        runner.count_visits(0.25)
    if feeds:
        _feed(runner)
    if best.work.real_tanks:
        runner.relax(Relaxation, 0.15)
    if search.method != AUTO and runner.whole(1):
        return
    _anneal(runner, None, 0.5, rng)
    if not runner.whole(1, only_small=True):
        _anneal(runner, None, 1, rng)


def compile_kernels() -> None:
    """numba loads slowly, and only a busy mix plant needs it."""
    from ink_planner.plants.ice_cream.search.feeding import rounds

    rounds.compile_kernels()


def _can_feed(work: Workload) -> bool:
    """There each load is a sublot, so a least sublot must fit in one tank."""
    lines = {line for job in work.jobs.values() for line in job.options}
    return all(work.model.lines[line].tank_kg >= work.model.min_sublot for line in lines)


def _feed(runner: Runner) -> None:
    """The compiled search, with nearly all the time unless another is sure to be needed after it.

    It knows no pinned places and no price of a move, so with those it keeps the order of the runs.
    """
    from ink_planner.plants.ice_cream.search.feeding.rounds import Effort, feed

    best = runner.best
    search = runner.budget.search
    if best.best is None or runner.finished():
        return
    placed = any(job.position is not None for job in best.work.jobs.values())
    reorder = not placed and best.scorer.anchor is None and best.scorer.frozen is None
    share = 0.95 if search.method == AUTO and reorder and not best.best.faults else 0.5
    steps = math.inf
    if search.iterations is not None:
        steps = runner.claim(share) * search.iterations * KERNEL_STEPS
    effort = Effort(share * runner.budget.seconds_left, steps)
    start = best.best.schedule
    results = feed(best.work, start, search, effort, runner.finished, reorder=reorder)
    usable = False
    for tried, rough in enumerate(results, 1):
        usable |= runner.settle(rough)
        if not usable and tried == MOST_FAILURES:
            return


def _anneal(runner: Runner, start: Candidate | None, share: float, rng: Random) -> None:
    """For this share of what is left; from the best plan, unless `start` is as sound."""
    best = runner.best
    budget = runner.budget
    search = runner.budget.search
    if best.best is None or runner.finished():
        return
    if start is None or start.faults > best.best.faults:
        start = best.scorer.evaluate(best.best.layout)
    most: float = STEPS_PER_JOB_SQUARED * len(best.work.jobs) ** 2
    if search.iterations is not None:
        most = min(most, runner.claim(share) * search.iterations)
    began = budget.elapsed
    seconds = share * budget.seconds_left
    accepted = count(1)

    def used(steps: int) -> float:
        if runner.finished() or not (seconds and most):
            return 1
        return max(steps / most, (budget.elapsed - began) / seconds)

    def consider(candidate: Candidate, is_best: bool) -> None:
        if is_best or next(accepted) % POLISH_EVERY == 0:
            runner.polish(candidate)

    anneal(best.scorer, start, rng, used, consider)

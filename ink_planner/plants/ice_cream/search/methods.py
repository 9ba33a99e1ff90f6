"""How each method spends its budget. Importing this loads OR-Tools."""

from itertools import count
from random import Random

from ink_planner.core.search import Budget, Search
from ink_planner.plants.ice_cream.proof.capacity import CapacityModel
from ink_planner.plants.ice_cream.proof.relaxation import Relaxation
from ink_planner.plants.ice_cream.proof.running import Runner
from ink_planner.plants.ice_cream.proof.visits import is_mixer_busy
from ink_planner.plants.ice_cream.search.annealing import anneal
from ink_planner.plants.ice_cream.search.incumbent import Incumbent
from ink_planner.plants.ice_cream.search.names import AUTO
from ink_planner.plants.ice_cream.search.scoring import Candidate

STEPS_PER_JOB_SQUARED = 150  # a longer annealing finds nothing new
POLISH_EVERY = 12  # accepted candidates


def run_method(best: Incumbent, search: Search) -> None:
    """CP-SAT is slow to find good plans, so even for `classic` and `exact` it starts from one."""
    runner, rng = Runner(best, Budget(search)), Random(search.seed)
    busy = is_mixer_busy(best.work)
    hopeful = runner.relax(CapacityModel, 0.1 if busy else 0.25)
    _anneal(runner, hopeful, 0.4 if search.method == AUTO else 0.3, rng)
    if best.work.stops_ahead:  # the models with moments know of no pauses
        _anneal(runner, None, 1, rng)
        return
    if busy:
        runner.count_visits(0.35)
    elif best.work.real_tanks:
        runner.relax(Relaxation, 0.15)
    if search.method != AUTO and runner.whole(1):
        return
    _anneal(runner, None, 0.5, rng)
    if not runner.whole(1, only_small=True):
        _anneal(runner, None, 1, rng)


def _anneal(runner: Runner, start: Candidate | None, share: float, rng: Random) -> None:
    """For this share of what is left; from the best plan, unless `start` is as sound."""
    best, budget, search = runner.best, runner.budget, runner.budget.search
    if best.best is None or runner.finished():
        return
    if start is None or start.faults > best.best.faults:
        start = best.scorer.evaluate(best.best.layout)
    most: float = STEPS_PER_JOB_SQUARED * len(best.work.jobs) ** 2
    if search.iterations is not None:
        most = min(most, runner.claim(share) * search.iterations)
    began, seconds, accepted = budget.elapsed, share * budget.seconds_left, count(1)

    def used(steps: int) -> float:
        if runner.finished() or not (seconds and most):
            return 1
        return max(steps / most, (budget.elapsed - began) / seconds)

    def consider(candidate: Candidate, is_best: bool) -> None:
        if is_best or next(accepted) % POLISH_EVERY == 0:
            runner.polish(candidate)

    anneal(best.scorer, start, rng, used, consider)

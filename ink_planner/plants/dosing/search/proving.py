"""The stages of a search that use CP-SAT: the bound, the whole model, and windows of it.

Windows are a large neighbourhood search (Shaw, 1998): free one stretch of time, and solve that.
"""

import random
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from ink_planner.core.plan import Plan
from ink_planner.core.search import cores
from ink_planner.plants.dosing.proof import exact
from ink_planner.plants.dosing.proof.bounds import stronger_bound
from ink_planner.plants.dosing.search.leader import Leader, Stage

ITERATIONS_PER_EFFORT = 10_000  # when counting iterations: one unit of CP-SAT's own clock
WINDOW_SECONDS = 1.0
WINDOW_JOBS = 5


def load_cpsat() -> None:
    """Import OR-Tools before the search's clock starts."""
    import_module("ink_planner.core.cpsat")


@contextmanager
def bounding(leader: Leader, stage: Stage) -> Iterator[None]:
    """Work on a stronger bound in a thread, until the stage ends or the search does."""
    if leader.search.iterations is not None:
        yield
        return
    plan = leader.plan()
    held = {entry.batch for entry in plan.held}
    over = threading.Event()

    def should_stop() -> bool:
        return over.is_set() or leader.search.stop.is_set()

    with ThreadPoolExecutor(1) as pool:
        bound = pool.submit(stronger_bound, leader.work, stage.seconds_left, should_stop, held)
        leader.expect_bound(plan, bound)
        try:
            yield
        finally:
            over.set()


def _optimise(
    leader: Leader, stage: Stage, seconds: float, window: tuple[float, float] | None
) -> exact.Outcome:
    hint = leader.plan()
    search = leader.search
    counted = None if search.iterations is None else max(1, search.iterations // 4)

    def found(plan: Plan) -> None:
        leader.offer_plan(plan)
        stage.share()

    outcome = exact.optimise(
        leader.work,
        hint,
        seconds,
        lambda: stage.clock() >= 1,
        found,
        workers=1 if counted else cores(),
        window=window,
        seed=stage.seed,
        effort=counted and counted / ITERATIONS_PER_EFFORT * (1 if window else 4),
    )
    stage.count(counted or 1)
    if outcome.plan:
        leader.offer_plan(outcome.plan)
    if window is None:
        leader.raise_bound(hint, outcome.bound)
    return outcome


def exact_stage(leader: Leader, stage: Stage) -> None:
    """Solve the whole model, from the leader's plan."""
    if stage.share() < 1:
        _optimise(leader, stage, stage.seconds_left, None)


def window_stage(leader: Leader, stage: Stage) -> None:
    """Re-optimise stretches at random, wider after a proof and narrower after a time-out."""
    rng = random.Random(stage.seed)
    problem = leader.encoding.problem
    width = WINDOW_JOBS * problem.rules["typical_job"][0] / len(problem.vessels) / 60
    while stage.share() < 1:
        now = leader.work.now / 60
        end = leader.plan().summary["makespan"]
        start = max(now, rng.uniform(now - width / 2, end - width / 2))
        counted = leader.search.iterations is not None
        seconds = stage.seconds_left if counted else min(WINDOW_SECONDS, stage.seconds_left)
        width *= 1.2 if _optimise(leader, stage, seconds, (start, start + width)).proven else 0.8

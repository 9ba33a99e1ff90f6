"""A CP-SAT model of the whole workload, or of one stretch of a large plan.

Importing this package is cheap: OR-Tools loads when `optimise` is first called.
"""

from collections.abc import Callable

from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.proof.exact.outcome import Outcome
from ink_planner.plants.dosing.proof.exact.scope import size_of
from ink_planner.plants.dosing.state.workload import Workload

__all__ = ["Outcome", "fits", "optimise", "worth_proving"]

PROVABLE_SIZE = 6000
LARGEST_SIZE = 60_000  # a model of about 500 MB


def worth_proving(work: Workload) -> bool:
    """Whether CP-SAT may prove a plan best within seconds."""
    return bool(work.jobs) and not work.extensions and size_of(work, work.jobs) <= PROVABLE_SIZE


def fits(work: Workload) -> bool:
    """Whether `optimise` takes the whole workload at once. Else it needs a window."""
    return size_of(work, work.jobs) <= LARGEST_SIZE


def optimise(
    work: Workload,
    hint: Plan,
    seconds: float,
    should_stop: Callable[[], bool],
    on_plan: Callable[[Plan], None] = lambda _: None,
    *,
    workers: int,
    window: tuple[float, float] | None = None,
    seed: int = 0,
    effort: float | None = None,
) -> Outcome:
    """Look for a plan that is cheaper than `hint`, a valid plan of `work`, and holds the same.

    With a `window`, in minutes, only the work that starts in it is free: what comes before it
    stays, and what comes after it shifts as one block. `effort` limits CP-SAT's deterministic
    time, so that with one worker and unlimited `seconds` the outcome is always the same.
    """
    from ink_planner.plants.dosing.proof.exact.solving import Limits, solve

    limits = Limits(seconds, should_stop, workers, seed, effort, LARGEST_SIZE)
    return solve(work, hint, window, limits, on_plan)

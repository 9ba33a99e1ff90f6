"""Runs CP-SAT so that it can be stopped at any moment. Import it only where it is needed."""

import logging
import math
import threading
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.search import cores

STOP_POLL_SECONDS = 0.02
OnSolution = Callable[[cp_model.CpSolverSolutionCallback], None]
_log = logging.getLogger(__name__)


class _Relay(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: OnSolution) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)


def run_cpsat(
    model: cp_model.CpModel,
    seconds: float,
    should_stop: Callable[[], bool],
    on_solution: OnSolution | None = None,
    **parameters: Any,
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    """Solve on all cores unless `parameters` (CP-SAT's own) say otherwise.

    A model that CP-SAT rejects is our own fault. It is logged, which fails any test, and the caller
    goes on without an answer, so that a user still gets the plan of the other searches.
    """
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    if math.isfinite(seconds):
        solver.parameters.max_time_in_seconds = max(0.0, seconds)
    for name, value in {"num_workers": cores(), **parameters}.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    finished = threading.Event()

    def watch() -> None:
        # A stop that comes before the solver is under way is lost, hence the repeats.
        while not finished.wait(STOP_POLL_SECONDS):
            if should_stop():
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        status = solver.solve(model, _Relay(on_solution) if on_solution else None)
    finally:
        finished.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        _log.error("CP-SAT rejected a model: %s", model.validate() or solver.solution_info())
    return solver, status

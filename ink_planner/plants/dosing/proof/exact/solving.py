"""Builds the model, hints it completely and runs it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.cpsat import OnSolution, run_cpsat
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.proof.bounds import stronger_bound
from ink_planner.plants.dosing.proof.bounds.finish import least_paid_seconds
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder
from ink_planner.plants.dosing.proof.bounds.turns import least_running_cost
from ink_planner.plants.dosing.proof.exact.constraints import add_batch_rules
from ink_planner.plants.dosing.proof.exact.decoding import Value, activities_of
from ink_planner.plants.dosing.proof.exact.horizon import horizon_of
from ink_planner.plants.dosing.proof.exact.objective import minimise_cost
from ink_planner.plants.dosing.proof.exact.outcome import Outcome
from ink_planner.plants.dosing.proof.exact.scope import Scope, scope_of, size_of
from ink_planner.plants.dosing.proof.exact.sequences import add_unit_rules
from ink_planner.plants.dosing.proof.exact.symmetry import break_symmetry
from ink_planner.plants.dosing.proof.exact.variables import Variables
from ink_planner.plants.dosing.state.workload import Workload

HALF_CENT = 0.005
PRECISION = 1e-4
BOUND_SHARE = 0.1  # of the time, at most, for each of the two relaxations
# The linear relaxation of a schedule is weak, and probing the circuits costs more than it saves.
LEAN = {"linearization_level": 0, "cp_model_probing_level": 0}


@dataclass
class Limits:
    seconds: float
    should_stop: Callable[[], bool]
    workers: int
    seed: int
    effort: float | None
    size: int
    began: float = field(default_factory=time.perf_counter)

    @property
    def left(self) -> float:
        return self.seconds - (time.perf_counter() - self.began)

    def over(self) -> bool:
        return self.left <= 0 or self.should_stop()

    def run(
        self, model: cp_model.CpModel, on_solution: OnSolution | None = None, **parameters: Any
    ) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        parameters = {**LEAN, "num_workers": self.workers, "random_seed": self.seed, **parameters}
        if self.effort is not None:
            parameters["max_deterministic_time"] = self.effort
        return run_cpsat(model, self.left, self.should_stop, on_solution, **parameters)


def solve(
    work: Workload,
    hint: Plan,
    window: tuple[float, float] | None,
    limits: Limits,
    on_plan: Callable[[Plan], None],
) -> Outcome:
    hint = check_plan(work.plant, hint).plan
    held = {held.batch for held in hint.held}
    share = limits.seconds * BOUND_SHARE
    bound = 0.0 if window else stronger_bound(work, share, limits.should_stop, held)
    if hint.summary["total_cost"] <= bound + HALF_CENT:
        return Outcome(None, bound, True)
    scope = scope_of(work, hint, window)
    if limits.over() or size_of(work, scope.jobs) > limits.size:
        return Outcome(None, bound, False)
    v, whole = _build(scope, hint, held, limits, in_window=window is not None)
    if v is None:
        return Outcome(None, bound, False)
    best = hint

    def keep(value: Value) -> None:
        nonlocal best
        plan = replace(scope.work.plan(activities_of(v, value), hint.held), now=work.base.now)
        verdict = check_plan(work.plant, plan)
        if verdict.valid and verdict.summary["total_cost"] < best.summary["total_cost"]:
            best = verdict.plan
            on_plan(best)

    hinted_cost = _hint(v, limits, keep)

    def on_solution(solution: cp_model.CpSolverSolutionCallback) -> None:
        if solution.objective_value < hinted_cost - PRECISION:
            keep(solution.value)

    solver, status = limits.run(v.model, on_solution)
    if whole and not window and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        bound = max(bound, solver.best_objective_bound - PRECISION)
    cost = best.summary["total_cost"]
    proven = status == cp_model.OPTIMAL if window else cost <= bound + HALF_CENT + PRECISION
    return Outcome(None if best is hint else best, cost if proven and not window else bound, proven)


def _build(
    scope: Scope, hint: Plan, held: set[str], limits: Limits, *, in_window: bool
) -> tuple[Variables | None, bool]:
    """The model unless it was stopped, and whether its horizon leaves out no better plan."""
    paid = 0
    cleaning = 0.0
    if not in_window:
        rest = Remainder(scope.work, held)
        paid = least_paid_seconds(rest)
        cleaning = least_running_cost(rest, 0, limits.seconds * BOUND_SHARE, limits.should_stop)
    horizon, whole = horizon_of(scope, hint, scope.work.past_cleaning_cost + cleaning)
    v = Variables(scope, horizon)
    add_batch_rules(v)
    if not add_unit_rules(v, limits.over):
        return None, False
    if not in_window:
        break_symmetry(v)
    minimise_cost(v, paid, cleaning)
    return v, whole


def _hint(v: Variables, limits: Limits, keep: Callable[[Value], None]) -> float:
    """Hint every variable, by solving with the given times and units fixed. Gives the cost."""
    model = v.model
    model.add_hint(v.shift, 0)
    for job in v.jobs:
        choices = [(job.vessels, job.vessel), *((t.lines, t.place.unit) for t in job.tasks)]
        for choice, hinted in choices:
            for name, chosen in choice.items() if len(choice) > 1 else ():
                model.add_hint(chosen, name == hinted)
        for task in job.tasks:
            model.add_hint(task.start, v.ticks(task.place.start))
    solver, status = limits.run(model, num_workers=1, fix_variables_to_their_hinted_value=True)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return float("inf")
    keep(solver.value)
    model.clear_hints()  # type: ignore[no-untyped-call]
    values = list(solver.response_proto.solution)
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend(values)
    return solver.objective_value

"""Compiles or loads the kernels by planning the smallest of plants."""

import gc

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import parse_plant
from ink_planner.plants.dosing.plant.building import build_model
from ink_planner.plants.dosing.plant.schema import MIX, SCHEMA
from ink_planner.plants.dosing.search.annealing.population import compile_annealing
from ink_planner.plants.dosing.state.workload import workload_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.solutions import solution_of, time_solution


def warm_up(*, search: bool) -> None:
    """The timing pass, which gives a first plan, and maybe the search too."""
    tables = {
        "vessels": Table.of(["vessel"], [["V"]]),
        "recipes": Table.of(["recipe"], [["R"]]),
        "steps": Table.of(["recipe", "step", "material", "minutes"], [["R", 1, MIX, 1]]),
        "orders": Table.of(["recipe", "batches"], [["R", 1]]),
    }
    model = build_model(parse_plant(SCHEMA, Tables(tables)))
    collecting = gc.isenabled()
    gc.disable()  # numba makes so many objects that collecting them adds a sixth to the wait
    try:
        problem = Encoding(workload_of(model, Plan())).problem
        timed = time_solution(problem, solution_of(problem, [[0]]))
        if search:
            compile_annealing(problem, timed.solution)
    finally:
        if collecting:
            gc.enable()

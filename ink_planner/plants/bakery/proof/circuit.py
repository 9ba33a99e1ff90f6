"""The order as a travelling salesman's tour, for CP-SAT: exact on one belt, a bound on two."""

import math
import threading
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ink_planner.core.cpsat import run_cpsat
from ink_planner.plants.bakery.search.distances import FREE, Ints, round_trip
from ink_planner.plants.bakery.search.ranking import Ranking

ITERATIONS_PER_SECOND = 10_000  # of CP-SAT's deterministic time
Arcs = dict[tuple[int, int], cp_model.IntVar]


def solve_circuit(ranking: Ranking, share: float) -> None:
    """Spend at most this share of what is left of the budget."""
    slots = ranking.distances.slots
    depot = len(slots)
    cost, constant, unit = _reduced(round_trip(ranking.distances))
    model = cp_model.CpModel()
    runs = _runs(ranking)
    links = {a: b for run in runs for a, b in pairwise(run)}
    linked = set(links.values())
    arcs = {
        (a, b): model.new_bool_var("")
        for a, b in _possible_arcs(slots)
        if (links[a] == b if a in links else b not in linked)
    }
    model.add_circuit([(a, b, arc) for (a, b), arc in arcs.items()])
    _keep_locks(model, arcs, slots)
    model.minimize(
        cp_model.LinearExpr.weighted_sum(list(arcs.values()), [int(cost[pair]) for pair in arcs])
    )
    run_from = {run[0]: run for run in runs}
    best = (batch for batch in ranking.whole(ranking.best).tolist() if batch not in linked)
    tour = set(pairwise((depot, *(b for one in best for b in run_from.get(one, [one])), depot)))
    for pair, arc in arcs.items():
        model.add_hint(arc, pair in tour)

    def keep(solution: cp_model.CpSolverSolutionCallback) -> None:
        following = {a: b for (a, b), arc in arcs.items() if solution.boolean_value(arc)}
        whole = [following[depot]]
        while following[whole[-1]] != depot:
            whole.append(following[whole[-1]])
        ranking.add(ranking.unlocked(whole))

    # One worker with the full linear relaxation proves tours fastest, and always in the same way.
    parameters: dict[str, Any] = {
        "num_workers": 1,
        "linearization_level": 2,
        "cp_model_probing_level": 0,
        "symmetry_level": 0,
        "random_seed": ranking.search.seed,
    }
    if (iterations := ranking.search.iterations) is not None:
        parameters["max_deterministic_time"] = share * iterations / ITERATIONS_PER_SECOND
    lock = threading.Lock()  # solutions and the watch for Stop come on different threads

    def on_solution(solution: cp_model.CpSolverSolutionCallback) -> None:
        with lock:
            keep(solution)

    def should_stop() -> bool:
        with lock:
            return ranking.spent()

    seconds = share * ranking.budget.seconds_left
    solver, status = run_cpsat(model, seconds, should_stop, on_solution, **parameters)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        ranking.raise_bound(constant + unit * math.ceil(solver.best_objective_bound - 1e-4))


def _reduced(cost: Ints) -> tuple[Ints, int, int]:
    """Small whole numbers with the same best tour, and the constant and factor to undo that."""
    loops = np.eye(len(cost), dtype=bool)
    constant = 0
    for axis in (1, 0):
        least = cost.min(axis, keepdims=True, where=~loops, initial=cost.max())
        cost, constant = cost - least, constant + int(least.sum())
    unit = int(np.gcd.reduce(cost[~loops])) or 1
    return cost // unit, constant, unit


def _runs(ranking: Ranking) -> list[list[int]]:
    """Batches of one recipe that some best tour has side by side.

    That holds if a batch costs least next to another of its recipe. Without these runs
    the many equal tours make a proof slow.
    """
    if _has_inner_locks(ranking.distances.slots):
        return []
    work, cost = ranking.work, round_trip(ranking.distances)
    by_recipe = defaultdict(list)
    for batch in ranking.given.tolist():
        by_recipe[work.model.batches[work.waiting[batch]].recipe].append(batch)

    def gathers(one: int, like: int) -> bool:
        detour = cost[:, one, None] + cost[one] - cost
        possible = ~np.eye(len(cost), dtype=bool)
        possible[one] = possible[:, one] = False
        return bool((detour[possible] >= cost[one, like]).all())

    return [run for run in by_recipe.values() if len(run) > 1 and gathers(run[0], run[1])]


def _has_inner_locks(slots: Ints) -> bool:
    open_places = np.flatnonzero(slots == FREE)
    return bool(open_places[-1] - open_places[0] >= len(open_places))


def _possible_arcs(slots: Ints) -> list[tuple[int, int]]:
    ring = [len(slots), *slots.tolist(), len(slots)]
    free = [batch for batch in range(len(slots)) if batch not in ring]
    neighbours = dict.fromkeys(pairwise(ring))
    return [
        (a, b)
        for before, after in neighbours
        for a in (free if before == FREE else [before])
        for b in (free if after == FREE else [after])
        if a != b
    ]


def _keep_locks(model: cp_model.CpModel, arcs: Arcs, slots: Ints) -> None:
    if not _has_inner_locks(slots):
        return  # locks at the two ends are kept by the choice of arcs
    domain = cp_model.Domain.from_values(np.flatnonzero(slots == FREE).tolist())
    places = [model.new_int_var_from_domain(domain, "") for _ in slots]
    for place in np.flatnonzero(slots != FREE).tolist():
        places[slots[place]] = model.new_constant(place)
    for (a, b), arc in arcs.items():
        if a == len(slots):
            model.add(places[b] == 0).only_enforce_if(arc)
        elif b < len(slots):
            model.add(places[b] == places[a] + 1).only_enforce_if(arc)

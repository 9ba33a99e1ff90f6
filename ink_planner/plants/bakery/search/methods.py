"""Each method as a series of steps on one ranking.

`auto` tries all orders of a few batches. For more it anneals to get a good plan at once, then seeks
a proof by the tour model or by branch and bound, and anneals again if time is left.
"""

from functools import cache
from importlib import import_module
from itertools import chain, takewhile

import numpy as np

from ink_planner.core.compiled import new_rng
from ink_planner.core.plan import Plan
from ink_planner.core.search import Search
from ink_planner.plants.bakery.plant.model import KEPT, TICKS, Batch, Model, Recipe, Stage
from ink_planner.plants.bakery.search.branching import prove, rank_all
from ink_planner.plants.bakery.search.classic import anneal, neh, tabu
from ink_planner.plants.bakery.search.kernels import anneal_order
from ink_planner.plants.bakery.search.ranking import Ranking, moved
from ink_planner.plants.bakery.state.workload import Workload, new_workload

FEW = 9  # up to this many unlocked batches, all orders are tried in a moment
PROVABLE = 14  # and up to this many, branching often ends in seconds
LARGEST_CIRCUIT = 200
LARGEST_RELAXATION = 100  # on two belts, where the circuit gives only a bound
SLICE_WORK = 1_000_000  # batches placed between two looks at the clock
STEPS = 30  # temperatures in one cooling


def solve(work: Workload, search: Search) -> Plan:
    if not work.waiting or work.model.blocked_by:
        plan = work.plan(work.waiting, search.method, work.timeline().end, {})
    else:
        plan = search_orders(work, search).plan()
    search.on_plan(plan)
    search.on_progress(1.0)
    return plan


def search_orders(work: Workload, search: Search) -> Ranking:
    """For a workload with something to plan."""
    method = "neh-annealing" if search.method == "classic" else search.method
    free = sum(name not in work.locks for name in work.waiting)
    compile_kernels()
    if method == "exact" or (method == "auto" and free > FEW):
        import_module("ink_planner.plants.bakery.proof.circuit")  # before the clock starts
    ranking = Ranking(work, search)
    if search.start_from is not None or not method.startswith("neh"):
        ranking.add(ranking.given)
    if free < 2 or (method == "auto" and free <= FEW):
        ranking.add(ranking.given)
        rank_all(ranking)
    elif method in ("auto", "exact"):
        _best_possible(ranking, proof_only=method == "exact")
    else:
        order = neh(ranking) if method.startswith("neh") else ranking.given
        ranking.add(order)
        if method.endswith("tabu"):
            tabu(ranking, order)
        elif method.endswith("annealing"):
            anneal(ranking, order)
    if ranking.stops_ahead and method != "input":
        _fit_around_stops(ranking)
    return ranking


def _fit_around_stops(ranking: Ranking) -> None:
    """From the order that suits the stops ahead best, move single batches while that gains."""
    order = min(ranking.given, *ranking.ranked, key=ranking.true_finish)
    places = range(len(order))
    for _ in places:
        ranking.around_stops.append(order)
        steps = (moved(order, place, to) for place in places for to in places if to != place)
        # A few batches take no time, so they are tried even when the search has used it all.
        in_time = takewhile(lambda _: len(places) <= FEW or not ranking.spent(), steps)
        if (step := min(chain([order], in_time), key=ranking.true_finish)) is order:
            return
        order = step
    ranking.around_stops.append(order)


def _best_possible(ranking: Ranking, proof_only: bool) -> None:
    """With `proof_only`, no time goes to further annealing once the proof has begun."""
    from ink_planner.plants.bakery.proof.circuit import solve_circuit

    def undecided() -> bool:
        return not (ranking.proven or ranking.spent())

    count = len(ranking.given)
    two_belts = ranking.distances.two_belts
    ranking.add(start := neh(ranking))
    anneal(ranking, start)  # all of `classic`, so that it can never be ahead
    _anneal_repeatedly(ranking, coolings=1)
    largest = LARGEST_RELAXATION if two_belts else LARGEST_CIRCUIT
    if undecided() and (proof_only or len(ranking.work.waiting) <= largest):
        solve_circuit(ranking, 0.25 if two_belts else 1.0 if proof_only else 0.7)
    if count <= FEW:
        rank_all(ranking)
    if undecided() and (two_belts if proof_only else count <= PROVABLE):
        prove(ranking, 1.0 if proof_only else 0.7)
    if not proof_only:
        _anneal_repeatedly(ranking, coolings=None)
    _add_runners_up(ranking)


def _anneal_repeatedly(ranking: Ranking, coolings: int | None) -> None:
    """Anneal from the best order again and again, each time more slowly. None: until the end."""
    distances = ranking.distances
    count = len(ranking.given)
    rng = new_rng(ranking.search.seed + (coolings or 0))
    between = distances.gap[:-1] - distances.gap[:-1].min(axis=1, keepdims=True)
    # What a random move costs, which sets the scale of the temperatures.
    waits = between.mean() + (
        distances.belt_lag[: len(distances.slots)].mean() / 4 if distances.two_belts else 0
    )
    temperatures = np.geomspace(0.25, 0.01, STEPS) * max(float(waits), TICKS / 10)
    limit = ranking.search.iterations
    done = 0
    cooled = 0
    while cooled != coolings:
        per_step = min(10 * count * 2 ** min(cooled, 20), 100 * count**2)
        order = ranking.best.copy()
        best = ranking.best.copy()
        # A quick cooling cannot mend much disorder, so it starts less hot.
        for temperature in temperatures * min(1.0, per_step / (4 * count**2)):
            left = per_step if limit is None else min(per_step, limit // STEPS + 1)
            while left:
                if ranking.proven or ranking.spent(done):
                    return
                moves = min(left, SLICE_WORK // len(distances.slots))
                anneal_order(distances, order, best, rng, float(temperature), moves)
                ranking.add(best)
                done = done + moves
                left = left - moves
        ranking.add(order)
        cooled += 1


def _add_runners_up(ranking: Ranking) -> None:
    """The best orders one move from the best, which is where its ties mostly are."""
    if ranking.complete or len(ranking.work.waiting) > LARGEST_CIRCUIT:
        return
    best = ranking.best
    finishes = np.array([ranking.moves(best, place) for place in range(len(best))])
    np.fill_diagonal(finishes, finishes.max())
    for move in np.argsort(finishes, axis=None, kind="stable")[: 2 * KEPT]:
        ranking.add(moved(best, *divmod(int(move), len(best))))


@cache
def compile_kernels() -> None:
    recipe = Recipe("bread", (1,), 1.0)
    stage = Stage("oven", "Oven", ("oven",), lambda *_: 0)
    model = Model((stage,), {"bread": recipe}, {name: Batch(name, recipe, 1) for name in "ab"})
    ranking = Ranking(new_workload(model), Search())
    order = neh(ranking)
    rank_all(ranking)
    anneal_order(ranking.distances, order, order.copy(), new_rng(0), 1.0, 1)

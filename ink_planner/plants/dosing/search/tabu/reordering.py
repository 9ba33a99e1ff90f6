"""The stage that keeps the batch order and searches each line's order of doses.

With a vessel for every batch there is no batch order to choose, and the plant is a flexible job
shop, for which tabu search on the critical path does far better than annealing: see `moves`.
"""

from concurrent.futures import Executor

from ink_planner.core.search import cores
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.search.tabu.moves import tabu_search
from ink_planner.plants.dosing.search.tabu.network import network_of, solution_from, suits_network

SLICE_DOSES = 250_000  # moves in a slice times doses: about 20 ms
PATIENCE = 20_000  # moves without a new best, before going back to the best
NETWORKS_WHEN_COUNTED = 2


def is_job_shop(leader: Leader) -> bool:
    """With a vessel for each of many batches, the order on the lines is all that matters."""
    problem = leader.encoding.problem
    all_made = bool((leader.schedule.timing.jobs["vessel"] >= 0).all())
    return suits_network(problem) and all_made and 4 < len(problem.jobs) <= len(problem.vessels)


def compile_tabu(leader: Leader) -> None:
    problem = leader.encoding.problem
    tabu_search(problem, network_of(problem, leader.schedule, 0), 0, 0)


def tabu_stage(leader: Leader, stage: Stage, pool: Executor) -> None:
    problem, schedule, counted = leader.encoding.problem, leader.schedule, leader.search.iterations
    count = cores() if counted is None else NETWORKS_WHEN_COUNTED
    networks = [network_of(problem, schedule, stage.seed + number) for number in range(count)]
    moves = 1 + SLICE_DOSES // (1 + len(networks[0].doses))
    moves = moves if counted is None else min(moves, 1 + counted // 20)
    best = float("inf")
    while stage.share() < 1:
        list(pool.map(lambda network: tabu_search(problem, network, moves, PATIENCE), networks))
        stage.count(moves * count)
        leading = min(networks, key=lambda network: network.standing["best_cost"][0])
        if leading.standing["best_cost"][0] < best:
            best = leading.standing["best_cost"][0]
            leader.offer(solution_from(problem, schedule, leading))

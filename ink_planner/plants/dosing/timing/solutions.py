"""Solutions to start from: constructed ones, and ones that follow a given plan."""

import random
from collections.abc import Sequence

import numpy as np

from ink_planner.core.compiled import Ints, Records
from ink_planner.plants.dosing.timing import arrays
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timed
from ink_planner.plants.dosing.timing.forward_pass import time_once
from ink_planner.plants.dosing.timing.homes import Homes
from ink_planner.plants.dosing.timing.supplies import claims_in_order

Orders = Sequence[Sequence[int]]  # the jobs of each vessel
GREED = 6  # how strongly construction prefers a like recipe next
FORESIGHT_JOBS = 3.0


def solution_of(problem: Problem, orders: Orders) -> Solution:
    """These batch orders, with every choice of line left to the timing pass."""
    sequence = np.zeros((len(orders), len(problem.jobs)), np.int64)
    for vessel, order in enumerate(orders):
        sequence[vessel, : len(order)] = order
    genes = np.zeros(len(problem.tasks), arrays.GENE)
    genes["line"] = genes["turn"] = NONE
    tasks = problem.tasks
    choices = tasks["end_option"] - tasks["first_option"]
    genes["slot"] = np.lexsort((-tasks["seconds"], choices, tasks["step_first"]))
    share_stock(problem, genes, problem.process.routes["rank"])
    weights = np.array([1 / len(orders) ** 0.5, 1.0, FORESIGHT_JOBS, 0.5])
    count = np.array([len(order) for order in orders], np.int64)
    return Solution(sequence, count, genes, Homes(problem).crowding_preference(), weights)


def share_stock(problem: Problem, genes: Records, ranks: Ints) -> None:
    """Let each job leave scarce stock to those of lower rank."""
    if len(problem.process.needs):
        genes["claim"][problem.jobs["first"]] = claims_in_order(problem, ranks)


def starts_of(problem: Problem, timed: Records) -> Ints:
    """By job: its start in `timed`, or NEVER."""
    starts = np.full(len(problem.jobs), arrays.NEVER)
    known = timed["rank"] != NONE
    np.minimum.at(starts, problem.tasks["job"][known], timed["start"][known])
    return starts


def orders_of(solution: Solution) -> list[list[int]]:
    return [row[:count].tolist() for row, count in zip(*solution[:2], strict=True)]


def constructed(problem: Problem, rng: random.Random) -> list[list[int]]:
    """Runs by urgency and then by congruence, each on the vessel that is free first."""
    jobs = problem.jobs
    orders: list[list[int]] = [[] for _ in problem.vessels]
    load = problem.vessels["step_end"].astype(float)
    leaving = problem.process.routes["leaves_at"]
    runs: dict[tuple[tuple[int, int, int], int, bytes], list[int]] = {}
    for number, job in enumerate(jobs):
        due = problem.orders["due"][job["order"]] if job["order"] != NONE else arrays.NEVER
        is_out = len(leaving) and leaving[number] == job["first"]
        urgency = (0 if is_out else 2 - int(job["started"]), int(job["release"]), int(due))
        key = (urgency, int(job["recipe"]), problem.allowed[number].tobytes())
        runs.setdefault(key, []).append(number)
    share = max(1.0, float(jobs["least"].sum()) / len(orders))
    recipe = None
    for urgency in sorted({key[0] for key in runs}):
        left = [run for key, run in runs.items() if key[0] == urgency]
        while left:
            recipes = jobs["recipe"][[run[0] for run in left]]
            odds = None if recipe is None else (problem.likeness[recipe, recipes] + 0.01) ** GREED
            run = left.pop(
                rng.choices(range(len(left)), None if odds is None else odds.tolist())[0]
            )
            recipe = jobs["recipe"][run[0]]
            vessel = NONE
            for number in run:
                if vessel == NONE or load[vessel] > share + problem.vessels["step_end"][vessel]:
                    vessel = int(np.where(problem.allowed[number], load, np.inf).argmin())
                orders[vessel].append(number)
                load[vessel] += max(jobs["least"][number], 1)
    return orders


def following(problem: Problem, orders: Orders, timed: Records, *, in_turn: bool) -> Solution:
    """These batch orders with the lines of `timed`, and with `in_turn` its order on each line."""
    solution = solution_of(problem, orders)
    genes = solution.genes
    known = timed["rank"] != NONE
    genes["line"] = timed["line"]
    place = np.where(known, timed["start"], 0)
    usual = np.argsort(genes["slot"])
    genes["slot"] = np.lexsort((usual, timed["rank"], place, problem.tasks["step_first"]))
    if len(problem.process.needs):
        share_stock(problem, genes, starts_of(problem, timed))
    if in_turn:
        genes["turn"] = np.where(known, timed["start"], NONE)
    return solution


def loosened(problem: Problem, solution: Solution) -> Solution:
    """The same schedule from as few overrides as can be, so that it adapts when batches move."""
    timing = time_solution(problem, solution).timing
    timed = timing.tasks
    loose = arrays.copy_of(solution)
    ready = timed["ready"].tolist()
    previous = timed["previous"].tolist()
    planned = (timing.jobs["vessel"][problem.tasks["job"]] != NONE) & (timed["line"] != NONE)
    turns = list(ready)
    for task in np.argsort(timed["rank"]).tolist():
        if planned[task] and previous[task] != NONE:
            turns[task] = max(turns[task], turns[previous[task]] + 1)
    loose.genes["slot"] = np.lexsort((timed["rank"], turns, problem.tasks["step_first"]))
    loose.genes["wait"], loose.genes["turn"] = np.array(turns) - timed["ready"], NONE
    return time_solution(problem, loose, learn=True).solution


def time_solution(problem: Problem, solution: Solution, *, learn: bool = False) -> Timed:
    timed = Timed(arrays.copy_of(solution), arrays.new_timing(problem))
    time_once(problem, *timed, learn)
    return timed

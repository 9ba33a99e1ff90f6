"""Timing given batch orders without a search, for hand edits and for just waiting."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from ink_planner.core.compiled import Records
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.state.workload import Workload
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Timed
from ink_planner.plants.dosing.timing.decoding import plan_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.solutions import (
    following,
    orders_of,
    solution_of,
    time_solution,
)

MENDS_PER_PIN = 12
CENT = 0.005


def cheapest(problem: Problem, solutions: Iterable[Solution], keep: Collection[int] = ()) -> Timed:
    """The best of these, its pins met if they can be. On a tie the first wins."""
    schedules = (with_pins_met(problem, solution, keep) for solution in solutions)
    return min(schedules, key=lambda schedule: round(schedule.cost / CENT))


def with_pins_met(problem: Problem, solution: Solution, keep: Collection[int] = ()) -> Timed:
    """Time a solution, clearing the way for each pinned start, but not by moving jobs in `keep`."""
    schedule = time_solution(problem, solution)
    pinned = problem.jobs["pinned_start"] != NONE
    for _ in range(MENDS_PER_PIN * int(pinned.sum()) + len(pinned)):
        missed = np.flatnonzero(pinned & (schedule.timing.jobs["missed"] > 0))
        if not len(missed):
            break
        job = int(missed[problem.jobs["pinned_start"][missed].argmin()])
        mended = _make_way(problem, schedule, job, keep)
        if mended is None:
            break
        schedule = time_solution(problem, mended)
    return schedule


def _make_way(
    problem: Problem, schedule: Timed, job: int, keep: Collection[int]
) -> Solution | None:
    solution = schedule.solution
    timing = schedule.timing
    start = problem.jobs["pinned_start"][job]
    first = solution.genes["slot"][problem.jobs["first"][job]]
    if timing.tasks["ready"][first] > start:
        row = solution.sequence[timing.jobs["vessel"][job]]
        place = row.tolist().index(job)
        movable = [n for n in range(place) if problem.jobs["pinned_start"][row[n]] == NONE]
        if not movable or row[movable[-1]] in keep or problem.jobs["fixed"][row[movable[-1]]]:
            return None
        ahead = problem.jobs[row[movable[-1]]]
        row[movable[-1] : place + 1] = np.roll(row[movable[-1] : place + 1], -1)
        solution.genes["turn"][ahead["first"] : ahead["end"]] = NONE
        return solution
    blocker = timing.tasks["previous"][first]
    if blocker == NONE or timing.tasks["start"][blocker] == _pin_of(problem, blocker):
        return None
    solution.genes["turn"][[first, blocker]] = NONE
    solution.genes["wait"][first] = 0
    wait = start - timing.tasks["ready"][blocker] + 1
    if wait <= solution.genes["wait"][blocker]:
        return None
    solution.genes["wait"][blocker] = wait
    return solution


def _pin_of(problem: Problem, task: int) -> int:
    return int(problem.jobs["pinned_start"][problem.tasks["job"][task]])


def completed(encoding: Encoding, orders: Sequence[Sequence[int]]) -> list[list[int]]:
    """These orders with every job in one of its vessels.

    Rush orders and remakes go in as soon as can be, and other newcomers at the end.
    """
    problem = encoding.problem
    kept = [[job for job in row if problem.allowed[job, v]] for v, row in enumerate(orders)]
    for row in kept:
        row.sort(key=lambda job: not encoding.jobs[job].is_out)
    placed = {job for row in kept for job in row}
    least = problem.jobs["least"]
    free = problem.vessels["step_end"]
    front = [int(problem.jobs["fixed"][row].sum()) for row in kept]
    scrapped = {encoding.work.model.batches[name].order for name in encoding.work.model.scrapped}
    for number, job in enumerate(encoding.jobs):
        if number in placed:
            continue
        urgent = job.batch.order.rush or job.batch.order in scrapped
        places = front if urgent else [len(row) for row in kept]
        loads = [free[v] + least[row[: places[v]]].sum() for v, row in enumerate(kept)]
        waits = [_down_for(encoding.work, vessel) for vessel in encoding.vessels]
        vessel = int(np.where(problem.allowed[number], np.maximum(loads, waits), np.inf).argmin())
        if job.started:  # it was held, and is first again
            place = 0 if job.is_out else sum(encoding.jobs[n].is_out for n in kept[vessel])
            kept[vessel].insert(place, number)
        else:
            kept[vessel].insert(places[vessel], number)
        front[vessel] += urgent or job.started
    return kept


def _down_for(work: Workload, vessel: str) -> int:
    return max((end for start, end in work.model.down(vessel) if start <= work.now), default=0)


def as_planned(encoding: Encoding, plan: Plan) -> Timed:
    """A plan's batch order and lines; each line serves in the old order, or as vessels come."""
    orders, timed = encoding.locate(plan)
    orders = completed(encoding, orders)
    problem = encoding.problem
    return cheapest(problem, (following(problem, orders, timed, in_turn=t) for t in (True, False)))


def adapting(problem: Problem, solution: Solution, timed: Records, moment: int) -> Solution:
    """The solution's order, with the lines and turns of `timed` only before `moment`."""
    before = timed.copy()
    later = before["start"] >= moment
    before["line"][later] = NONE
    before["rank"][later] = NONE
    before["start"][later] = 0
    adapted = following(problem, orders_of(solution), before, in_turn=True)
    adapted.genes["claim"] = solution.genes["claim"]
    return adapted


def time_with_lines(
    work: Workload, orders: dict[str, list[str]], lines: dict[tuple[str, str], str]
) -> Plan:
    """A valid plan from another method's choices: batches by vessel, lines by batch and part."""
    encoding = Encoding(work)
    numbers = encoding.job_number
    rows = [[numbers[b] for b in orders.get(v, ()) if b in numbers] for v in encoding.vessels]
    solution = solution_of(encoding.problem, completed(encoding, rows))
    parts = ((job.batch.name, task.operation.part) for job in encoding.jobs for task in job.tasks)
    solution.genes["line"] = [encoding.lines.get(lines.get(part, ""), NONE) for part in parts]
    return plan_of(encoding, with_pins_met(encoding.problem, solution).timing)

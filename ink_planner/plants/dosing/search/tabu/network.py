"""A schedule as a network: each vessel's steps in a chain, and each line's doses in a chain.

With the batch order fixed, heads (longest paths from the start) and tails (to the finish) tell
at once what moving one dose would gain.
"""

from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Ints, Records, inner, new_rng
from ink_planner.plants.dosing.timing.arrays import (
    NONE,
    TIMED_TASK,
    Problem,
    Solution,
    Timed,
    record,
)
from ink_planner.plants.dosing.timing.solutions import following, orders_of

DOSE = record(
    head="i8",
    tail="i8",  # with its own seconds
    seconds="i8",
    task="i4",
    material="i4",
    stage="i4",
    line="i4",
    previous="i4",
    next="i4",
    waiting="i4",
)
# A step with doses. Each vessel's last stage has none, and stands for its finish.
STAGE = record(
    head="i8",
    tail="i8",
    release="i8",
    least="i8",  # to the next stage, for its mixing alone
    gap="i8",  # from its doses' end to the next stage: mixing steps and washes
    first="i4",
    end="i4",
    waiting="i4",
    opens="?",  # the first of its vessel
)
STANDING = record(cost="f8", best_cost="f8", finish="i8", iteration="i8", best_at="i8")


class Network(NamedTuple):
    doses: Records
    stages: Records
    firsts: Ints  # each line's first dose
    best_doses: Records
    best_firsts: Ints
    tabu: Ints  # [dose, line]: the iteration until which it may not be put there
    order: Ints  # topological; stage s is written as ~s
    path: Ints
    standing: Records
    rng: Records


def suits_network(problem: Problem) -> bool:
    rules = problem.rules[0]
    return bool(rules["plain"] and not rules["cyclic"] and not len(problem.crews))


def network_of(problem: Problem, schedule: Timed, seed: int) -> Network:
    """The network of a schedule in which nothing is held."""
    tasks = problem.tasks
    timed = schedule.timing.tasks
    stages, members = _stages(problem, schedule)
    chosen = np.array([task for group in members for task in group], np.int64)
    doses = np.zeros(len(chosen), DOSE)
    doses["task"], doses["material"] = chosen, tasks["material"][chosen]
    doses["stage"] = np.repeat(np.arange(len(members)), [len(group) for group in members])
    doses["line"] = timed["line"][chosen]
    doses["seconds"] = (timed["end"] - timed["start"])[chosen]
    doses["previous"] = doses["next"] = NONE
    firsts = np.full(len(problem.lines), NONE, np.int64)
    for line in np.unique(doses["line"]):
        row = np.flatnonzero(doses["line"] == line)
        row = row[np.argsort(timed["rank"][chosen[row]])]
        firsts[line], doses["next"][row[:-1]], doses["previous"][row[1:]] = (
            row[0],
            row[1:],
            row[:-1],
        )
    return Network(
        doses,
        stages,
        firsts,
        doses.copy(),
        firsts.copy(),
        np.zeros((len(doses), len(firsts)), np.int64),
        np.zeros(len(doses) + len(stages), np.int64),
        np.zeros(len(doses), np.int64),
        np.array([(np.inf, np.inf, 0, 0, 0)], STANDING),
        new_rng(seed),
    )


def _stages(problem: Problem, schedule: Timed) -> tuple[Records, list[list[int]]]:
    tasks = problem.tasks[["step_end", "seconds", "first_option", "end_option"]].tolist()
    rows: list[list[int]] = []
    members: list[list[int]] = []
    for vessel, order in enumerate(orders_of(schedule.solution)):
        opens = len(rows)
        release = 0
        count = sum(map(len, members))
        since = 0  # the time without doses since the last stage
        for number in order:
            job = problem.jobs[number]
            wash = int(problem.cleanings["seconds"][schedule.timing.jobs["wash"][number]])
            if number == order[0]:
                release = 0 if job["started"] else int(problem.vessels["step_end"][vessel])
            since = since + wash
            release = max(release + wash, int(job["release"]))
            first = int(job["first"])
            while first < job["end"]:
                step = range(first, first := tasks[first][0])
                dosed = [task for task in step if tasks[task][2] != tasks[task][3]]
                least = max((tasks[task][1] for task in step if task not in dosed), default=0)
                if not dosed:
                    since = since + least
                    release = release + least
                    continue
                if len(rows) > opens:
                    rows[-1][3:5] = rows[-1][3] + since, since
                rows.append([0, 0, release, least, 0, count, count := count + len(dosed), 0, 0])
                members.append(dosed)
                since = 0
                release = int(problem.vessels["step_end"][vessel])
        if len(rows) > opens:
            rows[-1][3:5] = rows[-1][3] + since, since
        rows.append([0, 0, release, 0, 0, count, count, 0, 0])
        members.append([])
        rows[opens][-1] = 1
    return np.array([tuple(row) for row in rows], STAGE), members


def solution_from(problem: Problem, schedule: Timed, network: Network) -> Solution:
    """The network's best, for the schedule that it was made from."""
    doses = network.best_doses
    timed = np.zeros(len(problem.tasks), TIMED_TASK)
    timed["line"] = NONE
    timed["line"][doses["task"]], timed["start"][doses["task"]] = doses["line"], doses["head"]
    return following(problem, orders_of(schedule.solution), timed, in_turn=True)


@inner
def change(p: Problem, g: Network, line: int, before: int, after: int) -> int:
    """The cleaning between two doses on a line; `before` is NONE at its start."""
    if after == NONE:
        return 0
    holds = p.lines[line].holds if before == NONE else g.doses[before].material
    return int(p.line_change[p.lines[line].type, holds, g.doses[after].material])


@inner
def end_of(p: Problem, g: Network, line: int, dose: int) -> int:
    return int(p.lines[line].free if dose == NONE else g.doses[dose].head + g.doses[dose].seconds)


@inner
def tail_after(g: Network, dose: int) -> int:
    """From a dose's end to the finish, by way of its vessel."""
    stage = g.doses[dose].stage
    return int(g.stages[stage].gap + g.stages[stage + 1].tail)


@inner
def find_paths(p: Problem, g: Network) -> None:
    """Compute all heads and tails, the finish and the cost."""
    doses, stages, order = g.doses, g.stages, g.order
    count = 0
    cost = 0.0
    finish = p.rules[0].past_end
    for dose in doses:
        dose.waiting = 1 + (dose.previous != NONE)
    for number in range(len(stages)):
        stage = stages[number]
        stage.head = stage.release
        if stage.opens:
            order[count] = ~number
            count += 1
        else:
            stage.waiting = stages[number - 1].end - stages[number - 1].first
    for place in range(len(order)):
        node = order[place]
        if node < 0:
            stage = stages[~node]
            if stage.first == stage.end:
                finish = max(finish, stage.head)
                continue
            stages[~node + 1].head = max(stages[~node + 1].head, stage.head + stage.least)
            first, end = stage.first, stage.end
        else:
            dose = doses[node]
            cleaning = p.cleanings[change(p, g, dose.line, dose.previous, node)]
            cost += cleaning.cost
            free = end_of(p, g, dose.line, dose.previous) + cleaning.seconds
            dose.head = max(stages[dose.stage].head, free)
            after = stages[dose.stage + 1]
            after.head = max(after.head, dose.head + dose.seconds + stages[dose.stage].gap)
            after.waiting -= 1
            if after.waiting == 0:
                order[count] = ~(dose.stage + 1)
                count += 1
            first, end = dose.next, dose.next + (dose.next != NONE)
        for other in range(first, end):
            doses[other].waiting -= 1
            if doses[other].waiting == 0:
                order[count] = other
                count += 1
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        if node < 0:
            stage = stages[~node]
            stage.tail = 0 if stage.first == stage.end else stage.least + stages[~node + 1].tail
            for other in range(stage.first, stage.end):
                stage.tail = max(stage.tail, doses[other].tail)
        else:
            dose = doses[node]
            tail = tail_after(g, node)
            if dose.next != NONE:
                cleaning = p.cleanings[change(p, g, dose.line, node, dose.next)]
                tail = max(tail, cleaning.seconds + doses[dose.next].tail)
            dose.tail = dose.seconds + tail
    g.standing[0].finish = finish
    g.standing[0].cost = cost + p.rules[0].labour * finish

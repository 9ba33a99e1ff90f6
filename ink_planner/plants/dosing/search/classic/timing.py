"""The heuristic's own timing: whole batches in turn, each dose in the first gap that fits."""

from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Floats, Ints, Records, inlined, inner

NONE = -1  # no line, material or order. As an index it finds each matrix's last row, of zeros.
JOB = np.dtype([(name, np.int64) for name in ("first", "end", "recipe", "release", "order")])
TASK = np.dtype([(name, np.int64) for name in ("step", "material", "seconds", "choices")])
UNIT = np.dtype([(name, np.int64) for name in ("type", "holds", "first", "free")])
ORDER = np.dtype([("due", np.int64), ("rate", np.float64)])


class Arrays(NamedTuple):
    jobs: Records
    tasks: Records
    lines: Records
    vessels: Records
    orders: Records
    seconds: Ints  # by task and line; NONE where it may not go
    change_seconds: Ints  # by line type, material before and material after
    change_cost: Floats
    wash_seconds: Ints  # by recipe before and after
    wash_cost: Floats
    labour_per_second: float
    cyclic: bool


class Timing(NamedTuple):
    turns: Ints  # rows of job and vessel, round-robin over the vessels
    line: Ints  # by task
    start: Ints
    end: Ints
    queue: Ints  # each line's tasks, in time order
    queued: Ints
    vessels: Records  # as they stand so far
    order_end: Ints


@inner
def total_cost(plant: Arrays, timing: Timing) -> float:
    for line in range(len(timing.queued)):
        timing.queued[line] = 0
    for order in range(len(timing.order_end)):
        timing.order_end[order] = 0
    for number in range(len(timing.vessels)):
        timing.vessels[number] = plant.vessels[number]
    cost = 0.0
    makespan = 0
    for turn in range(len(timing.turns)):
        job = plant.jobs[timing.turns[turn, 0]]
        vessel = timing.vessels[timing.turns[turn, 1]]
        cost += plant.wash_cost[vessel["holds"], job["recipe"]]
        washed = vessel["free"] + plant.wash_seconds[vessel["holds"], job["recipe"]]
        end = _time_batch(plant, timing, job["first"], job["end"], max(washed, job["release"]))
        vessel["holds"], vessel["free"], makespan = job["recipe"], end, max(makespan, end)
        if vessel["first"] == NONE:
            vessel["first"] = job["recipe"]
        if job["order"] != NONE:
            timing.order_end[job["order"]] = max(timing.order_end[job["order"]], end)
    for order in range(len(plant.orders)):
        late = max(0, timing.order_end[order] - plant.orders[order]["due"])
        cost += late * plant.orders[order]["rate"]
    for number in range(len(timing.vessels) if plant.cyclic else 0):
        cost += plant.wash_cost[timing.vessels[number]["holds"], timing.vessels[number]["first"]]
    return cost + _line_cost(plant, timing) + makespan * plant.labour_per_second


@inlined
def _time_batch(plant: Arrays, timing: Timing, first: int, end: int, ready: int) -> int:
    reached = ready
    for task in range(first, end):
        if task > first and plant.tasks[task]["step"] != plant.tasks[task - 1]["step"]:
            ready = reached
        if timing.line[task] == NONE:
            timing.start[task], timing.end[task] = ready, ready + plant.tasks[task]["seconds"]
        else:
            _book(plant, timing, task, ready)
        reached = max(reached, timing.end[task])
    return reached


@inlined
def _book(plant: Arrays, timing: Timing, task: int, ready: int) -> None:
    line = timing.line[task]
    material = plant.tasks[task]["material"]
    unit = plant.lines[line]
    seconds = plant.seconds[task, line]
    count = timing.queued[line]
    place = count
    while place > 0 and timing.start[timing.queue[line, place - 1]] >= ready + seconds:
        place -= 1
    while True:
        holds = unit["holds"]
        free = unit["free"]
        if place > 0:
            before = timing.queue[line, place - 1]
            holds = plant.tasks[before]["material"]
            free = timing.end[before]
        start = max(ready, free + plant.change_seconds[unit["type"], holds, material])
        if place == count:
            break
        after = timing.queue[line, place]
        cleaning = plant.change_seconds[unit["type"], material, plant.tasks[after]["material"]]
        if start + seconds + cleaning <= timing.start[after]:
            break
        place += 1
    for later in range(count, place, -1):
        timing.queue[line, later] = timing.queue[line, later - 1]
    timing.queue[line, place] = task
    timing.queued[line] = count + 1
    timing.start[task] = start
    timing.end[task] = start + seconds


@inlined
def _line_cost(plant: Arrays, timing: Timing) -> float:
    cost = 0.0
    for line in range(len(plant.lines)):
        unit = plant.lines[line]
        holds = unit["holds"]
        first = unit["first"]
        for place in range(timing.queued[line]):
            material = plant.tasks[timing.queue[line, place]]["material"]
            cost += plant.change_cost[unit["type"], holds, material]
            holds = material
            first = material if first == NONE else first
        if plant.cyclic:
            cost += plant.change_cost[unit["type"], holds, first]
    return cost

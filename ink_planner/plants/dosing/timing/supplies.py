"""Stock and containers in the timing pass.

For each scarce material and each of its deliveries, the pass keeps how much could still be reserved
before the next one. So a batch that starts late takes nothing from one that is booked after it but
starts sooner.
"""

import numpy as np

from ink_planner.core.compiled import Ints, inlined, inner
from ink_planner.plants.dosing.timing.arrays import NEVER, Problem, Timing


@inner
def in_store_from(p: Problem, t: Timing, job: int) -> int:
    """When all that the job needs is there and unspoken for."""
    route = p.process.routes[job]
    ready = 0
    for number in range(route.first_need, route.end_need):
        need = p.process.needs[number]
        level = need.end_level
        while level > need.first_level and t.stock[0, level - 1] >= need.grams:
            level -= 1
        if level == need.end_level:
            return NEVER
        ready = max(ready, p.process.supply[level].time)
    return ready


@inner
def reserve(p: Problem, t: Timing, job: int, start: int) -> None:
    route = p.process.routes[job]
    for number in range(route.first_need, route.end_need):
        need = p.process.needs[number]
        for level in range(need.end_level - 1, need.first_level - 1, -1):
            t.stock[0, level] -= need.grams
            if p.process.supply[level].time <= start:
                break


@inlined
def container_left(p: Problem, t: Timing, index: int, line: int) -> int:
    """The grams with which a dose would begin on a line. A newly connected container is full."""
    is_connected = t.lines[0, line].holds == p.tasks[index].material
    return int(t.containers[0, line] if is_connected else p.process.duties[index].container)


@inlined
def swaps_for(p: Problem, t: Timing, index: int, line: int) -> int:
    duty = p.process.duties[index]
    if not duty.container:
        return 0
    lacking = duty.grams - container_left(p, t, index, line)
    return int((lacking - 1) // duty.container + 1) if lacking > 0 else 0


def claims_in_order(problem: Problem, ranks: Ints) -> Ints:
    """By job: the delivery that it waits for, if those of lower rank are served before it."""
    needs = problem.process.needs
    supply = problem.process.supply
    claims = np.zeros(len(problem.jobs), np.int64)
    job_of = needs["job"]
    for first, end in set(needs[["first_level", "end_level"]].tolist()):
        own = np.flatnonzero(needs["first_level"] == first)
        own = own[np.argsort(ranks[job_of[own]], kind="stable")]
        levels = np.searchsorted(supply["grams"][first:end], np.cumsum(needs["grams"][own]))
        times = supply["time"][first:end][np.minimum(levels, end - first - 1)]
        np.maximum.at(claims, job_of[own], times)
    return claims

"""The earliest-due-date rule: each job in turn goes to the press that is free first.

It takes no time, so it is both the baseline and the first plan of the other methods.
"""

import math
from collections.abc import Sequence

from ink_planner.core.plan import Pin
from ink_planner.plants.feed_mill.plant.model import GRINDING, MILL, Job
from ink_planner.plants.feed_mill.search.draft import (
    Draft,
    append_jobs,
    planned_queues,
    queue_in_silo,
    settle,
)
from ink_planner.plants.feed_mill.search.grinding import order_by_need
from ink_planner.plants.feed_mill.state.workload import Work
from ink_planner.plants.feed_mill.timing.problem import Problem, Queues


def due_order(job: Job) -> float:
    return math.inf if job.due is None else job.due


def fixed_queues(work: Work) -> Queues:
    """Each press's queue up to its last job that is ground, or pinned in place or time."""
    queues = planned_queues(work, work.base)
    pins = (pin for pin in work.base.pins if pin.aspect != "press" and pin.part != GRINDING)
    fixed = {*work.in_silo, *(pin.batch for pin in pins)}
    for queue in queues.values():
        del queue[max((n + 1 for n, name in enumerate(queue) if name in fixed), default=0) :]
    queues[MILL] = []
    return queues


def due_date_draft(work: Work) -> Draft:
    held = {entry.batch for entry in work.base.held}
    jobs = sorted((job for job in work.jobs.values() if job.name not in held), key=due_order)
    pinned = {pin.batch: [str(pin.value)] for pin in work.base.pins if pin.aspect == "press"}
    return draft_in_order(work, jobs, pinned, work.base.pins)


def draft_in_order(
    work: Work,
    jobs: Sequence[Job],
    presses: dict[str, list[str]],
    pins: Sequence[Pin] = (),
    *,
    grind_as_listed: bool = False,
) -> Draft:
    """Queue the jobs in this order, each on the press given or the one free first."""
    queues = fixed_queues(work)
    if not work.base.activities:
        queue_in_silo(work, queues)
    queued = {name for queue in queues.values() for name in queue}
    free = [job for job in jobs if not (job.product.meal or job.name in queued)]
    choices = {job.name: presses.get(job.name) or work.presses_for(job) for job in free}
    append_jobs(work, queues, free, choices)
    queued = {name for queue in queues.values() for name in queue} - work.in_silo.keys()
    queues[MILL] = [job.name for job in jobs if job.product.meal or job.name in queued]
    if not grind_as_listed:
        problem = Problem(work, queues, pins)
        order_by_need(problem.mill)
        queues = problem.named(problem.mill.queues, problem.mill.counts)
    return settle(work, queues, pins)

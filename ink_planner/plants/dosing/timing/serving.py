"""Which batch serves which order follows from the times.

A batch's name is tied to its order. Equal batches that are still free to move form a *pool*, and
the search prices a pool as if each place in the schedule went to the right batch (see `lateness`).
That spares it all the moves that only swap names. `rightly_served` then hands out the places.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable

import numpy as np

from ink_planner.plants.dosing.timing.arrays import (
    NEVER,
    NONE,
    POOL,
    SHARE,
    Problem,
    Solution,
    Timed,
    copy_of,
)
from ink_planner.plants.dosing.timing.encoding import Encoding


def with_pools(encoding: Encoding) -> Problem:
    """The problem as the search sees it. Where moves cost, a swap of names is a move too."""
    problem = encoding.problem
    if problem.rules["move_cost"][0]:
        return problem
    equal: dict[Hashable, list[int]] = defaultdict(list)
    for number, job in enumerate(encoding.jobs):
        if not problem.jobs["fixed"][number] and job.pinned_start is None:
            key = (job.batch.recipe, id(job.tasks), job.vessels, job.release, job.may_pause)
            equal[key].append(number)
    order_of = problem.jobs["order"].tolist()

    def urgency(order: int) -> tuple[int, float]:
        if order == NONE:
            return NEVER, 0.0
        return int(problem.orders["due"][order]), -float(problem.orders["rate"][order])

    jobs = problem.jobs.copy()
    pools = []
    members: list[int] = []
    shares: list[tuple[int, int]] = []
    for numbers in equal.values():
        jobs["twin"][numbers] = numbers[0]
        counts = Counter(order_of[number] for number in numbers)
        if len(counts) > 1:
            own_jobs = (len(members), len(members) + len(numbers))
            pools.append((*own_jobs, len(shares), len(shares) + len(counts)))
            members += numbers
            shares += [(order, counts[order]) for order in sorted(counts, key=urgency)]
    jobs["pooled"][members] = True
    return problem._replace(
        jobs=jobs,
        pools=np.array(pools, POOL),
        pool_jobs=np.array(members, np.int64),
        shares=np.array(shares, SHARE),
    )


def rightly_served(pooled: Problem, timed: Timed) -> Solution:
    """A solution timed with pools, with each pool's jobs in the places that it was priced for."""
    jobs = pooled.jobs
    order_of = jobs["order"].tolist()
    ends = timed.timing.ends.tolist()
    queues = timed.timing.scratch[len(pooled.orders) + len(jobs) :]
    successor = np.arange(len(jobs))  # the job that takes each job's place
    for first_job, end_job, first_share, end_share in pooled.pools.tolist():
        queue = queues[first_share:end_share]
        if queue[0] != NONE:
            members = pooled.pool_jobs[first_job:end_job].tolist()
            turn = {order: place for place, order in enumerate(pooled.shares["order"][queue])}
            by_turn = sorted(members, key=lambda job: turn[order_of[job]])
            successor[sorted(members, key=ends.__getitem__)] = by_turn
    solution = copy_of(timed.solution)
    solution.sequence[:] = successor[solution.sequence]
    shift = (jobs["first"][successor] - jobs["first"])[pooled.tasks["job"]]
    genes = timed.solution.genes.copy()
    genes["slot"] += shift
    solution.genes[np.arange(len(genes)) + shift] = genes
    return solution

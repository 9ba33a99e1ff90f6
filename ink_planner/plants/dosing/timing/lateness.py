"""The cost of lateness, with each pool of equal batches serving its orders in the best order found.

A pool's batches go, as they end, to its orders by earliest due date (Jackson's rule), which leaves
no order late if any assignment does. Where some are late all the same, priorities and sizes matter,
and orders are moved back in the queue while that saves cost.
"""

from ink_planner.core.compiled import Ints, inlined, inner
from ink_planner.plants.dosing.timing.arrays import NEVER, NONE, Problem, Surrogate

FARTHEST_MOVE = 8  # places in a pool's queue of orders
MOST_SWEEPS = 4
LEAST_SAVING = 1e-9
CHARGE_SLOPE = 10.0  # the late charge rises this much faster than the cost of lateness


@inlined
def _share_cost(p: Problem, order_ends: Ints, share: int, end: int) -> float:
    number = p.shares[share].order
    if number == NONE:
        return 0.0
    order = p.orders[number]
    return float(order.rate * max(0, max(end, order_ends[number]) - order.due))


@inner
def _improve_queue(p: Problem, order_ends: Ints, ends: Ints, queue: Ints) -> bool:
    """Move each share back to its best place. Gives whether any moved."""
    improved = False
    served = 0  # by the shares before `place`
    for place in range(len(queue) - 1):
        share = queue[place]
        count = p.shares[share].count
        reached = served + count
        staying = _share_cost(p, order_ends, share, ends[reached - 1])
        others_save = 0.0
        best_saving = LEAST_SAVING
        best_place = place
        for later in range(place + 1, min(len(queue), place + 1 + FARTHEST_MOVE)):
            reached += p.shares[queue[later]].count
            others_save += _share_cost(p, order_ends, queue[later], ends[reached - 1])
            others_save -= _share_cost(p, order_ends, queue[later], ends[reached - 1 - count])
            saving = others_save + staying - _share_cost(p, order_ends, share, ends[reached - 1])
            if saving > best_saving:
                best_saving = saving
                best_place = later
        for later in range(place, best_place):
            queue[later] = queue[later + 1]
        queue[best_place] = share
        improved |= best_place != place
        served += p.shares[queue[place]].count
    return improved


@inlined
def _serve_pool(p: Problem, number: int, job_ends: Ints, scratch: Ints) -> None:
    """Choose the pool's queue, and extend its orders' ends."""
    pool = p.pools[number]
    first_queue = len(p.orders) + len(p.jobs)
    order_ends = scratch[: len(p.orders)]
    ends = scratch[len(p.orders) : first_queue]
    queue = scratch[first_queue + pool.first_share : first_queue + pool.end_share]
    for count in range(pool.end_job - pool.first_job):
        end = job_ends[p.pool_jobs[pool.first_job + count]]
        end = NEVER if end == NONE else end
        place = count
        while place and ends[place - 1] > end:
            ends[place] = ends[place - 1]
            place -= 1
        ends[place] = end
    if ends[pool.end_job - pool.first_job - 1] == NEVER:  # with one held, each keeps its own order
        for member in range(pool.first_job, pool.end_job):
            _extend_order(p, p.pool_jobs[member], job_ends, order_ends)
        queue[0] = NONE
        return
    served = 0
    late = False
    for place in range(len(queue)):
        queue[place] = pool.first_share + place
        served += p.shares[queue[place]].count
        late |= _share_cost(p, order_ends, queue[place], ends[served - 1]) > 0
    for _ in range(MOST_SWEEPS if late else 0):
        if not _improve_queue(p, order_ends, ends, queue):
            break
    served = 0
    for place in range(len(queue)):
        share = p.shares[queue[place]]
        served += share.count
        if share.order != NONE:
            order_ends[share.order] = max(order_ends[share.order], ends[served - 1])


@inlined
def _extend_order(p: Problem, job: int, job_ends: Ints, order_ends: Ints) -> None:
    order = p.jobs[job].order
    if order != NONE:
        order_ends[order] = max(order_ends[order], job_ends[job])


@inner
def lateness_cost(p: Problem, job_ends: Ints, scratch: Ints) -> float:
    """The cost if the jobs end at these times; NONE stands for a held job.

    `scratch` then holds each order's end, working space for each job, and each pool's queue of
    shares, which begins with NONE if its jobs keep their own orders.
    """
    for number in range(len(p.orders)):
        scratch[number] = p.orders[number].end
    for job in range(len(p.jobs)):
        if not p.jobs[job].pooled:
            _extend_order(p, job, job_ends, scratch)
    for number in range(len(p.pools)):
        _serve_pool(p, number, job_ends, scratch)
    cost = 0.0
    for number in range(len(p.orders)):
        if scratch[number] != NONE:
            cost += p.orders[number].rate * max(0, scratch[number] - p.orders[number].due)
    return cost


@inlined
def weighed_lateness(cost: float, surrogate: Surrogate) -> float:
    """What that cost counts for in the surrogate."""
    return surrogate.late_weight * cost + min(surrogate.late_charge, CHARGE_SLOPE * cost)

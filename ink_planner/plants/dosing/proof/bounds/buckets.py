"""Open time cut into buckets at closings and due dates, for the packing bound."""

import math
from itertools import pairwise
from typing import NamedTuple

from ink_planner.plants.dosing.plant.model import Order
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder

# In a shorter open period a cut adds little to the bound, and much to the time to prove it.
LONG_PERIOD = 20 * 3600


class Bucket(NamedTuple):
    """All times are open seconds."""

    opens: int  # the start of its open period
    start: int
    end: int
    stretch: int  # how much later it may end, which is up to the next cut; 0 at a closing


def open_due(rest: Remainder, order: Order) -> int | None:
    """The due date in open time, if it costs anything to be late."""
    if order.due is None or not (order.priority and rest.work.model.late_cost_per_hour):
        return None
    return rest.paid(order.due)


def buckets_of(rest: Remainder, finish: int) -> list[Bucket]:
    """Cuts up to `finish`, which no plan can beat. The last bucket has room for all the work."""
    model = rest.work.model
    closings = {rest.paid(end) for _, end in model.calendar.open}
    if any(left.job.may_pause for left in rest.jobs):
        closings = set()
    periods = pairwise([0, *sorted(closings), math.inf])
    long = [(start, end) for start, end in periods if start < finish and end - start > LONG_PERIOD]
    dues = {open_due(rest, left.job.batch.order) or 0 for left in rest.jobs}
    dues = {due for due in dues if any(start < due < end for start, end in long)}
    now = rest.paid(rest.work.now)
    cuts = sorted(cut for cut in closings | dues if now < cut < finish)
    longest_wash = max((wash.seconds for wash in model.changeovers.vessel.values()), default=0)
    work = sum(left.shape.least + longest_wash for left in rest.jobs)
    cuts.append(max([finish, *rest.vessel_free.values()]) + work)
    buckets = []
    opens = start = 0
    for cut, following in zip(cuts, [*cuts[1:], cuts[-1]], strict=True):
        buckets.append(Bucket(opens, start, cut, 0 if cut in closings else following - cut))
        start = cut
        if cut in closings:
            opens = cut
    return buckets

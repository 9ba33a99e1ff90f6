"""How early the work can end, and how late orders must be."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from ink_planner.plants.dosing.plant.model import Order
from ink_planner.plants.dosing.proof.bounds.entries import wash_entries
from ink_planner.plants.dosing.proof.bounds.remainder import Left, Remainder, Shape

MOST_SETS = 64  # of vessels or lines that are tried as the bottleneck


def least_paid_seconds(rest: Remainder) -> int:
    """The least open time up to the makespan."""
    ends = (left.end for left in (*rest.started, *rest.jobs))
    least: float = max(
        [rest.paid(rest.work.past_end), *ends, *_by_lines(rest), rest.left_out.finish]
    )
    least = max([least, *(emptied + rest.left_out.tail for emptied in _by_vessels(rest))])
    return math.ceil(least / rest.tick - 1e-9) * rest.tick


def _shared_out(load: float, free: Collection[int]) -> float:
    """When units that are free at these times are done with a load, however it is split."""
    waits = enumerate(accumulate(sorted(free)), 1)
    return min(((load + waited) / used for used, waited in waits), default=0)


def _by_vessels(rest: Remainder) -> Iterator[float]:
    common = Counter(left.vessels for left in rest.jobs).most_common(MOST_SETS)
    for vessels in {frozenset(rest.vessel_free), *(vessels for vessels, _ in common)}:
        if not (jobs := [left for left in rest.jobs if left.vessels and left.vessels <= vessels]):
            continue
        load = sum(left.shape.least for left in jobs)
        free = sorted(rest.vessel_free[vessel] for vessel in vessels)[: len(jobs)]
        washes = wash_entries(rest, jobs, vessels, lambda cleaning: cleaning.seconds)
        waited = accumulate(free)
        queued = accumulate(free[0] + wait for wait in _ramp_up(jobs, len(free)))
        # A first wash may pass while its vessel queues, so only empty vessels add both up.
        yield min(
            (load + max(wait + washes.total(used), queue + washes.total(used) * empty)) / used
            for used, (wait, queue) in enumerate(zip(waited, queued, strict=True), 1)
            for empty in [washes.empty == len(vessels)]
        )
        later = 0
        for left in sorted(jobs, key=lambda left: -left.release):
            later += left.shape.least
            yield left.release + later / len(vessels)


def _ramp_up(jobs: Sequence[Left], vessels: int) -> list[int]:
    """How long each vessel's first batch must queue, if all begin with a dose on one line."""
    shapes = Counter(left.shape for left in jobs)
    openers: dict[str, dict[Shape, tuple[int, int]]] = defaultdict(dict)
    for shape in shapes:
        for dose in shape.doses:
            if dose.head == 0 and len(dose.lines) == 1:
                openers[next(iter(dose.lines))][shape] = dose.least, dose.step - dose.least
    best = [0] * vessels
    for doses in openers.values():
        if len(doses) == len(shapes):
            shortest = sorted(doses[s][0] for s in shapes for _ in range(min(shapes[s], vessels)))
            slack = max(spare for _, spare in doses.values())
            ahead = [0, *accumulate(shortest[: vessels - 1])]
            best = max(best, [max(0, seconds - slack) for seconds in ahead], key=sum)
    return best


def _by_lines(rest: Remainder) -> Iterator[float]:
    release: dict[Shape, int] = {}
    for left in (*rest.started, *rest.jobs):
        release[left.shape] = min(release.get(left.shape, left.release), left.release)
    loads: dict[frozenset[str], tuple[int, float, float]] = {}
    for shape, count in rest.shapes.items():
        for dose in shape.doses:
            load, head, tail = loads.get(lines := frozenset(dose.lines), (0, math.inf, math.inf))
            head = min(head, release[shape] + dose.head)
            loads[lines] = load + count * dose.least, head, min(tail, dose.tail)
    tried = sorted(loads, key=lambda lines: -loads[lines][0] / len(lines))[:MOST_SETS]
    for lines in {*tried, frozenset(rest.line_free)} if loads else ():
        total, heads, tails = zip(*(v for own, v in loads.items() if own <= lines), strict=True)
        free = [max(rest.line_free[line], min(heads)) for line in lines]
        yield _shared_out(sum(total), free) + min(tails)


def least_late_cost(rest: Remainder) -> float:
    work = rest.work
    rate = work.model.late_cost_per_hour / 3600
    orders = {batch.order for batch in work.model.batches.values()} if rate else set()
    dues = {order: order.due for order in orders if order.due is not None and order.priority}
    ends: dict[Order, float] = {o: work.order_ends.get(o.key, -math.inf) for o in dues}
    loads: Counter[Order] = Counter()
    for left in (*rest.started, *rest.jobs):
        if (order := left.job.batch.order) in dues:
            ends[order] = max(ends[order], rest.moment(left.end), left.job.release)
            loads[order] += 0 if left.job.started else left.shape.least
    loads = +loads
    for order in dues.keys() & rest.left_out.ends.keys():
        ends[order] = max(ends[order], rest.left_out.ends[order])

    def done(load: float) -> float:
        return rest.moment(_shared_out(load, rest.vessel_free.values()))

    for order, load in loads.items():
        ends[order] = max(ends[order], done(load))
    own = {order: order.priority * max(0, ends[order] - due) for order, due in dues.items()}
    if not loads:
        return rate * sum(own.values())
    # Orders also compete. The n-th to finish needs the n smallest loads, and of those that are due
    # by some moment, one finishes after all their loads.
    by_due = sorted(loads, key=dues.__getitem__)
    smallest = zip(accumulate(sorted(loads.values())), by_due, strict=True)
    earliest = zip(accumulate(loads[order] for order in by_due), by_due, strict=True)
    together = max(
        sum(max(0, done(load) - dues[order]) for load, order in smallest),
        *(done(load) - dues[order] for load, order in earliest),
    ) * min(order.priority for order in loads)
    return rate * (sum(own.values()) + max(0, together - sum(own[order] for order in loads)))

"""What the history says of orders, plans kept and downtime, in any kind of plant.

A time that nobody reported is only the plan's own, and so is no evidence that the plan was kept.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from ink_planner.core.plan import Plan
from ink_planner.core.running.filing import filed
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.history import MADE, FinishedBatch, Stop

ON_TIME, LATE, OVERDUE, ASSUMED = "on time", "late", "overdue", "not reported"


class OpenOrder(NamedTuple):
    name: str
    recipe: str
    due: float | None


@dataclass(frozen=True, slots=True)
class Records:
    """All that is over by `now`, whether or not next period has filed it."""

    batches: tuple[FinishedBatch, ...]
    stops: tuple[Stop, ...]
    open_orders: dict[str, OpenOrder]  # by key
    now: float

    @classmethod
    def of(cls, floor: Floor, plan: Plan) -> "Records":
        """The plan's history, with what the plan itself has finished."""
        stops = (*plan.history.stops, *floor.downtime(plan.events))
        if plan.register:
            plan = filed(floor, plan, plan.now, floor.unfinished(plan, plan.now))
        open_orders = {}
        if register := plan.register:
            for order in (register.order[b.order] for b in register.batches if b.in_plan):
                open_orders[order.key] = OpenOrder(order.name, order.item, order.due)
        begun = tuple(stop for stop in stops if stop.start < plan.now)
        return cls(plan.history.batches, begun, open_orders, plan.now)

    @property
    def made(self) -> list[FinishedBatch]:
        return [batch for batch in self.batches if batch.outcome == MADE and batch.end is not None]

    @property
    def since(self) -> float:
        """When the first batch or stop on record began, or else the present period."""
        starts = (batch.start for batch in self.batches if batch.start is not None)
        reported = (stop.start for stop in self.stops if stop.entry)
        return min((*starts, *reported, 0))


class Keeping(NamedTuple):
    """How the reported starts, or ends, lay against the plan, in minutes after it."""

    reported: int
    kept: int  # within the tolerance
    early: int
    late: int
    median_slip: float | None
    worst_slip: float | None

    @classmethod
    def of(cls, slips: Sequence[float], tolerance: float) -> "Keeping":
        early = sum(slip < -tolerance for slip in slips)
        late = sum(slip > tolerance for slip in slips)
        typical = round(median(slips), 2) if slips else None
        worst = round(sorted(slips, key=abs)[-1], 2) if slips else None
        return cls(len(slips), len(slips) - early - late, early, late, typical, worst)


def keeping(records: Records, tolerance: float) -> dict[str, Keeping]:
    """For starts and for ends."""
    starts = (
        (batch.start, batch.planned_start) for batch in records.batches if batch.start_reported
    )
    ends = ((batch.end, batch.planned_end) for batch in records.made if batch.end_reported)
    return {
        "starts": Keeping.of(_slips(starts), tolerance),
        "ends": Keeping.of(_slips(ends), tolerance),
    }


def _slips(times: Iterable[tuple[float | None, float | None]]) -> list[float]:
    return [real - planned for real, planned in times if real is not None and planned is not None]


class Delivery(NamedTuple):
    order: str
    recipe: str
    due: float
    end: float | None  # None while it is open
    lateness: float
    verdict: str


def deliveries(records: Records) -> list[Delivery]:
    """Orders with a due date that are finished or overdue, the latest first."""
    by_order: dict[str, list[FinishedBatch]] = defaultdict(list)
    for batch in records.made:
        by_order[batch.order_key].append(batch)
    found = [
        Delivery(order.name, order.recipe, order.due, None, records.now - order.due, OVERDUE)
        for order in records.open_orders.values()
        if order.due is not None and order.due < records.now
    ]
    for key, batches in by_order.items():
        last = max(batches, key=lambda batch: batch.end or 0)
        if key in records.open_orders or last.due is None:
            continue
        lateness = max(0, (last.end or 0) - last.due)
        known_late = any(b.end_reported and (b.end or 0) > last.due for b in batches)
        verdict = LATE if known_late else ON_TIME if last.end_reported else ASSUMED
        found.append(Delivery(last.order, last.recipe, last.due, last.end, lateness, verdict))
    return sorted(found, key=lambda delivery: (-delivery.lateness, delivery.due))


class Downtime(NamedTuple):
    unit: str
    material: bool
    stops: int
    minutes: float
    reported_minutes: float  # of those, not foreseen in the tables
    percent: float  # of the time on record
    main_reason: str


def downtimes(records: Records) -> list[Downtime]:
    """For each unit or material that was down, the longest first. Closed hours count too."""
    since = records.since
    by_unit: dict[tuple[str, bool], list[Stop]] = defaultdict(list)
    for stop in records.stops:
        if stop.end > since:
            by_unit[stop.unit, stop.material].append(stop)

    def minutes(stops: Iterable[Stop]) -> float:
        """Stops that overlap count once."""
        total = 0.0
        reached = since
        for stop in sorted(stops, key=lambda stop: stop.start):
            end = min(stop.end, records.now)
            total += max(0, end - max(stop.start, reached))
            reached = max(reached, end)
        return round(total, 2)

    found = []
    for (unit, material), stops in by_unit.items():
        reasons = {s.reason: minutes(o for o in stops if o.reason == s.reason) for s in stops}
        found.append(
            Downtime(
                unit,
                material,
                len(stops),
                minutes(stops),
                minutes(stop for stop in stops if stop.entry),
                round(100 * minutes(stops) / max(records.now - since, 1), 2),
                max(reasons, key=reasons.__getitem__),
            )
        )
    return sorted(found, key=lambda downtime: -downtime.minutes)

"""The order book: how each order stands, and what one more would do to the others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ink_planner.core.clock import span_label
from ink_planner.core.running.history import MADE, FinishedBatch
from ink_planner.core.running.register import CANCELLED, OrderRecord
from ink_planner.core.shift.progress import DONE, HELD, RUNNING, WAITING, Progress

LATE, UNPLANNED = "late", "not planned"
SECOND = 1 / 60
MOST_NAMED = 4


@dataclass(frozen=True, slots=True)
class OrderLine:
    order: OrderRecord
    state: str = UNPLANNED  # or WAITING, RUNNING, DONE, LATE, HELD or CANCELLED
    finish: float | None = None  # None while any of it is held
    done: int = 0  # batches
    total: int = 0
    batches: tuple[str, ...] = ()  # those that are still in the plan
    late_by: float = 0  # minutes; also of an order that is done
    reason: str = ""  # why it is held

    @property
    def title(self) -> str:
        """An order without a name goes by its recipe."""
        return self.order.name or self.order.item


def order_lines(progress: Progress, now: float) -> dict[str, OrderLine]:
    """By key: the orders of the table, and other orders that still have batches in the plan."""
    register = progress.register
    planned = defaultdict(list)
    for batch in register.batches:
        if batch.in_plan and batch.name not in progress.scrapped:
            planned[batch.order].append(batch.name)
    wanted = [o for o in register.orders if o.row is not None or o.key in planned]
    filed: dict[str, list[FinishedBatch]] = {order.key: [] for order in wanted}
    for row in progress.plan.history.batches:
        if row.order_key in filed and row.outcome == MADE:
            filed[row.order_key].append(row)
    cancelled = {batch.order for batch in register.batches if batch.fate == CANCELLED}
    return {
        o.key: _line(progress, o, planned[o.key], filed[o.key], now)
        if planned[o.key] or filed[o.key]
        else OrderLine(o, CANCELLED if o.key in cancelled else DONE if o.closed else UNPLANNED)
        for o in wanted
    }


def _line(
    progress: Progress,
    order: OrderRecord,
    names: Sequence[str],
    filed: Sequence[FinishedBatch],
    now: float,
) -> OrderLine:
    phase_of = {name: progress.phase(name, now) for name in names}
    phases = list(phase_of.values())
    reasons = [progress.held[name] for name in names if phase_of[name] == HELD]
    ends = [row.end for row in filed if row.end is not None]
    for name in names:
        if stay := progress.stays.get(name):
            ends.append(stay.end if phase_of[name] == DONE else max(stay.end, now))
    finish = None if reasons else max(ends, default=None)
    late_by = 0.0 if order.due is None else (now if finish is None else finish) - order.due
    late_by = late_by if late_by > SECOND / 2 else 0
    done = len(filed) + phases.count(DONE)
    total = len(filed) + len(names)
    if reasons:
        state = HELD
    elif done == total:
        state = DONE
    elif late_by or any(progress.bars[name].late for name in names if name in progress.bars):
        state = LATE
    else:
        state = RUNNING if done or RUNNING in phases else WAITING
    return OrderLine(order, state, finish, done, total, (*names,), late_by, "".join(reasons[:1]))


@dataclass(frozen=True, slots=True)
class Delivery:
    """What taking one more order would come to."""

    line: OrderLine
    harmed: tuple[tuple[OrderLine, float], ...]  # made late, later or held; and by how much more

    def harm(self) -> str:
        """A sentence on the other orders."""
        if not self.harmed:
            return "No other order becomes late."
        named = [
            f"{line.title} (held)"
            if line.state == HELD
            else f"{line.title} by {span_label(more)}{' more' * (line.late_by > more + SECOND)}"
            for line, more in self.harmed[:MOST_NAMED]
        ]
        rest = f", and {len(self.harmed) - MOST_NAMED} more" * (len(self.harmed) > MOST_NAMED)
        return f"It makes late: {', '.join(named)}{rest}."


def delivery(before: Progress, after: Progress) -> Delivery | None:
    """`after` is `before` with a rush order as its last entry. None if that has no batches."""
    now = after.plan.now
    old, new = order_lines(before, now), order_lines(after, now)
    key = after.plan.events[-1].values.get("order_key") if after.plan.events else None
    if key not in new:
        return None
    harmed = []
    for line in new.values():
        if (was := old.get(line.order.key)) is None or line.order.key == key:
            continue
        more = line.late_by - was.late_by
        if not more and line.state == LATE != was.state:  # by a limit of the kind's own
            more = (line.finish or 0) - (was.finish or 0)
        if more >= 1 or (line.state == HELD != was.state):
            harmed.append((line, more))
    return Delivery(new[key], tuple(sorted(harmed, key=lambda each: -each[1])))

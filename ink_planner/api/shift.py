"""What running a shift needs of the tables as well as of the plan: its orders and its hours."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ink_planner.core.calendar import DAY, SHIFTS, read_calendar
from ink_planner.core.chart import Period
from ink_planner.core.plant import Plant
from ink_planner.core.running.history import RECALL_MINUTES, History
from ink_planner.core.running.orders import with_orders
from ink_planner.core.running.register import OrderRecord, Register
from ink_planner.core.shift.orders import OrderLine, order_lines
from ink_planner.core.shift.progress import Progress
from ink_planner.core.values import fold
from ink_planner.files.reports.periods import FIRST_SHIFT, SHIFT_MINUTES, wall_time

HANDING_OVER_MINUTES = 30  # for this long into a shift, the handover is still the one before it


class Standings(NamedTuple):
    by_row: Mapping[int, OrderLine]  # by the index of a row in the orders table
    rushed: Sequence[OrderLine]  # rush orders, which have no row until next period


def standings(plant: Plant, progress: Progress, now: float) -> Standings:
    """How each order stands. `plant` may have changed since the plan was made, and be faulty."""
    lines = order_lines(progress, now)
    orders = orders_of(plant, progress.register, progress.plan.history)
    planned = [order for order in orders if order.key in lines]
    return Standings(
        {order.row: lines[order.key] for order in planned if order.row is not None},
        [lines[order.key] for order in planned if order.row is None and order.rush],
    )


def orders_of(plant: Plant, register: Register, history: History) -> Sequence[OrderRecord]:
    """A plan's orders with their rows in `plant`. In a faulty one, they count as unmoved."""
    if not plant.errors:
        return with_orders(register, plant.planner.floor.book, history).orders
    entry = plant.kind.schema.orders
    table = plant.tables.get(entry.table)
    items = dict(enumerate(map(fold, table.column(entry.item)))) if table else {}
    return [o for o in register.orders if o.row is None or items.get(o.row) == fold(o.item)]


class Shift(NamedTuple):
    start: float
    end: float
    relieved: float  # when the next one starts: overtime counts with the shift before it


def recent_shifts(plant: Plant, now: float) -> list[Shift]:
    """Those that began in the week up to `now`, oldest first. There is always one."""
    hours = _hours(plant, now - RECALL_MINUTES, now + RECALL_MINUTES)
    every = [Shift(start, end, max(end, after[0])) for (start, end), after in pairwise(hours)]
    begun = [shift for shift in every if now - RECALL_MINUTES <= shift.start <= now]
    return begun or [Shift(now, now + SHIFT_MINUTES, now + SHIFT_MINUTES)]


def shift_to_hand_over(shifts: Sequence[Shift], now: float, first_work: float) -> Shift:
    """The present one, unless it has only just relieved one that had work."""
    fresh = now - shifts[-1].start < HANDING_OVER_MINUTES and first_work < shifts[-1].start
    return shifts[-2] if fresh and len(shifts) > 1 else shifts[-1]


def _hours(plant: Plant, since: float, until: float) -> list[Period]:
    """The plant's shifts; without any, eight hours each, changing at 06:00 if it has a date."""
    clock = plant.planner.clock
    days = range(int(since // DAY) - 1, int(until // DAY) + 2)
    if plant.kind.schema.table(SHIFTS.name):
        calendar = read_calendar(replace(plant.parsed, problems=[]), clock)
        if not calendar.always_open:
            return [(start / 60, end / 60) for start, end in calendar.shifts_of(days)]
    first = days.start * DAY + (FIRST_SHIFT if clock.start else 0)
    changes = range(first, days.stop * DAY, SHIFT_MINUTES)
    return list(pairwise(wall_time(clock, at) for at in changes))

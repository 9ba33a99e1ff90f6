"""Next period only tidies: finished work goes to the history, and all else carries on as itself."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running import filing
from ink_planner.core.running.downtime import BACK, DOWN, NO_MATERIAL, unit_of
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.history import RECALL_MINUTES, History, Stop
from ink_planner.core.running.journal import told_at
from ink_planner.core.running.orders import NOTHING
from ink_planner.core.running.register import DROPPED, BatchRecord, OrderRecord, Register
from ink_planner.core.running.shifting import shifted, with_shifted_cells
from ink_planner.core.tables import Tables
from ink_planner.core.values import fold, parse_moment

DOWNTIME = "downtime"


def next_period(floor: Floor, plan: Plan) -> tuple[Tables, Plan]:
    """The tables and the plan for a period from `plan.now`. The plan fits the floor's tables."""
    at, start = plan.now, floor.clock.moment(plan.now)
    shifts = floor.tables.get("shifts")
    if start is None and shifts and any(map(any, shifts.rows)):
        raise InputError("With shifts, the next period needs a date. Give the setting start.")
    tables, details = floor.opening(floor.tables, filing.recalled(plan), at)
    plan = replace(plan, details=details)
    plan = filing.filed(floor, plan, at, floor.unfinished(plan, at))
    tables, plan = _with_open_orders(floor, tables, plan)
    tables, plan = _without_old_stops(floor, tables, _without_old_work(floor, plan))
    history = replace(plan.history, periods=plan.history.periods + 1)
    plan = shifted(floor, replace(plan, history=history, start=start), -at)
    tables = with_shifted_cells(floor, tables, -at)
    return tables.with_settings(start=start) if start else tables, plan


def _with_open_orders(floor: Floor, tables: Tables, plan: Plan) -> tuple[Tables, Plan]:
    """Finished orders leave the table, and open rush orders enter it.

    An order with a name keeps its whole amount there, so that importing it again changes nothing.
    """
    assert plan.register
    entry = floor.schema.orders
    table = tables[entry.table]
    closed: dict[str, float] = defaultdict(float)
    unfinished = set()
    for batch in plan.register.batches:
        if batch.filed:
            closed[batch.order] += batch.amount - batch.lost
        elif batch.in_plan:
            unfinished.add(batch.order)
    rows: list[dict[str, object]] = [{**record} for record in table.records()]
    gone: set[int] = set()
    orders = []
    for order in plan.register.orders:
        done = min(order.amount, order.closed + closed[order.key])
        if order.row is None and order.rush and order.key in unfinished and order.unlisted:
            rows.append(dict(floor.book.row_of(order, floor.clock)))
            order = replace(order, row=len(rows) - 1, listed=order.amount, unlisted=0)
        quantity, closed_column = floor.book.columns_of(order) or (
            entry.quantity,
            floor.closed_column,
        )
        if (place := order.row) is None:
            pass
        elif order.key not in unfinished and (done > NOTHING or order.void):
            gone.add(place)
            order = replace(order, row=None, listed=0, unlisted=order.amount)
        elif done > NOTHING and order.name:
            rows[place][closed_column] = round(done, 6)
        elif done > order.unlisted + NOTHING:
            order = replace(order, listed=round(order.amount - done, 6), unlisted=done)
            rows[place][quantity] = order.listed
        orders.append(order)
    places = {old: new for new, old in enumerate(n for n in range(len(rows)) if n not in gone)}
    orders = [o if o.row is None else replace(o, row=places[o.row]) for o in orders]
    tables = tables.with_table(entry.table, table.with_records(rows[old] for old in places))
    return tables, replace(plan, register=replace(plan.register, orders=tuple(orders)))


def _without_old_stops(floor: Floor, tables: Tables, plan: Plan) -> tuple[Tables, Plan]:
    """Downtime that ended long ago moves from the journal and the tables to the history."""
    # Work that can still be replayed needs the stops that held it up or scrapped it.
    work = (a.start for a in (*plan.history.work, *plan.activities) if a.batch)
    limit = min((plan.now - RECALL_MINUTES, *work))
    stops = floor.downtime(plan.events)

    def cutoff(unit: str) -> float:
        """All that is said of the unit before this moment is about old stops."""
        moment = limit
        for stop in sorted(stops, key=lambda stop: -stop.start):
            if stop.unit == unit and stop.end >= moment:
                moment = min(moment, stop.start)
        return moment

    old = [stop for stop in stops if stop.start < cutoff(stop.unit)]
    kept = [
        event
        for event in plan.events
        if event.kind not in (DOWN, NO_MATERIAL, BACK) or event.at >= cutoff(unit_of(event))
    ]
    if table := tables.get(DOWNTIME):
        rows = (r for r in table.records() if not _is_row_of(floor, r, old))
        tables = tables.with_table(DOWNTIME, table.with_records(rows))
    history = replace(plan.history, stops=(*plan.history.stops, *old))
    return tables, replace(plan, events=tuple(kept), history=history)


def _is_row_of(floor: Floor, row: dict[str, str], stops: Sequence[Stop]) -> bool:
    if not (stops and row.get("from", "").strip()):
        return False
    start = floor.clock.minutes(parse_moment(row["from"].strip()))
    unit = fold(row.get("unit", ""))
    return any(fold(stop.unit) == unit and abs(stop.start - start) < 1 / 60 for stop in stops)


def _without_old_work(floor: Floor, plan: Plan) -> Plan:
    """Of batches that ended long ago only the row in the history is kept."""
    assert plan.register
    limit, history = plan.now - RECALL_MINUTES, plan.history
    lately = _reported_on(plan.events, since=limit)

    def is_old(batch: BatchRecord) -> bool:
        if batch.name in lately or not batch.filed:
            return False
        end = history.batch[batch.name].end
        return end is None or end < limit

    old = {batch.name for batch in plan.register.batches if is_old(batch)}
    # A spoilt batch waits for its remake, and a dropped one for the rest of its order.
    old -= {batch.remake_of for batch in plan.register.batches if batch.name not in old}
    present = {b.order for b in plan.register.batches if b.name not in old and b.fate != DROPPED}
    old |= {b.name for b in plan.register.batches if b.fate == DROPPED and b.order not in present}
    forgotten = [a for a in history.work if (a.batch in old if a.batch else a.end < limit)]
    work = tuple(a for a in history.work if not (a.batch in old if a.batch else a.end < limit))
    register, history = _closing(plan.register, replace(history, work=work), old)
    events = (event for event in plan.events if _still_counts(event, register, limit))
    details = floor.forgetting(plan, forgotten)
    return replace(plan, events=tuple(events), register=register, history=history, details=details)


def _reported_on(events: Sequence[Event], since: float) -> set[str]:
    recent = (event.values for event in events if told_at(event) >= since)
    return {name for v in recent for name in (v.get("batch", ""), *v.get("covers", ()))}


def _closing(register: Register, history: History, old: set[str]) -> tuple[Register, History]:
    """Old batches leave the register, and with the last of them an order that has no row."""
    orders: dict[str, OrderRecord] = dict(register.order)
    for batch in register.batches:
        if batch.name in old and batch.filed:
            order = orders[batch.order]
            orders[order.key] = replace(order, closed=order.closed + batch.amount - batch.lost)
    batches = tuple(batch for batch in register.batches if batch.name not in old)
    needed = {batch.order for batch in batches}
    kept = tuple(o for o in orders.values() if o.row is not None or o.key in needed)
    leaving = (o for o in orders.values() if o.row is None and o.key not in needed)
    closed = {order.key: order for order in history.orders if order.key not in orders}
    closed |= {order.key: order for order in leaving if order.name and order.closed > NOTHING}
    register = replace(register, orders=kept, batches=batches)
    return register, replace(history, orders=tuple(closed.values()))


def _still_counts(event: Event, register: Register, limit: float) -> bool:
    values = event.values
    if event.kind in (DOWN, NO_MATERIAL, BACK) or told_at(event) >= limit:
        return True
    named = (values.get("batch"), *values.get("covers", ()), *values.get("dropped", ()))
    concerns = values.get("order_key") in register.order or any(n in register.batch for n in named)
    return concerns and not event.withdrawn


def started_over(plan: Plan) -> Plan:
    """An empty plan that keeps the history, and what that has closed of each order."""
    assert plan.register
    filed = {batch.name for batch in plan.register.batches if batch.filed}
    register, history = _closing(plan.register, replace(plan.history, work=()), filed)
    orders = tuple(order for order in register.orders if order.row is not None)
    return Plan(register=replace(register, orders=orders, batches=()), history=history)

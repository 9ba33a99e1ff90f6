"""The plant as it stands at a moment of its plan, ready for the next plan."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.dosing.plant.activities import CLEANING, DOSE
from ink_planner.plants.dosing.plant.model import FOREVER, Downtime, Model, to_seconds
from ink_planner.plants.dosing.state.workload import Workload, workload_of

Writer = Callable[[int], object]  # gives a moment's cell in the new tables


def next_period(tables: Tables, model: Model, plan: Plan, at: float) -> Tables:
    """Batches under way end as planned: until then their vessels and lines count as down."""
    if model.clock.start is None and not model.calendar.always_open:
        raise InputError("With shifts, the next period needs a date. Give the setting start.")
    work = workload_of(model, replace(plan, now=at))

    def written(seconds: int) -> object:
        return model.clock.moment(seconds / 60) or (seconds - work.now) / 60

    holds, busy = _after_running_work(work, plan)
    stops = [
        {
            "unit": stop.name,
            "from": written(max(stop.start, work.now)),
            "until": None if stop.end >= FOREVER else written(stop.end),
            "reason": stop.reason,
            "applies_to": "material" if stop.material and stop.name in work.free_at else "",
        }
        for stop in (*work.model.downtime, *busy)
        if stop.end > work.now
    ]
    orders = tables["orders"].with_records(_unfinished(tables["orders"], work, plan, written))
    tables = tables.with_table("orders", orders)
    tables = tables.with_table("state", Table.of(("unit", "holds"), holds.items()))
    tables = tables.with_table("downtime", Table(("unit", "from", "until")).with_records(stops))
    start = model.clock.moment(at)
    return tables.with_settings(start=start) if start else tables


def _after_running_work(work: Workload, plan: Plan) -> tuple[dict[str, str], list[Downtime]]:
    holds, past = dict(work.holds), {id(activity) for activity in work.past}
    started = {activity.batch for activity in work.past} - {""}
    busy: dict[str, Downtime] = {}
    for activity in plan.activities:
        end = to_seconds(activity.end)
        if end <= work.now or not (id(activity) in past or activity.batch in started):
            continue
        reason = "being cleaned" if activity.kind == CLEANING else f"finishing {activity.batch}"
        for unit in {activity.unit, activity.details.get("vessel", activity.unit)}:
            if unit not in busy or busy[unit].end < end:
                busy[unit] = Downtime(unit, work.now, end, reason)
        if activity.kind == DOSE and activity.unit in work.model.lines:
            holds[activity.unit] = activity.details["material"]
    held = {entry.batch for entry in plan.held}
    for job in work.jobs:
        if job.started and job.batch.name in held:
            reason = f"holds the unfinished {job.batch.name}"
            busy[job.vessels[0]] = Downtime(job.vessels[0], work.now, FOREVER, reason)
    return holds, list(busy.values())


def _unfinished(
    orders: Table, work: Workload, plan: Plan, written: Writer
) -> Iterator[dict[str, object]]:
    held = {entry.batch for entry in plan.held}
    left = [job.batch for job in work.jobs if not job.started or job.batch.name in held]
    rows = {f"row {index}": record for index, record in enumerate(orders.records())}
    for order, count in Counter(batch.order for batch in left).items():
        row: dict[str, object] = {"recipe": order.recipe, "order": order.name}
        row = {**rows.get(order.key, row | {"priority": order.priority}), "batches": count}
        release = min(batch.release for batch in left if batch.order == order)
        if release > work.now or "release" in row:
            row["release"] = written(release) if release > work.now else None
        if order.due is not None:
            row["due"] = written(order.due)
        yield row

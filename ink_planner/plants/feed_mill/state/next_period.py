"""The plant as a plan leaves it at some moment: the start of the next plan."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from ink_planner.core.plan import Plan
from ink_planner.core.tables import Table, Tables
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import LINE, MIXER_2, NEVER, Model
from ink_planner.plants.feed_mill.state.traces import traces_of
from ink_planner.plants.feed_mill.state.workload import Work, work_of


def next_period(tables: Tables, plant: Model, plan: Plan, at: float) -> Tables:
    """Running jobs run out, ground jobs stay in their silos, and the rest are orders again."""
    work = work_of(plant, replace(plan, now=max(0.0, at)))
    _run_out_for_arrivals(work)
    stops = (
        (s.unit, _moment(work, max(s.start, work.now)), _moment(work, s.end), s.reason)
        for s in work.model.downtime
        if s.end > max(s.start, work.now) + 1
    )
    stock = {s.product.name: s.end for s in sorted(work.stored, key=lambda s: s.end)}
    limited = {name for name in stock if plant.products[name].store in plant.store_limits}
    kept = ((n, _moment(work, end)) for n, end in stock.items() if end > work.now and n in limited)
    result = Tables(
        {
            **tables,
            "orders": tables["orders"].with_records(_orders(tables["orders"], work)),
            "state": Table.of(("unit", "available_from", "holds", "running"), _state(work)),
            "downtime": Table.of(("unit", "from", "until", "reason"), stops),
            "stock": Table.of(("product", "until"), kept),
        }
    )
    return result.with_settings(start=plant.clock.moment(at)) if plant.clock.start else result


def _moment(work: Work, seconds: float | None) -> datetime | float | None:
    if seconds is None or seconds >= NEVER:
        return None
    minutes = math.ceil(seconds - 1e-3) / 60
    return work.model.clock.moment(minutes) or round(minutes - work.base.now, 4)


def _later(work: Work, seconds: float) -> datetime | float | None:
    return _moment(work, seconds) if seconds > work.now else None


def _run_out_for_arrivals(work: Work) -> None:
    """A job still in the line counts on room in its silo: those that make that room run out."""
    traces, held = traces_of(work.base.activities), {entry.batch for entry in work.base.held}
    for press, state in work.presses.items():
        own = {n: p for n, p in work.in_silo.items() if work.model.silos[p.silo].press == press}
        arrival = max((place.entry for place in own.values()), default=0.0)
        for name in sorted(own.keys() - held, key=lambda name: traces[name].finish):
            if (finish := traces[name].finish * 60) <= arrival + 0.01:
                state.end = state.left = finish
                state.product, state.running = work.jobs.pop(name).product, True
                state.silo = work.in_silo.pop(name).silo


def _state(work: Work) -> Iterator[tuple[object, ...]]:
    for unit in LINE:
        holds = work.line_product.name if unit == MIXER_2 and work.line_product else ""
        if (free := _later(work, work.line_free[unit])) or holds:
            yield unit, free, holds, ""
    for press, state in work.presses.items():
        if (free := _later(work, state.end)) or state.product:
            yield press, free, state.product and state.product.name, state.running
        for silo in work.model.presses[press].silos:
            emptying = state.left if silo == state.silo else 0
            if free := _later(work, max(emptying, work.model.available.get(silo, 0))):
                yield silo, free, "", ""


def _orders(orders: Table, work: Work) -> list[dict[str, object]]:
    written = {f"row {index}": record for index, record in enumerate(orders.records())}
    cut = {state.resumes: (press, state.rest) for press, state in work.presses.items()}
    ground = sorted(work.in_silo, key=lambda name: work.in_silo[name].entry)
    rows: dict[str, dict[str, object]] = {}
    masses: dict[str, float] = {}
    for name in dict.fromkeys([*ground, *work.jobs]):
        job, place = work.jobs[name], work.in_silo.get(name)
        share = (
            min(1.0, cut[name][1] / max(1.0, durations.pressing(job, cut[name][0])))
            if name in cut
            else 1
        )
        key = f"job {name}" if place else job.source
        masses[key] = masses.get(key, 0) + job.kg * share
        rows[key] = {
            **written.get(job.source, {}),
            "product": job.product.name,
            "kg": math.floor(masses[key] * 1000 + 1e-3) / 1000,
            "order": job.order,
            "due": _moment(work, job.due),
            "release": _later(work, place.entry if place else job.release),
            "in_silo": place.silo if place else "",
        }
    return list(rows.values())

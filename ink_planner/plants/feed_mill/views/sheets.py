"""The report's own sheets."""

from collections.abc import Iterator
from typing import Any

from ink_planner.core.report import Sheet
from ink_planner.plants.feed_mill.checker.record import Record
from ink_planner.plants.feed_mill.checker.silos import peak_products
from ink_planner.plants.feed_mill.plant.model import DIE_CHANGE, GRIND, MILL, RINSE
from ink_planner.plants.feed_mill.views.reading import Reading
from ink_planner.plants.feed_mill.views.usage import usage_of, usage_sheet

Rows = Iterator[tuple[Any, ...]]


def sheets_of(reading: Reading) -> list[Sheet]:
    grinding = Sheet(
        "Grinding order",
        (
            ("Done", "tick"),
            ("Start", "moment"),
            ("Job", "text"),
            ("Product", "text"),
            ("Mass", "kg"),
            ("To", "text"),
            ("First", "text"),
        ),
        tuple(_grinding(reading)),
    )
    runs = Sheet(
        "Press runs",
        (
            ("Done", "tick"),
            ("Press", "text"),
            ("Start", "moment"),
            ("End", "moment"),
            ("Product", "text"),
            ("Mass", "kg"),
            ("Jobs", "count"),
            ("Silo", "text"),
            ("First", "text"),
            ("To", "text"),
        ),
        tuple(_runs(reading)),
        "The cooler is emptied after each run.",
    )
    return [
        grinding,
        runs,
        _late_and_held(reading),
        usage_sheet(usage_of(reading)),
        _stores(reading),
    ]


def _grinding(reading: Reading) -> Rows:
    model = reading.model
    for activity in reading.on_unit[MILL]:
        if activity.kind == GRIND:
            job, trace = model.jobs[activity.batch], reading.traces[activity.batch]
            silo = model.silos.get(trace.silo)
            to = f"{silo.name} ({silo.press})" if silo else trace.silo or "meal"
            to = "scrapped" if job.name in model.scrapped else to
            first = "rinse" if trace.line[0].kind == RINSE else ""
            yield None, activity.start, job.name, job.product.name, job.kg, to, first


def _runs(reading: Reading) -> Rows:
    for press in reading.model.presses:
        for run in reading.runs(press):
            jobs = [reading.model.jobs[name] for name in dict.fromkeys(a.batch for a in run)]
            product, trace = jobs[0].product, reading.traces[jobs[0].name]
            steps = (
                f"{product.die} die" if a.kind == DIE_CHANGE else a.kind for a in trace.changeover
            )
            conveyor = run[0].details.get("conveyor")
            yield (
                None,
                press,
                run[0].start,
                run[-1].end,
                product.name,
                sum(job.kg for job in jobs),
                len(jobs),
                reading.silos_of(run),
                ", ".join(dict.fromkeys(steps)),
                product.destination + (f" over {conveyor}" if conveyor else ""),
            )


def _late_and_held(reading: Reading) -> Sheet:
    rows = []
    for name, job in reading.model.jobs.items():
        late, due = reading.lateness(name), None if job.due is None else job.due / 60
        if late or name in reading.held:
            done = reading.traces[name].finish if reading.is_made(name) else None
            why = reading.held.get(name, "")
            rows.append((name, job.order, job.product.name, job.kg, due, done, late or None, why))
    return Sheet(
        "Late and held",
        (
            ("Job", "text"),
            ("Order", "text"),
            ("Product", "text"),
            ("Mass", "kg"),
            ("Due", "moment"),
            ("Done", "moment"),
            ("Late by", "duration"),
            ("Held because", "text"),
        ),
        tuple(rows),
        "" if rows else "Every job is on time.",
    )


def _stores(reading: Reading) -> Sheet:
    peaks = peak_products(Record(reading.model, reading.plan))
    return Sheet(
        "Product silos",
        (("Store", "text"), ("Most in use", "count"), ("Limit", "count")),
        tuple(
            (s.capitalize(), peak, reading.model.store_limits.get(s)) for s, peak in peaks.items()
        ),
        "A product takes one silo from the end of a job to its due date.",
    )

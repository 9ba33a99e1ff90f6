"""The rules of the press silos and of the finished-product silos."""

import math
from collections import Counter
from collections.abc import Iterator

from ink_planner.core.plan import has_begun
from ink_planner.plants.feed_mill.checker.record import Record, Span, differ
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    GRIND,
    NEVER,
    PRESS,
    STORES,
    TOLERANCE,
    Silo,
)


def check_silos(record: Record) -> None:
    for silo in record.model.silos.values():
        _check_silo(record, silo)
    for store, limit in record.model.store_limits.items():
        for at, products, added in stored_products(record, store):
            if added and products > limit:
                record.fault(
                    "product silos",
                    f"At {record.when(at)}, {products} products wait in the {limit} silos "
                    f"for {store}.",
                )
                break


def _check_silo(record: Record, silo: Silo) -> None:
    model, inside, last_start = record.model, list[Span](), -math.inf
    for span in record.on_unit[silo.name]:
        job, finish = model.jobs[span.job], record.finish(span.job)
        lying = not record.first(job.name, GRIND)
        if finish is not None and differ(span.end, max(span.start, finish)):
            record.fault("silo", f"{job.name} takes space in its silo until it is pressed.")
        inside = [other for other in inside if other.end > span.start + TOLERANCE]
        inside.append(span._replace(end=NEVER) if job.name in record.held else span)
        if not span.past:
            _check_arrival(record, silo, inside)
        if (pressing := record.first(job.name, PRESS)) and not (lying or pressing.past):
            if pressing.start < last_start - TOLERANCE:
                record.fault("silo", f"{job.name} is pressed before a job below it in the silo.")
            last_start = pressing.start


def _check_arrival(record: Record, silo: Silo, inside: list[Span]) -> None:
    model, span = record.model, inside[-1]
    job, jobs = model.jobs[span.job], [model.jobs[other.job] for other in inside]
    if job.silo and (job.silo != silo.name or differ(span.start, job.release)):
        record.fault("silo", f"{job.name} lies in silo {job.silo} from the start.")
    if not job.silo and span.start < model.available.get(silo.name, 0) - TOLERANCE:
        record.fault("availability", f"{job.name} enters silo {silo.name} before it is free.")
    if job.silo and has_begun(record.plan):
        return  # the orders table states a fact
    place = f"Silo {silo.name} at {record.when(span.start)}"
    if any(other.product.name != job.product.name for other in jobs):
        record.fault("silo", f"{place} holds another product when {job.name} enters.")
    elif len(jobs) > 1 and sum(other.kg for other in jobs) > silo.capacity + 1e-3:
        record.fault("silo", f"{place} has no room for {job.name}.")


def stored_products(record: Record, store: str) -> Iterator[tuple[float, int, bool]]:
    """At each arrival: the moment, how many products are stored, and whether a plan adds one."""
    model = record.model
    stays = [
        (s.start, s.end, s.product.name, True) for s in model.stock if s.product.store == store
    ]
    for name, job in model.jobs.items():
        if job.product.store != store or job.due is None or record.finish(name) is None:
            continue
        last = record.parts(name, BLEND if job.product.meal else PRESS)[-1]
        stays.append((last.end, job.due, job.product.name, last.past))
    changes = [
        change
        for start, end, product, fact in stays
        if end - TOLERANCE > start
        for change in ((start, 1, product, fact), (end - TOLERANCE, -1, product, fact))
    ]
    stored = Counter[str]()
    for at, step, product, fact in sorted(changes, key=lambda c: (c[0], c[1], not c[3])):
        stored[product] += step
        if not stored[product]:
            del stored[product]
        if step > 0:
            yield at, len(stored), stored[product] == 1 and not fact


def peak_products(record: Record) -> dict[str, int]:
    """The most products that wait at one time, in each kind of finished-product silo."""
    return {s: max((n for _, n, _ in stored_products(record, s)), default=0) for s in STORES}

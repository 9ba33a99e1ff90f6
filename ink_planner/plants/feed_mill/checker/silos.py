"""The rules of the press silos and of the finished-product silos."""

from collections import Counter
from collections.abc import Iterator

from ink_planner.plants.feed_mill.checker.record import Record, Span, differ
from ink_planner.plants.feed_mill.plant.model import NEVER, PRESS, STORES, TOLERANCE, Silo


def check_silos(record: Record) -> None:
    for silo in record.model.silos.values():
        _check_silo(record, silo)
    for store, limit in record.model.store_limits.items():
        for at, products, from_stock in stored_products(record, store):
            if products > max(limit, from_stock):
                record.fault(
                    "product silos",
                    f"At {record.when(at)}, {products} products wait in the {limit} silos "
                    f"for {store}.",
                )
                break


def _check_silo(record: Record, silo: Silo) -> None:
    model, inside, last_start = record.model, list[Span](), 0.0
    for span in record.on_unit[silo.name]:
        job, finish = model.jobs[span.job], record.finish(span.job)
        if job.silo and (job.silo != silo.name or differ(span.start, job.release)):
            record.fault("silo", f"{job.name} lies in silo {job.silo} from the start.")
        if not job.silo and span.start < model.available.get(silo.name, 0) - TOLERANCE:
            record.fault("availability", f"{job.name} enters silo {silo.name} before it is free.")
        if finish is not None and differ(span.end, finish):
            record.fault("silo", f"{job.name} takes space in its silo until it is pressed.")
        inside = [other for other in inside if other.end > span.start + TOLERANCE]
        inside.append(span._replace(end=NEVER) if job.name in record.held else span)
        place = f"Silo {silo.name} at {record.when(span.start)}"
        if any(model.jobs[other.job].product is not job.product for other in inside):
            record.fault("silo", f"{place} holds another product when {job.name} enters.")
        elif sum(model.jobs[other.job].kg for other in inside) > silo.capacity + 1e-3:
            record.fault("silo", f"{place} has no room for {job.name}.")
        if (pressing := record.first(job.name, PRESS)) and not job.silo:
            if pressing.start < last_start - TOLERANCE:
                record.fault("silo", f"{job.name} is pressed before a job below it in the silo.")
            last_start = pressing.start


def stored_products(record: Record, store: str) -> Iterator[tuple[float, int, int]]:
    """At each arrival: the moment, how many products are stored, and how many as earlier stock."""
    model = record.model
    stays = [
        (s.start, s.end, s.product.name, True) for s in model.stock if s.product.store == store
    ]
    for name, job in model.jobs.items():
        # A job reported done early is a fact that no plan could have made room for.
        counts = job.product.store == store and job.extra >= 0
        if counts and job.due is not None and (finish := record.finish(name)) is not None:
            stays.append((finish, job.due, job.product.name, False))
    changes = [
        change
        for start, end, product, stock in stays
        if end - TOLERANCE > start
        for change in ((start, 1, product, stock), (end - TOLERANCE, -1, product, stock))
    ]
    stored, earlier = Counter[str](), Counter[str]()
    for at, step, product, stock in sorted(changes, key=lambda c: (c[0], c[1], not c[3])):
        for counter in (stored, earlier) if stock else (stored,):
            counter[product] += step
            if not counter[product]:
                del counter[product]
        if step > 0:
            yield at, len(stored), len(earlier)


def peak_products(record: Record) -> dict[str, int]:
    """The most products that wait at one time, in each kind of finished-product silo."""
    return {s: max((n for _, n, _ in stored_products(record, s)), default=0) for s in STORES}

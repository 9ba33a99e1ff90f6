"""The rules of a press: runs, start-up, changeovers, coolers and conveyors."""

from dataclasses import dataclass
from itertools import pairwise

from ink_planner.plants.feed_mill.checker.record import Record, Span, differ
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    LEAST_REST,
    NEVER,
    ON_PRESS,
    PRESS,
    RINSE,
    STORE,
    TOLERANCE,
    USUAL_RATE,
    Job,
    Model,
    Press,
    Product,
    Route,
)


@dataclass
class _Use:
    """A run's hold on a conveyor. A stop of the press lets go of it."""

    start: float
    end: float
    route: Route
    press: str
    begun: bool


def check_presses(record: Record) -> None:
    uses: list[_Use] = []
    for press in record.model.presses.values():
        _check_runs(record, press)
        uses += _conveyor_uses(record, press.name)
    busy: list[_Use] = []
    for use in sorted(uses, key=lambda use: use.start):
        busy = [other for other in busy if other.end > use.start + TOLERANCE]
        for other in busy:
            planned = not (use.begun and other.begun) and use.end > record.now
            if (
                planned
                and use.end > use.start + TOLERANCE
                and record.model.clash(use.route, other.route)
            ):
                record.fault(
                    "conveyor",
                    f"{use.press} cannot feed {use.route.destination} at {record.when(use.start)} "
                    f"while {other.press} feeds {other.route.destination}.",
                )
        busy.append(use)


def _check_runs(record: Record, press: Press) -> None:
    model = record.model
    product = record.contents.holds.get(press.name)
    running = press.name in record.contents.running
    silo = None
    last, since = "", 0.0
    for span in record.on_unit[press.name]:
        if span.past:
            since = max(since, span.end)
            if span.kind == PRESS and not record.parts(span.job, PRESS)[-1].past:
                last, running = span.job, True
        elif span.kind == COOLER and span.length >= press.cooler_seconds - TOLERANCE:
            running, silo = False, None
        elif span.kind in (RINSE, DIE_CHANGE) and running:
            record.fault("cooler", f"{press.name} has a {span.kind} with its cooler still full.")
        elif span.kind == PRESS:
            job, store = model.jobs[span.job], record.first(span.job, STORE)
            if span is record.first(span.job, PRESS):
                if running and product and product.name != job.product.name:
                    record.fault("cooler", f"{press.name} must empty its cooler before {job.name}.")
                elif store and silo not in (None, store.unit) and not model.both_silos:
                    record.fault("run", f"{job.name} is in another silo than the rest of its run.")
                _check_changeover(record, span, product, since)
                _check_pressing(record, press, job, starts_run=not running)
            elif last != job.name or not running:
                record.fault("pressing", f"{job.name} is not finished before other work.")
            elif record.parts(job.name, PRESS)[0].past:
                _check_pressing(record, press, job, starts_run=True)
            product, running, last, since = job.product, True, job.name, span.end
            silo = store.unit if store else None
    if running and model.closes(press.name) >= NEVER:
        record.fault("cooler", f"{press.name} must empty its cooler after its last run.")


def _check_changeover(record: Record, span: Span, before: Product | None, since: float) -> None:
    model, product = record.model, record.model.jobs[span.job].product
    store = record.first(span.job, STORE)
    new_die = before is not None and before.die != product.die
    for kind, needed in (
        (RINSE, model.rinse(ON_PRESS, before, product)),
        (DIE_CHANGE, model.stages.die_change_seconds if new_die else 0.0),
    ):
        parts = [p for p in record.parts(span.job, kind) if p.unit == span.unit and not p.past]
        between = (
            p for p in parts if since - TOLERANCE <= p.start and p.end <= span.start + TOLERANCE
        )
        if max((part.length for part in between), default=0) < needed - TOLERANCE:
            record.fault(kind, f"{span.unit} needs a {kind} of {needed:.0f} s before {span.job}.")
        if store and parts and parts[0].start < store.start - TOLERANCE:
            record.fault(kind, f"The {kind} for {span.job} starts before it is in its silo.")


def _check_pressing(record: Record, press: Press, job: Job, *, starts_run: bool) -> None:
    model, name, parts = record.model, job.name, record.parts(job.name, PRESS)
    store, blend = record.first(name, STORE), record.first(name, BLEND)
    ground = name in record.past.ground  # a mark may have put it on this press
    if not (ground or press.name in job.product.rates) or any(
        part.unit != press.name for part in parts
    ):
        record.fault("press", f"{name} ({job.product.name}) cannot be made on {parts[-1].unit}.")
        return
    if store and store.unit not in press.silos:
        record.fault("silo", f"Silo {store.unit} does not feed {press.name}, which presses {name}.")
    ready = max(store.start if store else 0, job.press_from)
    if parts[0].start < ready - TOLERANCE and not parts[0].past:
        record.fault("pressing", f"{name} is pressed before it is ready in its silo.")
    rates = job.product.rates
    rate = rates.get(press.name) or min(rates.values(), default=USUAL_RATE)
    least = 3600 * job.kg / (1000 * rate) + job.extra
    needed = least + (_start_up_loss(model, press, job) if starts_run else 0)
    done, whole = sum(part.length for part in parts), record.finish(name) is not None
    if parts[0].past:  # whether it began a run is a matter of the past
        earlier = sum(part.length for part in parts if part.past)
        rests = (max(LEAST_REST, total - earlier) for total in (least, needed))
        if all(differ(done - earlier, rest) for rest in rests):
            record.fault("pressing", f"{name} is not finished for the time that it has left.")
    elif differ(done, needed) and (whole or done > needed):
        record.fault("pressing", f"{name} takes {needed:.0f} s on {press.name}, not {done:.0f} s.")
    if whole and blend and parts[-1].end < blend.end - TOLERANCE:
        record.fault("pressing", f"{name} leaves {press.name} before it has left mixer 2.")
    for one, other in pairwise(part for part in parts if not part.past):
        if differ(one.end, other.start) and not _stopped(record, press.name, one.end, other.start):
            record.fault("pressing", f"{name} is interrupted although {press.name} is not down.")


def _start_up_loss(model: Model, press: Press, job: Job) -> float:
    rate = model.products[job.product.name].rates.get(press.name)
    ramp = press.ramps.get(job.product.startup_program)
    if not (rate and ramp):
        return 0.0
    ramp_minutes = max(0.0, rate - ramp.start) / ramp.increase
    return ramp_minutes * 60 * (1 - (ramp.start + rate) / 2 / rate)


def _stopped(record: Record, press: str, start: float, end: float) -> bool:
    return any(start - TOLERANCE <= s.start <= end + TOLERANCE for s in record.model.stops(press))


def _conveyor_uses(record: Record, press: str) -> list[_Use]:
    model, uses, use = record.model, [], None
    for span in record.on_unit[press] if model.routes or model.conflicts else ():
        resumed = span.kind == PRESS and span is not record.first(span.job, PRESS)
        if use and (resumed or _stopped(record, press, use.end, span.start)):
            use = None
        if span.kind == PRESS and (ways := model.routes_of(press, model.jobs[span.job].product)):
            route = Route(str(span.details.get("conveyor") or ""), ways[0].destination)
            if span.past:
                use = _Use(span.start, span.end, route, press, True) if route in ways else None
                uses += [use] if use else []
            elif route not in ways:
                over = f"over {route.conveyor}" if route.conveyor else "without a conveyor"
                record.fault("conveyor", f"{press} does not reach {route.destination} {over}.")
            elif use is None:
                uses.append(use := _Use(span.start, span.end, route, press, False))
            elif use.route != route:
                record.fault("conveyor", f"{span.job} changes conveyor in the middle of a run.")
        elif span.kind == PRESS:
            use = None
        if use:
            use.end = span.end
            use = None if span.kind == COOLER else use
    return uses

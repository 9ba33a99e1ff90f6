"""Checks a whole plan: every job once, machines, downtime and pins, then each stage's rules."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from ink_planner.core.plan import Pin, Plan, Verdict, Violation, unpriced
from ink_planner.core.problems import InputError
from ink_planner.core.running.checking import check_journal
from ink_planner.core.running.journal import cancellations
from ink_planner.plants.feed_mill.checker.line import check_line
from ink_planner.plants.feed_mill.checker.presses import check_presses
from ink_planner.plants.feed_mill.checker.record import Record, differ
from ink_planner.plants.feed_mill.checker.silos import check_silos
from ink_planner.plants.feed_mill.checker.summary import summary_of
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    EMPTIED,
    GRIND,
    GRINDING,
    LINE,
    MILL,
    MIX,
    NEVER,
    PIN_ASPECTS,
    PRESS,
    STORE,
    TOLERANCE,
    Job,
    Model,
)
from ink_planner.plants.feed_mill.state.running_model import running_model
from ink_planner.plants.feed_mill.state.traces import stays_of


def check_plan(plant: Model, plan: Plan) -> Verdict:
    try:
        model = running_model(plant, plan)
    except InputError as fault:
        return unpriced(plan, Violation("event", str(fault)))
    record = Record(model, plan)
    if plan.cyclic:
        record.fault("cyclic", "A feed mill has no cyclic plans.")
    if not (isinstance(plan.now, int | float) and 0 <= plan.now < NEVER / 600):
        record.fault("time", "The plan's present moment is not a usable time.")
    stays = stays_of(model, record.traces)
    record.violations += check_journal(model.clock, plan, stays, _spoilt(record))
    _check_held(record)
    for job in model.jobs.values():
        _check_job(record, job)
    for unit in (*LINE, *model.presses):
        _check_machine(record, unit)
    check_line(record)
    check_presses(record)
    check_silos(record)
    for pin in plan.pins:
        _check_pin(record, pin)
    summary = {"status": "feasible", **plan.summary, **summary_of(record)}
    return Verdict(replace(plan, summary=summary), tuple(dict.fromkeys(record.violations)))


def _spoilt(record: Record) -> set[str]:
    """Jobs that never reached their silo, or were emptied out of it."""
    stores = {name: record.first(name, STORE) for name in record.model.scrapped}
    cancelled = cancellations(record.plan.events)
    return {
        name
        for name, store in stores.items()
        if name in record.past.ground and not record.model.jobs[name].product.meal
        if store is None or store.details.get(EMPTIED) or name in cancelled
    }


def _check_held(record: Record) -> None:
    model = record.model
    for name, times in Counter(entry.batch for entry in record.plan.held).items():
        if name not in model.jobs or name in model.scrapped or times > 1:
            record.fault("held", f'"{name}" is held twice, or is not a job to make.')
            continue
        product, store = model.jobs[name].product, record.first(name, STORE)
        silo = model.silos.get(store.unit) if store else None
        presses = [silo.press] if silo else product.rates
        no_press = not product.meal and all(model.closes(press) < NEVER for press in presses)
        if not (no_press or (model.closes(MILL) < NEVER and not record.first(name, GRIND))):
            record.fault("held", f"{name} is held, but nothing that it needs is down for good.")


def _check_job(record: Record, job: Job) -> None:
    name, meal = job.name, job.product.meal
    count = {kind: len(record.parts(name, kind)) for kind in (GRIND, MIX, BLEND, STORE, PRESS)}
    scrapped, held = name in record.model.scrapped, name in record.held
    if name in record.past.ground:
        lying = not (meal or count[GRIND])
    else:
        lying = bool(job.silo) and not scrapped
    ground = 0 if lying else min(1, count[GRIND]) if scrapped or held else 1
    stored = 0 if meal else 1 if lying else ground
    right = (
        count[GRIND] == count[MIX] == count[BLEND] == ground
        and (count[STORE] <= stored if scrapped else count[STORE] == stored)
        and (count[STORE] or not count[PRESS])
        and (count[PRESS] or meal or scrapped or held)
    )
    if not any(count.values()) and not right:
        record.fault("missing", f"{name} is neither planned nor held.")
    elif not right:
        record.fault("stages", f"{name} does not pass each of its stages exactly once.")
    elif scrapped and _goes_on(record, name):
        record.fault("job", f"{name} is scrapped, but the plan goes on with it.")


def _goes_on(record: Record, name: str) -> bool:
    if any(span.end > record.now + 1 for span in record.parts(name, STORE)):
        return True
    return not all(span.past for kind in (GRIND, PRESS) for span in record.parts(name, kind))


def _check_machine(record: Record, unit: str) -> None:
    model, spans = record.model, record.on_unit[unit]
    planned = [span for span in spans if not span.past]
    available = model.available.get(unit, 0.0)
    if planned and planned[0].start < available - TOLERANCE:
        record.fault("availability", f"{unit} is used before {record.when(available)}.")
    latest = sorted((span for span in spans if span.past), key=lambda span: span.end)[-1:]
    for one, other in pairwise((*latest, *planned)):
        if other.start < one.end - TOLERANCE:
            first, second = (f"{span.kind} {span.job}".strip() for span in (one, other))
            when = record.when(other.start)
            record.fault("overlap", f"{unit} has both {first} and {second} at {when}.")
    for stop in model.stops(unit):
        # The line runs empty before it stops, but a press does not finish its job.
        ahead = unit not in LINE and stop.start > record.now
        running = [
            span for span in latest if ahead and span.kind == PRESS and span.start < stop.start
        ]
        for span in (*running, *planned):
            if min(span.end, stop.end) - max(span.start, stop.start) > TOLERANCE:
                when = record.when(max(span.start, stop.start))
                record.fault("downtime", f"{unit} is used at {when}, while {stop.unit} is down.")
    for span in planned:
        for start, end in model.hours.closed_between(span.start, span.end):
            if min(span.end, end) - max(span.start, start) > TOLERANCE:
                when = record.when(max(span.start, start))
                record.fault("hours", f"{unit} is used at {when}, while the mill is closed.")


def _check_pin(record: Record, pin: Pin) -> None:
    job = record.model.jobs.get(pin.batch)
    kind = GRIND if job and (job.product.meal or pin.part == GRINDING) else PRESS
    span = record.first(pin.batch, kind)
    if span is None or pin.aspect not in PIN_ASPECTS or pin.part not in ("", GRINDING):
        record.fault("pin", f'The pin "{pin.aspect}" on {pin.batch} has nothing to hold.')
        return
    if pin.aspect == "press":
        kept = span.unit == pin.value and kind == PRESS
    elif not isinstance(pin.value, int | float):
        kept = False
    elif pin.aspect == "time":
        kept = abs(pin.value) < NEVER and not differ(span.start, pin.value * 60)
    else:
        queue = dict.fromkeys(
            other.job for other in record.on_unit[span.unit] if other.kind == kind
        )
        kept = list(queue).index(pin.batch) + 1 == pin.value
    if not kept:
        record.fault("pin", f"{pin.batch} does not keep its pinned {PIN_ASPECTS[pin.aspect]}.")

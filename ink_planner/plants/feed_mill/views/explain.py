"""What a bar is, and why it lies where it does."""

from collections.abc import Iterator
from itertools import pairwise

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    GRIND,
    GRINDING,
    IMPLIED,
    MILL,
    MIXER_1,
    MIXER_2,
    NEVER,
    PIN_ASPECTS,
    PRESS,
    RINSE,
    STORE,
    Job,
)
from ink_planner.plants.feed_mill.views.reading import Reading, tonnes

NEAR = 0.02  # minutes within which one thing is taken to follow on another


def explain(reading: Reading, bar: Bar) -> list[str]:
    period = f"{reading.label(bar.start)} to {reading.label(bar.end)}"
    if bar.style is Style.DOWN:
        stops = (s for s in reading.model.stops(bar.unit) if s.end >= NEVER)
        open_ended = any(
            s.start / 60 < bar.start + NEAR and bar.end > reading.plan.summary["makespan"]
            for s in stops
        )
        when = f"from {reading.label(bar.start)} until further notice" if open_ended else period
        return [f"{bar.unit} is down {when}.", *([f"Reason: {bar.label}."] * (bar.label != "down"))]
    if bar.style is Style.CONTENT or bar.unit in reading.silos:
        return _content(reading, bar, period)
    own = (a for a in reading.on_unit[bar.unit] if a.batch == bar.batch and a.end >= bar.end - NEAR)
    if bar.style is Style.WAIT:
        own = (a for a in own if a.kind not in (RINSE, DIE_CHANGE))
    if (activity := next(own, None)) is None:
        return [f"{bar.label} on {bar.unit}, {period}."]
    if bar.style is Style.WAIT:
        what = f"{bar.unit} is {bar.label} for {span_label(bar.end - bar.start)}, {period}."
        return [what, *(_pressing if activity.kind == PRESS else _blocking)(reading, activity)]
    if activity.kind in (COOLER, RINSE, DIE_CHANGE):
        return [
            f"{activity.kind.capitalize()} on {bar.unit}, {period}.",
            _changeover(reading, activity),
        ]
    job = reading.model.jobs[activity.batch]
    lines = [f"{job.name}: {tonnes(job.kg)} of {job.product.name} on {bar.unit}, {period}."]
    if activity.kind == PRESS:
        silo = reading.traces[job.name].stages[STORE].unit
        lines.append(f"Pressed at {durations.rate(job, bar.unit):g} t/h from silo {silo}.")
        lines += _pressing(reading, reading.traces[job.name].pressings[0])
        lines += _interruptions(reading, job)
    else:
        lines += _grinding(reading, activity) if activity.kind == GRIND else ()
        lines += _blocking(reading, activity)
    return [*lines, *_standing(reading, job)]


def _interruptions(reading: Reading, job: Job) -> Iterator[str]:
    for one, other in pairwise(reading.traces[job.name].pressings):
        if other.start - one.end >= NEAR:
            yield f"It stands from {reading.label(one.end)} to {reading.label(other.start)}."


def _content(reading: Reading, bar: Bar, period: str) -> list[str]:
    fillings = reading.fillings(bar.unit) if bar.recipe else ()
    filling = next((f for f in fillings if abs(f.start - bar.start) < NEAR), None)
    if filling is None:
        return [f"{bar.unit} is taken by earlier work until {reading.label(bar.end)}."]
    if bar.unit not in reading.model.silos:
        return [f"Silo {bar.unit} held {filling.product}, {period}. It has left the tables."]
    silo, count = reading.model.silos[bar.unit], len(filling.jobs)
    return [
        f"Silo {silo.name} holds {filling.product} for {silo.press}, {period}.",
        f"{count} job{'s pass' if count > 1 else ' passes'} through it; at its fullest it holds "
        f"{tonnes(filling.peak_kg)} of {tonnes(silo.capacity)}.",
    ]


def _changeover(reading: Reading, activity: Activity) -> str:
    if activity.kind == COOLER:
        return "The cooler is emptied at the end of every run."
    product = reading.model.jobs[activity.batch].product
    if activity.kind == DIE_CHANGE:
        return f"{product.name} needs the {product.die} die."
    return f"The rinses table asks for it between the product before and {product.name}."


def _before(reading: Reading, activity: Activity) -> tuple[float, Activity | None]:
    """When the job's changeover starts, and what its unit did last before that."""
    earlier = reading.on_unit[activity.unit]
    earlier, start = earlier[: earlier.index(activity)], activity.start
    while (
        earlier and earlier[-1].kind in (RINSE, DIE_CHANGE) and earlier[-1].batch == activity.batch
    ):
        start = earlier.pop().start
    return start, earlier[-1] if earlier else None


def _common_cause(reading: Reading, activity: Activity, start: float, free: float) -> str:
    """The causes that the line and the presses share."""
    model, job = reading.model, reading.model.jobs[activity.batch]
    part = GRINDING if activity.kind == GRIND and not job.product.meal else ""
    if any((p.batch, p.aspect, p.part) == (job.name, "time", part) for p in reading.plan.pins):
        return "its pinned start time"
    for stop in model.stops(activity.unit):
        if free - NEAR <= stop.end / 60 and abs(stop.end / 60 - start) < NEAR:
            return f"{stop.unit} to be back in service"
    if any(abs(end - start) < NEAR for end in reading.pause_ends(activity.unit, free, start)):
        return "the mill to open"
    moments = (reading.plan.now, *(event.at for event in reading.plan.events))
    if start > 0 and any(abs(moment - start) < NEAR for moment in moments):
        return "the moment of rescheduling"
    return ""


def _pressing(reading: Reading, activity: Activity) -> Iterator[str]:
    model, job, press = reading.model, reading.model.jobs[activity.batch], activity.unit
    if (marks := model.marks.get(job.name)) and marks.started:
        yield "Its start is as reported."
        return
    start, last = _before(reading, activity)
    free = last.end if last else model.available.get(press, 0) / 60
    if start - free < NEAR:
        done = "its earlier work" if last is None else last.batch or "emptying its cooler"
        yield f"It starts as soon as {press} has finished {done}."
        return
    cause = _common_cause(reading, activity, start, free)
    if abs(reading.traces[job.name].stages[STORE].start - start) < NEAR:
        cause = f"{job.name} to come from the grinding line"
    elif not cause and abs(job.press_from / 60 - activity.start) < NEAR:
        cause = "the later start that was reported"
    elif not cause and model.routes_of(press, job.product):
        others = (a for p in model.presses if p != press for a in reading.on_unit[p])
        if other := next((a for a in others if abs(a.end - start) < NEAR), None):
            cause = f"its conveyor route, which {other.unit} was using"
    yield f"{press} waited {span_label(start - free)} for {cause or _last_cause(reading, job)}."


def _last_cause(reading: Reading, job: Job) -> str:
    if job.due is not None and job.product.store in reading.model.store_limits:
        return f"a free finished-product silo for {job.product.store}"
    return "its planned start"


def _grinding(reading: Reading, activity: Activity) -> Iterator[str]:
    model, job = reading.model, reading.model.jobs[activity.batch]
    marks = model.marks.get(job.name)
    if activity.details.get(IMPLIED) or (marks and marks.started and job.product.meal):
        yield (
            "Its start is as reported."
            if job.product.meal
            else "The marks on its press show that it was ground by then."
        )
        return
    start, last = _before(reading, activity)
    free = last.end if last else model.available.get(MILL, 0) / 60
    if start - free < NEAR:
        yield f"It starts as soon as {last.batch} has left the mill." if last else "It is first."
        return
    cause = _common_cause(reading, activity, start, free)
    if not cause and abs(job.release / 60 - activity.start) < NEAR:
        cause = "the order's release"
    if not cause and (store := reading.traces[job.name].stages.get(STORE)):
        lead = durations.grinding(model, job) + durations.mixing(model, job)
        ready = activity.start + (lead + model.stages.transfer_seconds) / 60
        leaving = (a.batch for a in reading.on_unit[store.unit] if abs(a.end - ready) < NEAR)
        if other := next(leaving, ""):
            cause = f"room in silo {store.unit}, which {other} had to leave first"
        elif abs(model.available.get(store.unit, 0) / 60 - ready) < NEAR:
            cause = f"silo {store.unit} to be free of earlier work"
    yield f"The mill waited {span_label(start - free)} for {cause or _last_cause(reading, job)}."


def _blocking(reading: Reading, activity: Activity) -> Iterator[str]:
    if (minutes := reading.blocked(activity)) >= NEAR:
        unit = MIXER_1 if activity.kind == GRIND else MIXER_2
        stage = next(a for a in reading.traces[activity.batch].stages.values() if a.unit == unit)
        last = _before(reading, stage)[1]
        other = last.batch if last else "earlier work"
        yield f"It stays {span_label(minutes)} longer because {unit} is still taken by {other}."
    if activity.kind == BLEND and (minutes := reading.set_up(activity)) >= NEAR:
        yield f"It includes {span_label(minutes)} for the elevator to clear the product before."


def _standing(reading: Reading, job: Job) -> Iterator[str]:
    if job.name in reading.held:
        yield f"Held. {reading.held[job.name]}."
    elif job.name in reading.model.scrapped:
        yield "Scrapped."
    elif job.due is not None:
        spare = job.due / 60 - reading.traces[job.name].finish
        standing = "late" if reading.lateness(job.name) else "to spare"
        yield f"Due {reading.label(job.due / 60)}: {span_label(abs(spare))} {standing}."
    if job.extra:
        pace = "slower" if job.extra > 0 else "faster"
        yield f"Reported {span_label(abs(job.extra) / 60)} {pace} than planned."
    pins = (pin for pin in reading.plan.pins if pin.batch == job.name)
    if words := [PIN_ASPECTS[pin.aspect] + " on the mill" * bool(pin.part) for pin in pins]:
        yield f"Pinned: {', '.join(words)}."

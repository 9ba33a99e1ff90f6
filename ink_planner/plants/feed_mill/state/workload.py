"""What is left to plan at a moment, and the state in which the past leaves the plant."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    GRIND,
    LINE,
    MIXER_2,
    NEVER,
    PRESS,
    RINSE,
    STORE,
    TOLERANCE,
    Job,
    Model,
    Product,
    Route,
    Stored,
    to_minutes,
)
from ink_planner.plants.feed_mill.state.events import apply_events
from ink_planner.plants.feed_mill.state.traces import Trace, traces_of


class InSilo(NamedTuple):
    """A job that is ground, or being ground, and so is bound to a silo."""

    silo: str
    entry: float
    blended: float


@dataclass
class PressState:
    end: float
    product: Product | None
    running: bool  # its cooler holds the product
    silo: str = ""
    route: Route | None = None  # of its last run
    keeps_route: bool = False  # an open run does, until the press stops
    pressed: int = 0
    last: Job | None = None  # the last job that it finishes, which takes silo space until `left`
    left: float = 0
    resumes: str = ""  # a job that was cut short, and is finished first
    rest: float = 0


@dataclass
class Work:
    model: Model  # with the plan's events applied
    base: Plan  # its pins, events and `now` carry over
    now: float
    past: list[Activity] = field(default_factory=list)
    jobs: dict[str, Job] = field(default_factory=dict)  # still to be ground or pressed
    in_silo: dict[str, InSilo] = field(default_factory=dict)
    line_free: dict[str, float] = field(default_factory=dict)
    line_product: Product | None = None
    ground: int = 0
    presses: dict[str, PressState] = field(default_factory=dict)
    stored: list[Stored] = field(default_factory=list)

    def presses_for(self, job: Job) -> list[str]:
        """The presses that could still take a job, pins aside."""
        if job.name in self.in_silo:
            return [self.model.silos[self.in_silo[job.name].silo].press]
        return [press for press in job.product.rates if self.model.closes(press) > self.now]

    def stranded(self, planned: Container[str]) -> set[str]:
        """The presses with a held job in a silo. They take no more."""
        silos = self.model.silos
        return {silos[p.silo].press for name, p in self.in_silo.items() if name not in planned}


def work_of(plant: Model, plan: Plan, unmarked: str = "") -> Work:
    """Fix all that has begun before `plan.now`. A job that is ground goes on into its silo.

    A mark fixes a job that begins just then too, but not `unmarked`, which is to be timed again.
    """
    model = apply_events(plant, plan.events)
    if unmarked in model.marks:
        model = replace(model, marks={n: m for n, m in model.marks.items() if n != unmarked})
    work = Work(model, plan, plan.now * 60, stored=list(model.stock))
    traces = traces_of(a for a in plan.activities if a.batch in model.jobs)
    finished = _fix_line(work, traces)
    on_unit = defaultdict(list)
    for activity in sorted(plan.activities, key=lambda activity: (activity.start, activity.end)):
        on_unit[activity.unit].append(activity)
    for press in model.presses:
        finished |= _fix_press(work, press, on_unit[press])
    for name, job in model.jobs.items():
        if name in model.scrapped:
            ground = work.in_silo.pop(name, None)
            store = traces.get(name, Trace()).stages.get(STORE)
            if ground and store and store.start < plan.now:
                work.past.append(replace(store, end=min(store.end, plan.now)))
        elif name not in finished:
            work.jobs[name] = job
        else:
            if name in work.in_silo:
                work.past.append(store_activity(job, work.in_silo.pop(name), finished[name]))
            if job.due is not None and job.extra >= 0:
                work.stored.append(Stored(job.product, finished[name], job.due))
    return work


def store_activity(job: Job, place: InSilo, until: float) -> Activity:
    start, end = to_minutes(place.entry), to_minutes(max(place.entry, until))
    return Activity(STORE, place.silo, start, end, job.name, job.product.name, {"kg": job.kg})


def _is_past(work: Work, activity: Activity) -> bool:
    _, marked = work.model.marks.get(activity.batch, ("", NEVER))
    soon = work.now + TOLERANCE
    return activity.start < work.base.now or max(marked, activity.start * 60) <= soon


def _fix_line(work: Work, traces: dict[str, Trace]) -> dict[str, float]:
    model, finished = work.model, {}
    work.line_free = {unit: model.available.get(unit, 0.0) for unit in LINE}
    work.line_product = model.holds.get(MIXER_2)
    work.in_silo = {n: InSilo(j.silo, j.release, 0) for n, j in model.jobs.items() if j.silo}
    begun = (trace for trace in traces.values() if trace.line and _is_past(work, trace.line[0]))
    for trace in sorted(begun, key=lambda trace: trace.stages[GRIND].start):
        blend, store = trace.stages[BLEND], trace.stages.get(STORE)
        job = model.jobs[blend.batch]
        work.past += trace.line
        work.line_free |= {activity.unit: activity.end * 60 for activity in trace.line}
        work.line_product = job.product
        work.ground += 1
        if store:
            work.in_silo[job.name] = InSilo(store.unit, store.start * 60, blend.end * 60)
        elif job.product.meal:
            finished[job.name] = blend.end * 60
    return finished


def _fix_press(work: Work, press: str, activities: list[Activity]) -> dict[str, float]:
    """Keep what the press has begun, up to its next stop. Gives the jobs that this finishes."""
    model, finished = work.model, {}
    state = work.presses[press] = PressState(
        model.available.get(press, 0.0), model.holds.get(press), press in model.running
    )
    stops = [stop for stop in model.stops(press) if stop.end > max(work.now, stop.start)]
    limit = max(work.now, stops[0].start) if stops else NEVER
    rests: dict[str, float] = {}
    previous = None
    for activity in activities:
        follows = _follows_changeover(previous, activity, limit)
        if not (_is_past(work, activity) or (follows and activity.batch not in model.scrapped)):
            break
        start, end = activity.start * 60, activity.end * 60
        if activity.kind == PRESS:
            job = model.jobs[activity.batch]
            loss = 0.0 if state.running else durations.start_up(model, job.product, press)
            rest = rests.get(job.name, durations.pressing(job, press) + loss)
            if job.name in model.scrapped:
                end = min(end, max(start, work.now))
            elif end >= work.now - TOLERANCE:
                end = start + rest
            end = min(end, limit)
            rests[job.name] = rest - (end - start)
            _note_pressing(work, state, activity, rests[job.name], end)
            if rests[job.name] <= TOLERANCE:
                finished[job.name] = end
        else:
            end = min(end, limit)
            if activity.kind == COOLER:
                state.running &= end - start < model.presses[press].cooler_seconds - TOLERANCE
        same = abs(end - activity.end * 60) < TOLERANCE / 10
        previous = activity if same else replace(activity, end=to_minutes(end))
        work.past.append(previous)
        state.end = previous.end * 60
    state.pressed = len(rests) - bool(state.resumes)
    stopped = any(state.left - TOLERANCE <= s.start <= work.now for s in model.stops(press))
    state.keeps_route = state.running and not (stopped or state.resumes)
    return finished


def _follows_changeover(previous: Activity | None, activity: Activity, limit: float) -> bool:
    return (
        previous is not None
        and previous.kind in (RINSE, DIE_CHANGE)
        and previous.batch == activity.batch
        and abs(previous.end - activity.start) * 60 < TOLERANCE
        and activity.start * 60 < limit - TOLERANCE
    )


def _note_pressing(work: Work, state: PressState, part: Activity, rest: float, end: float) -> None:
    job = work.model.jobs[part.batch]
    state.product, state.running, state.left = job.product, True, end
    state.silo = work.in_silo[job.name].silo
    route = Route(part.details.get("conveyor") or "", job.product.destination)
    state.route = route if route in work.model.routes_of(part.unit, job.product) else None
    scrapped = job.name in work.model.scrapped
    cut = rest > TOLERANCE and not scrapped
    state.resumes, state.rest = (job.name, rest) if cut else ("", 0.0)
    state.last = None if cut or scrapped else job

"""What is left to plan at a moment, and the state in which the past leaves the plant."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    GRIND,
    LEAST_REST,
    LINE,
    MILL,
    MIXER_2,
    PRESS,
    STORE,
    TOLERANCE,
    Job,
    Model,
    Product,
    Route,
    Stored,
    to_minutes,
)
from ink_planner.plants.feed_mill.state.past import Contents, contents_after, contents_now, past_of
from ink_planner.plants.feed_mill.state.running_model import running_model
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
    model: Model  # as the plan's journal has it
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


def work_of(plant: Model, plan: Plan) -> Work:
    """Takes the plan's past as it is. A job on a press that is held, or goes on later, is cut."""
    model = running_model(plant, plan)
    work = Work(model, plan, plan.now * 60, stored=list(model.stock))
    known = [a for a in plan.activities if a.batch in model.jobs or a.kind == COOLER]
    traces = traces_of(known)
    past = past_of(model, plan.now, traces)
    held = {entry.batch for entry in plan.held}
    for name, job in model.jobs.items():
        trace = traces.get(name, Trace())
        if name in model.scrapped:
            continue
        if job.product.meal:
            finished = name in past.ground
        else:
            finished = name in past.pressed and name not in held and past.has(trace.pressings[-1])
        if finished:
            if job.due is not None:
                work.stored.append(Stored(job.product, trace.finish * 60, job.due))
            continue
        work.jobs[name] = job
        if name in past.ground:
            blended = trace.stages[BLEND].end * 60 if trace.line else 0
            work.in_silo[name] = InSilo(trace.silo, trace.stages[STORE].start * 60, blended)
        elif job.silo:
            work.in_silo[name] = InSilo(job.silo, job.release, 0)
    waiting = work.in_silo
    work.past = [a for a in known if past.has(a) and not (a.kind == STORE and a.batch in waiting)]
    _note_units(work, contents_now(model, plan, past))
    return work


def store_activity(job: Job, place: InSilo, until: float) -> Activity:
    start, end = to_minutes(place.entry), to_minutes(max(place.entry, until))
    return Activity(STORE, place.silo, start, end, job.name, job.product.name, {"kg": job.kg})


def _note_units(work: Work, contents: Contents) -> None:
    model = work.model
    on_unit = defaultdict(list)
    for activity in sorted(work.past, key=lambda activity: (activity.start, activity.end)):
        on_unit[activity.unit].append(activity)

    def free(unit: str) -> float:
        return max([model.available.get(unit, 0.0), *(a.end * 60 for a in on_unit[unit])])

    work.line_free = {unit: free(unit) for unit in LINE}
    work.line_product = contents.holds.get(MIXER_2)
    work.ground = sum(activity.kind == GRIND for activity in on_unit[MILL])
    for press in model.presses:
        state = PressState(free(press), contents.holds.get(press), press in contents.running)
        work.presses[press] = state
        if parts := [activity for activity in on_unit[press] if activity.kind == PRESS]:
            _note_pressing(work, state, parts)


def _note_pressing(work: Work, state: PressState, parts: list[Activity]) -> None:
    model = work.model
    last = next((part for part in reversed(parts) if part.batch in work.jobs), parts[-1])
    job, press = model.jobs[last.batch], last.unit
    silo = work.in_silo[job.name].silo if job.name in work.in_silo else last.details.get("silo")
    state.silo = silo if silo in model.presses[press].silos else ""
    state.left = last.end * 60
    route = Route(last.details.get("conveyor") or "", job.product.destination)
    state.route = route if route in model.routes_of(press, job.product) else None
    if job.name in work.jobs:
        own = [part for part in parts if part.batch == job.name]
        opens = _opens_run(work, own[0])
        needed = durations.pressing(job, press) + opens * durations.start_up(
            model, job.product, press
        )
        state.resumes = job.name
        state.rest = max(LEAST_REST, needed - sum(part.end - part.start for part in own) * 60)
        state.product, state.running = job.product, True
    elif state.silo and job.name not in model.scrapped:
        state.last = job
    state.pressed = len({part.batch for part in parts}) - bool(state.resumes)
    stopped = any(state.left - TOLERANCE <= s.start <= work.now for s in model.stops(press))
    state.keeps_route = state.running and not (stopped or state.resumes)


def _opens_run(work: Work, pressing: Activity) -> bool:
    earlier = (a for a in (*work.base.history.work, *work.past) if a.start < pressing.start)
    return pressing.unit not in contents_after(work.model, earlier).running

"""What the model may change, and what it takes as given. Times are whole seconds."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from ink_planner.core.calendar import HORIZON, Span
from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, part_of
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.proof.bounds.remainder import tick_of
from ink_planner.plants.dosing.state.workload import Job, Workload, workload_of

SIZE_OF_A_CHOICE = 4  # a task's possible line, against one pair of neighbours on a unit


@dataclass(frozen=True, slots=True)
class Place:
    """Where and when the hint has a task."""

    vessel: str
    unit: str
    start: int


@dataclass
class Tail:
    """The work after a window. It keeps its shape, and shifts by `earliest` to `latest`."""

    activities: list[Activity] = field(default_factory=list)
    next_use: dict[str, tuple[str, int]] = field(default_factory=dict)  # content and start
    last_content: dict[str, str] = field(default_factory=dict)
    earliest: int = 0
    latest: int = 0


@dataclass
class Scope:
    work: Workload  # its past reaches to the start of the window
    jobs: list[Job]
    places: dict[tuple[str, str], Place]  # by batch and part
    tail: Tail
    until: int  # tasks that the hint starts then or later belong to the tail
    tick: int


def size_of(work: Workload, jobs: Iterable[Job]) -> int:
    """Roughly the number of variables that these jobs need."""
    model = work.model
    visits: Counter[str] = Counter()
    for job in jobs:
        visits.update(job.vessels)
        visits.update(line for task in job.tasks for line in task.lines)
    matrices = [(None, model.changeovers.vessel), *model.changeovers.by_type.items()]
    cleaned = {k for k, m in matrices if any(c.seconds or c.cost for c in m.values())}
    pairs = sum(n * n for unit, n in visits.items() if model.lines.get(unit) in cleaned)
    return pairs + SIZE_OF_A_CHOICE * visits.total()


def scope_of(work: Workload, hint: Plan, window: tuple[float, float] | None) -> Scope:
    tick = tick_of(work)
    start, until = (to_seconds(at) for at in window) if window else (0, 2 * HORIZON)
    if window:
        work = _from(work, _on_ticks(work, hint, tick), start // tick * tick)
    past = {id(activity) for activity in work.past}
    future = [a for a in (work.base if window else hint).activities if _is_future(work, a, past)]
    places = {
        (a.batch, part_of(a)): Place(a.details["vessel"], a.unit, to_seconds(a.start))
        for a in future
        if a.kind != CLEANING
    }
    held = {held.batch for held in hint.held}
    blocked = {job.vessels[0] for job in work.jobs if job.started and job.batch.name in held}
    begun = {batch for (batch, _), place in places.items() if place.start < until}
    jobs = [
        replace(job, vessels=tuple(vessel for vessel in job.vessels if vessel not in blocked))
        for job in work.jobs
        if job.batch.name in begun or (job.started and job.batch.name not in held)
    ]
    tail = _tail(work, future, {job.batch.name for job in jobs}, until)
    return Scope(work, jobs, places, tail, until, tick)


def _is_future(work: Workload, activity: Activity, past: set[int]) -> bool:
    start = to_seconds(activity.start)
    if id(activity) in past or activity.kind == DELAY or start < work.now:
        return False
    return start > work.now or activity not in work.past


def _on_ticks(work: Workload, plan: Plan, tick: int) -> Plan:
    """Every limit is on a tick, so a plan stays valid when all its times are rounded down."""

    def rounded(activity: Activity) -> Activity:
        start = to_seconds(activity.start)
        if start < work.now or not (extra := start % tick) or activity.kind == DELAY:
            return activity
        end = to_seconds(activity.end)
        return replace(activity, start=(start - extra) / 60, end=(end - extra) / 60)

    return replace(plan, activities=tuple(map(rounded, plan.activities)))


def _from(work: Workload, plan: Plan, start: int) -> Workload:
    """The workload as if all before `start` were past; that gives no batch leave to pause."""
    later = workload_of(work.plant, replace(plan, now=max(work.now, start) / 60))
    may_pause = {job.batch.name: job.may_pause for job in work.jobs}
    jobs = (replace(job, may_pause=may_pause[job.batch.name]) for job in later.jobs)
    return replace(later, jobs=tuple(jobs))


def _tail(work: Workload, future: Sequence[Activity], modelled: set[str], until: int) -> Tail:
    tail = Tail()
    for activity in sorted(future, key=lambda activity: (activity.start, activity.end)):
        if (start := to_seconds(activity.start)) < until:
            continue
        unit, details = activity.unit, activity.details
        if activity.kind == CLEANING:
            # The cleaning before a unit's next use depends on the window, so the model places it.
            if unit in tail.next_use:
                tail.activities.append(activity)
                tail.last_content[unit] = details["to"]
            continue
        tail.activities.append(activity)
        contents = {unit: details["material"]} if unit in work.model.lines else {}
        if activity.batch not in modelled:
            contents[details["vessel"]] = activity.recipe
        for name, content in contents.items():
            tail.next_use.setdefault(name, (content, start))
        tail.last_content |= contents
    if tail.activities:
        tail.earliest, tail.latest = _leeway(work, tail.activities, modelled, until)
    return tail


def _leeway(work: Workload, block: list[Activity], modelled: set[str], until: int) -> Span:
    """How far the block can shift before any of it meets a release, pin, closing or downtime."""
    model = work.model
    length = max(until - work.now, 0)
    earliest = -length
    latest = length
    jobs = {job.batch.name: job for job in work.jobs}
    needs: list[tuple[Span, Sequence[Span]]] = []
    spans: dict[tuple[str, str], list[int]] = defaultdict(list)
    for activity in block:
        span = to_seconds(activity.start), to_seconds(activity.end)
        needs += [(span, stops) for stops in _stops(model, activity) if stops]
        if activity.batch and activity.batch not in modelled:
            spans[activity.batch, activity.details["vessel"]] += span
    for (name, vessel), times in spans.items():
        job = jobs[name]
        span = (min(times), max(times))
        if job.pinned_start is not None:
            return 0, 0
        earliest = max(earliest, job.release - span[0])
        if not job.may_pause:
            needs += [(span, model.calendar.closed), (span, model.down(vessel))]
    for (start, end), stops in needs:
        for begins, ends in stops if start < end else ():
            if ends > start:
                latest = min(latest, max(0, begins - end))
                break
            earliest = max(earliest, ends - start)
    return min(earliest, 0), latest


def _stops(model: Model, activity: Activity) -> list[Sequence[Span]]:
    details = activity.details
    material = model.down(details.get("material") or "", material=True)
    vessel = model.down(details.get("vessel", ""))
    return [model.calendar.closed, model.down(activity.unit), vessel, material]


def steps_of(job: Job) -> list[list[int]]:
    """The numbers of a job's tasks, by step."""
    numbers = range(len(job.tasks))
    return [list(step) for _, step in groupby(numbers, lambda n: job.tasks[n].operation.step)]

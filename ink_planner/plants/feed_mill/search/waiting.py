"""The repair that just waits: the same order and presses, wherever that can still be."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from ink_planner.core.plan import FREED_PINS, Activity, Event, Pin, Plan
from ink_planner.plants.feed_mill.plant.model import GRIND, MILL, NEVER, TOLERANCE, Job, Model
from ink_planner.plants.feed_mill.search.baseline import due_order
from ink_planner.plants.feed_mill.search.draft import (
    Draft,
    append_jobs,
    planned_queues,
    queue_in_silo,
    settle,
)
from ink_planner.plants.feed_mill.search.grinding import let_slip
from ink_planner.plants.feed_mill.state.traces import as_planned, traces_of
from ink_planner.plants.feed_mill.state.workload import Work, work_of
from ink_planner.plants.feed_mill.timing.problem import Queues

METHOD = "just wait"


def wait(plant: Model, plan: Plan, upset: Collection[str] = (), rush: Collection[str] = ()) -> Plan:
    """Re-time from `plan.now`. Jobs of the `upset` presses may give way on the line."""
    while True:
        work = work_of(plant, plan)
        draft = _draft(work, upset, rush)
        if not (name := _without_room(draft)):
            break
        plan = _diverted(plan, name)
    jumping = (job for name in rush if (job := work.jobs[name]).product.meal or job.due is None)
    pins = [Pin(job.name, aspect, 0) for job in jumping for aspect in ("press", "position")]
    result = draft.plan(METHOD)
    earlier = (pin for pin in plan.pins if pin.batch not in work.model.scrapped)
    return _with_pins(result, [*earlier, *as_planned(result, pins)])


def rewind(plant: Model, plan: Plan, since: float, name: str, *, first: bool) -> Plan:
    """Re-time from the earlier moment `since`, for what was reported about one job.

    No other job starts earlier than it did. With `first`, this one goes ahead of those waiting.
    """
    work = work_of(plant, replace(plan, now=since), unmarked=name)
    for other, trace in traces_of(plan.activities).items():
        if other in work.jobs:
            job, own = work.jobs[other], first and other == name
            if GRIND in trace.stages and not (own and job.product.meal):
                start = min(trace.stages[GRIND].start, plan.now) * 60
                job = replace(job, release=max(job.release, start))
            if trace.pressings and not own:
                start = min(trace.pressings[0].start, plan.now) * 60
                job = replace(job, press_from=max(job.press_from, start))
            work.jobs[other] = job
    queues = planned_queues(work, plan)
    for unit, queue in queues.items():
        if first and name in queue and (unit == MILL) == work.jobs[name].product.meal:
            queue.insert(0, queue.pop(queue.index(name)))
    times = [pin for pin in plan.pins if pin.aspect == "time" and pin.batch != name]
    result = settle(work, queues, times).plan(METHOD)
    activities = tuple(_unrounded(result.activities, plan.activities))
    return replace(result, activities=activities, now=plan.now, pins=plan.pins)


def _unrounded(new: Iterable[Activity], old: Iterable[Activity]) -> Iterator[Activity]:
    """Times that were only worked out again keep their last digit."""
    was: dict[tuple[str, str, str], list[float]] = defaultdict(list)
    for activity in old:
        was[activity.kind, activity.unit, activity.batch] += activity.start, activity.end
    for activity in new:
        known = was[activity.kind, activity.unit, activity.batch]
        start, end = (
            next((other for other in known if abs(other - time) * 60 < TOLERANCE / 10), time)
            for time in (activity.start, activity.end)
        )
        yield replace(activity, start=start, end=max(start, end))


def _with_pins(plan: Plan, pins: Collection[Pin]) -> Plan:
    """Places are counted afresh. A press or a time that could not be kept is freed, and noted."""
    planned = {(p.batch, p.aspect, p.part): p for p in as_planned(plan, pins)}
    kept, freed = [], list(plan.details.get(FREED_PINS, ()))
    for pin in pins:
        new = planned.get((pin.batch, pin.aspect, pin.part))
        if new and (pin.aspect == "position" or _same(pin, new)):
            kept.append(new)
        elif new:
            freed.append(f"{pin.batch} ({pin.aspect})")
    return replace(
        plan, pins=tuple(dict.fromkeys(kept)), details={FREED_PINS: freed} if freed else {}
    )


def _same(pin: Pin, new: Pin) -> bool:
    if isinstance(pin.value, str) or isinstance(new.value, str):
        return pin.value == new.value
    return abs(pin.value - new.value) * 60 <= TOLERANCE


def _draft(work: Work, upset: Collection[str], rush: Collection[str]) -> Draft:
    plan, queues = work.base, planned_queues(work, work.base)
    before = {press: list(queue) for press, queue in queues.items()}
    queue_in_silo(work, queues)
    queued = {name for queue in queues.values() for name in queue}
    loose = sorted((job for n, job in work.jobs.items() if n not in queued), key=due_order)
    pellets = [job for job in loose if not job.product.meal]
    choices = {job.name: work.presses_for(job) for job in pellets}
    append_jobs(work, queues, pellets, choices)
    queues[MILL] += (job.name for job in loose if job.product.meal or choices[job.name])
    pins = [pin for pin in plan.pins if pin.aspect != "position"]
    draft = settle(work, queues, pins)
    traces = traces_of(plan.activities)
    was = {n: t.stages[GRIND].start * 60 for n, t in traces.items() if GRIND in t.stages}
    was |= {job.name: _meal_moment(job) for job in loose if job.product.meal}
    if rush:  # behind the rush orders that came before it and still head the queue
        earlier = takewhile(lambda name: work.jobs[name].rush and name not in rush, queues[MILL])
        was |= dict.fromkeys(earlier, -2.0) | dict.fromkeys(rush, -1.0)
    queues = draft.queues
    changed = {press for press in work.presses if queues[press] != before[press]} | set(upset)
    hurried = [name for name in rush if name in draft.problem.number]
    if hurried and not work.jobs[hurried[0]].product.meal:
        options = [
            let_slip(draft, _ahead(work, queues, hurried, press), {*changed, press}, was)
            for press in work.presses_for(work.jobs[hurried[0]])
        ]
        best = min(
            options, key=lambda q: (draft.time(q)[0] >= NEVER, draft.timed[hurried[-1]]["finish"])
        )
    else:
        options = [let_slip(draft, queues, changed, was)] if changed or loose else []
        best = min(options if loose else [queues, *options], key=draft.time)
    return settle(work, best, draft.pins)


def _meal_moment(job: Job) -> float:
    """Meal that was not in the plan is ground an hour before it is due."""
    return max(0.0, due_order(job) - 3600)


def _ahead(work: Work, queues: Queues, names: list[str], press: str) -> Queues:
    """The queues with these jobs on a press, right after all that is already ground for it."""
    result = {u: q if u == MILL else [n for n in q if n not in names] for u, q in queues.items()}
    place = max((n + 1 for n, name in enumerate(result[press]) if name in work.in_silo), default=0)
    result[press][place:place] = names
    return result


def _without_room(draft: Draft) -> str:
    """The first job on its way through the line to a silo that will not have room for it."""
    work, jobs, timed = draft.problem.work, draft.problem.mill.jobs, draft.timed
    for name, place in sorted(work.in_silo.items(), key=lambda item: item[1].entry):
        room = jobs[timed[name]["gate"]]["finish"] if name in timed else NEVER
        in_line = place.entry > work.now and not work.jobs[name].silo
        if in_line and room > place.entry + TOLERANCE / 2:
            return name
    return ""


def _diverted(plan: Plan, name: str) -> Plan:
    """It cannot block the line, so it is set aside and made again."""
    events = plan.events
    if not events or events[-1].at < plan.now:
        events += (Event("reject", plan.now, {"batch": name, "reason": "No room in its silo"}),)
    *earlier, last = events
    values = {**last.values, "scrapped": [*last.values.get("scrapped", ()), name]}
    return replace(plan, events=(*earlier, replace(last, values=values)))

"""The repair that just waits: the same order and presses, wherever that can still be.

This is right-shift rescheduling. It is the operator's first choice and the start of both searches,
so it must come at once and change nothing that it need not.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.plants.feed_mill.plant.model import (
    GRIND,
    GRINDING,
    MILL,
    NEVER,
    PRESS,
    TOLERANCE,
    Job,
    Model,
)
from ink_planner.plants.feed_mill.search.baseline import due_order
from ink_planner.plants.feed_mill.search.draft import Draft, append_jobs, queue_in_silo, settle
from ink_planner.plants.feed_mill.search.feeding import feed_presses
from ink_planner.plants.feed_mill.search.fitting_in import fit_in
from ink_planner.plants.feed_mill.search.grinding import let_slip
from ink_planner.plants.feed_mill.state.traces import as_planned, queues_of
from ink_planner.plants.feed_mill.state.workload import Work, work_of
from ink_planner.plants.feed_mill.timing.problem import Queues

METHOD = "just wait"


def wait(plant: Model, state: Plan, intent: Sequence[Activity]) -> Plan:
    """Times the work that is left, with rush orders and remakes first.

    Rush meal, and rush pellets without a date, get pins.
    """
    work = work_of(plant, state)
    planned = {activity.batch for activity in intent}
    new = [name for name in work.jobs if name not in planned and name not in work.in_silo]
    rush = [name for name in new if work.jobs[name].rush]
    records = state.register.batch if state.register else {}
    remakes = [n for n in new if n not in rush and n in records and records[n].remake_of]
    draft = _draft(work, intent, [*remakes, *rush])
    jumping = (job for name in rush if (job := work.jobs[name]).product.meal or job.due is None)
    pins = [Pin(job.name, aspect, 0) for job in jumping for aspect in ("press", "position")]
    result = draft.plan(METHOD)
    return _with_pins(result, [*state.pins, *as_planned(result, pins)])


def _with_pins(plan: Plan, pins: Collection[Pin]) -> Plan:
    """Places are counted afresh. A press or a time that could not be kept is left out."""
    planned = {(p.batch, p.aspect, p.part): p for p in as_planned(plan, pins)}
    pairs = ((pin, planned.get((pin.batch, pin.aspect, pin.part))) for pin in pins)
    kept = (
        new if pin.aspect == "position" else pin
        for pin, new in pairs
        if new and (pin.aspect == "position" or _same(pin, new))
    )
    return replace(plan, pins=tuple(dict.fromkeys(kept)))


def _same(pin: Pin, new: Pin) -> bool:
    if isinstance(pin.value, str) or isinstance(new.value, str):
        return pin.value == new.value
    return abs(pin.value - new.value) * 60 <= TOLERANCE


def _intended_queues(work: Work, intent: Sequence[Activity]) -> Queues:
    """Without what no longer fits its place: by the tables, or by the silo that it lies in."""
    planned = queues_of(intent)
    queues = {MILL: [n for n in planned[MILL] if n in work.jobs and n not in work.in_silo]}
    for press, state in work.presses.items():
        own = (work.jobs[name] for name in planned.get(press, ()) if name in work.jobs)
        queue = [job.name for job in own if press in work.presses_for(job)]
        queues[press] = sorted(queue, key=lambda name: name != state.resumes)
    return queues


def _draft(work: Work, intent: Sequence[Activity], rush: Sequence[str]) -> Draft:
    queues = _intended_queues(work, intent)
    before = {press: list(queue) for press, queue in queues.items()}
    queue_in_silo(work, queues)
    placed = {name for press in work.presses for name in queues[press]}
    jobs = sorted(work.jobs.values(), key=due_order)
    pellets = [job for job in jobs if not (job.product.meal or job.name in placed)]
    choices = {job.name: _choices(work, job) for job in pellets}
    append_jobs(work, queues, pellets, choices)
    listed = {*queues[MILL], *work.in_silo}
    loose = [job for job in jobs if job.name not in listed]
    names = (*queues[MILL], *(job.name for job in loose))
    queues[MILL] = [name for name in names if choices.get(name, True)]
    draft = settle(work, queues, [pin for pin in work.base.pins if _binds(work, pin)])
    was = {activity.batch: activity.start * 60 for activity in intent if activity.kind == GRIND}
    was |= {job.name: _meal_moment(job) for job in loose if job.product.meal}
    if rush:  # behind the rush orders that came before it and still head the queue
        earlier = takewhile(lambda name: work.jobs[name].rush and name not in rush, queues[MILL])
        was |= dict.fromkeys(earlier, -math.inf) | dict.fromkeys(rush, -NEVER)
    queues = draft.queues
    changed = {press for press in work.presses if queues[press] != before[press]}
    changed |= _upset(draft, intent)
    best = let_slip(draft, queues, changed, was) if changed or loose else queues
    if not loose:
        best = min(queues, best, key=draft.time)
    if placed:  # or else all is new, and in the order of its due dates already
        best = fit_in(draft, best, pellets, choices, was, _fixed(work, intent))
    hurried = [n for n in rush if n in draft.problem.number and not work.jobs[n].product.meal]
    for _, order in groupby(hurried, key=lambda name: work.jobs[name].source):
        best = _hurried(draft, best, list(order), changed, was)
    return settle(work, feed_presses(draft, best), draft.pins)


def _fixed(work: Work, intent: Sequence[Activity]) -> set[str]:
    """The jobs that no new one may pass: ground, pinned in their queue, or about to start."""
    pins = (pin for pin in work.base.pins if pin.aspect != "press" and pin.part != GRINDING)
    frozen = work.base.now + work.model.frozen_minutes
    soon = (a.batch for a in intent if a.kind == PRESS and work.base.now <= a.start < frozen)
    return {*work.in_silo, *(pin.batch for pin in pins), *soon}


def _binds(work: Work, pin: Pin) -> bool:
    """Places are counted afresh, and a press that cannot take the job is given up."""
    if pin.aspect == "press" and pin.batch in work.jobs:
        return pin.value in work.presses_for(work.jobs[pin.batch])
    return pin.aspect == "time"


def _choices(work: Work, job: Job) -> list[str]:
    """A job that lost its place keeps to its pinned press where it can."""
    presses = work.presses_for(job)
    pinned = (p.value for p in work.base.pins if (p.batch, p.aspect) == (job.name, "press"))
    return [str(press) for press in pinned if press in presses] or presses


def _upset(draft: Draft, intent: Sequence[Activity]) -> set[str]:
    """The presses that need their next job at another time than was planned."""
    timed = draft.timed
    resumed = {s.resumes for s in draft.problem.work.presses.values()}
    return {
        activity.unit
        for activity in intent
        if activity.kind == PRESS and activity.batch in timed
        if activity.batch in resumed
        or abs(timed[activity.batch]["start"] - activity.start * 60) > 60
    } & draft.problem.presses.keys()


def _hurried(
    draft: Draft, queues: Queues, names: list[str], changed: set[str], was: Mapping[str, float]
) -> Queues:
    """With the jobs of a rush order on the press that finishes them first."""
    work = draft.problem.work

    def finish(option: Queues) -> tuple[bool, float]:
        return draft.time(option)[0] >= NEVER, draft.timed[names[-1]]["finish"]

    options = [
        let_slip(draft, _ahead(work, queues, names, press), {*changed, press}, was)
        for press in work.presses_for(work.jobs[names[0]])
    ]
    return min(options, key=finish)


def _meal_moment(job: Job) -> float:
    """Meal that was not in the plan is ground an hour before it is due."""
    return due_order(job) - 3600


def _ahead(work: Work, queues: Queues, names: list[str], press: str) -> Queues:
    """The queues with these jobs on a press, right after all that is already ground for it."""
    result = {u: q if u == MILL else [n for n in q if n not in names] for u, q in queues.items()}
    place = max((n + 1 for n, name in enumerate(result[press]) if name in work.in_silo), default=0)
    result[press][place:place] = names
    return result

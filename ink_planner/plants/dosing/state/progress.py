"""Marks of work started and done.

Unmarked work is only taken to have run as planned, so a real time overrules it: the plan is timed
again from where the two differ, in the same order and on the same lines. It comes as close to the
real time as the lines allow, and the mark keeps the exact time.
"""

from dataclasses import replace

from ink_planner.core.events import MARKS, find_name, yet_to_come
from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.plants.dosing.plant.activities import DELAY, part_of
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.state.events import apply_events
from ink_planner.plants.dosing.state.recording import with_delay
from ink_planner.plants.dosing.state.workload import TIME_PIN, Job, workload_of
from ink_planner.plants.dosing.timing.decoding import plan_of
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import completed
from ink_planner.plants.dosing.timing.solutions import following, time_solution

SQUEEZES = 4  # rounds of shortening a batch that was done early


def record_mark(model: Model, plan: Plan, event: Event) -> Plan:
    """`plan.now` is the moment at which the operator marks it."""
    current = apply_events(model, plan.events)
    name = find_name(event.values["batch"], current.batches, "batch")
    own, label = _own(plan, name), model.clock.label
    if not own or name in current.scrapped or any(held.batch == name for held in plan.held):
        raise InputError(f"{name} is held or given up, so it cannot be marked {event.kind}.")
    start, end = _span(own)
    time = event.values.get("time")
    if time is None and (start if event.kind == "started" else end) > plan.now:
        time = plan.now
    mark = replace(event, values={"batch": name, "time": time and to_seconds(time) / 60})
    if time is not None:
        if to_seconds(time) > to_seconds(plan.now):
            raise yet_to_come(model.clock, time, plan.now)
        if to_seconds(time) < 0:
            raise InputError(f"{label(time)} is before the plan's start. Correct it.")
        if event.kind == "done" and time <= start:
            raise InputError(f"{name} starts only {label(start)}. Mark it started first.")
        if event.kind == "started":
            _check_vessel_free(model, plan, own[0], time)
        plan = _overruled(model, plan, mark)
    return replace(plan, events=(*plan.events, mark))


def _own(plan: Plan, batch: str) -> list[Activity]:
    return [activity for activity in plan.activities if activity.batch == batch]


def _span(own: list[Activity]) -> tuple[float, float]:
    return min(activity.start for activity in own), max(activity.end for activity in own)


def _check_vessel_free(model: Model, plan: Plan, first: Activity, time: float) -> None:
    vessel = first.details["vessel"]
    for other in reversed(plan.activities):
        before = other.start < first.start and other.batch != first.batch
        if before and other.details.get("vessel") == vessel and other.end > time:
            raise InputError(
                f"{vessel} has {other.batch} in it until {model.clock.label(other.end)}. "
                f"Mark that done first, with its real time, or move {first.batch} ahead of it."
            )


def _parting(plan: Plan, mark: Event) -> float:
    """Where the plan and the mark begin to differ."""
    start, end = _span(_own(plan, mark.values["batch"]))
    time: float = mark.values["time"]
    return min(start, time) if mark.kind == "started" else end if time >= end else start


def _overruled(model: Model, plan: Plan, new: Event) -> Plan:
    fixed = max((e.at for e in plan.events if e.kind not in MARKS), default=0.0)
    parting = max(fixed, _parting(plan, new))
    marks = {(e.kind, e.values["batch"]): e for e in (*plan.events, new) if e.kind in MARKS}
    timed = [e for e in marks.values() if e.values.get("time") is not None]
    # Timing again undoes the real times after that moment, so they are applied once more.
    again = [e for e in timed if e is new or e.values["time"] > parting]
    now, done = plan.now, {e.values["batch"] for e in again if e.kind == "done"}
    plan = _without_overtime(plan, done, fixed)
    for mark in sorted(again, key=lambda mark: _parting(plan, mark)):
        if _own(plan, mark.values["batch"]):
            plan = _applied(model, plan, mark, fixed, now)
    return replace(plan, now=now)


def _without_overtime(plan: Plan, batches: set[str], fixed: float) -> Plan:
    kept = (
        a for a in plan.activities if a.kind != DELAY or a.batch not in batches or a.start <= fixed
    )
    return replace(plan, activities=tuple(kept))


def _applied(model: Model, plan: Plan, mark: Event, fixed: float, now: float) -> Plan:
    name, time = mark.values["batch"], mark.values["time"]
    if mark.kind == "started":
        return _retimed(model, plan, max(fixed, _parting(plan, mark)), now, name, time, 1.0)
    for _ in range(SQUEEZES):
        start, end = _span(_own(plan, name))
        since = max(start, fixed)
        if end <= time or time <= since:
            break
        plan = _retimed(model, plan, since, now, name, start, (time - since) / (end - since))
    own = _own(plan, name)
    end = _span(own)[1]
    if end >= time or end < fixed:
        return plan
    return _retimed(model, with_delay(plan, own[0], end, time), end, now, "", 0, 1.0)


def _retimed(
    model: Model, plan: Plan, since: float, now: float, name: str, start: float, share: float
) -> Plan:
    """The plan from `since` on, with batch `name` starting at `start` and taking that share."""
    pins = tuple(pin for pin in plan.pins if pin.aspect != TIME_PIN)
    events = tuple(event for event in plan.events if event.kind not in MARKS)
    work = workload_of(model, replace(plan, now=since, pins=pins, events=events))
    done = {name} | {event.values["batch"] for event in plan.events if event.kind == "done"}
    starts: dict[str, float] = {}
    for activity in plan.activities:
        starts.setdefault(activity.batch, activity.start)
    jobs = []
    for job in work.jobs:
        batch = job.batch.name
        if batch in done:
            job = _as_long_as(job, _own(plan, batch), share if batch == name else 1.0)
        if batch == name and not job.started:
            job = replace(job, release=max(work.now, to_seconds(start)))
        elif not job.started:
            job = replace(
                job, release=max(job.release, to_seconds(min(now, starts.get(batch, now))))
            )
        jobs.append(replace(job, may_pause=job.may_pause or job.started or batch == name))
    encoding = Encoding(replace(work, jobs=tuple(jobs)))
    orders, timed = encoding.locate(plan)
    if (number := encoding.job_number.get(name)) is not None:
        turns = timed["start"][encoding.problem.tasks["job"] == number]
        origin = max(work.now, to_seconds(start))
        shifted = origin + (turns - max(work.now, to_seconds(starts[name]))) * share
        timed["start"][encoding.problem.tasks["job"] == number] = shifted.clip(0)
    solution = following(encoding.problem, completed(encoding, orders), timed, in_turn=True)
    retimed = plan_of(encoding, time_solution(encoding.problem, solution).timing)
    pins = tuple(pin for pin in plan.pins if (pin.batch, pin.aspect) != (name, TIME_PIN))
    return replace(retimed, pins=pins, events=plan.events)


def _as_long_as(job: Job, own: list[Activity], share: float) -> Job:
    """The job with the durations that it has in the plan, times `share`."""
    planned = {part_of(a): a for a in own if a.kind != DELAY}
    tasks = []
    for task in job.tasks:
        if (was := planned.get(task.operation.part)) and not was.details.get("cut"):
            seconds = int((to_seconds(was.end) - to_seconds(was.start)) * share)
            lines = {line: seconds for line in task.lines if line == was.unit}
            task = replace(task, seconds=seconds, lines=lines)
        tasks.append(task)
    return replace(job, tasks=tuple(tasks))

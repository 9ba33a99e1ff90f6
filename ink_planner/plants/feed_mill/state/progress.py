"""Reports on one job: it runs late, or it started or ended at another time than planned."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ink_planner.core.events import find_name, yet_to_come
from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import BLEND, GRIND, PRESS, STORE, Model
from ink_planner.plants.feed_mill.search.waiting import rewind, wait
from ink_planner.plants.feed_mill.state.traces import Trace, traces_of
from ink_planner.plants.feed_mill.state.workload import Work

AS_PLANNED_MINUTES = 1.0  # a report this close to the plan changes nothing


def find_job(model: Model, given: str, also: Iterable[str] = ()) -> str:
    name = find_name(given, model.jobs, "job", also)
    if name in model.scrapped:
        raise InputError(f"{name} is already scrapped. Give a job that is still being made.")
    return name


def take_report(plant: Model, work: Work, event: Event) -> Plan:
    plan, name = work.base, find_job(work.model, event.values["batch"])
    if any(entry.batch == name for entry in plan.held):
        raise InputError(f"{name} is held. Bring back what it needs first.")
    traces = traces_of(plan.activities)
    trace, meal = traces[name], work.model.jobs[name].product.meal
    read = {"late": _late, "started": _started, "done": _done}[event.kind]
    notes, since = read(work, trace, name, event)
    event = replace(event, values={**event.values, "batch": name, **notes})
    plan = replace(plan, events=(*plan.events, event))
    upset = [trace.pressings[0].unit] if notes and not meal else []
    if since is None:
        return wait(plant, plan, upset) if notes else plan
    since = _before_arrivals(work, traces, upset, since)
    _refuse_rewriting(work, traces, name, since)
    earlier = event.kind == "started" and notes["not_before"] < _main_start(trace)
    result = rewind(plant, plan, since, name, first=earlier)
    _refuse_impossible(work, event, name, result)
    return wait(plant, result, upset)


def _main_start(trace: Trace) -> float:
    return (trace.pressings[0] if trace.pressings else trace.stages[GRIND]).start


def _actual(work: Work, event: Event, planned: float) -> float | None:
    """The reported moment; None if it is as planned."""
    now, given = work.base.now, event.values.get("time")
    actual: float = min(planned, now) if given is None else given
    if actual > now + AS_PLANNED_MINUTES:
        raise yet_to_come(work.model.clock, actual, now)
    return None if abs(actual - planned) < AS_PLANNED_MINUTES else min(actual, now)


# Each gives what to add to the event, and from when the past must be timed again, if at all.
Reading = tuple[dict[str, Any], float | None]


def _late(work: Work, trace: Trace, name: str, event: Event) -> Reading:
    minutes, now = event.values["minutes"], work.base.now
    if trace.finish <= now:
        raise InputError(f"{name} is already done. Mark it done with its real time instead.")
    if name in work.jobs and not any(part.start < now for part in trace.pressings):
        return {"not_before": _main_start(trace) + minutes}, None
    return {"longer": minutes}, None if trace.pressings else trace.line[0].start


def _started(work: Work, trace: Trace, name: str, event: Event) -> Reading:
    planned = _main_start(trace)
    if (actual := _actual(work, event, planned)) is None:
        return {}, None
    before = trace.changeover if trace.pressings else trace.line
    lead = max(0.0, planned - min(activity.start for activity in (*before, *trace.pressings)))
    return {"not_before": actual}, max(0.0, min(actual, planned) - lead - 1e-5)


def _done(work: Work, trace: Trace, name: str, event: Event) -> Reading:
    if (actual := _actual(work, event, trace.finish)) is None:
        return {}, None
    model, blend = work.model, trace.stages.get(BLEND)
    if trace.pressings:
        earliest = max(trace.pressings[-1].start + AS_PLANNED_MINUTES, blend.end if blend else 0)
    else:
        earliest = trace.finish - durations.blending(model, model.jobs[name]) / 60
    if actual < earliest:
        label = model.clock.label
        raise InputError(
            f"{name} cannot be done at {label(actual)}: by the plan its last stage starts only "
            f"at {label(earliest)}. Mark it started first."
        )
    since = min(actual, trace.finish) if trace.pressings else trace.line[0].start
    return {"longer": actual - trace.finish}, since


def _before_arrivals(
    work: Work, traces: dict[str, Trace], presses: list[str], since: float
) -> float:
    """Jobs that counted on room in the press's silos must have been ground later too."""
    silos = {silo for press in presses for silo in work.model.presses[press].silos}
    stores = ((trace, trace.stages.get(STORE)) for trace in traces.values() if trace.line)
    starts = (t.line[0].start for t, s in stores if s and s.unit in silos and s.start >= since)
    return min(since, *starts, work.base.now)


def _refuse_rewriting(work: Work, traces: dict[str, Trace], name: str, since: float) -> None:
    """What a breakdown cut short or spoilt cannot be timed again."""
    now, held = work.base.now, {entry.batch for entry in work.base.held}
    for other, trace in traces.items():
        touched = trace.pressings[:1] if len(trace.pressings) > 1 else []
        if other in held or other in work.model.scrapped:
            touched = [*trace.line[:1], *trace.pressings]
        if any(since <= activity.start < now for activity in touched):
            raise InputError(
                f"That would change what happened to {other}, which was stopped or scrapped "
                f"since. Mark {name} as planned, and report later jobs as running late."
            )


def _refuse_impossible(work: Work, event: Event, name: str, result: Plan) -> None:
    label, now = work.model.clock.label, work.base.now
    trace = traces_of(result.activities).get(name)
    if trace is None or len(result.held) > len(work.base.held):
        raise InputError(f"With that, not every job is done before a stop. Reject {name} instead.")
    if event.kind == "late":
        before, after = (
            {(a.kind, a.unit, a.batch, round(a.start, 3)) for a in p.activities if a.start < now}
            for p in (work.base, result)
        )
        if before != after:
            raise InputError(f"{name} cannot stay in the line that long. Reject it instead.")
    elif event.kind == "started":
        start, actual = _main_start(trace), event.values["not_before"]
        if start > actual + AS_PLANNED_MINUTES:
            unit = trace.pressings[0].unit if trace.pressings else trace.stages[GRIND].unit
            ahead = (
                a.batch
                for a in result.activities
                if a.unit == unit
                and a.kind in (GRIND, PRESS)
                and a.end > actual
                and a.start < start
            )
            other = next(ahead, "")
            remedy = f"Mark {other} done first." if other else "Check the time."
            raise InputError(
                f"{name} cannot have started at {label(actual)}: by the plan it and {unit} are "
                f"ready only at {label(start)}. {remedy}"
            )

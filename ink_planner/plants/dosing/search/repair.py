"""Rescheduling after events: the past stays, and the rest is planned again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ink_planner.core.events import FEWEST_CHANGES, MARKS, WAIT
from ink_planner.core.plan import FREED_PINS, Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.search import Search
from ink_planner.plants.dosing.plant.model import Model, to_seconds
from ink_planner.plants.dosing.proof.claims import quick_bound, with_bound
from ink_planner.plants.dosing.search.auto import solve_auto
from ink_planner.plants.dosing.state.pins import describe
from ink_planner.plants.dosing.state.progress import record_mark
from ink_planner.plants.dosing.state.recording import record_event
from ink_planner.plants.dosing.state.workload import TIME_PIN, Workload, workload_of
from ink_planner.plants.dosing.timing.decoding import plan_of, priced
from ink_planner.plants.dosing.timing.encoding import Encoding
from ink_planner.plants.dosing.timing.retiming import as_planned


def repair(
    model: Model, plan: Plan, at: float, events: Sequence[Event], strategy: str, search: Search
) -> Plan:
    before, at = plan, to_seconds(at) / 60
    plan = replace(plan, now=at)
    for event in events:
        if to_seconds(event.at) != to_seconds(at):
            raise InputError(
                "Each event must be at the moment of the repair. Replan once for each."
            )
        record = record_mark if event.kind in MARKS else record_event
        plan = record(model, plan, replace(event, at=at))
    only_marks = bool(events) and all(event.kind in MARKS for event in events)
    if only_marks and plan.activities == before.activities:
        return plan
    work, waiting = _just_wait(model, plan)
    if strategy == WAIT:
        repaired = with_bound(waiting, quick_bound(work, waiting), WAIT)
    else:
        near = plan if strategy == FEWEST_CHANGES else None
        repaired = solve_auto(work, replace(search, start_from=waiting), stay_near=near)
    freed = [describe(pin, model.clock) for pin in before.pins if pin not in repaired.pins]
    return replace(repaired, details={**repaired.details, FREED_PINS: freed})


def _just_wait(model: Model, plan: Plan) -> tuple[Workload, Plan]:
    """The same order and lines. A pinned start that can no longer be met is freed."""
    while True:
        work = workload_of(model, plan)
        encoding = Encoding(work)
        timing = as_planned(encoding, plan).timing
        jobs = encoding.jobs
        missed = [
            jobs[n] for n in np.flatnonzero(timing.jobs["missed"] | (timing.jobs["vessel"] < 0))
        ]
        pinned = [job for job in missed if job.pinned_start is not None]
        if not pinned:
            return work, priced(work, plan_of(encoding, timing))
        name = min(pinned, key=lambda job: job.pinned_start or 0).batch.name
        pins = tuple(pin for pin in plan.pins if (pin.batch, pin.aspect) != (name, TIME_PIN))
        plan = replace(plan, pins=pins)

"""The rules of a batch: its steps, its hours and its lines."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.core.calendar import Span
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.proof.exact.variables import Expression, JobVars, Variables


def add_batch_rules(v: Variables) -> None:
    for job in v.jobs:
        _steps_in_order(v, job)
        _keep_to_given_times(v, job)
        _work_in_open_hours(v, job)
        if not job.job.may_pause:
            _never_pause(v, job)
        if not v.plant.change_lines_during_batch:
            _one_material_per_line(v, job)


def fit_in_gaps(
    v: Variables, start: Expression, ticks: int, gaps: Sequence[Span], *when: Any
) -> None:
    if ticks and list(gaps) != [(0, v.horizon)]:
        starts = [[begins, ends - ticks] for begins, ends in gaps if ends - begins >= ticks]
        domain = cp_model.Domain.from_intervals(starts)
        v.model.add_linear_expression_in_domain(start, domain).only_enforce_if(when)


def _steps_in_order(v: Variables, job: JobVars) -> None:
    model = v.model
    if len(job.steps[0]) > 1:
        model.add_min_equality(job.start, [task.start for task in job.steps[0]])
    for before, after in pairwise(job.steps):
        ends = [task.end for task in before]
        if len(before) > 2 and len(after) > 2:
            model.add_max_equality(done := v.moment(), ends)
            ends = [done]
        for end in ends:
            for task in after:
                model.add(task.start >= end)
    ends = [task.end for task in job.steps[-1]]
    if job.job.started:
        running = v.ticks(v.work.free_at[job.vessel])
        ends.append(running)
        for task in job.steps[1] if len(job.steps) > 1 else ():
            model.add(task.start >= running)
    model.add_max_equality(job.end, ends)
    model.add(job.end <= v.makespan)


def _keep_to_given_times(v: Variables, job: JobVars) -> None:
    if job.job.pinned_start is not None:
        v.model.add(job.start == v.ticks(job.job.pinned_start))
    for task in job.tasks:
        if task.in_tail:
            v.model.add(task.start == v.ticks(task.place.start) + v.shift)


def _work_in_open_hours(v: Variables, job: JobVars) -> None:
    plant = v.plant
    if plant.calendar.always_open and not plant.downtime:
        return
    # A batch that may not pause avoids its vessel's downtime as a whole.
    stopped = [name for name in job.vessels if plant.down(name) and job.job.may_pause]
    for own in job.tasks:
        material = plant.down(own.task.operation.material or "", material=True)
        options = [(own.task.lines[line], plant.down(line), on) for line, on in own.lines.items()]
        for seconds, down, on in options or [(own.task.seconds, (), v.true)]:
            fit_in_gaps(v, own.start, v.ticks(seconds), v.gaps(material, down), on)
            for vessel in stopped:
                gaps = v.gaps(plant.down(vessel))
                fit_in_gaps(v, own.start, v.ticks(seconds), gaps, on, job.vessels[vessel])


def _never_pause(v: Variables, job: JobVars) -> None:
    model = v.model
    if job.job.started:
        began = min(to_seconds(a.start) for a in v.work.past if a.batch == job.job.batch.name)
        stops = (*v.plant.calendar.closed, *v.plant.down(job.vessel))
        model.add(job.end <= v.ticks(min(start for start, end in stops if end > began)))
        return
    by_downtime = defaultdict(list)
    for vessel, present in job.vessels.items():
        by_downtime[v.plant.down(vessel)].append(present)
    for down, present_in in by_downtime.items():
        if (gaps := v.gaps(down)) == [(0, v.horizon)]:
            continue
        chosen = []
        for begins, ends in gaps:
            if ends - begins >= job.least:
                chosen.append(inside := model.new_bool_var(""))
                model.add(job.start >= begins).only_enforce_if(inside)
                model.add(job.end <= ends).only_enforce_if(inside)
        if not job.least:
            chosen.append(timeless := model.new_bool_var(""))
            model.add(job.end == job.start).only_enforce_if(timeless)
        model.add(sum(chosen) == sum(present_in))


def _one_material_per_line(v: Variables, job: JobVars) -> None:
    carries: dict[str, dict[str | None, Any]] = defaultdict(dict)
    for line, material in v.work.carried.get(job.job.batch.name, {}).items():
        carries[line][material] = v.true
    for own in job.tasks:
        for line, on in own.lines.items():
            if own.task.operation.material not in carries[line]:
                carries[line][own.task.operation.material] = v.model.new_bool_var("")
            v.model.add_implication(on, carries[line][own.task.operation.material])
    for materials in carries.values():
        v.model.add_at_most_one(materials.values())

"""Which batches cannot be made, and why, in the operator's words."""

from collections.abc import Iterable
from dataclasses import replace

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Held
from ink_planner.plants.dosing.plant.model import FOREVER
from ink_planner.plants.dosing.state.workload import Job, Task, Workload

UNTIL_FURTHER_NOTICE = "until further notice"


def split_off_held(work: Workload) -> tuple[Workload, list[Held]]:
    """The jobs that may be possible, on the vessels and lines left, and those that surely are not.

    Whether a job fits in before a later stop only the timing pass can tell: see `why_not_timed`.
    """
    model = work.model
    longest_open = max(
        (end - max(start, work.now) for start, end in model.calendar.open), default=0
    )
    gone = {unit for unit in (*model.vessels, *model.lines) if _gone(work, unit)}
    closed_vessels = {v: f"{v} is down {UNTIL_FURTHER_NOTICE}" for v in model.vessels if v in gone}
    for job in work.jobs:
        if job.started and job.vessels[0] not in model.vessels:
            closed_vessels[job.vessels[0]] = f"{job.vessels[0]} is no longer in the plant"
    verdicts: dict[tuple[int, bool], tuple[tuple[Task, ...], str]] = {}
    jobs, held = {}, []
    for job in sorted(work.jobs, key=lambda job: not job.started):
        key = (id(job.tasks), job.may_pause)
        if key not in verdicts:
            tasks = tuple(_without(task, gone) for task in job.tasks)
            reason = _lacking(work, job, tasks) or _too_long(job, tasks, longest_open)
            verdicts[key] = tasks, reason
        tasks, reason = verdicts[key]
        vessels = tuple(vessel for vessel in job.vessels if vessel not in closed_vessels)
        if not vessels:
            reason = reason or "; ".join(closed_vessels[vessel] for vessel in job.vessels)
        elif not reason and safe_lines(work, job, tasks) is None:
            reason = "it needs more lines than are free, as lines may not change during a batch"
        if not reason:
            jobs[job.batch.name] = replace(job, tasks=tasks, vessels=vessels)
            continue
        held.append(Held(job.batch.name, reason))
        if job.started:
            closed_vessels.setdefault(job.vessels[0], blocked_by(job))
    kept = tuple(jobs[job.batch.name] for job in work.jobs if job.batch.name in jobs)
    return replace(work, jobs=kept), held


def blocked_by(job: Job) -> str:
    return f"{job.vessels[0]} is blocked by {job.batch.name}, which cannot be finished"


def why_not_timed(work: Workload, job: Job) -> str:
    """The reason for a job that the timing pass found no place for."""
    needs = {(vessel, False) for vessel in job.vessels}
    for task in job.tasks:
        needs |= {(task.operation.material or "", True), *((line, False) for line in task.lines)}
    stops = [s for s in work.model.downtime if s.end >= FOREVER and (s.name, s.material) in needs]
    if not stops:
        return "with its waits and cleanings it fits no open period"
    stop = min(stops, key=lambda stop: stop.start)
    state = "runs out" if stop.material else "goes down"
    when = work.model.clock.label(stop.start / 60)
    return f"it cannot be made before {stop.name} {state} {UNTIL_FURTHER_NOTICE} at {when}"


def safe_lines(work: Workload, job: Job, tasks: Iterable[Task]) -> dict[str, str] | None:
    """A line of its own for each material, where lines may not change during a batch.

    Empty where they may; None if there is no such choice.
    """
    if work.model.change_lines_during_batch:
        return {}
    carried = work.carried.get(job.batch.name, {})
    choices: dict[str, list[str]] = {}
    reserved = dict(carried)
    for task in tasks:
        if (material := task.operation.material) and len(task.lines) == 1:
            (line,) = task.lines
            if reserved.setdefault(line, material) != material:
                return None
    for task in tasks:
        if (material := task.operation.material) and len(task.lines) > 1:
            choices[material] = [n for n in task.lines if reserved.get(n, material) == material]
    taken: dict[str, str] = {}

    def seat(material: str, tried: set[str]) -> bool:
        for line in choices[material]:
            if line not in tried:
                tried.add(line)
                if line not in taken or seat(taken[line], tried):
                    taken[line] = material
                    return True
        return False

    if not all(seat(material, set()) for material in choices):
        return None
    return {material: line for line, material in taken.items()}


def least_seconds(tasks: Iterable[Task]) -> dict[int, int]:
    """The least time of each step."""
    steps: dict[int, int] = {}
    for task in tasks:
        seconds = min(task.lines.values(), default=task.seconds)
        steps[task.operation.step] = max(steps.get(task.operation.step, 0), seconds)
    return steps


def _gone(work: Workload, name: str, *, material: bool = False) -> bool:
    spans = work.model.down(name, material=material)
    return bool(spans) and spans[-1][0] <= work.now and spans[-1][1] >= FOREVER


def _without(task: Task, gone: set[str]) -> Task:
    if gone.isdisjoint(task.lines):
        return task
    return replace(task, lines={line: s for line, s in task.lines.items() if line not in gone})


def _lacking(work: Workload, job: Job, tasks: tuple[Task, ...]) -> str:
    for whole, task in zip(job.tasks, tasks, strict=True):
        material = task.operation.material
        if material and _gone(work, material, material=True):
            return f"{material} is not available {UNTIL_FURTHER_NOTICE}"
        if task.needs_line and not task.lines:
            lines = " or ".join(whole.lines)
            verb = "is" if len(whole.lines) == 1 else "are"
            return f"{material} needs line {lines}, which {verb} down {UNTIL_FURTHER_NOTICE}"
    return ""


def _too_long(job: Job, tasks: tuple[Task, ...], longest_open: int) -> str:
    steps = least_seconds(tasks).values()
    needed = max(steps) if job.may_pause else sum(steps)
    if needed <= longest_open:
        return ""
    what = "its longest step takes" if job.may_pause else "it takes at least"
    longest = (
        f"the longest is {span_label(longest_open / 60)}" if longest_open > 0 else "none is left"
    )
    return f"it fits no open period: {what} {span_label(needed / 60)}, and {longest}"

"""Which batches cannot be made, and why, in the operator's words."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Held
from ink_planner.plants.dosing.plant.model import FOREVER
from ink_planner.plants.dosing.state.rationing import shortages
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
    for job in sorted(work.jobs, key=lambda job: (not job.started, not job.is_out)):
        key = (id(job.tasks), job.may_pause)
        if key not in verdicts:
            tasks = tuple(_without(task, gone) for task in job.tasks)
            reason = _lacking(work, job, tasks) or _too_long(job, tasks, longest_open)
            verdicts[key] = tasks, reason
        tasks, reason = verdicts[key]
        if reason and job.started and (inside := _part_in_vessel(work, job, tasks, longest_open)):
            held.append(Held(job.batch.name, reason))
            job, tasks, reason = replace(job, stops_short=True), inside, ""
        open_to_it = job.is_out and job.vessels[0] in model.vessels
        vessels = tuple(v for v in job.vessels if open_to_it or v not in closed_vessels)
        if not vessels:
            reason = reason or "; ".join(closed_vessels[vessel] for vessel in job.vessels)
        elif not reason:
            vessels, reason = _served(work, job, tasks, vessels)
        if not reason:
            jobs[job.batch.name] = replace(job, tasks=tasks, vessels=vessels)
            continue
        if not job.stops_short:
            held.append(Held(job.batch.name, reason))
        if job.started and not job.is_out:
            closed_vessels.setdefault(job.vessels[0], blocked_by(job))
    listed = [jobs[job.batch.name] for job in work.jobs if job.batch.name in jobs]
    short = shortages(work, listed)
    held += [Held(name, reason) for name, reason in short.items()]
    return replace(work, jobs=tuple(job for job in listed if job.batch.name not in short)), held


def _part_in_vessel(
    work: Workload, job: Job, tasks: tuple[Task, ...], longest_open: int
) -> tuple[Task, ...]:
    """What a batch can still do to free its vessel, if only a later step is impossible."""
    inside = tuple(task for task in tasks if not task.operation.after_vessel)
    if not inside or len(inside) == len(tasks):
        return ()
    return () if _lacking(work, job, inside) or _too_long(job, inside, longest_open) else inside


def _served(
    work: Workload, job: Job, tasks: Sequence[Task], vessels: tuple[str, ...]
) -> tuple[tuple[str, ...], str]:
    """Those of the vessels for which each task has a line; or the reason that there is none."""
    model = work.model
    for task in tasks if model.reach else ():
        reached = tuple(v for v in vessels if not task.lines or lines_to(work, task, v))
        if not reached:
            what = task.operation.material or task.operation.equipment
            return (), f"no line for {what} that can be used reaches {' or '.join(vessels)}"
        vessels = reached
    tried = vessels if model.reach else vessels[:1]
    if unsafe := {v for v in tried if safe_lines(work, job, tasks, v) is None}:
        vessels = tuple(vessel for vessel in tried if vessel not in unsafe)
    reason = "it needs more lines than are free, as lines may not change during a batch"
    return vessels, "" if vessels else reason


def lines_to(work: Workload, task: Task, vessel: str) -> list[str]:
    """The task's lines that reach a vessel."""
    return [line for line in task.lines if work.model.reaches(line, vessel, task.operation)]


def blocked_by(job: Job) -> str:
    return f"{job.vessels[0]} is blocked by {job.batch.name}, which cannot be finished"


def why_not_timed(work: Workload, job: Job) -> str:
    """The reason for a job that the timing pass found no place for."""
    needs = {(vessel, False) for vessel in job.vessels}
    for task in job.tasks:
        needs |= {(task.operation.material or "", True), *((line, False) for line in task.lines)}
    stops = [s for s in work.model.downtime if s.end >= FOREVER and (s.name, s.material) in needs]
    if not stops:
        crew = ", or none with enough people" * any(task.operation.people for task in job.tasks)
        return f"with its waits and cleanings it fits no open period{crew}"
    stop = min(stops, key=lambda stop: stop.start)
    state = "runs out" if stop.material else "goes down"
    when = work.model.clock.label(stop.start / 60)
    return f"it cannot be made before {stop.name} {state} {UNTIL_FURTHER_NOTICE} at {when}"


def safe_lines(
    work: Workload, job: Job, tasks: Iterable[Task], vessel: str
) -> dict[str, str] | None:
    """A line of its own for each material, where lines may not change during a batch.

    Empty where they may; None if there is no such choice.
    """
    if work.model.change_lines_during_batch:
        return {}
    carried = work.carried.get(job.batch.name, {})
    choices: dict[str, list[str]] = {}
    reserved = dict(carried)
    doses = [(task.operation.material, lines_to(work, task, vessel)) for task in tasks]
    for material, lines in doses:
        if material and len(lines) == 1 and reserved.setdefault(lines[0], material) != material:
            return None
    for material, lines in doses:
        if material and len(lines) > 1:
            usable = [n for n in lines if reserved.get(n, material) == material]
            choices[material] = [n for n in choices.get(material, usable) if n in usable]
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


def stretches(tasks: Iterable[Task]) -> list[list[Task]]:
    """The runs of steps in the vessel that need the plant open, and that no closing may part."""
    runs = groupby(tasks, lambda task: task.operation.bound_by_hours)
    return [list(run) for bound, run in runs if bound]


def stretch_seconds(tasks: Iterable[Task]) -> int:
    return sum(least_seconds(tasks).values())


def _gone(work: Workload, name: str, *, material: bool = False) -> bool:
    spans = work.model.down(name, material=material)
    return bool(spans) and spans[-1][0] <= work.now and spans[-1][1] >= FOREVER


def _without(task: Task, gone: set[str]) -> Task:
    if gone.isdisjoint(task.lines):
        return task
    return replace(task, lines={line: s for line, s in task.lines.items() if line not in gone})


def _lacking(work: Workload, job: Job, tasks: tuple[Task, ...]) -> str:
    for whole, task in zip(job.tasks, tasks, strict=False):
        material = task.operation.material
        if material and _gone(work, material, material=True):
            return f"{material} is not available {UNTIL_FURTHER_NOTICE}"
        if task.needs_line and not task.lines:
            lines = " or ".join(whole.lines)
            verb = "is" if len(whole.lines) == 1 else "are"
            what = material or f"step {task.operation.step}"
            return f"{what} needs line {lines}, which {verb} down {UNTIL_FURTHER_NOTICE}"
    return ""


def _too_long(job: Job, tasks: tuple[Task, ...], longest_open: int) -> str:
    attended = [task for task in tasks if not task.operation.unattended]
    needed = max(least_seconds(attended).values(), default=0)
    what = "its longest step takes"
    whole = [] if job.may_pause else stretches(tasks)
    if (stretch := max(map(stretch_seconds, whole), default=0)) >= needed and whole:
        needed = stretch
        what = "it takes at least" if len(whole[0]) == len(tasks) else "its steps in a row take"
    if needed <= longest_open:
        return ""
    longest = (
        f"the longest is {span_label(longest_open / 60)}" if longest_open > 0 else "none is left"
    )
    return f"it fits no open period: {what} {span_label(needed / 60)}, and {longest}"

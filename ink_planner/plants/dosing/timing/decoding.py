"""From a timed solution back to a plan."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from operator import itemgetter

import numpy as np

from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.plants.dosing.checker import check_plan
from ink_planner.plants.dosing.plant import activities
from ink_planner.plants.dosing.state.holding import blocked_by, why_not_timed
from ink_planner.plants.dosing.state.workload import Workload
from ink_planner.plants.dosing.timing.arrays import NEVER, NONE, Timing
from ink_planner.plants.dosing.timing.encoding import Encoding


def plan_of(encoding: Encoding, timing: Timing, **summary: object) -> Plan:
    ranked = sorted(_activities(encoding, timing), key=itemgetter(0))
    known = {held.batch for held in encoding.held}
    held = [*encoding.held, *(held for held in _held(encoding, timing) if held.batch not in known)]
    return encoding.work.plan((activity for _, activity in ranked), held, **summary)


def numbered_in_order(encoding: Encoding, timing: Timing) -> Encoding:
    """The encoding with each order's batches named in the order that they start.

    Only for a new plan: once the operator has seen a batch, it keeps its name.
    """
    timed = timing.jobs
    firsts = encoding.problem.jobs["first"]
    starts = np.where(timed["vessel"] == NONE, NEVER, timing.tasks["start"][firsts]).tolist()
    by_order = defaultdict(list)
    for number, job in enumerate(encoding.jobs):
        by_order[job.batch.order, job.batch.kg].append(number)
    jobs = list(encoding.jobs)
    for numbers in by_order.values():
        for number, name in zip(sorted(numbers, key=starts.__getitem__), numbers, strict=True):
            jobs[number] = encoding.jobs[name]
    renamed = copy(encoding)
    renamed.jobs = tuple(jobs)
    return renamed


def priced(work: Workload, plan: Plan) -> Plan:
    """The plan with the checker's figures."""
    return check_plan(work.plant, plan).plan


def _activities(encoding: Encoding, timing: Timing) -> Iterator[tuple[int, Activity]]:
    """Each with its rank, which orders work that takes no time."""
    vessels = list(encoding.vessels)
    lines = list(encoding.lines)
    contents = [*(name for _, name in encoding.contents), ""]
    recipes = list(encoding.recipes)
    columns = ["rank", "line", "start", "end", "cleaning", "cleaning_start", "before", "swaps"]
    tasks = timing.tasks[columns].tolist()
    jobs = timing.jobs[["vessel", "wash", "wash_start", "before"]].tolist()
    firsts = encoding.problem.jobs["first"].tolist()
    for job, first, (number, wash, wash_start, was) in zip(
        encoding.jobs, firsts, jobs, strict=True
    ):
        if number == NONE:
            continue
        vessel = vessels[number]
        batch = job.batch
        own = tasks[first : first + len(job.tasks)]
        if needed := encoding.cleanings[wash]:
            washing = activities.clean(vessel, needed, recipes[was], batch.recipe, wash_start)
            yield min(own)[0], washing
        for task, (rank, line, start, end, cleaning, at, before, swaps) in zip(
            job.tasks, own, strict=True
        ):
            operation = task.operation
            unit = None if line == NONE else lines[line]
            if unit and (needed := encoding.cleanings[cleaning]):
                after = operation.material or batch.recipe
                yield rank, activities.clean(unit, needed, contents[before], after, at)
            yield rank, activities.work(batch, operation, vessel, unit, start, end, task.kg, swaps)


def _held(encoding: Encoding, timing: Timing) -> Iterator[Held]:
    left = [j for j, at in zip(encoding.jobs, timing.jobs["vessel"], strict=True) if at == NONE]
    stuck = {job.vessels[0]: job for job in left if job.started and not job.is_out}
    for job in left:
        if not job.started and stuck.keys() >= set(job.vessels):
            yield Held(job.batch.name, "; ".join(blocked_by(stuck[v]) for v in job.vessels))
        else:
            yield Held(job.batch.name, why_not_timed(encoding.work, job))

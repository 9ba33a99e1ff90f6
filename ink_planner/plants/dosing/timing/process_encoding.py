"""From a workload to the arrays for stock, containers, people and the steps around the vessel."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

import numpy as np

from ink_planner.core.compiled import Records
from ink_planner.plants.dosing.plant.activities import attended_until
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.containers import Containers
from ink_planner.plants.dosing.state.holding import safe_lines, stretch_seconds
from ink_planner.plants.dosing.state.rationing import by_urgency
from ink_planner.plants.dosing.state.workload import Job, Task, Workload
from ink_planner.plants.dosing.timing import arrays
from ink_planner.plants.dosing.timing.arrays import GOES_ON, LOOSE, NONE, OPENS, UNATTENDED, Process

MOST_RUNNERS = 32
BUSY_STEPS = 40  # and as many again for every five vessels


def process_of(work: Workload) -> Process:
    """Empty arrays for a workload without any of that."""
    model = work.model
    jobs = work.jobs if work.extensions else ()
    needs, supply, need_counts = _stock(work, jobs)
    duties: dict[int, bytes] = {}
    stages: list[tuple[int, int]] = []
    shapes: dict[int, tuple[int, ...]] = {}
    for job in jobs:
        if id(job.tasks) not in duties:
            duties[id(job.tasks)] = np.array(list(_duties(work, job)), arrays.DUTY).tobytes()
            shapes[id(job.tasks)] = _shape(work, job, stages)
    ranks = {job.batch.name: rank for rank, job in enumerate(by_urgency(jobs))}
    firsts = accumulate((len(job.tasks) for job in jobs), initial=0)
    first_needs = accumulate(need_counts, initial=0)
    routes = [
        (
            *(first + inside, first_need, first_need + count, ranks[job.batch.name]),
            *(job.busy_until, *rest),
        )
        for job, first, first_need, count in zip(
            jobs, firsts, first_needs, need_counts, strict=False
        )
        for inside, *rest in [shapes[id(job.tasks)]]
    ]
    reach = [[v in model.reach.get(line, (v,)) for v in model.vessels] for line in model.lines]
    tails = sum(job.tasks[-1].operation.after_vessel for job in jobs)
    return Process(
        np.frombuffer(b"".join(duties[id(job.tasks)] for job in jobs), arrays.DUTY).copy(),
        np.array(routes, arrays.ROUTE),
        np.array(stages, arrays.STAGE),
        needs,
        supply,
        _rosters(work),
        _busy(work),
        _containers(work),
        np.array(reach, bool).reshape(len(model.lines), len(model.vessels)),
        _safe_lines(work),
        np.array([tails and min(tails + 1, MOST_RUNNERS)], np.int64),
    )


def _runs(work: Workload, job: Job) -> Iterator[tuple[int, list[Task]]]:
    """Its stretches, and each of its other steps, with their modes."""

    def step_apart(task: Task) -> int | None:
        return None if task.operation.bound_by_hours else task.operation.step

    for place, (step, run) in enumerate(groupby(job.tasks, step_apart)):
        tasks = list(run)
        if tasks[0].operation.unattended:
            yield UNATTENDED, tasks
        elif step is not None or work.model.batches_may_pause:
            yield LOOSE, tasks
        else:
            yield (OPENS if place or job.resting else GOES_ON), tasks


def _duties(work: Workload, job: Job) -> Iterator[tuple[int, ...]]:
    for mode, tasks in _runs(work, job):
        stretch = stretch_seconds(tasks)
        for task in tasks:
            operation = task.operation
            material = work.model.materials[operation.material] if operation.material else None
            container, swap = (material.container, material.swap) if material else (0, 0)
            own = GOES_ON if mode == OPENS and operation.step > tasks[0].operation.step else mode
            yield to_grams(task.kg), container, stretch, swap, operation.people, own


def _shape(work: Workload, job: Job, stages: list[tuple[int, int]]) -> tuple[int, ...]:
    """How many of its tasks are in the vessel, and the fields of ROUTE that follow from them."""
    runs = list(_runs(work, job))
    inside = [(mode, tasks) for mode, tasks in runs if not tasks[0].operation.after_vessel]
    first = len(stages)
    stages += [(stretch_seconds(tasks), mode) for mode, tasks in runs]
    attended = sum(stretch_seconds(tasks) for mode, tasks in inside if mode != UNATTENDED)
    opening = stages[first][0] if runs[0][0] == GOES_ON else 0
    staged = any(not task.operation.bound_by_hours for task in job.tasks) or job.resting
    count = sum(len(tasks) for _, tasks in inside)
    return count, opening, attended, first, first + len(inside), len(stages), staged


def _stock(work: Workload, jobs: Sequence[Job]) -> tuple[Records, Records, list[int]]:
    """Of the scarce materials: each job's needs, the supply, and how many needs each job has."""
    own = [Counter[str]() if job.started or not work.supply else job.needs for job in jobs]
    wanted: Counter[str] = Counter()
    for needs in own:
        wanted.update(needs)
    supply: list[tuple[int, int]] = []
    levels = {}
    for material, deliveries in work.supply.items():
        if wanted[material] > max(0, deliveries[0].grams):
            levels[material] = len(supply), len(supply) + len(deliveries)
            totals = accumulate(delivery.grams for delivery in deliveries)
            supply += zip((delivery.time for delivery in deliveries), totals, strict=True)
    rows = [[(grams, *levels[m]) for m, grams in needs.items() if m in levels] for needs in own]
    listed = np.array([(job, *need) for job, row in enumerate(rows) for need in row], arrays.NEED)
    return listed, np.array(supply, arrays.SUPPLY), [len(row) for row in rows]


def _rosters(work: Workload) -> Records:
    crew = work.model.crew
    if not crew.teams:
        return np.array([(0, crew.most, 0, 0)], arrays.ROSTER)
    first = crew.place(0)
    rows = zip(crew.rosters[first:], crew.paid[first:], strict=True)
    listed = [(max(0, r.start), r.people, r.per_hour / 3600, paid) for r, paid in rows]
    return np.array(listed, arrays.ROSTER)


def _busy(work: Workload) -> Records:
    """How many people the work under way occupies, padded with NONE to the pass's length."""
    if not work.model.staffed:
        return np.zeros(0, arrays.BUSY)
    changes: dict[int, int] = defaultdict(int, {work.now: 0})
    for activity in work.past:
        if (people := activity.details.get("people")) and attended_until(activity) > work.now:
            changes[max(work.now, to_seconds(activity.start))] += people
            changes[attended_until(activity)] -= people
    moments = sorted(changes)
    steps = list(zip(moments, accumulate(changes[moment] for moment in moments), strict=True))
    room = BUSY_STEPS * (5 + len(work.model.vessels)) // 5
    return np.array([*steps, *[(NONE, 0)] * room], arrays.BUSY)


def _containers(work: Workload) -> Records:
    model = work.model
    if not (work.extensions and model.has_containers):
        return np.zeros(0, np.int64)
    containers = Containers(model, work.base, work.past)
    return np.array([containers.left(n, work.holds.get(n, "")) for n in model.lines], np.int64)


def _safe_lines(work: Workload) -> Records:
    model = work.model
    if model.change_lines_during_batch or not model.reach:
        return np.zeros((0, 0), np.int16)
    numbers = {line: number for number, line in enumerate(model.lines)}
    tables: dict[int, Records] = {}
    for job in work.jobs:
        if id(job.tasks) not in tables:
            safe = [safe_lines(work, job, job.tasks, vessel) or {} for vessel in model.vessels]
            materials = (task.operation.material or "" for task in job.tasks)
            rows = [[numbers.get(own.get(m, ""), NONE) for own in safe] for m in materials]
            tables[id(job.tasks)] = np.array(rows, np.int16)
    empty = np.zeros((0, len(model.vessels)), np.int16)
    return np.concatenate([empty, *(tables[id(job.tasks)] for job in work.jobs)])

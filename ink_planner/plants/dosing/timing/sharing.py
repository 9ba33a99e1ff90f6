"""What recipes have in common: the tables that tell the search which belong together."""

from collections.abc import Iterable, Mapping

import numpy as np

from ink_planner.core.compiled import Floats, Ints, Records
from ink_planner.plants.dosing.state.workload import Job, Task
from ink_planner.plants.dosing.timing.arrays import NONE, Problem

CROWDING_POWER = 0.4
Content = tuple[str, str]  # a material after "", or a recipe after its type of equipment


def content_for(job: Job, task: Task) -> Content:
    """What a line holds once it has done the task."""
    operation = task.operation
    if operation.equipment:
        return operation.equipment, job.batch.recipe
    return "", operation.material or ""


def last_steps(
    jobs: Iterable[Job], recipes: Mapping[str, int], contents: Mapping[Content, int]
) -> Records:
    """[recipe, material]: the last step in which one of its jobs doses it, or NONE."""
    table = np.full((len(recipes), len(contents)), NONE, np.int32)
    for job in {(job.batch.recipe, id(job.tasks)): job for job in jobs}.values():
        row = table[recipes[job.batch.recipe]]
        for task in job.tasks:
            if (content := contents.get(content_for(job, task))) is not None:
                row[content] = max(row[content], task.operation.step)
    return table


def contested(tasks: Records, options: Records, last_step: Records) -> Ints:
    """[recipe, n]: its materials that share lines with others, and then NONE."""
    users: dict[int, set[int]] = {}
    for material, first, end in set(tasks[["material", "first_option", "end_option"]].tolist()):
        for line in options["line"][first:end].tolist():
            users.setdefault(line, set()).add(material)
    shared = sorted({m for materials in users.values() if len(materials) > 1 for m in materials})
    rows = [[material for material in shared if row[material] != NONE] for row in last_step]
    table = np.full((len(rows), 1 + max(map(len, rows), default=0)), NONE, np.int64)
    for recipe, row in enumerate(rows):
        table[recipe, : len(row)] = row
    return table


def likeness(uses: Records) -> Floats:
    """The congruence of every two recipes."""
    counts = uses.astype(np.float64)
    shared = np.einsum("am,bm->ab", counts, counts)
    sizes = counts.sum(axis=1)
    likeness: Floats = shared / np.maximum(sizes[:, None] + sizes[None, :] - shared, 1)
    return np.ascontiguousarray(likeness)


def reload_weights(problem: Problem) -> Floats:
    """How much it matters to gather each material's uses; 1 on average.

    It matters more the dearer the material is to load, and the more others want its lines.
    """
    doses = problem.tasks[problem.tasks["end_option"] > problem.tasks["first_option"]]
    doses = doses[np.unique(doses["material"], return_index=True)[1]]
    suits = np.zeros((problem.last_step.shape[1], len(problem.lines)), bool)
    for material, first, end in doses[["material", "first_option", "end_option"]].tolist():
        suits[material, problem.options["line"][first:end]] = True
    choices = np.maximum(1, suits.sum(axis=1))
    pressure = (suits / choices[:, None]).sum(axis=0)
    costs = np.zeros(len(suits))
    for line, kind in enumerate(problem.lines["type"].tolist()):
        own = np.flatnonzero(suits[:, line])
        changes = problem.cleanings["cost"][problem.line_change[kind][np.ix_(own, own)]]
        costs[own] += changes.sum(axis=0) / max(1, len(own) - 1) / choices[own]
    crowding = (suits * pressure).sum(axis=1) / choices**2
    free = 0.01 * costs.max(initial=0) or 1.0  # a free cleaning may still take time
    weights: Floats = (costs + free) * crowding**CROWDING_POWER
    shared = weights[np.unique(problem.contested[problem.contested != NONE])]
    return weights / shared.mean() if shared.any() else np.ones(len(weights))

"""Where each tabu search starts: a drawn sequence, and the first allocation of lines.

As in Appeldoorn (2020), recipes that share materials tend to follow each other, to save cleanings.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from ink_planner.plants.dosing.plant.congruence import congruence
from ink_planner.plants.dosing.state.workload import Job, Workload


class Drawer:
    """Draws sequences in which like recipes tend to follow each other."""

    def __init__(self, work: Workload) -> None:
        self._work = work
        recipes = work.model.recipes
        materials = {name: recipe.materials for name, recipe in recipes.items()}
        self._least = {name: work.model.least_seconds(recipe) for name, recipe in recipes.items()}
        self._congruence = cache(lambda a, b: congruence(materials[a], materials[b]))

    def draw(self, rng: random.Random) -> dict[str, list[int]]:
        """The numbers of each vessel's jobs."""
        jobs = self._work.jobs
        rows: dict[str, list[int]] = {vessel: [] for vessel in self._work.model.vessels}
        load = dict.fromkeys(rows, 0)
        left: dict[tuple[str, tuple[str, ...]], list[int]] = defaultdict(list)
        for number, job in reversed(list(enumerate(jobs))):
            if job.started:
                rows[job.vessels[0]].append(number)
                load[job.vessels[0]] += self._least[job.batch.recipe]
            else:
                left[job.batch.recipe, job.vessels].append(number)
        while left:
            vessel = min(load, key=lambda vessel: (bool(rows[vessel]), load[vessel]))
            if not (kinds := [kind for kind in left if vessel in kind[1]]):
                del load[vessel]
                continue
            odds: list[float] = [len(left[kind]) for kind in kinds]
            if rows[vessel]:
                last = jobs[rows[vessel][-1]].batch.recipe
                same = [n * (kind[0] == last) for kind, n in zip(kinds, odds, strict=True)]
                alike = [n * self._congruence(last, k[0]) for k, n in zip(kinds, odds, strict=True)]
                odds = next(weights for weights in (same, alike, odds) if any(weights))
            (kind,) = rng.choices(kinds, odds)
            rows[vessel].append(left[kind].pop())
            load[vessel] += self._least[kind[0]]
            if not left[kind]:
                del left[kind]
        return rows


def first_allocation(jobs: Sequence[Job]) -> dict[str, str]:
    """A line for each material: those with the least choice go first, each to the emptiest."""
    possible: dict[str, dict[str, int]] = defaultdict(dict)
    for tasks in {id(job.tasks): job.tasks for job in jobs}.values():
        for task in tasks:
            if task.lines and task.operation.material:
                possible[task.operation.material].update(task.lines)
    allocation: dict[str, str] = {}
    taken: Counter[str] = Counter()
    for material in sorted(possible, key=lambda material: len(possible[material])):
        allocation[material] = line = min(possible[material], key=taken.__getitem__)
        taken[line] += 1
    return allocation

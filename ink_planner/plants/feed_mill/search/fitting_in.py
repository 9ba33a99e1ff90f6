"""Finds room among the planned jobs for new ones that would be late at the end of their queue.

It is an insertion heuristic: order by order, the earliest due first. The planned jobs keep their
order and presses, and none of them may become late for it, so the result is still just waiting.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import MILL, TOLERANCE, Job
from ink_planner.plants.feed_mill.search.draft import Draft
from ink_planner.plants.feed_mill.search.grinding import let_slip
from ink_planner.plants.feed_mill.timing.problem import Queues

MOST_PLACES = 4  # that are tried on one press
MOST_JOBS_TIMED = 60_000  # over all trials, which keeps a repair of thousands of jobs prompt


def fit_in(
    draft: Draft,
    queues: Queues,
    new: Sequence[Job],
    choices: Mapping[str, Sequence[str]],
    was: Mapping[str, float],
    fixed: Collection[str],
) -> Queues:
    """`new` are pellet jobs by due date, and `choices` their presses. None passes a `fixed` job.

    `was` is as for `let_slip`.
    """
    problem = draft.problem
    jobs = problem.mill.jobs[: len(problem.jobs)]
    trials = MOST_JOBS_TIMED // max(1, len(jobs))
    for _, group in groupby(new, key=lambda job: (job.source, job.due)):
        order = [job for job in group if job.name in problem.number and job.name not in fixed]
        numbers = [problem.number[job.name] for job in order]
        best = draft.time(queues)
        if trials <= 0 or (jobs["finish"][numbers] <= jobs["due"][numbers] + TOLERANCE).all():
            continue
        limits = np.maximum(jobs["finish"], jobs["due"]) + TOLERANCE
        presses = [p for p in choices[order[0].name] if all(p in choices[j.name] for j in order)]
        for press, option in list(_options(draft, queues, order, presses, fixed)):
            trials -= 1
            timed = let_slip(draft, option, {press}, was)
            key = draft.time(timed)
            if key[:2] < best[:2] and (jobs["finish"] <= limits).all():
                best = key
                queues = timed
    return queues


def _options(
    draft: Draft, queues: Queues, order: list[Job], presses: list[str], fixed: Collection[str]
) -> Iterator[tuple[str, Queues]]:
    """The last places at which the order could end in time, or else the first that is open."""
    timed = draft.timed
    names = [job.name for job in order]
    rest = {u: q if u == MILL else [n for n in q if n not in names] for u, q in queues.items()}
    due = min(math.inf if job.due is None else job.due for job in order)
    for press in presses:
        queue = rest[press]
        first = max((n + 1 for n, name in enumerate(queue) if name in fixed), default=0)
        latest = due - sum(durations.pressing(job, press) for job in order)
        in_time = sum(timed[name]["finish"] <= latest for name in queue[first:])
        for place in range(first + in_time, first - 1, -1)[:MOST_PLACES]:
            yield press, {**rest, press: [*queue[:place], *names, *queue[place:]]}

"""Mends an order of grinding in which a press waits for a job that could have been ground.

The objective does not see such a wait unless that press ends last, but its operator does. So a
first-improvement local search moves those jobs forward after every repair.
"""

from collections.abc import Iterator

import numpy as np

from ink_planner.plants.feed_mill.plant.model import MILL, TOLERANCE
from ink_planner.plants.feed_mill.search.draft import Draft
from ink_planner.plants.feed_mill.timing.forward_pass import evaluate
from ink_planner.plants.feed_mill.timing.problem import Queues
from ink_planner.plants.feed_mill.timing.records import NONE, Mill

NOTICEABLE_SECONDS = 60.0
MOST_ROUNDS = 4
MOST_PLACES = 6  # that are tried for one job
MOST_JOBS_TIMED = 3e6  # over all trials, which keeps a repair of thousands of jobs prompt


def feed_presses(draft: Draft, queues: Queues) -> Queues:
    """Grinds such jobs sooner, wherever the plan gets no worse. The presses' queues stay."""
    mill = draft.problem.mill
    best = draft.time(queues)
    if not np.isfinite(best[0]) or mill.line[0]["stuck"]:
        return queues
    order = mill.queues[-1, : mill.counts[-1]]
    jobs = mill.jobs[: len(draft.problem.jobs)]
    trials = MOST_JOBS_TIMED / max(1, len(jobs))
    for _ in range(MOST_ROUNDS):
        before = order.copy()
        for index in mill.made[: len(order)].tolist():
            kept = order.copy()
            made = mill.made[: len(order)].tolist()
            finishes = jobs["finish"].sum()
            for place in list(_sooner_places(mill, made, index)) if trials > 0 else ():
                others = [other for other in made if other != index]
                order[:] = [*others[:place], index, *others[place:]]
                key = evaluate(mill)
                trials -= 1
                if _no_worse(key, best) and jobs["finish"].sum() < finishes - NOTICEABLE_SECONDS:
                    best = key
                    break
                order[:] = kept
                evaluate(mill)
        if (order == before).all():
            break
    return {**queues, MILL: draft.queues[MILL]}


def _no_worse(key: tuple[float, float, float], best: tuple[float, float, float]) -> bool:
    if key[0] > best[0] + TOLERANCE:
        return False
    return key[1] < best[1] - TOLERANCE or (key[1] <= best[1] + 1e-4 and key[2] <= best[2] + 1e-4)


def _sooner_places(mill: Mill, made: list[int], index: int) -> Iterator[int]:
    """If its press waits for a job: where the mill idles, once there is room in its silo."""
    jobs = mill.jobs
    job = mill.jobs[index]
    if job["meal"]:
        return
    ahead = mill.queues[job["press"], job["rank"] - 1] if job["rank"] else NONE
    now = mill.line[0]["now"]
    free = max(jobs[ahead]["finish"], mill.presses[job["press"]]["end_before"], now)
    if job["entry"] < free + NOTICEABLE_SECONDS:
        return
    earlier = made[: made.index(index)]
    lead = job["in_mill"] + job["mix"]
    room = max(jobs[job["gate"]]["finish"], job["silo_from"])
    ready = max(job["release"], room - lead, now)
    starts = jobs["grind_start"][earlier]
    frees = np.maximum(
        np.append(mill.line[0]["mill_before"], jobs["mill_end"][earlier])[:-1], ready
    )
    places = np.arange(len(earlier))
    possible = places > (earlier.index(job["follows"]) if job["follows"] in earlier else NONE)
    idle = places[possible & (starts - frees > NOTICEABLE_SECONDS)]
    in_time = places[possible & (starts >= max(ready, free - 2 * lead))]
    yield from dict.fromkeys((*idle[:MOST_PLACES].tolist(), *in_time[:1].tolist()))

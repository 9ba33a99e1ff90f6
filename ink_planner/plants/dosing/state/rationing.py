"""Shares out scarce stock: it goes first where lateness costs most."""

import math
from collections import Counter
from collections.abc import Iterable

from ink_planner.core.report import kg_label
from ink_planner.plants.dosing.state.workload import Job, Workload


def shortages(work: Workload, jobs: Iterable[Job]) -> dict[str, str]:
    """Why no delivery covers a batch, by its name. Started batches have reserved theirs."""
    short = {}
    left = {material: sum(d.grams for d in supply) for material, supply in work.supply.items()}
    wanted: Counter[str] = Counter()  # by the batches that are held for lack of it
    for job in by_urgency(job for job in jobs if not job.started) if left else ():
        needs = {material: grams for material, grams in job.needs.items() if material in left}
        if lacking := {m: grams for m, grams in needs.items() if grams > left[m]}:
            wanted.update(lacking)
            short[job.batch.name] = ", and ".join(
                f"{m} is {kg_label((wanted[m] - left[m]) / 1000)} short" for m in lacking
            )
        else:
            left |= {material: left[material] - grams for material, grams in needs.items()}
    return short


def by_urgency(jobs: Iterable[Job]) -> list[Job]:
    return sorted(jobs, key=_urgency)


def _urgency(job: Job) -> tuple[bool, bool, float, float, int]:
    """A pinned start is the operator's own decision, and comes before all else."""
    order = job.batch.order
    hurries = order.due is not None or order.rush
    due = order.due if order.due is not None else -math.inf if order.rush else math.inf
    return job.pinned_start is None, not hurries, -order.priority, due, job.batch.release

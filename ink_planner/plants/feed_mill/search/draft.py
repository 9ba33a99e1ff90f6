"""A plan in the making: queues that can all be timed, and the jobs that must be held.

Searches, edits and repairs all start from one, so that what a stop until further notice does to a
queue is decided in one place.
"""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ink_planner.core.plan import Held, Pin, Plan
from ink_planner.plants.feed_mill.checker.summary import summarise
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import MILL, NEVER, Job, Product
from ink_planner.plants.feed_mill.proof.bounds import lower_bound, with_bound
from ink_planner.plants.feed_mill.state.traces import queues_of
from ink_planner.plants.feed_mill.state.workload import Work
from ink_planner.plants.feed_mill.timing.forward_pass import evaluate
from ink_planner.plants.feed_mill.timing.problem import Problem, Queues
from ink_planner.plants.feed_mill.timing.writing import activities_of


@dataclass
class Draft:
    problem: Problem
    pins: tuple[Pin, ...]

    @cached_property
    def bound(self) -> float:
        return lower_bound(self.problem)

    @property
    def queues(self) -> Queues:
        return self.problem.named(self.problem.mill.queues, self.problem.mill.counts)

    @property
    def ground_order(self) -> list[str]:
        """The order of grinding as last timed, in which jobs may have been put off."""
        mill = self.problem.mill
        return [self.problem.jobs[index].name for index in mill.made[: mill.counts[-1]]]

    @property
    def timed(self) -> dict[str, Any]:
        """Each job's record, by name."""
        return dict(zip(self.problem.number, self.problem.mill.jobs, strict=False))

    def time(self, queues: Queues | None = None) -> tuple[float, float, float]:
        """Time these queues, or the present ones: breach of pins, lateness and objective."""
        if queues is not None:
            self.problem.load(queues)
        return evaluate(self.problem.mill)

    def plan(self, method: str) -> Plan:
        """The plan as last timed."""
        work = self.problem.work
        left_out = (job for name, job in work.jobs.items() if name not in self.problem.number)
        held = tuple(Held(job.name, _why_held(work, job)) for job in left_out)
        plan = replace(work.base, activities=activities_of(self.problem), held=held, pins=self.pins)
        summary = {**summarise(work.model, plan), "method": method}
        return replace(plan, summary=with_bound(work.model, summary, self.bound, held=bool(held)))


def _why_held(work: Work, job: Job) -> str:
    presses = work.presses_for(job) if job.name in work.in_silo else list(job.product.rates)
    if job.name in work.in_silo:
        silo = work.in_silo[job.name].silo
        return f"It lies in silo {silo}, and {presses[0]} is down until further notice"
    if not (presses or job.product.meal):
        return f"No press may make {job.product.name}"
    if presses and all(work.model.closes(press) < NEVER for press in presses):
        needs = " or ".join(presses)
        verb = "is" if len(presses) == 1 else "are"
        return f"{job.product.name} needs {needs}, which {verb} down until further notice"
    return "The grinding line is down until further notice"


def planned_queues(work: Work, plan: Plan) -> Queues:
    """The order that a plan gives the work that is left."""
    planned = queues_of(plan.activities)
    held = {entry.batch for entry in plan.held}
    left = work.jobs.keys() - held
    queues = {u: [n for n in planned.get(u, ()) if n in left] for u in (*work.model.presses, MILL)}
    queues[MILL] = [name for name in queues[MILL] if name not in work.in_silo]
    return queues


def queue_in_silo(work: Work, queues: Queues, only: Container[str] | None = None) -> None:
    """Add the ground jobs that no queue has yet to their presses, in the order of arrival."""
    queued = {name for queue in queues.values() for name in queue}
    wanted = ((n, place) for n, place in work.in_silo.items() if only is None or n in only)
    arrivals = sorted(wanted, key=lambda item: item[1].entry)
    for press, state in work.presses.items():
        own = [
            (n, p)
            for n, p in arrivals
            if n not in queued and work.model.silos[p.silo].press == press
        ]
        silos = list(dict.fromkeys([state.silo, *(lying.silo for _, lying in own)]))
        own.sort(key=lambda item: (item[0] != state.resumes, silos.index(item[1].silo)))
        queue = queues[press]
        place = max((n + 1 for n, name in enumerate(queue) if name in work.in_silo), default=0)
        queue[place:place] = [name for name, _ in own]


def append_jobs(
    work: Work, queues: Queues, jobs: Iterable[Job], choices: dict[str, list[str]]
) -> None:
    """Give each pellet job in turn to the press of the job before it if that is of the same
    product, else to the press that is free first, then the quickest."""
    model = work.model
    free: dict[str, float] = {}
    last: dict[str, Product | None] = {}

    def add(job: Job, press: str) -> None:
        before = last[press]
        if not (before and before.name == job.product.name):
            free[press] += model.presses[press].cooler_seconds * bool(before)
            free[press] += durations.die_change(model, before, job.product)
            free[press] += durations.start_up(model, job.product, press)
        free[press] += durations.pressing(job, press)
        last[press] = job.product

    for press, state in work.presses.items():
        free[press] = max(state.end, work.now)
        last[press] = state.product
        for stop in model.stops(press):
            free[press] = stop.end if stop.start <= free[press] < stop.end else free[press]
        for name in queues[press]:
            add(work.jobs[name], press)
    product = ""
    press = ""
    for job in jobs:
        if allowed := choices[job.name]:
            if job.product.name != product or press not in allowed:
                press = min(allowed, key=lambda p: (free[p], durations.pressing(job, p)))
            add(job, press)
            queues[press].append(job.name)
            product = job.product.name


def settle(work: Work, queues: Queues, pins: Sequence[Pin]) -> Draft:
    """Time the queues. What a stop until further notice bars goes to another press, or is held."""
    model = work.model
    closing = {press for press in model.presses if model.closes(press) < NEVER}
    queues = {unit: list(queue) for unit, queue in queues.items()}
    while True:
        draft = Draft(Problem(work, queues, pins), tuple(pins))
        if math.isinf(draft.time()[0]):
            # Ground jobs first, as they came, is an order that the silos always allow.
            for press, row in draft.problem.presses.items():
                if draft.problem.mill.presses["unsound"][row]:
                    queues[press] = [name for name in queues[press] if name not in work.in_silo]
            queue_in_silo(work, queues, draft.problem.number)
            draft.time(queues)
        timed = draft.timed
        stuck = _barred(draft) or {name for name, job in timed.items() if job["finish"] >= NEVER}
        if not stuck:
            return draft
        shut_out = {name for press in closing for name in queues[press] if name in stuck}
        others = {
            n: [p for p in work.presses_for(work.jobs[n]) if p not in closing] for n in shut_out
        }
        movable = [job for name, job in work.jobs.items() if others.get(name)]
        unground = {name for name in queues[MILL] if timed[name]["grind_start"] >= NEVER}
        gone = {job.name for job in movable} or shut_out or unground or stuck
        for unit in model.presses if movable else queues:
            queues[unit] = [name for name in queues[unit] if name not in gone]
        append_jobs(work, queues, movable, others)
        pins = [pin for pin in pins if pin.batch not in gone]


def _barred(draft: Draft) -> set[str]:
    """The jobs that are queued on a press that can no longer take them."""
    problem = draft.problem
    mill = draft.problem.mill
    return {
        problem.jobs[index].name
        for row in problem.presses.values()
        for index in mill.queues[row, : mill.counts[row]]
        if math.isinf(mill.seconds[index, row])
    }

"""Runs the two stages of annealing in rounds, one on each core, and hands on their schedules.

Which bases are run side by side is settled early in a round and seldom changes after. So most of
the time goes into independent restarts, and the rest into annealing the best sequences again.
"""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Records, new_rng
from ink_planner.core.search import Search, cores
from ink_planner.plants.ice_cream.search.feeding.arrays import Week, empty_week, week_of
from ink_planner.plants.ice_cream.search.feeding.dispatching import RUN, anneal_runs, new_dispatcher
from ink_planner.plants.ice_cream.search.feeding.sequencing import (
    BEST,
    Sequencer,
    anneal_loads,
    new_sequencer,
)
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule, Sublot

REPEATABLE_WORKERS = 2  # with `iterations`, so that one seed gives one plan on any computer
SLICE_SECONDS = 0.02
SLICES = 50  # of a stage, at the least
POLL_SECONDS = 0.1
RESTART_SHARE = 0.75  # of the rounds
LEAST_ROUNDS = 2
ROUND_STEPS = 1800  # for each job squared; a longer round is worth less than a further one
RUN_STEPS, RUN_SECONDS = 0.33, 0.6  # stage 1's shares of a restart: its steps take longer


class Cooling(NamedTuple):
    """From the start of a stage to its end, in what a second of the mix plant earns."""

    heats: tuple[float, float]
    fault_prices: tuple[float, float]


RUNS = Cooling((2500, 450), (0.3, 0.3))
LOADS = Cooling((700, 25), (0.4, 2.7))


class Effort(NamedTuple):
    """A stage ends when either is used up."""

    seconds: float
    steps: float


@dataclass(frozen=True)
class _Result:
    cost: float
    sequencer: Sequencer
    schedule: Schedule


def feed(
    work: Workload,
    start: Schedule,
    search: Search,
    effort: Effort,
    finished: Callable[[], bool],
    *,
    reorder: bool,
) -> Iterator[Schedule]:
    """Ever better schedules, in which lines may still pause briefly or end late, without doses.

    Unless they may `reorder`, the runs keep the lines and the order that they have in `start`.
    """
    rounds = _Rounds(work, start, search, reorder)
    workers = cores() if search.iterations is None else REPEATABLE_WORKERS
    round_steps = ROUND_STEPS * len(work.jobs) ** 2
    most = max(LEAST_ROUNDS, len(work.jobs) ** 2 // 4)  # more find nothing new
    began = time.perf_counter()
    seeds = count()
    steps_done = 0.0
    results: list[_Result] = []
    with ThreadPoolExecutor(workers) as pool:
        for done in range(most):
            elapsed = time.perf_counter() - began
            seconds_left = effort.seconds - elapsed
            steps_left = effort.steps - steps_done
            if seconds_left < SLICE_SECONDS or steps_left < 1 or finished():
                return
            used = max(elapsed / effort.seconds, steps_done / effort.steps, done / most)
            again = done > 0 and used >= RESTART_SHARE
            share = 1 if done else RESTART_SHARE
            each = Effort(share * seconds_left, min(round_steps, share * steps_left))
            steps_done += each.steps
            starts = [results[n % len(results)] if again else None for n in range(workers)]
            futures = [pool.submit(rounds.run, next(seeds), old, each) for old in starts]
            while wait(futures, POLL_SECONDS).not_done:
                finished()
            new = [future.result() for future in futures]
            results = sorted((*results, *new), key=lambda result: result.cost)[:workers]
            yield from (r.schedule for r in results if any(r is other for other in new))


class _Rounds:
    def __init__(self, work: Workload, start: Schedule, search: Search, reorder: bool) -> None:
        self.work = work
        self.search = search
        self.reorder = reorder
        self.week = week_of(work)
        self.runs = _runs_of(work, start)
        self.ranks = np.argsort(self.runs["job"]).astype(np.int64) * (not reorder)
        self.room = sum(job.kg // work.model.min_sublot for job in work.jobs.values())
        earnings = np.abs(self.week.options["worth"]).max(axis=1) / self.week.jobs["pace"]
        self.earning = max(1e-6, float(np.median(earnings[earnings > 0]) if earnings.any() else 0))

    def run(self, number: int, old: _Result | None, effort: Effort) -> _Result:
        """A restart, or stage 2 again from an `old` result."""
        week = self.week.copy()
        rng = new_rng(self.search.seed * 100_000 + number)
        if old:
            loads = old.sequencer.best
            used = int(old.sequencer.counts[BEST])
        else:
            dispatcher = new_dispatcher(self.runs, len(week.lines), self.room, rng)
            used = 0
            first = Effort(RUN_SECONDS * effort.seconds, RUN_STEPS * effort.steps)
            for heat, price, steps in self._slices(RUNS, first):
                used = anneal_runs(week, dispatcher, heat, price, self.reorder, steps)
            loads = dispatcher.loads
            effort = Effort((1 - RUN_SECONDS) * effort.seconds, effort.steps - first.steps)
        sequencer = new_sequencer(loads, used, self.ranks, rng)
        for heat, price, steps in self._slices(LOADS, effort):
            anneal_loads(week, sequencer, heat, price, self.reorder, steps)
        schedule = _schedule_of(self.work, week, sequencer.best[: sequencer.counts[BEST]])
        return _Result(float(sequencer.costs[BEST]), sequencer, schedule)

    def _slices(self, cooling: Cooling, effort: Effort) -> Iterator[tuple[float, float, int]]:
        """The heat, the price of a fault and the steps of each call of a kernel; at least one."""
        began = time.perf_counter()
        done = 0
        share = 0.0
        most = max(1, int(effort.steps / SLICES))
        timed = self.search.iterations is None
        steps = min(most, 20) if timed else min(most, 2000)
        while share < 1:
            heat, price = (self.earning * a * (b / a) ** share for a, b in cooling)
            before = time.perf_counter()
            yield heat, price, steps
            now = time.perf_counter()
            done = done + steps
            share = max(done / max(1, effort.steps), (now - began) / effort.seconds)
            if self.search.stop.is_set():
                return
            if timed:
                aim = min(SLICE_SECONDS, effort.seconds / SLICES)
                steps = max(1, min(most, int(steps * min(4, aim / max(now - before, 1e-5)))))


def _runs_of(work: Workload, schedule: Schedule) -> Records:
    """A job that the schedule leaves out comes last on one of its lines."""
    jobs = list(work.jobs)
    lines = list(work.model.lines)
    planned = {run.product: run.line for line in lines for run in schedule.on(line)}
    runs = np.zeros(len(jobs), RUN)
    for run, name in zip(runs, (*planned, *(n for n in jobs if n not in planned)), strict=True):
        job = work.jobs[name]
        run["job"] = jobs.index(name)
        run["line"] = lines.index(planned.get(name) or next(iter(job.options)))
        run["kg"] = job.kg if name in planned or job.required else 0
    runs["first"] = runs["size"] = 1
    return runs


def _schedule_of(work: Workload, week: Week, loads: Records) -> Schedule:
    """`week` has just timed these loads."""
    jobs = list(work.jobs)
    lines = list(work.model.lines)
    runs: dict[str, Run] = {}
    for load in loads:
        name = jobs[load["job"]]
        start = round(week.jobs[load["job"]]["start"])
        run = runs.setdefault(name, Run(name, lines[load["line"]], start, []))
        run.sublots.append(Sublot(name, int(load["made"]), round(load["start"])))
    return Schedule(tuple(runs.values()))


def compile_kernels() -> None:
    """Compile both stages, or load them from the cache."""
    week = empty_week()
    dispatcher = new_dispatcher(np.zeros(0, RUN), 0, 0, new_rng(0))
    anneal_runs(week, dispatcher, 1.0, 1.0, True, 0)
    sequencer = new_sequencer(dispatcher.loads, 0, np.zeros(0, np.int64), dispatcher.rng)
    anneal_loads(week, sequencer, 1.0, 1.0, True, 0)

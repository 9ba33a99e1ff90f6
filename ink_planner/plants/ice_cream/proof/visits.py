"""A lower bound for a busy mix plant, which the tanks force to keep coming back to each base.

A visit is a row of sublots whose bases all lie in one set. In a visit a line can be given no more
than it runs off meanwhile, plus what its tanks then hold. So a long run needs many visits, each
with a changeover, or long ones, in which the mix plant idles. The model counts visits and hours,
and has no moments. It is a mixed-integer program for SCIP, since nearly all of it is continuous:
CP-SAT took many times as long on it. Amounts are tonnes, and times hours.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations
from typing import Any

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from ink_planner.core.cpsat import STOP_POLL_SECONDS
from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload

BUSY_SHARE = 0.8  # of the mix plant's time. With less work its changeovers cost no tonnes.
ROUNDING_SECONDS = 10  # for each visit, in the plan's favour
TOLERANCE = 1e-6  # SCIP's, as a share of the bound
RELATIVE_GAP = 1e-4


def is_mixer_busy(work: Workload) -> bool:
    seconds = sum(duration(job.kg, job.product.mix_rate) for job in work.jobs.values())
    available = work.model.week_end - work.past.free[MIX_PLANT]
    return work.real_tanks and bool(work.jobs) and seconds > BUSY_SHARE * available


class VisitsModel:
    """Of the products that need a run, at most `missing` go without."""

    def __init__(self, work: Workload, missing: int) -> None:
        self.work, self.model = work, work.model
        self.mip: Any = pywraplp.Solver.CreateSolver("SCIP")
        self.costs: list[Any] = []
        self.on: dict[tuple[str, str], Any] = {}  # by product and line
        self.tonnes: dict[tuple[str, str], Any] = {}
        self.follows: dict[tuple[str, str], Any] = {}  # how often one base follows another
        self.first: dict[str, Any] = {}  # whether the mix plant begins with a base
        self.span: dict[str, Any] = {}  # its hours on a base, idle ones included
        self.bases = sorted({job.product.recipe.base for job in work.jobs.values()})
        self._add_runs(missing)
        for line in self.model.lines:
            self._add_line(line)
        self._add_rework()
        self._add_mix_plant()
        for bases in self._sets_of_bases():
            self._add_visits(bases)
        self.mip.Minimize(self.mip.Sum(self.costs))

    def bound(self, seconds: float, nodes: int | None, should_stop: Callable[[], bool]) -> float:
        """What is proven when time or `nodes` run out, counted as in `Schedule.cost`."""
        if math.isfinite(seconds):
            self.mip.SetTimeLimit(max(1, int(1000 * seconds)))
        settings = ["misc/catchctrlc = FALSE", "separating/maxrounds = 0"]
        settings += ["separating/maxroundsroot = 5", "presolving/maxrestarts = 0"]
        settings += [] if nodes is None else [f"limits/totalnodes = {max(1, nodes)}"]
        self.mip.SetSolverSpecificParametersAsString("\n".join(settings))
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, RELATIVE_GAP)
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(STOP_POLL_SECONDS):
                if should_stop():
                    self.mip.InterruptSolve()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            status = self.mip.Solve(parameters)
        finally:
            finished.set()
            watcher.join()
        if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
            return -math.inf
        bound: float = self.mip.Objective().BestBound()
        return bound - TOLERANCE * abs(bound)

    def _made(self, product: str) -> Any:
        return self.mip.Sum(self.on[product, line] for line in self.work.jobs[product].options)

    def _amount(self, product: str) -> Any:
        return self.mip.Sum(self.tonnes[product, line] for line in self.work.jobs[product].options)

    def _running(self, product: str, line: str) -> Any:
        return self.tonnes[product, line] * (1000 / self.work.jobs[product].options[line].rate)

    def _add_runs(self, missing: int) -> None:
        mip, jobs = self.mip, self.work.jobs
        for name, job in jobs.items():
            for line, option in job.options.items():
                on = self.on[name, line] = mip.BoolVar("")
                tonnes = self.tonnes[name, line] = mip.NumVar(0, option.most / 1000, "")
                mip.Add(tonnes >= option.least / 1000 * on)
                mip.Add(tonnes <= option.most / 1000 * on)
                self.costs.append(-1000 * option.worth * tonnes)
            mip.Add(self._made(name) <= 1)
            mip.Add(self._made(name) >= int(job.pinned))
        required = [name for name, job in jobs.items() if job.required]
        mip.Add(mip.Sum(map(self._made, required)) >= len(required) - missing)

    def _add_line(self, line: str) -> None:
        """Each run has one before it and at most one behind it. Loops of two are forbidden; longer
        ones would take more time to rule out than they cost the bound."""
        mip, work = self.mip, self.work
        names = [name for name, job in work.jobs.items() if line in job.options]
        if not names:
            return
        free = work.past.free[line]
        pairs = [*(("", name) for name in names), *permutations(names, 2)]
        arcs = {pair: mip.NumVar(0, 1, "") for pair in pairs}
        busy = [self._running(name, line) for name in names]
        for (before, after), arc in arcs.items():
            holds = before or work.past.holds[line]
            gap = self.model.line_changeover(line, holds, after)
            if not before:
                gap = max(gap, work.jobs[after].options[line].earliest - free)
            busy.append(gap / HOUR * arc)
            self.costs.append(work.change_cost(line, holds, after) * arc)
        used = mip.Sum(arcs["", name] for name in names)
        mip.Add(used <= 1)
        for name in names:
            others = [other for other in names if other != name]
            on = self.on[name, line]
            mip.Add(used >= on)
            mip.Add(mip.Sum(arcs[other, name] for other in ("", *others)) == on)
            mip.Add(mip.Sum(arcs[name, other] for other in others) <= on)
            for other in others:
                mip.Add(arcs[name, other] + arcs[other, name] <= on)
        mip.Add(mip.Sum(busy) <= (self.model.week_end - free) / HOUR)

    def _add_rework(self) -> None:
        """A sublot takes one lot, so together the lots can claim no more mix than is made."""
        mip, work = self.mip, self.work
        claims: dict[str, list[Any]] = {name: [] for name in work.jobs}
        for name, hosts in work.hosts.items():
            doses = {host: mip.NumVar(0, math.inf, "") for host in hosts}
            mip.Add(mip.Sum(doses.values()) <= work.waste[name] / 1000)
            for host, dose in doses.items():
                claims[host].append(10_000 / hosts[host] * dose)
                self.costs.append(-self.model.gain(work.lot(name), work.jobs[host].product) * dose)
        for name, claimed in claims.items():
            mip.Add(mip.Sum(claimed) <= self._amount(name))

    def _add_mix_plant(self) -> None:
        """Its way through the bases is one path, given by how often each step is taken."""
        mip, work, bases = self.mip, self.work, self.bases
        most = sum(job.kg // self.model.min_sublot for job in work.jobs.values())
        self.follows = {pair: mip.IntVar(0, most, "") for pair in permutations(bases, 2)}
        self.first = {base: mip.BoolVar("") for base in bases}
        self.span = {base: mip.NumVar(0, math.inf, "") for base in bases}
        mip.Add(mip.Sum(self.first.values()) <= 1)
        for base in bases:
            leaving = mip.Sum(self.follows[base, other] for other in bases if other != base)
            mip.Add(leaving <= self._visits([base]))
            mixing = (
                self._amount(name) * (1000 / work.jobs[name].product.mix_rate)
                for name in self._products_of([base])
            )
            mip.Add(mip.Sum(mixing) <= self.span[base])
        holds, changes = work.past.holds[MIX_PLANT], self.model.mix_changeovers
        opening = (changes.get((holds, base), 0) / HOUR * self.first[base] for base in bases)
        changing = self._changing(bases) + mip.Sum(opening)
        seconds = self.model.week_end - work.past.free[MIX_PLANT] - self._last_run_off()
        mip.Add(mip.Sum(self.span.values()) + changing <= max(0, seconds) / HOUR)
        self.costs.append(self.model.mix_changeover_cost * changing)

    def _last_run_off(self) -> float:
        """Seconds from the end of the last sublot until it has reached a tank, aged and run."""
        model, seconds = self.model, []
        for job in self.work.jobs.values():
            mix_rate = job.product.mix_rate
            for line, option in job.options.items():
                kg = min(model.min_sublot, model.lines[line].tank_kg)
                running = kg / option.rate * min(1, mix_rate / option.rate)
                seconds.append(HOUR * (model.min_sublot / mix_rate + running))
        return min(seconds) + model.min_aging - ROUNDING_SECONDS

    def _sets_of_bases(self) -> Iterator[tuple[str, ...]]:
        """Those of one or two bases, and those that lack one or two."""
        count = len(self.bases)
        for size in sorted({1, 2, count - 2, count - 1} & set(range(1, count + 1))):
            yield from combinations(self.bases, size)

    def _products_of(self, bases: Sequence[str]) -> list[str]:
        return [name for name, job in self.work.jobs.items() if job.product.recipe.base in bases]

    def _visits(self, bases: Sequence[str]) -> Any:
        entering = (n for (a, b), n in self.follows.items() if a not in bases and b in bases)
        return self.mip.Sum([*entering, *(self.first[base] for base in bases)])

    def _changing(self, bases: Sequence[str]) -> Any:
        """The hours of changeover among these bases."""
        return self.mip.Sum(
            self.model.mix_changeovers.get(pair, 0) / HOUR * self.follows[pair]
            for pair in permutations(bases, 2)
        )

    def _add_visits(self, bases: Sequence[str]) -> None:
        mip, jobs = self.mip, self.work.jobs
        products = self._products_of(bases)
        visits, hours = mip.NumVar(0, math.inf, ""), mip.NumVar(0, math.inf, "")
        mip.Add(visits == self._visits(bases))
        mip.Add(hours == mip.Sum(self.span[base] for base in bases) + self._changing(bases))
        for name in products:
            mip.Add(visits >= self._made(name))
        for line in self.model.lines:
            rates = {p: jobs[p].options[line].rate for p in products if line in jobs[p].options}
            # The tanks last longest with a slow product, so the faster ones get their own limit.
            for slowest in sorted(set(rates.values())):
                names = [name for name, rate in rates.items() if rate >= slowest]
                running = mip.Sum(self._running(name, line) for name in names)
                mip.Add(running <= hours + self._stored(line, names) / HOUR * visits)

    def _stored(self, name: str, products: Sequence[str]) -> float:
        """The most seconds by which a line can run longer on one visit's mix than the visit took.

        Either the visit fills each tank once, or some loads have run off before the last one is
        filled. Those ran between the aging of the first load and the cleaning of the last tank.
        """
        model, line = self.model, self.model.lines[name]
        jobs = [self.work.jobs[product] for product in products]
        paces = [(HOUR / job.product.mix_rate, HOUR / job.options[name].rate) for job in jobs]
        ahead = max(0, *(line.tank_kg * (running - mixing) for mixing, running in paces))
        first_kg = min(model.min_sublot, line.tank_kg)
        first_aged = min((model.min_sublot + first_kg) * mixing for mixing, _ in paces)
        first_aged += model.min_aging
        last_piped = max(model.min_sublot * mixing for mixing, _ in paces)
        others = (line.capacity - line.tank_kg) * max(running for _, running in paces)
        refilled = last_piped + ahead + others - first_aged - model.tank_cleaning
        return max(len(line.tanks) * ahead, refilled) + ROUNDING_SECONDS

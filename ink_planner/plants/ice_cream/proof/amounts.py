"""The best amounts, doses and starts for a schedule's order of work: a linear program.

Each rule keeps a margin, so that it still holds once the answer is rounded to kg and seconds.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.blending import treatment_free
from ink_planner.plants.ice_cream.timing.earliest import move_early
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule

ROUNDING_SECONDS = 4
MOST_MILLISECONDS = 2000


def best_amounts(work: Workload, schedule: Schedule) -> Schedule | None:
    """Every sublot keeps its place in the mix plant, its tanks and its lot."""
    return _Program(work, schedule).solve()


class _Program:
    """Variables are found by the identity of their run or sublot."""

    def __init__(self, work: Workload, schedule: Schedule) -> None:
        self.work, self.model, self.schedule = work, work.model, schedule
        self.lp: Any = pywraplp.Solver.CreateSolver("GLOP")
        self.start: dict[int, Any] = {}
        self.before: dict[int, Any] = {}  # the kg of its run that come before a sublot
        self.after: dict[int, Any] = {}  # the same with the sublot itself
        self.dose: dict[int, Any] = {}
        self.gains: list[Any] = []
        for line in self.model.lines:
            self._add_line(line)
        self._add_mix_plant()
        self._add_tanks()
        self._add_doses()

    def solve(self) -> Schedule | None:
        self.lp.Maximize(self.lp.Sum(self.gains))
        self.lp.SetTimeLimit(MOST_MILLISECONDS)
        if self.lp.Solve() != pywraplp.Solver.OPTIMAL:
            return None
        schedule = Schedule(tuple(map(self._rounded, self.schedule.runs)))
        move_early(self.work, schedule)
        return schedule

    def _rounded(self, run: Run) -> Run:
        def whole(variable: Any) -> int:
            return int(variable.solution_value() + 1e-3)

        sublots = []
        for sublot in run.sublots:
            key = id(sublot)
            kg = whole(self.after[key]) - whole(self.before[key])
            room = kg * self.work.hosts[sublot.lot][run.product] // 10_000 if sublot.dose else 0
            dose = min(room, whole(self.dose[key])) if sublot.dose else 0
            sublots.append(replace(sublot, kg=kg, start=whole(self.start[key]), dose=dose))
        return Run(run.product, run.line, whole(self.start[id(run)]), sublots)

    def _add_line(self, line: str) -> None:
        lp, model, tank = self.lp, self.model, self.model.lines[line].tank_kg
        free, holds = self.work.past.free[line], self.work.past.holds[line]
        for run in self.schedule.on(line):
            job = self.work.jobs[run.product]
            option = job.options[line]
            start = self.start[id(run)] = lp.NumVar(
                job.time or option.earliest, job.time or model.week_end, ""
            )
            lp.Add(start >= free + model.line_changeover(line, holds, run.product))
            made = lp.NumVar(0, 0, "")
            for sublot in run.sublots:
                key, loads = id(sublot), -(-sublot.kg // tank)
                self.start[key] = lp.NumVar(0, model.week_end, "")
                self.before[key], made = made, lp.NumVar(0, option.most, "")
                self.after[key] = made
                lp.Add(made - self.before[key] >= max(model.min_sublot, (loads - 1) * tank + 1))
                lp.Add(made - self.before[key] <= loads * tank)
            made.SetLb(option.least)
            free, holds = start + (made + 1) * (HOUR / option.rate) + 1, run.product
            lp.Add(free <= option.latest)
            self.gains.append(option.worth * made)

    def _add_mix_plant(self) -> None:
        free, base = self.work.past.free[MIX_PLANT], self.work.past.holds[MIX_PLANT]
        for sublot in self.schedule.mix_order():
            key, product = id(sublot), self.model.products[sublot.product]
            change = self.model.mix_changeovers.get((base, product.recipe.base), 0)
            self.lp.Add(self.start[key] >= free + change)
            mixing = (self.after[key] - self.before[key] + 1) * (HOUR / product.mix_rate)
            free, base = self.start[key] + mixing + 1, product.recipe.base

    def _add_tanks(self) -> None:
        lp, model = self.lp, self.model
        free: dict[str, Any] = dict(self.work.past.free)
        done: dict[int, int] = defaultdict(int)
        for booking in self.schedule.bookings(self.work):
            run, key, product = booking.run, id(booking.sublot), model.products[booking.run.product]
            mixing, running = HOUR / product.mix_rate, HOUR / product.routes[run.line].rate
            margin = mixing + running + ROUNDING_SECONDS
            low = done[key]
            done[key] += booking.load.kg
            high = (
                self.after[key] - self.before[key] if done[key] == booking.sublot.kg else done[key]
            )
            piped = self.start[key] + model.min_sublot * mixing
            need = self.start[id(run)] + self.before[key] * running
            rest = need + low * running - piped - high * mixing
            lp.Add(rest >= model.min_aging + margin)
            lp.Add(rest <= model.max_aging - margin)
            lp.Add(piped + low * mixing >= free[booking.tank])
            free[booking.tank] = need + high * running + model.tank_cleaning + margin

    def _add_doses(self) -> None:
        lp, work = self.lp, self.work
        doses, treated = defaultdict(list), treatment_free(work)
        for sublot in self.schedule.mix_order():
            if not sublot.dose:
                continue
            key, lot = id(sublot), work.lot(sublot.lot)
            dose = self.dose[key] = lp.NumVar(self.model.min_dose, work.waste[lot.name], "")
            share = work.hosts[lot.name][sublot.product] / 10_000
            lp.Add(dose <= share * (self.after[key] - self.before[key]))
            begun = lp.NumVar(lot.ready, lot.expires, "")
            if self.model.cumulative_treatment:
                lp.Add(begun >= treated)
            treated = begun + dose * (lot.treatment.seconds_per_tonne / 1000) + 1
            lp.Add(self.start[key] >= treated)
            lp.Add(self.start[key] <= lot.expires)
            doses[lot.name].append(dose)
            self.gains.append(self.model.gain(lot, work.jobs[sublot.product].product) / 1000 * dose)
        for name, amounts in doses.items():
            lp.Add(lp.Sum(amounts) <= work.waste[name])

"""Gives the runs of a routing their amounts and moments."""

from typing import Any

from ortools.sat.python import cp_model

from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.proof.routing import Routing, Var
from ink_planner.plants.ice_cream.state.workload import Job, Workload
from ink_planner.plants.ice_cream.timing.schedule import Schedule


class LineModel(Routing):
    def __init__(self, work: Workload, missing: int) -> None:
        super().__init__(work, missing)
        self.kg_on: dict[tuple[str, str], Var] = {}
        self.kg: dict[str, Var] = {}
        self.start: dict[str, Var] = {}
        self.end: dict[str, Var] = {}
        for name, job in work.jobs.items():
            self._add_run(name, job)
        for (line, before, after), follows in self.follows.items():
            ready = self.end[before] if before else work.past.free[line]
            gap = self.gaps[line, before, after]
            self.cp.add(self.start[after] >= ready + gap).only_enforce_if(follows)
        self._add_positions()
        if work.real_tanks:
            self._add_mix_capacity()

    def moment(self, earliest: int = 0) -> Var:
        return self.cp.new_int_var(min(earliest, self.model.week_end), self.model.week_end, "")

    def takes(self, seconds: Any, kg: Any, rate: int) -> cp_model.Constraint:
        """`seconds` is how long `kg` takes, rounded up."""
        return self.cp.add_linear_constraint(rate * seconds - HOUR * kg, 0, rate - 1)

    def hint_runs(self, schedule: Schedule) -> None:
        self.hint_routes(schedule)
        amounts = {(run.product, run.line): run.kg for run in schedule.runs}
        for (name, line), kg in self.kg_on.items():
            amount, rate = amounts.get((name, line), 0), self.work.jobs[name].options[line].rate
            self.cp.add_hint(kg, amount)
            self.cp.add_hint(self.length[name, line], duration(amount, rate))
        for run in schedule.runs:
            self.cp.add_hint(self.start[run.product], run.start)

    def _add_run(self, name: str, job: Job) -> None:
        cp = self.cp
        earliest = min(option.earliest for option in job.options.values())
        start, end = self.start[name], self.end[name] = self.moment(earliest), self.moment(earliest)
        for line, option in job.options.items():
            on = self.on[name, line]
            kg = self.kg_on[name, line] = cp.new_int_var(0, option.most, "")
            cp.add(kg >= option.least * on)
            cp.add(kg <= option.most * on)
            self.takes(self.length[name, line], kg, option.rate)
            cp.add(start >= option.earliest).only_enforce_if(on)
            cp.add(end <= option.latest).only_enforce_if(on)
            self.costs.append(-option.worth * kg)
        self.kg[name] = cp.new_int_var(0, job.kg, "")
        cp.add(self.kg[name] == sum(self.kg_on[name, line] for line in job.options))
        cp.add(end == start + sum(self.length[name, line] for line in job.options))
        if job.time is not None:
            cp.add(start == job.time)

    def _add_positions(self) -> None:
        jobs = self.work.jobs
        if all(job.position is None for job in jobs.values()):
            return
        place = {name: self.cp.new_int_var(0, len(jobs), "") for name in jobs}
        for (_, before, after), follows in self.follows.items():
            behind = place[before] + int(jobs[before].is_first_run) if before else 0
            self.cp.add(place[after] == behind).only_enforce_if(follows)
        for name, job in jobs.items():
            if job.position is not None:
                self.cp.add(place[name] == job.position)

    def _add_mix_capacity(self) -> None:
        mixing = []
        for name, job in self.work.jobs.items():
            mixing.append(self.moment())
            self.cp.add(job.product.mix_rate * mixing[-1] >= HOUR * self.kg[name])
        self.cp.add(sum(mixing) <= self.mixing_time())

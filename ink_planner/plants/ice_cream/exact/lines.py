"""What both models share: each product's line, amount and place, and one circuit per line."""

from typing import Any

from ortools.sat.python import cp_model

from ink_planner.plants.ice_cream.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.schedule import Schedule
from ink_planner.plants.ice_cream.timing import duration
from ink_planner.plants.ice_cream.workload import Job, Workload

Var = cp_model.IntVar
Values = cp_model.CpSolver | cp_model.CpSolverSolutionCallback


class LineModel:
    """Of the products that need a run, at most `missing` go without."""

    def __init__(self, work: Workload, missing: int) -> None:
        self.work, self.model, self.cp = work, work.model, cp_model.CpModel()
        self.costs: list[Any] = []
        self.on: dict[tuple[str, str], Var] = {}  # by product and line
        self.kg_on: dict[tuple[str, str], Var] = {}
        self.length: dict[tuple[str, str], Var] = {}
        self.made: dict[str, Var] = {}
        self.kg: dict[str, Var] = {}
        self.start: dict[str, Var] = {}
        self.end: dict[str, Var] = {}
        self.follows: dict[tuple[str, str, str], Var] = {}  # line, before ("" for none), after
        for name, job in work.jobs.items():
            self._add_run(name, job)
        for line in self.model.lines:
            self._add_circuit(line)
        self._add_positions()
        self.left_out = sum(1 - self.made[name] for name, job in work.jobs.items() if job.required)
        self.cp.add(self.left_out <= missing)
        self._add_mix_capacity()

    def moment(self, earliest: int = 0) -> Var:
        return self.cp.new_int_var(min(earliest, self.model.week_end), self.model.week_end, "")

    def takes(self, seconds: Any, kg: Any, rate: int) -> cp_model.Constraint:
        """`seconds` is how long `kg` takes, rounded up."""
        return self.cp.add_linear_constraint(rate * seconds - HOUR * kg, 0, rate - 1)

    def hint_runs(self, schedule: Schedule) -> None:
        runs = {run.product: run for run in schedule.runs}
        for (name, line), on in self.on.items():
            here = name in runs and runs[name].line == line
            kg = runs[name].kg if here else 0
            self.cp.add_hint(on, here)
            self.cp.add_hint(self.kg_on[name, line], kg)
            self.cp.add_hint(
                self.length[name, line], duration(kg, self.work.jobs[name].options[line].rate)
            )
        for name, run in runs.items():
            self.cp.add_hint(self.start[name], run.start)
        pairs = self.pairs_of(schedule)
        for key, follows in self.follows.items():
            self.cp.add_hint(follows, key in pairs)

    def pairs_of(self, schedule: Schedule) -> set[tuple[str, str, str]]:
        rows = {line: [run.product for run in schedule.on(line)] for line in self.model.lines}
        return {
            (line, *pair)
            for line, row in rows.items()
            for pair in zip(["", *row], row, strict=False)
        }

    def lines_in(self, values: Values) -> dict[str, tuple[str, ...]]:
        order = sorted(self.work.jobs, key=lambda name: values.value(self.start[name]))
        return {
            line: tuple(p for p in order if (p, line) in self.on and values.value(self.on[p, line]))
            for line in self.model.lines
        }

    def _add_run(self, name: str, job: Job) -> None:
        cp = self.cp
        earliest = min(option.earliest for option in job.options.values())
        start, end = self.start[name], self.end[name] = self.moment(earliest), self.moment(earliest)
        for line, option in job.options.items():
            on = self.on[name, line] = cp.new_bool_var("")
            kg = self.kg_on[name, line] = cp.new_int_var(0, option.most, "")
            length = self.length[name, line] = cp.new_int_var(
                0, duration(option.most, option.rate), ""
            )
            cp.add(kg >= option.least * on)
            cp.add(kg <= option.most * on)
            self.takes(length, kg, option.rate)
            cp.add(start >= option.earliest).only_enforce_if(on)
            self.costs.append(-option.worth * kg)
        made = self.made[name] = cp.new_bool_var("")
        self.kg[name] = cp.new_int_var(0, job.kg, "")
        cp.add(made == sum(self.on[name, line] for line in job.options))
        cp.add(self.kg[name] == sum(self.kg_on[name, line] for line in job.options))
        cp.add(end == start + sum(self.length[name, line] for line in job.options))
        if job.time is not None:
            cp.add(start == job.time)
        if any(pin.batch == job.batch for pin in self.work.plan.pins):
            cp.add(made == 1)

    def _add_circuit(self, line: str) -> None:
        cp, work = self.cp, self.work
        names = [name for name, job in work.jobs.items() if line in job.options]
        if not names:
            return
        free, idle = work.past.free[line], cp.new_bool_var("")
        arcs: list[Any] = [(0, 0, idle)]
        busy: list[Any] = [self.length[name, line] for name in names]
        for node, after in enumerate(names, 1):
            cp.add_implication(idle, ~self.on[after, line])
            arcs += [(node, node, ~self.on[after, line]), (node, 0, cp.new_bool_var(""))]
            for other, before in enumerate(["", *names]):
                if before == after:
                    continue
                follows = self.follows[line, before, after] = cp.new_bool_var("")
                arcs.append((other, node, follows))
                holds = before or work.past.holds[line]
                gap = self.model.line_changeover(line, holds, after)
                if not before:
                    gap = max(gap, work.jobs[after].options[line].earliest - free)
                ready = self.end[before] if before else free
                cp.add(self.start[after] >= ready + gap).only_enforce_if(follows)
                busy.append(gap * follows)
                self.costs.append(work.change_cost(line, holds, after) * follows)
        cp.add_circuit(arcs)
        cp.add(sum(busy) <= self.model.week_end - free)  # redundant, but it makes the bound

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
        """In slack mode the end of a sublot need not age, so only real tanks bound the mixing."""
        if not self.work.real_tanks:
            return
        mixing = []
        for name, job in self.work.jobs.items():
            mixing.append(self.moment())
            self.cp.add(job.product.mix_rate * mixing[-1] >= HOUR * self.kg[name])
        fastest = max(job.product.mix_rate for job in self.work.jobs.values())
        last = duration(self.model.min_sublot, fastest) + self.model.min_aging
        self.cp.add(sum(mixing) <= self.model.week_end - last - self.work.past.free[MIX_PLANT])

"""What every model shares: each product's line, and one circuit per line."""

from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Lot
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.schedule import Schedule

Var = cp_model.IntVar
Values = cp_model.CpSolver | cp_model.CpSolverSolutionCallback
Arc = tuple[str, str, str]  # line, the product before ("" for none), the product after


class Routing:
    """Of the products that need a run, at most `missing` go without."""

    def __init__(self, work: Workload, missing: int) -> None:
        self.work, self.model, self.cp = work, work.model, cp_model.CpModel()
        self.costs: list[Any] = []
        self.mix_changing = 0 if missing else self._least_mix_changing()
        self.on: dict[tuple[str, str], Var] = {}  # by product and line
        self.length: dict[tuple[str, str], Var] = {}  # seconds
        self.made: dict[str, Var] = {}
        self.follows: dict[Arc, Var] = {}
        self.gaps: dict[Arc, int] = {}  # the least seconds between the two
        cp = self.cp
        for name, job in work.jobs.items():
            for line, option in job.options.items():
                longest = duration(option.most, option.rate)
                on = self.on[name, line] = cp.new_bool_var("")
                length = self.length[name, line] = cp.new_int_var(0, longest, "")
                cp.add(length <= longest * on)
                cp.add(length >= option.least * HOUR // option.rate * on)
            self.made[name] = cp.new_bool_var("")
            cp.add_exactly_one(~self.made[name], *(self.on[name, line] for line in job.options))
            if job.pinned:
                cp.add(self.made[name] == 1)
        for line in self.model.lines:
            self._add_circuit(line)
        self.left_out = sum(1 - self.made[name] for name, job in work.jobs.items() if job.required)
        cp.add(self.left_out <= missing)

    @classmethod
    def size(cls, work: Workload) -> int:
        """About how many terms the model has."""
        arcs = sum(len(job.options) for job in work.jobs.values()) * len(work.jobs)
        return arcs + 2 * sum(map(len, work.hosts.values()))

    def hint_routes(self, schedule: Schedule) -> None:
        rows = {line: [run.product for run in schedule.on(line)] for line in self.model.lines}
        arcs = {
            (line, *pair)
            for line, row in rows.items()
            for pair in zip(["", *row], row, strict=False)
        }
        for (name, line), on in self.on.items():
            self.cp.add_hint(on, name in rows[line])
        for arc, follows in self.follows.items():
            self.cp.add_hint(follows, arc in arcs)

    def lines_in(self, values: Values) -> dict[str, tuple[str, ...]]:
        behind = {arc[:2]: arc[2] for arc, follows in self.follows.items() if values.value(follows)}
        lines = {}
        for line in self.model.lines:
            row = [""]
            while (line, row[-1]) in behind:
                row.append(behind[line, row[-1]])
            lines[line] = tuple(row[1:])
        return lines

    def mixing_time(self) -> int:
        """With real tanks the last mix must still pass into a tank and age."""
        fastest = max(job.product.mix_rate for job in self.work.jobs.values())
        last = duration(self.model.min_sublot, fastest) + self.model.min_aging
        return self.model.week_end - last - self.work.past.free[MIX_PLANT] - self.mix_changing

    def add_lumped_rework(self) -> dict[str, list[tuple[Lot, Var]]]:
        """Rework without sublots. Gives per product the kg of its mix that each lot claims: a
        sublot takes one lot, so together they can claim no more than is made."""
        cp, work = self.cp, self.work
        claims = defaultdict(list)
        for name, hosts in work.hosts.items():
            lot, doses = work.lot(name), []
            for host, share in hosts.items():
                job = work.jobs[host]
                largest = max(self.model.lines[line].capacity for line in job.options)
                in_time = (lot.expires - work.past.free[MIX_PLANT]) * job.product.mix_rate // HOUR
                mix = cp.new_int_var(0, min(job.kg, in_time + largest), "")
                doses.append(cp.new_int_var(0, work.waste[name], ""))
                cp.add(10_000 * doses[-1] <= share * mix)
                claims[host].append((lot, mix))
                self.costs.append(-self.model.gain(lot, job.product) / 1000 * doses[-1])
            cp.add(sum(doses) <= work.waste[name])
        return claims

    def minimise_relaxed(self, changing: Any = None) -> None:
        """`changing` is the mix plant's seconds of changeover, where the model has them."""
        seconds = self.mix_changing if changing is None else changing
        self.cp.minimize(sum(self.costs) + seconds * (self.model.mix_changeover_cost / HOUR))

    def _least_mix_changing(self) -> int:
        """Seconds. Every base that must be mixed, but the first, needs a changeover."""
        jobs, changes = self.work.jobs.values(), self.model.mix_changeovers
        holds = self.work.past.holds[MIX_PLANT]
        sources = {job.product.recipe.base for job in jobs} | ({holds} if holds else set())
        needed = {job.product.recipe.base for job in jobs if job.required} - {holds}
        seconds = sorted(
            min((changes.get((source, base), 0) for source in sources - {base}), default=0)
            for base in needed
        )
        return sum(seconds if holds else seconds[:-1])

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
                self.gaps[line, before, after] = gap
                busy.append(gap * follows)
                self.costs.append(work.change_cost(line, holds, after) * follows)
        cp.add_circuit(arcs)
        cp.add(sum(busy) <= self.model.week_end - free)

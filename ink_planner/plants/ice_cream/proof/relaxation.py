"""A model with moments but without sublots, whose optimum no plan with real tanks can beat.

It keeps the lines whole. Of the mix plant and the tanks it keeps only what must hold in any plan:
total capacity, the first sublot of each run, and how much mix can be started before a lot expires.
"""

from ink_planner.plants.ice_cream.plant.durations import duration, lead
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT, Lot
from ink_planner.plants.ice_cream.proof.lines import LineModel
from ink_planner.plants.ice_cream.proof.routing import Values, Var
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import Feeding, Layout


class Relaxation(LineModel):
    def __init__(self, work: Workload, missing: int) -> None:
        super().__init__(work, missing)
        self._add_first_sublots()
        for host, claims in self.add_lumped_rework().items():
            self.cp.add(sum(mix for _, mix in claims) <= self.kg[host])
            for lot, mix in claims:
                for line in work.jobs[host].options if lot.expires < self.model.week_end else ():
                    self._limit_by_expiry(mix, lot, host, line)
        self.minimise_relaxed()

    @classmethod
    def size(cls, work: Workload) -> int:
        routes = sum(len(work.jobs[p].options) for hosts in work.hosts.values() for p in hosts)
        return 2 * super().size(work) + 3 * routes * len(work.jobs)

    def layout_in(self, values: Values) -> Layout:
        feeding = {name: Feeding(values.value(kg) or None) for name, kg in self.kg.items()}
        return Layout(self.lines_in(values), feeding)

    def _add_first_sublots(self) -> None:
        """The lines cannot all be the first to get mix."""
        cp, model, intervals = self.cp, self.model, []
        for name, job in self.work.jobs.items():
            mixed = self.moment(self.work.past.free[MIX_PLANT])
            seconds = duration(model.min_sublot, job.product.mix_rate)
            intervals.append(
                cp.new_optional_fixed_size_interval_var(mixed, seconds, self.made[name], "")
            )
            first = min(model.min_sublot, *(model.lines[line].tank_kg for line in job.options))
            ready = mixed + lead(model, job.product, first)
            cp.add(self.start[name] >= ready).only_enforce_if(self.made[name])
        cp.add_no_overlap(intervals)

    def _limit_by_expiry(self, mix: Var, lot: Lot, host: str, name: str) -> None:
        """Once the last sublot with this lot is in its tanks, all such mix is there or has run."""
        cp, model, job = self.cp, self.model, self.work.jobs[host]
        line, rate, on = model.lines[name], job.options[name].rate, self.on[host, name]
        pace = job.product.mix_rate
        filled = lot.expires + duration(model.min_sublot, pace) + duration(line.capacity, pace)
        running = cp.new_bool_var("")
        cp.add(self.start[host] <= filled).only_enforce_if(running)
        ran = rate * (filled + 1 - self.start[host])
        cp.add(HOUR * (mix - line.capacity) <= ran).only_enforce_if(on, running)
        cp.add(mix <= line.capacity).only_enforce_if(on, ~running)
        # The run before it, if it goes on after that, needs one tank, and two to pass between them.
        one, two = cp.new_bool_var(""), cp.new_bool_var("")
        cp.add(mix <= line.capacity - line.tank_kg).only_enforce_if(on, one)
        cp.add(mix <= max(0, line.capacity - 2 * line.tank_kg)).only_enforce_if(on, two)
        for before, other in self.work.jobs.items():
            if (follows := self.follows.get((name, before, host))) is None:
                continue
            cp.add(self.end[before] <= filled).only_enforce_if(follows, ~one)
            if model.min_aging:
                draining = duration(line.tank_kg, other.options[name].rate) + 1
                single = cp.new_bool_var("")
                cp.add(self.kg[before] <= line.tank_kg).only_enforce_if(single)
                cp.add(self.end[before] <= filled + draining).only_enforce_if(
                    follows, ~two, ~single
                )

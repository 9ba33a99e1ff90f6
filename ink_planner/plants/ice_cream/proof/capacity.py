"""The leanest relaxation: hours on the lines and in the mix plant, with no moments at all.

CP-SAT solves it in about a second where the other models take minutes. A run's length is rounded
down to the second, and the part of a second left over always counts in the plan's favour.
"""

from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.proof.routing import Routing, Values
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.layout import Feeding, Layout

PRECISION = 1000  # of the mix plant's seconds


class CapacityModel(Routing):
    def __init__(self, work: Workload, missing: int) -> None:
        super().__init__(work, missing)
        claims, mixing = self.add_lumped_rework(), []
        for name, job in work.jobs.items():
            made = []  # kg times seconds in an hour, at most
            for line, option in job.options.items():
                length, on = self.length[name, line], self.on[name, line]
                self.cp.add(length <= option.most * HOUR // option.rate * on)
                made.append(option.rate * (length + on))
                self.costs.append(
                    -option.worth / HOUR * (made[-1] if option.worth > 0 else option.rate * length)
                )
                mixing.append(PRECISION * option.rate // job.product.mix_rate * length)
            self.cp.add(HOUR * sum(mix for _, mix in claims[name]) <= sum(made))
        if work.real_tanks:
            self.cp.add(sum(mixing) <= PRECISION * self.mixing_time())
        self.minimise_relaxed()

    def layout_in(self, values: Values) -> Layout:
        lines, feeding = self.lines_in(values), {}
        for line, row in lines.items():
            for name in row:
                rate = self.work.jobs[name].options[line].rate
                feeding[name] = Feeding((values.value(self.length[name, line]) + 1) * rate // HOUR)
        return Layout(lines, feeding)

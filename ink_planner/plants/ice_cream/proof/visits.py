"""What the tanks force on a busy mix plant: it must keep coming back to each base.

A visit is a row of sublots of one base. During it a line can take no more than fills its tanks,
plus what it runs off meanwhile. So a long run needs many visits, each with a changeover, or long
ones, in which the mix plant idles. And a line on another base runs dry unless the visit ends.
"""

from collections import defaultdict
from itertools import permutations
from typing import Any

from ink_planner.plants.ice_cream.plant.durations import duration
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.proof.capacity import PRECISION, CapacityModel
from ink_planner.plants.ice_cream.proof.routing import Routing, Var
from ink_planner.plants.ice_cream.state.workload import Workload

BUSY_SHARE = 0.95  # of the mix plant's time. With less work its changeovers cost no tonnes.
ROUNDING_SECONDS = 10  # for each visit, in the plan's favour


def is_mixer_busy(work: Workload) -> bool:
    jobs = work.jobs.values()
    seconds = sum(duration(job.kg, job.product.mix_rate) for job in jobs)
    bases = {job.product.recipe.base for job in jobs}
    available = work.model.week_end - work.past.free[MIX_PLANT]
    return work.real_tanks and len(bases) > 1 and seconds > BUSY_SHARE * available


class VisitsModel(CapacityModel):
    """It leaves out the order on each line, which would make it too slow to prove anything."""

    def minimise_relaxed(self, changing: Any = None) -> None:
        super().minimise_relaxed(_add_visits(self))

    def _add_circuit(self, line: str) -> None:
        """Each run has at least its shortest changeover."""
        work, holds = self.work, self.work.past.holds[line]
        names = [name for name, job in work.jobs.items() if line in job.options]
        busy: list[Any] = []
        for name in names:
            before = (holds, *(other for other in names if other != name))
            seconds = min(self.model.line_changeover(line, other, name) for other in before)
            cost = min(work.change_cost(line, other, name) for other in before)
            busy += [self.length[name, line], seconds * self.on[name, line]]
            self.costs.append(cost * self.on[name, line])
        if names:
            self.cp.add(sum(busy) <= self.model.week_end - work.past.free[line])


def _add_visits(routing: Routing) -> Any:
    """Gives the seconds of changeover in the mix plant."""
    cp, work = routing.cp, routing.work
    products = defaultdict(list)
    for name, job in work.jobs.items():
        products[job.product.recipe.base].append(name)
    visits, changing = _add_changeovers(routing, products)
    available = routing.mixing_time() + routing.mix_changing
    spans = {base: cp.new_int_var(0, max(0, available), "") for base in products}
    for base, names in products.items():
        mixing = [
            PRECISION * option.rate // work.jobs[name].product.mix_rate * routing.length[name, line]
            for name in names
            for line, option in work.jobs[name].options.items()
        ]
        cp.add(sum(mixing) <= PRECISION * spans[base])
        for name in names:
            cp.add(visits[base] >= routing.made[name])
        for line in work.model.lines:
            _limit_line(routing, line, names, spans[base], visits[base])
    cp.add(sum(spans.values()) + changing <= available)
    cp.add(changing >= routing.mix_changing)
    return changing


def _add_changeovers(
    routing: Routing, products: dict[str, list[str]]
) -> tuple[dict[str, Var], Any]:
    """How often each base is visited, and follows each other one."""
    cp, work = routing.cp, routing.work
    most = sum(job.kg // work.model.min_sublot for job in work.jobs.values())
    changes, holds = work.model.mix_changeovers, work.past.holds[MIX_PLANT]
    follows = {pair: cp.new_int_var(0, most, "") for pair in permutations(products, 2)}
    first = {base: cp.new_bool_var("") for base in products}
    last = {base: cp.new_bool_var("") for base in products}
    cp.add_at_most_one(first.values())
    visits = {base: cp.new_int_var(0, most, "") for base in products}
    for base in products:
        others = [other for other in products if other != base]
        cp.add(visits[base] == first[base] + sum(follows[other, base] for other in others))
        cp.add(visits[base] == last[base] + sum(follows[base, other] for other in others))
        cp.add(visits[base] <= 1 + sum(visits[other] for other in others))
    seconds = sum(changes.get(pair, 0) * count for pair, count in follows.items())
    return visits, seconds + sum(changes.get((holds, base), 0) * first[base] for base in products)


def _limit_line(routing: Routing, line: str, names: list[str], span: Var, visits: Var) -> None:
    """`names` are the products of the base that is visited."""
    cp, work, model = routing.cp, routing.work, routing.model
    capacity = model.lines[line].capacity
    rates = {name: job.options[line].rate for name, job in work.jobs.items() if line in job.options}
    for name in (name for name in names if name in rates):
        # New mix cannot be run off until it has aged, unless the visit is too short to fill up.
        aging = min(model.min_aging, capacity * HOUR // work.jobs[name].product.mix_rate)
        stored = max(0, duration(capacity, rates[name]) - aging) + ROUNDING_SECONDS
        cp.add(routing.length[name, line] <= span + stored * visits)
    if others := [name for name in rates if name not in names]:
        # Mix reaches the tanks a least sublot after it is started, so a visit may overlap the last.
        slowest = min(work.jobs[name].product.mix_rate for name in others)
        stored = duration(capacity, min(rates[name] for name in others))
        stored += duration(model.min_sublot, slowest) + ROUNDING_SECONDS
        running = sum(routing.length[name, line] for name in others)
        week = model.week_end - work.past.free[MIX_PLANT]
        cp.add(running <= week - span + stored * visits)

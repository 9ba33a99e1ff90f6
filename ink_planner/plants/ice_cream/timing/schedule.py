"""A solver's answer for the open work."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ink_planner.plants.ice_cream.plant.durations import Load, duration, loads_of
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload


@dataclass(slots=True)
class Sublot:
    product: str
    kg: int
    start: int = 0
    lot: str = ""
    dose: int = 0


@dataclass(slots=True)
class Run:
    product: str
    line: str
    start: int
    sublots: list[Sublot]

    @property
    def kg(self) -> int:
        return sum(sublot.kg for sublot in self.sublots)

    def end(self, work: Workload) -> int:
        return self.start + duration(self.kg, work.jobs[self.product].options[self.line].rate)

    def placed(self) -> Iterator[tuple[int, Sublot]]:
        """Each sublot, after the kg that come before it."""
        before = accumulate((sublot.kg for sublot in self.sublots), initial=0)
        return zip(before, self.sublots, strict=False)


@dataclass(frozen=True, slots=True)
class Booking:
    """A load in its tank."""

    run: Run
    sublot: Sublot
    load: Load
    tank: str


@dataclass(frozen=True)
class Schedule:
    runs: tuple[Run, ...]

    def on(self, line: str) -> list[Run]:
        return sorted((run for run in self.runs if run.line == line), key=lambda run: run.start)

    def routes(self) -> set[tuple[str, str]]:
        return {(run.product, run.line) for run in self.runs}

    def leaves_unused(self, work: Workload) -> bool:
        """Whether a run falls short, or waste that has a host is left over."""
        short = any(run.kg < work.jobs[run.product].options[run.line].most for run in self.runs)
        dosed = sum(sublot.dose for sublot in self.mix_order())
        return short or dosed < sum(work.waste[name] for name in work.hosts)

    def mix_order(self) -> list[Sublot]:
        return sorted((s for run in self.runs for s in run.sublots), key=lambda s: s.start)

    def missing(self, work: Workload) -> list[str]:
        """The products that must have a run and have none."""
        made = {run.product for run in self.runs}
        return [name for name, job in work.jobs.items() if job.required and name not in made]

    def broken_pins(self, work: Workload) -> list[str]:
        """The products whose pinned time or place is not kept."""
        kept = set()
        for line in work.model.lines:
            place = 0
            for run in self.on(line):
                job = work.jobs[run.product]
                if job.time in (None, run.start) and job.position in (None, place):
                    kept.add(run.product)
                place += job.is_first_run
        return [name for name, job in work.jobs.items() if job.pinned and name not in kept]

    def cost(self, work: Workload) -> float:
        """Against making nothing more and disposing of all waste, so mostly below zero."""
        model, total = work.model, 0.0
        for line in model.lines:
            holds = work.past.holds[line]
            for run in self.on(line):
                total += work.change_cost(line, holds, run.product)
                total -= run.kg * work.jobs[run.product].options[line].worth
                holds = run.product
        bases = [work.past.holds[MIX_PLANT]]
        for sublot in self.mix_order():
            product = model.products[sublot.product]
            bases.append(product.recipe.base)
            if sublot.dose:
                total -= sublot.dose * model.gain(work.lot(sublot.lot), product) / 1000
        changing = sum(model.mix_changeovers.get(pair, 0) for pair in pairwise(bases))
        return total + changing * model.mix_changeover_cost / HOUR

    def bookings(self, work: Workload) -> list[Booking]:
        """Each load takes the tank that is empty first; in slack mode it may not be empty yet."""
        model, free = work.model, dict(work.past.free)
        loads = [
            (run, sublot, load)
            for run in self.runs
            for before, sublot in run.placed()
            for load in loads_of(
                model, model.products[run.product], model.lines[run.line], before, sublot.kg
            )
        ]
        booked = []
        for run, sublot, load in sorted(loads, key=lambda item: item[1].start + item[2].fill):
            tank = min(model.lines[run.line].tanks, key=free.__getitem__)
            free[tank] = max(free[tank], run.start + load.drained + model.tank_cleaning)
            booked.append(Booking(run, sublot, load, tank))
        return booked

"""A solver's answer for the open work, and the plan that it makes together with the past."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    FILL,
    MIX,
    RUN,
    activity,
    changeover,
    end_of,
    kg_of,
    of_kind,
    ordered_runs,
    start_of,
)
from ink_planner.plants.ice_cream.plant.durations import Load, duration, loads_of
from ink_planner.plants.ice_cream.plant.model import HOUR, MIX_PLANT
from ink_planner.plants.ice_cream.state.workload import Workload, no_room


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
        pinned = {pin.batch for pin in work.plan.pins}
        return [name for name, job in work.jobs.items() if job.batch in pinned and name not in kept]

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


def plan_of(work: Workload, schedule: Schedule, **summary: Any) -> Plan:
    """The whole plan, not yet priced."""
    activities = list(work.past.activities)
    batches = _write_runs(work, schedule, activities)
    names = _write_sublots(work, schedule, batches, activities)
    loads: Counter[str] = Counter()
    for booking in schedule.bookings(work):
        run, start, load = booking.run, booking.sublot.start, booking.load
        sublot = names[id(booking.sublot)]
        loads[sublot] += 1
        details: dict[str, Any] = {"kg": load.kg, "load": f"{sublot}.{loads[sublot]}"}
        whose = (batches[run.product], run.product)
        filling = (start + load.fill, start + load.filled)
        draining = (run.start + load.drain, run.start + load.drained)
        activities.append(activity(FILL, booking.tank, *filling, *whose, **details, sublot=sublot))
        activities.append(activity(DRAIN, booking.tank, *draining, *whose, **details))
    held = (Held(n, no_room(work.model, work.jobs[n].product)) for n in schedule.missing(work))
    return replace(
        work.plan,
        activities=tuple(activities),
        summary={"status": "feasible", **summary},
        held=(*work.held, *held),
        details={},
    )


def _write_runs(work: Workload, schedule: Schedule, activities: list[Activity]) -> dict[str, str]:
    """Gives the name of each product's run. One that goes on without a break stays one run."""
    settled = {(run.unit, end_of(run), run.recipe): run for run in ordered_runs(activities)}
    pinned = {pin.batch for pin in work.plan.pins}
    batches = {}
    for line in work.model.lines:
        holds = work.past.holds[line]
        for run in schedule.on(line):
            product, batch = run.product, work.jobs[run.product].batch
            start, kg = run.start, run.kg
            if batch not in pinned and (earlier := settled.get((line, start, product))):
                activities.remove(earlier)
                batch, start, kg = earlier.batch, start_of(earlier), kg + kg_of(earlier)
            seconds = work.model.line_changeover(line, holds, product)
            activities += changeover(line, holds, product, start, seconds)
            activities.append(activity(RUN, line, start, run.end(work), batch, product, kg=kg))
            batches[product], holds = batch, product
    return batches


def _write_sublots(
    work: Workload, schedule: Schedule, batches: dict[str, str], activities: list[Activity]
) -> dict[int, str]:
    """Gives the name of each sublot, by its identity."""
    model, base = work.model, work.past.holds[MIX_PLANT]
    numbers = Counter(sublot.recipe for sublot in of_kind(activities, MIX))
    lines = {run.product: run.line for run in schedule.runs}
    names = {}
    for sublot in schedule.mix_order():
        product = model.products[sublot.product]
        numbers[product.name] += 1
        name = names[id(sublot)] = f"{product.name}-{numbers[product.name]}"
        details: dict[str, Any] = {"sublot": name, "kg": sublot.kg, "line": lines[product.name]}
        if sublot.dose:
            details |= {"lot": sublot.lot, "dose": sublot.dose / 1000}
        if not work.real_tanks:
            details["approximate"] = True
        seconds = model.mix_changeovers.get((base, product.recipe.base), 0)
        activities += changeover(MIX_PLANT, base, product.recipe.base, sublot.start, seconds)
        end = sublot.start + duration(sublot.kg, product.mix_rate)
        batch, base = batches[product.name], product.recipe.base
        activities.append(
            activity(MIX, MIX_PLANT, sublot.start, end, batch, product.name, **details)
        )
    return names

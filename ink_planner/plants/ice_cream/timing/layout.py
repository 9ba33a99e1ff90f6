"""What the search varies: the order on each line, and how each run is fed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.activities import (
    DRAIN,
    FILL,
    MIX,
    dose_of,
    kg_of,
    of_kind,
    ordered_runs,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import HOUR
from ink_planner.plants.ice_cream.state.workload import Workload
from ink_planner.plants.ice_cream.timing.schedule import Run, Schedule, Sublot


@dataclass(frozen=True, slots=True)
class Feeding:
    kg: int | None = None  # None: all of the order where that pays, else the least
    first: int | None = None  # the first sublot; a small one starts the line sooner
    loads: int = 1  # tanks filled by each other sublot
    delay: int = 0
    spare: int = 0  # seconds that it leaves to the runs behind it, beyond what they need
    rank: int = 0  # seconds by which it jumps the queue for the mix plant
    eager: bool = False  # mix as early as possible, whatever changeovers that takes


USUAL = Feeding()


@dataclass(frozen=True, slots=True)
class Layout:
    lines: Mapping[str, tuple[str, ...]]  # products; has every line
    feeding: Mapping[str, Feeding] = field(default_factory=dict)
    lots: tuple[str, ...] = ()  # these choose their hosts first

    def fed(self, product: str, feeding: Feeding) -> "Layout":
        return replace(self, feeding={**self.feeding, product: feeding})

    def without(self, product: str) -> "Layout":
        lines = {line: tuple(p for p in row if p != product) for line, row in self.lines.items()}
        return replace(self, lines=lines)

    def inserted(self, products: Sequence[str], line: str, place: int) -> "Layout":
        row = self.lines[line]
        return replace(self, lines={**self.lines, line: (*row[:place], *products, *row[place:])})

    def whole_orders(self) -> "Layout":
        return replace(self, feeding={p: replace(f, kg=None) for p, f in self.feeding.items()})


def layout_of(work: Workload, schedule: Schedule) -> Layout:
    """A layout that comes close to a schedule."""
    feeding = {}
    for run in schedule.runs:
        tank = work.model.lines[run.line].tank_kg
        loads = Counter(-(-sublot.kg // tank) for sublot in run.sublots[1:] or run.sublots)
        kg = None if run.kg == work.jobs[run.product].kg else run.kg
        feeding[run.product] = Feeding(kg, run.sublots[0].kg, loads.most_common(1)[0][0])
    lines = {line: tuple(run.product for run in schedule.on(line)) for line in work.model.lines}
    return Layout(lines, feeding)


def open_part(work: Workload, activities: Sequence[Activity]) -> Schedule:
    """The runs of a plan, as far as their mix is not started and their line can still take them."""
    drains = {a.details["load"]: start_of(a) for a in reversed(of_kind(activities, DRAIN))}
    needed: dict[str, int] = {}
    for fill in of_kind(activities, FILL):
        needed.setdefault(fill.details["sublot"], drains.get(fill.details["load"], 0))
    started = {mix.details["sublot"] for mix in of_kind(work.past.activities, MIX)}
    runs: dict[str, Run] = {}
    for mix in of_kind(activities, MIX):
        name, details = mix.recipe, mix.details
        job, line = work.jobs.get(name), details["line"]
        if job and line in job.options and details["sublot"] in needed.keys() - started:
            run = runs.setdefault(name, Run(name, line, needed[details["sublot"]], []))
            sublot = Sublot(name, kg_of(mix), start_of(mix))
            if name in work.hosts.get(details.get("lot", ""), ()):
                sublot.lot, sublot.dose = details["lot"], dose_of(mix)
            run.sublots.append(sublot)
    return Schedule(tuple(runs.values()))


def intended_order(work: Workload, activities: Sequence[Activity]) -> dict[str, list[str]]:
    """Per line, the products that are still open, each where its last run was."""
    last = {run.recipe: run for run in ordered_runs(activities) if run.recipe in work.jobs}
    runs = sorted(last.values(), key=lambda run: run.start)
    order = {line: [run.recipe for run in runs if run.unit == line] for line in work.model.lines}
    unmixed: Counter[str] = Counter()
    for run in ordered_runs(activities):
        unmixed[run.batch] += kg_of(run)
    settled = {run.batch: run.recipe for run in ordered_runs(work.past.activities)}
    for run in ordered_runs(work.past.activities):
        unmixed[run.batch] -= kg_of(run)
    for line, batch in work.past.going.items():  # it goes on where it has begun, planned or not
        if unmixed[batch] > 0 and (product := settled.get(batch, "")) in work.jobs:
            order = {name: [p for p in row if p != product] for name, row in order.items()}
            order[line].insert(0, product)
    return order


def line_cost(work: Workload, line: str, products: Sequence[str]) -> tuple[float, float]:
    """Seconds that the smallest runs lack, and the cost if the mix plant never held the line up."""
    if not products:
        return 0, 0
    holds, cost = work.past.holds[line], 0.0
    options = [work.jobs[product].options[line] for product in products]
    first = work.past.free[line] + work.model.line_changeover(line, holds, products[0])
    left: float = work.model.week_end - work.past.free[line] - max(0, options[0].earliest - first)
    for product, option in zip(products, options, strict=True):
        cost += work.change_cost(line, holds, product) - option.least * option.worth
        left -= work.model.line_changeover(line, holds, product) + option.least * HOUR / option.rate
        holds = product
    lacking = max(0.0, -left)
    for option in sorted(options, key=lambda option: -option.worth * option.rate):
        if option.worth > 0 and left > 0:
            kg = min(option.most - option.least, left * option.rate / HOUR)
            cost -= kg * option.worth
            left -= kg * HOUR / option.rate
    return lacking, cost

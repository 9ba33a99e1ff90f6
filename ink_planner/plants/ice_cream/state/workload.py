"""What is left to plan: the open orders, the waste in store, and when each unit is free."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ink_planner.core.plan import Held, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    MIX,
    RUN,
    further_name,
    of_kind,
    ordered_runs,
)
from ink_planner.plants.ice_cream.plant.durations import duration, lead
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    Lot,
    Model,
    Product,
    in_tonnes,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.state.events import apply_events
from ink_planner.plants.ice_cream.state.past import Past, past_of

LINE, POSITION, TIME = "line", "position", "time"
PIN_ASPECTS = {LINE: "Line", POSITION: "Place in the order", TIME: "Start time"}


@dataclass(frozen=True, slots=True)
class Option:
    """A job on one line."""

    rate: int
    least: int
    most: int
    earliest: int  # the line cannot start it sooner, whatever comes before
    worth: float  # what making one kg saves against falling short


@dataclass(frozen=True, slots=True)
class Job:
    """The one run that a product still gets."""

    product: Product
    batch: str
    kg: int
    options: Mapping[str, Option]
    required: bool  # the rest of a product that has had a run may be left out
    time: int | None
    position: int | None  # how many first runs, not yet settled, come before it on its line

    @property
    def is_first_run(self) -> bool:
        return self.batch == self.product.name


@dataclass(frozen=True)
class Workload:
    model: Model  # with the events applied
    plan: Plan  # gives the pins, events and `now`
    past: Past
    jobs: Mapping[str, Job]  # by product
    held: tuple[Held, ...]  # what no plan can make
    waste: Mapping[str, int]  # kg left of each lot
    hosts: Mapping[str, Mapping[str, int]]  # per lot, the jobs where it pays, with its share
    real_tanks: bool

    def lot(self, name: str) -> Lot:
        return self.model.lots[name]

    def change_cost(self, line: str, before: str, after: str) -> float:
        price = self.model.products[after].routes[line].changeover_cost
        return self.model.line_changeover(line, before, after) * price / HOUR

    def most_sublots(self, job: Job) -> int:
        """The source's cap, which only slack mode keeps to."""
        smallest = min(self.model.lines[line].capacity for line in job.product.routes)
        return -(-2 * job.kg // smallest) + 1


def workload_of(model: Model, plan: Plan, *, real_tanks: bool = True) -> Workload:
    model = apply_events(model, plan.events)
    past = past_of(model, plan)
    taken = {run.batch for run in of_kind(past.activities, RUN)}
    old_names = {run.recipe: run.batch for run in ordered_runs(plan.activities)}
    old_lines = {run.batch: run.unit for run in ordered_runs(plan.activities)}
    first_runs = Counter(r.unit for r in ordered_runs(past.activities) if r.batch == r.recipe)
    pins = {(pin.batch, pin.aspect): pin.value for pin in plan.pins}
    jobs, held = {}, []
    for name, target in model.targets.items():
        kg, required = target - past.made[name], not past.made[name]
        if kg <= 0 or name in model.cancelled:
            continue
        batch = old_names.get(name, name)
        if batch in taken:
            batch = further_name(name, {*taken, *model.products})
        product, line = model.products[name], pins.get((batch, LINE))
        if line is None and (batch, POSITION) in pins:
            line = old_lines.get(batch)  # a place in the order is a place on its line
        options = {
            option: found
            for option in product.routes
            if line in (None, option)
            and (found := _option(model, past, product, option, kg, required, real_tanks))
        }
        if not options:
            held += [Held(name, _why_not(model, past, product, kg))] if required else []
            continue
        time, place = pins.get((batch, TIME)), pins.get((batch, POSITION))
        position = None if place is None else int(place) - 1 - first_runs[str(line)]
        start = None if time is None else to_seconds(float(time))
        jobs[name] = Job(product, batch, kg, options, required, start, position)
    waste = {name: lot.kg for name, lot in model.lots.items()}
    for sublot in of_kind(past.activities, MIX):
        if lot := sublot.details.get("lot"):
            waste[lot] -= to_kg(sublot.details["dose"])
    hosts = {
        name: takers
        for name, lot in model.lots.items()
        if waste[name] >= model.min_dose
        and lot.expires >= max(lot.ready, past.free[MIX_PLANT])
        and (takers := _hosts(model, lot, jobs))
    }
    return Workload(model, plan, past, jobs, tuple(held), waste, hosts, real_tanks)


def _hosts(model: Model, lot: Lot, jobs: Mapping[str, Job]) -> dict[str, int]:
    return {
        name: share
        for name, job in jobs.items()
        if (share := model.share(lot, job.product)) and model.gain(lot, job.product) > 0
    }


def _option(
    model: Model, past: Past, product: Product, name: str, kg: int, required: bool, real_tanks: bool
) -> Option | None:
    line, route = model.lines[name], product.routes[name]
    shortest = min(kg, -(-model.min_run * route.rate // HOUR)) if required else 0
    least = max(model.min_sublot, shortest)
    small = real_tanks or model.refined_lead
    first = min(model.min_sublot, line.tank_kg) if small else line.tank_kg
    earliest = max(
        past.free[name],
        past.free[MIX_PLANT] + lead(model, product, first),
        *(delay.end for delay in model.delays if delay.unit == product.name),
    )
    most = kg
    if real_tanks:
        free = sorted(past.free[tank] for tank in line.tanks if past.free[tank] < model.week_end)
        if not free:
            return None
        earliest = max(earliest, free[0] + duration(first, product.mix_rate) + model.min_aging)
        others = (len(free) - 1) * (duration(line.tank_kg, route.rate) + 1)
        if others < model.min_aging + model.tank_cleaning:  # no tank can serve one run twice
            most = min(most, len(free) * line.tank_kg)
    most = min(most, (model.week_end - earliest) * route.rate // HOUR)
    worth = (
        product.shortfall_cost - product.material_cost
    ) / 1000 - route.running_cost / route.rate
    return Option(route.rate, least, most, earliest, worth) if most >= least else None


def _why_not(model: Model, past: Past, product: Product, kg: int) -> str:
    if kg < model.min_sublot:
        return f"{in_tonnes(kg)} is less than the smallest sublot, {in_tonnes(model.min_sublot)}"
    if past.free[MIX_PLANT] >= FOREVER:
        return "the mix plant is down until further notice"
    if all(past.free[line] >= FOREVER for line in product.routes):
        return f"it needs {' or '.join(product.routes)}, which is down until further notice"
    return no_room(model, product)


def no_room(model: Model, product: Product) -> str:
    end = model.clock.label(model.week_end / 60)
    return f"not even its smallest run fits on {' or '.join(product.routes)} before {end}"

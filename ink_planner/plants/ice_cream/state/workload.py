"""What is left to plan: the open orders, the waste in store, and when each unit is free."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ink_planner.core.plan import Plan
from ink_planner.plants.ice_cream.plant.activities import (
    RUN,
    first_runs,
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
    Order,
    Product,
    Stop,
    in_tonnes,
    to_seconds,
)
from ink_planner.plants.ice_cream.state.batches import Batches
from ink_planner.plants.ice_cream.state.carrying import doses_in
from ink_planner.plants.ice_cream.state.flow import Flow
from ink_planner.plants.ice_cream.state.opening_mix import with_opening
from ink_planner.plants.ice_cream.state.past import Past, past_of
from ink_planner.plants.ice_cream.state.running_model import running_model
from ink_planner.plants.ice_cream.state.turns import Doubts

LINE, POSITION, TIME = "line", "position", "time"
PIN_ASPECTS = {LINE: "Line", POSITION: "Place in the order", TIME: "Start time"}


@dataclass(frozen=True, slots=True)
class Option:
    """A job on one line."""

    rate: int
    least: int
    most: int
    earliest: int  # the line cannot start it sooner, whatever comes before
    latest: int  # it must end by then
    worth: float  # what making one kg saves against falling short


@dataclass(frozen=True, slots=True)
class Job:
    """The one run that a product still gets, for all its open orders."""

    product: Product
    batches: tuple[str, ...]  # those that wait for it, in their turn
    kg: int
    options: Mapping[str, Option]
    required: bool  # the rest of a product that has had a run may be left out
    time: int | None
    position: int | None  # how many first runs, not yet settled, come before it on its line
    is_first_run: bool
    pinned: bool


@dataclass(frozen=True)
class Workload:
    model: Model  # the running model. Its week takes in the overtime if a job may use that.
    plan: Plan  # gives the pins, events and `now`
    past: Past
    jobs: Mapping[str, Job]  # by product
    waste: Mapping[str, int]  # kg left of each lot
    hosts: Mapping[str, Mapping[str, int]]  # per lot, the jobs where it pays, with its share
    real_tanks: bool
    week_end: int
    stops_ahead: bool  # solvers do not see these: the work is shifted around them afterwards

    def lot(self, name: str) -> Lot:
        return self.model.lots[name]

    def change_cost(self, line: str, before: str, after: str) -> float:
        price = self.model.products[after].routes[line].changeover_cost
        return self.model.line_changeover(line, before, after) * price / HOUR

    def most_sublots(self, job: Job) -> int:
        """The source's cap, which only slack mode keeps to."""
        smallest = min(self.model.lines[line].capacity for line in job.product.routes)
        return -(-2 * job.kg // smallest) + 1


def workload_of(plant: Model, plan: Plan, *, real_tanks: bool = True) -> Workload:
    """`plan` is valid, empty, or the past that a replay gave."""
    model = running_model(plant, plan)
    if not plan.activities and model.opening:
        flow = Flow(model, with_opening(model, plan), Doubts(0, 0))
        plan = replace(plan, activities=tuple(flow.run()))
    past = past_of(model, plan)
    batches = Batches(model, of_kind(past.activities, RUN))
    jobs = {}
    for name in model.targets:
        if job := _job(model, plan, past, batches, model.products[name], real_tanks):
            jobs[name] = job
    dosed = doses_in(past.activities)
    waste = {name: max(0, lot.kg - dosed[name]) for name, lot in model.lots.items()}
    hosts = {
        name: takers
        for name, lot in model.lots.items()
        if waste[name] >= model.min_dose
        and lot.expires >= max(lot.ready, past.free[MIX_PLANT])
        and (takers := _hosts(model, lot, jobs))
    }
    ahead = any(
        past.free.get(s.unit, FOREVER) < s.end and _lies_ahead(plan, s) for s in model.stops
    )
    week_end = model.week_end
    latest = max((o.latest for job in jobs.values() for o in job.options.values()), default=0)
    if latest > week_end:
        model = replace(model, week_end=latest)
    return Workload(model, plan, past, jobs, waste, hosts, real_tanks, week_end, ahead)


def _lies_ahead(plan: Plan, stop: Stop) -> bool:
    return stop.start > to_seconds(plan.now) and (stop.halts or bool(plan.events))


def _job(
    model: Model, plan: Plan, past: Past, batches: Batches, product: Product, real_tanks: bool
) -> Job | None:
    orders = batches.open_orders(product.name)
    if not orders:
        return None
    wanted = sum(map(batches.rest, orders))
    settled = ordered_runs(past.activities)
    first = all(run.recipe != product.name for run in settled)
    required = first and not any(order.begun for order in orders)
    # What is left of an order, or was lost, is made in a least sublot if that pays.
    rounds_up = wanted < model.min_sublot and (not required or any(o.rush for o in orders))
    kg = model.min_sublot if rounds_up else wanted
    names = tuple(filter(None, map(batches.waiting, orders)))
    pins = {pin.aspect: pin for pin in reversed(plan.pins) if pin.batch in names}
    line = str(pins[LINE].value) if LINE in pins else None
    if line is None and POSITION in pins:  # a place in the order is a place on its line
        runs = of_kind(plan.activities, RUN)
        line = next((run.unit for run in runs if run.batch == pins[POSITION].batch), None)
    ahead = {}  # the kg that come before each batch
    for number, order in enumerate(orders):
        ahead[batches.waiting(order)] = sum(map(batches.rest, orders[:number]))
    options = {}
    for name, route in product.routes.items():
        going = model.order_of(past.going.get(name, "")) in orders
        delays = (
            model.delays[batch] - ahead[batch] * HOUR // route.rate
            for batch in names
            if batch in model.delays
        )
        terms = _Terms(kg, wanted, required and not rounds_up, max(delays, default=0), going)
        if line in (None, name) and (
            found := _option(model, past, product, name, terms, real_tanks)
        ):
            options[name] = found
    if not options:
        return None
    time = position = None
    if pin := pins.get(TIME):
        rate = next(iter(options.values())).rate
        time = to_seconds(float(pin.value)) - round(ahead[pin.batch] * HOUR / rate)
    if pin := pins.get(POSITION):
        before = sum(run.unit == line for run in first_runs(past.activities))
        position = int(pin.value) - 1 - before - (first and ahead[pin.batch] > 0)
    required = required and not rounds_up
    return Job(product, names, kg, options, required, time, position, first, bool(pins))


class _Terms(NamedTuple):
    kg: int
    wanted: int  # less than `kg` where that is a least sublot
    required: bool
    not_before: int
    going: bool  # it goes on with a batch that the line has begun


def _hosts(model: Model, lot: Lot, jobs: Mapping[str, Job]) -> dict[str, int]:
    return {
        name: share
        for name, job in jobs.items()
        if (share := model.share(lot, job.product)) and model.gain(lot, job.product) > 0
    }


def _option(
    model: Model, past: Past, product: Product, name: str, terms: _Terms, real_tanks: bool
) -> Option | None:
    line, route, kg = model.lines[name], product.routes[name], terms.kg
    shortest = min(kg, -(-model.min_run * route.rate // HOUR)) if terms.required else 0
    least = max(model.min_sublot, shortest)
    small = real_tanks or model.refined_lead
    first = min(model.min_sublot, line.tank_kg) if small else line.tank_kg
    earliest = max(
        past.free[name],
        past.free[MIX_PLANT] + lead(model, product, first),
        terms.not_before,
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
    latest = model.week_end + (model.overtime if terms.going else 0)
    for stop in model.stops:
        if stop.unit == name and stop.start > past.free[name] and stop.end >= latest:
            latest = min(latest, stop.start)
    most = min(most, (latest - earliest) * route.rate // HOUR)
    share = terms.wanted / kg  # what no order takes is worth as much as waste
    margin = product.shortfall_cost * share + model.disposal_income * (1 - share)
    margin -= product.material_cost
    worth = margin / 1000 - route.running_cost / route.rate
    return Option(route.rate, least, most, earliest, latest, worth) if most >= least else None


def why_held(work: Workload, order: Order) -> str:
    model, past = work.model, work.past
    product, kg = model.products[order.product], model.targets[order.product]
    job, lines = work.jobs.get(product.name), " or ".join(product.routes)
    if past.free[MIX_PLANT] >= FOREVER:
        return "the mix plant is down until further notice"
    if not product.routes:
        return f"no line can make {product.name}"
    if all(past.free[line] >= FOREVER for line in product.routes):
        return f"it needs {lines}, which is down until further notice"
    if job and not job.required and all(option.worth <= 0 for option in job.options.values()):
        return f"a sublot of at least {in_tonnes(model.min_sublot)} costs more than falling short"
    if kg < model.min_sublot and not job:
        return f"{in_tonnes(kg)} is less than the smallest sublot, {in_tonnes(model.min_sublot)}"
    end = model.clock.label(work.week_end / 60)
    if job and not job.required:
        return f"this plan has no run for it that pays on {lines} before {end}"
    return f"not even its smallest run fits on {lines} before {end}"

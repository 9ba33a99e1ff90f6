"""A feed mill as validated data. Times are seconds from the plan's start, masses kilograms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ink_planner.core.clock import Clock
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import Marks
from ink_planner.core.values import matches
from ink_planner.plants.feed_mill.plant.book import KgOrders
from ink_planner.plants.feed_mill.plant.hours import Hours

MILL, MIXER_1, MIXER_2 = LINE = ("Mill", "Mixer 1", "Mixer 2")
# The kinds of activity.
GRIND, MIX, BLEND, STORE, PRESS = "grind", "mix", "blend", "store", "press"
RINSE, DIE_CHANGE, COOLER = "rinse", "die change", "cooler"
# In the details of the past: grinding that only a mark on the press implies, the silo that a job
# never reached, and a stay in a silo that did not end on the press.
IMPLIED, SET_ASIDE, EMPTIED = "implied", "set_aside", "emptied"
# Where a rinse applies, and the groups of finished-product silos.
ON_LINE, ON_PRESS = "line", "press"
TO_STOCK, TO_ORDER, MEAL = STORES = ("pellets to stock", "pellets to order", "meal")
# The choices at each level of the objective, with their keys in a plan's summary.
MEASURES = {"total": "tardiness", "maximum": "max_tardiness", "late jobs": "late_jobs"}
OBJECTIVES = {
    "makespan": "makespan",
    "total makespan": "total_makespan",
    "press and flow time": "press_and_flow_time",
}
PIN_ASPECTS = {"press": "press", "position": "place in the queue", "time": "start time"}
GRINDING = "grinding"  # the part of a pellet job that is moved and pinned on the mill

USUAL_RATE = 6.0  # t/h, for a marked job whose product has no rate left
LEAST_REST = 1.0  # what is left at least of a job that was cut short
NEVER = 1e11  # the end of a stop until further notice, and the time of what cannot happen
TOLERANCE = 0.01  # times this close are the same


@dataclass(frozen=True, slots=True)
class Stages:
    """The time constants. Each is the setting of the same name."""

    mill_seconds: float
    mill_seconds_per_kg: float
    mill_unload_seconds: float
    mill_unload_seconds_per_kg: float
    mill_unload_before_end: float
    mill_unload_after_end: float
    minerals_seconds: float
    mixer_1_unload_seconds: float
    mixer_2_seconds: float
    mixer_2_seconds_per_kg: float
    mixer_2_setup_seconds: float
    transfer_seconds: float
    die_change_seconds: float


@dataclass(frozen=True, slots=True)
class Product:
    name: str
    meal: bool
    store: str
    mix_seconds: float  # its mix program, without minerals
    minerals: bool
    die: str
    startup_program: str
    group: str
    destination: str
    colour: str
    rates: Mapping[str, float]  # t/h on each press that may make it and reaches its destination


class Ramp(NamedTuple):
    start: float  # t/h
    increase: float  # t/h per minute


@dataclass(frozen=True, slots=True)
class Press:
    name: str
    cooler_seconds: float
    silos: tuple[str, ...]
    ramps: Mapping[str, Ramp]  # by start-up program


@dataclass(frozen=True, slots=True)
class Silo:
    name: str
    press: str
    capacity: float


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    product: Product
    kg: float
    order: str  # its name, if it has one
    source: str  # its order's key
    due: float | None = None
    release: float = 0
    silo: str = ""  # where it lies if it was ground before the plan began
    rush: bool = False
    press_from: float = 0
    extra: float = 0  # how much longer its last stage takes than usual, as reported


@dataclass(frozen=True, slots=True)
class Downtime:
    unit: str
    start: float
    end: float
    reason: str


class Rinse(NamedTuple):
    on: str
    before: str
    after: str
    seconds: float


class Route(NamedTuple):
    conveyor: str  # empty where the press reaches the destination by its own chain
    destination: str


class Stored(NamedTuple):
    product: Product
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Classic:
    """The parameters of the classic method. Each is the setting classic_NAME."""

    constructions: int
    bias: float | None
    start_temperature: float
    stop_temperature: float
    cooling: float
    chain: int
    reach: int


@dataclass(frozen=True)
class Model:
    clock: Clock
    stages: Stages
    anticipatory: bool
    max_job_kg: float
    measure: str  # the summary keys of the two levels of the objective
    objective: str
    move_seconds: float
    frozen_minutes: float
    both_silos: bool  # a run may be fed from several silos of its press
    hours: Hours
    classic: Classic
    products: Mapping[str, Product]
    presses: Mapping[str, Press]
    silos: Mapping[str, Silo]
    book: KgOrders
    jobs: Mapping[str, Job]
    available: Mapping[str, float]
    holds: Mapping[str, Product]  # what the line (under MIXER_2) and each press made last
    running: frozenset[str]  # presses whose cooler still holds that product
    planned_stops: tuple[Stop, ...]  # of the tables, in minutes
    downtime: tuple[Downtime, ...]
    rinses: tuple[Rinse, ...]
    store_limits: Mapping[str, int]
    stock: tuple[Stored, ...]
    routes: Mapping[tuple[str, str], tuple[str, ...]]  # conveyors, by press and destination
    conflicts: Mapping[frozenset[str], frozenset[str]]  # conveyors, by pair of destinations
    scrapped: frozenset[str] = frozenset()
    marks: Mapping[str, Marks] = field(default_factory=dict)  # in minutes

    def rinse(self, on: str, before: Product | None, after: Product) -> float:
        if before is not None and before.name != after.name:
            for rule in self.rinses:
                if rule.on in (on, "*") and fits(rule.before, before) and fits(rule.after, after):
                    return rule.seconds
        return 0.0

    def stops(self, unit: str) -> list[Downtime]:
        """A unit's downtime, in order. A stop of one machine of the line stops all three."""
        units = LINE if unit in LINE else (unit,)
        return sorted((s for s in self.downtime if s.unit in units), key=lambda s: s.start)

    def closes(self, unit: str) -> float:
        """When a unit goes down until further notice, or NEVER."""
        return min((s.start for s in self.stops(unit) if s.end >= NEVER), default=NEVER)

    def routes_of(self, press: str, product: Product) -> tuple[Route, ...]:
        """The ways from a press to a product's destination; none if nothing limits them."""
        conveyors = self.routes.get((press, product.destination), ())
        if not conveyors and any(product.destination in pair for pair in self.conflicts):
            conveyors = ("",)
        return tuple(Route(conveyor, product.destination) for conveyor in conveyors)

    def clash(self, one: Route, other: Route) -> bool:
        if one.conveyor and one.conveyor == other.conveyor:
            return True
        through = self.conflicts.get(frozenset((one.destination, other.destination)))
        return through is not None and (not through or {one.conveyor, other.conveyor} <= through)


def fits(pattern: str, product: Product) -> bool:
    """Whether a rinse rule's name or pattern covers a product or its group."""
    return matches(pattern, product.name) or bool(product.group and matches(pattern, product.group))


def downtime_of(stop: Stop) -> Downtime:
    """A stop of the downtime record, in seconds."""
    end = NEVER if math.isinf(stop.end) else stop.end * 60
    return Downtime(stop.unit, stop.start * 60, end, stop.reason)


def to_minutes(seconds: float) -> float:
    """A whole second comes out as the journal writes it, so that the two compare as equal."""
    whole = round(float(seconds))
    return whole / 60 if abs(seconds - whole) < 1e-4 else round(float(seconds) / 60, 6)

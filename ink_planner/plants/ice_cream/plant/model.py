"""A valid ice cream plant. Amounts are whole kilograms, times whole seconds, prices per tonne."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

from ink_planner.core.clock import Clock
from ink_planner.core.plan import Activity
from ink_planner.core.running.journal import Marks
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import Register
from ink_planner.core.values import matches

MIX_PLANT = "Mix plant"
FOREVER = 10**10
HOUR = 3600
# A product's later runs are named like 500VAN/2, and its run of opening mix 500VAN/L1.
RUN_SEPARATOR = "/"
TANK_SEPARATOR = " tank "


def to_seconds(minutes: float) -> int:
    return round(minutes * 60)


def to_kg(tonnes: float) -> int:
    return round(tonnes * 1000)


def in_tonnes(kg: float) -> str:
    """An amount for a person: `3.25 t`."""
    return f"{kg / 1000:,.3f}".rstrip("0").rstrip(".") + " t"


@dataclass(frozen=True, slots=True)
class Line:
    name: str
    tanks: tuple[str, ...]
    tank_kg: int
    holds: str  # the product that it last ran when planning begins; empty if it is clean

    @property
    def capacity(self) -> int:
        return len(self.tanks) * self.tank_kg


@dataclass(frozen=True, slots=True)
class Recipe:
    name: str
    base: str
    allergens: frozenset[str]
    darkness: int
    strong_flavours: frozenset[str]
    fair_trade: bool
    dairy: bool
    diabetic: bool
    yoghurt: bool
    colour: str


@dataclass(frozen=True, slots=True)
class Route:
    """A product on one line."""

    rate: int  # kg an hour
    running_cost: float  # an hour
    changeover_cost: float  # an hour


@dataclass(frozen=True, slots=True)
class Product:
    name: str
    recipe: Recipe
    mix_rate: int  # kg an hour
    material_cost: float
    shortfall_cost: float
    routes: Mapping[str, Route]
    former: tuple[tuple[str, Route], ...] = ()  # by line, from earlier tables

    def route(self, line: str) -> Route:
        """For work that has begun, also on a line that the tables do not give it."""
        if line in self.routes:
            return self.routes[line]
        own = (route for name, route in self.former if name == line)
        others = (*self.routes.values(), *(route for _, route in self.former))
        return next(own, others[0] if others else Route(self.mix_rate, 0, 0))


@dataclass(frozen=True, slots=True)
class Order:
    key: str
    name: str
    product: str
    kg: int  # for the batches that are not yet in the history, with `loss`
    loss: int
    batches: tuple[str, ...]
    rush: bool
    begun: bool  # an earlier period made some of it
    cancelled: bool  # in whole or in part


@dataclass(frozen=True, slots=True)
class Treatment:
    location: str
    pattern: str
    seconds_per_tonne: int
    cost: float


@dataclass(frozen=True, slots=True)
class Lot:
    name: str
    product: str  # or the recipe, where the product is not known
    recipe: Recipe
    kg: int
    ready: int  # when the first of it can be treated, the fixed set-up being over
    expires: int
    storage: str
    treatment: Treatment


@dataclass(frozen=True, slots=True)
class OpeningLoad:
    """Mix that is in a tank when planning begins."""

    name: str
    line: str
    tank: str
    product: str
    kg: int
    filled: int
    listed: str  # a digest of what the tables say that its line holds
    carried: bool = False  # next period wrote it down, so the running plan has it already


@dataclass(frozen=True, slots=True)
class Stop:
    """A line stands still in it. The mix plant or a tank takes nothing new."""

    unit: str
    start: int
    end: int
    reason: str
    busy: bool = False  # with work that the plan does not show: nothing is broken
    halts: bool = False  # the mix plant or tank also leaves off what it is doing
    reported: bool = False  # next period copied it from the journal into the table `downtime`


@dataclass(frozen=True)
class Model:
    clock: Clock
    currency: str
    begin: int
    week_end: int
    lines: Mapping[str, Line]
    recipes: Mapping[str, Recipe]
    products: Mapping[str, Product]
    line_changeovers: Mapping[tuple[str, str, str], int]  # line, from, to
    mix_changeovers: Mapping[tuple[str, str], int]
    mix_changeover_cost: float
    targets: Mapping[str, int]
    opening: tuple[OpeningLoad, ...]
    lots: Mapping[str, Lot]
    treatments: tuple[Treatment, ...]
    shares: Mapping[tuple[str, str], int]  # waste and host recipe: kg in 10 t of sublot
    stops: tuple[Stop, ...]  # in time order
    min_sublot: int
    min_aging: int
    max_aging: int
    tank_cleaning: int
    min_run: int
    startup_loss: int
    min_dose: int
    life: Mapping[str, int]  # by storage
    treatment_setup: int
    cumulative_treatment: bool
    disposal_income: float
    slack: int
    refined_lead: bool
    move_cost: float
    week_length: int
    overtime: int
    max_hold: int
    frozen_minutes: float
    book: OrderBook
    register: Register
    orders: Mapping[str, Order]  # by key
    # Only a running plan fills these.
    carried_on: bool = False  # from an earlier period, so that work began before `begin`
    delays: Mapping[str, int] = field(default_factory=dict)  # by batch: it starts no sooner
    switches: tuple[tuple[int, str, str], ...] = ()  # when, unit, what it was found to hold
    marks: Mapping[str, Marks] = field(default_factory=dict)
    serials: Mapping[str, int] = field(default_factory=dict)  # see `state.carrying`
    retired: Mapping[str, Line] = field(default_factory=dict)  # see `state.retired`

    @cached_property
    def all_lines(self) -> Mapping[str, Line]:
        return {**self.lines, **self.retired}

    @cached_property
    def line_of(self) -> Mapping[str, str]:
        """By tank."""
        return {tank: line.name for line in self.all_lines.values() for tank in line.tanks}

    @cached_property
    def units(self) -> tuple[str, ...]:
        return MIX_PLANT, *(u for line in self.lines.values() for u in (line.name, *line.tanks))

    @property
    def earliest(self) -> int:
        """Before this, no work can be assumed."""
        return -FOREVER if self.carried_on and not self.begin else self.begin

    def order_of(self, batch: str) -> Order | None:
        record = self.register.batch.get(batch)
        return self.orders.get(record.order) if record else None

    def is_done(self, batch: str) -> bool:
        return batch in self.marks and self.marks[batch].done is not None

    def filled(self, fill: Activity) -> int:
        """When a load began to age. Opening mix did so before the plan."""
        return to_seconds(fill.end - fill.details.get("aged", 0) - self._aged(fill))

    def _aged(self, fill: Activity) -> float:
        """For a plan of format 1, whose opening loads do not say how old they are."""
        if fill.details["sublot"] or "aged" in fill.details:
            return 0
        listed = (load.filled for load in self.opening if load.tank == fill.unit)
        return (self.begin - next(listed, self.begin - self.min_aging)) / 60

    def opening_name(self, product: str, line: str, taken: Collection[str]) -> str:
        stem = f"{product}{RUN_SEPARATOR}{line}"
        names = (f"{stem}{RUN_SEPARATOR}{number}" if number > 1 else stem for number in count(1))
        return next(name for name in names if name not in taken)

    def line_changeover(self, line: str, before: str, after: str) -> int:
        return self.line_changeovers.get((line, before, after), 0)

    def share(self, lot: Lot, host: Product) -> int:
        return self.shares.get((lot.recipe.name, host.recipe.name), 0)

    def gain(self, lot: Lot, host: Product) -> float:
        """What reworking a tonne saves against disposing of it."""
        return host.material_cost - lot.treatment.cost - self.disposal_income

    def free_from(self, unit: str, moment: int) -> int:
        """The first moment from this one on at which the unit is not stopped."""
        for stop in self.stops:
            if stop.unit == unit and stop.start <= moment < stop.end:
                moment = stop.end
        return moment

    def halts_of(self, unit: str) -> list[Stop]:
        return [stop for stop in self.stops if stop.unit == unit and stop.halts]

    def clear_from(self, unit: str, moment: int, seconds: int) -> int:
        """The first moment from this one on at which the unit can work this long without a halt."""
        for stop in self.halts_of(unit):
            if stop.start < moment + seconds and moment < stop.end:
                moment = stop.end
        return moment

    def cleaned(self, tank: str, empty: int) -> int:
        """When a tank is clean again. A cleaning that a halt cuts short is done anew."""
        if not self.tank_cleaning:
            return empty
        return min(FOREVER, self.clear_from(tank, empty, self.tank_cleaning) + self.tank_cleaning)

    def new_lot(
        self,
        name: str,
        product: str,
        kg: int,
        created: int,
        location: str,
        storage: str,
    ) -> Lot:
        """If no treatment fits the lot, it is never ready."""
        recipe = (
            self.products[product].recipe if product in self.products else self.recipes[product]
        )
        expires = created + self.life[storage]
        for treatment in self.treatments:
            if treatment.location == location and any(
                matches(treatment.pattern, option) for option in (product, recipe.name)
            ):
                ready = max(self.begin, created) + self.treatment_setup
                return Lot(name, product, recipe, kg, ready, expires, storage, treatment)
        untreated = Treatment(location, "", 0, 0)
        return Lot(name, product, recipe, kg, FOREVER, expires, storage, untreated)

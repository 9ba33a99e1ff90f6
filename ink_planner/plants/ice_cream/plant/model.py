"""A valid ice cream plant. Amounts are whole kilograms, times whole seconds, prices per tonne."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ink_planner.core.clock import Clock
from ink_planner.core.values import matches

MIX_PLANT = "Mix plant"
FOREVER = 10**10
HOUR = 3600
# A product's later runs are named like 500VAN/2, and its run of opening mix 500VAN/L1.
RUN_SEPARATOR = "/"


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


@dataclass(frozen=True, slots=True)
class Stop:
    """A line stands still in it. The mix plant or a tank takes no new sublot in it."""

    unit: str
    start: int
    end: int
    reason: str


@dataclass(frozen=True, slots=True)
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
    stops: tuple[Stop, ...]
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
    # Only events fill these.
    cancelled: frozenset[str] = frozenset()
    delays: tuple[Stop, ...] = ()  # no run of the product named as `unit` starts in one
    switches: tuple[tuple[int, str, str], ...] = ()  # when, line, the product found on it
    marks: Mapping[str, str] = field(default_factory=dict)

    def line_changeover(self, line: str, before: str, after: str) -> int:
        return self.line_changeovers.get((line, before, after), 0)

    def share(self, lot: Lot, host: Product) -> int:
        return self.shares.get((lot.recipe.name, host.recipe.name), 0)

    def gain(self, lot: Lot, host: Product) -> float:
        """What reworking a tonne saves against disposing of it."""
        return host.material_cost - lot.treatment.cost - self.disposal_income

    def free_from(self, unit: str, moment: int) -> int:
        """The first moment from this one on at which the unit is not stopped."""
        for stop in sorted(self.stops, key=lambda stop: stop.start):
            if stop.unit == unit and stop.start <= moment < stop.end:
                moment = stop.end
        return moment

    def new_lot(
        self,
        name: str,
        product: str,
        kg: int,
        created: int,
        known: int,
        location: str,
        storage: str,
    ) -> Lot | None:
        """A lot whose treatment can start once it is `known`; None if no treatment fits it."""
        recipe = (
            self.products[product].recipe if product in self.products else self.recipes[product]
        )
        for treatment in self.treatments:
            if treatment.location == location and any(
                matches(treatment.pattern, option) for option in (product, recipe.name)
            ):
                ready = max(self.begin, created, known) + self.treatment_setup
                expires = created + self.life[storage]
                return Lot(name, product, recipe, kg, ready, expires, storage, treatment)
        return None

"""A valid bakery line. Times are whole ticks, so that ties are ties on every computer."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from itertools import count

from ink_planner.core.clock import Clock
from ink_planner.plants.bakery.plant.orders import BoardOrders, numbered

TICKS = 6000  # in a minute
HALF_SECOND = TICKS // 120
FOREVER = 10**15
OVEN = 3  # its place among the stages
KEPT = 24  # how many of the best orders a plan remembers
POSITION = "position"
PASSAGE, CHANGEOVER = "stage", "changeover"  # the kinds of activity
# In `Plan.details`:
HALTS = "halts"  # unit, start and end of each time that the stages before a unit stood
LOSSES = "losses"  # a `Loss` by batch
ORIGIN = "origin"  # the first period's start
POSITIONS = "positions"  # the orders table's locks, when the plan last took them over


def to_ticks(minutes: float) -> int:
    return round(minutes * TICKS)


def to_minutes(ticks: float) -> float:
    return round(ticks / TICKS, 6)


def unused_name(stem: str, taken: Container[str]) -> str:
    names = (numbered(stem, n) for n in count(1))
    return next(name for name in names if name not in taken)


@dataclass(frozen=True, slots=True, eq=False)
class Recipe:
    name: str
    transit: tuple[int, ...]  # per stage
    tact: float  # between two boards
    number: str = ""
    temperature: float = 0
    brown: bool = False
    turner: bool = False
    decoration: bool = False
    cuts: bool = False
    daily_boards: int | None = None
    colour: str | None = None


class Build(Enum):
    """How a stage is built, which decides when it can take the next batch."""

    BELT = "belt"
    TOWERS = "towers"
    ZONES = "zones"


@dataclass(frozen=True, slots=True)
class Stage:
    name: str
    title: str
    units: tuple[str, ...]  # only the last stage may have two
    changeover: Callable[[Recipe, Recipe], int]
    build: Build = Build.BELT
    zones: int = 1
    tolerance: int = 0  # transit times this close count as equal


@dataclass(frozen=True, slots=True)
class Loss:
    """The boards of one batch that stoppages have harmed."""

    scrapped: int = 0
    proved: int = 0  # too long
    baked: int = 0
    spoilt: int = 0  # in either way
    remade: int = 0  # of the spoilt ones

    @property
    def boards(self) -> int:
        """All that are made again."""
        return self.scrapped + self.remade

    @property
    def doubtful(self) -> int:
        """Spoilt boards that still count as good."""
        return self.spoilt - self.remade

    @property
    def warning(self) -> str:
        counts = (("prove", self.proved), ("bake", self.baked))
        parts = (f"{n:,} boards {verb}" if n > 1 else f"1 board {verb}s" for verb, n in counts if n)
        return f"{' and '.join(parts)} too long"


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    recipe: Recipe
    boards: int
    position: int | None = None  # the lock in the orders table, from 1
    row: int = -1  # its index in the orders table, if it comes from there
    lost: int = 0  # boards that are made again
    loss: Loss = Loss()
    rejected: bool = False
    started: int | None = None  # as marked by the operator
    done: int | None = None

    @property
    def stream(self) -> int:
        """How long it takes to pass any one point."""
        return round(self.recipe.tact * self.boards)

    @property
    def alone(self) -> int:
        """From its first board onto a running line to its last one off it."""
        return self.stream + sum(self.recipe.transit)

    @property
    def good_boards(self) -> int:
        return self.boards - self.lost

    @property
    def marked(self) -> bool:
        return self.started is not None or self.done is not None


@dataclass(frozen=True, slots=True)
class Occupant:
    """What went through a unit last."""

    recipe: Recipe
    last_entry: int
    last_exit: int
    batch: str = ""  # empty for what was there before the plan


@dataclass(frozen=True, slots=True)
class Stop:
    unit: str
    start: int
    end: int
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Tuning:
    tabu_steps: int = 150
    tabu_swaps: bool = False
    annealing_rounds: int = 250
    annealing_alpha: float = 0.985
    move_cost: int = 5 * TICKS


@dataclass(frozen=True)
class Model:
    stages: tuple[Stage, ...]
    recipes: Mapping[str, Recipe]
    batches: Mapping[str, Batch]
    clock: Clock = field(default_factory=Clock)
    head_to_tail: bool = True
    line: int = 1  # which of the 16 variants
    state: Mapping[str, Occupant] = field(default_factory=dict)
    stops: tuple[Stop, ...] = ()
    halts: tuple[Stop, ...] = ()  # boards wait for the unit, so all stages before it stand
    tuning: Tuning = field(default_factory=Tuning)
    book: BoardOrders = field(default_factory=BoardOrders)
    prove_tolerance: int = 0
    bake_tolerance: int = 0
    frozen_minutes: float = 0
    origin: int = 0  # no changeover begins earlier
    filed: int = 0  # batches in the history, which a pin's position counts too

    @cached_property
    def stage_of(self) -> Mapping[str, int]:
        return {unit: index for index, stage in enumerate(self.stages) for unit in stage.units}

    @property
    def dispenser(self) -> str:
        return self.stages[0].units[0]

    @property
    def belts(self) -> tuple[str, ...]:
        return self.stages[-1].units

    @property
    def table_locks(self) -> dict[str, int]:
        return {name: batch.position for name, batch in self.batches.items() if batch.position}

    def route(self, belt: str) -> list[str]:
        return [*(stage.units[0] for stage in self.stages[:-1]), belt]

    def unit_for(self, name: str) -> str:
        """A plan may be older than a change of the cooler: a single belt counts as the first.

        Empty for a belt that is gone.
        """
        if name in self.stage_of:
            return name
        cooler = self.stages[-1].name
        return self.belts[0] if name in (cooler, f"{cooler} 1") else ""

    @cached_property
    def standstills(self) -> Mapping[str, tuple[Stop, ...]]:
        """When each unit stands, in order: its own stops, and halts for a unit further on."""
        return {
            unit: tuple(
                sorted(
                    [stop for stop in self.stops if stop.unit == unit]
                    + [halt for halt in self.halts if self.stage_of[halt.unit] > index],
                    key=lambda stop: stop.start,
                )
            )
            for unit, index in self.stage_of.items()
        }

    @property
    def blocked_by(self) -> Stage | None:
        """The first stage that is wholly down until further notice."""
        lost = {stop.unit for stop in self.stops if stop.end == FOREVER}
        return next((stage for stage in self.stages if lost.issuperset(stage.units)), None)

    def label(self, ticks: int) -> str:
        return "further notice" if ticks >= FOREVER else self.clock.label(to_minutes(ticks))

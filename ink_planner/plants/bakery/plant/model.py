"""A valid bakery line. Times are whole ticks, so that ties are ties on every computer."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from itertools import count

from ink_planner.core.clock import Clock

TICKS = 6000  # in a minute
FOREVER = 10**15
KEPT = 24  # how many of the best orders a plan remembers
POSITION = "position"
PASSAGE, CHANGEOVER = "stage", "changeover"  # the kinds of activity


def to_ticks(minutes: float) -> int:
    return round(minutes * TICKS)


def to_minutes(ticks: float) -> float:
    return round(ticks / TICKS, 6)


def unused_name(stem: str, taken: Container[str]) -> str:
    names = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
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
class Cut:
    """A stoppage at `stage` scrapped all of a batch but the boards that were past it."""

    stage: int
    at: int
    good: int


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    recipe: Recipe
    boards: int
    position: int | None = None  # the lock in the orders table, from 1
    row: int = -1  # its index in the orders table, if it comes from there
    cuts: tuple[Cut, ...] = ()
    rejected: bool = False
    started: int | None = None  # as marked by the operator
    done: int | None = None

    @property
    def stream(self) -> int:
        """How long it takes to pass any one point."""
        return round(self.recipe.tact * self.boards)

    @property
    def good_boards(self) -> int:
        return 0 if self.rejected else min((cut.good for cut in self.cuts), default=self.boards)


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
    halts: bool = False  # boards are on their way to the unit, so all stages before it stand too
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
    stops: tuple[Stop, ...] = ()  # in order of their start
    tuning: Tuning = field(default_factory=Tuning)

    @cached_property
    def stage_of(self) -> Mapping[str, int]:
        return {unit: index for index, stage in enumerate(self.stages) for unit in stage.units}

    @property
    def dispenser(self) -> str:
        return self.stages[0].units[0]

    @property
    def belts(self) -> tuple[str, ...]:
        return self.stages[-1].units

    @cached_property
    def standstills(self) -> Mapping[str, tuple[Stop, ...]]:
        """The stops during which each unit stands: its own, and halting ones further on."""
        return {
            unit: tuple(
                stop
                for stop in self.stops
                if stop.unit == unit or (stop.halts and self.stage_of[stop.unit] > index)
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

"""A valid dosing plant. Times are whole seconds from the plan's start."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ink_planner.core.calendar import HORIZON, Calendar, Span, merged
from ink_planner.core.chart import colour_of
from ink_planner.core.clock import Clock
from ink_planner.plants.dosing.plant.changeovers import Changeovers

FOREVER = 100 * HORIZON  # the end of downtime until further notice


def to_seconds(minutes: float) -> int:
    return round(minutes * 60)


@dataclass(frozen=True, slots=True)
class Material:
    name: str
    group: str
    manual: bool
    factors: Mapping[str, float]  # the lines that may dose it; none if it is manual


@dataclass(frozen=True, slots=True)
class Operation:
    """One row of a recipe: a dose, or mixing if it has no material."""

    step: int
    material: str | None
    seconds: int
    part: str  # unique in its recipe: "4:RAW16", and "4:RAW16#2" for a second in that step


@dataclass(frozen=True, slots=True)
class Recipe:
    name: str
    family: str
    colour: str
    vessels: tuple[str, ...]  # never empty
    operations: tuple[Operation, ...]  # by step

    @property
    def materials(self) -> frozenset[str]:
        return frozenset(op.material for op in self.operations if op.material)

    @property
    def steps(self) -> list[list[Operation]]:
        return [list(ops) for _, ops in groupby(self.operations, lambda op: op.step)]


@dataclass(frozen=True, slots=True)
class Order:
    """One row of the orders. It is late by the time from `due` to its last batch's end."""

    key: str  # unique; `name` need not be
    name: str
    recipe: str
    due: int | None
    priority: float
    rush: bool = False  # wanted as soon as possible


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    recipe: str
    order: Order
    release: int


@dataclass(frozen=True, slots=True)
class Downtime:
    name: str
    start: int
    end: int
    reason: str = ""
    material: bool = False  # a material may have the name of a line


@dataclass(frozen=True, slots=True)
class ClassicSettings:
    sequences: int
    iterations: int
    patience: int
    tabu_length: int
    picks: tuple[float, ...]  # the odds of any dose, one before a changeover, and one after
    move_one_dose: float


@dataclass(frozen=True)
class Model:
    clock: Clock
    calendar: Calendar
    currency: str
    vessels: tuple[str, ...]
    lines: Mapping[str, str]  # name and type
    materials: Mapping[str, Material]
    recipes: Mapping[str, Recipe]
    changeovers: Changeovers
    batches: Mapping[str, Batch]
    holds: Mapping[str, str]  # at the start: a line's material, a vessel's last recipe
    downtime: tuple[Downtime, ...]
    demand: Mapping[str, tuple[float, ...]]
    labour_per_hour: float
    late_cost_per_hour: float
    move_cost: float
    change_lines_during_batch: bool
    batches_may_pause: bool
    max_parallel_cleanings: int | None
    classic: ClassicSettings
    scrapped: frozenset[str] = frozenset()  # batches that events gave up; each has a remake

    def durations(self, operation: Operation) -> dict[str, int]:
        """The seconds that an operation takes on each possible line; empty if it needs none."""
        if operation.material is None:
            return {}
        factors = self.materials[operation.material].factors
        return {line: round(operation.seconds * factor) for line, factor in factors.items()}

    def least_seconds(self, recipe: Recipe) -> int:
        """A batch's duration if no dose ever waits for a line."""
        return sum(
            max(min(self.durations(op).values(), default=op.seconds) for op in step)
            for step in recipe.steps
        )

    def down(self, name: str, *, material: bool = False) -> tuple[Span, ...]:
        """When a unit, or a material, cannot be used."""
        return self._down.get((name, material), ())

    @cached_property
    def colours(self) -> dict[str, str]:
        """Beside real inks, a recipe without a colour is greyish, so as not to pass for one."""
        muted = any(recipe.colour for recipe in self.recipes.values())
        return {name: colour_of(name, r.colour, muted=muted) for name, r in self.recipes.items()}

    @cached_property
    def _down(self) -> dict[tuple[str, bool], tuple[Span, ...]]:
        spans: dict[tuple[str, bool], list[Span]] = {}
        for stop in self.downtime:
            if stop.start < stop.end:
                spans.setdefault((stop.name, stop.material), []).append((stop.start, stop.end))
        return {key: merged(listed) for key, listed in spans.items()}

"""A valid dosing plant. Times are whole seconds from the plan's start."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from ink_planner.core.calendar import HORIZON, Calendar, Span, merged
from ink_planner.core.chart import colour_of
from ink_planner.core.clock import Clock
from ink_planner.core.running.history import Stop
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import Register
from ink_planner.plants.dosing.plant.changeovers import Changeovers
from ink_planner.plants.dosing.plant.schema import MIX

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
    """An order. It is late by the time from `due` to its last batch's end."""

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
    book: OrderBook
    planned_stops: tuple[Stop, ...]  # the `downtime` table; `downtime` adds the journal's word
    overtime: int  # how long after closing a started batch may finish
    frozen_minutes: float
    scrapped: frozenset[str] = frozenset()  # batches that events gave up; each has a remake
    kept: Mapping[str, Recipe] = field(default_factory=dict)  # see `recipe_of`

    def recipe_of(self, batch: Batch) -> Recipe:
        """A started batch keeps its recipe when the tables change it."""
        return self.kept.get(batch.name) or self.recipes[batch.recipe]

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


def operations_of(rows: Iterable[tuple[int, str | None, int]]) -> tuple[Operation, ...]:
    """From each one's step, material and seconds."""
    seen: Counter[str] = Counter()
    operations = []
    for step, material, seconds in sorted(rows, key=lambda row: row[0]):
        part = f"{step}:{material or MIX}"
        seen[part] += 1
        unique = part if seen[part] == 1 else f"{part}#{seen[part]}"
        operations.append(Operation(step, material, seconds, unique))
    return tuple(operations)


def batches_of(register: Register) -> dict[str, Batch]:
    """Those that a plan must make, hold or show scrapped."""
    orders: dict[str, Order] = {}
    batches = {}
    for batch in register.batches:
        if batch.in_plan:
            record = register.order[batch.order]
            if record.key not in orders:
                due = None if record.due is None else to_seconds(record.due)
                name = record.name or record.item
                orders[record.key] = Order(
                    record.key, name, record.item, due, record.priority, record.rush
                )
            release = max(0, to_seconds(record.release or 0))
            batches[batch.name] = Batch(batch.name, batch.item, orders[record.key], release)
    return batches


def downtime_of(stop: Stop) -> Downtime:
    end = FOREVER if stop.end == math.inf else to_seconds(stop.end)
    return Downtime(stop.unit, to_seconds(stop.start), end, stop.reason, stop.material)

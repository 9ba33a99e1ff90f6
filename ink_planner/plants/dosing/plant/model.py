"""A valid dosing plant. Times are whole seconds from the plan's start."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from ink_planner.core.calendar import HORIZON, Calendar, Span, merged
from ink_planner.core.chart import colour_of
from ink_planner.core.clock import Clock
from ink_planner.core.running.history import Stop
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.running.register import Register
from ink_planner.plants.dosing.plant.changeovers import Changeovers
from ink_planner.plants.dosing.plant.crew import Crew
from ink_planner.plants.dosing.plant.schema import MIX
from ink_planner.plants.dosing.plant.sizes import Capacity, to_grams

IN_KG = {"unit": "kg"}  # the `details` of an order whose amounts are not batches
FOREVER = 100 * HORIZON  # the end of downtime until further notice


def to_seconds(minutes: float) -> int:
    return round(minutes * 60)


@dataclass(frozen=True, slots=True)
class Material:
    name: str
    group: str
    manual: bool
    factors: Mapping[str, float]  # the lines that may dose it; none if it is manual
    container: int = 0  # in grams; 0 if it comes in none
    swap: int = 0  # seconds


class Delivery(NamedTuple):
    time: int  # 0 or less for what is in store
    grams: int


@dataclass(frozen=True, slots=True, eq=False)
class Operation:
    """One row of a recipe: a dose, a pass through equipment, or else mixing or standing."""

    step: int
    material: str | None
    seconds: int
    part: str = ""  # unique in its recipe: "4:RAW16", and "4:RAW16#2" for a second in that step
    kg: float = 0
    people: int = 0
    equipment: str = ""  # a line type
    unattended: bool = False  # like `after_vessel`, the same for all operations of a step
    after_vessel: bool = False
    batch_kg: float = 0  # the weight of the batch that `kg` is for

    @property
    def bound_by_hours(self) -> bool:
        """Whether it belongs to a stretch: steps in the vessel that no closing may part."""
        return not (self.unattended or self.after_vessel)


@dataclass(frozen=True, slots=True)
class Recipe:
    """A recipe, for a batch of one weight."""

    name: str
    family: str
    colour: str
    vessels: tuple[str, ...]  # those of `suited` that its weight fits; never empty
    operations: tuple[Operation, ...]  # by step
    suited: tuple[str, ...] = ()  # the vessels that are allowed, and that its lines reach
    kg: float = 0  # 0 if it is not known

    @property
    def staged(self) -> bool:
        """Whether it is more than one stretch in its vessel."""
        return not all(op.bound_by_hours for op in self.operations)

    @property
    def ends_in_containers(self) -> bool:
        return bool(self.operations) and self.operations[-1].after_vessel

    @property
    def needs(self) -> Counter[str]:
        """The grams of each material that has a weight."""
        return needs_of((op.material, op.kg) for op in self.operations)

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
    kg: float | None = None  # None for a full batch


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
    crew: Crew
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
    capacities: Mapping[str, Capacity]  # of the vessels that have a limit
    flows: Mapping[str, float]  # in kg a minute, of the lines that have one
    reach: Mapping[str, frozenset[str]]  # the vessels of the lines that do not reach all
    equipment: frozenset[str]  # the line types that steps ask for
    stock: Mapping[str, tuple[Delivery, ...]]  # in order of time
    levels: Mapping[str, int]  # at the start: the grams in a line's container, unless it is full
    scrapped: frozenset[str] = frozenset()  # batches that events gave up; each has a remake
    kept: Mapping[str, Recipe] = field(default_factory=dict)  # see `recipe_of`

    @property
    def labour_per_hour(self) -> float:
        """The mean, where shifts differ."""
        return self.crew.usual_per_hour

    @cached_property
    def has_containers(self) -> bool:
        return any(material.container for material in self.materials.values())

    @cached_property
    def staffed(self) -> bool:
        """Whether any work occupies people."""
        matrices = (self.changeovers.vessel, *self.changeovers.by_type.values())
        cleanings = (cleaning for matrix in matrices for cleaning in matrix.values())
        return any(op.people for op in self._operations) or any(c.people for c in cleanings)

    @cached_property
    def staged(self) -> bool:
        return not all(operation.bound_by_hours for operation in self._operations)

    @property
    def _operations(self) -> Iterator[Operation]:
        recipes = (*self.recipes.values(), *self.kept.values())
        return (operation for recipe in recipes for operation in recipe.operations)

    def recipe_of(self, batch: Batch) -> Recipe:
        """For the batch's weight. A started batch keeps its recipe when the tables change it."""
        recipe = self.kept.get(batch.name) or self.recipes[batch.recipe]
        if not (batch.kg and recipe.kg) or batch.kg == recipe.kg:
            return recipe
        key = id(recipe), batch.kg
        if key not in self._scaled:
            self._scaled.setdefault(key, self._scale(recipe, batch.kg))
        return self._scaled[key]

    def _scale(self, recipe: Recipe, kg: float) -> Recipe:
        operations = tuple(
            replace(op, kg=to_grams(op.kg * kg / recipe.kg) / 1000, batch_kg=round(kg, 3))
            for op in recipe.operations
        )
        vessels = fitting(self.capacities, recipe.suited, kg)
        return replace(recipe, vessels=vessels, operations=operations, kg=kg)

    @cached_property
    def _scaled(self) -> dict[tuple[int, float], Recipe]:
        return {}

    def durations(self, operation: Operation, vessel: str | None = None) -> dict[str, int]:
        """The seconds that an operation takes on each possible line; empty if it needs none.

        Container swaps come on top. With a `vessel`, only the lines that reach it.
        """
        factors: Mapping[str, float]
        if operation.material:
            factors = self.materials[operation.material].factors
        elif operation.equipment:
            factors = {line: 1 for line, kind in self.lines.items() if kind == operation.equipment}
        else:
            return {}
        seconds = {line: round(operation.seconds * factor) for line, factor in factors.items()}
        for line in seconds.keys() & self.flows.keys() if operation.kg else ():
            seconds[line] += to_seconds(operation.kg / self.flows[line])
        if vessel and self.reach:
            return {line: s for line, s in seconds.items() if self.reaches(line, vessel, operation)}
        return seconds

    def reaches(self, line: str, vessel: str, operation: Operation) -> bool:
        """Containers can be brought to any line."""
        return operation.after_vessel or line not in self.reach or vessel in self.reach[line]

    def least_seconds(self, recipe: Recipe, *, in_vessel: bool = False) -> int:
        """A batch's duration if it never waits; or only the part for which it keeps its vessel."""
        return sum(
            max(min(self.durations(op).values(), default=op.seconds) for op in step)
            for step in recipe.steps
            if not (in_vessel and step[0].after_vessel)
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


def operations_of(operations: Iterable[Operation]) -> tuple[Operation, ...]:
    """By step, each with its `part`."""
    seen: Counter[str] = Counter()
    named = []
    for operation in sorted(operations, key=lambda operation: operation.step):
        part = f"{operation.step}:{operation.material or operation.equipment or MIX}"
        seen[part] += 1
        named.append(replace(operation, part=part if seen[part] == 1 else f"{part}#{seen[part]}"))
    return tuple(named)


def needs_of(doses: Iterable[tuple[str | None, float]]) -> Counter[str]:
    """The grams by material, from each dose's material and kg."""
    needs: Counter[str] = Counter()
    for material, kg in doses:
        if material and to_grams(kg):
            needs[material] += to_grams(kg)
    return needs


def fitting(
    capacities: Mapping[str, Capacity], vessels: tuple[str, ...], kg: float
) -> tuple[str, ...]:
    """Those that take this weight. All if none does, which validation or the checker tells."""
    fit = tuple(v for v in vessels if not kg or capacities.get(v, Capacity()).fits(kg))
    return fit or vessels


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
            kg = batch.amount if record.details == IN_KG else None
            batches[batch.name] = Batch(batch.name, batch.item, orders[record.key], release, kg)
    return batches


def downtime_of(stop: Stop) -> Downtime:
    end = FOREVER if stop.end == math.inf else to_seconds(stop.end)
    return Downtime(stop.unit, to_seconds(stop.start), end, stop.reason, stop.material)

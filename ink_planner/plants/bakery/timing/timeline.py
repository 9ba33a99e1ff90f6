"""When each batch passes each stage. Everything but the checker takes its times from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from ink_planner.plants.bakery.plant.model import (
    FOREVER,
    Batch,
    Build,
    Model,
    Occupant,
    Recipe,
    Stop,
)

UNUSED = -FOREVER  # when a unit that has held nothing became free


class Visit(NamedTuple):
    """Boards of one batch going through one unit."""

    unit: str
    boards: int
    first_entry: int
    first_exit: int
    last_entry: int
    last_exit: int

    def until(self, moment: int) -> "Visit":
        """As it is if the boards are taken off at this moment."""
        return Visit(self.unit, self.boards, *(min(time, moment) for time in self[2:]))


@dataclass(frozen=True, slots=True)
class Passage:
    """A visit, with what went before it."""

    unit: str
    boards: int
    first_entry: int
    first_exit: int
    last_entry: int
    last_exit: int
    after: Occupant | None
    free: int  # when the unit could have taken the first board


@dataclass(frozen=True, slots=True)
class Run:
    """One batch going down the line. It may be scrapped on its way, or change belts."""

    batch: Batch
    belt: str  # its first
    notice: int | None  # no changeover for it begins earlier: until then another was to be next
    visits: tuple[Visit, ...]
    passages: tuple[Passage, ...]

    @property
    def start(self) -> int:
        return self.passages[0].first_entry

    @property
    def end(self) -> int:
        return max(passage.last_exit for passage in self.passages)


def advance(stops: Iterable[Stop], moment: int, running: int) -> int:
    """When a unit that stands during `stops` has run for this long."""
    for stop in stops:
        if stop.end > moment:
            if moment + running <= max(stop.start, moment):
                break
            running -= max(0, stop.start - moment)
            moment = stop.end
    return moment + running


def running_time(stops: Iterable[Stop], start: int, end: int) -> int:
    """For how long a unit that stands during `stops` runs between two moments."""
    stood, counted = 0, start
    for stop in stops:
        stood += max(0, min(stop.end, end) - max(stop.start, counted))
        counted = max(counted, stop.end)
    return end - start - stood


def same_time(model: Model, index: int, a: Recipe, b: Recipe) -> bool:
    return abs(a.transit[index] - b.transit[index]) <= model.stages[index].tolerance


def free_after(
    model: Model, index: int, last: Occupant, b: Recipe, stops: tuple[Stop, ...], notice: int
) -> int:
    """When stage `index` can take the first board of `b`."""
    stage, a = model.stages[index], last.recipe
    if stage.build is Build.TOWERS:
        return advance(stops, last.last_entry, max(0, a.transit[index] - b.transit[index]))
    change, same = stage.changeover(a, b), same_time(model, index, a, b)
    if same and not change and model.head_to_tail:
        return last.last_entry
    empty = last.last_exit
    if stage.build is Build.ZONES:
        empty = advance(stops, last.last_entry, a.transit[index] // stage.zones)
    changed = advance(stops, max(empty, notice), change) if change else empty
    return changed if same else max(changed, last.last_exit)


def lag(model: Model, index: int, a: Recipe, b: Recipe) -> int:
    """The least time from the last board of `a` to the first of `b`, entering a running stage."""
    return free_after(model, index, Occupant(a, 0, a.transit[index]), b, (), 0)


def offsets(recipe: Recipe) -> list[int]:
    """A board's time from the dispenser to each stage, and last to the end of the line."""
    return [0, *accumulate(recipe.transit)]


class Timeline:
    """The line as batches are put on it, one after the other.

    A new batch waits out every halt, and every stop that has begun by `now`. It may pass a unit
    before a stop that lies ahead.
    """

    def __init__(self, model: Model, now: int = 0) -> None:
        self.model = model
        self.runs: list[Run] = []
        self.last = dict(model.state)
        self.now = now
        self.ahead = [stop for stop in model.stops if stop.start > now]

    @property
    def end(self) -> int:
        return max([0, *(run.end for run in self.runs)])

    def free(self, unit: str, recipe: Recipe, notice: int | None) -> int:
        """When a unit can take a recipe after what it holds, stoppages aside."""
        model, index = self.model, self.model.stage_of[unit]
        if unit not in self.last:
            return UNUSED
        # Which of two belts a batch takes is not known beforehand.
        if notice is None or len(model.stages[index].units) > 1:
            notice = model.origin
        return free_after(model, index, self.last[unit], recipe, model.standstills[unit], notice)

    def ready(self, unit: str, recipe: Recipe, notice: int | None) -> int:
        """The same for a new batch, which also waits out the stoppages."""
        stops = self.model.standstills[unit]
        ends = (stop.end for stop in stops if stop.unit != unit or stop.start <= self.now)
        return max((self.free(unit, recipe, notice), *ends))

    def earliest(self, recipe: Recipe, notice: int | None) -> int:
        """The first start that the stages with a single unit allow."""
        return max(
            self.ready(stage.units[0], recipe, notice) - offset
            for stage, offset in zip(self.model.stages, offsets(recipe), strict=False)
            if len(stage.units) == 1
        )

    def follows(self, belt: str, recipe: Recipe) -> bool:
        """Whether a belt is running at the recipe's cooling time."""
        if (last := self.last.get(belt)) is None:
            return False
        stops = (s for s in self.model.stops if s.unit == belt and s.start <= self.now)
        if any(stop.end > min(last.last_exit, self.now) for stop in stops):
            return False
        return same_time(self.model, len(self.model.stages) - 1, last.recipe, recipe)

    def opening(self, batch: Batch, now: int, notice: int | None) -> tuple[int, str]:
        """The first possible start of a new batch, and its belt."""
        recipe, belts = batch.recipe, self.model.belts
        if len(belts) == 1:
            return self.start_on(belts[0], batch, now, notice), belts[0]
        belt = min(
            belts, key=lambda b: (not self.follows(b, recipe), self.ready(b, recipe, notice))
        )
        if any(stop.unit == belt for stop in self.ahead):
            belt = min(belt, *belts, key=lambda other: self.start_on(other, batch, now, notice))
        return self.start_on(belt, batch, now, notice), belt

    def start_on(self, belt: str, batch: Batch, now: int, notice: int | None) -> int:
        """The first possible start of a new batch that takes this belt."""
        recipe, reach = batch.recipe, offsets(batch.recipe)
        start = max(
            now, self.earliest(recipe, notice), self.ready(belt, recipe, notice) - reach[-2]
        )
        stops = [(s, self.model.stage_of[s.unit]) for s in self.ahead]
        # The starts with which some board would be in a unit during its stop.
        barred = (
            (stop.start - reach[index + 1] - batch.stream, stop.end - reach[index])
            for stop, index in stops
            if stop.unit == belt or stop.unit not in self.model.belts
        )
        for after, before in sorted(barred):
            start = before if after < start < before else start
        return start

    def put(self, batch: Batch, start: int, belt: str, notice: int | None) -> None:
        """A new batch, at a start that `opening` gave. It meets no standstill."""
        reach, stream = [start + offset for offset in offsets(batch.recipe)], batch.stream
        visits = (
            Visit(unit, batch.boards, enters, leaves, enters + stream, leaves + stream)
            for unit, enters, leaves in zip(self.model.route(belt), reach, reach[1:], strict=False)
        )
        self.add(batch, notice, visits)

    def add(self, batch: Batch, notice: int | None, visits: Iterable[Visit]) -> None:
        """A batch with times of its own."""
        visits, passages = tuple(visits), []
        for visit in visits:
            after, free = self.last.get(visit.unit), self.free(visit.unit, batch.recipe, notice)
            passages.append(Passage(*visit, after, free))
            entry, leaves = visit.last_entry, visit.last_exit
            if after and visit.first_entry < free:  # by a mark: the two share the unit
                entry, leaves = max(entry, after.last_entry), max(leaves, after.last_exit)
            self.last[visit.unit] = Occupant(batch.recipe, entry, leaves, batch.name)
        belts = self.model.belts
        belt = next((visit.unit for visit in visits if visit.unit in belts), belts[0])
        self.runs.append(Run(batch, belt, notice, visits, tuple(passages)))

"""When each batch passes each stage. Everything but the checker takes its times from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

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


@dataclass(frozen=True, slots=True)
class Passage:
    """One batch going through one unit."""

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
    """One batch going down the line. A scrapped one may not reach every stage."""

    batch: Batch
    start: int
    belt: int
    notice: int  # no changeover for it begins earlier: until then another batch was to be next
    passages: tuple[Passage, ...]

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
    """The line as batches are put on it, one after the other."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.runs: list[Run] = []
        self.last = dict(model.state)

    @property
    def end(self) -> int:
        return max((run.end for run in self.runs), default=0)

    def free(self, unit: str, recipe: Recipe, notice: int) -> int:
        """When a unit can take a recipe after what it holds, stoppages aside."""
        model, index = self.model, self.model.stage_of[unit]
        if unit not in self.last:
            return UNUSED
        if len(model.stages[index].units) > 1:
            notice = 0  # which belt a batch takes is not known beforehand
        return free_after(model, index, self.last[unit], recipe, model.standstills[unit], notice)

    def ready(self, unit: str, recipe: Recipe, notice: int) -> int:
        """The same for a new batch, which also keeps clear of every stoppage."""
        ends = (stop.end for stop in self.model.standstills[unit])
        return max((self.free(unit, recipe, notice), *ends))

    def earliest(self, recipe: Recipe, notice: int) -> int:
        """The first start that the stages with a single unit allow."""
        return max(
            self.ready(stage.units[0], recipe, notice) - offset
            for stage, offset in zip(self.model.stages, offsets(recipe), strict=False)
            if len(stage.units) == 1
        )

    def follows(self, belt: str, recipe: Recipe) -> bool:
        """Whether a belt is running at the recipe's cooling time."""
        last, index = self.last.get(belt), len(self.model.stages) - 1
        if last is None or any(s.unit == belt and s.end > last.last_exit for s in self.model.stops):
            return False
        return same_time(self.model, index, last.recipe, recipe)

    def opening(self, recipe: Recipe, now: int, notice: int) -> tuple[int, int]:
        """The first possible start of a new batch, and its belt."""
        _, ready, belt = min(
            (not self.follows(unit, recipe), self.ready(unit, recipe, notice), belt)
            for belt, unit in enumerate(self.model.belts)
        )
        return max(now, self.earliest(recipe, notice), ready - offsets(recipe)[-2]), belt

    def crossings(self, recipe: Recipe, start: int, belt: int, board: int) -> list[int]:
        """When a board enters each stage, and last when it leaves the line."""
        model = self.model
        times = [advance(model.standstills[model.dispenser], start, round(recipe.tact * board))]
        for unit, transit in zip(self._route(belt), recipe.transit, strict=True):
            times.append(advance(model.standstills[unit], times[-1], transit))
        return times

    def put(self, batch: Batch, start: int, belt: int, notice: int) -> None:
        recipe, passages = batch.recipe, []
        counts = {0, batch.boards, *(cut.good for cut in batch.cuts)}
        times = {board: self.crossings(recipe, start, belt, board) for board in counts}
        for index, unit in enumerate(self._route(belt)):
            boards = min((c.good for c in batch.cuts if c.stage < index), default=batch.boards)
            cleared = min((c.at for c in batch.cuts if c.stage >= index), default=FOREVER)
            if index and (not boards or times[0][index] >= cleared):
                break
            first_in, first_out, last_in, last_out = (
                min(times[board][edge], cleared)
                for board in (0, boards)
                for edge in (index, index + 1)
            )
            after, free = self.last.get(unit), self.free(unit, recipe, notice)
            passages.append(
                Passage(unit, boards, first_in, first_out, last_in, last_out, after, free)
            )
            self.last[unit] = Occupant(recipe, last_in, last_out, batch.name)
        self.runs.append(Run(batch, start, belt, notice, tuple(passages)))

    def _route(self, belt: int) -> list[str]:
        return [*(stage.units[0] for stage in self.model.stages[:-1]), self.model.belts[belt]]

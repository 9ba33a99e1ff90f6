"""One batch that has begun, board by board, with what stoppages and marks have done to it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ink_planner.plants.bakery.plant.model import FOREVER, OVEN, Batch, Loss, Model
from ink_planner.plants.bakery.timing.timeline import UNUSED, Visit, advance


class Cut(NamedTuple):
    """The line was cleared up to and with `stage`, which only the first `good` boards had left."""

    stage: int
    at: int
    good: int


class Turn(NamedTuple):
    """The boards after the first `board` take this belt, from `at` on."""

    board: int
    belt: str
    at: int


class Spill(NamedTuple):
    """One belt of two was cleared of the boards after `low`, up to and with `high`."""

    at: int
    low: int
    high: int


class Leg(NamedTuple):
    """The boards after `low`, up to and with `high`, in one unit."""

    unit: str
    low: int
    high: int
    since: int = UNUSED


@dataclass
class Flow:
    """Boards count from 1; board 0 is the front of the stream."""

    batch: Batch
    start: int
    belt: str
    notice: int | None
    tact: float  # differs from the recipe's where marks say so
    cuts: list[Cut] = field(default_factory=list)
    turns: list[Turn] = field(default_factory=list)
    spills: list[Spill] = field(default_factory=list)

    def reaches(self, model: Model, board: int, stage: int) -> int:
        """When a board comes to a stage, or to the end of the line by the batch's first belt."""
        moment = advance(model.standstills[model.dispenser], self.start, round(self.tact * board))
        for unit, transit in zip(model.route(self.belt)[:stage], self.transit, strict=False):
            moment = advance(model.standstills[unit], moment, transit)
        return moment

    @property
    def transit(self) -> tuple[int, ...]:
        return self.batch.recipe.transit

    def boards_for(self, stage: int) -> int:
        """How many boards are not scrapped before they come to a stage."""
        return min((cut.good for cut in self.cuts if cut.stage < stage), default=self.batch.boards)

    def passed(self, model: Model, stage: int, moment: int) -> int:
        """How many boards have come to a stage by this moment."""
        boards = range(1, self.boards_for(stage) + 1)
        return bisect_right(boards, moment, key=lambda board: self.reaches(model, board, stage))

    def cooled(self, model: Model, leg: Leg, moment: int) -> int:
        """The last board that has left a belt by this moment."""
        boards = range(leg.low + 1, leg.high + 1)
        return leg.low + bisect_right(boards, moment, key=lambda n: self._through(model, leg, n)[1])

    def legs(self, model: Model) -> list[Leg]:
        """How the boards are shared over the cooling belts."""
        boards = self.boards_for(len(model.stages) - 1)
        turns = [Turn(0, self.belt, UNUSED), *self.turns, Turn(boards, "", FOREVER)]
        return [
            Leg(turn.belt, turn.board, high, turn.at)
            for turn, following in pairwise(turns)
            if (high := min(following.board, boards)) > turn.board
        ]

    def visits(self, model: Model) -> list[Visit]:
        """The four times in each unit that it reaches. A marked end is the last of them."""
        visits = list(self.unmarked_visits(model))
        if (done := self.batch.done) is None:
            return visits
        last = max(reversed(visits), key=lambda visit: visit.last_exit)
        return [
            visit.until(done)._replace(last_exit=done) if visit is last else visit.until(done)
            for visit in visits
        ]

    def unmarked_visits(self, model: Model) -> Iterator[Visit]:
        for index, stage in enumerate(model.stages):
            boards = self.boards_for(index)
            cleared = [cut.at for cut in self.cuts if cut.stage >= index]
            caught = cleared and self.reaches(model, 0, index) >= min(cleared)
            if index and (not boards or caught):
                return
            cooler = stage is model.stages[-1]
            for leg in self.legs(model) if cooler else [Leg(stage.units[0], 0, boards)]:
                first_in, first_out = self._through(model, leg, leg.low)
                last_in, last_out = self._through(model, leg, leg.high)
                visit = Visit(leg.unit, leg.high - leg.low, first_in, first_out, last_in, last_out)
                spilt = [s.at for s in self.spills if cooler and leg.low <= s.low < leg.high]
                yield visit.until(min(cleared + spilt)) if cleared or spilt else visit

    def loss(self, model: Model) -> Loss:
        """The boards that were scrapped, and those of the rest that stood too long."""
        kept = self.boards_for(len(model.stages))
        edges = {0, kept, *(edge for spill in self.spills for edge in (spill.low, spill.high))}
        end = self.reaches(model, kept, OVEN + 1)
        for stop in (*model.stops, *model.halts):
            if stop.start < end and stop.end > self.start:
                edges.update(self.passed(model, n, stop.start) for n in range(OVEN + 2))
        good = proved = baked = spoilt = 0
        for low, high in pairwise(sorted(edge for edge in edges if edge <= kept)):
            if not any(spill.low <= low < spill.high for spill in self.spills):
                too_long = self._too_long(model, high)
                good += high - low
                proved += (high - low) * too_long[0]
                baked += (high - low) * too_long[1]
                spoilt += (high - low) * any(too_long)
        return Loss(self.batch.boards - good, proved, baked, spoilt)

    def _too_long(self, model: Model, board: int) -> tuple[bool, bool]:
        """Whether a board proves, and whether it bakes, too long. Dough proves up to the oven."""
        done = FOREVER if self.batch.done is None else self.batch.done
        made, loaded, baked = (
            min(done, self.reaches(model, board, n)) for n in (0, OVEN, OVEN + 1)
        )
        return (
            loaded - made > sum(self.transit[:OVEN]) + model.prove_tolerance,
            baked - loaded > self.transit[OVEN] + model.bake_tolerance,
        )

    def _through(self, model: Model, leg: Leg, board: int) -> tuple[int, int]:
        index = model.stage_of[leg.unit]
        enters = max(leg.since, self.reaches(model, board, index))
        return enters, advance(model.standstills[leg.unit], enters, self.transit[index])

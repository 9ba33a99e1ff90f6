"""The ledger of a bakery line: where each single board is, moved on as time passes."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

STAGES = ("Dough", "Proofer", "Transfer", "Oven", "Cooler")
OVEN, COOLER = 3, 4
TINY = 1e-6


class Stream:
    """One batch. A board's `way` is the minutes it has travelled: below 0 until it is dispensed."""

    def __init__(self, boards: int, tact: float, minutes: list[float], belt: str) -> None:
        self.way = -tact * np.arange(1, boards + 1)
        self.edges = [0.0, *accumulate(minutes)]
        self.belt = np.full(boards, belt)
        self.sound = np.ones(boards, bool)
        self.binned = np.zeros(boards, bool)  # thrown away at the end of the line
        self.proved = np.zeros(boards)  # minutes too long
        self.baked = np.zeros(boards)
        self.off_at: float | None = None  # when its last sound board left the line

    @property
    def good(self) -> int:
        return int((self.sound & ~self.binned).sum())

    def before(self, edge: int) -> np.ndarray:
        """The sound boards that have not come to a stage, or to the end of the line."""
        found: np.ndarray = self.sound & (self.way < self.edges[edge] - TINY)
        return found

    def within(self, first: int, last: int) -> np.ndarray:
        found: np.ndarray = self.before(last + 1) & ~self.before(first)
        return found

    def spoilt(self, proving: float, baking: float) -> np.ndarray:
        found: np.ndarray = (self.proved > proving + TINY) | (self.baked > baking + TINY)
        return found


@dataclass
class Breakdown:
    unit: str
    stage: int
    one_belt: bool  # of two, so the rest of the line runs on


class Conveyor:
    """Both belts of a double cooler run at one speed here, so either can take any board."""

    def __init__(self) -> None:
        self.streams: dict[str, Stream] = {}  # on the line
        self.time = 0.0
        self.broken: Breakdown | None = None

    @property
    def dispensing(self) -> bool:
        return any(stream.before(0).any() for stream in self.streams.values())

    def run_until(self, time: float) -> None:
        minutes = time - self.time
        for stream in self.streams.values():
            standing = self._caught(stream)
            stream.proved += minutes * (standing & stream.within(0, OVEN - 1))
            stream.baked += minutes * (standing & stream.within(OVEN, OVEN))
            if (left := stream.before(len(STAGES))).any() and not standing.any():
                to_go = stream.edges[-1] - stream.way[left].min()
                stream.off_at = self.time + to_go if to_go <= minutes + TINY else None
            if self.broken and self.broken.one_belt:
                other = "Cooler 2" if self.broken.unit == "Cooler 1" else "Cooler 1"
                stream.belt[stream.before(COOLER) & (stream.belt == self.broken.unit)] = other
            stream.way += minutes * ~standing
        self.time = time

    def clear(self) -> None:
        """Scraps the boards that the breakdown has caught."""
        for stream in self.streams.values():
            stream.sound &= ~self._caught(stream)

    def _caught(self, stream: Stream) -> np.ndarray:
        if self.broken is None:
            return np.zeros_like(stream.sound)
        if self.broken.one_belt:
            on_it: np.ndarray = stream.within(COOLER, COOLER) & (stream.belt == self.broken.unit)
            return on_it
        return stream.before(self.broken.stage + 1)

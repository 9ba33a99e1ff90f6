"""What a plan needs from the store, free of any output format. Amounts are kg, times minutes."""

from dataclasses import dataclass
from typing import NamedTuple


class Shortage(NamedTuple):
    order: str
    kg: float  # what its batches lack


@dataclass(frozen=True, slots=True)
class Stock:
    """One material that can run out."""

    material: str
    levels: tuple[tuple[float, float], ...]  # moment and kg, joined by straight lines
    deliveries: tuple[tuple[float, float], ...]  # those still to come
    needed: float  # by all that is still to be dosed, held batches too
    runs_out: float | None  # from when too little is left for the next batch that needs it
    short: float  # what must be bought for every batch to be made
    shortages: tuple[Shortage, ...]

    def level_at(self, moment: float) -> float:
        before = [point for point in self.levels if point[0] <= moment]
        if not before or len(before) == len(self.levels):
            return (before or self.levels)[-1 if before else 0][1]
        (start, first), (end, last) = before[-1], self.levels[len(before)]
        return first + (last - first) * (moment - start) / (end - start)


class Fetch(NamedTuple):
    """A full container that must be at a line by some moment."""

    at: float
    material: str
    line: str
    batch: str
    is_swap: bool  # for an empty one; else its material is newly connected


@dataclass(frozen=True, slots=True)
class Materials:
    stocks: tuple[Stock, ...]  # the most pressing first
    fetches: tuple[Fetch, ...]  # in order of time

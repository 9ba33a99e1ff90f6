"""How much a batch may weigh, and how an order in kg is cut into batches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

GRAM = 0.001


def to_grams(kg: float) -> int:
    """Rounded down, so that equal shares of an amount never add up to more than it."""
    return math.floor(kg * 1000 + 1e-6)


class Capacity(NamedTuple):
    """What a vessel can take."""

    least: float = 0
    most: float = math.inf

    def fits(self, kg: float) -> bool:
        return self.least - GRAM <= kg <= self.most + GRAM


@dataclass(frozen=True, slots=True)
class Sizing:
    """The weights that a batch of one recipe may have."""

    full: float
    least: float  # `full`, where only full batches are made
    vessels: Sequence[Capacity]

    def lightest(self, kg: float) -> float | None:
        """The least weight from `kg` up that the recipe allows and some vessel takes."""
        weights = ((max(kg, self.least, vessel.least), vessel) for vessel in self.vessels)
        return min((w for w, v in weights if w <= self.full + GRAM and v.fits(w)), default=None)

    def count(self, kg: float) -> int:
        """The fewest equal batches that make just this much, or else the fewest with a surplus."""
        tops = (min(self.full, vessel.most) for vessel in self.vessels)
        heaviest = max((top for top in tops if self.lightest(top) == top), default=self.full)
        fewest = math.ceil((kg - GRAM) / heaviest)
        if fewest <= 0:
            return 0
        counts = sorted(max(fewest, math.ceil((kg - GRAM) / v.most)) for v in self.vessels)
        return next((n for n in counts if self.lightest(kg / n) == kg / n), fewest)

    def split(self, kg: float) -> list[float]:
        """The weight of each of those batches."""
        count = self.count(kg)
        return [min(self.full, self.lightest(kg / count) or self.full)] * count if count else []

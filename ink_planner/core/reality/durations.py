"""How long batches really take against their recipes, from reported times only."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple

from ink_planner.core.reality.records import Records
from ink_planner.core.running.floor import Floor
from ink_planner.core.running.history import FinishedBatch, fingerprint

CHANCE = 0.05  # of the sign test
FEWEST_FOR_A_RECIPE = 6  # fewer can never pass that test
FEWEST_FOR_VARIATION = 20
LITTLE_WAIT = 0.1  # of its time; more planned waiting would hide how a batch varies
BELIEVABLE = 3  # times as long or as short; beyond that a report is taken for a slip
UNREPORTED = "lack a reported start or end"
OTHER_RECIPE = "were made to an earlier recipe"
INTERRUPTED = "met a stop or closed hours"
UNBELIEVABLE = f"are off by more than a factor of {BELIEVABLE}"


class Timed(NamedTuple):
    expected: float  # minutes by the table
    real: float  # without waiting
    planned_wait: float = 0

    @property
    def ratio(self) -> float:
        return self.real / self.expected


class Duration(NamedTuple):
    """One recipe's timed batches. Minutes are medians."""

    recipe: str
    batches: int
    expected: float
    real: float
    difference_percent: float
    longer: int
    shorter: int
    consistent: bool


class Variation(NamedTuple):
    """Real durations as multiples of the table's."""

    batches: int
    mean: float
    means: Mapping[str, float]  # of the recipes that have enough batches of their own
    deviation: float  # between batches of one recipe, as a share of its mean


@dataclass(frozen=True, slots=True)
class Evidence:
    timed: Mapping[str, Sequence[Timed]]  # by recipe
    left_out: Mapping[str, int]  # batches, by why

    @classmethod
    def of(cls, floor: Floor, records: Records) -> "Evidence":
        """Batches that ran undisturbed, to today's recipe, between two reported times."""
        recipes = {batch.recipe for batch in records.made}
        versions = {recipe: fingerprint(floor.recipe_of(recipe)) for recipe in recipes}
        interrupted = _interruptions(floor, records)
        timed: dict[str, list[Timed]] = defaultdict(list)
        left_out = Counter[str]()
        for batch in records.made:
            if (own := _timed(floor, batch)) is None:
                left_out[UNREPORTED] += 1
            elif batch.version != versions[batch.recipe]:
                left_out[OTHER_RECIPE] += 1
            elif interrupted(batch):
                left_out[INTERRUPTED] += 1
            elif not own.expected / BELIEVABLE <= own.real <= own.expected * BELIEVABLE:
                left_out[UNBELIEVABLE] += 1
            elif own.expected:
                timed[batch.recipe].append(own)
        return cls(dict(timed), dict(left_out))

    @property
    def ratios(self) -> dict[str, list[float]]:
        """By recipe, of the batches that show how times vary."""
        return {
            recipe: [each.ratio for each in own if each.planned_wait <= LITTLE_WAIT * each.expected]
            for recipe, own in self.timed.items()
        }

    @property
    def batches(self) -> int:
        """How many of those there are."""
        return sum(map(len, self.ratios.values()))

    def durations(self, least_percent: float) -> list[Duration]:
        """Those that differ consistently first, and then by the size of the difference."""
        found = []
        for recipe, own in self.timed.items():
            percent = round(100 * (median(each.ratio for each in own) - 1), 2)
            longer = sum(each.real > each.expected + 1 / 60 for each in own)
            shorter = sum(each.real < each.expected - 1 / 60 for each in own)
            consistent = abs(percent) >= least_percent and _sign_test(longer, shorter) <= CHANCE
            expected = round(median(each.expected for each in own), 2)
            real = round(median(each.real for each in own), 2)
            found.append(
                Duration(recipe, len(own), expected, real, percent, longer, shorter, consistent)
            )
        return sorted(found, key=lambda each: (not each.consistent, -abs(each.difference_percent)))

    def variation(self) -> Variation | None:
        """None while there are too few batches."""
        if self.batches < FEWEST_FOR_VARIATION:
            return None
        ratios = self.ratios
        means = {r: fmean(own) for r, own in ratios.items() if len(own) >= FEWEST_FOR_A_RECIPE}
        rest = [ratio for r, own in ratios.items() if r not in means for ratio in own]
        # One recipe that is far off says little about the others, if there are enough of those.
        enough = len(rest) >= FEWEST_FOR_A_RECIPE
        mean = fmean(rest if enough else [ratio for own in ratios.values() for ratio in own])
        squares = sum(
            (ratio / means.get(recipe, mean) - 1) ** 2
            for recipe, own in ratios.items()
            for ratio in own
        )
        deviation = math.sqrt(squares / (self.batches - len(means) - enough))
        return Variation(self.batches, mean, means, deviation)


def _timed(floor: Floor, batch: FinishedBatch) -> Timed | None:
    if not (batch.start_reported and batch.end_reported):
        return None
    if batch.start is None or batch.end is None:
        return None
    real = batch.end - batch.start
    by_table = floor.recipe_minutes(batch.recipe)
    if batch.planned_start is None or batch.planned_end is None:
        return None if by_table is None else Timed(by_table, real)
    planned = batch.planned_end - batch.planned_start
    if by_table is None:
        return Timed(planned, real)
    # Nobody reports how much of the planned waiting took place, so the table gets the benefit of
    # the doubt.
    wait = max(0, planned - by_table)
    return Timed(by_table, min(real, max(by_table, real - wait)), wait)


def _interruptions(floor: Floor, records: Records) -> Callable[[FinishedBatch], bool]:
    """Its own unit was down, anything broke down meanwhile, or it stood through closed hours."""
    planned = (b.planned_start for b in records.batches if b.planned_start is not None)
    closed = floor.closed_hours(min((records.since, *planned)), records.now)

    def stood(start: float | None, end: float | None) -> bool:
        if start is None or end is None:
            return False
        return any(start < closing and opening < end for closing, opening in closed)

    def interrupted(batch: FinishedBatch) -> bool:
        start = batch.start or 0
        end = batch.end or 0
        during = (stop for stop in records.stops if stop.start < end and start < stop.end)
        if any(s.unit == batch.unit or (s.entry and s.start >= start) for s in during):
            return True
        return stood(start, end) or stood(batch.planned_start, batch.planned_end)

    return interrupted


def _sign_test(longer: int, shorter: int) -> float:
    """The chance of so uneven a split, either way, if the table were right."""
    count = longer + shorter
    tail = sum(math.comb(count, fewer) for fewer in range(min(longer, shorter) + 1))
    return min(1.0, 2 * tail / (1 << count))

"""What a cycle makes, the stock that follows from it, and how old that stock gets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist, stdev
from typing import Any


@dataclass(frozen=True, slots=True)
class Cycle:
    weeks: float
    batches: Mapping[str, int]  # made in every cycle
    rare: Mapping[str, int]  # one batch in every so many cycles

    @property
    def rare_share(self) -> float:
        """The share of the cycles that a rare recipe joins, on average."""
        return sum(1 / every for every in self.rare.values()) / max(1, len(self.rare))

    @property
    def variants(self) -> list[Mapping[str, int]]:
        """Without the rare recipes, and with all of them. The mean cycle lies between the two."""
        with_rare = {**self.batches, **dict.fromkeys(self.rare, 1)}
        return [self.batches, with_rare] if self.rare else [self.batches]

    def interval(self, recipe: str) -> float:
        """The weeks from one run of a recipe to its next."""
        return self.weeks * self.rare.get(recipe, 1)


@dataclass(frozen=True, slots=True)
class Seller:
    """One recipe's demand, and what is asked of its stock."""

    recipe: str
    weekly: float  # batches
    safety_weeks: float
    safety_per_root_week: float  # batches, for the service level
    shelf_life: float | None  # weeks

    def safety_stock(self, interval: float) -> float:
        """Batches: the weeks of cover or what the service level needs, whichever is more."""
        return max(self.weekly * self.safety_weeks, self.safety_per_root_week * math.sqrt(interval))

    def outlasts_shelf_life(self, interval: float) -> bool:
        """The oldest is sold first, so a batch may wait for the safety stock and its own run."""
        age = interval + self.safety_stock(interval) / self.weekly
        return self.shelf_life is not None and age > self.shelf_life + 1e-9

    @property
    def too_slow(self) -> bool:
        """Whether even a single batch expires before it is sold, which no cycle can mend."""
        return self.outlasts_shelf_life(1 / self.weekly)

    def rules_out(self, cycle: Cycle) -> bool:
        """Whether this cycle's length is to blame for stock that expires."""
        if self.too_slow and self.recipe in cycle.rare:
            return self.shelf_life is not None and cycle.weeks > self.shelf_life
        return self.outlasts_shelf_life(cycle.interval(self.recipe))


@dataclass(frozen=True, slots=True)
class Stock:
    """On average."""

    batches: float  # with the safety stock
    safety_batches: float
    pallets: float
    storage_per_week: float
    cost_per_year: float


def cycle_of(yearly: Mapping[str, float], weeks: float, working_weeks: float) -> Cycle:
    """Each recipe's share of the year, rounded to whole batches."""
    shares = {recipe: n * weeks / working_weeks for recipe, n in yearly.items() if n}
    rounded = {recipe: math.floor(share + 0.5) for recipe, share in shares.items()}
    return Cycle(
        weeks,
        {recipe: count for recipe, count in rounded.items() if count},
        {recipe: round(1 / shares[recipe]) for recipe, count in rounded.items() if not count},
    )


def sellers_of(
    demand: Mapping[str, Sequence[float]],
    inputs: Mapping[str, Any],
    shelf_lives: Mapping[str, float],
) -> list[Seller]:
    """The variation of the monthly demand is taken as chance, independent from week to week."""
    weeks = inputs["working_weeks"]
    level = inputs["service_level"]
    sigmas = NormalDist().inv_cdf(level / 100) if level else 0
    return [
        Seller(
            recipe,
            sum(months) / weeks,
            inputs["safety_weeks"],
            sigmas * stdev(months) / math.sqrt(weeks / len(months)),
            shelf_lives.get(recipe, inputs["shelf_life"]),
        )
        for recipe, months in demand.items()
        if any(months)
    ]


def stock_of(sellers: Sequence[Seller], cycle: Cycle, inputs: Mapping[str, Any]) -> Stock:
    """Stock falls evenly between two runs of a recipe, so half of what they sell is held."""
    running = sum(seller.weekly * cycle.interval(seller.recipe) / 2 for seller in sellers)
    safety = sum(seller.safety_stock(cycle.interval(seller.recipe)) for seller in sellers)
    batches = running + safety
    pallets = batches * inputs["pallets_per_batch"]
    storage = pallets * inputs["storage"]
    tied_up = batches * (inputs["batch_value"] or 0) * (inputs["capital"] + inputs["risk"]) / 100
    return Stock(batches, safety, pallets, storage, storage * inputs["working_weeks"] + tied_up)

"""What a plan needs from the store, free of any output format. Amounts are kg, times minutes."""

from dataclasses import dataclass
from typing import NamedTuple

from ink_planner.core.clock import Clock
from ink_planner.core.report import Measure, Sheet, counted, kg_label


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
        if not before:
            return self.levels[0][1]
        if len(before) == len(self.levels):
            return before[-1][1]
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


def stock_sheet(materials: Materials, clock: Clock, now: float) -> Sheet:
    columns: tuple[tuple[str, Measure], ...] = (
        ("Material", "text"),
        ("In store", "weight"),
        ("To come", "weight"),
        ("Needed", "weight"),
        ("Runs out", "text"),
        ("Short", "weight"),
        ("For orders", "text"),
    )
    rows = tuple(
        (
            stock.material,
            round(stock.level_at(now), 1),
            sum(kg for _, kg in stock.deliveries) or None,
            stock.needed,
            "" if stock.runs_out is None else clock.label(stock.runs_out),
            stock.short or None,
            _short_orders(stock),
        )
        for stock in materials.stocks
    )
    marked = frozenset((row, 5) for row, stock in enumerate(materials.stocks) if stock.short)
    return Sheet("Stock", columns, rows, f"As of {clock.label(now)}.", marked)


def stock_story(stock: Stock, clock: Clock) -> str:
    """How a material stands, in a few sentences."""
    sentences = [
        f"The orders need {kg_label(stock.needed)}." if stock.needed else "None is needed."
    ]
    if stock.runs_out is not None:
        sentences.append(
            f"From {clock.label(stock.runs_out)} too little is left for the next batch."
        )
    if stock.deliveries:
        (at, kg), later = stock.deliveries[0], len(stock.deliveries) - 1
        more = f", and {counted(later, 'delivery', 'deliveries')} later" if later else ""
        sentences.append(f"{kg_label(kg)} comes on {clock.label(at)}{more}.")
    if stock.short:
        sentences.append(f"It is {kg_label(stock.short)} short, for {_short_orders(stock)}.")
    return " ".join(sentences)


def _short_orders(stock: Stock) -> str:
    if len(stock.shortages) == 1:
        return stock.shortages[0].order
    return ", ".join(f"{order} ({kg_label(kg)})" for order, kg in stock.shortages)

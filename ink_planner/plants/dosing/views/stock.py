"""A material's stock over the plan: its level, what is short, and who waits for a delivery."""

from collections import Counter

from ink_planner.core.materials import Shortage, Stock
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.stock import dosed_between
from ink_planner.plants.dosing.views.layout import INSTANT, Layout, Run


def awaited_delivery(layout: Layout, run: Run, ready: float) -> tuple[float, str] | None:
    """The last delivery after `ready` without which the batch could not start, and its material."""
    found = []
    for material in layout.model.recipe_of(run.batch).needs.keys() & layout.books.keys():
        book = layout.books[material]
        since, start = to_seconds(ready), to_seconds(run.start)
        if not (lately := [d for d in book.deliveries if since < d.time <= start]):
            continue
        begun = (
            dose
            for dose in layout.doses[material]
            if dose.batch not in layout.runs or layout.runs[dose.batch].start < run.start + INSTANT
        )
        spare = book.unspoken_for(start, begun)
        for delivery in reversed(lately):
            if (spare := spare - delivery.grams) < 0:
                found.append((delivery.time / 60, material))
                break
    return max(found, default=None)


def stock_of(layout: Layout, material: str) -> Stock:
    book, doses = layout.books[material], layout.doses[material]
    now = to_seconds(layout.plan.now)
    coming = [delivery for delivery in book.deliveries if delivery.time > now]
    unplanned = _unplanned(layout, material)
    planned = sum(dosed_between(dose, now) for dose in doses)
    left = book.level(now, doses) + sum(delivery.grams for delivery in coming) - planned
    levels = _levels(layout, material)
    return Stock(
        material,
        levels,
        tuple((delivery.time / 60, delivery.grams / 1000) for delivery in coming),
        (planned + unplanned.total()) / 1000,
        _runs_out(layout, material, unplanned.total() > left),
        max(0, unplanned.total() - left) / 1000,
        _shortages(layout, material, unplanned, left),
    )


def _unplanned(layout: Layout, material: str) -> Counter[str]:
    """By held batch: the grams that it has yet to get."""
    grams: Counter[str] = Counter()
    for name in layout.held:
        grams[name] = layout.model.recipe_of(layout.model.batches[name]).needs[material]
    for dose in layout.doses[material] if grams else ():
        grams[dose.batch] -= to_grams(dose.details["kg"])
    return +grams


def _shortages(
    layout: Layout, material: str, unplanned: Counter[str], left: int
) -> tuple[Shortage, ...]:
    """What is left goes to the held batches in their order. Below 0, running ones lack it."""
    short: Counter[str] = Counter()
    for dose in reversed(layout.doses[material]):
        if left < 0 and (grams := min(-left, dosed_between(dose, to_seconds(layout.plan.now)))):
            short[layout.model.batches[dose.batch].order.name] += grams
            left += grams
    for name, grams in unplanned.items():
        short[layout.model.batches[name].order.name] += max(0, grams - left)
        left = max(0, left - grams)
    return tuple(Shortage(order, grams / 1000) for order, grams in (+short).items())


def _levels(layout: Layout, material: str) -> tuple[tuple[float, float], ...]:
    book = layout.books[material]
    first = max(0, book.counts[0].time)
    doses = [dose for dose in layout.doses[material] if to_seconds(dose.end) >= first]
    jumps: Counter[int] = Counter()
    slopes: Counter[int] = Counter()
    for delivery in book.deliveries:
        jumps[delivery.time] += delivery.grams * (delivery.time > first)
    for dose in doses:
        start, end = to_seconds(dose.start), to_seconds(dose.end)
        if start == end:
            jumps[start] -= to_grams(dose.details["kg"])
        else:
            slope = 1000 * to_grams(dose.details["kg"]) // (end - start)  # milligrams a second
            slopes.update({max(first, start): -slope, end: slope})
    counts = {count.time: count.grams for count in book.counts if count.time > first}
    level, slope, last = 1000 * book.level(first, layout.doses[material]), 0, first
    points = [(first / 60, level)]
    for moment in sorted(m for m in {*jumps, *slopes, *counts} if m >= first):
        level += slope * (moment - last)
        points.append((moment / 60, level))
        level = 1000 * counts[moment] if moment in counts else level + 1000 * jumps[moment]
        points.append((moment / 60, level))
        slope += slopes[moment]
        last = moment
    return tuple(dict.fromkeys((at, round(milligrams / 1e6, 2)) for at, milligrams in points))


def _runs_out(layout: Layout, material: str, ends_short: bool) -> float | None:
    """The end of the last dose before one that the stock in hand does not cover."""
    book, now = layout.books[material], to_seconds(layout.plan.now)
    coming = [dose for dose in layout.doses[material] if to_seconds(dose.end) > now]
    left = book.level(now, layout.doses[material])
    ends = (dose.end for dose in layout.doses[material] if to_seconds(dose.end) <= now)
    reached = max([max(0, book.count_at(now).time / 60), *ends])
    deliveries = [delivery for delivery in book.deliveries if delivery.time > now]
    for dose in sorted(coming, key=lambda dose: dose.start):
        while deliveries and deliveries[0].time <= to_seconds(reached):
            left += deliveries.pop(0).grams
        if (left := left - dosed_between(dose, now)) < 0:
            return reached
        reached = max(reached, dose.end)
    return reached if ends_short else None

"""The books of each material that can run out: what was there, what came, and what was dosed.

Next period writes what is left into the `stock` table. A late report can change that, and a repair
cannot change a table, so the plan keeps its own books too, under `stock` in its details. For each
material they give, in seconds and grams:

listed      what Next period wrote, so that an edit of the table is noticed, and wins
counts      one amount, from before all work that a report can still reach
deliveries  those since, which have left the table
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.history import RECALL_MINUTES
from ink_planner.core.running.journal import in_force
from ink_planner.plants.dosing.plant.activities import DOSE
from ink_planner.plants.dosing.plant.event_types import COUNT
from ink_planner.plants.dosing.plant.model import Delivery, Model, to_seconds
from ink_planner.plants.dosing.plant.sizes import to_grams

STOCK = "stock"


@dataclass(frozen=True, slots=True)
class Book:
    """One material. A count covers all that came, and all that was dosed, up to its moment."""

    counts: tuple[Delivery, ...]  # in order of time; never empty
    deliveries: tuple[Delivery, ...]

    def count_at(self, moment: int) -> Delivery:
        """The last one by then, or else the first."""
        return next((c for c in reversed(self.counts) if c.time <= moment), self.counts[0])

    def level(self, moment: int, doses: Iterable[Activity]) -> int:
        """The grams that are there at a moment. Below 0 if more was dosed than the books had."""
        since, grams = self.count_at(moment)
        came = sum(d.grams for d in self.deliveries if since < d.time <= moment)
        return grams + came - sum(dosed_between(dose, since, moment) for dose in doses)

    def unspoken_for(self, moment: int, doses: Iterable[Activity]) -> int:
        """As `level`, but these doses count in full, however far ahead they lie."""
        since = self.count_at(moment).time
        return self.level(moment, ()) - sum(dosed_between(dose, since) for dose in doses)


def dosed_between(dose: Activity, since: int, until: int | None = None) -> int:
    """In grams. A dose flows evenly, and one that takes no time comes just after its moment."""
    start, end = to_seconds(dose.start), to_seconds(dose.end)
    grams = to_grams(dose.details["kg"])
    if start == end:
        return grams if since <= start and (until is None or start < until) else 0
    inside = (end if until is None else min(end, until)) - max(start, since)
    return grams * max(0, inside) // (end - start)


def weighed_doses(activities: Iterable[Activity]) -> dict[str, list[Activity]]:
    """By material."""
    doses = defaultdict(list)
    for activity in activities:
        if activity.kind == DOSE and "kg" in activity.details:
            doses[activity.details["material"]].append(activity)
    return doses


def books_of(model: Model, plan: Plan) -> dict[str, Book]:
    """For each material that has a row in `stock`, or has been counted."""
    counted = defaultdict(list)
    for _, event in in_force(plan.events, COUNT):
        count = Delivery(to_seconds(event.at), to_grams(event.values["kg"]))
        counted[event.values["material"]].append(count)
    books = {}
    for material in dict.fromkeys(chain(model.stock, counted)):
        rows = model.stock.get(material, ())
        counts, deliveries = _opening(plan, material, rows) if rows else ([], [])
        later = [count for count in counted[material] if not counts or count.time >= counts[0].time]
        if material in model.materials and (rows or not _was_unlisted(plan, material, later)):
            books[material] = Book(
                tuple(sorted((*counts, *later), key=lambda count: count.time)),
                (*deliveries, *(row for row in rows if row.time > 0)),
            )
    return books


def _was_unlisted(plan: Plan, material: str, counts: Sequence[Delivery]) -> bool:
    """Whether its row was taken out of the table since it was last counted."""
    return _kept(plan, material) is not None and all(count.time <= 0 for count in counts)


def _opening(
    plan: Plan, material: str, rows: Sequence[Delivery]
) -> tuple[list[Delivery], list[Delivery]]:
    listed = sum(row.grams for row in rows if row.time <= 0)
    kept = _kept(plan, material)
    return kept[1:] if kept and kept[0] == listed else ([Delivery(0, listed)], [])


def _kept(plan: Plan, material: str) -> tuple[int, list[Delivery], list[Delivery]] | None:
    try:
        own = plan.details[STOCK][material]
        counts, deliveries = (
            [Delivery(int(time), int(grams)) for time, grams in own[part]]
            for part in ("counts", "deliveries")
        )
        return (int(own["listed"]), counts, deliveries) if counts and plan.register else None
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def for_next_period(model: Model, plan: Plan, at: int) -> dict[str, dict[str, Any]]:
    """The `stock` of a period from `at`, in the old period's times. The plan has all kept work."""
    doses = weighed_doses(plan.activities)
    kept = {}
    for material, book in books_of(model, plan).items():
        since = max(book.counts[0].time, at - RECALL_MINUTES * 60)
        kept[material] = {
            "listed": max(0, book.level(at, doses[material])),
            "counts": [[since, book.level(since, doses[material])]],
            "deliveries": [list(d) for d in book.deliveries if since < d.time <= at],
        }
    return kept


def shifted(plan: Plan, seconds: int) -> Mapping[str, Any]:
    """The plan's details, with this much added to the times in its books."""
    if not isinstance(plan.details.get(STOCK), dict):
        return plan.details
    books = {
        material: {
            "listed": kept[0],
            "counts": [[time + seconds, grams] for time, grams in kept[1]],
            "deliveries": [[time + seconds, grams] for time, grams in kept[2]],
        }
        for material in plan.details[STOCK]
        if (kept := _kept(plan, material))
    }
    return {**plan.details, STOCK: books}

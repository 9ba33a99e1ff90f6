"""The activities of a plan, and how solvers write and read them.

run         a batch on a line, up to its next pause: `tonnes`, and `opening` if it uses mix from
            before the plan. One of no tonnes holds a reported moment at which nothing was drawn.
mix         a sublot in the mix plant: `sublot`, `tonnes`, `line`; `lot` and `dose` if it takes
            waste; `approximate` if it was planned without booking tanks; the minutes for which it
            was `held` by a stop or for want of a tank, and by which a long stop `cut` it short; the
            minutes that a report put it `ahead` of its plan, or `assumed` if only a report called
            for it
fill        a tank takes a load: `load`, `tonnes`, `sublot` (empty for opening mix, which has
            `aged` for some minutes already, and a digest of how it was `listed`). If it was held
            up: the minute of its sublot at which it was `due`, and the minutes that it `takes` to
            fill it `whole`, in tonnes
drain       a tank feeds a run: `load`, `tonnes`; the planned `rate` in kg an hour, if reports
            made it faster or slower
dump        what is left of a load is thrown away: `load`, `tonnes`
changeover  on a line or in the mix plant: `from`, `to`; `interrupted` if a fault cut it short
cleaning    of a tank, after each load
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.model import (
    TANK_SEPARATOR,
    to_kg,
    to_seconds,
)

RUN, MIX, FILL, DRAIN, DUMP = "run", "mix", "fill", "drain", "dump"
CHANGEOVER, CLEANING = "changeover", "cleaning"


def activity(
    kind: str, unit: str, start: int, end: int, batch: str, product: str, **details: Any
) -> Activity:
    """An activity from seconds. A `kg` among the details is written as tonnes."""
    if "kg" in details:
        details["tonnes"] = details.pop("kg") / 1000
    return Activity(kind, unit, start / 60, end / 60, batch, product, details)


def changeover(unit: str, before: str, after: str, end: int, seconds: int) -> list[Activity]:
    """The changeover that ends just in time, if it takes any."""
    details = {"from": before, "to": after}
    return [activity(CHANGEOVER, unit, end - seconds, end, "", "", **details)] if seconds else []


def start_of(item: Activity) -> int:
    return to_seconds(item.start)


def end_of(item: Activity) -> int:
    return to_seconds(item.end)


def kg_of(item: Activity) -> int:
    return to_kg(item.details["tonnes"])


def of_kind(activities: Iterable[Activity], *kinds: str) -> list[Activity]:
    """Those of these kinds, in time order."""
    return sorted((a for a in activities if a.kind in kinds), key=lambda a: (a.start, a.end))


def ordered_runs(activities: Iterable[Activity]) -> list[Activity]:
    """The runs that count towards the orders, in time order."""
    return [run for run in of_kind(activities, RUN) if not run.details.get("opening")]


def first_runs(activities: Iterable[Activity]) -> list[Activity]:
    """The first of each product. Only these count as places in a line's order, because the rest
    of a product may or may not become a run of its own."""
    runs: dict[str, Activity] = {}
    for run in ordered_runs(activities):
        runs.setdefault(run.recipe, run)
    return list(runs.values())


def dose_of(sublot: Activity) -> int:
    return to_kg(sublot.details["dose"]) if sublot.details.get("lot") else 0


def cut(drain: Activity, parts: Sequence[tuple[str, int]]) -> list[Activity]:
    """A drain shared out over batches, each with its kg."""
    start, seconds, pieces = start_of(drain), end_of(drain) - start_of(drain), []
    bounds = list(accumulate((kg for _, kg in parts), initial=0))
    for (batch, kg), (low, high) in zip(parts, pairwise(bounds), strict=True):
        begin, end = (start + round(seconds * done / bounds[-1]) for done in (low, high))
        details = {**drain.details, "tonnes": kg / 1000}
        pieces.append(replace(drain, start=begin / 60, end=end / 60, batch=batch, details=details))
    return pieces


def until(drain: Activity, moment: int) -> list[Activity]:
    """What has been drained by the moment, if anything."""
    start, end = start_of(drain), end_of(drain)
    if end <= moment and start < moment:
        return [drain]
    if start >= moment:
        return []
    kg = max(1, kg_of(drain) * (moment - start) // (end - start))
    if kg == kg_of(drain):
        return [drain]
    return [replace(drain, end=moment / 60, details={**drain.details, "tonnes": kg / 1000})]


def runs_of(drains: Sequence[Activity], opening: Collection[str]) -> list[Activity]:
    """One run for each unbroken row of a batch's drains, which are given in time order."""
    rows: dict[str, list[list[Activity]]] = {}
    for drain in drains:
        own = rows.setdefault(drain.batch, [])
        if own and abs(start_of(drain) - end_of(own[-1][-1])) <= 2:
            own[-1].append(drain)
        else:
            own.append([drain])
    runs = []
    for batch, own in rows.items():
        extra = {"opening": True} if batch in opening else {}
        for row in own:
            line, kg = row[0].unit.rpartition(TANK_SEPARATOR)[0], sum(map(kg_of, row))
            times = (start_of(row[0]), end_of(row[-1]))
            runs.append(activity(RUN, line, *times, batch, row[0].recipe, kg=kg, **extra))
    return runs

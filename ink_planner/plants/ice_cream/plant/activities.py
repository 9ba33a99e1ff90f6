"""The activities of a plan, and how solvers write and read them.

run         on a line: `tonnes`, and `opening` if it uses mix from before the plan
mix         a sublot in the mix plant: `sublot`, `tonnes`, `line`; `lot` and `dose` if it takes
            waste; `approximate` if it was planned without booking tanks
fill        a tank takes a load: `load`, `tonnes`, `sublot` (empty for opening mix)
drain       a tank feeds a run: `load`, `tonnes`
dump        what is left of a load is thrown away: `load`, `tonnes`
changeover  on a line or in the mix plant: `from`, `to`; `interrupted` if a fault cut it short
cleaning    of a tank, after each load
"""

from collections.abc import Collection, Iterable
from itertools import count
from typing import Any

from ink_planner.core.plan import Activity
from ink_planner.plants.ice_cream.plant.model import RUN_SEPARATOR, to_kg, to_seconds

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


def further_name(stem: str, taken: Collection[str]) -> str:
    return next(name for n in count(2) if (name := f"{stem}{RUN_SEPARATOR}{n}") not in taken)

"""The capacity study's tables and chart."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple

from ink_planner.core.report import Sheet, counted
from ink_planner.core.study import Graph, Series
from ink_planner.plants.dosing.studies.capacity.options import Cost, Option, least_for

MOST_YEARS_DRAWN = 4


def sheets(
    options: list[Option],
    today: Option,
    years: Mapping[str, float],
    loads: Mapping[int, Mapping[str, float]],
    costs: list[Cost],
) -> Iterator[Sheet]:
    """Those on the demand only where it is known."""
    yield Sheet(
        "Capacity",
        (
            ("Vessels", "count"),
            ("Shift system", "text"),
            ("Hours a week", "number"),
            ("Makespan", "duration"),
            ("Batches a year", "count"),
            ("Labour a year", "money"),
            ("Bottleneck", "text"),
        ),
        tuple(map(astuple, options)),
        "The orders, repeated all year. Labour follows the shifts, not the vessels. "
        "Marked: today's number of vessels.",
        frozenset(
            (row, 0) for row, option in enumerate(options) if option.vessels == today.vessels
        ),
    )
    if years:
        needs = [least_for(demand, options) for demand in years.values()]
        yield Sheet(
            "Against demand",
            (("Year", "text"), ("Demand", "count"), ("Used", "percent"), ("Needs", "text")),
            tuple(
                (year, demand, 100 * demand / max(1, need.batches_per_year), str(need))
                if need
                else (year, demand, None, "more than any option gives")
                for (year, demand), need in zip(years.items(), needs, strict=True)
            ),
            "The fewest vessels that meet it, on the fewest hours. Marked: more than today's.",
            frozenset((r, 3) for r, n in enumerate(needs) if not n or n.vessels > today.vessels),
        )
        yield Sheet(
            "Cost of the demand",
            (
                ("Year", "text"),
                ("Vessels", "count"),
                ("Shift system", "text"),
                ("Batches made", "count"),
                ("Hours worked", "count"),
                ("Wages", "money"),
                ("Cleaning", "money"),
            ),
            tuple(astuple(cost)[:7] for year in years for cost in costs if cost.year == year),
            "On the cheapest shift system that meets the demand, or else on the longest.",
        )
    names = list(loads[today.vessels])
    yield Sheet(
        "Load",
        (("Of", "text"), *((counted(vessels, "vessel"), "percent") for vessels in loads)),
        tuple((name, *(load[name] for load in loads.values())) for name in names),
        "The share of the makespan spent working or being cleaned. Marked: the bottleneck.",
        frozenset(
            (names.index(max(load, key=load.__getitem__)), column)
            for column, load in enumerate(loads.values(), 1)
        ),
    )


def graph(options: list[Option], years: Mapping[str, float]) -> Graph:
    """Capacity as bars, and demand as lines across them."""
    counts = sorted({option.vessels for option in options})
    bars = (
        Series(system, tuple(o.batches_per_year for o in options if o.system == system))
        for system in dict.fromkeys(option.system for option in options)
    )
    names = list(years)
    shown = names if len(names) <= MOST_YEARS_DRAWN else [names[0], names[-1]]
    lines = (Series(f"Demand, {y}", (round(years[y], 2),) * len(counts), "line") for y in shown)
    return Graph("Vessels", "Batches a year", tuple(map(str, counts)), (*bars, *lines))

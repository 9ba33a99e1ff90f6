"""Capacity: the batches a year that each number of vessels and each shift system can make."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, astuple, dataclass
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Sheet, counted
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.study import Graph, Series, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Table, Tables
from ink_planner.core.validation import Row, parse_plant
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import SCHEMA
from ink_planner.plants.dosing.studies.inputs import OEE, WEEKS, hours, number, whole
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    input_rows,
    need_orders,
    need_whole,
    ordinary,
    planner_of,
)
from ink_planner.plants.dosing.studies.variants import add_vessel, remove_vessel

VESSELS = "the vessels"
SYSTEMS = TableSchema(
    "systems",
    "Shift systems",
    "The shift systems to compare. Left empty, they are two shifts (80 h) and three (112 h).",
    (
        Column("system", Cell.NAME, "Its name.", required=True),
        hours("hours", "Open hours a week."),
        number("hour_cost", "Of one operator. Empty: as in the settings.", unit="money", most=1e6),
    ),
    required=False,
    key=("system",),
)
USUAL_SYSTEMS = Table.of(("system", "hours"), (("two shifts", 80), ("three shifts", 112)))
YEARS = TableSchema(
    "years",
    "Demand per year",
    "The batches wanted in each coming year. Left empty, it is the plant's monthly demand, summed.",
    (
        Column("year", Cell.NAME, "Which year.", required=True),
        Column("batches", Cell.NUMBER, "The demand in that year.", required=True),
    ),
    required=False,
    key=("year",),
    ordered=True,
)


@dataclass(frozen=True, slots=True)
class Option:
    vessels: int
    system: str
    hours: float
    makespan: float
    batches_per_year: int
    labour_per_year: float
    bottleneck: str

    def __str__(self) -> str:
        return f"{counted(self.vessels, 'vessel')} on {self.system}"


def batches_per_year(batches: int, makespan: float, hours: float, weeks: float, oee: float) -> int:
    return int(weeks * hours * 60 * oee / 100 / makespan * batches)


def least_for(demand: float, options: list[Option]) -> Option | None:
    """The fewest vessels that can meet a demand, on the fewest hours."""
    enough = (option for option in options if option.batches_per_year >= demand)
    return min(enough, key=lambda option: (option.vessels, option.hours), default=None)


def loads_in(model: Model, plan: Plan) -> dict[str, float]:
    """The percentage of the makespan that the vessels, and each type of line, have to work.

    A vessel that waits for a line is not working, or the vessels would always seem the limit.
    """
    minutes = dict.fromkeys((*model.vessels, *model.lines), 0.0)
    for activity in plan.activities:
        if activity.unit in model.lines or not activity.batch:
            minutes[activity.unit] += activity.end - activity.start
    making = sum(model.least_seconds(model.recipes[b.recipe]) for b in model.batches.values()) / 60
    busy = {VESSELS: (making + sum(minutes[v] for v in model.vessels)) / len(model.vessels)}
    for kind, count in Counter(model.lines.values()).items():
        own = sum(minutes[line] for line in model.lines if model.lines[line] == kind)
        busy[f"line type {kind}"] = own / count
    return {name: round(100 * m / plan.summary["makespan"], 1) for name, m in busy.items()}


def _plants(tables: Tables, model: Model, most: int) -> Iterator[Tables]:
    """Today's first. Fewer vessels stop where a recipe would have none."""
    if not model.labour_per_hour:  # then nothing would hurry the plan
        costs = (c.cost for m in model.changeovers.by_type.values() for c in m.values())
        rate = min(1e6, 2 * max(costs, default=0) + 1)
        tables = tables.with_settings(operators=1, operator_hour_cost=rate)
    yield (more := tables)
    for _ in range(len(model.vessels), most):
        yield (more := add_vessel(more))
    for vessel in model.vessels[:0:-1]:
        try:
            tables = remove_vessel(tables, vessel)
        except ValueError:
            return
        yield tables


def _run(request: StudyRequest) -> StudyResult:
    model, inputs = planner_of(request.tables).model, request.inputs
    need_orders(model)
    systems = input_rows(request, SYSTEMS, USUAL_SYSTEMS)
    years = {row["year"]: row["batches"] for row in input_rows(request, YEARS)}
    if not years and (total := sum(map(sum, model.demand.values()))):
        years = {"this year": total}
    most = inputs["most_vessels"] or len(model.vessels) + 2
    planners = [planner_of(tables) for tables in _plants(ordinary(request.tables), model, most)]
    trials, options, loads = Trials(request.search, len(planners)), list[Option](), {}
    given = {**parse_plant(SCHEMA, request.tables).settings, **inputs}
    for planner in planners:
        if plan := trials.solve(planner, cyclic=True):
            need_whole(plan)
            if not plan.summary["makespan"]:
                cause = "The ordered recipes take no time."
                raise InputError(Problem(cause, "Give their steps minutes.", "steps"))
            vessels = len(planner.model.vessels)
            loads[vessels] = load = loads_in(planner.model, plan)
            limit = max(load, key=load.__getitem__)
            options += [_option(given, plan, vessels, system, limit) for system in systems]
    options.sort(key=lambda option: (option.vessels, option.hours))
    needs = {year: least_for(demand, options) for year, demand in years.items()}
    today = [option for option in options if option.vessels == len(model.vessels)][-1]
    return StudyResult(
        _conclusion(today, loads[today.vessels][today.bottleneck], needs),
        {
            "batches_per_year": today.batches_per_year,
            "bottleneck": today.bottleneck,
            "options": [asdict(option) for option in options],
            "years": [
                {"year": year, "demand": years[year], "needs": need and asdict(need)}
                for year, need in needs.items()
            ],
            "missing": [] if years else ["years"],
        },
        tuple(_sheets(options, today, years, dict(sorted(loads.items())))),
        _graph(options, years),
    )


def _option(given: Mapping[str, Any], plan: Plan, vessels: int, system: Row, limit: str) -> Option:
    """`given` holds the inputs and the plant's settings."""
    weeks, makespan = given["working_weeks"], plan.summary["makespan"]
    open_hours, rate = system["hours"], system["hour_cost"]
    rate = given["operator_hour_cost"] if rate is None else rate
    made = batches_per_year(plan.summary["batches"], makespan, open_hours, weeks, given["oee"])
    labour = round(weeks * open_hours * given["operators"] * rate, 2)
    return Option(vessels, system["system"], open_hours, makespan, made, labour, limit)


def _conclusion(today: Option, load: float, needs: Mapping[str, Option | None]) -> str:
    text = (
        f"With {today} the plant can make {today.batches_per_year:,} batches a year, "
        f"limited by {today.bottleneck} ({load:.0f}% busy)"
    )
    if not needs:
        return f"{text}; give years, or the monthly demand, to compare that with demand."
    for year, need in needs.items():
        if need is None:
            return f"{text}; no option meets the demand of {year}."
        if need.vessels > today.vessels:
            return f"{text}; the demand of {year} needs {need}."
    year, need = list(needs.items())[-1]
    return f"{text}; the demand of {year} needs {need}."


def _sheets(
    options: list[Option],
    today: Option,
    years: Mapping[str, float],
    loads: Mapping[int, Mapping[str, float]],
) -> Iterator[Sheet]:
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
        "The orders, repeated all year. Marked: today's number of vessels.",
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


def _graph(options: list[Option], years: Mapping[str, float]) -> Graph:
    counts = sorted({option.vessels for option in options})
    bars = (
        Series(system, tuple(o.batches_per_year for o in options if o.system == system))
        for system in dict.fromkeys(option.system for option in options)
    )
    lines = (Series(f"Demand, {y}", (d,) * len(counts), "line") for y, d in years.items())
    return Graph("Vessels", "Batches a year", tuple(map(str, counts)), (*bars, *lines))


CAPACITY = Study(
    "capacity",
    "Capacity",
    "Batches a year for each number of vessels and each shift system, against the demand. The "
    "orders give the mix of recipes.",
    _run,
    (whole("most_vessels", "Empty: two more than today.", "", 1, 100), OEE, WEEKS),
    (YEARS, SYSTEMS),
    seconds=20,
    examples=Tables({SYSTEMS.name: USUAL_SYSTEMS}),
)

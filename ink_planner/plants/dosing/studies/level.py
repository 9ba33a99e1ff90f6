"""Levelling: each month's demand in four weeks that are as alike as can be."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, cycle, pairwise

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Sheet, counted
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import MONTHS
from ink_planner.plants.dosing.studies.inputs import OEE, hours
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    need_demand,
    need_whole,
    ordinary,
    planner_of,
    with_orders,
)

WEEKS_IN_MONTH = 4
EXTRA, FEWER = "needs an extra shift", "could drop a shift"


@dataclass
class Week:
    month: str
    number: int
    batches: Mapping[str, int]
    makespan: float | None = None  # None where the study was stopped first
    cost: float | None = None
    flag: str = ""

    @property
    def name(self) -> str:
        return f"{self.month} {self.number}"

    @property
    def total(self) -> int:
        return sum(self.batches.values())


def split(month: Mapping[str, int]) -> list[dict[str, int]]:
    """What does not divide is dealt round the weeks, each recipe going on where the last ended."""
    weeks = [
        {r: count // WEEKS_IN_MONTH for r, count in month.items()} for _ in range(WEEKS_IN_MONTH)
    ]
    dealing = cycle(weeks)
    for recipe, count in month.items():
        for _ in range(count % WEEKS_IN_MONTH):
            next(dealing)[recipe] += 1
    return weeks


def flag_of(makespan: float, open_hours: float, reduced_hours: float, oee: float) -> str:
    if makespan > open_hours * 60 * oee / 100:
        return EXTRA
    return FEWER if makespan <= reduced_hours * 60 * oee / 100 else ""


def _whole(months: Sequence[float]) -> list[int]:
    """Fractions carry over to the next month, so that the year adds up."""
    reached = [math.floor(total + 0.5) for total in accumulate(months, initial=0.0)]
    return [after - before for before, after in pairwise(reached)]


def _weeks(model: Model) -> Iterator[Week]:
    # Dealing the longest recipes first also evens out the weeks' work.
    recipes = sorted(model.demand, key=lambda name: -model.least_seconds(model.recipes[name]))
    demand = {recipe: _whole(model.demand[recipe]) for recipe in recipes}
    for index, month in enumerate(MONTHS):
        for number, week in enumerate(split({r: demand[r][index] for r in recipes}), 1):
            yield Week(month, number, {recipe: week[recipe] for recipe in model.demand})


def _run(request: StudyRequest) -> StudyResult:
    model, inputs, tables = (
        planner_of(request.tables).model,
        request.inputs,
        ordinary(request.tables),
    )
    need_demand(model)
    limits = inputs["open_hours"], inputs["reduced_hours"]
    if limits[1] > limits[0]:
        cause = "It is more than open_hours."
        raise InputError(Problem(cause, "Lower it.", "level", column="reduced_hours"))
    weeks = [week for week in _weeks(model) if inputs["month"] in (None, week.month)]
    trials = Trials(request.search, sum(week.total + 1 for week in weeks))
    for week in weeks:
        plan = trials.solve(planner_of(with_orders(tables, week.batches)), weight=week.total + 1)
        if plan is None:
            break
        need_whole(plan)
        week.makespan, week.cost = plan.summary["makespan"], plan.summary["total_cost"]
        week.flag = flag_of(plan.summary["makespan"], *limits, inputs["oee"])
    usable = [limit * inputs["oee"] / 100 for limit in limits]
    lengths = tuple(math.nan if w.makespan is None else round(w.makespan / 60, 2) for w in weeks)
    return StudyResult(
        _conclusion(weeks),
        {
            "limit_minutes": round(usable[0] * 60, 2),
            "reduced_limit_minutes": round(usable[1] * 60, 2),
            "extra_shift": [week.name for week in weeks if week.flag == EXTRA],
            "drop_shift": [week.name for week in weeks if week.flag == FEWER],
            "weeks": [vars(week) for week in weeks],
        },
        _sheets(model, weeks, usable),
        Graph(
            "Week",
            "Hours",
            tuple(week.name for week in weeks),
            (
                Series("Makespan", lengths),
                Series(f"Usable of {limits[0]:g} h", (usable[0],) * len(weeks), "line"),
                Series(f"Usable of {limits[1]:g} h", (usable[1],) * len(weeks), "line"),
            ),
        ),
        tuple(
            Offer(
                f"Set the orders to {week.month} week {week.number} "
                f"({counted(week.total, 'batch', 'batches')})",
                with_orders(request.tables, week.batches),
            )
            for week in weeks
            if week.total
        ),
    )


def _conclusion(weeks: list[Week]) -> str:
    planned = [week for week in weeks if week.makespan is not None]
    extra, fewer = (sum(week.flag == flag for week in planned) for flag in (EXTRA, FEWER))
    longest = max(planned, key=lambda week: week.makespan or 0)
    return (
        f"Of {counted(len(planned), 'week')} planned, {extra or 'none'} "
        f"need{'s' * (extra < 2)} an extra shift and {fewer or 'none'} could drop one; the longest "
        f"is {longest.month} week {longest.number}, at {(longest.makespan or 0) / 60:.1f} hours."
    )


def _sheets(model: Model, weeks: list[Week], usable: list[float]) -> tuple[Sheet, ...]:
    loads = [None if w.makespan is None else w.makespan / 60 / usable[0] * 100 for w in weeks]
    overview = Sheet(
        "Weeks",
        (
            ("Week", "text"),
            ("Batches", "count"),
            ("Makespan", "duration"),
            ("Of usable time", "percent"),
            ("Cost", "money"),
            ("Shifts", "text"),
        ),
        tuple(
            (week.name, week.total, week.makespan, load, week.cost, week.flag)
            for week, load in zip(weeks, loads, strict=True)
        ),
        f"A week needs an extra shift above {usable[0]:g} hours, "
        f"and could drop one at {usable[1]:g} or less.",
        frozenset((row, 5) for row, week in enumerate(weeks) if week.flag == EXTRA),
    )
    batches = Sheet(
        "Batches per week",
        (("Week", "text"), *((recipe, "count") for recipe in model.demand)),
        tuple((week.name, *week.batches.values()) for week in weeks),
        "No week of a month has two batches more than another, per recipe or in all.",
    )
    return overview, batches


LEVEL = Study(
    "level",
    "Level the demand",
    "Splits each month's demand into four balanced weeks, and plans each to see which shifts it "
    "needs.",
    _run,
    (
        Column("month", Cell.CHOICE, "Empty: the whole year.", choices=MONTHS),
        hours("open_hours", "A week on the usual shifts.", "112"),
        hours("reduced_hours", "A week with one shift fewer.", "80"),
        OEE,
    ),
    seconds=40,
)

"""Levelling: each month's demand in four weeks that are as alike as can be."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, cycle, pairwise
from typing import Any

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Sheet, counted
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import MONTHS
from ink_planner.plants.dosing.studies.inputs import OEE, hours, number
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    hurried,
    money,
    need_demand,
    need_whole,
    ordinary,
    planner_of,
    settings_of,
    with_orders,
)

WEEKS_IN_MONTH = 4
HOURS_IN_WEEK = 168
EXTRA, FEWER = "needs an extra shift", "could drop a shift"


@dataclass
class Week:
    month: str
    number: int
    batches: Mapping[str, int]
    makespan: float | None = None  # None where the study was stopped first
    cost: float | None = None
    flag: str = ""
    extra_shifts: int = 0
    wages_change: float = 0  # against a week on the usual shifts
    fits: bool = True  # False if even a plant that never closes would not make it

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


def price_shifts(week: Week, inputs: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
    """Whole shifts are added until the week fits. Dropping one leaves the reduced hours."""

    def wages(hours: float, rate: str) -> float:
        hour_cost = settings["operator_hour_cost"] if inputs[rate] is None else inputs[rate]
        return float(hours * settings["operators"] * hour_cost)

    if week.flag == EXTRA:
        needed = (week.makespan or 0) / 60 / inputs["oee"] * 100
        week.fits = needed <= HOURS_IN_WEEK
        room = HOURS_IN_WEEK - inputs["open_hours"]
        over = min(needed - inputs["open_hours"], room)
        week.extra_shifts = math.ceil(over / inputs["shift_hours"] - 1e-9)
        added = min(week.extra_shifts * inputs["shift_hours"], room)
        week.wages_change = round(wages(added, "extra_hour_cost"), 2)
    elif week.flag == FEWER:
        usual = wages(inputs["open_hours"], "hour_cost")
        week.wages_change = round(wages(inputs["reduced_hours"], "reduced_hour_cost") - usual, 2)


def _whole(months: Sequence[float]) -> list[int]:
    """Fractions carry over to the next month, so that the year adds up."""
    reached = [math.floor(total + 0.5) for total in accumulate(months, initial=0.0)]
    return [after - before for before, after in pairwise(reached)]


def _weeks(model: Model) -> Iterator[Week]:
    # Dealing the longest recipes first also evens out the weeks' work.
    recipes = sorted(model.demand, key=lambda name: -model.least_seconds(model.recipes[name]))
    demand = {recipe: _whole(model.demand[recipe]) for recipe in recipes}
    for index, month in enumerate(MONTHS):
        for place, week in enumerate(split({r: demand[r][index] for r in recipes}), 1):
            yield Week(month, place, {recipe: week[recipe] for recipe in model.demand})


def _run(request: StudyRequest) -> StudyResult:
    model = planner_of(request.tables).model
    inputs = request.inputs
    settings = settings_of(request.tables)
    tables = hurried(ordinary(request.tables))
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
        week.makespan = plan.summary["makespan"]
        labour = plan.summary["makespan"] / 60 * model.labour_per_hour
        week.cost = round(plan.summary["changeover_cost"] + labour, 2)
        week.flag = flag_of(plan.summary["makespan"], *limits, inputs["oee"])
        price_shifts(week, inputs, settings)
    usable = [limit * inputs["oee"] / 100 for limit in limits]
    lengths = tuple(math.nan if w.makespan is None else round(w.makespan / 60, 2) for w in weeks)
    return StudyResult(
        _conclusion(model, weeks, inputs),
        {
            "limit_minutes": round(usable[0] * 60, 2),
            "reduced_limit_minutes": round(usable[1] * 60, 2),
            "extra_shift": [week.name for week in weeks if week.flag == EXTRA],
            "drop_shift": [week.name for week in weeks if week.flag == FEWER],
            "extra_shift_cost": _wages(weeks, EXTRA),
            "drop_shift_saving": 0 - _wages(weeks, FEWER),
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
        (
            f"Wages are set against {limits[0]:g} open hours in every week, for "
            f"{counted(settings['operators'], 'operator')} at an OEE of {inputs['oee']:g}%.",
            "A dropped shift saves money only if the crew is not paid for it.",
        ),
    )


def _wages(weeks: list[Week], flag: str) -> float:
    return round(sum(week.wages_change for week in weeks if week.flag == flag), 2)


def _conclusion(model: Model, weeks: list[Week], inputs: Mapping[str, Any]) -> str:
    planned = [week for week in weeks if week.makespan is not None]
    extra, fewer = (sum(week.flag == flag for week in planned) for flag in (EXTRA, FEWER))
    longest = max(planned, key=lambda week: week.makespan or 0)
    text = (
        f"Of {counted(len(planned), 'week')} planned, {extra or 'none'} "
        f"need{'s' * (extra < 2)} an extra shift and {fewer or 'none'} could drop one; the longest "
        f"is {longest.month} week {longest.number}, at {(longest.makespan or 0) / 60:.1f} hours."
    )
    if cost := _wages(weeks, EXTRA):
        shifts = counted(sum(week.extra_shifts for week in weeks), "shift")
        text += f" Adding {shifts} of {inputs['shift_hours']:g} h costs {money(model, cost)}."
    if change := _wages(weeks, FEWER):
        text += (
            f" Opening {inputs['reduced_hours']:g} h for {inputs['open_hours']:g} in "
            f"{counted(fewer, 'week')} {'saves' if change < 0 else 'adds'} "
            f"{money(model, abs(change))} of wages."
        )
    if (extra or fewer) and not (cost or change or model.labour_per_hour):
        text += " Labour costs nothing in the settings, so the shifts have no price."
    if overfull := sum(not week.fits for week in weeks):
        text += f" Even without ever closing, {counted(overfull, 'week')} would not fit."
    return text


def _shifts(week: Week) -> str:
    if not week.fits:
        return "does not fit in a week"
    return f"needs {week.extra_shifts} extra shifts" if week.extra_shifts > 1 else week.flag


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
            ("Change in wages", "money"),
        ),
        tuple(
            (
                week.name,
                week.total,
                week.makespan,
                load,
                week.cost,
                _shifts(week),
                week.wages_change or None,
            )
            for week, load in zip(weeks, loads, strict=True)
        ),
        f"A week needs an extra shift above {usable[0]:g} hours, "
        f"and could drop one at {usable[1]:g} or less. "
        "Cost is cleaning, and labour for the hours worked.",
        frozenset((row, 5) for row, week in enumerate(weeks) if week.flag == EXTRA),
    )
    batches = Sheet(
        "Batches per week",
        (("Week", "text"), *((recipe, "count") for recipe in model.demand)),
        tuple((week.name, *week.batches.values()) for week in weeks),
        "No week of a month has two batches more than another, per recipe or in all.",
    )
    return overview, batches


def _rate(name: str, when: str) -> Column:
    return number(name, f"Of one operator {when}. Empty: as in the settings.", "", "money", 0, 1e6)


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
        hours("shift_hours", "Of one extra shift.", "8"),
        _rate("hour_cost", "on the usual shifts"),
        _rate("reduced_hour_cost", "with one shift fewer"),
        _rate("extra_hour_cost", "in an extra shift"),
    ),
    seconds=40,
)

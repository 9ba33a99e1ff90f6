"""What a faster or cleaner plant is worth in a year. What-if and capacity both count with it.

An hour freed is no money by itself. The crew is paid for its shifts, whether the work fills them
or not, so hours become money only under one of `ASSUMPTIONS`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from ink_planner.core.plan import Plan
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.study import StudyRequest
from ink_planner.core.tables import Table
from ink_planner.plants.dosing.studies.inputs import hours, number
from ink_planner.plants.dosing.studies.trials import input_rows, settings_of

SHIFTS, NOTHING, SALES, HOURS = "shifts", "nothing", "sales", "hours"
ASSUMPTIONS = {
    SHIFTS: "hours are money only where they drop a shift or meet more of the demand",
    NOTHING: "hours freed are worth nothing",
    SALES: "every hour freed makes batches that are sold",
    HOURS: "the crew goes home unpaid when the work is done",
}
THIS_YEAR = "this year"  # the name of a year that the user has not named
LONGEST_PAYBACK = 100
GROWTH_YEARS = 10  # then the demand stays level
GROWTH = number(
    "growth", f"Of the demand, each year up to year {GROWTH_YEARS}.", "0", "%", -50, 100
)
SYSTEMS = TableSchema(
    "systems",
    "Shift systems",
    "The shift systems to compare. Left empty, they are two shifts (80 h) and three (112 h).",
    (
        Column("system", Cell.NAME, "What the results call this system.", required=True),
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


class System(NamedTuple):
    name: str
    hours: float  # open, a week
    hour_cost: float  # of one operator


class Pace(NamedTuple):
    """One cycle of the orders, in one variant of the plant."""

    batches: int
    makespan: float
    cleaning_cost: float
    operators: float

    @classmethod
    def of(cls, plans: Sequence[Plan], operators: float) -> "Pace":
        """The mean of these plans."""
        makespan = fmean(plan.summary["makespan"] for plan in plans)
        cleaning_cost = fmean(plan.summary["changeover_cost"] for plan in plans)
        return cls(plans[0].summary["batches"], makespan, cleaning_cost, operators)

    def hours_for(self, batches: float) -> float:
        return self.makespan / 60 * batches / self.batches

    def cleaning_for(self, batches: float) -> float:
        return self.cleaning_cost * batches / self.batches


class Running(NamedTuple):
    """A year on the cheapest shift system that meets its demand, or else on the longest."""

    system: System
    made: float
    wages: float


@dataclass(frozen=True, slots=True)
class Gain:
    """A changed plant against today's, in one year. Savings count the batches that both make."""

    year: str
    before: Running
    after: Running
    cleaning_saved: float
    hours_freed: float
    worked_wages_saved: float  # if only hours worked were paid
    room: float  # the batches that the hours freed could make
    margin: float | None

    @property
    def wages_saved(self) -> float:
        return self.before.wages - self.after.wages

    @property
    def more_sold(self) -> float:
        return self.after.made - self.before.made

    def cash(self, assumption: str) -> float:
        """Without a margin, sales count for nothing."""
        margin = self.margin or 0
        from_hours = {
            SHIFTS: self.wages_saved + self.more_sold * margin,
            NOTHING: 0,
            SALES: self.room * margin,
            HOURS: self.worked_wages_saved,
        }
        return self.cleaning_saved + from_hours[assumption]


@dataclass(frozen=True, slots=True)
class Economy:
    systems: tuple[System, ...]  # the shortest first
    working_weeks: float
    oee: float
    hour_cost: float  # as in the settings
    margin: float | None

    @classmethod
    def of(cls, request: StudyRequest) -> "Economy":
        """From a study's inputs and its table of shift systems."""
        usual = settings_of(request.tables)["operator_hour_cost"]
        systems = (
            System(
                row["system"], row["hours"], usual if row["hour_cost"] is None else row["hour_cost"]
            )
            for row in input_rows(request, SYSTEMS, USUAL_SYSTEMS)
        )
        inputs = request.inputs
        return cls(
            tuple(sorted(systems, key=lambda system: system.hours)),
            inputs["working_weeks"],
            inputs["oee"],
            usual,
            inputs.get("margin"),
        )

    def capacity(self, pace: Pace, system: System) -> float:
        """Batches a year."""
        if not pace.makespan:
            return math.inf
        weeks = self.working_weeks
        return batches_per_year(pace.batches, pace.makespan, system.hours, weeks, self.oee)

    def wages(self, pace: Pace, system: System) -> float:
        """A year's."""
        return self.working_weeks * system.hours * pace.operators * system.hour_cost

    def running(self, pace: Pace, demand: float) -> Running:
        enough = (system for system in self.systems if self.capacity(pace, system) >= demand)
        system = min(enough, key=lambda own: self.wages(pace, own), default=self.systems[-1])
        return Running(system, min(demand, self.capacity(pace, system)), self.wages(pace, system))

    def gains(self, today: Pace, changed: Pace, years: Mapping[str, float]) -> list[Gain]:
        """One for each year."""
        return [self._gain(today, changed, year, demand) for year, demand in years.items()]

    def _gain(self, today: Pace, changed: Pace, year: str, demand: float) -> Gain:
        before = self.running(today, demand)
        after = self.running(changed, demand)
        batches = min(before.made, after.made)
        hours_before = today.hours_for(batches)
        hours_after = changed.hours_for(batches)
        freed = hours_before - hours_after
        return Gain(
            year,
            before,
            after,
            today.cleaning_for(batches) - changed.cleaning_for(batches),
            freed,
            (hours_before * today.operators - hours_after * changed.operators) * self.hour_cost,
            freed / changed.hours_for(1) if changed.makespan else 0,
            self.margin,
        )


def batches_per_year(batches: int, makespan: float, hours: float, weeks: float, oee: float) -> int:
    """If a cycle of these batches is repeated in all the usable time."""
    return int(weeks * hours * 60 * oee / 100 / makespan * batches)


def given_years(request: StudyRequest) -> dict[str, float]:
    """The input table of years, which may be empty."""
    return {row["year"]: row["batches"] for row in input_rows(request, YEARS)}


def grown(years: Mapping[str, float], inputs: Mapping[str, Any]) -> dict[str, float]:
    """With the years that `growth` adds after the last."""
    longer = dict(years)
    for place in range(len(years), GROWTH_YEARS) if years and inputs["growth"] else ():
        last, demand = list(longer.items())[-1]
        name = str(int(last) + 1) if last.isdecimal() else f"year {place + 1}"
        longer[name] = demand * (1 + inputs["growth"] / 100)
    return longer


def earned(cash: Sequence[float], years: float) -> float:
    """The cash of the first so many years. Years after the last are like the last."""
    within = sum(amount * min(1, max(0, years - n)) for n, amount in enumerate(cash))
    return within + cash[-1] * max(0, years - len(cash))


def payback_years(investment: float, cash: Sequence[float]) -> float | None:
    """When the cash of these years has covered the investment; None if not within a century."""
    left = investment
    for passed, amount in enumerate(cash):
        if amount > 0 and (amount >= left or passed == len(cash) - 1):
            years = passed + left / amount
            return years if years <= LONGEST_PAYBACK else None
        left -= amount
    return None

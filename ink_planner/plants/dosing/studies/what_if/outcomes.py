"""Sets a scenario's runs against those of the plant as it is."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.planner import DosingPlanner
from ink_planner.plants.dosing.studies.economy import (
    ASSUMPTIONS,
    SALES,
    Economy,
    Gain,
    Pace,
    earned,
    payback_years,
)
from ink_planner.plants.dosing.studies.what_if.output import differences, made
from ink_planner.plants.dosing.studies.what_if.scenarios import Scenario

LEAST_NOISE = 0.02  # of the hours worked: a few runs can agree by chance more closely than this
UNKNOWN_CREW = "changes the crew, which the study cannot judge as no step says that it needs people"


@dataclass(frozen=True, slots=True)
class Runs:
    """A scenario's plans, one for each seed."""

    scenario: Scenario
    planner: DosingPlanner
    operators: float  # those that it is planned and priced with
    crew_ignored: bool  # whether the scenario asks for another number
    plans: list[Plan] = field(default_factory=list)

    def mean(self, key: str) -> float:
        return fmean(plan.summary[key] for plan in self.plans)


@dataclass(frozen=True, slots=True)
class Outcome:
    """Means over the seeds, for one cycle unless the name says otherwise."""

    scenario: str
    runs: int
    batches: int
    held: int
    total_cost: float  # cleaning, and labour for the hours worked
    spread: float | None  # between the dearest and the cheapest run; None after a single one
    makespan: float
    changeovers: float
    line_types: Mapping[str, float]  # changeovers
    saving: float  # in `total_cost`, so not all of it is cash
    within_spread: bool
    investment: float | None
    cleaning_cost: float
    loses: Mapping[str, int]  # batches of each recipe
    adds: Mapping[str, int]
    not_ranked: str  # why; empty if it is ranked. Only then is the rest filled in.
    cleaning_saved_per_year: float | None = None  # in the first year, like the next
    hours_freed_per_year: float | None = None
    cleaning_within_spread: bool = True
    hours_within_spread: bool = True
    cash_per_year: float | None = None  # the mean over the years allowed for payback
    cash_spread: float | None = None
    paybacks: Mapping[str, float | None] = field(default_factory=dict)  # under each assumption
    payback_years: float | None = None  # under the chosen one
    worth: float = 0  # the most that it may cost, to pay back in time

    @property
    def cash_is_sure(self) -> bool:
        return abs(self.cash_per_year or 0) > (self.cash_spread or 0)

    @property
    def saves(self) -> bool:
        return self.cash_is_sure and (self.cash_per_year or 0) > 0


@dataclass(frozen=True, slots=True)
class Compared:
    scenario: Scenario
    outcome: Outcome
    gains: list[Gain]  # none if it is not ranked


@dataclass(frozen=True, slots=True)
class Comparison:
    today: Runs
    economy: Economy
    years: Mapping[str, float]
    inputs: Mapping[str, Any]
    timed: bool  # False where nothing hurried the plans, so that their makespans are chance

    def of(self, runs: Runs) -> Compared:
        """A scenario, or the plant as it is, against the plant as it is."""
        costs = self._costs(runs)
        usual_costs = self._costs(self.today)
        saving = round(fmean(usual_costs) - fmean(costs), 2)
        before = made(self.today.planner.model, self.today.plans)
        after = made(runs.planner.model, runs.plans)
        reasons = list(differences(self.today.planner.model, runs.planner.model, before, after))
        if not (reasons or runs.scenario.only_adds):
            reasons += self._shortfall(runs)
        if runs.crew_ignored:
            reasons.append(UNKNOWN_CREW)
        gains = [] if reasons else self._gains(self._pace(self.today), self._pace(runs))
        outcome = Outcome(
            runs.scenario.name,
            len(runs.plans),
            after.total(),
            max(len(plan.held) for plan in runs.plans),
            round(fmean(costs), 2),
            _range(costs) if len(costs) > 1 else None,
            round(runs.mean("makespan"), 2),
            round(runs.mean("changeovers"), 2),
            _changeovers_by_type(runs.plans),
            saving,
            abs(saving) <= max(_range(costs), _range(usual_costs)),
            runs.scenario.investment,
            round(runs.mean("changeover_cost"), 2),
            dict(before - after),
            dict(after - before),
            ", and ".join(reasons),
            **(self._money(runs, gains) if gains else {}),
        )
        return Compared(runs.scenario, outcome, gains)

    def _money(self, runs: Runs, gains: list[Gain]) -> dict[str, Any]:
        price = runs.scenario.investment
        paybacks: dict[str, float | None] = dict.fromkeys(ASSUMPTIONS)
        for assumption in ASSUMPTIONS:
            if price is not None and (assumption != SALES or self.economy.margin is not None):
                years = payback_years(price, [round(gain.cash(assumption), 2) for gain in gains])
                paybacks[assumption] = years and round(years, 2)
        cash = self._cash(gains)
        worked = self._pace(self.today).hours_for(gains[0].before.made)
        hours_spread = max(self._spread(runs, lambda own: own[0].hours_freed), LEAST_NOISE * worked)
        cleaning_spread = self._spread(runs, lambda own: own[0].cleaning_saved)
        return {
            "cleaning_saved_per_year": round(gains[0].cleaning_saved, 2) + 0.0,
            "hours_freed_per_year": round(gains[0].hours_freed, 2) + 0.0,
            "cleaning_within_spread": round(abs(gains[0].cleaning_saved), 2) <= cleaning_spread,
            "hours_within_spread": round(abs(gains[0].hours_freed), 2) <= hours_spread,
            "cash_per_year": round(cash, 2) + 0.0,
            "cash_spread": self._spread(runs, self._cash),
            "paybacks": paybacks,
            "payback_years": paybacks[self.inputs["hours_worth"]],
            "worth": round(max(0, cash) * self.inputs["payback_limit"], 2),
        }

    def _cash(self, gains: list[Gain]) -> float:
        limit = self.inputs["payback_limit"]
        return float(
            earned([gain.cash(self.inputs["hours_worth"]) for gain in gains], limit) / limit
        )

    def _spread(self, runs: Runs, figure: Callable[[list[Gain]], float]) -> float:
        """How far a figure moves with the run that is taken of either plant."""
        today = self._pace(self.today)
        changed = self._pace(runs)
        return max(
            _range(figure(self._gains(today, pace)) for pace in self._paces(runs)),
            _range(figure(self._gains(pace, changed)) for pace in self._paces(self.today)),
        )

    def _shortfall(self, runs: Runs) -> list[str]:
        """A slower plant makes the orders, but may no longer make a year's demand."""
        slowest_today = max(self._paces(self.today), key=lambda pace: pace.makespan)
        fastest = min(self._paces(runs), key=lambda pace: pace.makespan)
        sure = self._gains(slowest_today, fastest)
        for least, mean in zip(
            sure, self._gains(self._pace(self.today), self._pace(runs)), strict=True
        ):
            if least.more_sold <= -1:
                short = f"{-mean.more_sold:,.0f} batches of the demand of {mean.year}"
                return [f"cannot make {short}, even on {mean.after.system.name}"]
        return []

    def _gains(self, today: Pace, changed: Pace) -> list[Gain]:
        if not self.timed:
            makespan = self.today.mean("makespan")
            today = today._replace(makespan=makespan)
            changed = changed._replace(makespan=makespan)
        return self.economy.gains(today, changed, self.years)

    def _costs(self, runs: Runs) -> list[float]:
        per_minute = runs.operators * self.economy.hour_cost / 60
        return [pace.cleaning_cost + pace.makespan * per_minute for pace in self._paces(runs)]

    @staticmethod
    def _pace(runs: Runs) -> Pace:
        return Pace.of(runs.plans, runs.operators)

    @staticmethod
    def _paces(runs: Runs) -> list[Pace]:
        return [Pace.of([plan], runs.operators) for plan in runs.plans]


def rank(outcome: Outcome, limit: float) -> tuple[object, ...]:
    """Sure savings first: those that pay back in time, those without a price, and then the rest."""
    if outcome.not_ranked:
        return (4, outcome.batches)
    cash = outcome.cash_per_year or 0
    if not outcome.saves:
        return (3, -cash, -outcome.saving)
    if outcome.payback_years is None:
        return (1 if outcome.investment is None else 2, float("inf"), -cash)
    return (0 if outcome.payback_years <= limit else 2, outcome.payback_years, -cash)


def _range(values: Iterable[float]) -> float:
    listed = list(values)
    return round(max(listed) - min(listed), 2)


def _changeovers_by_type(plans: list[Plan]) -> dict[str, float]:
    return {
        kind: round(fmean(plan.summary["line_types"][kind]["changeovers"] for plan in plans), 2)
        for kind in plans[0].summary["line_types"]
    }

"""The payback study: when rework has paid for its equipment, under either matrix."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ink_planner.core.report import Measure, Sheet, counted
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Graph, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.ice_cream.plant.schema import money, tonnes
from ink_planner.plants.ice_cream.studies.payback import payback_weeks, present_value, tanks_needed
from ink_planner.plants.ice_cream.studies.rework import (
    model_of,
    outcome_of,
    reported_lots,
    solve_in_turn,
)

MATRICES = ("limited", "general")
GIVEN = "as given"
FACTORS = (0.5, 0.75, 1, 1.5, 2, 3)  # of the investment
GRAPH_POINTS = 12
_WEEKLY = ("weekly_gain", "weekly_rework")


@dataclass(frozen=True, slots=True)
class _Case:
    given: Mapping[str, Any]

    @property
    def tanks(self) -> int:
        return tanks_needed(self.given["weekly_rework"], self.given["tank_size"])

    @property
    def investment(self) -> float:
        machines: float = self.given["inclusion_remover"] + self.given["package_remover"]
        return self.tanks * float(self.given["tank_price"]) + machines

    @property
    def net(self) -> float:
        return float(self.given["weekly_gain"] - self.given["weekly_maintenance"])

    def weeks(self, factor: float = 1) -> int | None:
        return payback_weeks(
            factor * self.investment, self.net, self.given["weekly_interest"] / 100
        )

    def balance(self, weeks: int) -> float:
        earned = present_value(self.net, self.given["weekly_interest"] / 100, weeks)
        return round(earned - self.investment, 2)

    def summary(self) -> dict[str, Any]:
        return {
            "payback_weeks": self.weeks(),
            "investment": self.investment,
            "tanks": self.tanks,
            **{name: self.given[name] for name in _WEEKLY},
        }


def _run(request: StudyRequest) -> StudyResult:
    unknown = [name for name in _WEEKLY if request.inputs[name] is None]
    model = model_of(request, request.tables, needs_waste=bool(unknown))
    cases = _planned(request, unknown) if unknown else {GIVEN: _Case(request.inputs)}
    own = "limited" if request.tables.setting("rework_matrix") == "limited" else "general"
    main = cases.get(own) or cases[GIVEN]
    reported = sum(lot.kg for lot in reported_lots(model, request.plan).values()) / 1000
    waste = sum(lot.kg for lot in model.lots.values()) / 1000
    conclusion = _conclusion(cases, main, model.currency)
    if unknown and reported:
        conclusion += (
            f" Of the week's {waste:g} t of waste, {reported:g} t is from reported faults."
        )
    longest = max(104 if (weeks := c.weeks()) is None else weeks * 3 // 2 for c in cases.values())
    step = max(1, -(-longest // GRAPH_POINTS))
    points = range(0, step * GRAPH_POINTS + 1, step)
    balances = {name: tuple(map(case.balance, points)) for name, case in cases.items()}
    titles = {name: "Net present value" if name == GIVEN else _title(name) for name in cases}
    columns: tuple[tuple[str, Measure], ...] = tuple((t, "money") for t in titles.values())
    rows = tuple(zip(points, *balances.values(), strict=True))
    summary = main.summary() | {name: cases[name].summary() for name in MATRICES if name in cases}
    summary |= {"waste_t": waste, "reported_waste_t": reported}
    summary["by_investment"] = [
        {"factor": factor, **{name: case.weeks(factor) for name, case in cases.items()}}
        for factor in FACTORS
    ]
    lines = tuple(Series(titles[name], balances[name], "line") for name in cases)
    return StudyResult(
        conclusion,
        summary,
        (
            _investment_sheet(cases),
            _sensitivity_sheet(cases),
            Sheet("Balance", (("Week", "count"), *columns), rows, "Net present value."),
        ),
        Graph("Week", model.currency, tuple(map(str, points)), lines),
    )


def _planned(request: StudyRequest, unknown: list[str]) -> dict[str, _Case]:
    """The week under each matrix, against the same week without rework."""
    models = [model_of(request, request.tables.with_settings(rework_matrix=m)) for m in MATRICES]
    without, *plans = solve_in_turn(request, [replace(models[0], shares={}), *models])
    cases = {}
    for matrix, plan in zip(MATRICES, plans, strict=True):
        outcome = outcome_of(plan, without)
        found = {"weekly_gain": outcome["gain"], "weekly_rework": outcome["reworked_t"]}
        cases[matrix] = _Case({**request.inputs, **{name: found[name] for name in unknown}})
    return cases


def _title(name: str) -> str:
    return "Amount" if name == GIVEN else f"{name.capitalize()} matrix"


def _verdict(weeks: int | None) -> str:
    return "never pays back" if weeks is None else f"pays back in {counted(weeks, 'week')}"


def _conclusion(cases: Mapping[str, _Case], main: _Case, currency: str) -> str:
    sentences = []
    for name, case in sorted(cases.items(), key=lambda item: item[1] is not main):
        opening = "An" if name == GIVEN else f"With the {name} matrix, an"
        sentences.append(
            f"{opening} investment of {currency} {case.investment:,.0f} {_verdict(case.weeks())}, "
            f"at a gain of {currency} {case.net:,.0f} a week after maintenance."
        )
    if main.weeks() is not None:
        sentences.insert(1, f"At twice the investment it {_verdict(main.weeks(2))}.")
    return " ".join(sentences)


def _investment_sheet(cases: Mapping[str, _Case]) -> Sheet:
    every = list(cases.values())
    rows = (
        ("Reworked (t a week)", *(case.given["weekly_rework"] for case in every)),
        (f"Tanks of {every[0].given['tank_size']:g} t", *(case.tanks for case in every)),
        ("Price of the tanks", *(case.tanks * case.given["tank_price"] for case in every)),
        ("Inclusion remover", *(case.given["inclusion_remover"] for case in every)),
        ("Package remover", *(case.given["package_remover"] for case in every)),
        ("Investment", *(case.investment for case in every)),
        ("Weekly gain", *(case.given["weekly_gain"] for case in every)),
        ("Weekly maintenance", *(case.given["weekly_maintenance"] for case in every)),
        ("Payback (weeks)", *(_or_never(case.weeks()) for case in every)),
    )
    columns: tuple[tuple[str, Measure], ...] = tuple((_title(name), "number") for name in cases)
    return Sheet("Investment", (("Item", "text"), *columns), rows)


def _sensitivity_sheet(cases: Mapping[str, _Case]) -> Sheet:
    columns: list[tuple[str, Measure]] = [("Investment, times the estimate", "number")]
    for name in cases:
        whose = "" if name == GIVEN else f", {name}"
        columns += [(f"Investment{whose}", "money"), (f"Weeks{whose}", "count")]
    rows = []
    for factor in FACTORS:
        pairs = ((factor * c.investment, _or_never(c.weeks(factor))) for c in cases.values())
        rows.append((factor, *(cell for pair in pairs for cell in pair)))
    return Sheet("Payback by investment", tuple(columns), tuple(rows))


def _or_never(weeks: int | None) -> int | str:
    return "never" if weeks is None else weeks


_EXAMPLE = "The default is an invented example."
PAYBACK = Study(
    "payback",
    "Payback of rework equipment",
    "How many weeks of rework pay for its tanks and machines, under either matrix.",
    _run,
    (
        money("tank_price", f"Price of one waste tank. {_EXAMPLE}", "5000"),
        tonnes("tank_size", f"What one waste tank holds. {_EXAMPLE}", "2", least=0.01),
        money("inclusion_remover", f"Price of the machine. {_EXAMPLE}", "10000"),
        money("package_remover", f"Price of the machine. {_EXAMPLE}", "15000"),
        money("weekly_maintenance", f"Upkeep of all of it. {_EXAMPLE}", "100"),
        Column(
            "weekly_interest",
            Cell.NUMBER,
            "Interest a week.",
            default="0.15",
            unit="%",
            maximum=100,
        ),
        Column(
            "weekly_gain",
            Cell.NUMBER,
            "What rework gains. Empty: as in this week's plan.",
            unit="money",
        ),
        Column(
            "weekly_rework",
            Cell.NUMBER,
            "The most in a week. Empty: as in this week's plan.",
            unit="t",
        ),
    ),
    seconds=20,
)

"""What-if: scenarios beside the plant as it is, each planned several times."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.report import Sheet
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.inputs import number, whole
from ink_planner.plants.dosing.studies.scenarios import (
    SCENARIOS,
    Scenario,
    own_scenarios,
    purchases,
)
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    money,
    need_orders,
    need_whole,
    ordinary,
    planner_of,
)

AS_IT_IS = "As it is"


@dataclass(frozen=True, slots=True)
class Outcome:
    """Means over the seeds, for one cycle."""

    scenario: str
    runs: int
    batches: int
    held: int
    total_cost: float
    spread: float | None  # between the dearest and the cheapest run; None after a single one
    makespan: float
    changeovers: float
    line_types: Mapping[str, float]  # changeovers
    saving: float
    within_spread: bool
    investment: float | None
    payback_years: float | None
    worth: float  # the most that it may cost, to pay back in time

    @property
    def saves(self) -> bool:
        return self.saving > 0 and not (self.within_spread or self.held)


def payback_years(investment: float, saving: float, cycles_per_year: float) -> float | None:
    return investment / (saving * cycles_per_year) if saving > 0 else None


def _run(request: StudyRequest) -> StudyResult:
    model, inputs = planner_of(request.tables).model, request.inputs
    need_orders(model)
    scenarios = own_scenarios(request)
    if inputs["buy"] or not scenarios:
        scenarios += purchases(request, model)
    scenarios.insert(0, Scenario(AS_IT_IS, request.tables))
    runs = _plan_all(request, scenarios)
    need_whole(runs[0][0])
    compared = [
        (_outcome(scenario, plans, runs[0], inputs), scenario)
        for scenario, plans in zip(scenarios, runs, strict=True)
        if plans
    ]
    ranked = sorted(compared[1:], key=lambda pair: _rank(pair[0]))
    outcomes = [compared[0][0], *(outcome for outcome, _ in ranked)]
    return StudyResult(
        _conclusion(model, ranked, inputs["payback_limit"]),
        {
            "best": ranked[0][0].scenario if ranked and ranked[0][0].saves else None,
            "scenarios": [asdict(outcome) for outcome in outcomes],
            "missing": sorted({scenario.lacks for scenario in scenarios} - {""}),
        },
        _sheets(outcomes, inputs["payback_limit"]),
        Graph(
            "Scenario",
            f"{model.currency} a cycle",
            tuple(outcome.scenario for outcome, _ in ranked),
            (
                Series("Saving", tuple(outcome.saving for outcome, _ in ranked)),
                Series(
                    "Spread over seeds",
                    tuple(max(o.spread or 0, outcomes[0].spread or 0) for o, _ in ranked),
                ),
            ),
        ),
        tuple(Offer(f"Change the plant: {s.name}", s.tables) for _, s in ranked),
    )


def _plan_all(request: StudyRequest, scenarios: list[Scenario]) -> list[list[Plan]]:
    """Seed by seed, so that a study that is stopped has seen as many scenarios as it could."""
    planners = [planner_of(ordinary(scenario.tables)) for scenario in scenarios]
    trials = Trials(request.search, len(planners) * request.inputs["seeds"])
    runs: list[list[Plan]] = [[] for _ in planners]
    for repeat in range(request.inputs["seeds"]):
        for planner, plans in zip(planners, runs, strict=True):
            if plan := trials.solve(planner, cyclic=request.inputs["cyclic"], repeat=repeat):
                plans.append(plan)
    return runs


def _mean(plans: list[Plan], key: str) -> float:
    return round(fmean(plan.summary[key] for plan in plans), 2)


def _spread(plans: list[Plan]) -> float | None:
    costs: list[float] = [plan.summary["total_cost"] for plan in plans]
    return round(max(costs) - min(costs), 2) if len(costs) > 1 else None


def _outcome(
    scenario: Scenario, plans: list[Plan], base: list[Plan], inputs: Mapping[str, Any]
) -> Outcome:
    saving = round(_mean(base, "total_cost") - _mean(plans, "total_cost"), 2)
    held, cycles = max(len(plan.held) for plan in plans), inputs["cycles_per_year"]
    price = None if held else scenario.investment
    payback = None if price is None else payback_years(price, saving, cycles)
    return Outcome(
        scenario.name,
        len(plans),
        plans[0].summary["batches"],
        held,
        _mean(plans, "total_cost"),
        _spread(plans),
        _mean(plans, "makespan"),
        _mean(plans, "changeovers"),
        {
            kind: round(fmean(p.summary["line_types"][kind]["changeovers"] for p in plans), 2)
            for kind in plans[0].summary["line_types"]
        },
        saving,
        abs(saving) <= max(_spread(plans) or 0, _spread(base) or 0),
        scenario.investment,
        payback and round(payback, 2),
        0 if held else round(max(0, saving) * cycles * inputs["payback_limit"], 2),
    )


def _rank(outcome: Outcome) -> tuple[object, ...]:
    """Real savings first: by payback where that is known, and then by size."""
    payback = outcome.payback_years if outcome.saves else None
    return bool(outcome.held), not outcome.saves, payback is None, payback or 0, -outcome.saving


def _verdict(outcome: Outcome, base: Outcome, limit: float) -> str:
    if outcome is base:
        return ""
    if outcome.held:
        return f"cannot make {outcome.held} of the batches"
    if outcome.within_spread:
        text = "within the spread" if outcome.saving else "no difference"
    elif outcome.saving < 0 or outcome.payback_years is None:
        text = "costs more" if outcome.saving < 0 else "saves"
    else:
        text = "pays back in time" if outcome.payback_years <= limit else "pays back too slowly"
    if outcome.batches != base.batches:
        text += f", with {outcome.batches} batches for {base.batches}"
    return text + ", by a single run" * (outcome.spread is None)


def _conclusion(model: Model, ranked: list[tuple[Outcome, Scenario]], limit: float) -> str:
    if not ranked:
        return "The study was stopped before it had planned a scenario."
    best, scenario = ranked[0]
    if best.held:
        return "No scenario can make all the batches."
    if not best.saves:
        closest = f"saves {money(model, best.saving)}"
        if best.saving < 0:
            closest = f"costs {money(model, -best.saving)} more"
        return (
            "No scenario saves more than the spread over seeds; "
            f'the best, "{best.scenario}", {closest} a cycle.'
        )
    text = f'"{best.scenario}" ranks first: it saves {money(model, best.saving)} a cycle'
    if best.payback_years is not None:
        side = "within" if best.payback_years <= limit else "beyond"
        return (
            f"{text} and pays back in {best.payback_years:.2f} years, {side} the {limit:g} allowed."
        )
    if scenario.lacks:
        worth = money(model, best.worth)
        return f"{text} and is worth up to {worth}; give {scenario.lacks} for its payback."
    return f"{text}."


def _sheets(outcomes: list[Outcome], limit: float) -> tuple[Sheet, ...]:
    base = outcomes[0]
    ranking = Sheet(
        "Ranking",
        (
            ("Scenario", "text"),
            ("Verdict", "text"),
            ("Saving a cycle", "money"),
            ("Spread", "money"),
            ("Worth up to", "money"),
            ("Investment", "money"),
            ("Payback (years)", "number"),
        ),
        tuple(
            (
                *(o.scenario, _verdict(o, base, limit), o.saving),
                max(o.spread or 0, base.spread or 0),
                o.worth if o.saves else None,
                *(o.investment, o.payback_years),
            )
            for o in outcomes[1:]
        ),
        "The spread is the widest gap between runs of one plant: a smaller difference may be luck. "
        f"Worth is what pays back in {limit:g} years.",
        frozenset((row, 2) for row, outcome in enumerate(outcomes[1:]) if outcome.saves),
    )
    figures = Sheet(
        "Side by side",
        (
            ("Scenario", "text"),
            ("Cost", "money"),
            ("Spread", "money"),
            ("Makespan", "duration"),
            ("Changeovers", "number"),
            ("Batches", "count"),
            ("Runs", "count"),
        ),
        tuple(
            (o.scenario, o.total_cost, o.spread, o.makespan, o.changeovers, o.batches, o.runs)
            for o in outcomes
        ),
        "Means over the runs, for the orders without shifts, dates, downtime or present contents.",
    )
    kinds = list(dict.fromkeys(kind for outcome in outcomes for kind in outcome.line_types))
    changeovers = Sheet(
        "Changeovers per line type",
        (("Scenario", "text"), *((kind, "number") for kind in kinds)),
        tuple((outcome.scenario, *map(outcome.line_types.get, kinds)) for outcome in outcomes),
    )
    return ranking, figures, changeovers


WHAT_IF = Study(
    "what-if",
    "What if, and what to buy",
    "Plans the orders again for each scenario, with payback. Without scenarios it tries one more "
    "line of each type and one more vessel.",
    _run,
    (
        number("line_price", "Of one more line. Empty: show what it is worth.", unit="money"),
        number("vessel_price", "Of one more vessel.", unit="money"),
        Column("buy", Cell.YES_NO, "Try those purchases beside your scenarios too.", default="no"),
        number("cycles_per_year", "How often these orders are made.", "49", least=0.1, most=1e4),
        number("payback_limit", "The longest acceptable payback.", "3", "years", 0.1, 100),
        whole("seeds", "Runs of each scenario, to tell a gain from luck.", "3", 2, 30),
        Column("cyclic", Cell.YES_NO, "Count the change back to the cycle's start.", default="yes"),
    ),
    (SCENARIOS,),
    seconds=60,
)

"""The engineer's studies: what a wider matrix is worth, dearer rework, and payback."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.schema import Cell, Column
from ink_planner.core.search import Budget
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.core.validation import parse_plant
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.building import build_model
from ink_planner.plants.ice_cream.plant.model import Model
from ink_planner.plants.ice_cream.plant.schema import SCHEMA, money, tonnes
from ink_planner.plants.ice_cream.search.solving import solve
from ink_planner.plants.ice_cream.studies.payback import payback_weeks, present_value, tanks_needed

_OUTCOME: tuple[tuple[str, Measure], ...] = (
    ("Total cost", "money"),
    ("Gain over no rework", "money"),
    ("Reworked (t)", "number"),
    ("Disposed of (t)", "number"),
    ("Changeovers", "money"),
    ("At most above the best possible", "money"),
)
GRAPH_POINTS = 12


def _model(tables: Tables, *, needs_waste: bool = True) -> Model:
    model = build_model(parse_plant(SCHEMA, tables))
    if needs_waste and not any(lot.kg for lot in model.lots.values()):
        remedy = "Enter a typical week's lots there."
        raise InputError(Problem("This study needs waste to rework.", remedy, "waste"))
    return model


def _solve_in_turn(request: StudyRequest, models: Sequence[Model]) -> list[Plan]:
    """Each case allows all that the one before it does and starts from its plan, so that the
    search's luck can never make a better case look worse."""
    search, budget, plans = request.search, Budget(request.search), list[Plan]()
    for number, model in enumerate(models):

        def progress(share: float, number: int = number) -> None:
            search.on_progress((number + share) / len(models))

        seconds = (
            0 if search.iterations is not None else budget.seconds_left / (len(models) - number)
        )
        start = check_plan(model, plans[-1]).plan if plans else None
        plans.append(
            solve(
                model,
                replace(search.quiet(), seconds=seconds, start_from=start, on_progress=progress),
            )
        )
    return plans


def _outcome(plan: Plan, without: Plan) -> dict[str, float]:
    summary = plan.summary
    return {
        "total_cost": summary["total_cost"],
        "gain": round(without.summary["total_cost"] - summary["total_cost"], 2),
        **{key: summary[key] for key in ("reworked_t", "disposed_t", "changeover_cost")},
        "gap": round(summary["total_cost"] - summary["lower_bound"], 2),
    }


def _matrix(request: StudyRequest) -> StudyResult:
    cases = {
        s: request.tables.with_settings(rework_matrix=s) for s in ("none", "limited", "general")
    }
    models = [_model(tables) for tables in cases.values()]
    plans = dict(zip(cases, _solve_in_turn(request, models), strict=True))
    outcomes = {name: _outcome(plan, plans["none"]) for name, plan in plans.items()}
    limited, general, currency = outcomes["limited"], outcomes["general"], models[0].currency
    extra = round(general["gain"] - limited["gain"], 2)
    amounts = f"{general['reworked_t']:g} t against {limited['reworked_t']:g} t"
    conclusion = (
        f"The general matrix saves {currency} {extra:,.0f} a week more than the limited one, "
        f"and reworks {amounts}."
        if extra >= 0.5
        else f"The general matrix saves no more than the limited one ({amounts} reworked)."
    )
    rows = tuple((name, *outcome.values()) for name, outcome in outcomes.items())
    gains = Series("Gain over no rework", tuple(outcome["gain"] for outcome in outcomes.values()))
    return StudyResult(
        conclusion,
        {**outcomes, "general_over_limited": extra},
        (Sheet("Matrices", (("Matrix", "text"), *_OUTCOME), rows),),
        Graph("Rework matrix", f"{currency} a week", tuple(cases), (gains,)),
        tuple(
            Offer(f"Plan with the {name} matrix", cases[name], plans[name])
            for name in ("limited", "general")
        ),
    )


def _with_dearer_rework(model: Model, factor: float) -> Model:
    lots = {
        name: replace(lot, treatment=replace(lot.treatment, cost=lot.treatment.cost * factor))
        for name, lot in model.lots.items()
    }
    return replace(model, lots=lots)


def _rework_cost(request: StudyRequest) -> StudyResult:
    model, highest, steps = (
        _model(request.tables),
        request.inputs["highest"],
        request.inputs["steps"],
    )
    if not any(lot.treatment.cost for lot in model.lots.values()):
        remedy = "Enter what reworking a tonne costs."
        raise InputError(
            Problem("Rework costs nothing, so no multiple of it does.", remedy, "treatment")
        )
    factors = [round(highest ** (n / (steps - 1)), 2) for n in range(steps)]
    cases = [replace(model, shares={}), *(_with_dearer_rework(model, f) for f in reversed(factors))]
    without, *plans = _solve_in_turn(request, cases)
    outcomes = [_outcome(plan, without) for plan in reversed(plans)]
    today, last = outcomes[0], outcomes[-1]
    ended = next((f for f, o in zip(factors, outcomes, strict=True) if not o["reworked_t"]), None)
    gains = f"Rework gains {model.currency} {today['gain']:,.0f} a week at today's cost"
    if ended == 1:
        conclusion = "Even at today's cost, none of this week's waste is worth reworking."
    elif ended:
        conclusion = f"{gains}, and none of it pays at {ended:g} times that cost."
    else:
        still = f"{model.currency} {last['gain']:,.0f}"
        conclusion = f"{gains}, and still {still} at {highest:g} times that cost."
    labels = tuple(f"{factor:g} x" for factor in factors)
    rows = tuple((label, *o.values()) for label, o in zip(labels, outcomes, strict=True))
    line = Series("Gain over no rework", tuple(outcome["gain"] for outcome in outcomes), "line")
    return StudyResult(
        conclusion,
        {"cases": [{"factor": f, **o} for f, o in zip(factors, outcomes, strict=True)]},
        (Sheet("Rework cost", (("Cost of rework", "text"), *_OUTCOME), rows),),
        Graph(
            "Cost of rework, as a multiple of today's", f"{model.currency} a week", labels, (line,)
        ),
    )


def _payback(request: StudyRequest) -> StudyResult:
    given = dict(request.inputs)
    open_inputs = [name for name in ("weekly_gain", "weekly_rework") if given[name] is None]
    model = _model(request.tables, needs_waste=bool(open_inputs))
    if open_inputs:
        without, plan = _solve_in_turn(request, [replace(model, shares={}), model])
        outcome = _outcome(plan, without)
        found = {"weekly_gain": outcome["gain"], "weekly_rework": outcome["reworked_t"]}
        given |= {name: found[name] for name in open_inputs}
    tanks = tanks_needed(given["weekly_rework"], given["tank_size"])
    investment = tanks * given["tank_price"] + given["inclusion_remover"] + given["package_remover"]
    net, interest = (
        given["weekly_gain"] - given["weekly_maintenance"],
        given["weekly_interest"] / 100,
    )
    weeks, currency = payback_weeks(investment, net, interest), model.currency
    verdict = (
        "never pays back" if weeks is None else f"pays back in {weeks:,} week{'s' * (weeks != 1)}"
    )
    conclusion = (
        f"An investment of {currency} {investment:,.0f} {verdict}, "
        f"at a gain of {currency} {net:,.0f} a week after maintenance."
    )
    step = max(1, -(-(104 if weeks is None else weeks * 3 // 2) // GRAPH_POINTS))
    points = range(0, step * GRAPH_POINTS + 1, step)
    balance = tuple(round(present_value(net, interest, n) - investment, 2) for n in points)
    rows: tuple[tuple[Any, ...], ...] = (
        (
            f"{tanks} tanks of {given['tank_size']:g} t, for {given['weekly_rework']:g} t a week",
            tanks * given["tank_price"],
        ),
        ("Inclusion remover", given["inclusion_remover"]),
        ("Package remover", given["package_remover"]),
        ("Investment", investment),
        ("Weekly gain", given["weekly_gain"]),
        ("Weekly maintenance", given["weekly_maintenance"]),
    )
    summary = {"payback_weeks": weeks, "investment": investment, "tanks": tanks}
    return StudyResult(
        conclusion,
        summary | {name: given[name] for name in ("weekly_gain", "weekly_rework")},
        (
            Sheet("Investment", (("Item", "text"), ("Amount", "money")), rows),
            Sheet(
                "Balance",
                (("Week", "count"), ("Net present value", "money")),
                tuple(zip(points, balance, strict=True)),
            ),
        ),
        Graph(
            "Week",
            currency,
            tuple(map(str, points)),
            (Series("Net present value", balance, "line"),),
        ),
    )


_EXAMPLE = "The default is an invented example."
STUDIES = (
    Study(
        "matrix",
        "Limited against general matrix",
        "Plans the week without rework, with rework into the same recipe only, and with all.",
        _matrix,
    ),
    Study(
        "rework-cost",
        "Sensitivity to rework cost",
        "Plans the week with ever dearer treatment, to find where rework stops paying.",
        _rework_cost,
        (
            Column(
                "highest",
                Cell.NUMBER,
                "The dearest case, in times today's cost.",
                default="16",
                minimum=1.5,
                maximum=1000,
            ),
            Column("steps", Cell.INTEGER, "How many cases.", default="5", minimum=2, maximum=20),
        ),
    ),
    Study(
        "payback",
        "Payback of rework equipment",
        "How many weeks of rework pay for its tanks and machines.",
        _payback,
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
    ),
)

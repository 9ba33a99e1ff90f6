"""The engineer's studies: what a wider matrix is worth, and dearer rework."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Measure, Sheet
from ink_planner.core.running.journal import in_force
from ink_planner.core.schema import Cell, Column
from ink_planner.core.search import Budget
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.core.validation import parse_plant
from ink_planner.plants.ice_cream.checker import check_plan
from ink_planner.plants.ice_cream.plant.building import build_model
from ink_planner.plants.ice_cream.plant.model import Lot, Model
from ink_planner.plants.ice_cream.plant.schema import SCHEMA
from ink_planner.plants.ice_cream.search.solving import solve
from ink_planner.plants.ice_cream.state.running_model import lots_of

_OUTCOME: tuple[tuple[str, Measure], ...] = (
    ("Total cost", "money"),
    ("Gain over no rework", "money"),
    ("Reworked (t)", "number"),
    ("Disposed of (t)", "number"),
    ("Changeovers", "money"),
    ("At most above the best possible", "money"),
)


def model_of(request: StudyRequest, tables: Tables, *, needs_waste: bool = True) -> Model:
    """The week from its start, with the waste of the table and of the plan's reported faults."""
    model = build_model(parse_plant(SCHEMA, tables))
    model = replace(model, lots={**reported_lots(model, request.plan), **model.lots})
    if needs_waste and not any(lot.kg for lot in model.lots.values()):
        remedy = "Enter a typical week's lots there, or report the faults of a running plan."
        raise InputError(Problem("This study needs waste to rework.", remedy, "waste"))
    return model


def reported_lots(model: Model, plan: Plan | None) -> dict[str, Lot]:
    """Those of this period. Next period has put what is left of earlier ones in the table."""
    entries = in_force(plan.events, "down", "waste") if plan else ()
    return {lot.name: lot for _, e in entries if e.at >= 0 for lot in lots_of(model, e)}


def solve_in_turn(request: StudyRequest, models: Sequence[Model]) -> list[Plan]:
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


def outcome_of(plan: Plan, without: Plan) -> dict[str, float]:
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
    models = [model_of(request, tables) for tables in cases.values()]
    plans = dict(zip(cases, solve_in_turn(request, models), strict=True))
    outcomes = {name: outcome_of(plan, plans["none"]) for name, plan in plans.items()}
    limited, general, currency = outcomes["limited"], outcomes["general"], models[0].currency
    extra = round(general["gain"] - limited["gain"], 2)
    amounts = f"{general['reworked_t']:g} t against {limited['reworked_t']:g} t"
    conclusion = (
        f"The general matrix saves {currency} {extra:,.0f} a week more than the limited one, "
        f"and reworks {amounts}."
        if extra >= 0.5
        else f"The general matrix saves no more than the limited one ({amounts} reworked)."
    )
    reported = reported_lots(models[0], request.plan)  # a plan made afresh cannot know of these
    rows = tuple((name, *outcome.values()) for name, outcome in outcomes.items())
    gains = Series("Gain over no rework", tuple(outcome["gain"] for outcome in outcomes.values()))
    return StudyResult(
        conclusion,
        {**outcomes, "general_over_limited": extra},
        (Sheet("Matrices", (("Matrix", "text"), *_OUTCOME), rows),),
        Graph("Rework matrix", f"{currency} a week", tuple(cases), (gains,)),
        tuple(
            Offer(f"Plan with the {name} matrix", cases[name], None if reported else plans[name])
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
        model_of(request, request.tables),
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
    without, *plans = solve_in_turn(request, cases)
    outcomes = [outcome_of(plan, without) for plan in reversed(plans)]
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
)

"""What-if: scenarios beside the plant as it is, each planned several times."""

from dataclasses import asdict

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import Cell, Column
from ink_planner.core.study import Offer, Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.economy import (
    ASSUMPTIONS,
    GROWTH,
    SALES,
    SHIFTS,
    SYSTEMS,
    THIS_YEAR,
    USUAL_SYSTEMS,
    YEARS,
    Economy,
    Pace,
    given_years,
    grown,
)
from ink_planner.plants.dosing.studies.inputs import OEE, WEEKS, number, whole
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    hurried,
    need_orders,
    need_whole,
    ordinary,
    planner_of,
    settings_of,
    yearly_demand,
)
from ink_planner.plants.dosing.studies.what_if import output, sheets, wording
from ink_planner.plants.dosing.studies.what_if.outcomes import Comparison, Runs, rank
from ink_planner.plants.dosing.studies.what_if.scenarios import (
    SCENARIOS,
    Scenario,
    own_scenarios,
    purchases,
)

AS_IT_IS = "As it is"


def _run(request: StudyRequest) -> StudyResult:
    model = planner_of(request.tables).model
    inputs = request.inputs
    need_orders(model)
    _check_inputs(request)
    economy = Economy.of(request)
    scenarios = own_scenarios(request)
    if inputs["buy"] or not scenarios:
        scenarios += purchases(request, model)
    operators = settings_of(request.tables)["operators"]
    wages = operators and any(system.hour_cost for system in economy.systems)
    timed = bool(model.labour_per_hour or wages or economy.margin)
    today, *others = every = [
        _unplanned(scenario, operators, timed=timed)
        for scenario in (Scenario(AS_IT_IS, request.tables), *scenarios)
    ]
    _plan_all(request, every)
    years, source = _demand(request, model, economy, Pace.of(today.plans, operators))
    comparison = Comparison(today, economy, grown(years, inputs), inputs, timed)
    compared = sorted(
        (comparison.of(runs) for runs in others if runs.plans),
        key=lambda each: rank(each.outcome, inputs["payback_limit"]),
    )
    ranked = [each for each in compared if not each.outcome.not_ranked]
    apart = [each for each in compared if each.outcome.not_ranked]
    as_it_is = comparison.of(today).outcome
    missing = {scenario.lacks for scenario in scenarios} - {""}
    if wording.lacks_margin(comparison, ranked):
        missing.add("margin")
    return StudyResult(
        wording.conclusion(comparison, ranked, apart),
        {
            "best": ranked[0].scenario.name if ranked and ranked[0].outcome.saves else None,
            "scenarios": [asdict(as_it_is), *(asdict(each.outcome) for each in compared)],
            "missing": sorted(missing),
            "hours_worth": inputs["hours_worth"],
            "demand": dict(comparison.years),
        },
        tuple(sheets.sheets(comparison, as_it_is, ranked, apart)),
        sheets.graph(ranked, model.currency),
        tuple(Offer(f"Change the plant: {c.scenario.name}", c.scenario.tables) for c in compared),
        tuple(wording.notes(comparison, ranked, source)),
    )


def _check_inputs(request: StudyRequest) -> None:
    inputs = request.inputs
    if inputs["hours_worth"] == SALES and inputs["margin"] is None:
        cause = "Hours are to count as sales, but a batch has no margin."
        remedy = "Give it, or change hours_worth."
        raise InputError(Problem(cause, remedy, "what-if", column="margin"))
    if given_years(request) and inputs["cycles_per_year"] is not None:
        cause = "The demand per year already says how much is made."
        remedy = "Leave this empty, or empty that table."
        raise InputError(Problem(cause, remedy, "what-if", column="cycles_per_year"))


def _unplanned(scenario: Scenario, operators: float, *, timed: bool) -> Runs:
    """`operators` is today's crew, which stays where the plant cannot show what a crew does."""
    tables: Tables = ordinary(scenario.tables)
    wanted = settings_of(tables)["operators"]
    crew = wanted if output.can_judge_crew(planner_of(tables).model) else operators
    tables = tables.with_settings(operators=crew)
    return Runs(scenario, planner_of(hurried(tables) if timed else tables), crew, crew != wanted)


def _plan_all(request: StudyRequest, every: list[Runs]) -> None:
    """Seed by seed, so that a study that is stopped has seen as many scenarios as it could."""
    trials = Trials(request.search, len(every) * request.inputs["seeds"])
    for repeat in range(request.inputs["seeds"]):
        for runs in every:
            if plan := trials.solve(runs.planner, cyclic=request.inputs["cyclic"], repeat=repeat):
                runs.plans.append(plan)
                if runs is every[0]:
                    need_whole(plan)


def _demand(
    request: StudyRequest, model: Model, economy: Economy, pace: Pace
) -> tuple[dict[str, float], str]:
    """The batches of each year that is known, and where they come from."""
    if years := given_years(request):
        return years, "as given"
    if cycles := request.inputs["cycles_per_year"]:
        return {THIS_YEAR: cycles * pace.batches}, f"the orders {cycles:g} times"
    if total := sum(yearly_demand(model).values()):
        return {THIS_YEAR: total}, "the monthly demand"
    weekly = economy.working_weeks * pace.batches
    most = economy.capacity(pace, economy.systems[-1])
    if weekly <= most:
        return {THIS_YEAR: weekly}, "assumed: the orders once every working week"
    return {THIS_YEAR: most}, "assumed: all that today's plant can make"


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
        Column(
            "hours_worth",
            Cell.CHOICE,
            "What hours freed are worth: the shifts that they drop and the demand that they meet; "
            "nothing; the sales of all that they could make; or the crew's hours.",
            default=SHIFTS,
            choices=tuple(ASSUMPTIONS),
        ),
        number("margin", "Of one more batch sold, after materials and cleaning.", unit="money"),
        GROWTH,
        number(
            "cycles_per_year",
            "How often these orders are made. Empty: as the demand needs, or else every week.",
            least=0.1,
            most=1e4,
        ),
        number("payback_limit", "The longest acceptable payback.", "3", "years", 0.1, 100),
        whole("seeds", "Runs of each scenario, to tell a gain from luck.", "3", 2, 30),
        Column("cyclic", Cell.YES_NO, "Count the change back to the cycle's start.", default="yes"),
        OEE,
        WEEKS,
    ),
    (SCENARIOS, YEARS, SYSTEMS),
    seconds=60,
    examples=Tables({SYSTEMS.name: USUAL_SYSTEMS}),
)

"""Capacity: the batches a year that each number of vessels and each shift system can make."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.study import Study, StudyRequest, StudyResult
from ink_planner.core.tables import Tables
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.capacity.options import Cost, Option, least_for, loads_in
from ink_planner.plants.dosing.studies.capacity.sheets import graph, sheets
from ink_planner.plants.dosing.studies.economy import (
    GROWTH,
    SYSTEMS,
    THIS_YEAR,
    USUAL_SYSTEMS,
    YEARS,
    Economy,
    Gain,
    Pace,
    given_years,
    grown,
)
from ink_planner.plants.dosing.studies.gains import cleaning_and_hours, use_of_hours
from ink_planner.plants.dosing.studies.inputs import OEE, WEEKS, whole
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
from ink_planner.plants.dosing.studies.variants import add_vessel, remove_vessel


def _plants(tables: Tables, model: Model, most: int) -> Iterator[Tables]:
    """Today's first. Fewer vessels stop where a recipe would have none."""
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
    model = planner_of(request.tables).model
    need_orders(model)
    economy = Economy.of(request)
    years = given_years(request)
    if not years and (total := sum(yearly_demand(model).values())):
        years = {THIS_YEAR: total}
    years = grown(years, request.inputs)
    paces, loads = _planned(request, model)
    options = [
        Option(
            vessels,
            system.name,
            system.hours,
            pace.makespan,
            int(economy.capacity(pace, system)),
            round(economy.wages(pace, system), 2),
            max(loads[vessels], key=loads[vessels].__getitem__),
        )
        for vessels, pace in paces.items()
        for system in economy.systems
    ]
    needs = {year: least_for(demand, options) for year, demand in years.items()}
    today = [option for option in options if option.vessels == len(model.vessels)][-1]
    gains = {n: economy.gains(paces[today.vessels], pace, years) for n, pace in paces.items()}
    costs = [_cost(n, paces[n], gain) for n, own in gains.items() for gain in own]
    conclusion = (
        f"With {today} the plant can make {today.batches_per_year:,} batches a year, limited by "
        f"{today.bottleneck} ({loads[today.vessels][today.bottleneck]:.0f}% busy); "
        f"{_against_demand(today, needs, gains[today.vessels])}."
    )
    if one_more := gains.get(today.vessels + 1):
        # A single run says little about cleaning, which is a small part of what it minimises.
        effect = cleaning_and_hours(model, one_more, cleaning=False, hours=True)
        conclusion += f" One more vessel {effect}. "
        conclusion += use_of_hours(model, economy, one_more)
    return StudyResult(
        conclusion.strip(),
        {
            "batches_per_year": today.batches_per_year,
            "bottleneck": today.bottleneck,
            "options": [asdict(option) for option in options],
            "years": [
                {"year": year, "demand": years[year], "needs": need and asdict(need)}
                for year, need in needs.items()
            ],
            "costs": [asdict(cost) for cost in costs],
            "missing": [] if years else ["years"],
        },
        tuple(sheets(options, today, years, loads, costs)),
        graph(options, years),
        notes=(
            f"A year is {economy.working_weeks:g} weeks at an OEE of {economy.oee:g}%, in the mix "
            "of the orders.",
            "Each number of vessels is planned once; what-if shows the spread over seeds.",
        ),
    )


def _planned(
    request: StudyRequest, model: Model
) -> tuple[dict[int, Pace], dict[int, dict[str, float]]]:
    """The pace and the loads for each number of vessels, the fewest first."""
    most = request.inputs["most_vessels"] or len(model.vessels) + 2
    planners = list(map(planner_of, _plants(hurried(ordinary(request.tables)), model, most)))
    operators = settings_of(request.tables)["operators"]
    trials = Trials(request.search, len(planners))
    paces = {}
    loads = {}
    for planner in planners:
        if plan := trials.solve(planner, cyclic=True):
            need_whole(plan)
            if not plan.summary["makespan"]:
                cause = "The ordered recipes take no time."
                raise InputError(Problem(cause, "Give their steps minutes.", "steps"))
            paces[len(planner.model.vessels)] = Pace.of([plan], operators)
            loads[len(planner.model.vessels)] = loads_in(planner.model, plan)
    return dict(sorted(paces.items())), dict(sorted(loads.items()))


def _cost(vessels: int, pace: Pace, gain: Gain) -> Cost:
    made = gain.after.made
    figures = (
        *(made, pace.hours_for(made), gain.after.wages, pace.cleaning_for(made)),
        *(gain.hours_freed, gain.wages_saved, gain.cleaning_saved),
    )
    return Cost(gain.year, vessels, gain.after.system.name, *(round(f, 2) + 0.0 for f in figures))


def _against_demand(today: Option, needs: Mapping[str, Option | None], own: list[Gain]) -> str:
    if not needs:
        return "give years, or the monthly demand, to compare that with demand"
    for year, need in needs.items():
        if need is None:
            return f"no option meets the demand of {year}"
        if need.vessels > today.vessels:
            return f"the demand of {year} needs {need}"
    busiest = max(reversed(own), key=lambda gain: gain.before.made)
    return f"it meets the demand of {busiest.year} on {busiest.before.system.name}"


CAPACITY = Study(
    "capacity",
    "Capacity",
    "Batches a year for each number of vessels and each shift system, against the demand. The "
    "orders give the mix of recipes.",
    _run,
    (whole("most_vessels", "Empty: two more than today.", "", 1, 100), GROWTH, OEE, WEEKS),
    (YEARS, SYSTEMS),
    seconds=20,
    examples=Tables({SYSTEMS.name: USUAL_SYSTEMS}),
)

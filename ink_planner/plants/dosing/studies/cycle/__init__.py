"""Cycle length: a longer cycle changes over less and holds more stock."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import counted
from ink_planner.core.schema import Cell, Column, TableSchema, name_column
from ink_planner.core.study import Offer, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.studies.cycle import telling
from ink_planner.plants.dosing.studies.cycle.outcomes import outcome_of
from ink_planner.plants.dosing.studies.cycle.stock import Cycle, cycle_of, sellers_of
from ink_planner.plants.dosing.studies.inputs import WEEKS, number
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    input_rows,
    need_demand,
    need_whole,
    ordinary,
    planner_of,
    with_orders,
    yearly_demand,
)

MOST_LENGTHS = 24
SHELF_LIVES = TableSchema(
    "shelf_lives",
    "Shelf lives",
    "For recipes whose shelf life is not the one among the inputs.",
    (
        name_column("recipe", "The recipe.", ("recipes.recipe",)),
        Column("weeks", Cell.NUMBER, "How long it may lie in stock.", True, minimum=0.1),
    ),
    required=False,
    key=("recipe",),
)


def _lengths(inputs: Mapping[str, Any]) -> list[float]:
    count = math.floor((inputs["longest"] - inputs["shortest"]) / inputs["step"] + 1e-9) + 1
    if count < 1:
        raise InputError(Problem("It is below shortest.", "Raise it.", "cycle", column="longest"))
    if count > MOST_LENGTHS:
        cause = f"That gives {count} lengths; the limit is {MOST_LENGTHS}."
        raise InputError(Problem(cause, "Take a larger step.", "cycle", column="step"))
    return [round(inputs["shortest"] + n * inputs["step"], 6) for n in range(count)]


def _run(request: StudyRequest) -> StudyResult:
    model = planner_of(request.tables).model
    inputs = request.inputs
    need_demand(model)
    shelf_lives = {row["recipe"]: row["weeks"] for row in input_rows(request, SHELF_LIVES)}
    sellers = sellers_of(model.demand, inputs, shelf_lives)
    yearly = yearly_demand(model)
    cycles = [cycle_of(yearly, weeks, inputs["working_weeks"]) for weeks in _lengths(inputs)]
    outcomes = [
        outcome_of(model, cycle, plans, sellers, inputs)
        for cycle, plans in _planned(request, cycles)
    ]
    allowed = (outcome for outcome in outcomes if not outcome.expiring)
    best = min(allowed, key=lambda outcome: outcome.total_at_demand, default=None)
    fresh = (cycle for cycle in cycles if not any(seller.rules_out(cycle) for seller in sellers))
    return StudyResult(
        telling.conclusion(model, outcomes, best, inputs),
        {
            "best_weeks": best and best.weeks,
            "total_cost": best and best.total_at_demand,
            "lengths": [asdict(outcome) for outcome in outcomes],
            "missing": [] if inputs["batch_value"] is not None else ["batch_value"],
            "too_slow": [seller.recipe for seller in sellers if seller.too_slow],
        },
        tuple(telling.sheets(model, outcomes, best, cycles)),
        telling.graph(model, outcomes),
        tuple(
            Offer(
                f"Set the orders to a cycle of {counted(cycle.weeks, 'week')}",
                with_orders(request.tables, cycle.batches),
            )
            for cycle in sorted(fresh, key=lambda cycle: not best or cycle.weeks != best.weeks)
            if cycle.batches
        ),
        tuple(telling.notes(sellers, inputs)),
    )


def _planned(request: StudyRequest, cycles: list[Cycle]) -> Iterator[tuple[Cycle, list[Plan]]]:
    """Each cycle with the plans of its variants. A stopped study still gives the first."""
    tables = ordinary(request.tables)
    planners = [[planner_of(with_orders(tables, v)) for v in cycle.variants] for cycle in cycles]
    weights = (len(planner.model.batches) + 1 for own in planners for planner in own)
    trials = Trials(request.search, sum(weights))
    for cycle, own in zip(cycles, planners, strict=True):
        plans = [trials.solve(p, cyclic=True, weight=len(p.model.batches) + 1) for p in own]
        made = [plan for plan in plans if plan]
        if len(made) < len(plans) and cycle is not cycles[0]:
            return
        need_whole(made[-1])
        yield cycle, made


CYCLE = Study(
    "cycle",
    "Cycle length",
    "Production and stock cost of a year's demand, made in repeating cycles of each length.",
    _run,
    (
        number("batch_value", "Of one batch. Empty: no capital or risk cost.", unit="money"),
        number("pallets_per_batch", "The default is the ink plant's.", "1.4146", most=1e4),
        number("storage", "Of one pallet for one week.", "1.73", "money", most=1e6),
        number("capital", "Of the stock's value, a year.", "8", "%", most=1000),
        number("risk", "Of the stock's value, a year.", "22.5", "%", most=1000),
        number("safety_weeks", "Safety stock, in weeks of demand.", "0", "weeks", most=520),
        number(
            "service_level",
            "Safety stock for this chance of not running out between two runs, from how the "
            "monthly demand varies. The larger safety stock counts.",
            unit="%",
            least=50,
            most=99.99,
        ),
        number("shelf_life", "How long a batch may lie in stock.", unit="weeks", least=0.1),
        number("shortest", "The first length.", "0.5", "weeks", 0.1, 53),
        number("longest", "The last length.", "3", "weeks", 0.1, 53),
        number("step", "Between two lengths.", "0.5", "weeks", 0.1, 53),
        WEEKS,
    ),
    (SHELF_LIVES,),
    seconds=40,
)

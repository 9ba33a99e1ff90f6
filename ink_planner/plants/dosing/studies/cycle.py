"""Cycle length: a longer cycle changes over less and holds more stock."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import Sheet, counted
from ink_planner.core.study import Graph, Offer, Series, Study, StudyRequest, StudyResult
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.inputs import WEEKS, number
from ink_planner.plants.dosing.studies.trials import (
    Trials,
    money,
    need_demand,
    need_whole,
    ordinary,
    planner_of,
    with_orders,
)

MOST_LENGTHS = 24


@dataclass(frozen=True, slots=True)
class Cycle:
    weeks: float
    batches: Mapping[str, int]  # made in every cycle
    rare: Mapping[str, int]  # one batch in every so many cycles

    @property
    def rare_batches(self) -> float:
        return sum(1 / every for every in self.rare.values())

    @property
    def variants(self) -> list[Mapping[str, int]]:
        """Without the rare recipes, and with all of them. The mean cycle lies between the two."""
        return [
            self.batches,
            *([{**self.batches, **dict.fromkeys(self.rare, 1)}] * bool(self.rare)),
        ]


@dataclass(frozen=True, slots=True)
class Stock:
    batches: float
    pallets: float
    storage_per_week: float
    cost_per_year: float


@dataclass(frozen=True, slots=True)
class Outcome:
    """Costs are a year's, but for the cycle's own."""

    weeks: float
    batches: float
    makespan: float
    cycle_cost: float
    production_cost: float
    pallets: float
    storage_per_week: float
    stock_cost: float
    total_cost: float
    batches_per_year: float
    total_at_demand: float


def cycle_of(yearly: Mapping[str, float], weeks: float, working_weeks: float) -> Cycle:
    shares = {recipe: n * weeks / working_weeks for recipe, n in yearly.items() if n}
    rounded = {recipe: math.floor(share + 0.5) for recipe, share in shares.items()}
    return Cycle(
        weeks,
        {recipe: count for recipe, count in rounded.items() if count},
        {recipe: round(1 / shares[recipe]) for recipe, count in rounded.items() if not count},
    )


def stock_of(demand: float, weeks: float, inputs: Mapping[str, Any]) -> Stock:
    """Stock falls evenly from a whole cycle's batches to none, so on average half are held."""
    batches = demand / inputs["working_weeks"] * weeks / 2
    pallets = batches * inputs["pallets_per_batch"]
    storage = pallets * inputs["storage"]
    tied_up = batches * (inputs["batch_value"] or 0) * (inputs["capital"] + inputs["risk"]) / 100
    return Stock(batches, pallets, storage, storage * inputs["working_weeks"] + tied_up)


def _lengths(inputs: Mapping[str, Any]) -> list[float]:
    count = math.floor((inputs["longest"] - inputs["shortest"]) / inputs["step"] + 1e-9) + 1
    if count < 1:
        raise InputError(Problem("It is below shortest.", "Raise it.", "cycle", column="longest"))
    if count > MOST_LENGTHS:
        cause = f"That gives {count} lengths; the limit is {MOST_LENGTHS}."
        raise InputError(Problem(cause, "Take a larger step.", "cycle", column="step"))
    return [round(inputs["shortest"] + n * inputs["step"], 6) for n in range(count)]


def _run(request: StudyRequest) -> StudyResult:
    model, inputs, tables = (
        planner_of(request.tables).model,
        request.inputs,
        ordinary(request.tables),
    )
    need_demand(model)
    yearly = {recipe: sum(months) for recipe, months in model.demand.items()}
    cycles = [cycle_of(yearly, weeks, inputs["working_weeks"]) for weeks in _lengths(inputs)]
    planners = [[planner_of(with_orders(tables, v)) for v in cycle.variants] for cycle in cycles]
    weights = (len(planner.model.batches) + 1 for own in planners for planner in own)
    trials, outcomes = Trials(request.search, sum(weights)), list[Outcome]()
    for cycle, own in zip(cycles, planners, strict=True):
        if outcomes and request.search.stop.is_set():
            break
        plans = [trials.solve(p, cyclic=True, weight=len(p.model.batches) + 1) for p in own]
        if made := [plan for plan in plans if plan]:
            need_whole(made[-1])
            if len(made) == len(plans) or not outcomes:
                ends = made[0].summary, made[-1].summary
                outcomes.append(_outcome(cycle, *ends, sum(yearly.values()), inputs))
    best = min(outcomes, key=lambda outcome: outcome.total_cost)
    return StudyResult(
        _conclusion(model, outcomes, best, inputs),
        {
            "best_weeks": best.weeks,
            "total_cost": best.total_cost,
            "lengths": [asdict(outcome) for outcome in outcomes],
            "missing": [] if inputs["batch_value"] is not None else ["batch_value"],
        },
        (_costs(outcomes, best), _batches(yearly, cycles)),
        Graph(
            "Cycle length (weeks)",
            f"{model.currency} a year",
            tuple(f"{outcome.weeks:g}" for outcome in outcomes),
            (
                Series("Production", tuple(outcome.production_cost for outcome in outcomes)),
                Series("Stock", tuple(outcome.stock_cost for outcome in outcomes)),
            ),
            stacked=True,
        ),
        tuple(
            Offer(
                f"Set the orders to a cycle of {counted(cycle.weeks, 'week')}",
                with_orders(request.tables, cycle.batches),
            )
            for cycle in sorted(cycles, key=lambda cycle: cycle.weeks != best.weeks)
            if cycle.batches
        ),
    )


def _outcome(
    cycle: Cycle,
    without: Mapping[str, Any],
    with_rare: Mapping[str, Any],
    demand: float,
    inputs: Mapping[str, Any],
) -> Outcome:
    share = cycle.rare_batches / max(1, len(cycle.rare))
    batches, makespan, cost = (
        without[key] + share * (with_rare[key] - without[key])
        for key in ("batches", "makespan", "total_cost")
    )
    cycles, stock = inputs["working_weeks"] / cycle.weeks, stock_of(demand, cycle.weeks, inputs)
    figures = (
        *(batches, makespan, cost, cost * cycles),
        *(stock.pallets, stock.storage_per_week, stock.cost_per_year),
        cost * cycles + stock.cost_per_year,
        batches * cycles,
        (cost / batches * demand if batches else 0) + stock.cost_per_year,
    )
    return Outcome(cycle.weeks, *(round(figure, 2) for figure in figures))


def _conclusion(
    model: Model, outcomes: list[Outcome], best: Outcome, inputs: Mapping[str, Any]
) -> str:
    total = money(model, best.total_cost)
    text = f"A cycle of {counted(best.weeks, 'week')} costs least, {total} a year"
    fair = min(outcomes, key=lambda outcome: outcome.total_at_demand)
    if fair is not best:
        text += f" (at equal volume it is {counted(fair.weeks, 'week')})"
    if inputs["batch_value"] is not None:
        return f"{text}, of which {money(model, best.stock_cost)} for stock."
    text += ", but without batch_value stock costs no capital or risk"
    # What each unit of a batch's value adds to a year's cost, for each week of the cycle.
    demand = sum(map(sum, model.demand.values()))
    rate = stock_of(demand, 1, {**inputs, "batch_value": 1, "storage": 0}).cost_per_year
    turns = [
        ((other.total_cost - best.total_cost) / (best.weeks - other.weeks) / rate, other.weeks)
        for other in outcomes
        if other.weeks < best.weeks and rate
    ]
    if not turns:
        return f"{text}."
    value, weeks = min(turns)
    return f"{text}: from {money(model, value)} a batch, {counted(weeks, 'week')} would win."


def _costs(outcomes: list[Outcome], best: Outcome) -> Sheet:
    return Sheet(
        "Costs",
        (
            ("Weeks", "number"),
            ("Total a year", "money"),
            ("Production", "money"),
            ("Stock", "money"),
            ("Batches a year", "count"),
            ("At equal volume", "money"),
            ("One cycle", "money"),
            ("Makespan", "duration"),
            ("Pallets", "number"),
            ("Storage a week", "money"),
        ),
        tuple(
            (
                *(o.weeks, o.total_cost, o.production_cost, o.stock_cost, o.batches_per_year),
                *(o.total_at_demand, o.cycle_cost, o.makespan, o.pallets, o.storage_per_week),
            )
            for o in outcomes
        ),
        "Whole batches make more or less than the demand. "
        "At equal volume, production is scaled to the demand.",
        frozenset({(outcomes.index(best), 0), (outcomes.index(best), 1)}),
    )


def _batches(yearly: Mapping[str, float], cycles: list[Cycle]) -> Sheet:
    def made(cycle: Cycle, recipe: str) -> int | str:
        return f"1 in {cycle.rare[recipe]}" if recipe in cycle.rare else cycle.batches[recipe]

    return Sheet(
        "Batches per cycle",
        (
            ("Recipe", "text"),
            ("Demand a year", "number"),
            *((counted(cycle.weeks, "week"), "count") for cycle in cycles),
        ),
        tuple((r, n, *(made(cycle, r) for cycle in cycles)) for r, n in yearly.items() if n),
        '"1 in 4" is one batch in every fourth cycle.',
    )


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
        number("shortest", "The first length.", "0.5", "weeks", 0.1, 53),
        number("longest", "The last length.", "3", "weeks", 0.1, 53),
        number("step", "Between two lengths.", "0.5", "weeks", 0.1, 53),
        WEEKS,
    ),
    seconds=40,
)

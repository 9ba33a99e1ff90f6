"""The cycle study's conclusion, tables and chart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ink_planner.core.report import Sheet, counted
from ink_planner.core.study import Graph, Series
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.cycle.outcomes import Outcome
from ink_planner.plants.dosing.studies.cycle.stock import Cycle, Seller
from ink_planner.plants.dosing.studies.trials import money, recipe_list, yearly_demand

CLOSE = 0.01  # of the total; single runs of a search differ by about as much


def conclusion(
    model: Model, outcomes: Sequence[Outcome], best: Outcome | None, inputs: Mapping[str, Any]
) -> str:
    """`best` is None if every length is ruled out."""
    if best is None:
        return (
            f"Every cycle exceeds a shelf life: even at {_length(outcomes[0])}, "
            f"{recipe_list(outcomes[0].expiring)} would expire."
        )
    allowed = [outcome for outcome in outcomes if not outcome.expiring]
    edge = ", the longest tried," if len(outcomes) > 1 and best is outcomes[-1] else ""
    demand = sum(yearly_demand(model).values())
    sentences = [
        f"For {demand:,.0f} batches a year, a cycle of {_length(best)}{edge} costs least: "
        f"{money(model, best.total_at_demand)} (labour {best.labour_at_demand:,.0f}, cleaning "
        f"{best.cleaning_cost:,.0f}, stock {best.stock_cost:,.0f})."
    ]
    if others := [outcome for outcome in allowed if outcome is not best]:
        second = min(others, key=lambda outcome: outcome.total_at_demand)
        lead = second.total_at_demand - best.total_at_demand
        close = ", too close to call" if lead < CLOSE * best.total_at_demand else ""
        sentences.append(f"Next is {_length(second)}, at {money(model, lead)} more{close}.")
    in_cash = min(allowed, key=lambda outcome: outcome.cash_cost)
    if in_cash.cash_cost < best.cash_cost:
        sentences.append(f"If hours freed save no wages, {_length(in_cash)} is cheapest.")
    if ruled_out := [outcome for outcome in outcomes if outcome.expiring]:
        lengths = ", ".join(f"{outcome.weeks:g}" for outcome in ruled_out[:-1])
        expiring = list(dict.fromkeys(r for outcome in ruled_out for r in outcome.expiring))
        sentences.append(
            f"The shelf life of {recipe_list(expiring)} rules out "
            f"{lengths and lengths + ' and '}{_length(ruled_out[-1])}."
        )
    if inputs["batch_value"] is None:
        turn = _turning_value(model, allowed, best, inputs)
        sentences.append(f"Without batch_value, stock costs no capital or risk{turn}.")
    return " ".join(sentences)


def notes(sellers: Sequence[Seller], inputs: Mapping[str, Any]) -> Iterator[str]:
    """What was left out, and stock that no cycle keeps fresh."""
    yield "Labour is counted for the hours worked. Each length is planned once."
    if not (inputs["safety_weeks"] or inputs["service_level"]):
        yield "There is no safety stock: give safety_weeks or service_level."
    if all(seller.shelf_life is None for seller in sellers):
        yield "No shelf life is given."
    if slow := [seller.recipe for seller in sellers if seller.too_slow]:
        yield f"Whatever the cycle, one batch of {recipe_list(slow)} expires before it is sold."


def _length(outcome: Outcome) -> str:
    return counted(outcome.weeks, "week")


def _turning_value(
    model: Model, allowed: Sequence[Outcome], best: Outcome, inputs: Mapping[str, Any]
) -> str:
    rate = (inputs["capital"] + inputs["risk"]) / 100
    turns = {
        (other.total_at_demand - best.total_at_demand) / less_stock / rate: other
        for other in allowed
        if rate and (less_stock := best.stock_batches - other.stock_batches) > 0
    }
    if not turns:
        return ""
    return f": from {money(model, min(turns))} a batch, {_length(turns[min(turns)])} would win"


def sheets(
    model: Model, outcomes: Sequence[Outcome], best: Outcome | None, cycles: Sequence[Cycle]
) -> Iterator[Sheet]:
    """The ranking first."""
    yield Sheet(
        "Costs",
        (
            ("Weeks", "number"),
            ("Total a year", "money"),
            ("Cleaning", "money"),
            ("Labour", "money"),
            ("Stock", "money"),
            ("Hours worked", "count"),
            ("Ruled out by", "text"),
        ),
        tuple(
            (
                *(o.weeks, o.total_at_demand, o.cleaning_cost, o.labour_at_demand, o.stock_cost),
                *(
                    o.hours_at_demand,
                    (o.expiring and f"shelf life of {recipe_list(o.expiring)}") or "",
                ),
            )
            for o in outcomes
        ),
        "At equal volume: every length makes exactly the demand. Marked: the best allowed.",
        frozenset((row, n) for row, o in enumerate(outcomes) if o is best for n in (0, 1)),
    )
    yield Sheet(
        "Stock",
        (
            ("Weeks", "number"),
            ("Batches in stock", "number"),
            ("Of which safety stock", "number"),
            ("Pallets", "number"),
            ("Storage a week", "money"),
        ),
        tuple(
            (o.weeks, o.stock_batches, o.safety_batches, o.pallets, o.storage_per_week)
            for o in outcomes
        ),
        "On average. A recipe that is made every n-th cycle holds stock for n cycles.",
    )
    yield Sheet(
        "As rounded",
        (
            ("Weeks", "number"),
            ("One cycle", "money"),
            ("Makespan", "duration"),
            ("Batches a year", "count"),
            ("Total a year", "money"),
        ),
        tuple(
            (o.weeks, o.cycle_cost, o.makespan, o.batches_per_year, o.total_cost) for o in outcomes
        ),
        "Whole batches make more or less than the demand, so these totals do not compare.",
    )
    yield _batches(yearly_demand(model), cycles)


def _batches(yearly: Mapping[str, float], cycles: Sequence[Cycle]) -> Sheet:
    def made(cycle: Cycle, recipe: str) -> int | str:
        return f"1 in {cycle.rare[recipe]}" if recipe in cycle.rare else cycle.batches[recipe]

    return Sheet(
        "Batches per cycle",
        (
            ("Recipe", "text"),
            ("Demand a year", "number"),
            *((counted(cycle.weeks, "week"), "count") for cycle in cycles),
        ),
        tuple((r, n, *(made(cycle, r) for cycle in cycles)) for r, n in yearly.items()),
        '"1 in 4" is one batch in every fourth cycle.',
    )


def graph(model: Model, outcomes: Sequence[Outcome]) -> Graph:
    """The costs at equal volume. The labour that every length needs would dwarf the rest."""
    least = min(outcome.labour_at_demand for outcome in outcomes)
    labour = tuple(round(outcome.labour_at_demand - least, 2) for outcome in outcomes)
    return Graph(
        "Cycle length (weeks)",
        f"{model.currency} a year",
        tuple(f"{o.weeks:g}" + " (expires)" * bool(o.expiring) for o in outcomes),
        (
            Series("Labour above the least", labour),
            Series("Cleaning", tuple(outcome.cleaning_cost for outcome in outcomes)),
            Series("Stock", tuple(outcome.stock_cost for outcome in outcomes)),
        ),
        stacked=True,
    )

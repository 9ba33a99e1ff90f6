"""The wheel study's conclusion. Each figure says whether lines start empty or the wheel repeats."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ink_planner.core.report import counted
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.trials import money
from ink_planner.plants.dosing.studies.wheel.finding import Found
from ink_planner.plants.dosing.studies.wheel.pricing import Priced
from ink_planner.plants.dosing.studies.wheel.rounds import Rounds, Year


def conclusion(
    model: Model, found: Found, given: Rounds | None, warnings: int, inputs: Mapping[str, Any]
) -> str:
    """About the user's wheel if there is one, and else about the best."""
    best = found.best
    opening = "In each repeated round" if best.cyclic else "From empty lines"
    recipes = counted(len(best.order), "recipe")
    name = _name(found, inputs)
    rounds = inputs["rounds_per_year"]
    if given is None:
        text = f"{opening}, {name} for {recipes} takes {_told(model, best.asked)}. "
        text += _yearly(model, best, rounds)
        if found.to_repeat is not best:
            text += f" A wheel made for repeating takes {_told(model, found.to_repeat.repeated)}."
        return text
    text = f"{opening}, your wheel takes {_told(model, given.asked)}"
    if warnings:
        text += f", and departs from the plant in {counted(warnings, 'place')}"
    if (saving := given.excess_over(best)) is None:
        return f"{text}; with other recipes it cannot be compared. {_yearly(model, given, rounds)}"
    saved = saving[found.figure]
    verdict = f"saves {_amount(model, found.figure, saved)}" if saved > 0 else "is no better"
    text += f"; {name} for its {recipes} ({_told(model, best.asked)}) {verdict}. "
    if given.repeated.figures[found.figure] <= found.to_repeat.repeated.figures[found.figure]:
        return text + _yearly(model, given, rounds, "yours")
    return (
        f"{text}Repeated {rounds:g} times a year, yours comes to "
        f"{_year(model, given.year(rounds))}, and the best found for repeating to "
        f"{_year(model, found.to_repeat.year(rounds))}."
    )


def notes(model: Model, found: Found, inputs: Mapping[str, Any]) -> Iterator[str]:
    """How far the wheel can be from the best, and what its figures leave out."""
    best = found.best
    way = "in a repeated round" if best.cyclic else "from empty lines"
    bound = _amount(model, found.figure, found.lower_bound)
    if found.meets_bound(best):
        yield f"Proven: no wheel takes less than {bound} {way}."
    elif found.lower_bound:
        excess = best.asked.figures[found.figure] / found.lower_bound - 1
        yield (
            f"No wheel takes less than {bound} {way}, so the one found is at most "
            f"{math.ceil(round(excess * 1000, 6)) / 10:g}% above the best possible."
        )
    else:
        yield "It is not known how far the wheel found is from the best possible."
    if best.cyclic:
        yield f"The first round, from empty lines, takes {_told(model, best.from_empty)}."
    yield "Costs are those of the cleanings, without labour. Set rounds_per_year to your own."
    if best.repeated.polluted_kg is None:
        yield "Give polluted_kg in the cleanings to see how much of the waste is polluted."


def _name(found: Found, inputs: Mapping[str, Any]) -> str:
    if inputs["method"] == "classic":
        return "the classic method's wheel"
    return "the best possible wheel" if found.meets_bound(found.best) else "the best wheel found"


def _told(model: Model, priced: Priced) -> str:
    count, waste, cost = priced.figures.values()
    return f"{counted(count, 'changeover')}, {waste:,.0f} kg, {money(model, cost, 2)}"


def _amount(model: Model, figure: str, amount: float) -> str:
    return {
        "changeover_cost": money(model, amount, 2),
        "changeovers": counted(amount, "changeover"),
        "waste_kg": f"{amount:,.0f} kg",
    }[figure]


def _yearly(model: Model, rounds: Rounds, per_year: float, subject: str = "it") -> str:
    year = _year(model, rounds.year(per_year))
    if rounds.cyclic:
        return f"At {per_year:g} rounds a year {subject} comes to {year}."
    cost = money(model, rounds.repeated.figures["changeover_cost"], 2)
    return f"Repeated, {subject} costs {cost} a round: at {per_year:g} rounds a year, {year}."


def _year(model: Model, year: Year) -> str:
    text = f"{money(model, year.cost)} and {year.waste_tonnes:,.1f} t of waste"
    if year.polluted_tonnes is None:
        return text
    rest = round(year.waste_tonnes, 1) - round(year.polluted_tonnes, 1)  # so that they add up
    return f"{text} ({year.polluted_tonnes:,.1f} t polluted, {rest:,.1f} t not)"

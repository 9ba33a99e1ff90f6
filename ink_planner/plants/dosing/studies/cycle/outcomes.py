"""What a year costs in cycles of one length, when it makes exactly the demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.cycle.stock import Cycle, Seller, stock_of


@dataclass(frozen=True, slots=True)
class Outcome:
    """Costs are a year's, but for the cycle's own. `total_at_demand` is the one that is ranked."""

    weeks: float
    batches: float
    makespan: float
    cycle_cost: float
    production_cost: float  # for the rounded batches, like `total_cost`
    pallets: float
    storage_per_week: float
    stock_cost: float
    total_cost: float
    batches_per_year: float
    total_at_demand: float
    cleaning_cost: float
    labour_at_demand: float
    hours_at_demand: float
    stock_batches: float
    safety_batches: float
    expiring: tuple[str, ...]  # the recipes whose shelf life rules this length out

    @property
    def cash_cost(self) -> float:
        """All but the labour, which is paid by the shift."""
        return self.cleaning_cost + self.stock_cost


def outcome_of(
    model: Model,
    cycle: Cycle,
    plans: Sequence[Plan],
    sellers: Sequence[Seller],
    inputs: Mapping[str, Any],
) -> Outcome:
    """`plans` are those of the cycle's variants.

    Rounding makes too much of one recipe and too little of another. A batch more or fewer only
    lengthens or shortens a run, so it changes the hours and not the cleaning.
    """

    def between(without: float, with_rare: float) -> float:
        return without + cycle.rare_share * (with_rare - without)

    def mean(key: str) -> float:
        return between(plans[0].summary[key], plans[-1].summary[key])

    def minutes(batches: Mapping[str, float]) -> float:
        seconds = (
            n * model.least_seconds(model.recipes[r], in_vessel=True) for r, n in batches.items()
        )
        return sum(seconds) / 60

    variants = cycle.variants
    planned = between(minutes(variants[0]), minutes(variants[len(plans) - 1]))
    wanted = minutes({seller.recipe: seller.weekly * cycle.weeks for seller in sellers})
    vessels = {a.details["vessel"] for plan in plans for a in plan.activities if a.batch}
    cycles = inputs["working_weeks"] / cycle.weeks
    hours = (mean("makespan") + (wanted - planned) / max(1, len(vessels))) / 60 * cycles
    cleaning = mean("changeover_cost") * cycles
    labour = hours * model.labour_per_hour
    stock = stock_of(sellers, cycle, inputs)
    figures = {
        "batches": mean("batches"),
        "makespan": mean("makespan"),
        "cycle_cost": mean("total_cost"),
        "production_cost": mean("total_cost") * cycles,
        "pallets": stock.pallets,
        "storage_per_week": stock.storage_per_week,
        "stock_cost": stock.cost_per_year,
        "total_cost": mean("total_cost") * cycles + stock.cost_per_year,
        "batches_per_year": mean("batches") * cycles,
        "total_at_demand": cleaning + labour + stock.cost_per_year,
        "cleaning_cost": cleaning,
        "labour_at_demand": labour,
        "hours_at_demand": hours,
        "stock_batches": stock.batches,
        "safety_batches": stock.safety_batches,
    }
    return Outcome(
        weeks=cycle.weeks,
        expiring=tuple(seller.recipe for seller in sellers if seller.rules_out(cycle)),
        **{name: round(figure, 2) for name, figure in figures.items()},
    )

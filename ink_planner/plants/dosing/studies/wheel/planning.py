"""A plan that makes the plant's orders in a wheel's order, from the wheel's lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from ink_planner.core.edits import SetPin
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.planner import DosingPlanner
from ink_planner.plants.dosing.plant.model import Batch, Model
from ink_planner.plants.dosing.proof.claims import quick_bound, with_bound
from ink_planner.plants.dosing.search.leader import standing
from ink_planner.plants.dosing.state.pins import set_pin
from ink_planner.plants.dosing.state.workload import TIME_PIN, VESSEL_PIN, workload_of
from ink_planner.plants.dosing.studies.trials import verified
from ink_planner.plants.dosing.studies.wheel.turns import Load, Wheel
from ink_planner.plants.dosing.timing.retiming import time_with_lines


def plan_with(
    planner: DosingPlanner, wheel: Wheel, loads: Mapping[str, Sequence[Load]], *, cyclic: bool
) -> Plan:
    """Recipes that the wheel lacks come last. Pins keep the order when the plan is improved."""
    model = planner.model
    work = workload_of(model, Plan(cyclic=cyclic))
    turn_of = {
        r: n for n, r in enumerate(dict.fromkeys([*(t.recipe for t in wheel), *model.recipes]))
    }
    batches = sorted(model.batches.values(), key=lambda b: (turn_of[b.recipe], b.release))
    parts = dict(_lines_by_part(wheel, loads))
    lines = {
        (batch.name, operation.part): line
        for batch in batches
        for operation in model.recipes[batch.recipe].operations
        if (line := parts.get((batch.recipe, operation.part)))
    }
    campaigns = [list(run) for _, run in groupby(batches, lambda batch: batch.recipe)]
    deals = [_dealt(model, lots) for lots in (campaigns, [[batch] for batch in batches])]
    plan = min((verified(planner, time_with_lines(work, d, lines)) for d in deals), key=standing)
    plan = with_bound(plan, quick_bound(work, plan), "wheel")
    if made := tuple(dict.fromkeys(a.batch for a in plan.activities if a.batch)):
        for aspect in (VESSEL_PIN, TIME_PIN):
            plan = set_pin(plan, SetPin(made, aspect, pinned=True))
    return replace(plan, start=model.clock.start)


def _lines_by_part(
    wheel: Wheel, loads: Mapping[str, Sequence[Load]]
) -> Iterator[tuple[tuple[str, str], str]]:
    for recipe, run in groupby(wheel, lambda turn: turn.recipe):
        rows = [{material: line for line, material in turn.lines.items()} for turn in run]
        anywhere = {material: line for row in rows for material, line in row.items()}
        for number, load in enumerate(loads[recipe]):
            line_of = anywhere | rows[min(number, len(rows) - 1)]
            for dose in load:
                yield (recipe, dose.part), line_of[dose.material or ""]


def _dealt(model: Model, lots: Sequence[Sequence[Batch]]) -> dict[str, list[str]]:
    """Each lot in turn goes to the vessel that has least to do."""
    orders: dict[str, list[str]] = {vessel: [] for vessel in model.vessels}
    busy = {
        vessel: max((end for start, end in model.down(vessel) if start <= 0), default=0)
        for vessel in model.vessels
    }
    for lot in lots:
        recipe = model.recipe_of(lot[0])
        vessel = min(recipe.vessels, key=busy.__getitem__)
        orders[vessel] += [batch.name for batch in lot]
        busy[vessel] += len(lot) * model.least_seconds(recipe, in_vessel=True)
    return orders

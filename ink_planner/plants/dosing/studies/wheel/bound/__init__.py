"""A cost, count or waste that no wheel can go below. Where it meets a wheel, it proves it best.

Each part is solved exactly for ever more of its needs, so there is a bound whenever time runs out.
"""

from collections.abc import Iterator
from contextlib import suppress

from ink_planner.core.search import Search
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.bound.kernels import SLACK
from ink_planner.plants.dosing.studies.wheel.bound.parts import Part, parts_of
from ink_planner.plants.dosing.studies.wheel.bound.solving import OutOfReach, Solver
from ink_planner.plants.dosing.studies.wheel.pricing import Priced
from ink_planner.plants.dosing.studies.wheel.turns import VESSEL, amount_of


def lower_bound(model: Model, best: Priced, objective: str, cyclic: bool, search: Search) -> float:
    """For every wheel with the rows of `best`, in any order and on any lines."""
    parts, needs = parts_of(model, best.wheel, objective)
    solver = Solver(search, cyclic=cyclic)

    def paid(part: Part) -> float:
        """What `best` pays on the part's units, which the part need not look beyond."""
        names = {unit.name for unit in part.units}
        own = (change for change in best.cleanings if change.line in names)
        return sum(amount_of(change, objective, on_line=bool(change.line)) for change in own)

    bounds = [part.floor(cyclic=cyclic) for part in parts]
    rising = {n: _rising(solver, part, bounds[n], paid(part)) for n, part in enumerate(parts)}
    while rising:
        for number, steps in list(rising.items()):
            if (bound := next(steps, None)) is None:
                del rising[number]
            else:
                bounds[number] = bound
    # The parts may each be best in another order. Only solving them as one can show that.
    linked = [n for n, part in enumerate(parts) if not _same_in_any_order(part)]
    if len(linked) < 2:
        return sum(bounds)
    whole = Part.of((unit for number in linked for unit in parts[number].units), needs)
    apart = sum(bounds[number] for number in linked)
    together = apart
    if apart < paid(whole) - SLACK:
        with suppress(OutOfReach):
            together = solver.least(whole, paid(whole))
    return sum(bounds) - apart + together


def _rising(solver: Solver, part: Part, bound: float, ceiling: float) -> Iterator[float]:
    """Two needs more take about four times as long, so the steps on the way cost little."""
    needs = part.hardest_first()
    with suppress(OutOfReach):
        for count in reversed(range(len(needs), 0, -2)):
            if bound >= ceiling - SLACK:
                return
            bound = max(bound, solver.least(Part.of(part.units, needs[:count]), ceiling))
            yield bound


def _same_in_any_order(part: Part) -> bool:
    """As a vessel is that has one wash between any two recipes."""
    if part.units[0].name != VESSEL:
        return False
    return bool(part.changes.max() == part.entries.min())

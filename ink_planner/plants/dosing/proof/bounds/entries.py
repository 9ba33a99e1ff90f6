"""Every material must get into a line once, and every recipe into a vessel."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from ink_planner.plants.dosing.plant.changeovers import Cleaning, Matrix
from ink_planner.plants.dosing.proof.bounds.remainder import Left, Remainder

Measure = Callable[[Cleaning], float]


class Entries(NamedTuple):
    """The least wash before each recipe that no vessel holds. An empty vessel saves one."""

    rising: list[float]
    empty: int

    def total(self, vessels: int | None = None) -> float:
        saved = self.empty if vessels is None else min(self.empty, vessels)
        return sum(self.rising[: max(0, len(self.rising) - saved)])


def least_entries(matrix: Matrix, present: Collection[str], measure: Measure) -> dict[str, float]:
    """The least change to each `present` content; absent if a change to it may be free."""
    sources = {*present, *(after for _, after in matrix)}
    amounts = defaultdict(list)
    for (before, after), cleaning in matrix.items():
        if after in present and before in sources:
            amounts[after].append(measure(cleaning))
    return {name: min(own) for name, own in amounts.items() if len(own) == len(sources) - 1}


def wash_entries(
    rest: Remainder, jobs: Iterable[Left], vessels: Collection[str], measure: Measure
) -> Entries:
    holds = [rest.work.holds.get(vessel) for vessel in vessels]
    present = rest.recipes | {recipe for recipe in holds if recipe}
    least = least_entries(rest.work.model.changeovers.vessel, present, measure)
    needed = {left.job.batch.recipe for left in jobs} - set(holds)
    return Entries(sorted(least.get(recipe, 0) for recipe in needed), holds.count(None))


def least_line_cost(rest: Remainder) -> float:
    model, holds = rest.work.model, rest.work.holds
    lines: dict[str, set[str]] = defaultdict(set)
    for shape in rest.shapes:
        for dose in shape.doses:
            lines[dose.material].update(dose.lines)
    present: dict[str, set[str]] = {kind: set() for kind in model.lines.values()}
    for line, kind in model.lines.items():
        present[kind].update([holds[line]] if line in holds else [])
    for material in filter(None, rest.materials):
        for line in model.materials[material].factors:
            present[model.lines[line]].add(material)
    least = {
        kind: least_entries(matrix, present[kind], lambda cleaning: cleaning.cost)
        for kind, matrix in model.changeovers.by_type.items()
    }
    costs = {
        material: min(least[model.lines[line]].get(material, 0) for line in its)
        for material, its in lines.items()
        if all(holds.get(line) != material for line in its)
    }
    # Each empty line takes one material for free. Seating the dearest first saves the most.
    seated: dict[str, str] = {}

    def seat(material: str, tried: set[str]) -> bool:
        for line in lines[material]:
            if line not in holds and line not in tried:
                tried.add(line)
                if line not in seated or seat(seated[line], tried):
                    seated[line] = material
                    return True
        return False

    dearest = sorted(filter(costs.get, costs), key=lambda material: -costs[material])
    return sum(costs[material] for material in dearest if not seat(material, set()))

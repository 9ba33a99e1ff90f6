"""What a wheel is, and which lines its recipes can take."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple, Protocol

from ink_planner.core.problems import InputError, Problem
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.plants.dosing.plant.model import Model, Operation

OBJECTIVES = ("cost", "count", "waste")
VESSEL = ""  # stands for the vessel where a line is named
LINKS = ("ends", "congruence", "chain")
PRICE = TableSchema(
    "price",
    "Your wheel",
    "A wheel to price and to compare with the best: its recipes in order, and the material that "
    "each takes from each line.",
    (Column("recipe", Cell.NAME, "What is made.", required=True, refers=("recipes.recipe",)),),
    required=False,
    grid=Column(
        "line", Cell.TEXT, "The material dosed from this line, if any.", refers=("lines.line",)
    ),
    ordered=True,
)


class Turn(NamedTuple):
    """One row of a wheel. A recipe with more materials than lines takes several in a row."""

    recipe: str
    lines: Mapping[str, str]  # each line in use, and its material


Wheel = tuple[Turn, ...]
Load = tuple[Operation, ...]  # doses whose materials all stand on lines at once


class Charged(Protocol):
    @property
    def cost(self) -> float: ...
    @property
    def waste_kg(self) -> float: ...


def amount_of(cleaning: Charged, objective: str, *, on_line: bool) -> float:
    """What a cleaning adds to an objective. A vessel wash is no changeover."""
    return {"cost": cleaning.cost, "count": float(on_line), "waste": cleaning.waste_kg}[objective]


def loads_of(model: Model, recipe: str) -> list[Load]:
    """A recipe's doses: one load if each material can have a line of its own."""
    loads: list[Load] = [()]
    for dose in model.recipes[recipe].operations:
        if not (dose.material and model.durations(dose)):
            continue
        if match(model, materials_of((*loads[-1], dose))) is not None:
            loads[-1] += (dose,)
        elif model.change_lines_during_batch:
            loads.append((dose,))
        else:
            cause = (
                f"{recipe} has too few lines for its materials: none is left for {dose.material}."
            )
            remedy = "Allow more line types, or set change_lines_during_batch to yes."
            raise InputError(Problem(cause, remedy, "compatibility"))
    return loads


def materials_of(load: Load) -> list[str]:
    return list(dict.fromkeys(dose.material for dose in load if dose.material))


def match(
    model: Model, materials: Sequence[str], taken: Set[str] = frozenset()
) -> dict[str, str] | None:
    """A line of its own for each material, by augmenting paths; None if there are too few."""
    on: dict[str, str] = {}

    def place(material: str, tried: set[str]) -> bool:
        for line in sorted(model.materials[material].factors, key=on.__contains__):
            if line not in tried:
                tried.add(line)
                if line not in on or place(on[line], tried):
                    on[line] = material
                    return True
        return False

    return on if all(place(material, set(taken)) for material in materials) else None


def allocations(model: Model, load: Load) -> Iterator[dict[str, str]]:
    """Every way to give each material of a load a line of its own."""
    materials = sorted(materials_of(load), key=lambda m: (len(model.materials[m].factors), m))

    def extend(on: dict[str, str]) -> Iterator[dict[str, str]]:
        if len(on) == len(materials):
            yield on
            return
        material, *rest = materials[len(on) :]
        for line in model.materials[material].factors:
            if line not in on and match(model, rest, {*on, line}) is not None:
                yield from extend({**on, line: material})

    return extend({})

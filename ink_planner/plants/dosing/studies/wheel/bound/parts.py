"""Splits the wheel problem into parts that share no line, each made easier than it is.

Two relaxations keep every bound true. A change costs its cheapest chain of changes, so leaving a
recipe or a material out never makes a wheel dearer. And each part may take its own order.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.plants.dosing.plant.changeovers import Matrix
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.turns import VESSEL, Turn, amount_of

Need = frozenset[int]  # contents that must stand on units of their own at one time


class Unit(NamedTuple):
    """A line, whose contents are materials, or the vessel, whose contents are recipes."""

    name: str
    kind: str  # units of one kind are interchangeable
    takes: frozenset[int]
    change: NDArray[np.float64]  # by the contents before and after; infinite if it takes neither


@dataclass(frozen=True)
class Part:
    units: tuple[Unit, ...]
    needs: tuple[Need, ...]  # none is within another

    @classmethod
    def of(cls, units: Iterable[Unit], needs: Iterable[Need]) -> "Part":
        """These needs, as far as these units serve them."""
        units = tuple(units)
        taken = frozenset[int]().union(*(unit.takes for unit in units))
        own = dict.fromkeys(need & taken for need in needs if need & taken)
        kept = tuple(need for need in own if not any(need < other for other in own))
        wanted = frozenset[int]().union(*kept)
        used = (unit._replace(takes=unit.takes & wanted) for unit in units if unit.takes & wanted)
        return cls(tuple(sorted(used, key=lambda unit: unit.kind)), kept)

    @cached_property
    def contents(self) -> list[int]:
        return sorted(frozenset[int]().union(*self.needs))

    @cached_property
    def changes(self) -> NDArray[np.float64]:
        """By unit, and by the places in `contents` of what it holds before and after."""
        return np.array([unit.change[np.ix_(self.contents, self.contents)] for unit in self.units])

    @cached_property
    def entries(self) -> NDArray[np.float64]:
        """The cheapest change into each content; nothing if no other shares a unit with it."""
        cheapest = self.changes.min(axis=0)
        np.fill_diagonal(cheapest, np.inf)
        entries: NDArray[np.float64] = np.nan_to_num(cheapest.min(axis=0), posinf=0)
        return entries

    def floor(self, *, cyclic: bool) -> float:
        """Every content is changed into once, but for those that fill an empty unit or keep one."""
        if len(self.contents) <= len(self.units):
            return 0.0
        free = len(self.units) - cyclic
        return float(np.sort(self.entries)[: len(self.contents) - free].sum())

    def hardest_first(self) -> list[Need]:
        """Each next need is the one that brings the most unlike contents."""
        place = {content: number for number, content in enumerate(self.contents)}
        apart = self.changes.min(axis=0)
        novelty = np.full(len(place), apart[np.isfinite(apart)].max())
        left, order = list(self.needs), []
        while left:
            need = max(left, key=lambda n: (sum(novelty[place[c]] for c in n), len(n)))
            left.remove(need)
            order.append(need)
            novelty = np.minimum(novelty, apart[[place[c] for c in need]].min(axis=0))
        return order


def parts_of(model: Model, wheel: Sequence[Turn], objective: str) -> tuple[list[Part], list[Need]]:
    """The parts, and what each row of the wheel needs of all of them together."""
    names = [(False, material) for turn in wheel for material in turn.lines.values()]
    names += [(True, turn.recipe) for turn in wheel]
    number = {name: n for n, name in enumerate(dict.fromkeys(names))}
    materials = {name: n for (is_recipe, name), n in number.items() if not is_recipe}
    recipes = {name: n for (is_recipe, name), n in number.items() if is_recipe}
    washes = _chained(model.changeovers.vessel, recipes, len(number), objective, on_line=False)
    units = [Unit(VESSEL, VESSEL, frozenset(recipes.values()), washes)]
    by_kind: dict[str, NDArray[np.float64]] = {}
    for line, kind in model.lines.items():
        takes = {name: n for name, n in materials.items() if line in model.materials[name].factors}
        if kind not in by_kind:
            matrix = model.changeovers.by_type[kind]
            by_kind[kind] = _chained(matrix, takes, len(number), objective, on_line=True)
        units.append(Unit(line, kind, frozenset(takes.values()), by_kind[kind]))
    needs = [
        frozenset((recipes[turn.recipe], *(materials[name] for name in turn.lines.values())))
        for turn in wheel
    ]
    return [Part.of(group, needs) for group in _linked(_contested(units))], needs


def _chained(
    matrix: Matrix, takes: Mapping[str, int], size: int, objective: str, *, on_line: bool
) -> NDArray[np.float64]:
    """The cheapest chain of changes between any two contents (Floyd and Warshall)."""
    change = np.full((size, size), np.inf)
    own = list(takes.values())
    change[np.ix_(own, own)] = 0
    for (before, after), cleaning in matrix.items():
        if before in takes and after in takes:
            change[takes[before], takes[after]] = amount_of(cleaning, objective, on_line=on_line)
    for between in own:
        change = np.minimum(change, change[:, between, None] + change[between])
    return change


def _contested(units: list[Unit]) -> list[Unit]:
    """Without the contents that have a unit to themselves, where they can stay for good."""
    while settled := {content for unit in units if len(unit.takes) == 1 for content in unit.takes}:
        units = [unit._replace(takes=unit.takes - settled) for unit in units]
    return [unit for unit in units if unit.takes]


def _linked(units: list[Unit]) -> Iterator[list[Unit]]:
    """Groups of units that compete for contents; not those with a unit for every content."""
    while units:
        contents, group = units[0].takes, list[Unit]()
        while len(reached := [unit for unit in units if unit.takes & contents]) > len(group):
            group = reached
            contents = contents.union(*(unit.takes for unit in group))
        units = [unit for unit in units if not unit.takes & contents]
        if len({unit.kind for unit in group}) > 1 or len(contents) > len(group):
            yield group

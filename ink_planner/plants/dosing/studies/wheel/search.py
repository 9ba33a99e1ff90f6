"""The default method: anneals on the true cleanings, from several starts."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate

import numpy as np

from ink_planner.core.compiled import new_rng
from ink_planner.core.search import Budget, Search, cores
from ink_planner.plants.dosing.plant.changeovers import Cleaning
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.kernels import Layout, anneal
from ink_planner.plants.dosing.studies.wheel.turns import (
    OBJECTIVES,
    Load,
    Turn,
    Wheel,
    amount_of,
    match,
    materials_of,
)

HOT, COLD = 0.35, 0.06  # temperatures, as shares of a typical cleaning
MOVES_PER_CHOICE = 60  # one cooling takes this, times the recipes, times the slots with a choice
SLOTS_PER_CALL = 2_000_000  # keeps a call to some milliseconds
TIE = 1e-6  # the weight of the objectives that were not chosen
REPEATABLE_CHAINS = 2


def weight_of(cleaning: Cleaning, objective: str, *, on_line: bool) -> float:
    amounts = {name: amount_of(cleaning, name, on_line=on_line) for name in OBJECTIVES}
    return amounts[objective] + TIE * sum(amounts.values())


def search_wheel(
    model: Model, loads: Mapping[str, Sequence[Load]], objective: str, cyclic: bool, search: Search
) -> Wheel:
    space = _Space(model, loads, objective, cyclic)
    count = cores() if search.iterations is None else REPEATABLE_CHAINS
    chains = [_Chain(space, search.seed * 1000 + number) for number in range(count)]
    budget = Budget(search)
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(partial(_Chain.run, budget=budget), chains))
    best = min(chains, key=lambda chain: chain.best)
    return space.wheel(best.orders[1].tolist(), best.lines[1].tolist())


class _Space:
    """The wheels of a plant, in numbers."""

    def __init__(
        self, model: Model, loads: Mapping[str, Sequence[Load]], objective: str, cyclic: bool
    ) -> None:
        self.recipes, self.lines = list(loads), list(model.lines)
        self.rows = [[materials_of(load) for load in own] for own in loads.values()]
        rows = [row for own in self.rows for row in own]
        slots = [material for row in rows for material in row]
        number = {material: n for n, material in enumerate(dict.fromkeys(slots))}
        place = {line: n for n, line in enumerate(self.lines)}
        self.start = []
        for row in rows:
            line_of = {material: line for line, material in (match(model, row) or {}).items()}
            self.start += [place[line_of[material]] for material in row]
        allowed = np.zeros((len(number), len(place)), np.bool_)
        for material, n in number.items():
            allowed[n, [place[line] for line in model.materials[material].factors]] = True
        types = list(model.changeovers.by_type)
        change = np.zeros((len(types), len(number) + 1, len(number)))
        weights = []
        for n, matrix in enumerate(model.changeovers.by_type.values()):
            for (before, after), cleaning in matrix.items():
                if before in number and after in number:
                    weights.append(weight_of(cleaning, objective, on_line=True))
                    change[n, number[before], number[after]] = weights[-1]
        wash, turn = np.zeros((len(loads), len(loads))), {r: n for n, r in enumerate(loads)}
        for (before, after), cleaning in model.changeovers.vessel.items():
            if before in turn and after in turn:
                wash[turn[before], turn[after]] = weight_of(cleaning, objective, on_line=False)
        self.typical = float(max(np.mean(weights or [0]), wash.std(), TIE))
        ends = list(accumulate(map(len, rows)))
        integers = partial(np.array, dtype=np.int64)
        self.layout = Layout(
            integers([0, *accumulate(sum(map(len, own)) for own in self.rows)]),
            integers([number[material] for material in slots]),
            integers([end - len(row) for row, end in zip(rows, ends, strict=True) for _ in row]),
            integers([end for row, end in zip(rows, ends, strict=True) for _ in row]),
            integers([n for n, m in enumerate(slots) if len(model.materials[m].factors) > 1]),
            integers(np.argsort(~allowed, axis=1, kind="stable")),
            integers(allowed.sum(axis=1)),
            allowed,
            integers([types.index(kind) for kind in model.lines.values()]),
            change,
            wash,
            cyclic,
        )

    def wheel(self, order: list[int], lines: list[int]) -> Wheel:
        turns = []
        for recipe in order:
            taken = iter(lines[self.layout.first_slot[recipe] :])
            for row in self.rows[recipe]:
                turns.append(Turn(self.recipes[recipe], {self.lines[next(taken)]: m for m in row}))
        return tuple(turns)


class _Chain:
    def __init__(self, space: _Space, seed: int) -> None:
        self._space, self._rng = space, new_rng(seed)
        self._held = np.zeros(len(space.lines), np.int64)
        self.orders = np.array([range(len(space.recipes))] * 3, np.int64)
        self.lines = np.array([space.start] * 3, np.int64)
        self.best = math.inf
        self._anneal(HOT, 0)  # compiles, before the clock runs

    def run(self, budget: Budget) -> None:
        """Cools again and again; faster where the time would not allow one whole cooling."""
        layout, limit = self._space.layout, budget.search.iterations
        recipes = len(self._space.recipes)
        cooling = MOVES_PER_CHOICE * recipes * (recipes + len(layout.flexible))
        step = max(1, min(SLOTS_PER_CALL // (len(layout.material) + recipes), cooling // 20))
        done, began, began_at = 0, 0, 0.0
        while (share := budget.share(done)) < 1 and self.best > 0:
            cooled = max((done - began) / cooling, (share - began_at) / (1 - began_at))
            if cooled >= 1:
                began, began_at, cooled = done, share, 0
            moves = step if limit is None else min(step, limit - done, max(1, limit // 20))
            self._anneal(HOT * (COLD / HOT) ** cooled, moves)
            done += moves
            budget.search.on_progress(share)

    def _anneal(self, warmth: float, moves: int) -> None:
        space = self._space
        heat = warmth * space.typical
        self.best = anneal(
            space.layout, self.orders, self.lines, self._held, self._rng, heat, moves
        )

"""A home line for each material, chosen before any order of batches is known.

Where materials only just outnumber lines, the best plans give each material a single turn on one
line. The greedy choice, which sees one dose at a time, rarely comes upon such a division.
"""

import math
import random
from itertools import combinations

import numpy as np

from ink_planner.core.compiled import Floats
from ink_planner.plants.dosing.timing.arrays import NONE, Problem

TRIES_PER_MATERIAL = 60
DRAWS = (1, 2, 3)  # divisions to take the cheapest of
MOST_MATERIALS = 80
AWAY = 3.0  # typical cleanings, for loading a material away from its home
Members = frozenset[int]


class Homes:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._unit = float(problem.rules["typical_cleaning"][0])
        doses = problem.tasks[problem.tasks["end_option"] > problem.tasks["first_option"]]
        doses = doses[np.unique(doses["material"], return_index=True)[1]]
        self._choices: dict[int, list[int]] = {
            material: problem.options["line"][first:end].tolist()
            for material, first, end in doses[["material", "first_option", "end_option"]].tolist()
        }
        uses = (problem.last_step[np.unique(problem.jobs["recipe"])] != NONE).astype(float)
        # Two materials of one recipe clash on a line, and so, less surely, do two common ones.
        share = uses.mean(axis=0) if len(uses) else uses.sum(axis=0)
        clashes = np.einsum("ra,rb->ab", uses, uses) + 1.5 * np.outer(share, share)
        self._clashes = (clashes * self._unit).tolist()
        self._states = problem.lines[["type", "holds"]].tolist()
        self._prices: dict[tuple[int, Members], tuple[float, float]] = {}
        self._costs: dict[tuple[int, int], list[float]] = {}

    def crowding_preference(self) -> Floats:
        """Keep a material off lines that others, with less choice, compete for."""
        preference = np.zeros((self._problem.last_step.shape[1], len(self._problem.lines)))
        pressure = np.zeros(preference.shape[1])
        for lines in self._choices.values():
            pressure[lines] += 1 / len(lines)
        for material, lines in self._choices.items():
            crowding = np.log1p(pressure[lines])
            preference[material, lines] = (crowding - crowding.min()) * self._unit
        return preference

    def drawn_preference(self, rng: random.Random) -> Floats:
        """Keep each material to its home in one of the cheapest divisions."""
        preference = self.crowding_preference()
        if self._unit and 0 < len(self._choices) <= MOST_MATERIALS:
            preference[:] = AWAY * self._unit
            divisions = [self._divide(rng) for _ in range(rng.choice(DRAWS))]
            for line, members in enumerate(min(divisions, key=self._cleaning_cost)):
                preference[list(members), line] = 0
        return preference

    def _cleaning_cost(self, division: list[Members]) -> float:
        return sum(self._priced(line, members)[0] for line, members in enumerate(division))

    def _divide(self, rng: random.Random) -> list[Members]:
        """Anneal the materials of each line."""
        lines: list[Members] = [frozenset()] * len(self._problem.lines)
        for material, choices in self._choices.items():
            lines[rng.choice(choices)] |= {material}
        wariness = 10 ** rng.uniform(-1, 0)  # only timing can tell how much clashes matter

        def cost(line: int, members: Members) -> float:
            cleaning, clashes = self._priced(line, members)
            return cleaning + wariness * clashes

        free = [material for material, choices in self._choices.items() if len(choices) > 1]
        tries = TRIES_PER_MATERIAL * len(free)
        for attempt in range(tries):
            changed = self._moved(lines, rng.choice(free), rng)
            rise = sum(cost(n, members) - cost(n, lines[n]) for n, members in changed.items())
            if rise <= -0.15 * self._unit * (1 - attempt / tries) * math.log(1 - rng.random()):
                for line, members in changed.items():
                    lines[line] = members
        return lines

    def _moved(self, lines: list[Members], material: int, rng: random.Random) -> dict[int, Members]:
        """The material on another line, whose own may swap with it or all move to a third."""
        new = rng.choice(self._choices[material])
        draw = rng.random()
        old = next(line for line in self._choices[material] if material in lines[line])
        if new == old:
            return {}
        changed = {old: lines[old] - {material}, new: lines[new] | {material}}
        if draw < 0.6 and lines[new]:
            other = rng.choice(sorted(lines[new]))
            third = old if draw < 0.2 else rng.choice(self._choices[other])
            leaving = {
                m for m in (lines[new] if draw > 0.4 else [other]) if third in self._choices[m]
            }
            changed[new] -= leaving
            changed[third] = changed.get(third, lines[third]) | leaving
        return changed

    def _priced(self, line: int, materials: Members) -> tuple[float, float]:
        if (price := self._prices.get((line, materials))) is None:
            price = self._prices[line, materials] = self._price(line, materials)
        return price

    def _price(self, line: int, materials: Members) -> tuple[float, float]:
        """The cleaning by nearest neighbour, which is close to the cheapest, and the clashes."""
        (kind, here) = self._states[line]
        left = sorted(materials)
        cleaning = 0.0
        clashes = sum(self._clashes[a][b] for a, b in combinations(left, 2))
        while left:
            costs = self._costs_after(kind, here)
            left.remove(here := min(left, key=costs.__getitem__))
            cleaning += costs[here]
        return cleaning, clashes

    def _costs_after(self, kind: int, material: int) -> list[float]:
        # A list, since a stream of tiny numpy calls keeps the window from getting the GIL.
        if (kind, material) not in self._costs:
            changes = self._problem.line_change[kind, material]
            self._costs[kind, material] = self._problem.cleanings["cost"][changes].tolist()
        return self._costs[kind, material]

"""A home line for each material, chosen before any order of batches is known.

Where materials only just outnumber lines, the best plans give each material a single turn on one
line. The greedy choice, which sees one dose at a time, rarely comes upon such a division.
"""

import math
import random
from collections.abc import Sequence
from functools import cache

import numpy as np

from ink_planner.core.compiled import Floats
from ink_planner.plants.dosing.search.arrays import NONE, Problem

TRIES_PER_MATERIAL = 60
MOST_MATERIALS = 80
AWAY = 3.0  # typical cleanings, for loading a material away from its home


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
        self._line_cost = cache(self._price_line)

    def crowding_taste(self) -> Floats:
        """Keep a material off lines that others, with less choice, compete for."""
        taste = np.zeros((self._problem.last_step.shape[1], len(self._problem.lines)))
        pressure = np.zeros(taste.shape[1])
        for lines in self._choices.values():
            pressure[lines] += 1 / len(lines)
        for material, lines in self._choices.items():
            crowding = np.log1p(pressure[lines])
            taste[material, lines] = (crowding - crowding.min()) * self._unit
        return taste

    def drawn_taste(self, rng: random.Random) -> Floats:
        """Keep each material to its home in one of the cheapest divisions."""
        taste = self.crowding_taste()
        if self._unit and 0 < len(self._choices) <= MOST_MATERIALS:
            for material, line in self._divide(rng).items():
                taste[material] = AWAY * self._unit
                taste[material, line] = 0
        return taste

    def _divide(self, rng: random.Random) -> dict[int, int]:
        homes = {material: rng.choice(lines) for material, lines in self._choices.items()}
        members = [
            frozenset(m for m in homes if homes[m] == line)
            for line in range(len(self._problem.lines))
        ]
        free = [material for material, lines in self._choices.items() if len(lines) > 1]
        tries = TRIES_PER_MATERIAL * len(free)
        for attempt in range(tries):
            material = rng.choice(free)
            old, new = homes[material], rng.choice(self._choices[material])
            if old == new:
                continue
            moving = {material}
            swappable = [m for m in members[new] if old in self._choices[m]]
            if swappable and rng.random() < 0.4:
                moving.add(rng.choice(swappable))
            left, joined = members[old] ^ moving, members[new] ^ moving
            rise = self._line_cost(old, left) + self._line_cost(new, joined)
            rise -= self._line_cost(old, members[old]) + self._line_cost(new, members[new])
            if rise <= -0.25 * self._unit * (1 - attempt / tries) * math.log(1 - rng.random()):
                members[old], members[new] = left, joined
                homes |= {m: new if homes[m] == old else old for m in moving}
        return homes

    def _price_line(self, line: int, materials: frozenset[int]) -> float:
        problem, listed = self._problem, sorted(materials)
        state = problem.lines[line]
        stops = [int(state["holds"]), *listed]
        changes = problem.line_change[state["type"]][np.ix_(stops, stops)]
        clash = sum(self._clashes[a][b] for a in listed for b in listed if a < b)
        return _spanning_cost(problem.cleanings["cost"][changes].tolist()) + float(clash)


def _spanning_cost(costs: Sequence[Sequence[float]]) -> float:
    """Nearest neighbour from stop 0: close to the cheapest way through all."""
    here, left, total = 0, list(range(1, len(costs))), 0.0
    while left:
        step = min(left, key=costs[here].__getitem__)
        here, total = step, total + costs[here][step]
        left.remove(step)
    return total

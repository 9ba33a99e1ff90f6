"""Athanasiadou's method (2018): shortest tours on estimated changeovers, family by family."""

from collections.abc import Mapping, Sequence
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.search import Search
from ink_planner.plants.dosing.plant.congruence import congruence
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.studies.wheel.turns import Load, Turn, Wheel, allocations

MOST_ALLOCATIONS = 100  # of one recipe; interchangeable lines would give millions
MOST_EXACT = 8  # the most stops of a tour that is solved exactly
Distances = NDArray[np.float64]


def estimates(befores: Sequence[Turn], afters: Sequence[Turn]) -> Distances:
    """The lines whose content differs between two allocations; unused counts as a content."""
    codes: dict[str | None, int] = {}
    differing = np.zeros((len(befores), len(afters)))
    for line in {line for turn in (*befores, *afters) for line in turn.lines}:
        one, other = (
            [codes.setdefault(turn.lines.get(line), len(codes)) for turn in turns]
            for turns in (befores, afters)
        )
        differing += np.not_equal.outer(one, other)
    return differing


def shortest_tour(stops: Sequence[int], distances: Distances, entry: Distances) -> list[int]:
    """The shortest open tour through one node of each stop; `stops` gives each node's.

    Held and Karp's recursion, or nearest neighbour where there are too many stops for that.
    """
    stop_of, count = np.array(stops), max(stops) + 1
    if count > MOST_EXACT:
        tour, left = [], np.zeros(len(stops))
        for _ in range(count):
            tour.append(int((entry + left).argmin()))
            entry, left[stop_of == stop_of[tour[-1]]] = distances[tour[-1]], np.inf
        return tour
    length = np.full((1 << count, len(stops)), np.inf)  # by the stops seen and the last node
    length[1 << stop_of, np.arange(len(stops))] = entry
    for seen in range(1, 1 << count):
        inside = (seen >> stop_of) & 1 == 1
        ahead = np.flatnonzero(~inside)
        reached = length[seen, inside, None] + distances[np.ix_(inside, ahead)]
        length[seen | 1 << stop_of[ahead], ahead] = reached.min(axis=0)
    seen, tour = (1 << count) - 1, [int(length[-1].argmin())]
    while seen := seen ^ 1 << stops[tour[-1]]:
        tour.append(int((length[seen] + distances[:, tour[-1]]).argmin()))
    return tour[::-1]


def classic_wheel(
    model: Model, loads: Mapping[str, Sequence[Load]], link: str, search: Search
) -> tuple[Wheel, bool]:
    """The wheel, and whether every allocation was listed. Once stopped, it lists one a recipe."""
    families: dict[str, list[str]] = {}
    for recipe in loads:
        families.setdefault(model.recipes[recipe].family, []).append(recipe)
    members = list(families.values())
    if link != "ends":
        members = _by_congruence(model, members)
    blocks: list[list[Wheel]] = []
    complete = True
    for number, family in enumerate(members):
        search.on_progress(number / len(members))
        most = 1 if search.stop.is_set() else MOST_ALLOCATIONS * MOST_EXACT // len(family)
        most = max(1, min(most, MOST_ALLOCATIONS))
        listed = [_listed(model, recipe, loads[recipe], most + 1) for recipe in family]
        complete &= all(len(own) <= most for own in listed)
        before = blocks[-1][-1] if blocks and link == "chain" else ()
        blocks.append(_through([own[:most] for own in listed], before))
    if link == "ends":
        pieces = _through([[sum(block, ()), sum(block[::-1], ())] for block in blocks], ())
    else:
        pieces = [sum(block, ()) for block in blocks]
    return sum(pieces, ()), complete


def _listed(model: Model, recipe: str, loads: Sequence[Load], most: int) -> list[Wheel]:
    ways = product(*(islice(allocations(model, load), most) for load in loads))
    return [tuple(Turn(recipe, lines) for lines in way) for way in islice(ways, most)]


def _through(choices: Sequence[Sequence[Wheel]], before: Wheel) -> list[Wheel]:
    """One piece of each choice, in the order with the fewest estimated changeovers."""
    pieces = [piece for choice in choices for piece in choice]
    stops = [number for number, choice in enumerate(choices) for _ in choice]
    heads, tails = [piece[0] for piece in pieces], [piece[-1] for piece in pieces]
    entry = estimates(before[-1:], heads)[0] if before else np.zeros(len(pieces))
    return [pieces[node] for node in shortest_tour(stops, estimates(tails, heads), entry)]


def _by_congruence(model: Model, families: list[list[str]]) -> list[list[str]]:
    used = [
        {m for recipe in family for m in model.recipes[recipe].materials} for family in families
    ]
    unlike = np.array([[1 - congruence(one, other) for other in used] for one in used])
    return [families[n] for n in shortest_tour(range(len(used)), unlike, np.zeros(len(used)))]

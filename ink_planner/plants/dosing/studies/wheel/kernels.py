"""Simulated annealing over a wheel's order and lines.

A slot is one material of one load. A recipe's loads, and so its slots, are numbered in a row.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.compiled import Floats, Ints, below, inlined, inner, lean_kernel, uniform

Dice = NDArray[np.uint64]
LONGEST_CHAIN = 4  # materials that one move may push off their lines


class Layout(NamedTuple):
    first_slot: Ints  # by recipe, and one past the last
    material: Ints  # by slot
    load_from: Ints  # by slot: the slots of its load
    load_until: Ints
    flexible: Ints  # the slots that have a choice of line
    options: Ints  # by material: its lines
    option_count: Ints
    allowed: NDArray[np.bool_]  # by material and line
    line_type: Ints
    change: Floats  # by line type, and the materials before and after; the last "before" is empty
    wash: Floats  # by the recipes before and after
    cyclic: bool


@inlined
def _cost(layout: Layout, order: Ints, lines: Ints, held: Ints) -> float:
    material, change, line_type = layout.material, layout.change, layout.line_type
    for line in range(len(held)):
        held[line] = change.shape[1] - 1
    total, before = 0.0, order[0]
    if layout.cyclic:
        before = order[-1]
        for recipe in order:
            for slot in range(layout.first_slot[recipe], layout.first_slot[recipe + 1]):
                held[lines[slot]] = material[slot]
    for recipe in order:
        total += layout.wash[before, recipe]
        before = recipe
        for slot in range(layout.first_slot[recipe], layout.first_slot[recipe + 1]):
            line = lines[slot]
            if held[line] != material[slot]:
                total += change[line_type[line], held[line], material[slot]]
                held[line] = material[slot]
    return total


@inner
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inner
def _reverse(order: Ints, first: int, last: int) -> None:
    while first < last:
        order[first], order[last] = order[last], order[first]
        first, last = first + 1, last - 1


@inlined
def _occupant(layout: Layout, lines: Ints, slot: int, line: int) -> int:
    for other in range(layout.load_from[slot], layout.load_until[slot]):
        if lines[other] == line and other != slot:
            return other
    return -1


@inner
def _trade(layout: Layout, lines: Ints, slot: int, line: int) -> None:
    """Put a slot on a line, if whatever is there can take the slot's own."""
    other = _occupant(layout, lines, slot, line)
    if layout.allowed[layout.material[slot], line]:
        if other < 0:
            lines[slot] = line
        elif layout.allowed[layout.material[other], lines[slot]]:
            lines[other], lines[slot] = lines[slot], line


@inlined
def _other_line(layout: Layout, lines: Ints, slot: int, rng: Dice) -> int:
    material = layout.material[slot]
    last = layout.option_count[material] - 1
    line = layout.options[material, below(rng, last)]
    return int(layout.options[material, last] if line == lines[slot] else line)


@inner
def _push(layout: Layout, lines: Ints, rng: Dice) -> bool:
    """Move one material, and on from there whatever was in its way. False if that does not end."""
    slot = layout.flexible[below(rng, len(layout.flexible))]
    for _ in range(LONGEST_CHAIN):
        lines[slot] = _other_line(layout, lines, slot, rng)
        slot = _occupant(layout, lines, slot, lines[slot])
        if slot < 0:
            return True
    return False


@inner
def _switch(layout: Layout, order: Ints, lines: Ints, rng: Dice) -> None:
    """Over a stretch of the wheel, gather a material on a line, or let two lines trade places."""
    chosen = layout.flexible[below(rng, len(layout.flexible))]
    source, target = lines[chosen], _other_line(layout, lines, chosen, rng)
    place = 0
    while not layout.first_slot[order[place]] <= chosen < layout.first_slot[order[place] + 1]:
        place += 1
    first = max(0, place - int(uniform(rng) ** 2 * len(order)))
    last = min(len(order) - 1, place + int(uniform(rng) ** 2 * len(order)))
    gathering = uniform(rng) < 0.5
    for turn in range(first, last + 1):
        for slot in range(layout.first_slot[order[turn]], layout.first_slot[order[turn] + 1]):
            if gathering:
                if layout.material[slot] == layout.material[chosen]:
                    _trade(layout, lines, slot, target)
            elif lines[slot] == source or lines[slot] == target:
                _trade(layout, lines, slot, source + target - lines[slot])
                break


@inner
def _reorder(layout: Layout, order: Ints, lines: Ints, rng: Dice) -> None:
    one, other = below(rng, len(order)), below(rng, len(order))
    first, last = min(one, other), max(one, other)
    way = below(rng, 4)
    if way == 0:
        _reverse(order, first, last)
    elif way == 1:  # two neighbouring stretches change places, one of them perhaps reversed
        middle, turned = first + below(rng, last - first), below(rng, 4)
        if turned != 0:
            _reverse(order, first, middle)
        if turned != 1:
            _reverse(order, middle + 1, last)
        _reverse(order, first, last)
    else:
        recipe, step = order[one], 1 if other > one else -1
        for place in range(one, other, step):
            order[place] = order[place + step]
        order[other] = recipe
        if way == 2:
            _adapt(layout, order, lines, other, 1 if uniform(rng) < 0.5 else -1)


@inner
def _adapt(layout: Layout, order: Ints, lines: Ints, place: int, step: int) -> None:
    """A moved recipe takes each material from where its nearest neighbour on one side does."""
    starts = layout.first_slot
    for slot in range(starts[order[place]], starts[order[place] + 1]):
        turn = place + step if layout.option_count[layout.material[slot]] > 1 else -1
        while 0 <= turn < len(order):
            for other in range(starts[order[turn]], starts[order[turn] + 1]):
                if layout.material[other] == layout.material[slot]:
                    _trade(layout, lines, slot, lines[other])
                    turn = -2
                    break
            turn += step


@lean_kernel
def anneal(
    layout: Layout, orders: Ints, lines: Ints, held: Ints, rng: Dice, heat: float, moves: int
) -> float:
    """Rows 0, 1 and 2 of `orders` and `lines` are the present, the best and a trial wheel.

    Gives the cost of the best.
    """
    order, line, trial_order, trial_line = orders[0], lines[0], orders[2], lines[2]
    cost, best = math.inf, math.inf
    for move in range(-2, moves):  # the first two price the best and the present wheel
        _copy(orders[1] if move == -2 else order, trial_order)
        _copy(lines[1] if move == -2 else line, trial_line)
        if move >= 0:
            luck = uniform(rng) if len(layout.flexible) else 0.0
            if luck < 0.5:
                _reorder(layout, trial_order, trial_line, rng)
            elif luck < 0.8:
                _switch(layout, trial_order, trial_line, rng)
            elif not _push(layout, trial_line, rng):
                continue
        tried = _cost(layout, trial_order, trial_line, held)
        if move > -2 and (tried <= cost or uniform(rng) < math.exp((cost - tried) / heat)):
            cost = tried
            _copy(trial_order, order)
            _copy(trial_line, line)
        if tried < best:
            best = tried
            _copy(trial_order, orders[1])
            _copy(trial_line, lines[1])
    return best

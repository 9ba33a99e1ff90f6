"""Dynamic programming over the needs that are met and what each unit holds, as Held and Karp's
recursion does for a tour. A state that cannot end below the ceiling is dropped.

Sets of needs and of contents are bits. What the units hold is packed into one number.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.compiled import Floats, Ints, inlined, inner, lean_kernel

UNUSED = -1
NEXT, STORED = 0, 1  # places in `States.counts`
SLACK = 1e-6  # rounding errors must not keep a state that only equals the ceiling


class Puzzle(NamedTuple):
    change: Floats  # by unit, and the contents before and after; the last "before" is empty
    entry: Floats  # by content: the cheapest change into it
    entry_sums: Floats  # the same for a set of contents, by each of its bytes
    takes: Ints  # by unit: its contents
    uses: Ints  # by need: its contents
    first_way: Ints  # by need, and one past the last
    ways: Ints  # by way and unit: the content that it must hold, or UNUSED
    home: Ints  # by unit: what it must hold again at the end, or UNUSED
    twin: NDArray[np.bool_]  # by unit: whether it can trade places with the one before
    width: int  # the bits of one content


class States(NamedTuple):
    """A queue, so that every way into a state is known before the state is taken up."""

    met: Ints
    held: Ints
    spent: Floats
    slots: NDArray[np.int32]  # a hash table of places in the queue, from 1
    counts: Ints
    rows: Ints  # room for what the units hold before and after a step


@inlined
def _still_to_pay(puzzle: Puzzle, held: Ints, wanted: int) -> float:
    """At least a change into each missing content, unless an empty unit can take it."""
    empty = len(puzzle.entry)
    missing, total, way_home = wanted, 0.0, 0.0
    for unit in range(len(held)):
        missing &= ~(1 << held[unit])
        home = puzzle.home[unit]
        if home != UNUSED and home != held[unit]:
            way_home += puzzle.change[unit, held[unit], home]
            total += puzzle.entry[home]
            missing &= ~(1 << home)
    for byte in range(len(puzzle.entry_sums)):
        total += puzzle.entry_sums[byte, missing >> 8 * byte & 255]
    for unit in range(len(held)):
        if held[unit] == empty and missing & puzzle.takes[unit]:
            dearest = 0.0
            for content in range(empty):
                if (missing & puzzle.takes[unit]) >> content & 1:
                    dearest = max(dearest, puzzle.entry[content])
            total -= dearest
    return max(total, way_home)


@inlined
def _packed(puzzle: Puzzle, held: Ints) -> int:
    """Twins are sorted first, so that states that differ only in their order are one."""
    for unit in range(1, len(held)):
        place = unit
        while puzzle.twin[place] and held[place - 1] > held[place]:
            held[place - 1], held[place] = held[place], held[place - 1]
            place -= 1
    packed = 0
    for unit in range(len(held)):
        packed |= held[unit] << puzzle.width * unit
    return packed


@inlined
def _store(states: States, met: int, held: int, spent: float) -> None:
    last = len(states.slots) - 1
    mixed = (met * 0x2545F4914F6CDD1D + held) * 0x5851F42D4C957F2D
    slot = (mixed >> 32) & last
    while states.slots[slot]:
        known = states.slots[slot] - 1
        if states.met[known] == met and states.held[known] == held:
            states.spent[known] = min(states.spent[known], spent)
            return
        slot = (slot + 1) & last
    new = states.counts[STORED]
    states.met[new] = met
    states.held[new] = held
    states.spent[new] = spent
    states.slots[slot] = new + 1
    states.counts[STORED] += 1


@inlined
def _premature(puzzle: Puzzle, before: Ints, way: int) -> bool:
    """Whether it loads a content that an idle unit holds. That change can as well be made later."""
    idle, loaded = 0, 0
    for unit in range(len(before)):
        content = puzzle.ways[way, unit]
        if content == UNUSED:
            idle |= 1 << before[unit]
        elif content != before[unit]:
            loaded |= 1 << content
    return idle & loaded != 0


@inner
def _take_up(puzzle: Puzzle, states: States, state: int, ceiling: float) -> None:
    before, after = states.rows[0], states.rows[1]
    met, spent = states.met[state], states.spent[state]
    present = 0
    for unit in range(len(before)):
        present |= 1 << before[unit]
    once, twice = 0, 0  # the contents that one, and more than one, of the open needs use
    for need in range(len(puzzle.uses)):
        if not met >> need & 1:
            if not puzzle.uses[need] & ~present:  # it is free now, so nothing else need be tried
                _store(states, met | 1 << need, states.held[state], spent)
                return
            twice |= once & puzzle.uses[need]
            once |= puzzle.uses[need]
    for need in range(len(puzzle.uses)):
        if met >> need & 1:
            continue
        wanted = twice | once & ~puzzle.uses[need]
        for way in range(puzzle.first_way[need], puzzle.first_way[need + 1]):
            if _premature(puzzle, before, way):
                continue
            cost = spent
            for unit in range(len(before)):
                content = puzzle.ways[way, unit]
                after[unit] = before[unit] if content == UNUSED else content
                cost += puzzle.change[unit, before[unit], after[unit]]
            if cost + _still_to_pay(puzzle, after, wanted) < ceiling - SLACK:
                _store(states, met | 1 << need, _packed(puzzle, after), cost)


@lean_kernel
def sweep(puzzle: Puzzle, states: States, ceiling: float, steps: int) -> float:
    """Take up at most `steps` states, while there is room. Gives the ceiling, perhaps lowered."""
    before = states.rows[0]
    for _ in range(steps):
        state = states.counts[NEXT]
        room = len(states.met) - states.counts[STORED]
        if state == states.counts[STORED] or room < len(puzzle.ways):
            break
        states.counts[NEXT] += 1
        for unit in range(len(before)):
            before[unit] = states.held[state] >> puzzle.width * unit & (1 << puzzle.width) - 1
        if states.met[state] != (1 << len(puzzle.uses)) - 1:
            _take_up(puzzle, states, state, ceiling)
            continue
        cost = states.spent[state]
        for unit in range(len(before)):
            if puzzle.home[unit] != UNUSED:
                cost += puzzle.change[unit, before[unit], puzzle.home[unit]]
        ceiling = min(ceiling, cost)
    return ceiling


@lean_kernel
def move_into(larger: States, states: States) -> None:
    """Carry on in an empty, larger queue."""
    for state in range(states.counts[STORED]):
        _store(larger, states.met[state], states.held[state], states.spent[state])
    larger.counts[NEXT] = states.counts[NEXT]

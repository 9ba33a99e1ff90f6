"""Solves one part exactly, if it is small enough and the time allows."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, product

import numpy as np

from ink_planner.core.search import Budget, Search
from ink_planner.plants.dosing.studies.wheel.bound.kernels import (
    NEXT,
    STORED,
    UNUSED,
    Puzzle,
    States,
    move_into,
    sweep,
)
from ink_planner.plants.dosing.studies.wheel.bound.parts import Need, Part, Unit

MOST_BITS = 62
MOST_WAYS = 2000  # to put one need on the units
MOST_HOMES = 20_000
FEWEST_STATES, MOST_STATES = 2**12, 2**22  # 32 bytes each
WAYS_PER_CALL = 400_000  # keeps a call to some milliseconds
WAYS_PER_ITERATION = 100  # where the effort is given in iterations
WAYS_PER_START = 5000  # what setting up a sweep counts for
_BITS_OF_BYTES = np.arange(256) >> np.arange(8)[:, None] & 1


class OutOfReach(Exception):
    """The part is too large, or the time is spent."""


class Solver:
    """All its parts share one search's time."""

    def __init__(self, search: Search, *, cyclic: bool) -> None:
        if not Budget(search).spent():
            _compile()
        self._budget = Budget(search)
        self._cyclic = cyclic
        self._ways_tried = 0

    def least(self, part: Part, ceiling: float) -> float:
        """The part's least cost, or `ceiling` if that is lower. Raises OutOfReach."""
        self._spend(0)
        puzzle = _puzzle(part)
        if not self._cyclic:
            empty = [len(part.contents)] * len(part.units)
            return self._swept(puzzle, empty, ceiling)
        for home in _homes(part, puzzle):
            same_home = np.array([False, *np.equal(home[1:], home[:-1])])
            from_home = puzzle._replace(home=np.array(home, np.int64), twin=puzzle.twin & same_home)
            ceiling = self._swept(from_home, home, ceiling)
        return ceiling

    def _swept(self, puzzle: Puzzle, start: list[int], ceiling: float) -> float:
        steps = max(1, WAYS_PER_CALL // len(puzzle.ways))
        states = _states(len(start), FEWEST_STATES)
        states.held[0] = sum(content << puzzle.width * unit for unit, content in enumerate(start))
        states.counts[STORED] = 1
        ways = WAYS_PER_START
        while (taken_up := states.counts[NEXT]) < states.counts[STORED]:
            self._spend(ways)
            if len(states.met) - states.counts[STORED] < len(puzzle.ways):
                states = _enlarged(states)
            ceiling = sweep(puzzle, states, ceiling, steps)
            ways = (states.counts[NEXT] - taken_up) * len(puzzle.ways)
        self._ways_tried += ways
        return ceiling

    def _spend(self, ways: int) -> None:
        self._ways_tried += ways
        share = self._budget.share(self._ways_tried // WAYS_PER_ITERATION)
        if share >= 1:
            raise OutOfReach
        self._budget.search.on_progress(share)


def _compile() -> None:
    """Before the clock runs."""
    only = frozenset({0})
    puzzle = _puzzle(Part((Unit("", "", only, np.zeros((1, 1))),), (only,)))
    sweep(puzzle, _enlarged(_states(1, 1)), 0.0, 0)


def _states(units: int, size: int) -> States:
    return States(
        met=np.zeros(size, np.int64),
        held=np.zeros(size, np.int64),
        spent=np.zeros(size),
        slots=np.zeros(2 * size, np.int32),
        counts=np.zeros(2, np.int64),
        rows=np.zeros((2, units), np.int64),
    )


def _enlarged(states: States) -> States:
    if len(states.met) >= MOST_STATES:
        raise OutOfReach
    larger = _states(states.rows.shape[1], 4 * len(states.met))
    move_into(larger, states)
    return larger


def _puzzle(part: Part) -> Puzzle:
    place = {content: number for number, content in enumerate(part.contents)}
    width = len(place).bit_length()
    if max(len(place), len(part.needs), width * len(part.units)) > MOST_BITS:
        raise OutOfReach
    ways = [list(islice(_ways(part, need), MOST_WAYS + 1)) for need in part.needs]
    if not all(0 < len(own) <= MOST_WAYS for own in ways):
        raise OutOfReach
    integers = partial(np.array, dtype=np.int64)
    kinds = [unit.kind for unit in part.units]
    return Puzzle(
        np.pad(part.changes, ((0, 0), (0, 1), (0, 1))),
        part.entries,
        np.pad(part.entries, (0, -len(place) % 8)).reshape(-1, 8) @ _BITS_OF_BYTES,
        integers([sum(1 << place[content] for content in unit.takes) for unit in part.units]),
        integers([sum(1 << place[content] for content in need) for need in part.needs]),
        integers(np.cumsum([0, *map(len, ways)])),
        integers([[place.get(content, UNUSED) for content in w] for own in ways for w in own]),
        integers([UNUSED] * len(kinds)),
        np.array([False, *map(str.__eq__, kinds[1:], kinds)]),
        width,
    )


def _ways(part: Part, need: Need) -> Iterator[list[int]]:
    """Every way to give each content a unit of its own, as what each unit then holds."""
    options = {c: [n for n, unit in enumerate(part.units) if c in unit.takes] for c in need}
    contents = sorted(need, key=lambda content: (len(options[content]), content))
    way = [UNUSED] * len(part.units)

    def extend(placed: int) -> Iterator[list[int]]:
        if placed == len(contents):
            yield list(way)
            return
        for unit in options[contents[placed]]:
            if way[unit] == UNUSED:
                way[unit] = contents[placed]
                yield from extend(placed + 1)
                way[unit] = UNUSED

    return extend(0)


def _homes(part: Part, puzzle: Puzzle) -> list[list[int]]:
    """All that the units can hold while the largest need is met: a round may begin at any need."""
    need = max(range(len(part.needs)), key=lambda number: len(part.needs[number]))
    options = [[part.contents.index(c) for c in sorted(unit.takes)] for unit in part.units]
    ways = puzzle.ways[puzzle.first_way[need] : puzzle.first_way[need + 1]].tolist()
    every = (
        home
        for way in ways
        for home in product(
            *(own if c == UNUSED else [c] for c, own in zip(way, options, strict=True))
        )
    )
    homes = list(islice(every, MOST_HOMES + 1))
    if len(homes) > MOST_HOMES:
        raise OutOfReach
    twins = np.flatnonzero(puzzle.twin).tolist()
    in_order = (home for home in homes if all(home[unit - 1] <= home[unit] for unit in twins))
    return list(map(list, dict.fromkeys(in_order)))

"""Like units as one pool, with the contents that clean alike as one class."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ink_planner.plants.dosing.plant.changeovers import Matrix
from ink_planner.plants.dosing.proof.bounds.remainder import Remainder

LARGEST_MATRIX = 150  # beyond this many contents a pool's changes are taken to be free


@dataclass(frozen=True)
class Pool:
    name: str | None  # a line type; None for the vessels
    free: Mapping[str, int]  # by unit
    class_of: Mapping[str, int]  # by content; empty if all changes are free
    # The least cost and seconds from class to class, by any route.
    changes: Mapping[tuple[int, int], tuple[float, int]]


def pools_of(rest: Remainder) -> Iterator[Pool]:
    model = rest.work.model
    yield _pool(rest, None, rest.vessel_free, model.changeovers.vessel, rest.recipes)
    by_type: dict[str, dict[str, int]] = defaultdict(dict)
    for line, free in rest.line_free.items():
        by_type[model.lines[line]][line] = free
    for kind, lines in by_type.items():
        dosed = {m for m in rest.materials if m and lines.keys() & model.materials[m].factors}
        yield _pool(rest, kind, lines, model.changeovers.by_type[kind], dosed)


def _pool(
    rest: Remainder,
    name: str | None,
    free: Mapping[str, int],
    matrix: Matrix,
    used: Collection[str],
) -> Pool:
    work = rest.work
    known = (held.get(unit) for held in (work.holds, work.first_held) for unit in free)
    contents = sorted({*used, *filter(None, known)})
    others = sorted({name for pair in matrix for name in pair} - {*contents})
    if not matrix or len(contents) + len(others) > LARGEST_MATRIX:
        return Pool(name, free, {}, {})
    size = len(contents)
    least = _closure(matrix, [*contents, *others], size)[:, :size, :size]
    if not least.any():
        return Pool(name, free, {}, {})
    classes: list[list[int]] = []
    for content in range(size):
        alike = next((c for c in classes if _interchangeable(least, c[0], content)), None)
        if alike is None:
            classes.append(alike := [])
        alike.append(content)
    class_of = {contents[content]: number for number, c in enumerate(classes) for content in c}
    sizes = Counter(class_of.values())
    changes = {
        (a, b): (float(least[0, first[0], second[-1]]), int(least[1, first[0], second[-1]]))
        for a, first in enumerate(classes)
        for b, second in enumerate(classes)
        if a != b or sizes[a] > 1
    }
    return Pool(name, free, class_of, changes)


def _closure(matrix: Matrix, names: list[str], used: int) -> NDArray[np.float64]:
    """A detour by another content may beat the direct change. Only the `used` come for free."""
    number = {name: place for place, name in enumerate(names)}
    least = np.full((2, len(names), len(names)), np.inf)
    least[:, :, :used] = 0
    for (before, after), cleaning in matrix.items():
        least[:, number[before], number[after]] = cleaning.cost, cleaning.seconds
    for via in range(len(names)):
        np.minimum(least, least[:, :, via, None] + least[:, None, via, :], out=least)
    return least


def _interchangeable(least: NDArray[np.float64], a: int, b: int) -> bool:
    swapped = np.arange(least.shape[1])
    swapped[[a, b]] = b, a
    rows = np.array_equal(least[:, a], least[:, b, swapped])
    return rows and np.array_equal(least[:, :, a], least[:, swapped, b])

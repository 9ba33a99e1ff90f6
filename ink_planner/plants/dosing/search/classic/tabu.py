"""The tabu search over the line of each dose, as in Appeldoorn (2020).

A move puts a dose on another line. Recent moves are barred, so that it can leave a local optimum.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import Floats, Ints, Records, below, inner, lean_kernel, uniform
from ink_planner.plants.dosing.search.classic.timing import NONE, Arrays, Timing, total_cost

PROGRESS = np.dtype([("iterations", np.int64), ("stale", np.int64), ("best", np.float64)])
TINY = 1e-9


class Tabu(NamedTuple):
    progress: Records
    best_line: Ints
    present_line: Ints
    flexible: Ints  # the doses that have more than one possible line
    recent: NDArray[np.uint64]  # fingerprints of the last solutions
    rng: NDArray[np.uint64]
    odds: Floats  # of picking at random, of that or before a changeover, and of moving one dose
    most_iterations: int
    patience: int


@lean_kernel
def advance(arrays: Arrays, times: Timing, state: Tabu, iterations: int) -> None:
    """Search on. Afterwards `times` is the timing of its own allocation."""
    plant = by_reference(arrays)
    timing = by_reference(times)
    tabu = by_reference(state)
    progress = tabu.progress[0]
    stop_at = min(progress["iterations"] + iterations, tabu.most_iterations)
    while True:
        cost = total_cost(plant, timing)
        if cost < progress["best"] - TINY:
            progress["best"] = cost
            progress["stale"] = 0
            _copy(timing.line, tabu.best_line)
        if progress["iterations"] >= stop_at or progress["stale"] >= tabu.patience:
            return
        if len(tabu.recent):
            tabu.recent[progress["iterations"] % len(tabu.recent)] = _fingerprint(timing.line)
        _go_to_best_neighbour(plant, timing, tabu, _pick(plant, timing, tabu))
        progress["iterations"] += 1
        progress["stale"] += 1


@inner
def _pick(plant: Arrays, timing: Timing, tabu: Tabu) -> int:
    chosen = int(tabu.flexible[below(tabu.rng, len(tabu.flexible))])
    roll = uniform(tabu.rng)
    if roll < tabu.odds[0]:
        return chosen
    seen = 0
    for line in range(len(plant.lines)):
        for place in range(1, timing.queued[line]):
            before = timing.queue[line, place - 1]
            after = timing.queue[line, place]
            dose = before if roll < tabu.odds[1] else after
            changes = plant.tasks[before]["material"] != plant.tasks[after]["material"]
            if changes and plant.tasks[dose]["choices"] > 1:
                seen += 1
                if below(tabu.rng, seen) == 0:
                    chosen = dose
    return chosen


@inner
def _go_to_best_neighbour(plant: Arrays, timing: Timing, tabu: Tabu, dose: int) -> None:
    alone = uniform(tabu.rng) < tabu.odds[2]
    _copy(timing.line, tabu.present_line)
    best = NONE
    least = np.inf
    for line in range(len(plant.lines)):
        if line == tabu.present_line[dose] or plant.seconds[dose, line] == NONE:
            continue
        _move(plant, timing, dose, line, alone)
        cost = total_cost(plant, timing)
        if cost < least and (cost < tabu.progress[0]["best"] - TINY or _allowed(timing, tabu)):
            best = line
            least = cost
        _copy(tabu.present_line, timing.line)
    if best != NONE:
        _move(plant, timing, dose, best, alone)


@inner
def _move(plant: Arrays, timing: Timing, dose: int, line: int, alone: bool) -> None:
    timing.line[dose] = line
    for task in range(0 if alone else len(plant.tasks)):
        same = plant.tasks[task]["material"] == plant.tasks[dose]["material"]
        if same and plant.seconds[task, line] != NONE:
            timing.line[task] = line


@inner
def _allowed(timing: Timing, tabu: Tabu) -> bool:
    fingerprint = _fingerprint(timing.line)
    allowed = True
    for place in range(len(tabu.recent)):
        allowed &= tabu.recent[place] != fingerprint
    return allowed


@inner
def _fingerprint(lines: Ints) -> np.uint64:
    """FNV-1a."""
    mixed = np.uint64(14695981039346656037)
    for task in range(len(lines)):
        mixed = (mixed ^ np.uint64(lines[task] + 1)) * np.uint64(1099511628211)
    return mixed


@inner
def _copy(source: Ints, target: Ints) -> None:
    for place in range(len(source)):
        target[place] = source[place]

"""How hot a chain runs at each point of its cooling. The numbers were tuned on generated plants."""

from dataclasses import dataclass

from ink_planner.plants.dosing.search.annealing.chain import Heat
from ink_planner.plants.dosing.timing.arrays import Problem, Solution

USUAL_JOBS = 40  # a longer plan is a rougher landscape, and needs more heat
HOT, COLD = 0.25, 0.025  # temperatures, in the worth of a typical change
REHEAT = 0.7  # each later round starts this much cooler
SKETCH_SHARE = 0.22  # of the first round
SKETCH_HOT, SKETCH_COLD, SKETCH_SPREAD = 0.5, 0.05, 3.0
SETTLED_SHARE = 0.7


@dataclass(frozen=True)
class Start:
    """Where a chain starts, and its manner. Plants differ in which manner suits them."""

    solution: Solution
    warmth: float = 1.0  # less to stay near it
    sketching: bool = False  # first gather each material's uses, without timing anything
    settled: bool = False  # its home lines stay until the batch order has had time to suit them


def heat_of(problem: Problem, start: Start, lap: int, share: float) -> Heat:
    """`share` runs from 0 to 1 in each round, and `lap` counts the rounds."""
    rules, size = problem.rules[0], max(1, len(problem.jobs) / USUAL_JOBS)
    waiting = rules["labour"] * rules["typical_job"] / 10
    worth = float(max(0.75 * rules["typical_cleaning"], waiting) * size**0.5)
    if start.sketching and not lap:
        if share < SKETCH_SHARE:
            temperature = worth * SKETCH_HOT * (SKETCH_COLD / SKETCH_HOT) ** (share / SKETCH_SHARE)
            return Heat(temperature, 0.7, SKETCH_SPREAD * worth, sketching=True)
        share = (share - SKETCH_SHARE) / (1 - SKETCH_SHARE)
    hot = max(4 * COLD, HOT * start.warmth * REHEAT**lap)
    temperature = worth * hot * (COLD / hot) ** share**1.3
    fading = max(0.0, min(1.0, 3 * (0.8 - share)))
    return Heat(
        temperature,
        smoothing=0.7 - 0.4 * share,
        spread_cost=(6 if start.sketching else 2) * temperature * fading,
        tweak_share=0.25 * share,
        taste_share=0.0 if start.settled and not lap and share < SETTLED_SHARE else 0.06,
        learn=True,
    )

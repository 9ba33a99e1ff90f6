"""Where the annealing chains start, and with which strategy.

Plants differ in what decides their cost. With far more materials than lines, or with dates, it is
what is made when, so chains begin with the coarse phase. With only a few more materials than
lines, it is which of them share a line, so most chains begin from home lines.
"""

import random

import numpy as np

from ink_planner.plants.dosing.search.annealing.cooling import Start, is_crowded, is_dated
from ink_planner.plants.dosing.search.annealing.population import Race, race_for
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.timing.arrays import NEVER, Solution
from ink_planner.plants.dosing.timing.homes import Homes
from ink_planner.plants.dosing.timing.retiming import with_pins_met
from ink_planner.plants.dosing.timing.solutions import (
    constructed,
    loosened,
    orders_of,
    share_stock,
    solution_of,
)

NEAR = 0.3  # the warmth of a chain that refines a given plan
# Whether a chain has a coarse phase, and whether it starts from home lines; taken in turn.
ROOMY = (*[(True, False)] * 2, *[(False, True)] * 5, (False, False))
ROOMY_AND_DATED = (*[(True, False)] * 2, (True, True), (True, False), *[(True, True)] * 2)
CROWDED = (*[(True, False)] * 3, (False, False))
ALL_COARSE: tuple[tuple[bool, bool], ...] = ((True, False),)
GATHERINGS = (1.0, 1.5, 0.7)  # how strongly chains gather each material's uses; taken in turn


def field_for(leader: Leader, first: Solution, stage: Stage) -> tuple[Race, list[Start]]:
    """The race that fits the stage, and a start for each of its chains."""
    problem, search = leader.encoding.problem, leader.search
    rng = random.Random(search.seed + leader.iterations)
    homes = Homes(problem)
    dated = is_dated(problem)
    crowded = is_crowded(problem)
    given = search.start_from and orders_of(first)
    race = race_for(problem, search, stage.length, all_coarse=(dated or crowded) and not given)
    if race.halvings or (dated and crowded):
        strategies = ALL_COARSE
    else:
        strategies = CROWDED if crowded else ROOMY_AND_DATED if dated else ROOMY
    starts = [Start(loosened(problem, first), NEAR)] if given else []
    for number in range(len(starts), race.chains):
        solution = solution_of(problem, given or constructed(problem, rng))
        if number % 2:  # the others give scarce stock to the greatest priority first
            dues = np.append(problem.orders["due"], NEVER)
            share_stock(problem, solution.genes, dues[problem.jobs["order"]])
        coarse, from_homes = strategies[number % len(strategies)]
        settled = from_homes and stage.clock() < 0.2  # drawing must leave time for the search
        if settled:
            solution.preference[:] = homes.drawn_preference(rng)
        solution = with_pins_met(problem, solution).solution
        gathering = GATHERINGS[number % len(GATHERINGS)]
        starts.append(Start(solution, coarse=coarse, settled=settled, gathering=gathering))
    return race, starts

"""Where the annealing chains start, and with which strategy.

Plants differ in what decides their cost. With far more materials than lines, or with dates, it is
what is made when, so chains begin with the coarse phase. With only a few more materials than
lines, it is which of them share a line, so most chains begin from home lines.
"""

import random

import numpy as np

from ink_planner.plants.dosing.search.annealing.cooling import Start, is_dated
from ink_planner.plants.dosing.search.annealing.population import Race, race_for
from ink_planner.plants.dosing.search.leader import Leader, Stage
from ink_planner.plants.dosing.timing.arrays import Problem, Solution
from ink_planner.plants.dosing.timing.homes import Homes
from ink_planner.plants.dosing.timing.retiming import with_pins_met
from ink_planner.plants.dosing.timing.solutions import constructed, loosened, orders_of, solution_of

NEAR = 0.3  # the warmth of a chain that refines a given plan
# Whether a chain has a coarse phase, and whether it starts from home lines; taken in turn.
ROOMY = (*[(True, False)] * 2, *[(False, True)] * 5, (False, False))
ROOMY_AND_DATED = (*[(True, False)] * 2, (True, True), (True, False), *[(True, True)] * 2)
CROWDED = (*[(True, False)] * 3, (False, False))
ALL_COARSE: tuple[tuple[bool, bool], ...] = ((True, False),)
CROWDED_FROM = 2  # materials per shared line, above which most must be loaded several times
GATHERINGS = (1.0, 1.5, 0.7)  # how strongly chains gather each material's uses; taken in turn


def field_for(leader: Leader, first: Solution, stage: Stage) -> tuple[Race, list[Start]]:
    """The race that fits the stage, and a start for each of its chains."""
    problem, search = leader.encoding.problem, leader.search
    rng = random.Random(search.seed + leader.iterations)
    homes = Homes(problem)
    dated = is_dated(problem)
    crowded = _crowding(problem) > CROWDED_FROM
    given = search.start_from and orders_of(first)
    race = race_for(problem, search, stage.length, all_coarse=(dated or crowded) and not given)
    if race.halvings or (dated and crowded):
        strategies = ALL_COARSE
    else:
        strategies = CROWDED if crowded else ROOMY_AND_DATED if dated else ROOMY
    starts = [Start(loosened(problem, first), NEAR)] if given else []
    for number in range(len(starts), race.chains):
        solution = solution_of(problem, given or constructed(problem, rng))
        coarse, from_homes = strategies[number % len(strategies)]
        settled = from_homes and stage.clock() < 0.2  # drawing must leave time for the search
        if settled:
            solution.preference[:] = homes.drawn_preference(rng)
        solution = with_pins_met(problem, solution).solution
        gathering = GATHERINGS[number % len(GATHERINGS)]
        starts.append(Start(solution, coarse=coarse, settled=settled, gathering=gathering))
    return race, starts


def _crowding(problem: Problem) -> float:
    tasks = problem.tasks[
        np.isin(problem.tasks["material"], problem.contested[problem.contested >= 0])
    ]
    ranges = set(tasks[["first_option", "end_option"]].tolist())
    lines = {line for first, end in ranges for line in problem.options["line"][first:end].tolist()}
    return len(np.unique(tasks["material"])) / max(1, len(lines))

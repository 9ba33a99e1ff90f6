"""What an annealing chain holds: its solution, what is known of it, and the best so far."""

import math
from typing import NamedTuple

import numpy as np

from ink_planner.core.compiled import Ints, Records, inner, new_rng
from ink_planner.plants.dosing.search.annealing.layout import (
    Layout,
    copy_order,
    new_layout,
    survey,
)
from ink_planner.plants.dosing.timing.arrays import (
    GENE,
    SCORE,
    Problem,
    Solution,
    Surrogate,
    Timing,
    copy_of,
    new_timing,
    record,
)
from ink_planner.plants.dosing.timing.forecast import (
    Forecast,
    forecast_cost,
    new_forecast,
    remember,
    spread,
)
from ink_planner.plants.dosing.timing.forward_pass import Trial, run_pass, waste_of
from ink_planner.plants.dosing.timing.sharing import reload_weights

SHORT_PLAN = 400  # tasks; timed from the start, so that early choices see every change
LONGEST_WAIT = 0.4  # of a batch; a longer wait belongs to the moment, and does not move with it

# What is known of a chain's present solution.
PRESENT = record(
    surrogate="f8",
    forecast="f8",
    overrun_cost="f8",  # that part of the forecast
    spread="f8",
    waste="f8",
    unforeseen="f8",  # cost that neither the forecast nor the lines explain
    retries="i8",
    effort="i8",  # spent in this slice
)


class Mix(NamedTuple):
    """How often each kind of move is tried."""

    tweak: float = 0.0  # of all moves, like `preference`; the rest change the batch order
    preference: float = 0.0
    trade: float = 0.0  # of those, like `redeal`; the rest are exchanges
    redeal: float = 0.0
    level: float = 0.0  # the share of exchanges and redeals after which the vessels are levelled
    focus: float = 0.0  # the share of moves that aim at an overrun or a late order


class Heat(NamedTuple):
    """How a chain behaves during one slice."""

    temperature: float = 0.0
    surrogate: Surrogate = Surrogate()
    mix: Mix = Mix()
    spread_cost: float = 0.0
    most_hope: float = math.inf  # the most that a move is thought to save on the lines
    coarse: bool = False  # judge by the forecast alone
    stretch: float = 0.0  # the share by which waits then lengthen a batch


class Chain(NamedTuple):
    """One line of search. Only one thread uses it at a time."""

    solution: Solution
    timing: Timing  # of `solution`, but for its running state and score
    spare_timing: Timing  # for trials that need checkpoints of their own
    spare: Solution  # keeps the preferences during a trial
    best: Solution
    best_score: Records
    present: Records  # one PRESENT
    forecast: Forecast
    layout: Layout
    undo: Records
    starts: Ints
    rng: Records


def new_chain(problem: Problem, solution: Solution, seed: int) -> Chain:
    """A chain that stands at `solution`."""
    forecast = new_forecast(problem, reload_weights(problem))
    return Chain(
        copy_of(solution),
        new_timing(problem),
        new_timing(problem),
        copy_of(solution),
        copy_of(solution),
        np.array([(np.inf, np.inf, 0, 0)], SCORE),
        np.zeros(1, PRESENT),
        forecast,
        new_layout(problem, forecast.lengths),
        np.zeros(2, GENE),
        forecast.starts.copy(),
        new_rng(seed),
    )


@inner
def copy_preferences(source: Solution, target: Solution) -> None:
    """Copy what steers the greedy choice of lines."""
    for index in range(len(source.weights)):
        target.weights[index] = source.weights[index]
    for material in range(source.preference.shape[0]):
        for line in range(source.preference.shape[1]):
            target.preference[material, line] = source.preference[material, line]


@inner
def time_in_full(p: Problem, chain: Chain, t: Timing, surrogate: Surrogate, learn: bool) -> float:
    """Record a pass in `t`, and keep the solution if it is the best. Gives its surrogate cost."""
    s, best = chain.solution, chain.best
    chain.present[0].effort += run_pass(p, s, t, surrogate, Trial(0, 0.0, 0.0, 0.0), True, learn)
    if t.score[0].cost < chain.best_score[0].cost:
        chain.best_score[0] = t.score[0]
        copy_order(s.sequence, s.counts, best.sequence, best.counts)
        for index in range(len(s.genes)):
            best.genes[index] = s.genes[index]
        copy_preferences(s, best)
    return float(t.score[0].surrogate)


@inner
def take_stock(p: Problem, chain: Chain, heat: Heat) -> None:
    """Describe the present solution, which has just been recorded unless the heat is coarse."""
    s, t, f = chain.solution, chain.timing, chain.forecast
    present = chain.present[0]
    tally = t.tallies[0]
    for job in range(len(p.jobs)):
        least = p.jobs[job].least
        attended = p.process.routes[job].attended if p.rules[0].process else least
        wait = heat.stretch * attended if heat.coarse else t.jobs[job].waited
        met_outage = p.jobs[job].outage_end > 0 and wait > LONGEST_WAIT * least
        f.lengths[job] = least + (0 if met_outage else int(min(wait, LONGEST_WAIT * attended)))
    remember(p, s, f, heat.surrogate)
    present.forecast = forecast_cost(p, s, f, heat.surrogate, np.inf)
    present.overrun_cost = f.overrun_cost[0]
    present.spread = spread(p, s, f) if heat.spread_cost else 0.0
    survey(p, s, f, chain.layout)
    if not heat.coarse:
        present.surrogate = t.score[0].surrogate
        present.retries = t.score[0].retries
        present.waste = waste_of(p, tally, heat.surrogate)
        foreseen = present.forecast + tally.line_cost + heat.surrogate.busy_cost * tally.waited
        present.unforeseen = max(0.0, present.surrogate - foreseen)

"""Simulated annealing (Kirkpatrick and others, 1983) over batch orders and the pass's choices.

Timing a move is dear, and most moves are bad. So the rise in cost that may be accepted is drawn
first, and a move then faces ever dearer tests: the vessels' forecast, a trial that gives up early,
and last the whole timing pass. A chain runs in short slices, each at one temperature.
"""

import math

import numpy as np

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import below, inner, lean_kernel, uniform
from ink_planner.plants.dosing.search.annealing.layout import (
    copy_order,
    draw_run,
    first_difference,
    survey,
)
from ink_planner.plants.dosing.search.annealing.mending import level, seat_pinned
from ink_planner.plants.dosing.search.annealing.moves import exchange, redeal, trade
from ink_planner.plants.dosing.search.annealing.state import (
    SHORT_PLAN,
    Chain,
    Heat,
    copy_preferences,
    take_stock,
    time_in_full,
)
from ink_planner.plants.dosing.search.annealing.tweaks import change_preferences, tweak
from ink_planner.plants.dosing.timing.arrays import (
    NONE,
    Problem,
    Surrogate,
)
from ink_planner.plants.dosing.timing.forecast import (
    forecast_cost,
    remember,
    spread,
)
from ink_planner.plants.dosing.timing.forward_pass import HOPE, Trial, run_pass

LEAD_IN = 1  # jobs per vessel that are timed again before a change in a longer plan
MOVE_EFFORT = 10  # a move takes as long as timing this many tasks, and a share of the jobs


@inner
def _reorder(p: Problem, chain: Chain, heat: Heat) -> int:
    """Change the batch order. Gives the checkpoint to time it from, or NONE to take it back."""
    s, now, rng = chain.solution, chain.layout, chain.rng
    run = draw_run(now, rng, heat.mix.focus)
    draw = uniform(rng)
    if draw < heat.mix.trade:
        trade(p, s, now, rng, run)
    elif draw < heat.mix.trade + heat.mix.redeal:
        redeal(p, s, now, rng, run)
    else:
        exchange(p, s, now, rng, run)
    if draw >= heat.mix.trade and uniform(rng) < heat.mix.level:
        for _ in range(below(rng, len(s.counts))):
            level(p, s, now, chain.starts, rng)
    if p.rules[0].pinned and uniform(rng) < 0.7:
        seat_pinned(p, s, now, chain.starts)
    checkpoint = first_difference(p, s, chain.timing, now)
    if checkpoint == NONE:
        return NONE
    return 0 if len(p.tasks) < SHORT_PLAN else max(0, checkpoint - LEAD_IN * len(s.counts))


@inner
def _forecast_rise(p: Problem, chain: Chain, heat: Heat, most: float) -> tuple[float, float]:
    """How the forecast and the cost of the spread rise; infinite if surely by more than `most`."""
    s = chain.solution
    f = chain.forecast
    present = chain.present[0]
    most_gathered = heat.spread_cost * max(0.25, 25 / len(p.jobs))
    ceiling = present.forecast + most + most_gathered
    cost = forecast_cost(p, s, f, heat.surrogate, ceiling)
    if cost > ceiling:
        return np.inf, 0.0
    if not heat.spread_cost:
        return cost - present.forecast, 0.0
    present.effort += len(p.jobs)
    return cost - present.forecast, heat.spread_cost * (spread(p, s, f) - present.spread)


@inner
def _trial_rise(
    p: Problem, chain: Chain, heat: Heat, checkpoint: int, allowed: float, expected: float
) -> float:
    """How the timed cost rises; maybe infinite if by over `allowed`. `expected` is no waste."""
    s = chain.solution
    t = chain.timing
    present = chain.present[0]
    if not present.retries:
        margin = allowed - expected + present.unforeseen
        trial = Trial(checkpoint, present.waste, margin, heat.most_hope)
        effort = run_pass(p, s, t, heat.surrogate, trial, False, False)
        present.effort += effort
        if not t.score[0].retries:
            return float(t.score[0].surrogate - present.surrogate)
    cost = time_in_full(p, chain, chain.spare_timing, heat.surrogate, False)
    return float(cost - present.surrogate)


@inner
def _is_worth_taking(rise: float, allowed: float) -> bool:
    return rise <= allowed and rise != 0


@inner
def _try_coarsely(p: Problem, chain: Chain, heat: Heat, allowed: float) -> None:
    s = chain.solution
    now = chain.layout
    present = chain.present[0]
    if _reorder(p, chain, heat) != NONE:
        rise, scattering = _forecast_rise(p, chain, heat, allowed)
        if rise + scattering <= allowed:
            present.forecast += rise
            present.spread += scattering / heat.spread_cost if scattering else 0.0
            remember(p, s, chain.forecast, heat.surrogate)
            survey(p, s, chain.forecast, now)
            return
    copy_order(now.sequence, now.counts, s.sequence, s.counts)


@inner
def _try_order(p: Problem, chain: Chain, heat: Heat, allowed: float) -> None:
    s = chain.solution
    now = chain.layout
    present = chain.present[0]
    checkpoint = _reorder(p, chain, heat)
    most = allowed + present.unforeseen + min(heat.most_hope, HOPE * present.waste)
    rise, scattering = (np.inf, 0.0) if checkpoint == NONE else _forecast_rise(p, chain, heat, most)
    overrunning = max(0.0, chain.forecast.overrun_cost[0] - present.overrun_cost)
    promising = rise + scattering <= most and (
        _trial_rise(p, chain, heat, checkpoint, allowed - scattering, rise - overrunning)
        <= allowed - scattering
    )
    if promising:
        # Choices before the checkpoint looked ahead at the old order, so the trial may be wrong.
        cost = time_in_full(p, chain, chain.timing, heat.surrogate, False)
        if cost + scattering <= present.surrogate + allowed:
            take_stock(p, chain, heat)
            return
    copy_order(now.sequence, now.counts, s.sequence, s.counts)
    if promising:
        time_in_full(p, chain, chain.timing, heat.surrogate, False)


@inner
def _try_tweak(p: Problem, chain: Chain, heat: Heat, allowed: float) -> None:
    s, t = chain.solution, chain.timing
    tasks = (0, len(p.tasks))
    if chain.layout.total[1] and uniform(chain.rng) < heat.mix.focus:
        run = chain.layout.runs[draw_run(chain.layout, chain.rng, 1.0)]
        job = p.jobs[s.sequence[run.vessel, run.start + below(chain.rng, run.end - run.start)]]
        tasks = (job.first, job.end)
    first, second = tweak(p, s, t, chain.rng, chain.undo, tasks)
    if first == NONE:
        return
    checkpoint = t.jobs[p.tasks[first].job].checkpoint
    if _is_worth_taking(_trial_rise(p, chain, heat, checkpoint, allowed, 0.0), allowed):
        time_in_full(p, chain, t, heat.surrogate, True)
        take_stock(p, chain, heat)
    else:
        s.genes[first], s.genes[second] = chain.undo[0], chain.undo[1]


@inner
def _try_preferences(p: Problem, chain: Chain, heat: Heat, allowed: float) -> None:
    s, t = chain.solution, chain.timing
    copy_preferences(s, chain.spare)
    change_preferences(p, s, t, chain.rng)
    rise = _trial_rise(p, chain, heat, 0, allowed, 0.0)
    if _is_worth_taking(rise, allowed):
        time_in_full(p, chain, t, heat.surrogate, True)
        take_stock(p, chain, heat)
    elif rise:  # a change without any effect is kept, as it may have one later
        copy_preferences(chain.spare, s)


@lean_kernel
def anneal(problem: Problem, whole: Chain, heat: Heat, iterations: int, most_effort: int) -> int:
    """Run one slice; gives its iterations."""
    p, chain = by_reference(problem), by_reference(whole)
    present = chain.present[0]
    present.effort = 0
    if not heat.coarse:
        time_in_full(p, chain, chain.timing, heat.surrogate, True)
    take_stock(p, chain, heat)
    movable = chain.layout.total[0] > 0
    done = 0
    while done < iterations and len(p.tasks) and (present.effort < most_effort or not done):
        done += 1
        present.effort += MOVE_EFFORT + len(p.jobs) // 6
        allowed = -heat.temperature * math.log(1 - uniform(chain.rng))
        draw = uniform(chain.rng)
        if heat.coarse:
            if movable:
                _try_coarsely(p, chain, heat, allowed)
        elif draw < heat.mix.preference:
            _try_preferences(p, chain, heat, allowed)
        elif draw < heat.mix.preference + heat.mix.tweak or not movable:
            _try_tweak(p, chain, heat, allowed)
        else:
            _try_order(p, chain, heat, allowed)
    if heat.coarse or heat.surrogate.overrun_cost:  # so that there is always a valid plan to show
        true_cost = Surrogate(0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0)
        time_in_full(p, chain, chain.spare_timing, true_cost, False)
    return done

"""Simulated annealing over batch orders and the timing pass's choices, in short slices."""

import math
from typing import NamedTuple

import numpy as np

from ink_planner.core.by_reference import by_reference
from ink_planner.core.compiled import (
    Ints,
    Records,
    below,
    inner,
    lean_kernel,
    new_rng,
    uniform,
)
from ink_planner.plants.dosing.search.annealing.mending import level, seat_pinned
from ink_planner.plants.dosing.search.annealing.moves import (
    Layout,
    copy_order,
    exchange,
    first_difference,
    new_layout,
    redeal,
    survey,
)
from ink_planner.plants.dosing.search.annealing.tweaks import retaste, tweak
from ink_planner.plants.dosing.timing.arrays import (
    GENE,
    NONE,
    SCORE,
    Problem,
    Solution,
    Timing,
    copy_of,
    new_timing,
)
from ink_planner.plants.dosing.timing.forward_pass import Pass, run_pass

REDEAL_SHARE = 0.2
SHORT_PLAN = 400  # tasks; timed from the start, so that early choices see every change
LEAD_IN = 2  # jobs per vessel that are timed again before a change in a longer plan
MOVE_EFFORT = 20  # a move takes as long as timing this many tasks
SURE = 1e300


class Heat(NamedTuple):
    temperature: float = 0.0
    smoothing: float = 0.0
    spread_cost: float = 0.0
    tweak_share: float = 0.0
    taste_share: float = 0.0
    sketching: bool = False  # judge batch orders without timing them
    learn: bool = False  # drop each line override that the greedy choice agrees with


class Chain(NamedTuple):
    """One line of search. Only one thread uses it at a time."""

    solution: Solution
    timing: Timing  # of `solution`, but for its running state and score
    trial: Timing
    spare: Solution  # keeps the taste during a trial
    best: Solution
    best_score: Records
    layout: Layout
    undo: Records
    starts: Ints
    rng: Records


def new_chain(problem: Problem, solution: Solution, seed: int) -> Chain:
    timing = new_timing(problem)
    # A plain problem's trials go on from the recorded marks; others write their own.
    trial = timing if problem.rules[0]["plain"] else new_timing(problem)
    score = np.array([(np.inf, np.inf, 0)], SCORE)
    layout, undo, starts = new_layout(problem), np.zeros(2, GENE), timing.ahead.copy()
    best = copy_of(solution)
    return Chain(
        copy_of(solution),
        timing,
        trial,
        copy_of(best),
        best,
        score,
        layout,
        undo,
        starts,
        new_rng(seed),
    )


@inner
def _copy_taste(source: Solution, target: Solution) -> None:
    for index in range(len(source.weights)):
        target.weights[index] = source.weights[index]
    for material in range(source.taste.shape[0]):
        for line in range(source.taste.shape[1]):
            target.taste[material, line] = source.taste[material, line]


@inner
def _keep_if_best(s: Solution, score: Records, best: Solution, best_score: Records) -> None:
    if score[0].cost < best_score[0].cost:
        best_score[0] = score[0]
        copy_order(s.sequence, s.counts, best.sequence, best.counts)
        for index in range(len(s.genes)):
            best.genes[index] = s.genes[index]
        _copy_taste(s, best)


@inner
def _reorder(p: Problem, chain: Chain) -> int:
    """Change the batch order. Gives the mark to time it from, or NONE to take it back."""
    s, now, rng = chain.solution, chain.layout, chain.rng
    if uniform(rng) < REDEAL_SHARE:
        redeal(p, s, now, rng)
    else:
        exchange(p, s, now, rng)
    for _ in range(below(rng, len(s.counts))):
        level(p, s, now, chain.starts, rng)
    if p.rules[0].pinned and uniform(rng) < 0.7:
        seat_pinned(p, s, now, chain.starts)
    mark = first_difference(p, s, chain.timing, now)
    if mark == NONE:
        return NONE
    return 0 if len(p.tasks) < SHORT_PLAN else max(0, mark - LEAD_IN * len(s.counts))


@lean_kernel
def anneal(problem: Problem, whole: Chain, heat: Heat, iterations: int, most_effort: int) -> int:
    """Run one slice; gives its iterations."""
    p, chain = by_reference(problem), by_reference(whole)
    s, t, now, rng = chain.solution, chain.timing, chain.layout, chain.rng
    smoothing, spread_cost, sketching = heat.smoothing, heat.spread_cost, heat.sketching
    done, effort, present, accepted = 0, 0, SURE, True
    while True:
        if accepted:
            effort += run_pass(
                p, s, t, Pass(True, heat.learn, 0, SURE, SURE, smoothing, spread_cost, sketching)
            )
            present, accepted = t.score[0].guide, False
            survey(p, s, t, now)
            _keep_if_best(s, t.score, chain.best, chain.best_score)
        if done >= iterations or (done and effort >= most_effort) or not len(p.tasks):
            return done
        done, effort = done + 1, effort + MOVE_EFFORT
        draw, mark, first, second = uniform(rng), 0, NONE, NONE
        if draw < heat.taste_share:
            _copy_taste(s, chain.spare)
            retaste(p, s, t, rng)
        elif sketching and not now.total[0]:
            mark = NONE  # every job has started, and a sketch has no timing to aim a tweak at
        elif draw < heat.taste_share + heat.tweak_share or not now.total[0]:
            first, second = tweak(p, s, t, rng, chain.undo)
            mark = NONE if first == NONE else t.jobs[p.tasks[first].job].mark
        else:
            mark = _reorder(p, chain)
        threshold = present - heat.temperature * math.log(1 - uniform(rng))
        if mark != NONE and (sketching or not p.rules[0].plain):
            mark = 0
        while mark != NONE:
            how = Pass(False, False, mark, present, threshold, smoothing, spread_cost, sketching)
            effort += run_pass(p, s, chain.trial, how)
            accepted = chain.trial.score[0].guide <= threshold
            # Choices before the mark looked ahead at the old order, so make sure from the start.
            mark = 0 if accepted and mark and first == NONE else NONE
        if accepted:
            continue
        if draw < heat.taste_share:
            _copy_taste(chain.spare, s)
        elif first != NONE:
            s.genes[first], s.genes[second] = chain.undo[0], chain.undo[1]
        else:
            copy_order(now.sequence, now.counts, s.sequence, s.counts)

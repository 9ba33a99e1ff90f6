"""How a chain behaves at each point of its cooling. The numbers were tuned on generated plants.

A cooling has up to three phases. The *coarse* phase judges by the forecast alone, and settles what
is made when. The *timed* phase follows. Where the plant closes, both let batches overrun closing
at a rising price, as the time warp of Vidal and others (2013) does for routes with time windows:
else one minute too many pushes a batch into the next day, and all that follow it too. A short
*strict* phase then polishes the best valid solution.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ink_planner.plants.dosing.search.annealing.state import SHORT_PLAN, Heat, Mix
from ink_planner.plants.dosing.timing.arrays import NONE, Problem, Solution, Surrogate

Ramp = tuple[float, float]  # the values at the start and the end of a phase

USUAL_JOBS = 40  # a longer plan is a rougher landscape, and needs more heat
LONG_JOBS = 100  # beyond this many, the timed phase cannot spare half its time
REHEAT = 0.7  # each later round starts this much cooler
SETTLED_SHARE = 0.7  # of the timed phase, for which home lines stay
CROWDED_FROM = 2  # materials per shared line
CAUTION = 3.0  # times the usual stretch
PRESSURE = 0.3  # the share of the late orders that a typical change delays
USUAL_WASTE = 1.15  # vessel time over bare work, for guessing which orders will be late


@dataclass(frozen=True)
class Tuning:
    """Temperatures and spread costs count in typical changes, other prices in vessel time."""

    mix: Mix
    coarse_share: float = 0.3  # of the first round
    coarse_heat: Ramp = (0.5, 0.05)
    coarse_spread: float = 4.5
    coarse_lateness: Ramp = (0.03, 1.0)  # the weight of lateness
    coarse_overrun: Ramp = (0.4, 25.0)
    coarse_allowance: float = 0.4
    stretch: float = 0.0  # of a batch, in the coarse phase, for each other vessel that it meets
    heat: Ramp = (0.25, 0.025)
    spread: float = 6.0  # in temperatures
    overrun: Ramp = (2.5, 150.0)
    allowance: float = 0.1
    late_charge: float = 0.0  # so that no order is a few minutes late to save one change
    strict_share: float = 0.05
    busy: float = 0.5
    haste: float = 0.5
    hope: float = 1.0  # the most cleanings that a move in a long plan is thought to save


ROOMY = Tuning(
    Mix(tweak=0.25, preference=0.06, redeal=0.2, level=1.0),
    coarse_share=0.22,
    coarse_spread=3.0,
    hope=1000.0,
)
CROWDED = Tuning(Mix(tweak=0.25, preference=0.04, trade=0.15, redeal=0.2, level=0.7))
DATED = Tuning(
    Mix(tweak=0.05, preference=0.003, trade=0.6, redeal=0.03, level=0.15, focus=0.3),
    coarse_share=0.35,
    coarse_heat=(0.7, 0.1),
    stretch=0.015,
)
# A batch that misses a closing, or an order that must be late, shifts days of work. The timed phase
# cannot undo that, so the coarse phase gets more time and heat, and true prices from its start.
TIGHT = replace(
    DATED,
    coarse_share=0.55,
    coarse_heat=(1.5, 0.07),
    coarse_lateness=(1.0, 1.0),
    coarse_overrun=(3.0, 40.0),
    late_charge=2.0,
)
LONG_AND_TIGHT = replace(TIGHT, coarse_share=0.4)
# The forecast sees neither people nor stock, so more is left to the tweaks.
PROCESS = replace(DATED, mix=DATED.mix._replace(tweak=0.25), coarse_share=0.25)


@dataclass(frozen=True)
class Start:
    """Where a chain starts, and its strategy. Plants differ in which strategy suits them."""

    solution: Solution
    warmth: float = 1.0  # less to stay near it, which also keeps the chain strict
    coarse: bool = False  # it begins with the coarse phase
    settled: bool = False  # its home lines stay until the batch order has had time to suit them
    gathering: float = 1.0  # scales the cost of the spread
    cautious: bool = False  # the coarse phase alone, with ample time for waits


def is_crowded(problem: Problem) -> bool:
    """Whether most materials must be loaded several times."""
    tasks = problem.tasks[
        np.isin(problem.tasks["material"], problem.contested[problem.contested >= 0])
    ]
    ranges = set(tasks[["first_option", "end_option"]].tolist())
    lines = {line for first, end in ranges for line in problem.options["line"][first:end].tolist()}
    return len(np.unique(tasks["material"])) > CROWDED_FROM * max(1, len(lines))


def is_dated(problem: Problem) -> bool:
    """Whether it matters when a batch is made, and not only after which other."""
    releases = problem.jobs["release"][~problem.jobs["started"]]
    return bool(len(problem.orders) or closes(problem) or len(np.unique(releases)) > 1)


def closes(problem: Problem) -> bool:
    """Whether batches must be fitted in before closing or before their vessel goes down."""
    return len(problem.closings) > 1 and not problem.jobs["may_pause"].all()


def _meets_closing(problem: Problem) -> bool:
    """Whether the work is likely to outlast the first open period."""
    free = problem.vessels["step_end"].mean()
    done = free + USUAL_WASTE * problem.jobs["least"].sum() / len(problem.vessels)
    starts = problem.closings["start"]
    return closes(problem) and bool(((free < starts) & (starts < done)).any())


def tuning_for(problem: Problem) -> Tuning:
    rules = problem.rules[0]
    if rules["staffed"] or len(problem.process.needs):
        return PROCESS
    if not is_dated(problem):
        return CROWDED if is_crowded(problem) else ROOMY
    if _meets_closing(problem) or _pressure(problem) > rules["labour"]:
        return LONG_AND_TIGHT if len(problem.jobs) > LONG_JOBS else TIGHT
    return DATED


def _pressure(problem: Problem) -> float:
    """What a second's delay of all vessels costs in lateness, if orders are made by due date."""
    jobs, orders, closings = problem.jobs, problem.orders, problem.closings
    dated = jobs[jobs["order"] != NONE]
    work = np.bincount(dated["order"], dated["least"], len(orders))
    by_due = np.argsort(orders["due"])
    own = closings[problem.vessels["first_closing"][0] :]
    own = own[: int(own["start"].argmax()) + 1]

    def open_time(moments: np.ndarray) -> np.ndarray:
        spans = own[np.searchsorted(own["end"], moments)]
        return np.asarray(np.minimum(moments, spans["start"]) - spans["before"])

    free = open_time(problem.vessels["step_end"]).mean()
    done = free + USUAL_WASTE * np.cumsum(work[by_due]) / len(problem.vessels)
    late = (done > open_time(orders["due"][by_due])) & (work[by_due] > 0)
    return float(orders["rate"][by_due][late].sum())


def _along(ramp: Ramp, share: float) -> float:
    return float(ramp[0] * (ramp[1] / ramp[0]) ** share)


class Cooling:
    """The heats for one problem."""

    def __init__(self, problem: Problem) -> None:
        rules = problem.rules[0]
        self._tuning = tuning_for(problem)
        self._closes = closes(problem)
        self._vessels = len(problem.vessels)
        cleaning = float(rules["typical_cleaning"])
        tenth_of_job = float(rules["typical_job"]) / 10
        labour = float(rules["labour"])
        delay = labour + PRESSURE * _pressure(problem)
        change = max(0.75 * cleaning, delay * tenth_of_job)
        self._worth = change * max(1, len(problem.jobs) / USUAL_JOBS) ** 0.5
        self._vessel_time = change / tenth_of_job / self._vessels
        self._busy = self._closes * self._tuning.busy * labour / self._vessels
        work = max(1, int(problem.jobs["least"].sum()))
        self._haste = self._closes * self._tuning.haste * labour / work
        self._hope = self._tuning.hope * cleaning if len(problem.tasks) >= SHORT_PLAN else math.inf

    def share_at(self, timed: float) -> float:
        """The share of a first round at which that share of its timed phase is over."""
        return self._tuning.coarse_share + timed * (1 - self._tuning.coarse_share)

    def heat(self, start: Start, lap: int, share: float) -> Heat:
        """`share` runs from 0 to 1 in each round, and `lap` counts the rounds."""
        if start.cautious:
            heat = self._coarse(start, share)
            return heat._replace(stretch=CAUTION * heat.stretch)
        coarse_share = self._tuning.coarse_share if start.coarse and not lap else 0.0
        if share < coarse_share:
            return self._coarse(start, share / coarse_share)
        return self._timed(start, lap, (share - coarse_share) / (1 - coarse_share))

    def _coarse(self, start: Start, share: float) -> Heat:
        tuning = self._tuning
        surrogate = Surrogate(
            smoothing=0.7,
            busy_cost=self._busy,
            late_weight=_along(tuning.coarse_lateness, share),
            overrun_cost=self._closes * self._vessel_time * _along(tuning.coarse_overrun, share),
            allowance=self._closes * tuning.coarse_allowance,
            haste=self._haste,
        )
        return Heat(
            self._worth * _along(tuning.coarse_heat, share),
            surrogate,
            tuning.mix,
            spread_cost=start.gathering * tuning.coarse_spread * self._worth,
            coarse=True,
            stretch=tuning.stretch * (self._vessels - 1),
        )

    def _timed(self, start: Start, lap: int, share: float) -> Heat:
        tuning = self._tuning
        hot, cold = tuning.heat
        hot = max(4 * cold, hot * start.warmth * REHEAT**lap)
        temperature = self._worth * _along((hot, cold), share**1.3)
        relaxed = self._closes and start.warmth == 1 and share < 1 - tuning.strict_share
        surrogate = Surrogate(
            smoothing=0.7 - 0.4 * share,
            busy_cost=self._busy * (1 - 0.5 * share),
            overrun_cost=relaxed * self._vessel_time * _along(tuning.overrun, share**1.5),
            allowance=relaxed * tuning.allowance * max(0.0, 1 - share / 0.7),
            haste=self._haste * (1 - 0.7 * share),
            late_charge=tuning.late_charge * self._worth * min(1.0, 2 * share),
        )
        at_home = start.settled and not lap and share < SETTLED_SHARE
        mix = tuning.mix._replace(
            tweak=tuning.mix.tweak * share, preference=0.0 if at_home else tuning.mix.preference
        )
        fading = max(0.0, min(1.0, 3 * (0.8 - share)))
        spread = tuning.spread if start.coarse else tuning.spread / 3
        return Heat(temperature, surrogate, mix, spread * temperature * fading, self._hope)

"""A lower bound on the second objective, true for every plan of the same jobs and the same past.

It leaves out due dates, pins, silos, die changes and stops, so it holds whatever a plan's
tardiness. A product pays one start-up and one cooler emptying, and may be shared between presses.
Durations are added up on a clock that stands while the mill is closed.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ink_planner.core.compiled import Floats
from ink_planner.plants.feed_mill.plant.model import BLEND, GRIND, MIX, NEVER, TOLERANCE, Model
from ink_planner.plants.feed_mill.proof.open_time import OpenTime
from ink_planner.plants.feed_mill.timing.problem import Problem
from ink_planner.plants.feed_mill.timing.records import Mill

WEIGHT_ROUNDS = 400


def with_bound(
    model: Model, summary: Mapping[str, Any], bound: float, *, held: bool
) -> dict[str, Any]:
    """The summary with the bound (in seconds), and the status that follows from it."""
    value = summary[model.objective]
    proven = not (held or summary[model.measure]) and value * 60 <= bound + TOLERANCE
    minutes = value if proven else min(value, math.floor(bound / 60 * 1000) / 1000)
    return {**summary, "lower_bound": minutes, "status": "optimal" if proven else "feasible"}


def lower_bound(problem: Problem) -> float:
    """In seconds."""
    work, clock = problem.work, OpenTime(problem.work.model.hours, problem.work.now)
    mill = clock.applied_to(problem.mill)
    jobs = mill.jobs[: len(problem.jobs)]
    ends, flow, first_entry = _line(mill.line[0], jobs[~jobs["in_silo"]])
    ends = np.maximum(list(map(clock.moment, ends)), _line_free(problem.mill.line[0])).tolist()
    loads, before = _loads(problem), mill.presses["end_before"]
    really_before = problem.mill.presses["end_before"]
    if jobs["in_silo"].any():
        first_entry = work.now
    starts = np.maximum(before, first_entry)
    last_press = _balanced(loads, starts)
    if work.model.objective == "makespan":
        last = clock.moment(max(last_press, _last_job(mill, problem.unpinned_seconds)))
        return max(*ends, really_before.max(initial=0), last)
    # Only a press that is used has to wait for its first job.
    waits = (starts - before)[np.isfinite(loads).any(axis=0)]
    presses = really_before.sum() + (loads.min(axis=1).sum() + waits.min() if len(loads) else 0)
    # Of the closed hours, only those that the last press must sit through are certain.
    presses += max(0, clock.closed_by(last_press) - (really_before - before).max(initial=0))
    if work.model.objective == "total_makespan":
        return float(presses + sum(ends))
    past = sum(a.end - a.start for a in work.past if a.kind in (GRIND, MIX, BLEND)) * 60
    return float(presses + flow + past)


def _line_free(line: Any) -> list[float]:
    return [float(line[name]) for name in ("mill_before", "mixer_1_before", "mixer_2_before")]


def _line(line: Any, jobs: Any) -> tuple[list[float], float, float]:
    """The earliest finish of each machine, the least flow time, and the first entry in a silo."""
    before = _line_free(line)
    if not len(jobs):
        return before, 0.0, NEVER
    start = max(before[0], line["now"], jobs["release"].min())
    to_mixer_2 = jobs["in_mill"] + jobs["mix"]
    # A job that had to wait for mixer 1 spends only its unloading time there before mixing.
    in_mixer_1 = jobs["unload"] + jobs["mix"] + line["mixer_unload"]
    changes = len(set(jobs["product"].tolist())) - 1
    blending = jobs["blend"].sum() + (0 if line["anticipatory"] else changes * line["setup"])
    mill = start + jobs["in_mill"].sum()
    first_mix = max(before[1], start + max(0, jobs["grind"].min() - line["unload_before"]))
    mixer_1 = max(mill + jobs["mix"].min() + line["mixer_unload"], first_mix + in_mixer_1.sum())
    mixer_2 = max(
        mill + (jobs["mix"] + jobs["blend"]).min(),
        max(before[2], start + to_mixer_2.min()) + jobs["blend"].sum() + changes * line["setup"],
    )
    flow = jobs["in_mill"].sum() + in_mixer_1.sum() + blending
    return [mill, mixer_1, mixer_2], flow, start + to_mixer_2.min() + line["transfer"]


def _loads(problem: Problem) -> Floats:
    """The seconds that each press would need for each lot; infinite where it may not."""
    mill, model, seconds = problem.mill, problem.work.model, problem.unpinned_seconds
    jobs = mill.jobs[: len(problem.jobs)]
    closing = np.array([model.closes(press) < NEVER for press in problem.presses], bool)
    # Jobs whose times are not in proportion to their mass each count on their own.
    odd = jobs["in_silo"] | np.array([bool(job.extra) for job in problem.jobs], bool)
    loads = list(seconds[odd & ~jobs["meal"]])
    for product in np.unique(jobs["product"][~odd & ~jobs["meal"]]):
        own = jobs["product"] == product
        goes_on = (own & odd).any() | (
            mill.presses["running"] & (mill.presses["product"] == product)
        )
        change = mill.start_up[product] * ~goes_on + mill.presses["cooler"] * ~closing
        loads.append(seconds[own & ~odd].sum(axis=0) + change)
    return np.array(loads).reshape(len(loads), len(problem.presses))


def _balanced(loads: Floats, starts: Floats) -> float:
    """No press ends after the makespan, so neither does any weighted mean of their ends.

    This is the Lagrangian bound for unrelated machines. Weight shifts to the presses that end last.
    """
    if not len(loads):
        return 0.0
    usable = np.isfinite(loads).any(axis=0)
    loads, starts = loads[:, usable], starts[usable]
    weights, best, lots = np.full(len(starts), 1 / len(starts)), 0.0, np.arange(len(loads))
    for round_ in range(WEIGHT_ROUNDS):
        chosen = (loads * weights).argmin(axis=1)
        ends = starts + np.bincount(chosen, loads[lots, chosen], len(starts))
        best = max(best, float(weights @ ends))
        step = 0.5 * 0.985**round_
        weights = np.maximum(weights * np.exp(step * (ends / max(ends.max(), 1.0) - 1)), 1e-12)
        weights /= weights.sum()
    return best


def _last_job(mill: Mill, seconds: Floats) -> float:
    """The latest of the jobs' own earliest finishes."""
    line, jobs = mill.line[0], mill.jobs[: len(seconds)]
    start = np.maximum(jobs["release"], max(line["now"], line["mill_before"]))
    mixed = start + jobs["in_mill"] + jobs["mix"]
    entry = np.where(jobs["in_silo"], jobs["entry"], mixed + line["transfer"])
    free = np.maximum(mill.presses["end_before"], line["now"])
    pressed = (np.maximum(entry[:, None], free) + seconds).min(axis=1, initial=NEVER)
    return float(np.where(jobs["meal"], mixed + jobs["blend"], pressed).max(initial=0))

"""Re-times the plant around jobs that were dropped on the mill or on a press.

A drop must show at once, so there is no search. A few orders of grinding are timed, and the one
that changes least is kept unless another is clearly better.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.edits import Move, Refused
from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.plants.feed_mill.plant.model import (
    GRIND,
    GRINDING,
    MILL,
    NEVER,
    TOLERANCE,
    to_minutes,
)
from ink_planner.plants.feed_mill.search.draft import Draft, planned_queues
from ink_planner.plants.feed_mill.search.grinding import by_urgency, let_slip
from ink_planner.plants.feed_mill.state.traces import Trace, as_planned
from ink_planner.plants.feed_mill.state.workload import Work
from ink_planner.plants.feed_mill.timing.problem import Problem, Queues

FREE_MINUTES = 10  # a job dropped this far into free time stays there; nearer, it closes up
REORDER_SECONDS = 600  # the line is ordered afresh only where that saves this much
SAME_PRODUCT_BONUSES = (600.0, 1800.0)  # that are tried for the rule of urgency


def drop(work: Work, traces: dict[str, Trace], move: Move) -> Plan:
    plan = work.base
    on_line = move.unit == MILL
    queues = planned_queues(work, work.base)
    bars = {
        name: traces[name].stages[GRIND] if on_line else traces[name].pressings[-1]
        for name in (*move.batches, *queues[move.unit])
    }
    moved = sorted(dict.fromkeys(move.batches), key=lambda name: bars[name].start)
    for unit in {bars[name].unit for name in moved}:
        queues[unit] = [name for name in queues[unit] if name not in moved]
    others = [bars[name] for name in queues[move.unit]]
    place = sum((bar.start + bar.end) / 2 <= move.start for bar in others)
    if not on_line and work.presses[move.unit].resumes:
        place = max(place, 1)
    queues[move.unit][place:place] = moved

    part = {n: GRINDING if on_line and not work.jobs[n].product.meal else "" for n in moved}
    pins = [p for p in plan.pins if p.batch not in part or p.part not in (part[p.batch], GRINDING)]
    draft = Draft(Problem(work, queues, _binding(work, pins, on_line)), ())
    if math.isinf(draft.time()[0]):
        raise Refused(f"Ground jobs lie in the silos of {move.unit}, and must be pressed first.")
    if on_line:
        _refuse_put_off(draft, queues[MILL], moved)
    earliest = draft.timed[moved[0]]["grind_start" if on_line else "need"] / 60
    if move.start > earliest + FREE_MINUTES and _is_free(others, move.start, bars[moved[0]]):
        pins.append(Pin(moved[0], "time", to_minutes(move.start * 60), part[moved[0]]))
        draft = Draft(Problem(work, queues, _binding(work, pins, on_line)), ())
    if not on_line:
        presses = {move.unit, *(bars[name].unit for name in moved)}
        queues = _follow_presses(draft, queues, presses, traces)
    draft.time(queues)
    _refuse_breach(draft, [pin for pin in pins if pin.aspect == "time" and pin.batch not in moved])
    if isinstance(bound := plan.summary.get("lower_bound"), float):
        draft.bound = bound * 60  # the same jobs and the same past
    result = draft.plan("by hand")
    aspects = ("position",) if on_line else ("press", "position")
    pins += (Pin(name, aspect, 0, part[name]) for name in moved for aspect in aspects)
    return replace(result, pins=as_planned(result, pins))


def _binding(work: Work, pins: Sequence[Pin], on_line: bool) -> list[Pin]:
    """Pinned times hold. Pinned places make way for the drop, and are counted afresh."""
    return [
        pin
        for pin in pins
        if pin.aspect == "time"
        or (not on_line and (pin.part == GRINDING or work.model.jobs[pin.batch].product.meal))
    ]


def _is_free(others: Sequence[Activity], start: float, bar: Activity) -> bool:
    return not any(o.start < start + bar.end - bar.start and start < o.end for o in others)


def _follow_presses(
    draft: Draft, queues: Queues, presses: set[str], traces: dict[str, Trace]
) -> Queues:
    was = {name: traces[name].stages[GRIND].start * 60 for name in queues[MILL]}
    gentle = (queues, let_slip(draft, queues, presses, was))
    afresh = (by_urgency(draft, queues, bonus) for bonus in SAME_PRODUCT_BONUSES)
    choices = [*((q, 0) for q in gentle), *((q, REORDER_SECONDS) for q in afresh)]

    def rank(choice: tuple[Queues, int]) -> tuple[float, float, float]:
        breach, lateness, objective = draft.time(choice[0])
        return breach, lateness, objective + choice[1]

    return min(choices, key=rank)[0]


def _refuse_put_off(draft: Draft, listed: list[str], moved: list[str]) -> None:
    ground = draft.ground_order
    jobs = draft.problem.jobs
    for name in moved:
        if ground.index(name) > listed.index(name):
            first = jobs[draft.problem.number[ground[ground.index(name) - 1]]].name
            raise Refused(
                f"{name} cannot be ground before {first}, which is ahead of it on its press and "
                "must go through the silos first. Move it on its press instead."
            )


def _refuse_breach(draft: Draft, times: Sequence[Pin]) -> None:
    label = draft.problem.work.model.clock.label
    jobs = draft.problem.mill.jobs
    timed = draft.timed
    for name, job in timed.items():
        if job["finish"] >= NEVER:
            raise Refused(f"{name} would not be done before a stop until further notice.")
        on_its_way = job["in_silo"] and job["entry"] > draft.problem.work.now
        if on_its_way and jobs[job["gate"]]["finish"] > job["entry"] + TOLERANCE / 2:
            raise Refused(f"{name} is on its way to a silo that would then have no room.")
    for pin in times:
        if (job := timed.get(pin.batch)) is not None:
            on_line = pin.part == GRINDING or job["meal"]
            start = job["grind_start" if on_line else "start"]
            if start > float(pin.value) * 60 + TOLERANCE / 2:
                raise Refused(
                    f"{pin.batch} is pinned to start at {label(float(pin.value))}, and could then "
                    f"start only at {label(start / 60)}. Free its start time first."
                )

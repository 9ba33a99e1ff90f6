"""What each main unit is doing now, and which mark is to be made on it next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ink_planner.core import events
from ink_planner.core.chart import Style
from ink_planner.core.clock import Clock, span_label
from ink_planner.core.shift.progress import (
    HELD,
    RUNNING,
    UNMARKED,
    WAITING,
    Progress,
)

DOWN, IDLE, CLEANING, CLOSED = "down", "idle", "cleaning", "closed"
NEXT = "next"
GRACE_MINUTES = 5  # after which something that was due is overdue


class DueMark(NamedTuple):
    time: float  # as planned
    kind: str  # one of `events.MARKS`
    batch: str


@dataclass(frozen=True, slots=True)
class UnitNow:
    unit: str
    state: str  # RUNNING, HELD, DOWN, CLEANING, CLOSED, IDLE or NEXT
    batch: str = ""  # what is in it
    order: str = ""
    colour: str = ""
    step: str = ""
    timing: str = ""  # when that should end
    share: float = 0  # of the batch's time that has passed, 0 to 1
    overdue: bool = False
    following: str = ""
    marks: tuple[DueMark, ...] = ()  # the likeliest first; at most two


def units_now(progress: Progress, now: float) -> list[UnitNow]:
    """One for each main lane of the chart, and one for each batch in a buffer.

    A plant that is one line, with several batches on it at a time, gets one for each of those,
    and one for the batch that is next.
    """
    units = [lane.unit for lane in progress.chart.lanes if lane.main]
    if len(units) == 1 and not progress.outside and _overlap(progress, units[0]):
        return _line_now(progress, units[0], now)
    found = [_unit_now(progress, u, *_open_batches(progress, u, now), now) for u in units]
    groups = {lane.unit: lane.group for lane in progress.chart.lanes}
    for name, bar in sorted(progress.outside.items(), key=lambda each: each[1].end):
        is_open = progress.phase(name, now) in (RUNNING, HELD) and name not in progress.scrapped
        if is_open and progress.has_left(name, now):
            found.append(
                replace(_unit_now(progress, groups[bar.unit], [name], (), now), following="")
            )
    return found


def near_label(clock: Clock, at: float, now: float) -> str:
    """`14:20` on the day of `now`, `Wed 14:20` within a week of it, and else with its date."""
    day, time = clock.day_and_time(at)
    if day == clock.day_and_time(now)[0]:
        return time
    soon = clock.start and -24 * 60 < at - now < 6 * 24 * 60
    return f"{day.split()[0]} {time}" if soon else f"{day} {time}"


def until_label(clock: Clock, end: float, now: float) -> str:
    """`until 14:20`, or `until further notice`."""
    return f"until {'further notice' if end == math.inf else near_label(clock, end, now)}"


def _overlap(progress: Progress, unit: str) -> bool:
    stays = [progress.stays[name] for name in progress.sequences.get(unit, ())]
    return any(later.start < earlier.end - 1 for earlier, later in pairwise(stays))


def _line_now(progress: Progress, unit: str, now: float) -> list[UnitNow]:
    inside, coming = _open_batches(progress, unit, now)
    if not inside:
        return [_unit_now(progress, unit, (), coming, now)]
    found = [replace(_unit_now(progress, unit, [name], (), now), following="") for name in inside]
    if coming:
        waiting = _unit_now(progress, unit, (), coming, now)
        start = near_label(progress.chart.clock, progress.stays[coming[0]].start, now)
        found.append(
            UnitNow(
                unit=unit,
                state=NEXT,
                batch=coming[0],
                order=progress.order_name(coming[0]),
                timing=f"{'was to start' if waiting.overdue else 'starts'} {start}",
                overdue=waiting.overdue,
                marks=waiting.marks,
            )
        )
    return found


def _unit_now(
    progress: Progress, unit: str, inside: Sequence[str], coming: Sequence[str], now: float
) -> UnitNow:
    clock, stays = progress.chart.clock, progress.stays
    marks = _due_marks(progress, inside, coming, now)
    state, step, until = _state(progress, unit, inside, now)
    following = "Nothing more is planned"
    if coming:
        following = f"Next: {coming[0]} at {near_label(clock, stays[coming[0]].start, now)}"
    timing = "" if until is None else until_label(clock, until, now)
    if not inside:
        behind = now - stays[coming[0]].start if coming else 0
        overdue = behind > GRACE_MINUTES and state != DOWN
        timing = f"start is {span_label(behind)} overdue" if overdue else timing
        # A batch whose marks belong to another unit may be passing through this one.
        passing = step if state == RUNNING else ""
        step = "Passing through" if passing else step
        order = progress.order_name(passing)
        return UnitNow(unit, state, passing, order, "", step, timing, 0, overdue, following, marks)
    name = inside[0]
    stay = stays[name]
    ends = "ends"
    if name in progress.outside and not progress.has_left(name, now):
        stay = stay._replace(end=progress.outside[name].start)
        ends = "leaves"
    overdue = now - stay.end > GRACE_MINUTES and state == RUNNING
    if name not in progress.held:
        timing = f"{'was to end' if now > stay.end else ends} {near_label(clock, stay.end, now)}"
    return UnitNow(
        unit=unit,
        state=state,
        batch=name,
        order=f"+{len(inside) - 1} more" if len(inside) > 1 else progress.order_name(name),
        colour=progress.bars[name].colour if name in progress.bars else "",
        step=step,
        timing=timing,
        share=min(max((now - stay.start) / max(stay.end - stay.start, 1), 0), 1),
        overdue=overdue,
        following=following,
        marks=marks,
    )


def _open_batches(progress: Progress, unit: str, now: float) -> tuple[list[str], list[str]]:
    """The batches in the unit, and those still to start on it."""
    phases = {name: progress.phase(name, now) for name in progress.sequences.get(unit, ())}
    inside = [name for name, phase in phases.items() if phase in (RUNNING, HELD)]
    inside = [name for name in inside if not progress.has_left(name, now)]
    return inside, [name for name, phase in phases.items() if phase == WAITING]


def _due_marks(
    progress: Progress, inside: Sequence[str], coming: Sequence[str], now: float
) -> tuple[DueMark, ...]:
    due: list[DueMark] = []
    fallback: list[DueMark] = []
    # A batch that goes on in a buffer is marked done there. Here the next start tells of it.
    goes_on = inside and inside[0] in progress.outside and not progress.has_left(inside[0], now)
    if inside and not goes_on:
        stay = progress.stays[inside[0]]
        due.append(DueMark(stay.end, events.DONE, inside[0]))
    unmarked = [name for name in inside if not progress.marks.get(name, UNMARKED).started]
    if unmarked and unmarked[-1] not in progress.held:
        stay = progress.stays[unmarked[-1]]
        start = DueMark(stay.start, events.STARTED, unmarked[-1])
        # Late in a batch that is only assumed to run, its end is the likelier report.
        end = progress.outside[unmarked[-1]].start if unmarked[-1] in progress.outside else stay.end
        if now < (stay.start + end) / 2:
            return start, *due
        fallback.append(start)
    if coming:
        start = DueMark(progress.stays[coming[0]].start, events.STARTED, coming[0])
        if goes_on:
            if now >= (progress.stays[inside[0]].start + progress.outside[inside[0]].start) / 2:
                due.append(start)
        elif not inside or start.time < due[0].time:  # batches may overlap on a line
            due.append(start)
        if not inside and start.time < now:
            due.append(DueMark(progress.stays[coming[0]].end, events.DONE, coming[0]))
    return (*sorted(due), *fallback)[:2]


def _state(
    progress: Progress, unit: str, inside: Sequence[str], now: float
) -> tuple[str, str, float | None]:
    """The unit's state, what it is doing in words, and until when.

    For work on a batch that is not `inside`, the words are that batch's name.
    """
    for stop in progress.stops:
        if stop.unit == unit and not stop.material and stop.start <= now < stop.end:
            return DOWN, stop.reason or "Broken down", stop.end
    if inside and inside[0] in progress.held:
        return HELD, progress.held[inside[0]], None
    closed = next((end for start, end in progress.chart.closed if start <= now < end), None)
    if inside:
        return RUNNING, _step(progress, inside[0], now, closed is not None), None
    for bar in progress.chart.bars:
        if bar.unit == unit and bar.start <= now < bar.end:
            if bar.style in (Style.CLEANING, Style.HARD_CLEANING):
                return CLEANING, bar.label[:1].upper() + bar.label[1:], bar.end
            if bar.style is Style.WORK:
                return RUNNING, bar.batch or bar.label, bar.end
    return (IDLE, "", None) if closed is None else (CLOSED, "", closed)


def _step(progress: Progress, batch: str, now: float, closed: bool) -> str:
    if now >= progress.stays[batch].end:
        return "Not yet marked done"
    own = [a for a in progress.plan.activities if a.batch == batch and a.start <= now < a.end]
    if not own:
        return "Stands until opening" if closed else "Waiting"
    return progress.planner.describe_step(own)

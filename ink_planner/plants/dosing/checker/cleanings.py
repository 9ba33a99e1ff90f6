"""Finds room for the cleanings that a plan leaves out, and tells hard ones from soft."""

from bisect import insort
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.checker.audit import SLACK, Audit, Change, Item, in_order, lasting
from ink_planner.plants.dosing.checker.hours import first_hit
from ink_planner.plants.dosing.checker.people import Stint, manned, short_handed
from ink_planner.plants.dosing.plant.activities import CLEANING, extras_of

_MOST_PLACINGS = 2000  # tried for each order


class _Gap(NamedTuple):
    change: Change
    start: int
    end: int


def place_omitted(audit: Audit) -> None:
    gaps = [
        _Gap(change, max(0, change.previous.end) if change.previous else 0, change.following.start)
        for change in audit.changes
        if change.item is None and change.following
    ]
    starts = _best_placing(audit, gaps) if gaps else {}
    for change, opens, closes in gaps:
        assert change.following
        if change not in starts and not change.following.past:
            _report_no_room(audit, _Gap(change, opens, closes))
            continue
        start = starts.get(change, min(opens, closes))
        end = min(start + change.cleaning.seconds, closes)
        details = {} if change in starts else {"short": True}  # the past had no time for it
        # Only among activities of no length at one moment does the position decide.
        if change.previous and change.previous.start == end:
            position = change.previous.position + 0.5
        else:
            position = change.following.position - 0.5
        change.item = Item(
            Activity(CLEANING, change.unit, start / 60, end / 60, details=details),
            position,
            start,
            end,
            people=change.cleaning.people,
            priming=change.cleaning.priming,
        )
        audit.items.append(change.item)


def _best_placing(audit: Audit, gaps: list[_Gap]) -> dict[Change, int]:
    """With a cap or people the order matters: try the usual, then favour what did not fit."""
    orders: Sequence[Callable[[_Gap], int]] = (
        lambda gap: gap.end,
        lambda gap: gap.end - gap.change.cleaning.seconds,
        lambda gap: gap.start,
    )
    best = _place(audit, sorted(gaps, key=orders[0]))
    if len(best) == len(gaps) or (
        audit.model.max_parallel_cleanings is None and not audit.model.staffed
    ):
        return best
    for order in orders:
        ordered = sorted(gaps, key=order)
        for _ in range(max(1, min(len(gaps), _MOST_PLACINGS // len(gaps)))):
            starts = _place(audit, ordered)
            if len(starts) == len(gaps):
                return starts
            best = max(best, starts, key=len)
            ordered.sort(key=lambda gap: gap.change in starts)
    return best


def _place(audit: Audit, gaps: Sequence[_Gap]) -> dict[Change, int]:
    spans = ((item.start, item.attended_until) for item in audit.cleanings)
    running = sorted(span for span in spans if span[0] < span[1])
    stints = manned(audit.items)
    starts = {}
    for gap in gaps:
        if (start := _earliest(audit, gap, running, stints)) is not None:
            starts[gap.change] = start
            if (end := min(start + gap.change.cleaning.attended, gap.end)) > start:
                insort(running, (start, end))
                stints.append(Stint(start, end, gap.change.cleaning.people))
    return starts


def _earliest(
    audit: Audit, gap: _Gap, running: Sequence[Span], stints: Sequence[Stint]
) -> int | None:
    model, start, cleaning = audit.model, gap.start, gap.change.cleaning
    while start <= gap.end and start + cleaning.seconds <= gap.end + SLACK:
        end = min(start + cleaning.seconds, gap.end)
        attended = min(start + cleaning.attended, gap.end)
        stop = (
            first_hit(model.calendar.closed, start, end)
            or first_hit(model.down(gap.change.unit), start, end)
            or _crowded(running, start, attended, model.max_parallel_cleanings)
            or short_handed(audit, stints, Stint(start, attended, cleaning.people))
        )
        if not stop:
            return start
        start = stop[1]
    return None


def _crowded(running: Sequence[Span], start: int, end: int, most: int | None) -> Span | None:
    """The first stretch between `start` and `end` in which no further cleaning may run."""
    if most is None or start == end:
        return None
    near = [span for span in running if span[0] < end and span[1] > start]
    for moment in (max(start, begins) for begins, _ in near):
        ends = [ends for begins, ends in near if begins <= moment < ends]
        if len(ends) >= most:
            return moment, min(ends)
    return None


def _report_no_room(audit: Audit, gap: _Gap) -> None:
    change, room = gap.change, max(0, gap.end - gap.start)
    assert change.following
    if room < change.cleaning.seconds:
        cause = f"only {lasting(room)} are free"
    else:
        people = "busy people, " * bool(change.cleaning.people)
        cause = f"{people}closed hours, downtime or max_parallel_cleanings leave no room"
    audit.report(
        "cleaning",
        f"{change.unit} needs {change.cleaning.name} ({lasting(change.cleaning.seconds)}) from "
        f"{change.before or 'empty'} to {change.after} before {change.following.name} at "
        f"{audit.at(gap.end)}, but {cause}.",
    )


def completed(audit: Audit) -> tuple[Activity, ...]:
    """The plan's activities with all that the checker derived. They keep their order if it can."""
    for change in audit.changes:
        if (item := change.item) is None:
            continue
        change.hard = _is_hard(audit, item, change)
        derived = {"cleaning": change.cleaning.name, "from": change.before, "to": change.after}
        details = {**derived, **item.activity.details, "to": change.after, "hard": change.hard}
        if not item.past:
            details.pop("people", None)
            details.pop("priming", None)
            details |= extras_of(change.cleaning)
        if details != item.activity.details:
            item.activity = replace(item.activity, details=details)
    if any(item.position % 1 for item in audit.items):
        audit.items.sort(key=in_order)
    return (*[item.activity for item in audit.items], *audit.unreadable)


def _is_hard(audit: Audit, cleaning: Item, change: Change) -> bool:
    """Whether a vessel waits for it: its dose starts late, and no longer dose hides that."""
    dose = change.following
    if not isinstance(dose, Item) or cleaning.start == cleaning.end:
        return False
    if dose.ready >= cleaning.end or dose.start > cleaning.end + SLACK:
        return False
    beside = [
        item
        for item in audit.stays[dose.activity.batch].items
        if item.operation and dose.operation and item.operation.step == dose.operation.step
    ]
    idle = not any(item.start < cleaning.end <= item.end for item in beside)
    return idle or all(item.end < dose.end for item in beside if item is not dose)

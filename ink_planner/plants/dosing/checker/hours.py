"""Closed hours, downtime and the cap on simultaneous cleanings."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import takewhile
from operator import itemgetter

from ink_planner.core.calendar import Span, merged
from ink_planner.plants.dosing.checker.audit import Audit, Item, Stay
from ink_planner.plants.dosing.plant.activities import DELAY
from ink_planner.plants.dosing.plant.model import FOREVER

_end = itemgetter(1)


def first_hit(spans: Sequence[Span], start: int, end: int) -> Span | None:
    """The first of these ordered spans that shares time with `start` to `end`."""
    place = bisect_right(spans, start, key=_end)
    return spans[place] if start < end and place < len(spans) and spans[place][0] < end else None


def check_hours(audit: Audit) -> None:
    model = audit.model
    late_hours = [span for stay in audit.stays.values() if (span := _late_hours(audit, stay))]
    for item in audit.cleanings:
        _check_open(audit, item, late_hours)
        _check_up(audit, item, item.activity.unit)
    for stay in audit.stays.values():
        closes = first_hit(model.calendar.closed, stay.start, stay.end)
        if closes:
            audit.overtime += _closed_seconds(audit, stay)
        if (stay.end <= audit.now and stay.past) or not (closes or model.downtime):
            continue
        found = len(audit.violations)
        own_hours = [span for span in [_late_hours(audit, stay)] if span]
        for item in stay.items:
            if item.activity.kind == DELAY:
                continue
            if closes:
                _check_open(audit, item, own_hours)
            if item.activity.unit != stay.vessel:
                _check_up(audit, item, item.activity.unit)
            _check_up(audit, item, stay.vessel)
            if item.content:
                _check_up(audit, item, item.content, material=True)
        # After a mishap a started batch has no choice but to stand until it can go on.
        if not (model.batches_may_pause or stay.past or len(audit.violations) > found):
            _check_unbroken(audit, stay, closes)


def _late_hours(audit: Audit, stay: Stay) -> Span | None:
    """The closed time in which a started batch may be worked on.

    That is all of the closed hours in which it was started, or else the overtime that it ends in.
    """
    if not stay.past or stay.end <= audit.now:
        return None
    closed = audit.model.calendar.closed_since(stay.start)
    marks = audit.marks.get(stay.name)
    if marks and marks.started and (span := first_hit(closed, stay.start, stay.start + 1)):
        return span
    span = first_hit(closed, stay.end - audit.model.overtime, stay.end)
    return (span[0], stay.end) if span and stay.end <= span[0] + audit.model.overtime else None


def _closed_seconds(audit: Audit, stay: Stay) -> int:
    work = merged((i.start, i.end) for i in stay.items if i.activity.kind != DELAY)
    closed = takewhile(lambda span: span[0] < stay.end, audit.model.calendar.closed)
    return sum(max(0, min(b, d) - max(a, c)) for a, b in closed for c, d in work)


def _check_open(audit: Audit, item: Item, allowed: Sequence[Span]) -> None:
    """Work that is under way may run on."""
    start = item.start
    while not item.past and (closed := first_hit(audit.model.calendar.closed, start, item.end)):
        start, end = max(start, closed[0]), min(item.end, closed[1])
        if not any(first <= start and end <= last for first, last in allowed):
            when = audit.at(start)
            audit.report("hours", f"{item.name} runs at {when}, when the plant is closed.")
            return
        start = end


def _check_up(audit: Audit, item: Item, name: str, *, material: bool = False) -> None:
    spans = audit.model.down(name, material=material)
    start = max(item.start, audit.now) if item.past else item.start
    if spans and (stop := first_hit(spans, start, item.end)):
        until = "further notice" if stop[1] >= FOREVER else audit.at(stop[1])
        audit.report(
            "downtime",
            f"{item.name} runs at {audit.at(max(start, stop[0]))}, when {name} is "
            f"{'not available' if material else 'down'} until {until}.",
        )


def _check_unbroken(audit: Audit, stay: Stay, closes: Span | None) -> None:
    stop = closes or first_hit(audit.model.down(stay.vessel), stay.start, stay.end)
    if stop:
        audit.report(
            "pause",
            f"{stay.name} stands in {stay.vessel} at {audit.at(max(stay.start, stop[0]))}, when "
            f"{'the plant is closed' if closes else 'the vessel is down'}. "
            "batches_may_pause is no.",
        )


def check_cap(audit: Audit) -> None:
    if (most := audit.model.max_parallel_cleanings) is None:
        return
    running: list[Item] = []
    for item in sorted(audit.cleanings, key=lambda item: item.start):
        if item.start == item.end:
            continue
        running = [*(other for other in running if other.end > item.start), item]
        if len(running) > most and not item.past:
            units = ", ".join(other.activity.unit for other in running)
            audit.report(
                "parallel cleanings",
                f"{len(running)} cleanings run at {audit.at(item.start)} ({units}); "
                f"max_parallel_cleanings is {most}.",
            )

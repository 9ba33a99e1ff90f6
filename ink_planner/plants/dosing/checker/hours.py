"""Closed hours, downtime and the cap on simultaneous cleanings."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby, takewhile
from operator import itemgetter

from ink_planner.core.calendar import Span, merged
from ink_planner.plants.dosing.checker.audit import Audit, Item, Stay
from ink_planner.plants.dosing.plant.activities import DELAY, DOSE, SETTLED
from ink_planner.plants.dosing.plant.model import FOREVER

_end = itemgetter(1)


def first_hit(spans: Sequence[Span], start: int, end: int) -> Span | None:
    """The first of these ordered spans that shares time with `start` to `end`."""
    place = bisect_right(spans, start, key=_end)
    return spans[place] if start < end and place < len(spans) and spans[place][0] < end else None


def check_hours(audit: Audit) -> None:
    model = audit.model
    late_hours = {name: _late_hours(audit, stay) for name, stay in audit.stays.items()}
    all_late_hours = [span for spans in late_hours.values() for span in spans]
    for item in audit.cleanings:
        _check_open(audit, item, all_late_hours)
        _check_up(audit, item, item.activity.unit)
    for name, stay in audit.stays.items():
        closes = first_hit(model.calendar.closed, stay.start, stay.finish)
        if closes:
            audit.overtime += _closed_seconds(audit, stay)
        if (stay.finish <= audit.now and stay.past) or not (closes or model.downtime):
            continue
        found = len(audit.violations)
        for item in stay.items:
            if item.activity.kind == DELAY:
                continue
            if closes and not _is_unattended(item):
                _check_open(audit, item, late_hours[name])
            if item.activity.unit != stay.vessel:
                _check_up(audit, item, item.activity.unit)
            if not item.is_outside:
                _check_up(audit, item, stay.vessel)
            if item.content and item.activity.kind == DOSE:
                _check_up(audit, item, item.content, material=True)
        # After a mishap a started batch has no choice but to stand until it can go on.
        if not (model.batches_may_pause or stay.past or len(audit.violations) > found):
            _check_unbroken(audit, stay)


def _is_unattended(item: Item) -> bool:
    return item.operation is not None and item.operation.unattended


def _late_hours(audit: Audit, stay: Stay) -> list[Span]:
    """The closed time in which a started batch may be worked on.

    That is all of the closed hours in which it was started, or else the overtime that it ends in.
    A batch of several stretches has the overtime for which the replay has settled its work.
    """
    if not stay.past or stay.finish <= audit.now:
        return []
    closed, overtime = audit.model.calendar.closed_since(stay.start), audit.model.overtime
    marks = audit.marks.get(stay.name)
    began_in = first_hit(closed, stay.start, stay.start + 1) if marks and marks.started else None
    if audit.model.recipe_of(stay.batch).staged:
        settled = (item for item in stay.items if SETTLED in item.activity.details)
        spans = {first_hit(closed, item.start, item.end) for item in settled} if overtime else ()
        late = [(span[0], span[0] + overtime) for span in spans if span]
        return [*late, began_in] if began_in else late
    if began_in:
        return [began_in]
    span = first_hit(closed, stay.end - overtime, stay.end)
    return [(span[0], stay.end)] if span and stay.end <= span[0] + overtime else []


def _closed_seconds(audit: Audit, stay: Stay) -> int:
    attended = (i for i in stay.items if i.activity.kind != DELAY and not _is_unattended(i))
    work = merged((item.start, item.end) for item in attended)
    closed = takewhile(lambda span: span[0] < stay.finish, audit.model.calendar.closed)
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


def _check_unbroken(audit: Audit, stay: Stay) -> None:
    """Only an unattended step lets a batch stand in its vessel while the plant is closed."""
    operations = [(item.operation, item) for item in stay.items if item.operation]
    operations.sort(key=lambda each: each[0].step)
    closes = None
    for bound, run in groupby(operations, lambda each: each[0].bound_by_hours):
        items = [item for _, item in run]
        span = min(item.start for item in items), max(item.end for item in items)
        closes = closes or (first_hit(audit.model.calendar.closed, *span) if bound else None)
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
        if item.start == item.attended_until:
            continue
        running = [*(other for other in running if other.attended_until > item.start), item]
        if len(running) > most and not item.past:
            units = ", ".join(other.activity.unit for other in running)
            audit.report(
                "parallel cleanings",
                f"{len(running)} cleanings run at {audit.at(item.start)} ({units}); "
                f"max_parallel_cleanings is {most}.",
            )

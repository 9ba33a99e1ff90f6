"""Closed hours, downtime and the cap on simultaneous cleanings."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter

from ink_planner.core.calendar import Span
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
    for item in audit.cleanings:
        _check_open(audit, item)
        _check_up(audit, item, item.activity.unit)
    for stay in audit.stays.values():
        if stay.name in audit.recorded:
            continue
        closes = first_hit(model.calendar.closed, stay.start, stay.end)
        if not closes and not model.downtime:
            continue
        found = len(audit.violations)
        for item in stay.items:
            if item.activity.kind == DELAY:
                continue
            if closes:
                _check_open(audit, item)
            if item.activity.unit != stay.vessel:
                _check_up(audit, item, item.activity.unit)
            _check_up(audit, item, stay.vessel)
            if item.content:
                _check_up(audit, item, item.content, material=True)
        disturbed = any(stay.start <= at <= stay.end for at in audit.event_times)
        if not (model.batches_may_pause or disturbed or len(audit.violations) > found):
            _check_unbroken(audit, stay, closes)


def _check_open(audit: Audit, item: Item) -> None:
    if closed := first_hit(audit.model.calendar.closed, item.start, item.end):
        when = audit.at(max(item.start, closed[0]))
        audit.report("hours", f"{item.name} runs at {when}, when the plant is closed.")


def _check_up(audit: Audit, item: Item, name: str, *, material: bool = False) -> None:
    spans = audit.model.down(name, material=material)
    if spans and (stop := first_hit(spans, item.start, item.end)):
        until = "further notice" if stop[1] >= FOREVER else audit.at(stop[1])
        audit.report(
            "downtime",
            f"{item.name} runs at {audit.at(max(item.start, stop[0]))}, when {name} is "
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
        if len(running) > most:
            units = ", ".join(other.activity.unit for other in running)
            audit.report(
                "parallel cleanings",
                f"{len(running)} cleanings run at {audit.at(item.start)} ({units}); "
                f"max_parallel_cleanings is {most}.",
            )

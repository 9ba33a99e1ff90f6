"""The one record of when each unit is down: the tables' downtime with the journal's word on it."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ink_planner.core.records import Event
from ink_planner.core.running.history import Stop
from ink_planner.core.running.journal import in_force, told_at

DOWN, NO_MATERIAL, BACK = "down", "no-material", "back"
# A return that was reported, or that the tables plan, can be moved later by this much. Beyond it,
# "back in service" is taken to belong to a stop that has not been reported yet.
LONGEST_OVERRUN_MINUTES = 12 * 60


def downtime_record(
    planned: Iterable[Stop],
    events: Sequence[Event],
    materials: Collection[str] = (),
    *,
    format_1_adds: bool = False,
) -> tuple[Stop, ...]:
    """Entries count in the order of happening, so the order of telling makes no difference.

    `materials` are the names that mean a material where a `down` entry gives them. With
    `format_1_adds`, a stop of format 1 adds to the earlier ones, as its plan was made that way.
    """
    stops = list(planned)
    entries = in_force(events, DOWN, NO_MATERIAL, BACK)
    for number, event in sorted(entries, key=lambda entry: entry[1].at):
        if event.kind == BACK:
            _take_return(stops, number, event)
        elif format_1_adds and event.told is None:
            stops.append(_stop_of(number, event, materials))
        else:
            _take_stop(stops, _stop_of(number, event, materials), events)
    return tuple(stop for stop in stops if stop.start < stop.end)


def unit_of(event: Event) -> str:
    """The unit or material of a `down`, `no-material` or `back` entry."""
    name: str = event.values["material" if event.kind == NO_MATERIAL else "unit"]
    return name


def _stop_of(number: int, event: Event, materials: Collection[str]) -> Stop:
    name = unit_of(event)
    until = event.values.get("until")
    return Stop(
        name,
        event.at,
        math.inf if until is None else until,
        event.values.get("reason") or "",
        event.kind == NO_MATERIAL or name in materials,
        number,
    )


def _take_stop(stops: list[Stop], new: Stop, events: Sequence[Event]) -> None:
    """A report on a unit that is down already is a later word on when it returns."""
    announced = told_at(events[new.entry - 1]) < new.start
    known = False
    for place, stop in enumerate(stops):
        if (stop.unit, stop.material) != (new.unit, new.material):
            continue
        lasts = new.start < stop.end or (new.start == stop.end and not stop.confirmed)
        # A stop that was announced ahead says nothing of another that it happens to fall in.
        apart = announced and new.start > stop.start
        if stop.start <= new.start and lasts and not apart:
            reason = new.reason or stop.reason
            stops[place] = replace(new, start=stop.start, reason=reason)
            known = True
    if not known:
        stops.append(new)


def _take_return(stops: list[Stop], number: int, event: Event) -> None:
    name = unit_of(event)
    begun = [n for n, stop in enumerate(stops) if stop.unit == name and stop.start <= event.at]
    ended = [n for n in begun if event.at <= stops[n].end]
    if begun and not ended:
        last = max(begun, key=lambda n: stops[n].end)
        if _ran_over(stops[last], number, event.at):
            ended = [last]
    for place in ended:
        reported = event.at <= told_at(event)
        stops[place] = replace(stops[place], end=event.at, entry=number, confirmed=reported)


def _ran_over(stop: Stop, number: int, back_at: float) -> bool:
    """Whether a return after a stop's end means that the stop lasted until then."""
    if stop.confirmed and stop.entry > number:
        return False  # that return was told later, to correct this one
    only_expected = stop.entry > 0 and not stop.confirmed
    return only_expected or back_at - stop.end <= LONGEST_OVERRUN_MINUTES


def overdue(stops: Iterable[Stop], now: float) -> list[Stop]:
    """Reported stops whose expected end has passed without a word, and without a later stop."""
    last = {(s.unit, s.material): s for s in sorted(stops, key=lambda s: s.start) if s.start <= now}
    return [stop for stop in last.values() if stop.entry and not stop.confirmed and stop.end <= now]


def lacking_in(one: Iterable[Stop], other: Iterable[Stop]) -> list[Stop]:
    """The stretches that are down by `one`, but not by `other`."""
    left = list(one)
    for cover in other:
        parts = []
        for stop in left:
            if (stop.unit, stop.material) != (cover.unit, cover.material):
                parts.append(stop)
                continue
            if stop.start < cover.start:
                parts.append(replace(stop, end=min(stop.end, cover.start)))
            if stop.end > cover.end:
                parts.append(replace(stop, start=max(stop.start, cover.end)))
        left = parts
    return left

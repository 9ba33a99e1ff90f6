"""The rules that hold a plan's past to its journal, in every kind of plant."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from ink_planner.core.clock import Clock
from ink_planner.core.events import WITHDRAW, EventType
from ink_planner.core.plan import Event, Plan, Violation, is_number
from ink_planner.core.running.adopting import misfit
from ink_planner.core.running.floor import Stay
from ink_planner.core.running.journal import cancellations, in_force, marks_of, rejections
from ink_planner.core.running.register import CANCELLED, SCRAPPED
from ink_planner.core.schema import Cell

_NUMBERS = (Cell.MOMENT, Cell.DURATION, Cell.INTEGER, Cell.NUMBER)
HALF_SECOND = 0.5 / 60


def _is_names(value: object) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(name, str) for name in value)


def _is_stay(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 3 and all(map(is_number, value[1:]))


_NOTES: Mapping[str, Callable[[Any], bool]] = {
    "covers": _is_names,
    "dropped": _is_names,
    "not_before": lambda value: value is None or is_number(value) or isinstance(value, dict),
    "order_key": lambda value: isinstance(value, str),
    "served": lambda value: isinstance(value, dict) and _is_names(list(value.values())),
    "assumed": lambda value: isinstance(value, dict) and all(map(_is_stay, value.values())),
    "was": lambda value: isinstance(value, list) and len(value) == 2 and is_number(value[0]),
}


def check_entries(types: Sequence[EventType], events: Sequence[Event]) -> None:
    """Raises InputError for an entry, maybe of an edited file, that cannot be worked with."""
    fields = {event_type.name: event_type.fields for event_type in types}
    for number, event in enumerate(events, 1):
        if event.kind not in fields or event.kind == WITHDRAW:
            raise misfit(number, event, "there is no such kind of event")
        for column in fields[event.kind]:
            value = event.values.get(column.name)
            if value is None:
                sound = not column.required
            elif column.cell in _NUMBERS:
                sound = is_number(value)
            else:
                sound = column.cell is not Cell.NAME or isinstance(value, str)
            if not sound:
                raise misfit(number, event, f"its {column.name} is {value}")
        for note, is_sound in _NOTES.items():
            if note in event.values and not is_sound(event.values[note]):
                raise misfit(number, event, f"its {note} is {event.values[note]}")


def check_journal(
    clock: Clock, plan: Plan, stays: Mapping[str, Stay], spoilt: Collection[str] = ()
) -> Iterator[Violation]:
    """Marks hold to the second, and no batch is given up without an entry that says so.

    `spoilt` are batches whose loss the kind accounts for. A plan of format 1 has no register, and
    only came near to its marks.
    """
    if plan.register is None or not (plan.events or plan.register.revised):
        return
    batches = {batch.name: batch for batch in plan.register.batches if not batch.filed}
    rejected = rejections(plan.events)
    for name, (started, done) in marks_of(plan.events).items():
        if name not in batches:
            continue
        if (stay := stays.get(name)) is None:
            yield Violation("journal", f"{name} is marked, but the plan does not make it.")
            continue
        for mark, verb, time in ((started, "starts", stay.start), (done, "ends", stay.end)):
            if mark and abs(mark.time - time) > HALF_SECOND:
                yield Violation(
                    "journal",
                    f"{name} {verb} at {clock.label(time)}, but entry {mark.entry} says "
                    f"{clock.label(mark.time)}.",
                )
        if started and started.unit not in ("", stay.unit):
            text = f"{name} is on {stay.unit}, but entry {started.entry} says {started.unit}."
            yield Violation("journal", text)
    cancelled = cancellations(plan.events)
    wrecks = any(in_force(plan.events, "down", "waste"))
    for name, batch in batches.items():
        if batch.fate == CANCELLED and not ({name, batch.remake_of} & cancelled.keys()):
            yield Violation("journal", f"{name} is left out, but no entry cancels it.")
        elif batch.fate == SCRAPPED and not (name in rejected or name in spoilt or wrecks):
            yield Violation("journal", f"{name} is given up, but no entry scraps it.")
        elif batch.fate != SCRAPPED and name in rejected:
            yield Violation("journal", f"{name} counts as made, but it was rejected.")

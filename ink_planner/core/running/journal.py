"""Reading the journal: which entries count, and what they say of each batch.

`recording` adds to an entry what only the plan of that moment could tell:

time, unit  of a mark, where they were left out
order_key   of a rush order
adds        the orders that another kind of entry adds, each a list that begins with its key
covers      the batches that the entry cancels; `dropped` are those that had not started
not_before  for a batch that runs late before it has started
assumed     the unit and start of each batch whose assumed past gave way to the entry
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ink_planner.core.clock import Clock
from ink_planner.core.events import DONE, STARTED, EventType
from ink_planner.core.records import Event
from ink_planner.core.schema import Cell
from ink_planner.core.values import to_text


class Mark(NamedTuple):
    time: float
    unit: str  # empty if the entry names none
    entry: int


class Marks(NamedTuple):
    """The reported times of one batch."""

    started: Mark | None = None
    done: Mark | None = None

    @property
    def first(self) -> Mark:
        first = self.started or self.done
        assert first
        return first


def to_second(minutes: float) -> float:
    """Times are kept to the second, so that equal ones compare as equal."""
    return round(minutes * 60) / 60


def in_force(events: Iterable[Event], *kinds: str) -> Iterator[tuple[int, Event]]:
    """The entries of these kinds that are not withdrawn, each with its number."""
    for number, event in enumerate(events, 1):
        if event.kind in kinds and not event.withdrawn:
            yield number, event


def told_at(event: Event) -> float:
    return event.at if event.told is None else event.told


_recent: deque[tuple[tuple[Event, ...], Mapping[str, Marks]]] = deque(maxlen=4)


def marks_of(events: Iterable[Event]) -> Mapping[str, Marks]:
    """By batch. A second mark of the same kind corrects the first."""
    # Every step of a repair asks this of the same few journals.
    for journal, marks in tuple(_recent):
        if journal is events:
            return marks
    marks = _read_marks(events)
    if isinstance(events, tuple):
        _recent.append((events, marks))
    return marks


def _read_marks(events: Iterable[Event]) -> dict[str, Marks]:
    marks: dict[str, Marks] = {}
    for number, event in in_force(events, STARTED, DONE):
        values = event.values
        time = values.get("time")
        mark = Mark(event.at if time is None else time, values.get("unit") or "", number)
        started, done = marks.get(values["batch"], (None, None))
        marks[values["batch"]] = (
            Marks(mark, done) if event.kind == STARTED else Marks(started, mark)
        )
    return marks


def cancellations(events: Iterable[Event]) -> dict[str, float]:
    """By batch: the moment from which it must not be started."""
    moments: dict[str, float] = {}
    for event in (event for event in events if not event.withdrawn):
        for name in event.values.get("covers") or event.values.get("dropped", ()):
            moments[name] = min(event.at, moments.get(name, event.at))
    return moments


def rejections(events: Iterable[Event]) -> dict[str, float]:
    """By batch: when it was first rejected."""
    rejected = sorted((event for _, event in in_force(events, "reject")), key=lambda e: -e.at)
    return {event.values["batch"]: event.at for event in rejected}


def describe(types: Sequence[EventType], clock: Clock, event: Event) -> str:
    """An entry in a line: `Broken down: B, until Tue 14 Jan 12:00 (at Tue 14 Jan 10:00)`."""
    return f"{subject_of(types, clock, event)} (at {clock.label(happened_at(event))})"


def subject_of(types: Sequence[EventType], clock: Clock, event: Event) -> str:
    """The same without its moment."""
    event_type = next((each for each in types if each.name == event.kind), None)
    if event_type is None:
        return event.kind
    parts: list[str] = []
    for column in event_type.fields:
        value = event.values.get(column.name)
        word = column.name.replace("_", " ")
        usual = parts and column.default and to_text(value) == column.default
        if value is None or value in ("", []) or usual or column.name == "time":
            continue
        if column.cell is Cell.MOMENT:
            parts.append(f"{word} {clock.label(value)}")
        elif isinstance(value, bool):
            parts.append(word if value else f"not {word}")
        else:
            text = ", ".join(value) if isinstance(value, list) else to_text(value)
            text = column.title_of(text)
            word = "on" if column.name == "unit" else word
            parts.append(f"{word} {text}" if parts else text)
    return f"{event_type.title}: {', '.join(parts)}"


def happened_at(event: Event) -> float:
    """A mark may carry its moment as `time`."""
    time = event.values.get("time") if event.kind in (STARTED, DONE) else None
    return event.at if time is None else time

"""The events that a kind of plant can be told of, and the ways to repair a plan after them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from ink_planner.core.clock import Clock
from ink_planner.core.problems import InputError, did_you_mean
from ink_planner.core.schema import Cell, Column, PlantSchema, TableSchema
from ink_planner.core.values import fold

WAIT = "wait"
FEWEST_CHANGES = "fewest-changes"
CHEAPEST = "cheapest"
STRATEGIES: Mapping[str, str] = {
    WAIT: "Just wait",
    FEWEST_CHANGES: "Fewest changes",
    CHEAPEST: "Cheapest",
}
STARTED, DONE = MARKS = ("started", "done")
WITHDRAW = "withdraw"
SERVES = "serves"
UNTIL = Column("until", Cell.MOMENT, "When it is back. Empty: until further notice.")
FROZEN_MINUTES = Column(
    "frozen_minutes",
    Cell.DURATION,
    "For this long from now, a running plan keeps its batch order and units unless an event forces "
    "a change.",
    default="0",
    unit="min",
    maximum=7 * 24 * 60,
)
OVERTIME_MINUTES = Column(
    "overtime_minutes",
    Cell.DURATION,
    "How long after closing a started batch may finish, instead of standing until the next shift.",
    default="0",
    unit="min",
    maximum=24 * 60,
)
REASON = Column("reason", Cell.TEXT, "Shown on the chart and in the log.")


@dataclass(frozen=True, slots=True)
class EventType:
    """Menus, forms and command-line flags are made from these.

    Kinds use one name for one meaning: `down` (unit, until) and `back` (unit), `rush` (the
    orders table's item and quantity), `late` (batch, minutes), `reject` and `cancel` (batch),
    `started` and `done` (batch, time).
    """

    name: str
    title: str
    # What is right-clicked. It fills the field of that name, which must be in `fields`.
    subject: Literal["unit", "batch", "entry", "plant"]
    fields: tuple[Column, ...]
    tables: tuple[TableSchema, ...] = ()  # each is a list of records in `Event.values`
    progress: bool = False  # a record of work done: applied at once, with no choice of repairs
    needs: str = ""  # see `Tables.uses`: without that, no menu offers it


WITHDRAWAL = EventType(
    WITHDRAW,
    "Withdraw",
    "entry",
    (Column("entry", Cell.INTEGER, "Its number in the journal, from 1.", True, minimum=1),),
)


def strategy_title(schema: PlantSchema, strategy: str) -> str:
    """Where nothing costs money, the third choice is the fastest."""
    return "Fastest" if strategy == CHEAPEST and not schema.has_money else STRATEGIES[strategy]


def mark_types(batch: Column, unit: Column | None = None) -> tuple[EventType, ...]:
    """The events in `MARKS`. Give `unit` where a batch can start on another than was planned."""
    time = Column("time", Cell.MOMENT, "When it really happened. Empty: as planned, or now.")
    started = (batch, time, unit) if unit else (batch, time)
    return (
        EventType(STARTED, "Mark started", "batch", started, progress=True),
        EventType(DONE, "Mark done", "batch", (batch, time), progress=True),
    )


def serving_type(batch: Column) -> EventType:
    """The event that gives a batch to another order."""
    order = Column("order", Cell.NAME, "The order that it is made for instead.", required=True)
    return EventType(SERVES, "For another order", "batch", (batch, order))


def find_name(given: str, known: Collection[str], what: str, also: Iterable[str] = ()) -> str:
    """A typed name as the plan spells it. `also` holds further names that are worth suggesting."""
    if given in known:
        return given
    for name in known:
        if fold(name) == fold(given):
            return name
    hint = did_you_mean(given, known) or did_you_mean(given, also)
    raise InputError(f'There is no {what} "{given}". {hint}Give its name as on the chart.')


def back_too_soon(clock: Clock, unit: str, at: float, until: float) -> InputError:
    """For a `down` event that does not end after it begins."""
    return InputError(
        f"{unit} cannot be back at {clock.label(until)}: it goes down at {clock.label(at)}. "
        "Give a later moment, or none for until further notice."
    )


def yet_to_come(clock: Clock, time: float, now: float) -> InputError:
    """For a mark whose real time lies ahead."""
    return InputError(
        f"{clock.label(time)} is yet to come: it is {clock.label(now)}. "
        "Give a moment that has passed."
    )

"""What a kind of plant supplies to the driver: only what its own physics decides."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ink_planner.core.clock import Clock
from ink_planner.core.events import EventType
from ink_planner.core.plan import Activity, Event, Pin, Plan, Verdict
from ink_planner.core.running import adopting
from ink_planner.core.running.history import Stop
from ink_planner.core.running.orders import OrderBook
from ink_planner.core.schema import PlantSchema
from ink_planner.core.search import Search
from ink_planner.core.tables import Tables


class Stay(NamedTuple):
    """A batch from its start to its end: the times that its marks speak of."""

    unit: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Revision:
    """What is new since the plan so far was made."""

    since: float  # nothing new concerns an earlier moment
    remarked: frozenset[str] = frozenset()  # batches whose own entries have changed
    # Where batches were assumed to start, before they gave way to an entry that no longer counts.
    restored: Mapping[str, Stay] = field(default_factory=dict)
    lifted: tuple[Stop, ...] = ()  # downtime that turns out not to be
    eased: bool = False  # something may now be possible sooner than was planned
    added: tuple[Event, ...] = ()  # the new entries
    undone: tuple[Event, ...] = ()  # entries that are withdrawn or corrected


@dataclass(frozen=True, slots=True)
class Replayed:
    """The plant's state now."""

    past: Plan  # with only the activities that have begun, as the facts have them
    intent: tuple[Activity, ...]  # the plan so far for the rest: order and units count, times not
    unfinished: frozenset[str] = frozenset()  # begun batches that have work left
    lost: Mapping[str, float] = field(default_factory=dict)  # by batch: what breakdowns scrapped
    notes: tuple[str, ...] = ()  # what it had to assume, for the operator


class Floor(ABC):
    """One valid plant at work. Immutable. Plans that it is given have a register."""

    clock: Clock
    tables: Tables
    schema: PlantSchema
    event_types: Sequence[EventType]
    book: OrderBook
    frozen_minutes: float = 0
    closed_column = ""  # of the orders table: what earlier periods have made or cancelled
    _last_stays: tuple[Sequence[Activity], Mapping[str, Stay]] = (), {}

    @abstractmethod
    def names(self) -> Mapping[str, tuple[str, ...]]:
        """The units and the like in the tables' order, by sort, so that a renaming is seen."""

    @abstractmethod
    def recipe_of(self, item: str) -> Any:
        """How an item is made, as a JSON value; None if the tables lack it."""

    @abstractmethod
    def downtime(self, events: Sequence[Event]) -> Sequence[Stop]:
        """The tables' downtime, put through `downtime_record`."""

    @abstractmethod
    def stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        """By batch."""

    @abstractmethod
    def check(self, plan: Plan) -> Verdict:
        """As `Planner.check`."""

    @abstractmethod
    def replay(self, plan: Plan, revision: Revision) -> Replayed:
        """What has happened up to `plan.now`, by the journal and else as planned. No solver.

        Marks hold to the second, and assumed work gives way. It raises InputError only where two
        facts clash: see `recording.clash`.
        """

    @abstractmethod
    def wait(self, state: Plan, intent: Sequence[Activity]) -> Plan:
        """The past of `state`, and the rest in the intended order and units. Priced.

        It leaves out the pins that can no longer be kept.
        """

    @abstractmethod
    def search(self, start: Plan, search: Search, near: Plan | None, frozen: float) -> Plan:
        """A priced plan with its bound, no worse than `start` by `standing`.

        Moves away from `near` must pay for themselves. Batches that `start` begins before the
        moment `frozen` keep their order and units.
        """

    @abstractmethod
    def bounded(self, plan: Plan, method: str) -> Plan:
        """A priced plan with a lower bound and a status that take no time to find."""

    @abstractmethod
    def describe_pin(self, pin: Pin) -> str: ...

    @abstractmethod
    def opening(self, tables: Tables, plan: Plan, at: float) -> tuple[Tables, Mapping[str, Any]]:
        """For a period from `at`: the tables with the units' contents, and the plan's details.

        The plan has all the work that is still kept, filed or not.
        """

    def known_stays(self, activities: Sequence[Activity]) -> Mapping[str, Stay]:
        """As `stays`. The last answer is kept, since each step of a repair asks for the same."""
        if (last := self._last_stays)[0] is not activities:
            last = self._last_stays = activities, self.stays(activities)
        return last[1]

    def beginnings(self, activities: Sequence[Activity]) -> Mapping[str, float]:
        """By batch: from when it cannot be called off. That may be before its stay starts."""
        return {name: stay.start for name, stay in self.known_stays(activities).items()}

    def adopted(self, plan: Plan) -> Plan:
        """A valid plan that has no register, with one."""
        return adopting.adopted(self.book, plan)

    def opened(self, plan: Plan) -> Plan:
        """The plan that next period has tidied, priced by the new tables."""
        return self.check(plan).plan

    def readable(self, plan: Plan) -> Plan:
        """Raises InputError for an edited plan that cannot be checked, as its tables are gone."""
        return plan

    def reach(self, plan: Plan, revision: Revision) -> float:
        """From when the past must be gone through again. `replay` gets this as `since`."""
        return revision.since

    def forgetting(self, plan: Plan, work: Sequence[Activity]) -> Mapping[str, Any]:
        """The plan's details once this oldest work is no longer kept."""
        return plan.details

    def completed(self, plan: Plan, event: Event) -> Event:
        """A new entry with the notes that only this kind needs. Raises InputError."""
        return event

    def shifted(self, plan: Plan, minutes: float) -> Plan:
        """The kind's own moments in details, notes and activities, this much later."""
        return plan

    def renamed(self, plan: Plan, sort: str, names: Mapping[str, str]) -> Plan:
        """The kind's own mentions of renamed things, in details and the like."""
        return plan

    def unfinished(self, plan: Plan, at: float) -> Collection[str]:
        """Batches that must stay in the plan though their stay ends by `at`."""
        return {held.batch for held in plan.held}

    def recipe_minutes(self, item: str) -> float | None:
        """How long a batch takes by the tables if it never waits; None if no one time holds."""
        return None

    def closed_hours(self, since: float, until: float) -> Sequence[tuple[float, float]]:
        """When the plant closed and opened again, between two moments."""
        return ()

    def standing(self, plan: Plan) -> tuple[float, ...]:
        """What the operator compares priced plans by; less is better."""
        return len(plan.held), round(plan.summary["total_cost"], 2)

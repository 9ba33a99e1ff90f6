"""Writes reports into the journal.

A report is refused only for an unknown name, a moment that is yet to come, or a clash with another
fact. What the plan merely assumed is never a reason.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from ink_planner.core.clock import Clock
from ink_planner.core.events import (
    DONE,
    MARKS,
    SERVES,
    STARTED,
    WITHDRAW,
    EventType,
    back_too_soon,
    find_name,
    yet_to_come,
)
from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.running.downtime import BACK, DOWN, NO_MATERIAL, unit_of
from ink_planner.core.running.floor import Floor, Stay
from ink_planner.core.running.journal import describe, marks_of, to_second
from ink_planner.core.running.orders import in_other_unit, with_batches, with_rush
from ink_planner.core.running.register import BatchRecord, OrderRecord, Register
from ink_planner.core.values import fold

MAY_LIE_AHEAD = (DOWN, NO_MATERIAL, BACK)


class Clash(InputError):
    """A report that contradicts another fact. `entry` is that fact's number in the journal."""

    def __init__(self, problem: Problem, entry: int) -> None:
        super().__init__(problem)
        self.entry = entry


def clash(
    types: Sequence[EventType],
    clock: Clock,
    events: Sequence[Event],
    entries: Iterable[int],
    why: str,
) -> Clash:
    """For entries that cannot all be true. It names the oldest, as the newest is being told."""
    entry = min(entries)
    text = describe(types, clock, events[entry - 1])
    remedy = f"If entry {entry} is wrong, correct or withdraw it first."
    return Clash(Problem(f'{why} That clashes with entry {entry}, "{text}".', remedy), entry)


def recorded(floor: Floor, plan: Plan, events: Iterable[Event]) -> Plan:
    """The plan with these reports, told at `plan.now`, in its journal. Nothing is re-timed yet."""
    journal = _Journal(floor, plan)
    for event in events:
        journal.take(event)
    journal.check_marks()
    return journal.plan


class _Journal:
    def __init__(self, floor: Floor, plan: Plan) -> None:
        self.floor = floor
        self.plan = plan
        self.stays: Mapping[str, Stay] = floor.known_stays(plan.activities)
        self.marked: set[str] = set()

    @property
    def register(self) -> Register:
        assert self.plan.register
        return self.plan.register

    def take(self, event: Event) -> None:
        if event.kind == WITHDRAW:
            self._withdraw(event.values["entry"])
            return
        now = self.plan.now
        event = replace(event, at=to_second(event.at), told=now, withdrawn=False)
        if event.at > now and event.kind not in MAY_LIE_AHEAD:
            raise yet_to_come(self.floor.clock, event.at, now)
        if "batch" in event.values and event.kind != "cancel":
            name = find_name(event.values["batch"], self.register.batch, "batch")
            event = _noting(event, batch=name)
        notes: Mapping[str, Callable[[Event], Event]] = {
            **dict.fromkeys((DOWN, NO_MATERIAL), self._down),
            **dict.fromkeys(MARKS, self._mark),
            "late": self._late,
            "rush": self._rush,
            "cancel": self._cancel,
            SERVES: self._serves,
        }
        if event.kind in notes:
            event = notes[event.kind](event)
        event = self.floor.completed(self.plan, event)
        self.plan = replace(self.plan, events=(*self.plan.events, event))

    def check_marks(self) -> None:
        """Once all are in, so that two times can be corrected together."""
        marks = marks_of(self.plan.events)
        for name in sorted(self.marked & marks.keys()):
            started, done = marks[name]
            if started and done and done.time < started.time:
                why = f"{name} cannot be done before it has started."
                raise self._clash((started.entry, done.entry), why)

    def _clash(self, entries: Iterable[int], why: str) -> Clash:
        return clash(self.floor.event_types, self.floor.clock, self.plan.events, entries, why)

    def _withdraw(self, number: int) -> None:
        events = list(self.plan.events)
        if not 1 <= number <= len(events):
            known = f"Give a number from 1 to {len(events)}." if events else "It is empty."
            raise InputError(f"The journal has no entry {number}. {known}")
        entry = events[number - 1]
        if entry.withdrawn:
            return
        events[number - 1] = replace(entry, withdrawn=True)
        self.plan = replace(self.plan, events=tuple(events))
        added = (self.register.order.get(key) for key, *_ in entry.values.get("adds", ()))
        self._put_orders(*(replace(order, void=True) for order in added if order))
        if entry.kind in MARKS:
            self.marked.add(entry.values["batch"])  # an earlier mark counts again
        elif entry.kind == "rush" and (order := self.register.order.get(entry.values["order_key"])):
            self._put_orders(replace(order, void=True))
        elif entry.kind == SERVES:
            self._serve(entry.values["served"])

    def _down(self, event: Event) -> Event:
        if (until := event.values.get("until")) is None:
            return event
        if to_second(until) <= event.at:
            unit = self.floor.schema.title_of(unit_of(event))
            raise back_too_soon(self.floor.clock, unit, event.at, until)
        return _noting(event, until=to_second(until))

    def _mark(self, event: Event) -> Event:
        name, time = event.values["batch"], event.values.get("time")
        stay, now = self.stays.get(name), self.plan.now
        if time is None:
            elsewhere = stay and event.values.get("unit") not in (None, stay.unit)
            time = event.at if event.at < now or elsewhere else self._as_planned(name, event.kind)
        if to_second(time) > now:
            raise yet_to_come(self.floor.clock, time, now)
        self.marked.add(name)
        event = _noting(event, time=to_second(time))
        if event.kind == STARTED and not event.values.get("unit") and stay:
            return _noting(event, unit=stay.unit)
        return event

    def _as_planned(self, name: str, kind: str) -> float:
        """The time of a mark that gives none: the planned one if that has passed, or else now."""
        stay, now = self.stays.get(name), self.plan.now
        if stay is None or (kind == DONE and any(held.batch == name for held in self.plan.held)):
            return now
        return min(now, stay.start if kind == STARTED else stay.end)

    def _late(self, event: Event) -> Event:
        stay = self.stays.get(event.values["batch"])
        if "minutes" not in event.values or (stay and stay.start < event.at):
            return event
        planned = stay.start if stay else event.at
        return _noting(event, not_before=to_second(planned + event.values["minutes"]))

    def _rush(self, event: Event) -> Event:
        register, key = with_rush(self.register, self.floor.book.rush(event))
        # Its batches get their names at once, as the next report may be about one of them.
        known = register.batch.keys() - {b.name for b in register.batches if b.order == key}
        self.plan = replace(self.plan, register=with_batches(register, self.floor.book, known))
        return _noting(event, order_key=key)

    def _cancel(self, event: Event) -> Event:
        named = self._batches_named(event.values["batch"])
        if event.values.get("whole_order", True):
            orders = {batch.order for batch in named}
            named = [batch for batch in self.register.batches if batch.order in orders]
        names = [batch.name for batch in named]
        marks = marks_of(self.plan.events)
        started = all(name in marks and marks[name].first.time <= event.at for name in names)
        if names and started and not self.floor.book.divisible:
            why = f"{event.values['batch']} has started, so there is nothing left to cancel."
            raise self._clash((marks[n].first.entry for n in names), why)
        beginnings = self.floor.beginnings(self.plan.activities)
        begun = {name for name, start in beginnings.items() if start < event.at} | marks.keys()
        dropped = [batch.name for batch in named if batch.in_plan and batch.name not in begun]
        return _noting(event, covers=names, dropped=dropped)

    def _batches_named(self, text: str) -> list[BatchRecord]:
        """The batch of that name, or else those of the orders of that name."""
        register = self.register
        if named := [batch for batch in register.batches if fold(batch.name) == fold(text)]:
            return named
        if keys := {order.key for order in self._orders_named(text)}:
            return [batch for batch in register.batches if batch.order in keys]
        if any(fold(order.name) == fold(text) for order in self.plan.history.orders):
            return []
        order_names = (order.name for order in register.orders if order.name)
        return [register.batch[find_name(text, register.batch, "batch", order_names)]]

    def _orders_named(self, text: str) -> list[OrderRecord]:
        """An order without a name goes by its recipe."""
        return [o for o in self.register.orders if fold(o.name or o.item) == fold(text)]

    def _serves(self, event: Event) -> Event:
        """The batch changes places with the last batch of its new order."""
        batch = self.register.batch[event.values["batch"]]
        fitting = [order for order in self.register.orders if order.item == batch.item]
        names = [order.name or order.item for order in fitting]
        order = fitting[names.index(find_name(event.values["order"], names, f"{batch.item} order"))]
        others = [b for b in self.register.batches if b.order == order.key and b.in_plan]
        last = max(others, key=lambda b: self._start_of(b.name), default=None)
        serving = {batch.name: order.key}
        amount = batch.amount * self.floor.book.rate(self.register.order[batch.order], order)
        if last and batch.order != order.key and last.amount == amount:
            serving[last.name] = batch.order
        served = {name: self.register.batch[name].order for name in serving}
        self._serve(serving)
        return _noting(event, served=served)

    def _start_of(self, name: str) -> float:
        stay = self.stays.get(name)
        return stay.start if stay else float("inf")

    def _serve(self, orders: Mapping[str, str]) -> None:
        known = {name: key for name, key in orders.items() if key in self.register.order}
        batches = dict(self.register.batch)
        for name in known.keys() & batches.keys():
            old, new = (self.register.order[key] for key in (batches[name].order, known[name]))
            moved = in_other_unit(batches[name], self.floor.book.rate(old, new))
            batches[name] = replace(moved, order=new.key)
        self.plan = replace(
            self.plan, register=replace(self.register, batches=(*batches.values(),))
        )

    def _put_orders(self, *orders: OrderRecord) -> None:
        merged = self.register.order | {order.key: order for order in orders}
        self.plan = replace(self.plan, register=replace(self.register, orders=(*merged.values(),)))


def _noting(event: Event, **values: object) -> Event:
    return replace(event, values={**event.values, **values})

"""Matches the orders table to the orders that a plan knows, and each order to its batches."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from ink_planner.core.clock import Clock
from ink_planner.core.records import Event
from ink_planner.core.running.history import History
from ink_planner.core.running.register import (
    CANCELLED,
    DROPPED,
    SCRAPPED,
    BatchRecord,
    OrderRecord,
    Register,
)
from ink_planner.core.values import fold, to_text

NOTHING = 1e-6  # of an amount
ORDER_SERIAL = ""  # in `Register.serials`; no batch has an empty stem


class OrderBook(ABC):
    """The orders table of one plant, and how its kind makes batches of an order."""

    divisible = False  # the rest of a batch that has started can still be cancelled

    def __init__(self, rows: Sequence[OrderRecord]) -> None:
        self.rows = tuple(rows)  # without keys

    @abstractmethod
    def split(self, order: OrderRecord, amount: float) -> Sequence[float]:
        """The amounts of the batches in which this much of the order is made."""

    @abstractmethod
    def rush(self, event: Event) -> OrderRecord:
        """The order of a `rush` entry, with its amount as `unlisted`. It may lack a name."""

    @abstractmethod
    def row_of(self, order: OrderRecord, clock: Clock) -> Mapping[str, object]:
        """A rush order as a row of the orders table."""

    def suits(self, order: OrderRecord, amounts: Sequence[float]) -> bool:
        """Whether waiting batches that add up to what the order needs may stay as they are."""
        return True

    def remade(self, order: OrderRecord, amount: float) -> float:
        """The amount of a remake that has to make up for this much."""
        return amount

    def rate(self, old: OrderRecord, new: OrderRecord) -> float:
        """What one unit of the `old` order's amounts is in those of the `new`."""
        return 1

    def columns_of(self, order: OrderRecord) -> tuple[str, str] | None:
        """Those for its amount and for what is closed of it, where they are not the usual."""
        return None

    def unit_of(self, order: OrderRecord) -> str:
        """That of its amounts, where it is not the usual."""
        return ""

    def amount_text(self, order: OrderRecord) -> str:
        return f"{to_text(order.amount)} {self.unit_of(order)}".rstrip()

    def stem(self, order: OrderRecord) -> str:
        """What the names of the order's batches begin with."""
        return f"{order.item}-rush" if order.rush else f"{order.item}-"

    def batch_name(self, stem: str, number: int) -> str:
        return f"{stem}{number}"

    def remake_name(self, spoilt: str, attempt: int) -> str:
        """Attempts count from 1, until a name is free."""
        return spoilt + "R" * attempt


def _terms(order: OrderRecord) -> Hashable:
    return order.due, order.release, order.priority


# From the surest likeness to the loosest. Each gives None for an order that it cannot speak of.
_LIKENESSES: tuple[Callable[[OrderRecord], Hashable], ...] = (
    lambda o: None if o.row is None else (fold(o.name), o.listed, _terms(o)),
    lambda o: (fold(o.name), o.due) if o.name else None,
    lambda o: fold(o.name) or None,
    lambda o: None if o.name or o.row is None else (o.row, _terms(o)),
    lambda o: None if o.name or o.row is None else _terms(o),
    lambda o: None if o.name else o.row,
)


def with_orders(register: Register, book: OrderBook, history: History) -> Register:
    """The register with the orders as the table has them now.

    An order is known by its name with its recipe, or else by its row.
    """
    known = sorted(register.orders, key=lambda order: order.row is None)
    matches = _matches(book.rows, [order for order in known if not order.void or order.listed])
    if any(row.name for place, row in enumerate(book.rows) if place not in matches):
        closed = [order for order in history.orders if order.key not in register.order]
        matches = _matches(book.rows, closed, matches)
    serials = dict(register.serials)
    orders = {order.key: _without_row(order) for order in register.orders}
    rates = {}
    for place, row in enumerate(book.rows):
        if old := matches.get(place):
            # A row with a name gives all that is ordered, however often it is imported.
            rate = rates[old.key] = book.rate(old, row)
            unlisted = 0 if row.name else old.unlisted * rate
            made = old.closed * rate
            orders[old.key] = replace(
                row, key=old.key, unlisted=unlisted, closed=made, rush=old.rush, void=old.void
            )
        else:
            key = next_order_key(serials)
            orders[key] = replace(row, key=key)
    if (updated := tuple(orders.values())) == register.orders:
        return register
    batches = tuple(in_other_unit(batch, rates.get(batch.order, 1)) for batch in register.batches)
    return replace(register, orders=updated, batches=batches, serials=serials)


def in_other_unit(batch: BatchRecord, rate: float) -> BatchRecord:
    """See `OrderBook.rate`."""
    if rate == 1:
        return batch
    return replace(batch, amount=batch.amount * rate, lost=batch.lost * rate)


def next_order_key(serials: dict[str, int]) -> str:
    serials[ORDER_SERIAL] = serials.get(ORDER_SERIAL, 0) + 1
    return str(serials[ORDER_SERIAL])


def _without_row(order: OrderRecord) -> OrderRecord:
    return order if order.row is None else replace(order, row=None, listed=0)


def _matches(
    rows: Sequence[OrderRecord],
    known: Sequence[OrderRecord],
    so_far: Mapping[int, OrderRecord] | None = None,
) -> dict[int, OrderRecord]:
    """By the place of each row: the known order that it is."""
    matches = dict(so_far or {})
    for likeness in _LIKENESSES:
        if len(matches) == len(rows):
            break
        taken = {order.key for order in matches.values()}
        alike: dict[Hashable, list[OrderRecord]] = defaultdict(list)
        for order in known:
            if order.key not in taken and (look := likeness(order)) is not None:
                alike[fold(order.item), look].append(order)
        for place, row in enumerate(rows):
            if place not in matches and (found := alike.get((fold(row.item), likeness(row)))):
                matches[place] = found.pop(0)
    return matches


def with_batches(
    register: Register,
    book: OrderBook,
    started: Collection[str] = (),
    starts: Mapping[str, float] | None = None,
    cancelled: Collection[str] = (),
) -> Register:
    """The register with just the batches that its orders need.

    Started batches stay. Of the others, those that are planned last, by `starts`, go first. The
    remake of a batch in `cancelled` is cancelled too.
    """
    sharing = _Sharing(register, book, started, starts or {}, cancelled)
    by_order = defaultdict(list)
    for batch in register.batches:
        by_order[batch.order].append(batch)
    in_table_order = sorted(register.orders, key=lambda o: math.inf if o.row is None else o.row)
    for order in in_table_order:
        sharing.share(order, by_order[order.key])
    batches = tuple(sharing.batches.values())
    if batches == register.batches:
        return register
    return replace(register, batches=batches, serials=sharing.serials)


class _Sharing:
    def __init__(
        self,
        register: Register,
        book: OrderBook,
        started: Collection[str],
        starts: Mapping[str, float],
        cancelled: Collection[str],
    ) -> None:
        self.book = book
        self.started = started
        self.starts = starts
        self.cancelled = cancelled
        self.batches = dict(register.batch)
        self.serials = dict(register.serials)
        self.remade = {batch.remake_of for batch in register.batches}

    def share(self, order: OrderRecord, batches: Sequence[BatchRecord]) -> None:
        settled = [batch for batch in batches if self._is_settled(batch)]
        waiting = [batch for batch in batches if not self._is_settled(batch)]
        needed = order.amount - order.closed - sum(b.amount - b.lost for b in settled)
        remakes = [batch for batch in waiting if batch.remake_of]
        remakes += self._new_remakes(settled, needed)
        for remake in remakes:
            needed -= self._keep_remake(order, remake, needed)
        waiting = [batch for batch in waiting if not batch.remake_of]
        present = [batch.amount for batch in waiting if not batch.fate]
        if abs(sum(present) - needed) < NOTHING and self.book.suits(order, present):
            return
        waiting.sort(key=lambda b: (b.fate == DROPPED, self.starts.get(b.name, math.inf)))
        amounts = self.book.split(order, needed) if needed > NOTHING else ()
        for batch in waiting[len(amounts) :]:
            self.batches[batch.name] = replace(batch, fate=DROPPED)
        for place, amount in enumerate(amounts):
            name = waiting[place].name if place < len(waiting) else self._new_name(order)
            self.batches[name] = BatchRecord(name, order.item, order.key, amount)

    def _is_settled(self, batch: BatchRecord) -> bool:
        return batch.filed or batch.name in self.started or batch.fate in (SCRAPPED, CANCELLED)

    def _new_remakes(self, settled: Sequence[BatchRecord], needed: float) -> Iterator[BatchRecord]:
        for spoilt in settled:
            if spoilt.lost > NOTHING and spoilt.name not in self.remade and needed > NOTHING:
                names = (self.book.remake_name(spoilt.name, attempt) for attempt in count(1))
                name = next(name for name in names if name not in self.batches)
                remake = BatchRecord(
                    name, spoilt.item, spoilt.order, spoilt.lost, remake_of=spoilt.name
                )
                self.batches[name] = remake
                yield remake

    def _keep_remake(self, order: OrderRecord, remake: BatchRecord, needed: float) -> float:
        """Gives the amount that it is kept with."""
        spoilt = self.batches.get(remake.remake_of)
        lost = spoilt.lost if spoilt else remake.amount
        amount = min(lost, needed)
        if lost < NOTHING:
            del self.batches[remake.name]
        elif amount < NOTHING:
            self.batches[remake.name] = replace(remake, fate=DROPPED)
        else:
            amount = self.book.remade(order, amount)
            fate = CANCELLED if remake.remake_of in self.cancelled else ""
            self.batches[remake.name] = replace(remake, amount=amount, fate=fate)
        return max(0.0, amount)

    def _new_name(self, order: OrderRecord) -> str:
        stem = self.book.stem(order)
        while True:
            self.serials[stem] = self.serials.get(stem, 0) + 1
            if (name := self.book.batch_name(stem, self.serials[stem])) not in self.batches:
                return name


def with_rush(register: Register, order: OrderRecord) -> tuple[Register, str]:
    """The register with a rush order, and its key. It takes the place of a withdrawn namesake."""
    if not order.name:
        taken = {fold(each.name) for each in register.orders if not each.void}
        names = (f"Rush {order.item}" + (f" {n}" if n > 1 else "") for n in count(1))
        order = replace(order, name=next(name for name in names if fold(name) not in taken))
    serials = dict(register.serials)
    for old in register.orders:
        if old.void and old.row is None and (old.name, old.item) == (order.name, order.item):
            order = replace(order, key=old.key, closed=old.closed)
            break
    else:
        order = replace(order, key=next_order_key(serials))
    orders = register.order | {order.key: order}
    return replace(register, orders=tuple(orders.values()), serials=serials), order.key

"""The register of a plan that has none: a new plan, one from outside, or one of format 1."""

from dataclasses import replace
from itertools import count

from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running.history import History
from ink_planner.core.running.journal import cancellations, marks_of
from ink_planner.core.running.orders import OrderBook, with_batches, with_orders, with_rush
from ink_planner.core.running.register import CANCELLED, SCRAPPED, Register


def register_for(book: OrderBook, plan: Plan) -> Register:
    """The orders and batches that the plan must make, by the present tables.

    Raises InputError if its journal names what is not there.
    """
    register = plan.register or adopted(book, plan).register
    assert register
    matched = with_orders(register, book, plan.history)
    if matched is register:
        return register
    started = {a.batch for a in plan.activities if a.start < plan.now} | marks_of(
        plan.events
    ).keys()
    return with_batches(matched, book, started, cancelled=cancellations(plan.events))


def first_register(book: OrderBook) -> Register:
    """The orders of the table, each with its batches."""
    return with_batches(with_orders(Register(), book, History()), book)


def adopted(book: OrderBook, plan: Plan) -> Plan:
    """The plan with a register, whose batches have the names that format 1 gave them."""
    register = first_register(book)
    events = list(plan.events)
    for number, event in enumerate(plan.events, 1):
        try:
            if not event.withdrawn:
                register = _after(book, register, events, number)
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as fault:
            raise misfit(number, event, fault) from None
    return replace(plan, register=register, events=tuple(events))


def misfit(number: int, event: Event, fault: object) -> InputError:
    """For an entry, maybe of an edited file, that cannot be read."""
    return InputError(
        f"Event {number} of the plan ({event.kind}) does not fit this plant: {fault}. "
        "Use the plant that the plan was made for."
    )


def _after(book: OrderBook, register: Register, events: list[Event], number: int) -> Register:
    event = events[number - 1]
    values = event.values
    scrapped = values["batch"] if event.kind == "reject" else values.get("scrapped") or ()
    batches = dict(register.batch)
    for name in [scrapped] if isinstance(scrapped, str) else scrapped:
        batches[name] = replace(batches[name], fate=SCRAPPED, lost=batches[name].amount)
    dropped = values["dropped"] if event.kind == "cancel" else ()
    for name in dropped:
        if name not in scrapped:  # or else it is its remake that is cancelled
            batches[name] = replace(batches[name], fate=CANCELLED)
    register = replace(register, batches=tuple(batches.values()))
    if event.kind == "rush":
        order = book.rush(event)
        register = _freeing_names(book, register, events, number)
        register, key = with_rush(register, order)
        events[number - 1] = replace(event, values={**values, "order_key": key})
    return with_batches(register, book, cancelled=dropped)


def _freeing_names(
    book: OrderBook, register: Register, events: list[Event], number: int
) -> Register:
    """Format 1 gave a rush batch the first free name, also that of a cancelled one."""
    order = book.rush(events[number - 1])
    stem = book.stem(order)
    names = (book.batch_name(stem, serial) for serial in count(1))
    free = (n for n in names if n not in register.batch or register.batch[n].fate == CANCELLED)
    reused = {next(free) for _ in book.split(order, order.amount)} & register.batch.keys()
    orders = dict(register.order)
    for name in reused:
        batch = register.batch[name]
        closed = orders[batch.order].closed + batch.amount
        orders[batch.order] = replace(orders[batch.order], closed=closed)
    for place, earlier in enumerate(events[:number]):
        if reused and earlier.kind == "cancel":
            dropped = [name for name in earlier.values["dropped"] if name not in reused]
            events[place] = replace(earlier, values={**earlier.values, "dropped": dropped})
    return replace(
        register,
        orders=tuple(orders.values()),
        batches=tuple(batch for batch in register.batches if batch.name not in reused),
        serials={**register.serials, stem: 0},
    )

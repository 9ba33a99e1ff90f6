"""The plant as a plan's journal and register have it. Solvers, checker and views all read this.

`entries` adds to an entry what only the plan of that moment could tell:

new_lots     its waste, as lots with names
adds         orders for what it lost, or for more than the plan knew: key, name, product, tonnes
covers       batches that are not to be made, as in a cancellation
writes_off   for such a batch, its order's key and its tonnes
up_to        for each order that it cancels, the tonnes that were then ordered
behind       the minute until which a unit is behind; from `behind_from`, or else from the entry
found        the product on a line
new_targets  the tonnes in all of each product that it changes, for readers of format 1
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Event, Plan
from ink_planner.core.problems import InputError
from ink_planner.core.running import history
from ink_planner.core.running.adopting import misfit, register_for
from ink_planner.core.running.checking import check_entries
from ink_planner.core.running.downtime import DOWN, downtime_record
from ink_planner.core.running.journal import in_force, marks_of
from ink_planner.core.running.register import Register
from ink_planner.plants.ice_cream.plant.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    MIX_PLANT,
    Lot,
    Model,
    Stop,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.plant.orders import orders_of, targets_of
from ink_planner.plants.ice_cream.state import carrying, format_1
from ink_planner.plants.ice_cream.state.retired import with_retired

BEHIND = "Running behind"
_DAMAGE = (AttributeError, KeyError, TypeError, ValueError, OverflowError)

_last: tuple[tuple[object, ...], Model] | None = None


def running_model(plant: Model, plan: Plan) -> Model:
    """Raises InputError for a journal that does not fit the plant."""
    global _last  # each step of a repair asks for the same one
    if not (plan.register or plan.events):
        return plant
    sources = (plant, plan.register, plan.events, plan.history, plan.details.get(carrying.CARRIED))
    last = _last
    if last and all(new is old for new, old in zip(sources, last[0], strict=True)):
        return with_retired(last[1], plan)
    check_entries(EVENT_TYPES, plan.events)
    known = plan if plan.register else format_1.with_register(plant, plan)
    model = _running(plant, known, register_for(plant.book, known))
    if model.register is plan.register:  # or else it depends on what has started
        _last = sources, model
    return with_retired(model, plan)


def stops_of(plant: Model, events: Sequence[Event]) -> tuple[history.Stop, ...]:
    """The downtime record."""
    planned = (
        history.Stop(stop.unit, stop.start / 60, _minutes(stop.end), stop.reason)
        for stop in plant.stops
        if not (stop.busy or is_in_journal(stop, events))
    )
    return downtime_record(planned, events)


def is_in_journal(stop: Stop, events: Sequence[Event]) -> bool:
    """Whether a row of `downtime` only copies what these entries say, or said until withdrawn."""
    return stop.reported and any(
        event.kind == DOWN
        and event.values.get("unit") == stop.unit
        and stop.start - 1 <= to_seconds(event.at) <= max(0, stop.start) + 1
        for event in events
    )


def _running(plant: Model, plan: Plan, register: Register) -> Model:
    orders = orders_of(register, plant.startup_loss, plant.products)
    stops = [stop for stop in plant.stops if stop.busy]
    gentle = _gentle_starts(plant, plan.events)
    stops += (_in_seconds(stop, gentle) for stop in stops_of(plant, plan.events))
    lots: dict[str, Lot] = {}
    delays: dict[str, int] = {}
    switches = []
    for number, event in in_force(plan.events, "down", "back", "waste", "late"):
        values = event.values
        try:
            if plan.register and not register.revised and "unit" in values:
                plant.units.index(values["unit"])
            lots |= {lot.name: lot for lot in lots_of(plant, event)}
            stops += _behind(event)
            found = values.get("found", {}).items()
            switches += [(to_seconds(event.at), str(line), str(item)) for line, item in found]
            if (moment := values.get("not_before")) is not None:
                name = values["batch"]
                delays[name] = max(delays.get(name, -FOREVER), to_seconds(moment))
        except _DAMAGE as fault:
            raise misfit(number, event, fault) from None
    model = replace(
        plant,
        register=register,
        orders=orders,
        targets=targets_of(orders),
        stops=tuple(sorted(stops, key=lambda stop: stop.start)),
        delays=delays,
        switches=tuple(sorted(switches)),
        marks=marks_of(plan.events),
    )
    try:
        return carrying.with_carried(model, plan, lots)
    except _DAMAGE as fault:
        raise InputError(f"What the plan keeps of earlier periods is damaged: {fault}.") from None


def _minutes(end: int) -> float:
    return math.inf if end >= FOREVER else end / 60


def _gentle_starts(plant: Model, events: Sequence[Event]) -> set[tuple[object, int]]:
    """The unit and start of each stop that lets work finish: those of `tanks_down`, and those of
    format 1, whose plans were made that way."""
    old = (event for event in events if event.kind == DOWN and event.told is None)
    starts = {(event.values.get("unit"), to_seconds(event.at)) for event in old}
    return starts | {(stop.unit, stop.start) for stop in plant.stops if not stop.halts}


def _in_seconds(stop: history.Stop, gentle: set[tuple[object, int]]) -> Stop:
    start = to_seconds(stop.start)
    end = FOREVER if stop.end == math.inf else to_seconds(stop.end)
    halts = (stop.unit, start) not in gentle
    return Stop(stop.unit, start, end, str(stop.reason or "Down"), halts=halts)


def _behind(event: Event) -> Iterator[Stop]:
    start = to_seconds(event.values.get("behind_from", event.at))
    for unit, end in event.values.get("behind", {}).items():
        yield Stop(str(unit or MIX_PLANT), start, to_seconds(end), BEHIND, busy=True)


def lots_of(plant: Model, event: Event) -> Iterator[Lot]:
    """Treatment can begin once the waste is there, so the moment of telling plays no part."""
    records: Sequence[Mapping[str, Any]] = event.values.get("new_lots", ())
    for record in records:
        if record["product"] in plant.products:
            kg, created = to_kg(record["tonnes"]), to_seconds(record["created"])
            terms = (record["location"], record["storage"])
            yield plant.new_lot(str(record["lot"]), record["product"], kg, created, *terms)

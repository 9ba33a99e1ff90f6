"""What the events recorded in a plan do to the plant. Solvers and the checker both read this.

`recording` adds to an event what only the plan of that moment could tell: `new_lots`, `new_targets`
(tonnes in all), `behind` (the minute until which a unit stands), `not_before` (the same for a
product) and `found` (the product on a line).
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.events import MARKS, apply_each
from ink_planner.core.plan import Event
from ink_planner.plants.ice_cream.plant.event_types import EVENT_TYPES
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    MIX_PLANT,
    Model,
    Stop,
    to_kg,
    to_seconds,
)

BEHIND = "Running behind"


def units_of(model: Model) -> list[str]:
    return [MIX_PLANT, *(u for line in model.lines.values() for u in (line.name, *line.tanks))]


def apply_events(model: Model, events: Iterable[Event]) -> Model:
    """Raises InputError for an event that does not fit the plant."""
    return apply_each(model, events, _apply)


def _apply(model: Model, event: Event, _number: int) -> Model:
    if all(event.kind != event_type.name for event_type in EVENT_TYPES):
        raise ValueError("there is no such kind of event")
    at, values = to_seconds(event.at), event.values
    if event.kind in ("down", "back"):
        model = _with_service(model, event, at)
    if event.kind in MARKS:
        model = replace(model, marks={**model.marks, values["batch"]: event.kind})
    for record in values.get("new_lots", ()):
        model = _with_lot(model, record, at)
    targets = {
        model.products[name].name: to_kg(tonnes)
        for name, tonnes in values.get("new_targets", {}).items()
    }
    cancelled = set(targets) if event.kind == "cancel" else set()
    behind = (Stop(u, at, to_seconds(end), BEHIND) for u, end in values.get("behind", {}).items())
    late = (Stop(p, at, to_seconds(end), BEHIND) for p, end in values.get("not_before", {}).items())
    found = ((at, line, model.products[p].name) for line, p in values.get("found", {}).items())
    return replace(
        model,
        targets={**model.targets, **targets},
        cancelled=model.cancelled - set(targets) | cancelled,
        stops=(*model.stops, *behind),
        delays=(*model.delays, *late),
        switches=(*model.switches, *found),
    )


def _with_service(model: Model, event: Event, at: int) -> Model:
    """The latest word on a unit replaces what was expected before."""
    unit, until = event.values["unit"], event.values.get("until")
    if unit not in units_of(model):
        raise KeyError(unit)
    stops = [
        replace(stop, end=at) if stop.unit == unit and stop.start <= at < stop.end else stop
        for stop in model.stops
    ]
    if event.kind == "down":
        end = FOREVER if until is None else to_seconds(until)
        stops.append(Stop(unit, at, end, str(event.values.get("reason") or "Down")))
    return replace(model, stops=tuple(stops))


def _with_lot(model: Model, record: Mapping[str, Any], at: int) -> Model:
    kg, created = to_kg(record["tonnes"]), to_seconds(record["created"])
    name, location = str(record["lot"]), record["location"]
    lot = model.new_lot(name, record["product"], kg, created, at, location, record["storage"])
    if lot is None:
        raise ValueError(f"treatment has no row for {location} {record['product']}")
    return replace(model, lots={**model.lots, name: lot})

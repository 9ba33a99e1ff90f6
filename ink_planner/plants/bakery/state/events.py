"""What the events recorded in a plan do to the line. Solvers and the checker both read this.

`recording` adds to an event what only the plan of that moment could tell: for a stoppage `halts`
and `good` (the boards saved of each scrapped batch), and the `boards` or `time` that were left out.
"""

from collections.abc import Iterable
from dataclasses import replace

from ink_planner.core.events import apply_each
from ink_planner.core.plan import Event
from ink_planner.plants.bakery.plant.model import (
    FOREVER,
    Batch,
    Cut,
    Model,
    Stop,
    to_ticks,
    unused_name,
)


def apply_events(model: Model, events: Iterable[Event]) -> Model:
    """Raises InputError for an event that does not fit the line."""
    return apply_each(model, events, _apply)


def _apply(model: Model, event: Event, _number: int) -> Model:
    at, values = to_ticks(event.at), event.values
    match event.kind:
        case "down":
            return _down(_back(model, values["unit"], at), event)
        case "back":
            return _back(model, values["unit"], at)
        case "rush":
            recipe = model.recipes[values["recipe"]]
            name = unused_name(values.get("order") or f"Rush {recipe.name}", model.batches)
            return _with(model, Batch(name, recipe, int(values["boards"])))
        case "cancel":
            batches = dict(model.batches)
            del batches[values["batch"]]
            return replace(model, batches=batches)
        case "reject":
            return _remake(model, replace(model.batches[values["batch"]], rejected=True))
        case "started":
            batch = model.batches[values["batch"]]
            return _with(model, replace(batch, started=to_ticks(values["time"])))
        case "done":
            batch = model.batches[values["batch"]]
            return _with(model, replace(batch, done=to_ticks(values["time"])))
    raise ValueError("there is no such kind of event")


def _down(model: Model, event: Event) -> Model:
    at, values = to_ticks(event.at), event.values
    stage = model.stage_of[values["unit"]]
    end = FOREVER if values.get("until") is None else to_ticks(values["until"])
    stop = Stop(values["unit"], at, end, bool(values.get("halts")), str(values.get("reason") or ""))
    model = replace(model, stops=tuple(sorted((*model.stops, stop), key=lambda s: s.start)))
    for name, good in values.get("good", {}).items():
        batch = model.batches[name]
        model = _remake(model, replace(batch, cuts=(*batch.cuts, Cut(stage, at, int(good)))))
    return model


def _back(model: Model, unit: str, at: int) -> Model:
    stops = (replace(s, end=min(s.end, at)) if s.unit == unit else s for s in model.stops)
    return replace(model, stops=tuple(stop for stop in stops if stop.start < stop.end))


def _with(model: Model, batch: Batch) -> Model:
    return replace(model, batches={**model.batches, batch.name: batch})


def _remake(model: Model, spoilt: Batch) -> Model:
    # The spoilt batch keeps its name, since the past never changes.
    lost = model.batches[spoilt.name].good_boards - spoilt.good_boards
    again = Batch(unused_name(f"{spoilt.name} again", model.batches), spoilt.recipe, lost)
    model = _with(model, spoilt)
    return _with(model, again) if lost > 0 else model

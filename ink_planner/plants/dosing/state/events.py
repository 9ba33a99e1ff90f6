"""What the events recorded in a plan do to the plant. Solvers and the checker both read this.

`recording` adds to an event what only the plan of that moment could tell: `scrapped` (the batch
in a broken vessel), `dropped` (the batches of a cancelled order) and `not_before` (for a batch that
runs late before it has started).
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from ink_planner.core.events import apply_each
from ink_planner.core.plan import Event
from ink_planner.plants.dosing.plant.model import FOREVER, Batch, Downtime, Model, Order, to_seconds


def apply_events(model: Model, events: Iterable[Event]) -> Model:
    """Raises InputError for an event that does not fit the plant."""
    return apply_each(model, events, _apply)


def _apply(model: Model, event: Event, number: int) -> Model:
    at, values = to_seconds(event.at), event.values
    match event.kind:
        case "down" | "no-material":
            model = replace(model, downtime=(*model.downtime, downtime_of(model, event)))
            return _remake(model, values["scrapped"]) if values.get("scrapped") else model
        case "back":
            downtime = (
                replace(stop, end=at)
                if stop.name == values["unit"] and stop.start <= at < stop.end
                else stop
                for stop in model.downtime
            )
            return replace(model, downtime=tuple(downtime))
        case "reject":
            return _remake(model, values["batch"])
        case "rush":
            return _rush(model, event, number)
        case "cancel":
            dropped = set(values["dropped"])
            return replace(
                model, batches={n: b for n, b in model.batches.items() if n not in dropped}
            )
        case "late" if values.get("not_before") is not None:
            batch = model.batches[values["batch"]]
            return _with(model, replace(batch, release=to_seconds(values["not_before"])))
        case "late" | "started" | "done":
            return model
    raise ValueError("there is no such kind of event")


def downtime_of(model: Model, event: Event) -> Downtime:
    """The downtime that a `down` or `no-material` event begins."""
    name = event.values["unit" if event.kind == "down" else "material"]
    material = event.kind != "down" or (name not in model.lines and name not in model.vessels)
    if material and name not in model.materials:
        raise KeyError(name)
    until = event.values.get("until")
    end = FOREVER if until is None else to_seconds(until)
    return Downtime(name, to_seconds(event.at), end, event.values.get("reason") or "", material)


def _with(model: Model, batch: Batch) -> Model:
    return replace(model, batches={**model.batches, batch.name: batch})


def _remake(model: Model, name: str) -> Model:
    # The spoilt batch keeps its name, since the past never changes.
    again = next(new for n in count(1) if (new := name + "R" * n) not in model.batches)
    model = _with(model, replace(model.batches[name], name=again))
    return replace(model, scrapped=model.scrapped | {name})


def _rush(model: Model, event: Event, number: int) -> Model:
    values = event.values
    recipe = model.recipes[values["recipe"]].name
    due = None if values.get("due") is None else to_seconds(values["due"])
    name = values.get("order") or f"Rush {recipe}"
    order = Order(f"event {number}", name, recipe, due, float(values["priority"]), rush=True)
    free = (new for n in count(1) if (new := f"{recipe}-rush{n}") not in model.batches)
    names = [next(free) for _ in range(min(values["batches"], 500))]
    added = {new: Batch(new, recipe, order, to_seconds(event.at)) for new in names}
    return replace(model, batches={**model.batches, **added})

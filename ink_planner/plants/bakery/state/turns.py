"""A waiting batch that was marked or cancelled by mistake gets its old turn back."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ink_planner.core.plan import Event
from ink_planner.core.running.floor import Stay
from ink_planner.plants.bakery.plant.model import FOREVER
from ink_planner.plants.bakery.state.starts import Slot

FOLLOWED = "followed"  # in an entry: by each waiting batch that it is about, the one ahead of that


def turn_of(stays: Mapping[str, Stay], values: Mapping[str, Any], now: float) -> dict[str, Any]:
    """The note for a new mark or cancellation."""
    order = sorted(stays, key=lambda name: stays[name].start)
    named = values.get("dropped", [values["batch"]])
    followed = {
        name: ahead
        for ahead, name in zip(["", *order], order, strict=False)
        if name in named and stays[name].start > now
    }
    return {FOLLOWED: followed} if followed else {}


def in_turn(waiting: Sequence[Slot], undone: Iterable[Event]) -> list[Slot]:
    """The batches that the plan so far has a place for, in order."""
    slots = {slot.batch.name: slot for slot in waiting}
    order = [name for name, slot in slots.items() if slot.start < FOREVER]
    for entry in undone:
        for name, ahead in entry.values.get(FOLLOWED, {}).items():
            if name in slots:
                order = [other for other in order if other != name]
                order.insert(order.index(ahead) + 1 if ahead in order else 0, name)
    return [slots[name] for name in order]

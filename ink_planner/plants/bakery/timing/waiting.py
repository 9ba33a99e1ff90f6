"""Just waiting: the batches keep their order, and new ones are put where they belong."""

from collections.abc import Sequence
from dataclasses import replace

from ink_planner.core.events import WAIT
from ink_planner.core.plan import NOTES, Activity, Plan
from ink_planner.plants.bakery.plant.model import POSITIONS, Model
from ink_planner.plants.bakery.state.workload import around_locks, binding_locks, workload_of


def just_wait(plant: Model, state: Plan, intent: Sequence[Activity]) -> Plan:
    """A locked batch keeps its turn, so its position is counted afresh."""
    work = workload_of(plant, state)
    model, begun = work.model, work.begun
    to_make = {name for name, batch in model.batches.items() if not batch.lost} - set(begun)
    known = (*(activity.batch for activity in intent), *work.waiting)
    waiting = [name for name in dict.fromkeys(known) if name in to_make]
    locked = {pin.batch for pin in state.pins}
    for name in [name for name in model.batches if name in to_make and name not in waiting]:
        _insert(state, name, waiting, locked)
    asked = binding_locks(model, state)
    places = range(len(begun) + 1, len(begun) + len(waiting) + 1)
    granted = {name: place for name, place in asked.items() if name in waiting and place in places}
    order = [*begun, *around_locks(waiting, granted, len(begun))]
    locked |= {name for place, name in enumerate(order, 1) if asked.get(name) == place}
    locks = {name: place for place, name in enumerate(order, 1) if name in locked}
    details = {**work.base.details, POSITIONS: model.table_locks}
    if missed := [name for name, place in asked.items() if locks.get(name) != place]:
        note = f"It is too late to give {', '.join(missed)} the position in the orders table."
        details[NOTES] = [*details.get(NOTES, ()), note]
    work = replace(work, locks=locks, base=replace(work.base, details=details))
    return work.plan(order[len(begun) :], WAIT, 0, {})


def _insert(state: Plan, name: str, waiting: list[str], locked: set[str]) -> None:
    """Remakes and urgent orders take the next unlocked place, and other new ones the last."""
    assert state.register
    batch = state.register.batch[name]
    urgent = state.register.order[batch.order].details.get("urgent")
    free = [place for place, other in enumerate(waiting) if other not in locked]
    if not free:
        waiting.append(name)
    else:
        waiting.insert(free[0] if urgent or batch.remake_of else free[-1] + 1, name)
    if urgent and not batch.remake_of:
        locked.add(name)

"""The rules between batches, one function each."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.plants.bakery.checker.reading import SLACK, Route, Visit
from ink_planner.plants.bakery.checker.streams import after, minute
from ink_planner.plants.bakery.plant.model import (
    CHANGEOVER,
    POSITION,
    TICKS,
    Build,
    Model,
    Occupant,
    to_minutes,
)
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import binding_locks


@dataclass(frozen=True, slots=True)
class Handover:
    """A unit going from one batch to the next."""

    unit: str
    free: int
    idle: int  # from then, or from the period's start, until the batch came
    changeover: Activity | None
    minutes: float  # of the changeover, without standstill


def check_batches(model: Model, plan: Plan, planned: Sequence[str]) -> Iterator[Violation]:
    """Each batch is made once, or held for a good reason."""
    counts = Counter([*planned, *(str(held.batch) for held in plan.held)])
    for name, batch in model.batches.items():
        if not (counts[name] or batch.rejected):
            yield Violation("complete", f"{name} is neither planned nor held.")
        elif counts[name] > 1:
            yield Violation("complete", f"{name} is planned or held more than once.")
        elif name not in planned and batch.marked:
            yield Violation("complete", f"{name} is held, although it has started.")
    for held in plan.held:
        if str(held.batch) not in model.batches:
            yield Violation("complete", f'"{held.batch}" is held, but was not ordered.')
        elif not model.blocked_by:
            yield Violation("complete", f"{held.batch} is held, although the line can bake it.")


def check_locks(model: Model, plan: Plan, planned: Sequence[str]) -> Iterator[Violation]:
    order = [*planned, *(held.batch for held in plan.held)]
    locks = list(binding_locks(model, plan).items())
    for pin in plan.pins:
        if pin.aspect == POSITION and is_number(pin.value) and pin.value == int(pin.value):
            locks.append((str(pin.batch), int(pin.value) - model.filed))
        else:
            yield Violation("lock", f"The lock on {pin.batch} is not a position.")
    for name, position in dict.fromkeys(locks):
        if name not in order:
            yield Violation("lock", f"{name} is locked, but is not in the plan.")
        elif (place := order.index(name) + 1) != position:
            yield Violation("lock", f"{name} is locked to position {position}, but is at {place}.")


def hand_over(
    model: Model, visits: Mapping[str, Route], begun: Collection[str], violations: list[Violation]
) -> list[Handover]:
    """Checks that each batch that has not begun enters each unit only once that is free."""
    last = dict(model.state)
    handovers = []
    for name, route in visits.items():
        for visit in route:
            unit, entry, leaves = visit.unit, visit.last_in, visit.last_out
            if ahead := last.get(unit):
                single = len(model.stages[visit.stage].units) == 1
                handover = _handover(
                    model, ahead, visit, route[0].notice if single else model.origin
                )
                handovers.append(handover)
                if handover.free > visit.first_in and name in begun:
                    entry, leaves = max(entry, ahead.last_entry), max(leaves, ahead.last_exit)
                elif handover.free > visit.first_in + SLACK:
                    message = (
                        f"{name} enters {title_of(unit)} at {minute(visit.first_in)}, but after "
                        f"{ahead.batch or ahead.recipe.name} it is not free until "
                        f"{minute(handover.free)}."
                    )
                    violations.append(Violation("spacing", message))
            last[unit] = Occupant(model.batches[name].recipe, entry, leaves, name)
    return handovers


def _handover(model: Model, ahead: Occupant, visit: Visit, notice: int) -> Handover:
    unit, index = visit.unit, model.stage_of[visit.unit]
    stage, old, new = model.stages[index], ahead.recipe, model.batches[visit.batch].recipe
    longer_by, change = old.transit[index] - new.transit[index], stage.changeover(old, new)
    one_speed = abs(longer_by) <= stage.tolerance
    changeover = None
    if stage.build is Build.TOWERS:
        free = after(model, unit, ahead.last_entry, max(longer_by, 0))
    elif one_speed and change == 0 and model.head_to_tail:
        free = ahead.last_entry
    else:
        if stage.build is Build.ZONES:
            free = after(model, unit, ahead.last_entry, old.transit[index] // stage.zones)
        else:
            free = ahead.last_exit
        if change:
            begins = max(free, notice)
            free = after(model, unit, begins, change)
            # A mark may show that it took less. One before the period is in the history.
            ends = free if free <= visit.first_in + SLACK else visit.first_in
            if ends > max(begins, 0):
                details = {"from": old.name, "to": new.name}
                changeover = Activity(
                    CHANGEOVER, unit, begins / TICKS, ends / TICKS, details=details
                )
        if not one_speed:
            free = max(free, ahead.last_exit)
    idle = max(0, visit.first_in - max(free, 0))
    return Handover(unit, free, idle, changeover, to_minutes(change))

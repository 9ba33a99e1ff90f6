"""The rules of the line, one function each."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.plants.bakery.checker.reading import SLACK, Visit
from ink_planner.plants.bakery.plant.model import (
    CHANGEOVER,
    FOREVER,
    POSITION,
    Batch,
    Build,
    Model,
    Occupant,
    to_minutes,
)


@dataclass(frozen=True, slots=True)
class Handover:
    """A unit going from one batch to the next."""

    unit: str
    idle: int  # from when it was free until the batch came
    changeover: Activity | None
    minutes: float  # of the changeover, without standstill


def check_batches(model: Model, plan: Plan, planned: Sequence[str]) -> Iterator[Violation]:
    """Each batch is made once, or held for a good reason."""
    counts = Counter([*planned, *(str(held.batch) for held in plan.held)])
    for name, batch in model.batches.items():
        if not counts[name]:
            yield Violation("complete", f"{name} is neither planned nor held.")
        elif counts[name] > 1:
            yield Violation("complete", f"{name} is planned or held more than once.")
        elif name not in planned and batch.started is not None:
            yield Violation("complete", f"{name} is held, although it has started.")
    for held in plan.held:
        if str(held.batch) not in model.batches:
            yield Violation("complete", f'"{held.batch}" is held, but was not ordered.')
        elif not model.blocked_by:
            yield Violation("complete", f"{held.batch} is held, although the line can bake it.")


def check_locks(model: Model, plan: Plan, planned: Sequence[str]) -> Iterator[Violation]:
    order = [*planned, *(held.batch for held in plan.held)]
    # Events add and remove batches, so from the first one on only the plan's own locks count.
    locks = [(b.name, b.position) for b in model.batches.values() if b.position and not plan.events]
    for pin in plan.pins:
        if pin.aspect == POSITION and is_number(pin.value) and pin.value == int(pin.value):
            locks.append((str(pin.batch), int(pin.value)))
        else:
            yield Violation("lock", f"The lock on {pin.batch} is not a position.")
    for name, position in dict.fromkeys(locks):
        if name not in order:
            yield Violation("lock", f"{name} is locked, but is not in the plan.")
        elif (place := order.index(name) + 1) != position:
            yield Violation("lock", f"{name} is locked to position {position}, but is at {place}.")


def check_stream(model: Model, batch: Batch, route: Mapping[int, Visit]) -> Iterator[Violation]:
    """A batch passes every stage in its recipe's time, and stands only when the line does."""
    start, name = route[0].first_in, batch.name
    if batch.started is not None and abs(batch.started - start) > SLACK:
        yield Violation("past", f"{name} was marked as started at {_at(batch.started)}.")
    for stop in model.stops:
        if stop.halts and stop.start + SLACK < start < stop.end - SLACK:
            yield Violation("down", f"{name} starts while the line stands for {stop.unit}.")
    units = [route[n].unit if n in route else s.units[0] for n, s in enumerate(model.stages)]

    def board_at(board: int, boundary: int) -> int:
        moment = _after(model, units[0], start, round(board * batch.recipe.tact))
        for passed in range(boundary):
            moment = _after(model, units[passed], moment, batch.recipe.transit[passed])
        return moment

    for cut in batch.cuts:
        if cut.good and board_at(cut.good, cut.stage + 1) > cut.at + SLACK:
            yield Violation("past", f"Fewer than {cut.good} boards of {name} were saved.")
    for index, stage in enumerate(model.stages):
        boards = min([batch.boards, *(cut.good for cut in batch.cuts if cut.stage < index)])
        scrapped = min([FOREVER, *(cut.at for cut in batch.cuts if cut.stage >= index)])
        reached = index == 0 or (boards > 0 and board_at(0, index) < scrapped)
        if (visit := route.get(index)) is None or not reached:
            if reached:
                yield Violation("route", f"{name} does not pass {stage.name}.")
            elif visit:
                yield Violation("route", f"{name} is scrapped before it reaches {stage.name}.")
            continue
        if visit.boards not in (None, boards):
            message = f"{name} has {visit.boards} boards on {visit.unit}, not {boards}."
            yield Violation("boards", message)
        for what, given, board, boundary in (
            ("first board enters", visit.first_in, 0, index),
            ("first board leaves", visit.first_out, 0, index + 1),
            ("last board enters", visit.last_in, boards, index),
            ("last board leaves", visit.last_out, boards, index + 1),
        ):
            if abs(given - (due := min(board_at(board, boundary), scrapped))) > SLACK:
                message = f"{name}: its {what} {visit.unit} at {_at(given)}, not {_at(due)}."
                yield Violation("transit", f"{message} Nothing may wait or hurry on the line.")
                break
        for stop in model.stops:
            overlap = min(stop.end, visit.last_out) - max(stop.start, visit.first_in)
            if stop.unit == visit.unit and not stop.halts and overlap > SLACK:
                yield Violation("down", f"{name} is in {visit.unit} while that is down.")


def hand_over(
    model: Model, visits: Mapping[str, Mapping[int, Visit]], violations: list[Violation]
) -> list[Handover]:
    """Checks that each batch enters each unit only once that is free."""
    last = dict(model.state)
    # A batch that was on its way when the one ahead was scrapped keeps the distance it had.
    excused: dict[str, int] = {}
    handovers = []
    for name, route in visits.items():
        batch = model.batches[name]
        for index, stage in enumerate(model.stages):
            if (visit := route.get(index)) is None:
                if batch.cuts and len(stage.units) == 1:
                    excused[stage.units[0]] = batch.cuts[-1].at
                continue
            unit, notice = visit.unit, route[0].notice if len(stage.units) == 1 else 0
            if unit in last and excused.pop(unit, -1) < route[0].first_in:
                handover = _handover(model, last[unit], visit, notice)
                handovers.append(handover)
                if handover.idle < -SLACK:
                    ahead = last[unit].batch or last[unit].recipe.name
                    message = (
                        f"{name} enters {unit} at {_at(visit.first_in)}, but after {ahead} "
                        f"it is not free until {_at(visit.first_in - handover.idle)}."
                    )
                    violations.append(Violation("spacing", message))
            last[unit] = Occupant(batch.recipe, visit.last_in, visit.last_out, name)
    return handovers


def _handover(model: Model, ahead: Occupant, visit: Visit, notice: int) -> Handover:
    unit, index = visit.unit, model.stage_of[visit.unit]
    stage, old, new = model.stages[index], ahead.recipe, model.batches[visit.batch].recipe
    longer_by, change = old.transit[index] - new.transit[index], stage.changeover(old, new)
    one_speed = abs(longer_by) <= stage.tolerance
    changeover = None
    if stage.build is Build.TOWERS:
        free = _after(model, unit, ahead.last_entry, max(longer_by, 0))
    elif one_speed and change == 0 and model.head_to_tail:
        free = ahead.last_entry
    else:
        if stage.build is Build.ZONES:
            free = _after(model, unit, ahead.last_entry, old.transit[index] // stage.zones)
        else:
            free = ahead.last_exit
        if change:
            begins = max(free, notice)
            free = _after(model, unit, begins, change)
            details = {"from": old.name, "to": new.name}
            changeover = Activity(
                CHANGEOVER, unit, to_minutes(begins), to_minutes(free), details=details
            )
        if not one_speed:
            free = max(free, ahead.last_exit)
    return Handover(unit, visit.first_in - max(free, 0), changeover, to_minutes(change))


def _after(model: Model, unit: str, begins: int, work: int) -> int:
    """The end of some work on a unit: each standstill that it meets puts the end back."""
    ends, counted = begins + work, begins
    for stop in model.standstills[unit]:
        if work and stop.start < ends and stop.end > counted:
            ends += stop.end - max(stop.start, counted)
            counted = stop.end
    return ends


def _at(ticks: int) -> str:
    return f"minute {to_minutes(ticks):.2f}"

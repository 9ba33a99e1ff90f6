"""The rules for one batch on its way down the line."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ink_planner.core.plan import Violation
from ink_planner.plants.bakery.checker.reading import SLACK, Route, Visit
from ink_planner.plants.bakery.plant.model import Batch, Model, to_minutes
from ink_planner.plants.bakery.plant.schema import title_of


def check_route(model: Model, batch: Batch, route: Route, *, begun: bool) -> Iterator[Violation]:
    """Every board passes each stage once. Only those that are made again may fall out."""
    boards, visits = Counter[int](), Counter(visit.stage for visit in route)
    for visit in route:
        boards[visit.stage] += visit.boards
    for index, stage in enumerate(model.stages):
        # A begun batch may have changed belts, even on a line that has lost one since.
        if visits[index] > 1 and not (begun and stage is model.stages[-1]):
            yield Violation("route", f"{batch.name} passes {stage.title} twice.")
        elif not visits[index] and batch.good_boards:
            yield Violation("route", f"{batch.name} does not pass {stage.title}.")
        elif not batch.good_boards <= boards[index] <= batch.boards:
            message = (
                f"{batch.name} has {boards[index]} boards in {stage.title}, not {batch.boards}."
            )
            yield Violation("boards", message)
    if batch.lost and not (begun or batch.rejected):
        yield Violation("boards", f"{batch.name} is scrapped, although it has not started.")
    for visit in route:
        inner = (visit.first_out, visit.last_in)
        if not visit.first_in - SLACK <= min(inner) <= max(inner) <= visit.last_out + SLACK:
            message = f"{batch.name}: its times in {title_of(visit.unit)} are out of order."
            yield Violation("transit", message)


def check_new(model: Model, batch: Batch, route: Route) -> Iterator[Violation]:
    """A batch that has not started takes its recipe's times, and meets no standstill."""
    front = route[0].first_in
    for visit in route:
        transit = batch.recipe.transit[visit.stage]
        due = (front, front + transit, front + batch.stream, front + transit + batch.stream)
        yield from _check_times(visit, due)
        front += transit
        for stop in model.standstills[visit.unit]:
            if min(stop.end, visit.last_out) - max(stop.start, visit.first_in) > SLACK:
                unit, cause = title_of(visit.unit), title_of(stop.unit)
                yield Violation("down", f"{batch.name} is in {unit} while {cause} is down.")


def check_running(model: Model, batch: Batch, route: Route, now: int) -> Iterator[Violation]:
    """What a started batch has still to do takes its recipe's time, and stands when its unit does.

    A marked end, and the moment at which boards are scrapped, cut that short.
    """
    if batch.done is not None:
        return
    for visit in route:
        cleared = batch.lost and any(s.start <= visit.last_out <= s.end for s in model.stops)
        if visit.last_out > now and not cleared:
            transit = batch.recipe.transit[visit.stage]
            first_out, last_out = (
                after(model, visit.unit, enters, transit)
                for enters in (visit.first_in, visit.last_in)
            )
            yield from _check_times(visit, (visit.first_in, first_out, visit.last_in, last_out))
    last_of_stage = {visit.stage: visit for visit in route}
    for ahead, behind in pairwise(last_of_stage.values()):
        if not batch.lost and behind.last_in > now and abs(behind.last_in - ahead.last_out) > SLACK:
            message = f"{batch.name}: its last board waits before {title_of(behind.unit)}."
            yield Violation("transit", message)


def _check_times(visit: Visit, due: tuple[int, int, int, int]) -> Iterator[Violation]:
    given = {
        "first board enters": visit.first_in,
        "first board leaves": visit.first_out,
        "last board enters": visit.last_in,
        "last board leaves": visit.last_out,
    }
    for (what, time), right in zip(given.items(), due, strict=True):
        if abs(time - right) > SLACK:
            unit = title_of(visit.unit)
            message = f"{visit.batch}: its {what} {unit} at {minute(time)}, not {minute(right)}."
            yield Violation("transit", f"{message} Nothing may wait or hurry on the line.")
            return


def after(model: Model, unit: str, begins: int, work: int) -> int:
    """The end of some work on a unit: each standstill that it meets puts the end back."""
    ends, counted = begins + work, begins
    for stop in model.standstills[unit]:
        if work and stop.start < ends and stop.end > counted:
            ends += stop.end - max(stop.start, counted)
            counted = stop.end
    return ends


def minute(ticks: int) -> str:
    return f"minute {to_minutes(ticks):.2f}"

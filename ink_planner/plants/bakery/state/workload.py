"""What is fixed and what is still to be ordered: the step between a plan and a timeline."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ink_planner.core.plan import Activity, Event, Held, Pin, Plan
from ink_planner.plants.bakery.plant.model import (
    PASSAGE,
    POSITION,
    Model,
    Recipe,
    to_minutes,
    to_ticks,
)
from ink_planner.plants.bakery.state.events import apply_events
from ink_planner.plants.bakery.timing.timeline import Run, Timeline


@dataclass(frozen=True, slots=True)
class Placed:
    batch: str
    start: int
    belt: int
    notice: int


@dataclass(frozen=True)
class Workload:
    model: Model  # with the events applied
    waiting: tuple[str, ...]  # the batches that have not started, in their present order
    locks: Mapping[str, int]  # positions from 1, counting the batches that have started
    past: tuple[Placed, ...] = ()
    now: float = 0
    events: tuple[Event, ...] = ()
    prepared: Mapping[str, int] = field(default_factory=dict)  # the recipe due next: since when

    def notice(self, recipe: Recipe) -> int:
        """From when the line can be changed over, should this recipe go next."""
        return self.prepared.get(recipe.name, to_ticks(self.now))

    def timeline(self, order: Iterable[str] = ()) -> Timeline:
        """The past, then these batches as early as they can go."""
        line = replay(self.model, self.past)
        for number, name in enumerate(() if self.model.blocked_by else order):
            batch = self.model.batches[name]
            notice = 0 if number else self.notice(batch.recipe)
            line.put(batch, *line.opening(batch.recipe, to_ticks(self.now), notice), notice)
        return line

    def plan(
        self, order: Sequence[str], method: str, bound: int, details: Mapping[str, Any]
    ) -> Plan:
        line = self.timeline(order)
        held: tuple[Held, ...] = ()
        summary: dict[str, Any] = {
            "makespan": to_minutes(line.end),
            "status": "optimal" if line.end <= bound else "feasible",
            "lower_bound": to_minutes(min(bound, line.end)),
            "method": method,
        }
        if order and (stage := self.model.blocked_by):
            reason = f"It needs {stage.name}, which is down until further notice."
            held = tuple(Held(name, reason) for name in order)
            summary |= {"status": "feasible", "lower_bound": 0.0}  # of work with no end in sight
        return Plan(
            activities=tuple(activity for run in line.runs for activity in _activities(run)),
            summary=summary,
            held=held,
            pins=tuple(Pin(name, POSITION, place) for name, place in self.locks.items()),
            events=self.events,
            now=self.now,
            details={**details, "prepared": dict(self.prepared)},
        )


def new_workload(model: Model) -> Workload:
    return Workload(model, tuple(model.batches), table_locks(model))


def workload_of(plant: Model, plan: Plan, now: float | None = None) -> Workload:
    """Of a valid plan, as it stands at `now` (by default its own)."""
    model, now = apply_events(plant, plan.events), plan.now if now is None else now
    placed = _placed(model, plan)
    started = [
        number
        for number, one in enumerate(placed, 1)
        if one.start < to_ticks(now) or model.batches[one.batch].started is not None
    ]
    count = max(started, default=0)
    locks = {pin.batch: int(pin.value) for pin in plan.pins}
    prepared = {model.batches[one.batch].recipe.name: one.notice for one in placed[count:][:1]}
    if now == plan.now and isinstance(before := plan.details.get("prepared"), dict):
        # No time has passed, so a change of mind about the next batch has undone nothing yet.
        prepared = {name: since for name, since in before.items() if type(since) is int} | prepared
    return Workload(
        model=model,
        waiting=(*(one.batch for one in placed[count:]), *(held.batch for held in plan.held)),
        locks=locks if plan.events else locks | table_locks(model),
        past=tuple(placed[:count]),
        now=now,
        events=plan.events,
        prepared={name: since for name, since in prepared.items() if 0 <= since < to_ticks(now)},
    )


def timeline_of(plant: Model, plan: Plan) -> Timeline:
    """Of a valid plan, with its own start times."""
    model = apply_events(plant, plan.events)
    return replay(model, _placed(model, plan))


def replay(model: Model, placed: Iterable[Placed]) -> Timeline:
    line = Timeline(model)
    for one in placed:
        line.put(model.batches[one.batch], one.start, one.belt, one.notice)
    return line


def table_locks(model: Model) -> dict[str, int]:
    return {name: batch.position for name, batch in model.batches.items() if batch.position}


def around_locks(order: Sequence[str], locks: Mapping[str, int], started: int) -> list[str]:
    """The locked batches in their places, and the others between them in this order."""
    result = [name for name in order if name not in locks]
    for name in sorted(locks.keys() & set(order), key=locks.__getitem__):
        result.insert(locks[name] - started - 1, name)
    return result


def _placed(model: Model, plan: Plan) -> list[Placed]:
    passages = [activity for activity in plan.activities if activity.kind == PASSAGE]
    belts = {a.batch: model.belts.index(a.unit) for a in passages if a.unit in model.belts}
    placed = (
        Placed(
            a.batch, to_ticks(a.start), belts.get(a.batch, 0), to_ticks(a.details.get("notice", 0))
        )
        for a in passages
        if a.unit == model.dispenser
    )
    return sorted(placed, key=lambda one: one.start)


def _activities(run: Run) -> Iterable[Activity]:
    for index, passage in enumerate(run.passages):
        details = {
            "first_exit": to_minutes(passage.first_exit),
            "last_entry": to_minutes(passage.last_entry),
            "boards": passage.boards,
        }
        if run.notice and not index:
            details["notice"] = to_minutes(run.notice)
        start, end = to_minutes(passage.first_entry), to_minutes(passage.last_exit)
        batch = run.batch
        yield Activity(PASSAGE, passage.unit, start, end, batch.name, batch.recipe.name, details)

"""What is fixed and what is still to be ordered: the step between a plan and a timeline."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ink_planner.core.plan import Activity, Held, Pin, Plan, is_number
from ink_planner.plants.bakery.plant.model import (
    FOREVER,
    PASSAGE,
    POSITION,
    POSITIONS,
    TICKS,
    Model,
    Recipe,
    to_minutes,
    to_ticks,
)
from ink_planner.plants.bakery.state.running_model import running_model
from ink_planner.plants.bakery.timing.timeline import Run, Timeline, Visit

# In `Plan.details`. By recipe, the tick since which it has been due next; and the now of that.
PREPARED, PREPARED_AT = "prepared", "prepared_at"
_OF_A_SEARCH = ("best_orders", "all_orders_tried", "unlocked_bound")


@dataclass(frozen=True)
class Workload:
    model: Model  # as the journal and the register have it
    waiting: tuple[str, ...]  # the batches that have not started, in their present order
    locks: Mapping[str, int]  # positions from 1, counting the batches that have started
    past: tuple[Run, ...] = ()
    base: Plan = field(default_factory=Plan)  # all that a new order of batches leaves as it is
    frozen: frozenset[str] = frozenset()  # locked only because they start soon

    @property
    def now(self) -> int:
        return to_ticks(self.base.now)

    @property
    def begun(self) -> list[str]:
        return [run.batch.name for run in self.past]

    def notice(self, recipe: Recipe) -> int | None:
        """From when the line can be changed over, should this recipe go next."""
        since: int = self.base.details.get(PREPARED, {}).get(recipe.name, self.now)
        return since if since > self.model.origin else None

    def timeline(self, order: Iterable[str] = ()) -> Timeline:
        """The past, then these batches as early as they can go, up to the first that cannot."""
        line = Timeline(self.model, self.now)
        for run in self.past:
            line.add(run.batch, run.notice, run.visits)
        for number, name in enumerate(order):
            batch = self.model.batches[name]
            notice = None if number else self.notice(batch.recipe)
            start, belt = line.opening(batch, self.now, notice)
            if start > FOREVER // 2:
                break
            line.put(batch, start, belt, notice)
        return line

    def freezing(self, moment: float) -> "Workload":
        """With the batches that start before this moment locked where they are."""
        runs = self.timeline(self.waiting).runs if moment > self.base.now else ()
        soon = {
            run.batch.name: place
            for place, run in enumerate(runs, 1)
            if place > len(self.past) and run.start < to_ticks(moment)
        }
        frozen = frozenset(soon.keys() - self.locks.keys())
        return replace(self, locks={**soon, **self.locks}, frozen=frozen)

    def pins(self, locks: Mapping[str, int]) -> tuple[Pin, ...]:
        """A pin also counts the batches in the history, so that next period leaves it as it is."""
        return tuple(
            Pin(name, POSITION, self.model.filed + place)
            for name, place in locks.items()
            if name not in self.frozen
        )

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
        if (left := order[len(line.runs) - len(self.past) :]) and (stage := self.model.blocked_by):
            reason = f"It needs {stage.title}, which is down until further notice."
            held = tuple(Held(name, reason) for name in left)
            summary |= {"status": "feasible", "lower_bound": 0.0}  # of work with no end in sight
        kept = {key: value for key, value in self.base.details.items() if key not in _OF_A_SEARCH}
        if self.base.register is None and not self.base.events and self.model.table_locks:
            kept[POSITIONS] = self.model.table_locks
        return replace(
            self.base,
            activities=tuple(activity for run in line.runs for activity in activities_of(run)),
            summary=summary,
            held=held,
            pins=self.pins(self.locks),
            details={**kept, **{key: details[key] for key in _OF_A_SEARCH if key in details}},
        )


def new_workload(model: Model) -> Workload:
    return Workload(model, tuple(model.batches), model.table_locks)


def workload_of(plant: Model, plan: Plan) -> Workload:
    """Of a valid plan, or of one that has only its past."""
    model = running_model(plant, plan)
    runs, now = recorded_runs(model, plan).runs, to_ticks(plan.now)
    begun = (place for place, run in enumerate(runs, 1) if run.start < now or run.batch.marked)
    count = max(begun, default=0)
    locks = {pin.batch: int(pin.value) - model.filed for pin in plan.pins}
    prepared = preparation(plan, [(run.batch.recipe, run.notice) for run in runs[count:][:1]])
    return Workload(
        model=model,
        waiting=(*(run.batch.name for run in runs[count:]), *(held.batch for held in plan.held)),
        locks=locks | binding_locks(model, plan),
        past=tuple(runs[:count]),
        base=replace(plan, details={**plan.details, **prepared}),
    )


def preparation(plan: Plan, due_next: Iterable[tuple[Recipe, int | None]]) -> dict[str, Any]:
    """The details that say since when the line could be changed over for the next recipe."""
    prepared = {recipe.name: -FOREVER if since is None else since for recipe, since in due_next}
    before = plan.details.get(PREPARED)
    if plan.details.get(PREPARED_AT, plan.now) == plan.now and isinstance(before, dict):
        # No time has passed, so a change of mind about the next batch has undone nothing yet.
        prepared = {name: since for name, since in before.items() if type(since) is int} | prepared
    now = to_ticks(plan.now)
    return {PREPARED: {n: min(since, now) for n, since in prepared.items()}, PREPARED_AT: plan.now}


def seen_locks(plan: Plan) -> dict[str, int]:
    """The orders table's locks when the plan last took them over as pins of its own."""
    seen = plan.details.get(POSITIONS)
    return seen if isinstance(seen, dict) else {}


def binding_locks(model: Model, plan: Plan) -> dict[str, int]:
    """Reports add and remove batches, so a running plan heeds only a table's new locks."""
    if plan.register is None:
        return {} if plan.events else model.table_locks
    seen = seen_locks(plan) if plan.register.revised or plan.events else {}
    return {name: place for name, place in model.table_locks.items() if seen.get(name) != place}


def timeline_of(plant: Model, plan: Plan) -> Timeline:
    """Of a valid plan, with its own times."""
    return recorded_runs(running_model(plant, plan), plan)


def recorded_runs(model: Model, plan: Plan) -> Timeline:
    """The plan's activities, for the batches that the model has."""
    visits: dict[str, list[Visit]] = defaultdict(list)
    notices = {}
    for activity in plan.activities:
        if activity.kind == PASSAGE and (batch := model.batches.get(activity.batch)):
            details = activity.details
            times = (activity.start, details["first_exit"], details["last_entry"], activity.end)
            unit = model.unit_for(activity.unit) or model.belts[0]
            boards = details.get("boards") or batch.boards
            visits[batch.name].append(Visit(unit, boards, *map(to_ticks, times)))
            if is_number(details.get("notice")):
                notices[batch.name] = to_ticks(details["notice"])
    for route in visits.values():
        route.sort(key=lambda visit: (model.stage_of[visit.unit], visit.first_entry))
    line = Timeline(model, to_ticks(plan.now))
    for name, route in sorted(visits.items(), key=lambda item: item[1][0].first_entry):
        line.add(model.batches[name], notices.get(name), route)
    return line


def around_locks(order: Sequence[str], locks: Mapping[str, int], started: int) -> list[str]:
    """The locked batches in their places, and the others between them in this order."""
    result = [name for name in order if name not in locks]
    for name in sorted(locks.keys() & set(order), key=locks.__getitem__):
        result.insert(locks[name] - started - 1, name)
    return result


def activities_of(run: Run) -> Iterator[Activity]:
    """One for each unit that the batch passes."""
    batch = run.batch
    for index, passage in enumerate(run.passages):
        details = {
            "first_exit": passage.first_exit / TICKS,
            "last_entry": passage.last_entry / TICKS,
            "boards": passage.boards,
        }
        if run.notice is not None and not index:
            details["notice"] = run.notice / TICKS
        start, end = passage.first_entry / TICKS, passage.last_exit / TICKS
        yield Activity(PASSAGE, passage.unit, start, end, batch.name, batch.recipe.name, details)

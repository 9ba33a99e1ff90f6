"""What is left to plan, once events, the past and pins are taken into account.

Every method starts from a workload, so a first plan, an improvement and a repair are one problem.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, part_of
from ink_planner.plants.dosing.plant.model import Batch, Model, Operation, to_seconds
from ink_planner.plants.dosing.state.events import apply_events

VESSEL_PIN, TIME_PIN, LINE_PIN = "vessel", "time", "line"
PIN_ASPECTS = {VESSEL_PIN: "vessel", TIME_PIN: "start time", LINE_PIN: "line"}


@dataclass(frozen=True, slots=True)
class Task:
    """An operation still to do, or the remainder of one that was cut short."""

    operation: Operation
    seconds: int  # if it needs no line
    lines: Mapping[str, int]  # else its seconds on each line that it may use
    needs_line: bool


@dataclass(frozen=True, slots=True)
class Job:
    """A batch with work left."""

    batch: Batch
    tasks: tuple[Task, ...]  # by step; one tuple serves all untouched batches of a recipe
    vessels: tuple[str, ...]
    release: int  # for the tasks of its first step
    pinned_start: int | None  # its first task starts exactly then
    # A started batch is first in its vessel, and needs no wash. Its later steps also wait for the
    # vessel's `free_at`, where its running work ends.
    started: bool
    may_pause: bool  # through closed hours and its vessel's downtime
    # The vessel, and the position from 0 in its order of jobs, that a search must keep. Placed jobs
    # come first in their vessel. Bounds ignore places.
    place: tuple[str, int] | None = None


@dataclass(frozen=True)
class Workload:
    plant: Model  # as its tables give it
    model: Model  # with the events applied
    base: Plan  # the pins, events, `now` and `cyclic` that the result carries
    now: int
    past: tuple[Activity, ...]
    jobs: tuple[Job, ...]
    free_at: Mapping[str, int]  # for every line and vessel; never before now
    holds: Mapping[str, str]  # after the past
    first_held: Mapping[str, str]  # what a cyclic plan returns to, where that is already known

    @cached_property
    def past_end(self) -> int:
        return max((to_seconds(a.end) for a in self.past if a.kind != CLEANING), default=0)

    @cached_property
    def running_cleanings(self) -> list[Span]:
        spans = [(to_seconds(a.start), to_seconds(a.end)) for a in self.past if a.kind == CLEANING]
        return [span for span in spans if span[1] > self.now]

    @cached_property
    def past_cleaning_cost(self) -> float:
        between = self.model.changeovers.between
        done = (a for a in self.past if a.kind == CLEANING and not a.details.get("cut"))
        needed = (between(a.unit, a.details["from"], a.details["to"]) for a in done)
        return sum(cleaning.cost for cleaning in needed if cleaning)

    @cached_property
    def order_ends(self) -> dict[str, int]:
        """By `Order.key`: where the past work on batches that are now complete ends."""
        unfinished = {job.batch.name for job in self.jobs} | self.model.scrapped
        ends: dict[str, int] = {}
        for activity in self.past:
            if activity.batch and activity.batch not in unfinished:
                key = self.model.batches[activity.batch].order.key
                ends[key] = max(ends.get(key, 0), to_seconds(activity.end))
        return ends

    @cached_property
    def carried(self) -> dict[str, dict[str, str]]:
        """By started batch: the material that each line has already dosed for it."""
        carried: dict[str, dict[str, str]] = {j.batch.name: {} for j in self.jobs if j.started}
        for activity in self.past:
            if activity.batch in carried and activity.unit in self.model.lines:
                carried[activity.batch][activity.unit] = activity.details["material"]
        return carried

    def plan(
        self, activities: Iterable[Activity], held: Iterable[Held] = (), **summary: object
    ) -> Plan:
        """The past and these activities, in each unit's order. The checker adds the figures."""
        ordered = sorted((*self.past, *activities), key=attrgetter("start", "end"))
        figures = {"status": "feasible", **summary}
        return replace(self.base, activities=tuple(ordered), held=tuple(held), summary=figures)


def workload_of(plant: Model, base: Plan) -> Workload:
    """`base` is a checked plan, or an empty one. Only its past, pins and events count."""
    model = apply_events(plant, base.events)
    now = to_seconds(base.now)
    marked = {e.values["batch"] for e in base.events if e.kind in ("started", "done")}
    past = tuple(
        a
        for a in (base.activities if now or base.events else ())
        if to_seconds(a.start) < now + (a.batch in marked) or a.kind == DELAY
    )
    free_at = dict.fromkeys((*model.vessels, *model.lines), now)
    holds, first_held = dict(model.holds), dict(model.holds)
    done = defaultdict(list)
    for activity in past:
        vessel = activity.details.get("vessel", activity.unit)
        for unit in (activity.unit, vessel):
            free_at[unit] = max(free_at[unit], to_seconds(activity.end))
        if activity.kind != CLEANING:
            done[activity.batch].append(activity)
            contents = {
                activity.unit: activity.details.get("material", ""),
                vessel: activity.recipe,
            }
            holds |= contents
            first_held = contents | first_held
        elif not activity.details.get("cut"):
            holds[activity.unit] = activity.details["to"]
    jobs = tuple(_jobs(model, base, now, done))
    return Workload(plant, model, base, now, past, jobs, free_at, holds, first_held)


def _jobs(model: Model, base: Plan, now: int, done: Mapping[str, list[Activity]]) -> Iterable[Job]:
    pins: dict[str, dict[tuple[str, str], str | float]] = defaultdict(dict)
    for pin in base.pins:
        pins[pin.batch][pin.aspect, pin.part] = pin.value
    whole: dict[str, tuple[Task, ...]] = {}
    for name, batch in model.batches.items():
        if name in model.scrapped:
            continue
        recipe, own = model.recipes[batch.recipe], pins.get(name, {})
        if batch.recipe not in whole:
            whole[batch.recipe] = tuple(_task(model, op, 1.0) for op in recipe.operations)
        tasks = (
            _remaining(model, whole[batch.recipe], done[name])
            if name in done
            else whole[batch.recipe]
        )
        if any(aspect == LINE_PIN for aspect, _ in own):
            tasks = tuple(_pinned(task, own.get((LINE_PIN, task.operation.part))) for task in tasks)
        if name not in done:
            vessel, start = own.get((VESSEL_PIN, "")), own.get((TIME_PIN, ""))
            vessels = tuple(v for v in recipe.vessels if vessel in (None, v))
            pinned = None if start is None else to_seconds(float(start))
            release = max(now, batch.release)
            yield Job(batch, tasks, vessels, release, pinned, False, model.batches_may_pause)
        elif tasks:
            yield _resumed(model, base, batch, tasks, done[name])


def _resumed(
    model: Model, base: Plan, batch: Batch, tasks: tuple[Task, ...], done: Sequence[Activity]
) -> Job:
    before = (a for a in done if a.kind == DELAY or a.details["step"] < tasks[0].operation.step)
    release = to_seconds(max([base.now, *(a.end for a in before)]))
    # After a mishap a batch has no choice but to stand until it can go on.
    may_pause = model.batches_may_pause or any(e.at >= done[0].start for e in base.events)
    return Job(batch, tasks, (done[0].details["vessel"],), release, None, True, may_pause)


def _task(model: Model, operation: Operation, share: float) -> Task:
    lines = {line: round(whole * share) for line, whole in model.durations(operation).items()}
    return Task(operation, round(operation.seconds * share), lines, bool(lines))


def _pinned(task: Task, line: str | float | None) -> Task:
    if line is None:
        return task
    return replace(task, lines={name: s for name, s in task.lines.items() if name == line})


def _remaining(model: Model, whole: Sequence[Task], done: Sequence[Activity]) -> tuple[Task, ...]:
    left = {task.operation.part: (task, 1.0) for task in whole}
    for activity in done:
        if activity.kind == DELAY:
            continue
        task, share = left[part := part_of(activity)]
        if activity.details.get("cut"):
            seconds = to_seconds(activity.end) - to_seconds(activity.start)
            left[part] = task, share - seconds / task.lines.get(activity.unit, task.seconds)
        else:
            del left[part]
    return tuple(t if s == 1 else _task(model, t.operation, s) for t, s in left.values())

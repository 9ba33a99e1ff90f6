"""What is left to plan, once events, the past and pins are taken into account.

Every method starts from a workload, so a first plan, an improvement and a repair are one problem.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, SETTLED, part_of
from ink_planner.plants.dosing.plant.model import Batch, Model, Operation, to_seconds
from ink_planner.plants.dosing.state.contents import before_period, counts_from_zero
from ink_planner.plants.dosing.state.past import past_of
from ink_planner.plants.dosing.state.running_model import running_model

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
    model: Model  # as the plan's journal and register have it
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
    model = running_model(plant, base)
    now = to_seconds(base.now)
    is_past = past_of(base)
    past = tuple(a for a in base.activities if is_past(a) or SETTLED in a.details)
    free_at = dict.fromkeys((*model.vessels, *model.lines), now)
    holds, first_held = dict(model.holds), dict(model.holds)
    done = defaultdict(list)
    from_zero = counts_from_zero(base)
    for activity in past:
        vessel = activity.details.get("vessel", activity.unit)
        for unit in (activity.unit, vessel) if activity.end > base.now else ():
            if unit in free_at:
                free_at[unit] = max(free_at[unit], to_seconds(activity.end))
        if activity.kind != CLEANING:
            done[activity.batch].append(activity)
        if from_zero and before_period(activity):
            continue
        if activity.kind != CLEANING:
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


def with_places(work: Workload, frozen: float) -> Workload:
    """The batches that its base plan starts before the moment `frozen` keep vessel and order."""
    if to_seconds(frozen) <= work.now:
        return work
    held = {entry.batch for entry in work.base.held}
    waiting = {job.batch.name for job in work.jobs} - held
    rows: dict[str, list[str]] = defaultdict(list)
    places = {}
    for activity in work.base.activities:
        if activity.start < frozen and activity.batch in waiting and activity.batch not in places:
            vessel = activity.details["vessel"]
            places[activity.batch] = vessel, len(rows[vessel])
            rows[vessel].append(activity.batch)
    jobs = tuple(replace(job, place=places.get(job.batch.name)) for job in work.jobs)
    return replace(work, jobs=jobs)


def _jobs(model: Model, base: Plan, now: int, done: Mapping[str, list[Activity]]) -> Iterable[Job]:
    pins: dict[str, dict[tuple[str, str], str | float]] = defaultdict(dict)
    for pin in base.pins:
        pins[pin.batch][pin.aspect, pin.part] = pin.value
    whole: dict[int, tuple[Task, ...]] = {}
    finished = {name for name, marks in marks_of(base.events).items() if marks.done}
    if not (base.register and base.register.revised):
        finished = set()  # in format 1 the plan could lag behind a mark
    for name, batch in model.batches.items():
        if name in model.scrapped:
            continue
        recipe, own = model.recipe_of(batch), pins.get(name, {})
        if id(recipe) not in whole:
            whole[id(recipe)] = tuple(_task(model, op, 1.0) for op in recipe.operations)
        tasks = whole[id(recipe)]
        if name in done:
            tasks = () if name in finished else _remaining(model, tasks, done[name])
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
    step = tasks[0].operation.step
    # Work that runs on until an announced stop must end before its remainder can begin.
    before = (a for a in done if a.kind == DELAY or a.details["step"] < step or "cut" in a.details)
    release = to_seconds(max([base.now, *(a.end for a in before)]))
    vessel = done[0].details["vessel"]
    may_pause = model.batches_may_pause or _must_pause(model, base, batch, tasks, vessel, release)
    return Job(batch, tasks, (vessel,), release, None, True, may_pause)


def _must_pause(
    model: Model, base: Plan, batch: Batch, tasks: Sequence[Task], vessel: str, release: int
) -> bool:
    """Whether a started batch has no choice but to stand through closing or its vessel's stop."""
    steps: dict[int, int] = defaultdict(int)
    for task in tasks:
        seconds = min(task.lines.values(), default=task.seconds)
        steps[task.operation.step] = max(steps[task.operation.step], seconds)
    planned = (to_seconds(a.end) for a in base.activities if a.batch == batch.name)
    end = max(release + sum(steps.values()), *planned)
    spans = (*model.down(vessel), *takewhile(lambda s: s[0] < end, model.calendar.closed))
    now = to_seconds(base.now)
    held = any(entry.batch == batch.name for entry in base.held)
    return held or any(start < end and until > now for start, until in spans)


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
            usual = task.lines.get(activity.unit, task.operation.seconds)
            left[part] = task, max(0.0, share - seconds / usual) if usual else share
        else:
            del left[part]
    return tuple(t if s == 1 else _task(model, t.operation, s) for t, s in left.values())

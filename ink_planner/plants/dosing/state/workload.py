"""What is left to plan, once events, the past and pins are taken into account.

Every method starts from a workload, so a first plan, an improvement and a repair are one problem.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

from ink_planner.core.calendar import Span
from ink_planner.core.plan import Activity, Held, Plan
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    SETTLED,
    UNATTENDED,
    content_of,
    part_of,
    share_of,
)
from ink_planner.plants.dosing.plant.model import (
    Batch,
    Delivery,
    Model,
    Operation,
    needs_of,
    to_seconds,
)
from ink_planner.plants.dosing.state.contents import before_period, counts_from_zero
from ink_planner.plants.dosing.state.past import past_of
from ink_planner.plants.dosing.state.running_model import running_model
from ink_planner.plants.dosing.state.stock import books_of, weighed_doses

VESSEL_PIN, TIME_PIN, LINE_PIN = "vessel", "time", "line"
PIN_ASPECTS = {VESSEL_PIN: "vessel", TIME_PIN: "start time", LINE_PIN: "line"}


@dataclass(frozen=True, slots=True)
class Task:
    """An operation still to do, or the remainder of one that was cut short."""

    operation: Operation
    seconds: int  # if it needs no line
    lines: Mapping[str, int]  # else its seconds on each line that it may use
    needs_line: bool
    kg: float = 0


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
    resting: bool = False  # started, and between two stretches, so that the next must fit whole
    busy_until: int = 0  # where its running work ends
    stops_short: bool = False  # it is held, but only once it has left its vessel

    @property
    def is_out(self) -> bool:
        """Whether all its work in the vessel has begun or is done."""
        return self.tasks[0].operation.after_vessel

    @property
    def needs(self) -> Counter[str]:
        """The grams of each material."""
        return needs_of((task.operation.material, task.kg) for task in self.tasks)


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
    reserved: Counter[str]  # by material: the grams that started batches have yet to dose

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
            on_line = activity.unit in self.model.lines
            if on_line and activity.batch in carried and "material" in activity.details:
                carried[activity.batch][activity.unit] = activity.details["material"]
        return carried

    @cached_property
    def supply(self) -> dict[str, tuple[Delivery, ...]]:
        """By material that can run out: what no started batch has reserved, and each delivery."""
        books = books_of(self.model, self.base)
        doses = weighed_doses((*self.base.history.work, *self.past)) if books else {}
        return {
            material: (
                Delivery(0, book.unspoken_for(self.now, doses[material]) - self.reserved[material]),
                *(delivery for delivery in book.deliveries if delivery.time > self.now),
            )
            for material, book in books.items()
        }

    @cached_property
    def extensions(self) -> tuple[str, ...]:
        """What it needs beyond minutes on lines and in vessels, in the operator's words."""
        model = self.model
        patterns = {id(job.tasks): job.tasks for job in self.jobs}
        operations = [task.operation for tasks in patterns.values() for task in tasks]
        swapped = (model.materials[op.material] for op in operations if op.material and op.kg)
        found = {
            "stock": any(op.kg and op.material in self.supply for op in operations),
            "container swaps": any(material.swap for material in swapped),
            "priming": bool(model.changeovers.priming),
            "the reach of lines": bool(model.reach),
            "people": model.staffed,
            "the crews of single shifts": bool(model.crew.teams),
            "unattended steps": any(op.unattended for op in operations),
            "equipment": bool(model.equipment) or any(op.equipment for op in operations),
            "steps after the vessel": any(op.after_vessel for op in operations),
        }
        return tuple(name for name, used in found.items() if used)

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
        details = activity.details
        vessel = activity.unit if AFTER_VESSEL in details else details.get("vessel", activity.unit)
        for unit in (activity.unit, vessel) if activity.end > base.now else ():
            if unit in free_at:
                free_at[unit] = max(free_at[unit], to_seconds(activity.end))
        if activity.kind != CLEANING:
            done[activity.batch].append(activity)
        if from_zero and before_period(activity):
            continue
        if activity.kind != CLEANING:
            contents = {activity.unit: content_of(activity)}
            if AFTER_VESSEL not in details:
                contents[vessel] = activity.recipe
            holds |= contents
            first_held = contents | first_held
        elif not activity.details.get("cut"):
            holds[activity.unit] = activity.details["to"]
    jobs = tuple(_jobs(model, base, now, done))
    reserved = sum((job.needs for job in jobs if job.started), Counter[str]())
    return Workload(plant, model, base, now, past, jobs, free_at, holds, first_held, reserved)


def with_places(work: Workload, frozen: float) -> Workload:
    """The batches that its base plan starts before the moment `frozen` keep vessel and order."""
    if to_seconds(frozen) <= work.now:
        return work
    held = {entry.batch for entry in work.base.held}
    waiting = {job.batch.name for job in work.jobs} - held
    rows: dict[str, list[str]] = defaultdict(list)
    places = {}
    waiting -= {job.batch.name for job in work.jobs if job.is_out}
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
    busy_until = to_seconds(max(a.end for a in done))
    last = max((a for a in done if a.kind != DELAY), key=lambda a: a.details["step"], default=None)
    resting = last is not None and UNATTENDED in last.details and last.details["step"] < step
    stretch = [] if resting else list(takewhile(lambda t: t.operation.bound_by_hours, tasks))
    may_pause = model.batches_may_pause or _must_pause(model, base, batch, stretch, vessel, release)
    return Job(batch, tasks, (vessel,), release, None, True, may_pause, None, resting, busy_until)


def _must_pause(
    model: Model, base: Plan, batch: Batch, tasks: Sequence[Task], vessel: str, release: int
) -> bool:
    """Whether a started batch has no choice but to stand through closing or its vessel's stop.

    `tasks` are the rest of its present stretch.
    """
    if not tasks:
        return False
    steps: dict[int, int] = defaultdict(int)
    for task in tasks:
        seconds = min(task.lines.values(), default=task.seconds)
        steps[task.operation.step] = max(steps[task.operation.step], seconds)
    own = (a for a in base.activities if a.batch == batch.name)
    planned = (to_seconds(a.end) for a in own if a.details.get("step", 0) <= max(steps))
    end = max([release + sum(steps.values()), *planned])
    spans = (*model.down(vessel), *takewhile(lambda s: s[0] < end, model.calendar.closed))
    now = to_seconds(base.now)
    held = any(entry.batch == batch.name for entry in base.held)
    return held or any(start < end and until > now for start, until in spans)


def _task(model: Model, operation: Operation, share: float) -> Task:
    lines = {line: round(whole * share) for line, whole in model.durations(operation).items()}
    return Task(
        operation,
        round(operation.seconds * share),
        lines,
        bool(lines),
        round(operation.kg * share, 6),
    )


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
            usual = task.lines.get(activity.unit, task.operation.seconds)
            left[part] = task, max(0.0, share - share_of(activity, task.operation, usual))
        else:
            del left[part]
    return tuple(t if s == 1 else _task(model, t.operation, s) for t, s in left.values())

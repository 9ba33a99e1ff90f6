"""What each batch was meant to do, and what is known of it. Times are whole seconds."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.floor import Revision
from ink_planner.core.running.journal import Marks, cancellations, in_force, rejections, told_at
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    part_of,
    share_of,
)
from ink_planner.plants.dosing.plant.model import FOREVER, Batch, Model, Operation, to_seconds


@dataclass(slots=True, eq=False)
class Cleanings:
    """The planned cleanings of a unit between two of its uses."""

    after: Activity | None  # the last work of the use before them
    listed: list[Activity] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Work:
    """An operation, or what is left of it."""

    operation: Operation
    share: float = 1.0
    legs: list[Activity] = field(default_factory=list)  # as planned; several where it was cut
    lag: int = 0  # how long it was planned to wait after the step before
    under_way: bool = False  # its first leg had begun before anything new
    paused: bool = False  # that wait had a cause that may be gone: a stop, or running late


@dataclass(slots=True, eq=False)
class Script:
    batch: Batch
    vessel: str
    steps: list[list[Work]]  # those with work left
    length: int  # in its vessel, without pauses
    planned: int | None  # its start in the plan so far, if that had it in this vessel
    start: int  # the intended one
    shift: int = 0  # of `start`, against the times of its legs
    started: int | None = None  # by a mark
    done: int | None = None
    begun: bool = False  # before anything new, so that its start stands
    touched: bool = False  # by something new, so that its planned pauses may no longer hold
    reached: int = -FOREVER  # the end of its work so far
    ready: int = -FOREVER  # for its first step with work left
    interrupted: bool = False  # it was cut short while it stood and waited
    delays: list[tuple[int, int]] = field(default_factory=list)  # when it ran late, and how long
    rejected: int = FOREVER
    cancelled: int = FOREVER
    scraps: Sequence[int] = ()  # when its vessel broke down and lost what was in it
    washes: Cleanings | None = None
    last: Activity | None = None  # of its planned work in the vessel
    staged: bool = False  # see `Recipe.staged`
    leaves: bool = False  # its last steps are in containers
    tail: int = 0  # the length of those
    opening: int = 0  # the length of its first stretch
    inside_until: int = -FOREVER  # the end of its work in the vessel so far
    resting: bool = False  # its first step with work left follows an unattended one
    short: bool = False  # the stock shows that it cannot have started as planned

    @property
    def marked(self) -> bool:
        return self.started is not None or self.done is not None

    def reach(self, activity: Activity) -> None:
        """Note that this work of it has happened."""
        self.reached = max(self.reached, to_seconds(activity.end))
        if AFTER_VESSEL not in activity.details:
            self.inside_until = max(self.inside_until, to_seconds(activity.end))

    def planned_cleanings(self, cleanings: Cleanings | None) -> Sequence[Activity]:
        """A batch that ran sooner than was planned did not wait for its cleanings' times."""
        return cleanings.listed if cleanings and self.shift >= 0 else ()


@dataclass(slots=True)
class Reading:
    settled: list[Activity]  # over before anything new
    scripts: list[Script]
    cleanings: dict[int, Cleanings]  # those not settled, by the `id` of the work that they serve
    emptied: set[str]  # vessels whose last settled batch is marked done


def read_scripts(
    model: Model,
    plan: Plan,
    revision: Revision,
    since: int,
    marks: Mapping[str, Marks],
    vessels: Mapping[str, str],
    short: Collection[str],
) -> Reading:
    """A script for each batch that may have work between `since` and now."""
    assert plan.register
    own: dict[str, list[Activity]] = defaultdict(list)
    for activity in plan.activities:
        if activity.kind != CLEANING:
            own[activity.batch].append(activity)
    settled, cleanings = _read_cleanings(plan, since)
    reader = _Reader(model, plan, revision, since, settled)
    held = {entry.batch for entry in plan.held}
    scripts, last = [], {}
    for name, batch in model.batches.items():
        work = own.get(name, [])
        restored = revision.restored.get(name)
        start = restored.start if restored else work[0].start if work else None
        if name not in marks and (start is None or start >= plan.now):
            continue
        ended = bool(work) and to_seconds(max(activity.end for activity in work)) < since
        if ended and name not in held and not plan.register.batch[name].lost:
            settled += work
            last[work[0].start, name] = work[0].details["vessel"]
            continue
        vessel = vessels.get(name) or (restored.unit if restored else work[0].details["vessel"])
        script = reader.script(batch, vessel, work, marks.get(name, Marks()), start)
        if work and vessel == work[0].details["vessel"]:
            script.washes = cleanings.get(~id(work[0]))
        script.short = name in short
        scripts.append(script)
    latest = {vessel: name for (_, name), vessel in sorted(last.items())}
    emptied = {vessel for vessel, name in latest.items() if marks.get(name, Marks()).done}
    over = set(map(id, settled))  # only their order tells apart those that take no time
    settled = [activity for activity in plan.activities if id(activity) in over]
    return Reading(settled, scripts, cleanings, emptied)


def _read_cleanings(plan: Plan, since: int) -> tuple[list[Activity], dict[int, Cleanings]]:
    """A wash is listed under the complement of the `id` of its batch's first work.

    Cleanings that serve nothing, or that were under way at `since`, are under an `id` of their own.
    """
    settled, served = [], {}
    waiting: dict[str, Cleanings] = {}
    previous: dict[str, Activity] = {}
    seen = set()
    for activity in plan.activities:
        unit = activity.unit
        if activity.kind == CLEANING:
            if to_seconds(activity.end) < since:
                settled.append(activity)
            elif to_seconds(activity.start) < since:
                served[id(activity)] = Cleanings(None, [activity])
            else:
                waiting.setdefault(unit, Cleanings(previous.get(unit))).listed.append(activity)
            continue
        vessel = activity.details["vessel"]
        if activity.batch not in seen:
            seen.add(activity.batch)
            if vessel in waiting:
                served[~id(activity)] = waiting.pop(vessel)
        if unit != vessel and unit in waiting:
            served[id(activity)] = waiting.pop(unit)
        previous[unit] = activity
        if AFTER_VESSEL not in activity.details:
            previous[vessel] = activity
    return settled, served | {id(each.listed[0]): each for each in waiting.values()}


class _Reader:
    def __init__(
        self, model: Model, plan: Plan, revision: Revision, since: int, settled: list[Activity]
    ) -> None:
        self.model = model
        self.revision = revision
        self.since = since
        self.settled = settled
        self.rejected = rejections(plan.events)
        self.cancelled = cancellations(plan.events)
        self.lates = sorted((e for _, e in in_force(plan.events, "late")), key=lambda e: e.at)
        self.scraps: dict[str, list[int]] = defaultdict(list)
        for _, event in in_force(plan.events, "down"):
            if event.values.get("scrap") and event.at <= told_at(event):
                self.scraps[event.values["unit"]].append(to_seconds(event.at))

    def script(
        self, batch: Batch, vessel: str, work: list[Activity], marks: Marks, start: float | None
    ) -> Script:
        name, recipe = batch.name, self.model.recipe_of(batch)
        whole = self.model.least_seconds(recipe)
        length = self.model.least_seconds(recipe, in_vessel=True) if recipe.staged else whole
        intended = to_seconds(marks.first.time) - whole if start is None else to_seconds(start)
        here = name in self.revision.restored or (
            bool(work) and work[0].details["vessel"] == vessel
        )
        script = Script(batch, vessel, [], length, intended if here else None, intended)
        script.started = marks.started and to_seconds(marks.started.time)
        script.done = marks.done and to_seconds(marks.done.time)
        script.begun = bool(work) and to_seconds(work[0].start) < self.since
        script.shift = intended - to_seconds(work[0].start) if work else 0
        script.touched = name in self.revision.remarked or bool(self.revision.lifted)
        script.last = next((a for a in reversed(work) if AFTER_VESSEL not in a.details), None)
        script.opening = length
        if recipe.staged:
            stretch = tuple(takewhile(lambda op: op.bound_by_hours, recipe.operations))
            script.opening = self.model.least_seconds(replace(recipe, operations=stretch))
            script.staged, script.leaves = True, recipe.ends_in_containers
            script.tail = whole - length
        script.scraps = sorted(self.scraps.get(vessel, ()))
        if name in self.rejected:
            script.rejected = to_seconds(self.rejected[name])
        if name in self.cancelled:
            script.cancelled = to_seconds(self.cancelled[name])
        self._read_lates(script)
        self._read_work(script, recipe.steps, work)
        return script

    def _read_lates(self, script: Script) -> None:
        for event in self.lates:
            if event.values["batch"] != script.batch.name:
                continue
            if to_seconds(event.at) >= self.since:
                script.delays.append((to_seconds(event.at), to_seconds(event.values["minutes"])))
            if (not_before := event.values.get("not_before")) is not None and not script.begun:
                script.start = max(script.start, to_seconds(not_before))

    def _read_work(
        self, script: Script, steps: Sequence[Sequence[Operation]], work: Sequence[Activity]
    ) -> None:
        legs = defaultdict(list)
        for activity in work:
            if activity.kind != DELAY:
                legs[part_of(activity)].append(activity)
            elif to_seconds(activity.start) < self.since:
                self._settle(script, activity)
                script.ready = max(script.ready, to_seconds(activity.end))
                script.interrupted |= bool(activity.details.get("cut"))
        ready = to_seconds(work[0].start) if work else 0
        rested = False
        for step in steps:
            left = [self._left_of(script, op, legs[op.part], ready) for op in step]
            ready = max([ready, *(to_seconds(a.end) for op in step for a in legs[op.part])])
            for each in filter(None, left):
                each.paused = self._was_paused(each, work)
            if any(left) and not script.steps:
                begun = (to_seconds(a.start) < self.since for op in step for a in legs[op.part])
                script.resting = rested and not any(begun)
            rested = step[0].unattended
            if any(left):
                script.steps.append([each for each in left if each])
            elif not script.steps:
                script.ready = max(script.ready, ready)

    def _left_of(
        self, script: Script, operation: Operation, legs: Sequence[Activity], ready: int
    ) -> Work | None:
        left = Work(operation, legs=[leg for leg in legs if to_seconds(leg.end) >= self.since])
        for leg in legs[: len(legs) - len(left.legs)]:
            self._settle(script, leg)
            ready = to_seconds(leg.end)
            if not leg.details.get("cut"):
                return None
            whole = self.model.durations(operation).get(leg.unit, operation.seconds)
            left.share = max(0.0, left.share - share_of(leg, operation, whole))
        if left.legs:
            left.under_way = to_seconds(left.legs[0].start) < self.since
            left.lag = max(0, to_seconds(left.legs[0].start) - ready)
        return left

    def _was_paused(self, left: Work, work: Sequence[Activity]) -> bool:
        if not left.lag:
            return False
        end = left.legs[0].start
        start = end - left.lag / 60
        causes = [(stop.start, stop.end) for stop in self.revision.lifted]
        causes += [(a.start, a.end) for a in work if a.kind == DELAY]
        return any(begin < end and until >= start for begin, until in causes)

    def _settle(self, script: Script, activity: Activity) -> None:
        self.settled.append(activity)
        script.reach(activity)

"""A checked plan, sorted by batch and by unit. Times are minutes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ink_planner.core.chart import Period
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    content_of,
    lacks_vessel_work,
)
from ink_planner.plants.dosing.plant.model import Batch, Model
from ink_planner.plants.dosing.state.contents import before_period, counts_from_zero
from ink_planner.plants.dosing.state.running_model import running_model, with_retired
from ink_planner.plants.dosing.state.stock import Book, books_of, weighed_doses

INSTANT = 0.5 / 60  # less than the second to which plans are kept


@dataclass(frozen=True, slots=True)
class Run:
    """A batch as it is planned."""

    batch: Batch
    vessel: str
    start: float
    end: float  # of its last step
    activities: list[Activity]  # in time order
    leaves: float  # its vessel

    def idle(self) -> Iterator[Period]:
        """When it stands in its vessel with no step going on."""
        return self._gaps(self.start, self.leaves)

    def idle_outside(self) -> Iterator[Period]:
        """The same in containers."""
        return self._gaps(self.leaves, self.end)

    def _gaps(self, start: float, end: float) -> Iterator[Period]:
        reached = start
        for activity in self.activities:
            if activity.start > end:
                break
            if activity.kind != DELAY:
                if activity.start > reached + INSTANT:
                    yield reached, activity.start
                if activity.end > reached:
                    reached = activity.end
        if end > reached + INSTANT:
            yield reached, end


class Turn(NamedTuple):
    """One material's stay on a line, or one recipe's on equipment."""

    material: str
    start: float
    doses: list[Activity]
    cleaning: Activity | None  # the one that made room for it
    given: bool  # the line held it at the plan's start


class Layout:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model = model = with_retired(running_model(model, plan), plan)
        self.plan = plan
        self.held = {held.batch: held.reason for held in plan.held}
        self.on_unit: dict[str, list[Activity]] = defaultdict(list)  # not a batch's vessel work
        own: dict[str, list[Activity]] = defaultdict(list)
        for activity in sorted(plan.activities, key=lambda a: (a.start, a.end)):
            if activity.kind == CLEANING or activity.unit in model.lines:
                self.on_unit[activity.unit].append(activity)
            if activity.kind != CLEANING:
                own[activity.batch].append(activity)
        self.runs = {name: self._run(name, listed) for name, listed in own.items()}

    def _run(self, name: str, listed: list[Activity]) -> Run:
        first = listed[0]
        leaves = end = max(activity.end for activity in listed)
        if self.model.staged:
            inside = (activity.end for activity in listed if AFTER_VESSEL not in activity.details)
            leaves = max(inside, default=first.start)
        batch = self.model.batches[name]
        return Run(batch, first.details["vessel"], first.start, end, listed, leaves)

    def is_stuck(self, run: Run) -> bool:
        """Whether it is held in its vessel, and not in containers."""
        return run.batch.name in self.held and lacks_vessel_work(
            self.model.recipe_of(run.batch), run.activities
        )

    @cached_property
    def marks(self) -> dict[str, str]:
        marked = marks_of(self.plan.events).items()
        marks = {name: "done" if own.done else "started" for name, own in marked}
        return marks | dict.fromkeys(self.model.scrapped, "scrapped")

    @cached_property
    def books(self) -> dict[str, Book]:
        """Of the materials that can run out."""
        return books_of(self.model, self.plan)

    @cached_property
    def doses(self) -> dict[str, list[Activity]]:
        """By material: those with a weight, also of the work that was lately filed."""
        return weighed_doses((*self.plan.history.work, *self.plan.activities))

    @cached_property
    def manned(self) -> list[Activity]:
        return [activity for activity in self.plan.activities if "people" in activity.details]

    def in_vessel(self, vessel: str) -> list[Run]:
        return [run for run in self.runs.values() if run.vessel == vessel]

    def late_by(self, run: Run) -> float:
        due, name = run.batch.order.due, run.batch.name
        if due is None or name in self.held or name in self.model.scrapped:
            return 0
        return max(0, round(run.end * 60) - due) / 60

    def turns(self, line: str) -> list[Turn]:
        given = self.model.holds.get(line)
        turns = [Turn(given, 0, [], None, True)] if given else []
        for activity in self.on_unit[line]:
            details = activity.details
            if before_period(activity) and counts_from_zero(self.plan):
                continue
            if activity.kind != CLEANING:
                if not turns or turns[-1].material != content_of(activity):
                    turns.append(Turn(content_of(activity), activity.start, [], None, False))
                turns[-1].doses.append(activity)
            elif not details.get("cut"):
                turns.append(Turn(details["to"], activity.end, [], activity, False))
        return turns

"""A checked plan, sorted by batch and by unit. Times are minutes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ink_planner.core.chart import Period
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY
from ink_planner.plants.dosing.plant.model import Batch, Model
from ink_planner.plants.dosing.state.contents import before_period, counts_from_zero
from ink_planner.plants.dosing.state.running_model import running_model, with_retired

INSTANT = 0.5 / 60  # less than the second to which plans are kept


@dataclass(frozen=True, slots=True)
class Run:
    """A batch as it is planned."""

    batch: Batch
    vessel: str
    start: float
    end: float
    activities: list[Activity]  # in time order

    def idle(self) -> Iterator[Period]:
        """When it stands in its vessel with nothing being dosed or mixed."""
        reached = self.start
        for activity in self.activities:
            if activity.kind != DELAY:
                if activity.start > reached + INSTANT:
                    yield reached, activity.start
                if activity.end > reached:
                    reached = activity.end
        if self.end > reached + INSTANT:
            yield reached, self.end


class Turn(NamedTuple):
    """One material's stay on a line."""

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
        self.runs = {
            name: Run(
                self.model.batches[name],
                listed[0].details["vessel"],
                listed[0].start,
                max(activity.end for activity in listed),
                listed,
            )
            for name, listed in own.items()
        }

    @cached_property
    def marks(self) -> dict[str, str]:
        marked = marks_of(self.plan.events).items()
        marks = {name: "done" if own.done else "started" for name, own in marked}
        return marks | dict.fromkeys(self.model.scrapped, "scrapped")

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
                if not turns or turns[-1].material != details["material"]:
                    turns.append(Turn(details["material"], activity.start, [], None, False))
                turns[-1].doses.append(activity)
            elif not details.get("cut"):
                turns.append(Turn(details["to"], activity.end, [], activity, False))
        return turns

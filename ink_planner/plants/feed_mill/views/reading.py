"""A valid plan with what every view needs to look up in it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    GRIND,
    MIX,
    PRESS,
    TOLERANCE,
    Model,
)
from ink_planner.plants.feed_mill.state.events import apply_events
from ink_planner.plants.feed_mill.state.traces import traces_of


class Filling(NamedTuple):
    """An unbroken stay of one product in a press silo."""

    start: float
    end: float
    product: str
    jobs: tuple[str, ...]
    peak_kg: float


@dataclass
class Reading:
    """Times are minutes."""

    plant: Model
    plan: Plan

    def __post_init__(self) -> None:
        self.model = apply_events(self.plant, self.plan.events)
        self.label = self.model.clock.label
        self.traces = traces_of(self.plan.activities)
        self.held = {entry.batch: entry.reason for entry in self.plan.held}
        self.on_unit: dict[str, list[Activity]] = defaultdict(list)
        for activity in sorted(self.plan.activities, key=lambda a: (a.start, a.end)):
            self.on_unit[activity.unit].append(activity)

    def is_made(self, name: str) -> bool:
        return name in self.traces and name not in self.held and name not in self.model.scrapped

    def lateness(self, name: str) -> float:
        due = self.model.jobs[name].due
        late = self.traces[name].finish * 60 - due if due is not None and self.is_made(name) else 0
        return late / 60 if late > TOLERANCE else 0.0

    def blocked(self, activity: Activity) -> float:
        """How long a job stays in the mill or mixer 1 only because the next machine is taken."""
        job, stages = self.model.jobs[activity.batch], self.traces[activity.batch].stages
        if activity.kind == GRIND:
            free = activity.start + durations.in_mill(self.model, job) / 60
            return max(0.0, activity.end - free)
        if activity.kind == MIX:
            mixed = stages[GRIND].end + durations.mixing(self.model, job) / 60
            return max(0.0, stages[BLEND].start - mixed)
        return 0.0

    def set_up(self, activity: Activity) -> float:
        """The elevator's run-on within a job's time in mixer 2."""
        if activity.kind != BLEND:
            return 0.0
        blending = durations.blending(self.model, self.model.jobs[activity.batch]) / 60
        return max(0.0, activity.end - activity.start - blending)

    def runs(self, press: str) -> Iterator[list[Activity]]:
        """The pressing of each run."""
        run: list[Activity] = []
        for activity in self.on_unit[press]:
            if activity.kind == PRESS:
                run.append(activity)
            elif activity.kind == COOLER and run:
                yield run
                run = []
        if run:
            yield run

    def fillings(self, silo: str) -> Iterator[Filling]:
        filling, inside = None, list[Activity]()
        for stay in self.on_unit[silo]:
            job = self.model.jobs[stay.batch]
            inside = [o for o in inside if o.end > stay.start + 1e-3 or o.batch in self.held]
            if filling and not inside:
                yield filling
                filling = None
            inside.append(stay)
            kg = sum(self.model.jobs[other.batch].kg for other in inside)
            start, end, _, jobs, peak = filling or Filling(stay.start, stay.end, "", (), 0)
            filling = Filling(
                start, max(end, stay.end), job.product.name, (*jobs, job.name), max(peak, kg)
            )
        if filling:
            yield filling


def tonnes(kg: float) -> str:
    return f"{kg / 1000:,.2f}".rstrip("0").rstrip(".") + " t"

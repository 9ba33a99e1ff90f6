"""A valid plan with what every view needs to look up in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.feed_mill.plant import durations
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    GRIND,
    LINE,
    MIX,
    PRESS,
    STORE,
    TOLERANCE,
    Model,
)
from ink_planner.plants.feed_mill.state.running_model import running_model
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
        self.model = running_model(self.plant, self.plan)
        self.label = self.model.clock.label
        self.traces = traces_of(self.plan.activities)
        self.held = {entry.batch: entry.reason for entry in self.plan.held}
        self.on_unit: dict[str, list[Activity]] = defaultdict(list)
        for activity in sorted(self.plan.activities, key=lambda a: (a.start, a.end)):
            self.on_unit[activity.unit].append(activity)
        # Also those of its past that have left the tables.
        silos = (unit for unit, work in self.on_unit.items() if work[0].kind == STORE)
        self.silos = list(dict.fromkeys((*self.model.silos, *silos)))
        presses = (unit for unit in self.on_unit if unit not in (*LINE, *self.silos))
        self.presses = list(dict.fromkeys((*self.model.presses, *presses)))

    def pause_ends(self, unit: str, start: float, end: float) -> Iterator[float]:
        """Of the unit's stops and the closed hours that begin before `end`, from `start` on."""
        stops = ((stop.start, stop.end) for stop in self.model.stops(unit))
        pauses = (*stops, *self.model.hours.closed_between(start * 60, end * 60))
        return (until / 60 for since, until in pauses if since / 60 < end and until / 60 >= start)

    def silos_of(self, run: Iterable[Activity]) -> str:
        """Those that a run is fed from: `301` or `301 and 302`."""
        return " and ".join(dict.fromkeys(self.traces[part.batch].silo for part in run))

    def is_made(self, name: str) -> bool:
        return name in self.traces and name not in self.held and name not in self.model.scrapped

    def lateness(self, name: str) -> float:
        due = self.model.jobs[name].due
        if due is None or not (self.is_made(name) or name in self.held):
            return 0.0
        late = (self.plan.now if name in self.held else self.traces[name].finish) * 60 - due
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
        most = self.model.stages.mixer_2_setup_seconds / 60
        return min(most, max(0.0, activity.end - activity.start - blending))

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

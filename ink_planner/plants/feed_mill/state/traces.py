"""A valid plan's activities, gathered per job."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.core.running.floor import Stay
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    GRIND,
    GRINDING,
    LINE,
    MILL,
    PRESS,
    RINSE,
    SET_ASIDE,
    STORE,
    Model,
)


@dataclass
class Trace:
    """One job's way through the plant. A held or scrapped job has gone only a part of it."""

    line: list[Activity] = field(default_factory=list)  # in the mill and mixers, with rinses
    stages: dict[str, Activity] = field(default_factory=dict)  # grind, mix, blend and store
    changeover: list[Activity] = field(default_factory=list)  # on the press
    pressings: list[Activity] = field(default_factory=list)  # several if it was interrupted

    @property
    def main(self) -> Activity | None:
        """What its batch bar starts with: pressing for pellets, grinding for meal."""
        return self.pressings[0] if self.pressings else self.stages.get(GRIND)

    @property
    def finish(self) -> float:
        return self.pressings[-1].end if self.pressings else self.end

    @property
    def silo(self) -> str:
        return self.stages[STORE].unit if STORE in self.stages else ""

    @property
    def beginning(self) -> float:
        """When it enters the line, or else its silo. Infinite if it does neither."""
        first = self.line[0] if self.line else self.stages.get(STORE)
        return first.start if first else math.inf

    @property
    def taken_up(self) -> float:
        """When its press turns to it, with the changeover that leads straight on to it."""
        start = self.pressings[0].start if self.pressings else math.inf
        for activity in reversed(self.changeover):
            if abs(activity.end - start) < 1e-3:
                start = activity.start
        return start

    @property
    def end(self) -> float:
        """When the last of it leaves a machine or its silo."""
        work = (*self.line, *self.stages.values(), *self.changeover, *self.pressings)
        return max((activity.end for activity in work), default=-math.inf)

    def ground(self, now: float) -> bool:
        """Whether it has gone into the line before `now`, or before the plan began."""
        return self.line[0].start < now if self.line else STORE in self.stages

    def begun(self, now: float) -> bool:
        """Whether the work that its batch bar stands for has begun."""
        work = [*self.changeover, *self.pressings] if STORE in self.stages else self.line
        return any(activity.start < now for activity in work)


def traces_of(activities: Iterable[Activity]) -> dict[str, Trace]:
    traces: dict[str, Trace] = defaultdict(Trace)
    for activity in sorted(activities, key=_in_order):
        if activity.kind == COOLER:
            continue
        trace = traces[activity.batch]
        if activity.unit in LINE:
            trace.line.append(activity)
        elif activity.kind != STORE:
            (trace.pressings if activity.kind == PRESS else trace.changeover).append(activity)
        if activity.kind == STORE or (activity.unit in LINE and activity.kind != RINSE):
            trace.stages[activity.kind] = activity
    return dict(traces)


def _in_order(activity: Activity) -> tuple[int, float, float]:
    return LINE.index(activity.unit) if activity.unit in LINE else 3, activity.start, activity.end


def stays_of(model: Model, traces: Mapping[str, Trace]) -> dict[str, Stay]:
    """Each job's time on its press. For one that has none: its time in the line and its silo."""
    stays = {}
    for name, trace in traces.items():
        main = trace.main or trace.stages.get(STORE)
        if main is None:
            continue
        unit = main.unit
        if not trace.pressings:
            meant_for = str(trace.stages.get(BLEND, main).details.get(SET_ASIDE))
            silo = model.silos.get(trace.silo or meant_for)
            unit = silo.press if silo else unit
        stays[name] = Stay(unit, main.start, trace.finish)
    return stays


def queues_of(activities: Iterable[Activity]) -> dict[str, list[str]]:
    """The jobs of the mill and of each press in use, in order."""
    queues: dict[str, dict[str, None]] = {MILL: {}}
    for activity in sorted(activities, key=lambda activity: (activity.start, activity.end)):
        if activity.kind in (GRIND, PRESS):
            queues.setdefault(activity.unit, {})[activity.batch] = None
    return {unit: list(queue) for unit, queue in queues.items()}


def as_planned(plan: Plan, pins: Iterable[Pin]) -> tuple[Pin, ...]:
    """The pins with the values that the plan has; those with nothing to hold are left out."""
    traces, queues = traces_of(plan.activities), queues_of(plan.activities)
    return tuple(dict.fromkeys(new for pin in pins if (new := _as_planned(traces, queues, pin))))


def _as_planned(
    traces: Mapping[str, Trace], queues: Mapping[str, list[str]], pin: Pin
) -> Pin | None:
    trace = traces.get(pin.batch, Trace())
    if pin.part == GRINDING or STORE not in trace.stages:
        activity = None if pin.aspect == "press" else trace.stages.get(GRIND)
    else:
        activity = trace.pressings[0] if trace.pressings else None
    if activity is None:
        return None
    values: dict[str, str | float] = {
        "press": activity.unit,
        "position": queues[activity.unit].index(pin.batch) + 1,
        "time": activity.start,
    }
    return Pin(pin.batch, pin.aspect, values[pin.aspect], pin.part)

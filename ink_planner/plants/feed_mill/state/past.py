"""Which of a plan's activities are its past, and how that leaves the line and the presses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    LINE,
    MIXER_2,
    PRESS,
    STORE,
    Model,
    Product,
)
from ink_planner.plants.feed_mill.state.traces import Trace


@dataclass(frozen=True)
class Past:
    """A job that has entered the line goes on into its silo, and a changeover leads on to its job.

    So both belong to the past as a whole, also where they end after `now`.
    """

    now: float
    ground: frozenset[str]  # or lying in a silo from the start
    pressed: Mapping[str, float]  # when the press took up each job

    def has(self, activity: Activity) -> bool:
        """Whether it is a record, which no search or edit changes."""
        if activity.unit in LINE or activity.kind == STORE:
            return activity.batch in self.ground
        start = activity.start
        return start < self.now or start <= self.pressed.get(activity.batch, -float("inf"))


def past_of(model: Model, now: float, traces: Mapping[str, Trace]) -> Past:
    """A mark counts even where it is for this very moment."""
    pressed = {
        name: trace.pressings[0].start
        for name, trace in traces.items()
        if trace.pressings and (trace.taken_up < now or name in model.marks)
    }
    ground = (
        name
        for name, trace in traces.items()
        if trace.beginning < now or name in pressed or name in model.marks
    )
    return Past(now, frozenset(ground), pressed)


class Contents(NamedTuple):
    """As in `Model`."""

    holds: dict[str, Product]
    running: set[str]


def contents_after(model: Model, work: Iterable[Activity]) -> Contents:
    """What mixer 2 and each press made last: by this work, or else by the tables."""
    contents = Contents(dict(model.holds), set(model.running))
    telling = (activity for activity in work if activity.kind in (BLEND, PRESS, COOLER))
    for activity in sorted(telling, key=lambda activity: (activity.start, activity.end)):
        unit = activity.unit
        job = model.jobs.get(activity.batch)
        contents.running.discard(unit)
        if activity.kind == COOLER:
            continue
        contents.holds.pop(unit, None)
        if product := model.products.get(job.product.name if job else activity.recipe):
            contents.holds[unit] = product
            if unit != MIXER_2:
                contents.running.add(unit)
    return contents


def contents_now(model: Model, plan: Plan, past: Past) -> Contents:
    """After the plan's past, with the work that next period has filed."""
    return contents_after(model, (*plan.history.work, *filter(past.has, plan.activities)))

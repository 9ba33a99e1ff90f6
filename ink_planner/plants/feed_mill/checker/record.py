"""A plan's activities in seconds, indexed for the rules, and the violations found so far."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ink_planner.core.plan import Activity, Plan, Violation, has_begun, is_number
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    GRIND,
    MILL,
    MIX,
    MIXER_1,
    MIXER_2,
    NEVER,
    PRESS,
    RINSE,
    STORE,
    TOLERANCE,
    Model,
)
from ink_planner.plants.feed_mill.state.past import contents_now, past_of
from ink_planner.plants.feed_mill.state.traces import traces_of


class Span(NamedTuple):
    start: float
    end: float
    kind: str
    unit: str
    job: str
    details: Any
    past: bool  # a record, which is held only to the journal

    @property
    def length(self) -> float:
        return self.end - self.start


def differ(one: float, other: float) -> bool:
    return abs(one - other) > TOLERANCE


@dataclass
class Record:
    """Activities that make no sense are reported and left out, so no rule has to fear them."""

    model: Model
    plan: Plan

    def __post_init__(self) -> None:
        self.violations: list[Violation] = []
        self.held = {entry.batch for entry in self.plan.held}
        self.on_unit: dict[str, list[Span]] = defaultdict(list)
        self._of_job: dict[tuple[str, str], list[Span]] = defaultdict(list)
        self._kinds = {
            MILL: (GRIND, RINSE),
            MIXER_1: (MIX, RINSE),
            MIXER_2: (BLEND, RINSE),
            **dict.fromkeys(self.model.silos, (STORE,)),
            **dict.fromkeys(self.model.presses, (PRESS, RINSE, DIE_CHANGE, COOLER)),
        }
        sensible = tuple(filter(self._makes_sense, self.plan.activities))
        now = self.plan.now if is_number(self.plan.now) else 0
        self.now = now * 60
        self.traces = traces_of(sensible)
        self.past = past_of(self.model, now, self.traces)
        self.contents = contents_now(self.model, replace(self.plan, activities=sensible), self.past)
        spans = [
            Span(a.start * 60, a.end * 60, a.kind, a.unit, a.batch, a.details, self.past.has(a))
            for a in sensible
        ]
        for span in sorted(spans, key=lambda span: (span.start, span.end)):
            self.on_unit[span.unit].append(span)
            self._of_job[span.job, span.kind].append(span)

    def fault(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))

    def when(self, seconds: float) -> str:
        return self.model.clock.label(min(seconds, NEVER / 10) / 60)

    def parts(self, job: str, kind: str) -> list[Span]:
        return self._of_job.get((job, kind), [])

    def first(self, job: str, kind: str) -> Span | None:
        return next(iter(self.parts(job, kind)), None)

    @property
    def first_blend(self) -> Span | None:
        """The first job in mixer 2 since the plan's start."""
        return next((s for s in self.on_unit[MIXER_2] if s.kind == BLEND and s.end > 0), None)

    def finish(self, name: str) -> float | None:
        """When a job is complete; None if it is held, scrapped or missing."""
        parts = self.parts(name, BLEND if self.model.jobs[name].product.meal else PRESS)
        made = parts and name not in self.held and name not in self.model.scrapped
        return parts[-1].end if made else None

    def _is_old(self, activity: Activity) -> bool:
        revised = self.plan.register is not None and self.plan.register.revised
        over = is_number(activity.start) and activity.start <= self.plan.now
        return revised and (over or activity.batch in self.model.scrapped)

    def _makes_sense(self, activity: Activity) -> bool:
        model, kind, name = self.model, activity.kind, activity.batch
        what = f"{kind} of {name}" if name else kind
        begun = is_number(self.plan.now) and has_begun(self.plan)
        # The past may lie on a press or in a silo that has since left the tables.
        retired = (
            (STORE, PRESS, RINSE, DIE_CHANGE, COOLER) if begun and self._is_old(activity) else ()
        )
        if kind not in self._kinds.get(activity.unit, retired):
            self.fault("unit", f'There is no {what} on "{activity.unit}" in this plant.')
        elif not (is_number(activity.start) and is_number(activity.end)):
            self.fault("time", f"The {what} on {activity.unit} has no usable time.")
        elif not (-NEVER / 600 if begun else 0) <= activity.start <= activity.end < NEVER / 600:
            self.fault("time", f"The {what} on {activity.unit} is outside the plan, or reversed.")
        elif kind != COOLER and name not in model.jobs:
            self.fault("job", f'"{name}" is not a job of any order.')
        elif kind != COOLER and activity.recipe not in ("", model.jobs[name].product.name):
            self.fault("job", f"{name} is {model.jobs[name].product.name}, not {activity.recipe}.")
        else:
            return True
        return False

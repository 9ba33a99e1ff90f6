"""A plan: what happens on which unit and when. Every time counts minutes since its start."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, TypeGuard

from ink_planner.core.frames import Frame, frame_of

FREED_PINS = "freed_pins"  # in `Plan.details`: a text for each pin that a repair could not keep


@dataclass(frozen=True, slots=True)
class Activity:
    """One stretch of work on one unit."""

    kind: str
    unit: str
    start: float
    end: float
    batch: str = ""
    recipe: str = ""
    # What only this kind of plant knows. JSON values, written beside the fields above.
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Held:
    """A batch that cannot be planned."""

    batch: str
    reason: str


@dataclass(frozen=True, slots=True)
class Pin:
    """An operator's decision that every later search and edit keeps."""

    batch: str
    aspect: str  # one of the kind's `pin_aspects`, such as vessel, time, line or position
    value: str | float
    part: str = ""  # which part of the batch, where it is not the whole: see `Bar.part`


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened in the plant, as one of the kind's `event_types` describes it."""

    kind: str
    at: float
    values: Mapping[str, Any] = field(default_factory=dict)  # JSON values; moments in minutes


@dataclass(frozen=True, slots=True)
class Plan:
    """With its plant, a plan holds all that is needed to check, edit or repair it."""

    activities: tuple[Activity, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)  # always has makespan and status
    held: tuple[Held, ...] = ()
    pins: tuple[Pin, ...] = ()
    events: tuple[Event, ...] = ()  # all so far, oldest first
    start: datetime | None = None  # the plant's start when the plan was made
    now: float = 0  # what starts before this is the past, which no edit or search changes
    cyclic: bool = False
    details: Mapping[str, Any] = field(default_factory=dict)  # the kind's own JSON values

    def to_frame(self) -> Frame:
        """The activities as a pandas frame, with a column for each field and each detail."""
        own = ("kind", "unit", "start", "end", "batch", "recipe")
        keys = list(dict.fromkeys(key for activity in self.activities for key in activity.details))
        rows = (
            (*(getattr(activity, name) for name in own), *map(activity.details.get, keys))
            for activity in self.activities
        )
        return frame_of((*own, *keys), rows)


@dataclass(frozen=True, slots=True)
class Violation:
    """A rule that a plan breaks."""

    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class Verdict:
    """What the checker found. `plan` is the plan it was given, completed and priced afresh."""

    plan: Plan
    violations: tuple[Violation, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def summary(self) -> Mapping[str, Any]:
        return self.plan.summary


def unpriced(plan: Plan, *violations: Violation) -> Verdict:
    """For a plan too broken to be priced. It still gets the summary keys that all plans have."""
    summary = {"makespan": 0, "status": "feasible", **plan.summary}
    return Verdict(replace(plan, summary=summary), violations)


def is_number(value: object) -> TypeGuard[float]:
    """Whether a value in a plan, which may come from any file, is safe to calculate with."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e8

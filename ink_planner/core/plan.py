"""A plan: what happens on which unit and when. Every time counts minutes since its start."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, TypeGuard

from ink_planner.core.frames import Frame, frame_of
from ink_planner.core.records import Activity as Activity
from ink_planner.core.records import Event as Event
from ink_planner.core.records import Held as Held
from ink_planner.core.records import Pin as Pin
from ink_planner.core.running.history import History
from ink_planner.core.running.register import Register

# In `Plan.details`, about the last repair: each pin that it could not keep, and what else the
# operator should know of it. Both are lists of texts.
FREED_PINS = "freed_pins"
NOTES = "notes"


@dataclass(frozen=True, slots=True)
class Plan:
    """With its plant, a plan holds all that is needed to check, edit or repair it."""

    activities: tuple[Activity, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)  # always has makespan and status
    held: tuple[Held, ...] = ()
    pins: tuple[Pin, ...] = ()
    events: tuple[Event, ...] = ()  # the journal, in the order of telling
    start: datetime | None = None  # the plant's start when the plan was made
    now: float = 0  # what starts before this is the past, which no edit or search changes
    cyclic: bool = False
    details: Mapping[str, Any] = field(default_factory=dict)  # the kind's own JSON values
    register: Register | None = None  # None: its batches are just those of the plant's orders
    history: History = field(default_factory=History, repr=False)  # earlier periods
    seal: str = ""  # ties `lower_bound` and `status` to what they were proven for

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


def has_begun(plan: Plan) -> bool:
    """Whether the plant works to this plan, so that it has a past."""
    return plan.now > 0 or bool(plan.events) or plan.history.periods > 0


def unpriced(plan: Plan, *violations: Violation) -> Verdict:
    """For a plan too broken to be priced. It still gets the summary keys that all plans have."""
    summary = {"makespan": 0, "status": "feasible", **plan.summary}
    return Verdict(replace(plan, summary=summary), violations)


def is_number(value: object) -> TypeGuard[float]:
    """Whether a value in a plan, which may come from any file, is safe to calculate with."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e8

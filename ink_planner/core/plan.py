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
    """What happens on which unit and when, with all that it takes to carry on from it.

    Attributes:
        activities: All work, past and coming.
        summary: The figures, by key. It always has `makespan` and `status`.
        held: The batches that cannot be planned.
        pins: The operator's decisions.
        events: The journal, in the order of telling.
        start: The plant's start, from which the times count. None if it has no date.
        now: What starts before this is the past, which only a report changes.
        cyclic: Whether it is planned to repeat.
        details: What the kind of plant keeps for itself, as JSON values.
        register: Its orders, batches and recipes, for when the tables change. Without one, its
            batches are just those of the plant's orders.
        history: What `next_period` has tidied away: `batches`, and past downtime as `stops`.
        seal: Ties `lower_bound` and `status` to the plant and the facts they were proven for.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> plan.summary["makespan"] == max(a.end for a in plan.activities if a.batch)
        True
    """

    activities: tuple[Activity, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    held: tuple[Held, ...] = ()
    pins: tuple[Pin, ...] = ()
    events: tuple[Event, ...] = ()
    start: datetime | None = None
    now: float = 0
    cyclic: bool = False
    details: Mapping[str, Any] = field(default_factory=dict)
    register: Register | None = None
    history: History = field(default_factory=History, repr=False)
    seal: str = ""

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
    """A rule that a plan breaks.

    Attributes:
        rule: A word for the rule, such as `overlap` or `downtime`.
        message: What is wrong, where and when.

    Example:
        >>> ink.check(ink.load("sample:master-four"), ink.Plan()).violations[0].message[-39:]
        ' is ordered, but neither made nor held.'
    """

    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class Verdict:
    """What the checker found.

    Attributes:
        plan: The plan that it was given, completed and priced afresh.
        violations: Every rule that the plan breaks.
        valid: Whether there is none.
        summary: That of `plan`.

    Example:
        >>> verdict = ink.check(ink.load("sample:master-four"), ink.Plan())
        >>> verdict.valid, len(verdict.violations)
        (False, 4)
    """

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

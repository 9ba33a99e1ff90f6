"""The records that a plan is made of. Every time counts minutes since the plan's start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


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
    """Something that happened in the plant, as one of the kind's `event_types` describes it.

    In `Plan.events` it is an entry of the journal, and its place there, from 1, is its number.
    """

    kind: str
    at: float  # when it happened
    values: Mapping[str, Any] = field(default_factory=dict)  # JSON values; moments in minutes
    told: float | None = None  # when it was reported; None if it has not been, or at `at`
    withdrawn: bool = False  # taken back: it stays in the journal, and counts for nothing

"""The records that a plan is made of. Every time counts minutes since the plan's start."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Activity:
    """One stretch of work on one unit.

    Attributes:
        kind: Such as `dose`, `mix` or `cleaning`. Each kind of plant has its own.
        unit: The line, vessel or machine.
        start: In minutes from the plan's start.
        end: Likewise.
        batch: Empty for work that belongs to none.
        recipe: The batch's recipe or product.
        details: What only this kind of plant knows, as JSON values.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> sorted({a.details["vessel"] for a in plan.activities if a.kind == "dose"})
        ['MV1', 'MV2']
    """

    kind: str
    unit: str
    start: float
    end: float
    batch: str = ""
    recipe: str = ""
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Held:
    """A batch that cannot be planned.

    Attributes:
        batch: Its name.
        reason: Why not, in the operator's words.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> stop = ink.event(plant, "down", 0, unit="DEMI")
        >>> ink.replan(plant, plan, 0, [stop], strategy="wait").held[0].reason
        'DEMI needs line DEMI, which is down until further notice'
    """

    batch: str
    reason: str


@dataclass(frozen=True, slots=True)
class Pin:
    """An operator's decision that every later search and edit keeps. `edit` makes these.

    Attributes:
        batch: Its name.
        aspect: One that the kind of plant lists, such as `vessel`, `time` or `line`.
        value: A unit's name, or a number such as the start in minutes.
        part: Which part of the batch, such as one dose. Empty: the whole.

    Example:
        >>> ink.Pin("C4-1", "vessel", "MV1").value
        'MV1'
    """

    batch: str
    aspect: str
    value: str | float
    part: str = ""


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happened in the plant. `event` makes these, and `replan` takes them.

    In `Plan.events` it is an entry of the journal, and its place there, from 1, is its number.

    Attributes:
        kind: One of the events that the kind of plant lists.
        at: When it happened, in minutes from the plan's start.
        values: Its fields, as JSON values. Moments are minutes.
        told: When it was reported. None if it has not been, and in plans of format 1.
        withdrawn: It was taken back. It stays in the journal, and counts for nothing.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> stop = ink.event(plant, "down", 10, unit="MV1", until=20)
        >>> (entry,) = ink.replan(plant, plan, 30, [stop], strategy="wait").events
        >>> entry.at, entry.told
        (10.0, 30.0)
    """

    kind: str
    at: float
    values: Mapping[str, Any] = field(default_factory=dict)
    told: float | None = None
    withdrawn: bool = False

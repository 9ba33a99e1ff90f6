"""The events that a kind of plant can be told of, and the ways to repair a plan after them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ink_planner.core.schema import Column, TableSchema

WAIT = "wait"
FEWEST_CHANGES = "fewest-changes"
CHEAPEST = "cheapest"
STRATEGIES: Mapping[str, str] = {
    WAIT: "Just wait",
    FEWEST_CHANGES: "Fewest changes",
    CHEAPEST: "Cheapest",
}


@dataclass(frozen=True, slots=True)
class EventType:
    """Menus, forms and command-line flags are made from these.

    Kinds use one name for one meaning: `down` (unit, until) and `back` (unit), `rush` (recipe and
    the orders table's other columns), `late` (batch, minutes), `reject`, `cancel`, `started` and
    `done` (batch).
    """

    name: str
    title: str
    # What is right-clicked. It fills the field of that name, which must be in `fields`.
    subject: Literal["unit", "batch", "plant"]
    fields: tuple[Column, ...]
    tables: tuple[TableSchema, ...] = ()  # each is a list of records in `Event.values`
    progress: bool = False  # a record of work done: applied at once, with no choice of repairs

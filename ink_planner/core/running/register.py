"""What a plan remembers of its orders, batches and recipes, to carry on when the tables change."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

SCRAPPED = "scrapped"  # spoilt, in whole or in part; what was lost is made again
CANCELLED = "cancelled"  # by an entry of the journal; it still counts towards its order
DROPPED = "dropped"  # its order no longer asks for it, but a late mark may show that it was made


@dataclass(frozen=True, slots=True)
class OrderRecord:
    """An order. Amounts are in the unit of its row: batches, boards, kg or tonnes."""

    key: str  # for life
    name: str  # may be empty, and need not be unique
    item: str  # its recipe or product
    listed: float  # the amount in its row
    due: float | None = None
    release: float | None = None
    priority: float = 1
    row: int | None = None  # its index in the orders table, while it is there
    unlisted: float = 0  # ordered beyond its row: by a rush, or tidied off it by next period
    closed: float = 0  # made or cancelled by batches that are no longer in the register
    rush: bool = False
    void: bool = False  # a rush order that was withdrawn
    details: Mapping[str, Any] = field(default_factory=dict)  # the kind's own JSON values

    @property
    def amount(self) -> float:
        """All that is ordered."""
        return 0 if self.void else self.listed + self.unlisted


@dataclass(frozen=True, slots=True)
class BatchRecord:
    """A batch. It keeps its name for life, and no later batch gets it."""

    name: str
    item: str
    order: str  # an `OrderRecord.key`
    amount: float = 1
    recipe: str = ""  # a key of `Register.recipes`
    fate: str = ""  # SCRAPPED, CANCELLED or DROPPED
    lost: float = 0  # of its amount, if it is scrapped
    remake_of: str = ""
    planned: tuple[str, float, float] | None = None  # its unit, start and end as it began
    filed: bool = False  # it is in the history, and here only for reports that come late

    @property
    def in_plan(self) -> bool:
        """Whether the plan must make it, hold it or show it scrapped."""
        return not self.filed and self.fate in ("", SCRAPPED)


@dataclass(frozen=True, slots=True)
class RecipeVersion:
    """How an item is or was made. A started batch keeps the version that it started with."""

    item: str
    recipe: Any  # the kind's own JSON value
    until: float | None = None  # when the tables changed it


@dataclass(frozen=True)
class Register:
    orders: tuple[OrderRecord, ...] = ()
    batches: tuple[BatchRecord, ...] = ()
    serials: Mapping[str, int] = field(default_factory=dict)  # the last number given, by stem
    recipes: Mapping[str, RecipeVersion] = field(default_factory=dict)
    names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # see `Floor.names`
    tables: str = ""  # the digest of the tables that the plan was made for
    revised: bool = False  # the plan has been carried on, so it cannot do without its register

    @cached_property
    def batch(self) -> dict[str, BatchRecord]:
        """By name."""
        return {record.name: record for record in self.batches}

    @cached_property
    def order(self) -> dict[str, OrderRecord]:
        """By key."""
        return {record.key: record for record in self.orders}

"""What next period has tidied away. Times are minutes from the present plan's start."""

import json
import math
import zlib
from dataclasses import dataclass
from functools import cached_property

from ink_planner.core.records import Activity
from ink_planner.core.running.register import OrderRecord

MADE = "made"
# For this long a finished batch keeps its operations and its entries in the journal, so that a
# late report has just the effect that it would have had without next period.
RECALL_MINUTES = 7 * 24 * 60


def fingerprint(recipe: object) -> str:
    """Tells apart the versions of a recipe, given as JSON, once the register has let them go."""
    return f"{zlib.crc32(json.dumps(recipe, sort_keys=True).encode()):08x}"


@dataclass(frozen=True, slots=True)
class FinishedBatch:
    """One row of the history."""

    batch: str
    recipe: str
    order: str  # its name, if it has one
    order_key: str
    amount: float
    outcome: str  # MADE, or the register's SCRAPPED or CANCELLED
    unit: str = ""
    due: float | None = None
    planned_start: float | None = None  # as the plan had it when the batch began
    planned_end: float | None = None
    start: float | None = None
    end: float | None = None
    start_reported: bool = False  # else it is only assumed
    end_reported: bool = False
    version: str = ""  # the `fingerprint` of the recipe that it was made to
    lost: float = 0  # of its amount, which may be scrapped only in part


@dataclass(frozen=True, slots=True)
class Stop:
    """A stretch in which a unit or a material cannot be used."""

    unit: str
    start: float
    end: float = math.inf  # until further notice
    reason: str = ""
    material: bool = False  # a material may have the name of a unit
    entry: int = 0  # the journal's latest word on it; 0 if it comes from the tables
    confirmed: bool = False  # its end was reported, and is not only expected


@dataclass(frozen=True)
class History:
    batches: tuple[FinishedBatch, ...] = ()
    stops: tuple[Stop, ...] = ()  # those that have left the journal and the tables
    orders: tuple[OrderRecord, ...] = ()  # closed ones with a name, which an import may bring again
    work: tuple[Activity, ...] = ()  # of the last RECALL_MINUTES
    periods: int = 0  # how often next period was done

    @cached_property
    def batch(self) -> dict[str, FinishedBatch]:
        """By name."""
        return {row.batch: row for row in self.batches}

"""What a run of the exact model gives."""

from typing import NamedTuple

from ink_planner.core.plan import Plan


class Outcome(NamedTuple):
    plan: Plan | None  # checked, priced and cheaper than the hint
    bound: float  # on the total cost of every plan that holds the same batches
    proven: bool  # that `plan`, or else the hint, is best; with a window, best within it

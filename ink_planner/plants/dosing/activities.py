"""The activities of a dosing plan, and the details that each kind carries.

dose      vessel, step, material. `unit` is the line, or the vessel for a manual material.
          `part` only where a step doses one material more than once (see `Operation.part`).
mix       vessel, step. `unit` is the vessel.
cleaning  cleaning, from, to, on a line or vessel, which holds `to` afterwards. The checker adds
          `hard`.
delay     vessel. A batch running late stands in its vessel until the delay ends.

An activity that a breakdown ended early has `cut`: true. The parts of a dose or mix add up to the
whole; a cut cleaning costs nothing and changes nothing.
"""

from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.changeovers import Cleaning
from ink_planner.plants.dosing.model import Batch, Operation
from ink_planner.plants.dosing.schema import MIX

DOSE, MIXING, CLEANING, DELAY = "dose", "mix", "cleaning", "delay"


def work(
    batch: Batch, operation: Operation, vessel: str, line: str | None, start: int, end: int
) -> Activity:
    details: dict[str, object] = {"vessel": vessel, "step": operation.step}
    if operation.material:
        details["material"] = operation.material
    if operation.part != f"{operation.step}:{operation.material or MIX}":
        details["part"] = operation.part
    kind = DOSE if operation.material else MIXING
    return Activity(kind, line or vessel, start / 60, end / 60, batch.name, batch.recipe, details)


def clean(unit: str, cleaning: Cleaning, before: str, after: str, start: int) -> Activity:
    details = {"cleaning": cleaning.name, "from": before, "to": after}
    return Activity(CLEANING, unit, start / 60, (start + cleaning.seconds) / 60, details=details)


def part_of(activity: Activity) -> str:
    """The `Operation.part` of a dose or mix in a checked plan."""
    details = activity.details
    part: str = details.get("part") or f"{details['step']}:{details.get('material') or MIX}"
    return part

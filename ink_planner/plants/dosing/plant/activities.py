"""The activities of a dosing plan, and the details that each kind carries.

dose      vessel, step, material. `unit` is the line, or the vessel for a manual material.
          `part` only where a step doses one material more than once (see `Operation.part`).
mix       vessel, step. `unit` is the vessel.
cleaning  cleaning, from, to, on a line or vessel, which holds `to` afterwards. The checker adds
          `hard`.
delay     vessel. A batch that runs late, or waits to begin, stands in its vessel.

An activity that a breakdown ended early has `cut`: true. The parts of a dose or mix add up to the
whole; a cut cleaning costs nothing and changes nothing. A cleaning that the marks leave too little
time for has `short`. Coming work that no search or edit may move has `settled`: see `state.replay`.
"""

from functools import lru_cache

from ink_planner.core.plan import Activity
from ink_planner.plants.dosing.plant.changeovers import Cleaning
from ink_planner.plants.dosing.plant.model import Batch, Operation
from ink_planner.plants.dosing.plant.schema import MIX

DOSE, MIXING, CLEANING, DELAY = "dose", "mix", "cleaning", "delay"
SETTLED = "settled"
_DETAILS: dict[str, dict[str, type]] = {
    DOSE: {"vessel": str, "step": int, "material": str},
    MIXING: {"vessel": str, "step": int},
    CLEANING: {"cleaning": str, "from": str, "to": str},
    DELAY: {"vessel": str},
}


def work(
    batch: Batch, operation: Operation, vessel: str, line: str | None, start: int, end: int
) -> Activity:
    kind = DOSE if operation.material else MIXING
    details = _details(vessel, operation.step, operation.material, operation.part).copy()
    return Activity(kind, line or vessel, start / 60, end / 60, batch.name, batch.recipe, details)


@lru_cache(maxsize=16384)  # thousands of activities have a few hundred different ones
def _details(vessel: str, step: int, material: str | None, part: str) -> dict[str, object]:
    details: dict[str, object] = {"vessel": vessel, "step": step}
    if material:
        details["material"] = material
    if part != f"{step}:{material or MIX}":
        details["part"] = part
    return details


def clean(unit: str, cleaning: Cleaning, before: str, after: str, start: int) -> Activity:
    details = {"cleaning": cleaning.name, "from": before, "to": after}
    return Activity(CLEANING, unit, start / 60, (start + cleaning.seconds) / 60, details=details)


def part_of(activity: Activity) -> str:
    """The `Operation.part` of a dose or mix in a checked plan."""
    details = activity.details
    part: str = details.get("part") or f"{details['step']}:{details.get('material') or MIX}"
    return part


def is_whole(activity: Activity) -> bool:
    """Whether it has all the details that the checker gives an activity of its kind."""
    wanted = _DETAILS.get(activity.kind)
    details = activity.details
    return wanted is not None and all(type(details.get(key)) is t for key, t in wanted.items())

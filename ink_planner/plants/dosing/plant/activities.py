"""The activities of a dosing plan, and the details that each kind carries.

dose       vessel, step, material. `unit` is the line, or the batch's place for a manual material.
           `part` only where a step doses one material more than once (see `Operation.part`).
           `swaps` if it pauses to swap containers.
equipment  vessel, step, equipment. `unit` is the line, which holds the recipe afterwards.
mix        vessel, step. `unit` is the batch's place.
cleaning   cleaning, from, to, on a line or vessel, which holds `to` afterwards. The checker adds
           `hard`. It ends with `priming` minutes of circulation, if the line needs that. Where that
           is all, `cleaning` is "priming", and `from` is empty for an empty line.
delay      vessel. A batch that runs late, or waits to begin, stands in its place.

A batch's place is its vessel, or `containers` for activities with `after_vessel`. Where the recipe
has them, its activities also carry `batch_kg`, `kg`, `people` and `unattended`.

An activity that a breakdown ended early has `cut`: true. The parts of an operation add up to the
whole; a cut cleaning costs nothing and changes nothing. What the marks leave too little time for
has `short`. Coming work that no search or edit may move has `settled`: see `state.replay`.
"""

from collections.abc import Iterable
from functools import lru_cache

from ink_planner.core.plan import Activity, is_number
from ink_planner.plants.dosing.plant.changeovers import PRIMING, Cleaning
from ink_planner.plants.dosing.plant.model import Batch, Operation, Recipe, to_seconds
from ink_planner.plants.dosing.plant.schema import CONTAINERS, MIX

DOSE, MIXING, CLEANING, DELAY = "dose", "mix", "cleaning", "delay"
EQUIPMENT = "equipment"
SETTLED, AFTER_VESSEL, UNATTENDED = "settled", "after_vessel", "unattended"
_DETAILS: dict[str, dict[str, type]] = {
    DOSE: {"vessel": str, "step": int, "material": str},
    EQUIPMENT: {"vessel": str, "step": int, "equipment": str},
    MIXING: {"vessel": str, "step": int},
    CLEANING: {"cleaning": str, "from": str, "to": str},
    DELAY: {"vessel": str},
}
_AMOUNTS = ("kg", "batch_kg", "people", "swaps", "priming")


def work(
    batch: Batch,
    operation: Operation,
    vessel: str,
    line: str | None,
    start: int,
    end: int,
    kg: float | None = None,
    swaps: int = 0,
) -> Activity:
    """`kg` is for a part of the operation."""
    kind = DOSE if operation.material else EQUIPMENT if operation.equipment else MIXING
    details = _details(vessel, operation).copy()
    if kg is not None and operation.kg:
        details["kg"] = round(kg, 6)
    if swaps:
        details["swaps"] = swaps
    unit = line or (CONTAINERS if operation.after_vessel else vessel)
    return Activity(kind, unit, start / 60, end / 60, batch.name, batch.recipe, details)


@lru_cache(maxsize=16384)  # thousands of activities have a few hundred different ones
def _details(vessel: str, operation: Operation) -> dict[str, object]:
    details: dict[str, object] = {"vessel": vessel, "step": operation.step}
    subject = operation.material or operation.equipment
    if subject:
        details["material" if operation.material else "equipment"] = subject
    if operation.part != f"{operation.step}:{subject or MIX}":
        details["part"] = operation.part
    return details | {key: value for key, value in facts_of(operation).items() if value}


def facts_of(operation: Operation) -> dict[str, object]:
    """The details that follow from the recipe. An activity has those that are not 0 or false."""
    return {
        "batch_kg": operation.batch_kg,
        "kg": operation.kg,
        "people": operation.people,
        UNATTENDED: operation.unattended,
        AFTER_VESSEL: operation.after_vessel,
    }


def clean(unit: str, cleaning: Cleaning, before: str, after: str, start: int) -> Activity:
    details = {"cleaning": cleaning.name, "from": before, "to": after, **extras_of(cleaning)}
    return Activity(CLEANING, unit, start / 60, (start + cleaning.seconds) / 60, details=details)


def extras_of(cleaning: Cleaning) -> dict[str, float]:
    """The details that only some cleanings have."""
    extras = {"people": cleaning.people, "priming": cleaning.priming / 60}
    return {key: value for key, value in extras.items() if value}


def attended_until(activity: Activity) -> int:
    """When it lets its people go, in seconds: priming needs nobody."""
    end = to_seconds(activity.end)
    if "priming" not in activity.details or "cut" in activity.details:
        return end
    return max(to_seconds(activity.start), end - to_seconds(activity.details["priming"]))


def only_primes(cleaning: Activity) -> bool:
    return cleaning.details["cleaning"] == PRIMING and "priming" in cleaning.details


def content_of(activity: Activity) -> str:
    """What a line holds after this work on it."""
    content: str = activity.details.get("material") or activity.recipe
    return content


def is_on_line(activity: Activity) -> bool:
    """Whether this work of a batch takes a line."""
    details = activity.details
    return activity.unit != (CONTAINERS if AFTER_VESSEL in details else details["vessel"])


def share_of(activity: Activity, operation: Operation, whole_seconds: int) -> float:
    """How much of its operation an activity did that was cut short."""
    if operation.kg and "kg" in activity.details:
        return float(activity.details["kg"] / operation.kg)
    taken = to_seconds(activity.end) - to_seconds(activity.start)
    return taken / whole_seconds if whole_seconds else 0.0


def part_of(activity: Activity) -> str:
    """The `Operation.part` of a batch's work in a checked plan."""
    details = activity.details
    subject = details.get("material") or details.get("equipment") or MIX
    part: str = details.get("part") or f"{details['step']}:{subject}"
    return part


def lacks_vessel_work(recipe: Recipe, own: Iterable[Activity]) -> bool:
    """Whether these activities of a batch leave any of its steps in the vessel unfinished."""
    done = {part_of(a) for a in own if a.kind != DELAY and "cut" not in a.details}
    return any(op.part not in done and not op.after_vessel for op in recipe.operations)


def is_whole(activity: Activity) -> bool:
    """Whether it has all the details that the checker gives an activity of its kind."""
    wanted = _DETAILS.get(activity.kind)
    details = activity.details
    if wanted is None or not all(is_number(details.get(key, 0)) for key in _AMOUNTS):
        return False
    return all(type(details.get(key)) is t for key, t in wanted.items())

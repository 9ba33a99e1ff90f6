"""What each activity weighs, whether the batch fits its vessel, and when containers run empty."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ink_planner.core.plan import is_number
from ink_planner.core.report import kg_label
from ink_planner.plants.dosing.checker.audit import SLACK, Audit, Item, Stay, in_order
from ink_planner.plants.dosing.plant.activities import CLEANING, SETTLED, facts_of
from ink_planner.plants.dosing.plant.model import Operation
from ink_planner.plants.dosing.plant.schema import CONTAINERS
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.contents import counts_from_zero

DERIVED = frozenset((*facts_of(Operation(0, None, 0)), "swaps"))


def write_facts(audit: Audit, stay: Stay, items: Sequence[Item]) -> None:
    """Give the parts of one operation the details that follow from the recipe."""
    operation = items[0].operation
    assert operation
    left = operation.kg
    for item in items:
        activity = item.activity
        item.kg = _weight(audit, item, left) if item.cut else left
        left = max(0.0, left - item.kg)
        recorded = activity.details.get("people")
        item.people = int(recorded) if item.past and is_number(recorded) else operation.people
        facts = {**facts_of(operation), "kg": round(item.kg, 6), "people": item.people}
        if is_number(given := activity.details.get("kg")) and abs(given - item.kg) < 1e-5:
            facts["kg"] = item.kg = given
        details = {k: v for k, v in activity.details.items() if k not in facts}
        details |= {k: v for k, v in facts.items() if v or (k == "kg" and operation.kg)}
        outside = operation.after_vessel and activity.unit == stay.vessel
        if outside or details != activity.details:
            unit = CONTAINERS if outside else activity.unit
            item.activity = replace(activity, unit=unit, details=details)


def _weight(audit: Audit, item: Item, left: float) -> float:
    """Of a part that was cut short. A record is believed; coming work has only its time."""
    assert item.operation
    operation, given = item.operation, item.activity.details.get("kg")
    whole = audit.model.durations(operation).get(item.activity.unit, operation.seconds)
    seconds = item.end - item.start
    if not is_number(given) or given < 0:
        return min(left, operation.kg * seconds / whole) if whole else 0.0
    possible = left if item.past or not whole else operation.kg * (seconds + SLACK) / whole
    return min(given, left, possible)


def check_fit(audit: Audit, stay: Stay) -> None:
    """The batch fits its vessel, and its lines reach that."""
    model, vessel = audit.model, stay.vessel
    kg = model.recipe_of(stay.batch).kg
    capacity = model.capacities.get(vessel)
    if kg and capacity and not capacity.fits(kg) and not stay.past:
        limit = "at most" if kg > capacity.most else "at least"
        audit.report(
            "size",
            f"{stay.name} weighs {kg_label(kg)}, but {vessel}, where it is at "
            f"{audit.at(stay.start)}, takes {limit} "
            f"{kg_label(capacity.most if kg > capacity.most else capacity.least)}.",
        )
    for item in stay.items if model.reach and vessel else ():
        line, operation = item.activity.unit, item.operation
        if not operation or item.past or _is_settled(audit, item):
            continue
        if not operation.after_vessel and vessel not in model.reach.get(line, (vessel,)):
            audit.report(
                "reach",
                f"{item.name} at {audit.at(item.start)} is on line {line}, which does not reach "
                f"{vessel}.",
            )


def _is_settled(audit: Audit, item: Item) -> bool:
    return SETTLED in item.activity.details and audit.stays[item.activity.batch].past


def follow_containers(audit: Audit) -> None:
    """Find the swaps of each dose. Those of the past stand as recorded."""
    model = audit.model
    from_zero = counts_from_zero(audit.plan)
    for line in model.lines:
        holds, left = model.holds.get(line), model.levels.get(line)
        for item in sorted(audit.on_unit[line], key=in_order):
            if from_zero and item.start < 0 and item.end <= 0:
                continue
            if item.activity.kind == CLEANING:
                holds, left = (holds, left) if item.cut else (item.content, None)
                continue
            material = model.materials.get((item.operation and item.operation.material) or "")
            size = material.container if material else 0
            left = size if left is None or holds != item.content else min(left, size)
            holds = item.content
            swaps = 0
            if material and size:
                left -= to_grams(item.kg)
                swaps = max(0, -(left // size))
                left += swaps * size
            _note_swaps(audit, item, swaps, material.swap if material else 0)


def _note_swaps(audit: Audit, item: Item, swaps: int, seconds: int) -> None:
    given: Mapping[str, object] = item.activity.details
    recorded = given.get("swaps", 0)
    if (item.past or _is_settled(audit, item)) and is_number(recorded):
        swaps = int(recorded)
    item.pause = swaps * seconds
    if recorded != swaps:
        details = {key: value for key, value in given.items() if key != "swaps"}
        item.activity = replace(
            item.activity, details=details | {"swaps": swaps} if swaps else details
        )

"""Setting and freeing pins, and naming them to the operator."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ink_planner.core.clock import Clock
from ink_planner.core.edits import Refused, SetPin
from ink_planner.core.plan import Activity, Pin, Plan
from ink_planner.plants.dosing.plant.activities import is_on_line, part_of
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.state.workload import LINE_PIN, PIN_ASPECTS, TIME_PIN, VESSEL_PIN


def with_pins(plan: Plan, pins: Iterable[Pin]) -> Plan:
    """The plan with these pins in place of any on the same things."""
    merged = {(pin.batch, pin.aspect, pin.part): pin for pin in (*plan.pins, *pins)}
    return replace(plan, pins=tuple(merged.values()))


def set_pin(plan: Plan, edit: SetPin) -> Plan:
    if edit.aspect not in PIN_ASPECTS:
        raise Refused(f'"{edit.aspect}" cannot be pinned. Use {", ".join(PIN_ASPECTS)}.')
    part = edit.part if edit.aspect == LINE_PIN else ""
    if not edit.pinned:
        kept = (
            pin
            for pin in plan.pins
            if pin.batch not in edit.batches
            or pin.aspect != edit.aspect
            or part not in ("", pin.part)
        )
        return replace(plan, pins=tuple(kept))
    pins = [
        pin
        for batch in edit.batches
        for pin in _as_it_is(plan, batch, edit.aspect)
        if part in ("", pin.part)
    ]
    if not pins:
        raise Refused("There is nothing to pin: that work has started, or is not in the plan.")
    return with_pins(plan, pins)


def _as_it_is(plan: Plan, batch: str, aspect: str) -> Iterator[Pin]:
    own = [activity for activity in plan.activities if activity.batch == batch]
    if aspect == LINE_PIN:
        for dose in own:
            if is_on_line(dose) and _ahead(plan, dose):
                yield Pin(batch, aspect, dose.unit, part_of(dose))
    elif own and all(_ahead(plan, activity) for activity in own):
        start = min(activity.start for activity in own)
        yield Pin(batch, aspect, own[0].details["vessel"] if aspect == VESSEL_PIN else start)


def _ahead(plan: Plan, activity: Activity) -> bool:
    return to_seconds(activity.start) >= to_seconds(plan.now)


def describe(pin: Pin, clock: Clock) -> str:
    if pin.aspect == TIME_PIN:
        return f"{pin.batch} is pinned to start {clock.label(float(pin.value))}"
    if pin.aspect == VESSEL_PIN:
        return f"{pin.batch} is pinned to {pin.value}"
    material = pin.part.partition(":")[2].partition("#")[0]
    return f"{material} of {pin.batch} is pinned to line {pin.value}"

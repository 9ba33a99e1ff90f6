"""Sorts a plan's activities by batch and unit, and sets aside those that make no sense."""

from dataclasses import replace
from operator import attrgetter

from ink_planner.core.calendar import HORIZON
from ink_planner.core.plan import Activity, is_number
from ink_planner.core.problems import did_you_mean
from ink_planner.plants.dosing.checker.audit import Audit, Item, Stay, in_order
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, DOSE, EQUIPMENT, MIXING
from ink_planner.plants.dosing.plant.schema import CONTAINERS
from ink_planner.plants.dosing.state.past import past_of

_KINDS = (DOSE, EQUIPMENT, MIXING, CLEANING, DELAY)
_FURTHEST = 2 * HORIZON


def read_activities(audit: Audit) -> None:
    model, stays = audit.model, audit.stays
    audit.on_unit = {unit: [] for unit in (*model.vessels, *model.lines)}
    on_unit = audit.on_unit
    unknown: set[str] = set()
    is_past = past_of(audit.plan) if is_number(audit.plan.now) else lambda _: False
    # In format 1 a plan could lag behind a mark of done.
    lagging = {name for name, marks in audit.marks.items() if marks.done}
    for position, activity in enumerate(audit.plan.activities):
        try:
            start, end = round(activity.start * 60), round(activity.end * 60)
            sound = -_FURTHEST <= start <= end <= _FURTHEST and (
                activity.unit in on_unit
                or (activity.unit == CONTAINERS and model.staged and activity.kind != CLEANING)
            )
        except (TypeError, ValueError, OverflowError):
            sound = False
        kind, details = activity.kind, activity.details
        if not sound or kind not in _KINDS:
            _report_unreadable(audit, position, activity)
            continue
        content = details.get("to" if kind == CLEANING else "material")
        content = None if content is None else str(content)
        item = Item(activity, position, start, end, "cut" in details and details["cut"], content)
        item.past = is_past(activity) or activity.batch in lagging
        if kind == CLEANING:
            audit.cleanings.append(item)
            on_unit[activity.unit].append(item)
        elif stay := stays.get(activity.batch):
            stay.items.append(item)
        elif batch := model.batches.get(activity.batch):
            stays[batch.name] = Stay(batch, [item])
        else:
            audit.unreadable.append(activity)
            if activity.batch not in unknown:
                unknown.add(activity.batch)
                _report_unordered(audit, item)
            continue
        audit.items.append(item)
    for stay in stays.values():
        _settle(audit, stay)


def _report_unreadable(audit: Audit, position: int, activity: Activity) -> None:
    audit.unreadable.append(activity)
    owner = f" of {activity.batch}" if activity.batch else ""
    where = f"Activity {position + 1} ({activity.kind}{owner} at minute {activity.start})"
    units = list(audit.on_unit)
    if activity.kind not in _KINDS:
        audit.report("activity", f"{where} is of no known kind. Use {', '.join(_KINDS)}.")
    elif activity.unit not in units:
        hint = did_you_mean(str(activity.unit), units)
        message = f'{where} is on "{activity.unit}", which is no line or vessel. {hint}'
        audit.report("unit", message.strip())
    else:
        audit.report(
            "time",
            f"{where} on {activity.unit} ends at minute {activity.end}. Times must be numbers "
            "within three years of the plan's start, and no end may lie before its start.",
        )


def _report_unordered(audit: Audit, item: Item) -> None:
    activity = item.activity
    if activity.recipe in audit.model.recipes:
        cause = f"is one more batch of {activity.recipe} than the orders ask for"
    elif activity.recipe:
        cause = f'is of "{activity.recipe}", which is no recipe'
    else:
        cause = "is not in the orders, and names no recipe"
    audit.report("orders", f'Batch "{activity.batch}", at {audit.at(item.start)}, {cause}.')


def _settle(audit: Audit, stay: Stay) -> None:
    """Find the batch's span and vessel, and write vessel and recipe into all its activities."""
    items, lines, recipe = stay.items, audit.model.lines, stay.batch.recipe
    items.sort(key=in_order)
    stay.start, stay.position = items[0].start, items[0].position
    stay.past = items[0].past
    stay.end = stay.finish = max(map(attrgetter("end"), items))
    named: dict[str, Item] = {}
    incomplete, last = [], None
    for item in items:
        activity = item.activity
        vessel = activity.details.get("vessel")
        if vessel != last and vessel is not None:
            named.setdefault(last := str(vessel), item)
        if activity.unit not in lines:
            if activity.unit != last and activity.unit in audit.on_unit:
                named.setdefault(activity.unit, item)
        elif activity.kind in (DOSE, EQUIPMENT):
            audit.on_unit[activity.unit].append(item)
        else:
            audit.report(
                "unit",
                f"{item.name} at {audit.at(item.start)} is on line {activity.unit}; "
                "it belongs in the batch's vessel.",
            )
        if vessel is None or activity.recipe != recipe:
            incomplete.append(item)
    stay.vessel = _vessel(audit, stay, named)
    for item in incomplete:
        activity = item.activity
        if activity.recipe not in ("", recipe):
            audit.report(
                "recipe",
                f"{item.name} at {audit.at(item.start)} names recipe {activity.recipe}, "
                f"but the batch is {recipe}.",
            )
        elif stay.vessel:
            details = {**activity.details, "vessel": stay.vessel}
            item.activity = replace(activity, recipe=recipe, details=details)


def _vessel(audit: Audit, stay: Stay, named: dict[str, Item]) -> str:
    recipe = audit.model.recipe_of(stay.batch)
    allowed = recipe.vessels
    if not named and len(allowed) > 1:
        audit.report("vessel", f"{stay.name}, at {audit.at(stay.start)}, names no vessel.")
        return ""
    vessel, *others = named or allowed
    if others:
        audit.report(
            "vessel",
            f"{stay.name} is in {vessel}, but at {audit.at(named[others[0]].start)} in "
            f"{others[0]}. A batch stays in one vessel.",
        )
    if vessel not in recipe.suited and not (stay.past and vessel in audit.model.vessels):
        audit.report(
            "vessel",
            f"{stay.name} is in {vessel} at {audit.at(stay.start)}, but {stay.batch.recipe} "
            f"can only be made in {', '.join(allowed)}.",
        )
    return vessel if vessel in audit.model.vessels else ""

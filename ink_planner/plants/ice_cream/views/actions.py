"""What the operator has to do, in time order."""

from collections import defaultdict
from collections.abc import Sequence

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.report import Action
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    CLEANING,
    DRAIN,
    DUMP,
    FILL,
    MIX,
    RUN,
    dose_of,
    kg_of,
    of_kind,
)
from ink_planner.plants.ice_cream.plant.model import MIX_PLANT, TANK_SEPARATOR, Model, in_tonnes
from ink_planner.plants.ice_cream.views.facts import fates_of, held_from, why_held_up

WASTE_STORE = "Waste store"


def step_of(activities: Sequence[Activity]) -> str:
    """What a run is doing, given its activities at one moment."""
    units = {activity.kind: activity.unit for activity in activities}
    if DRAIN in units:
        return f"Packing from tank {units[DRAIN].rpartition(TANK_SEPARATOR)[2]}"
    return "Packing" if RUN in units else "Waiting for mix"


def actions_of(model: Model, plan: Plan) -> list[Action]:
    tanks = defaultdict(list)
    for fill in of_kind(plan.activities, FILL):
        tanks[fill.details["sublot"]].append(fill.unit)
    lines = {run.batch: run.unit for run in of_kind(plan.activities, RUN)}
    actions, begun = [], set()
    for item in plan.activities:
        if text := _text(item, tanks, lines):
            text = text.replace("Start", "Resume", 1) if (item.kind, item.batch) in begun else text
            actions.append(Action(item.start, item.unit, text, item.batch))
        if item.kind == RUN:
            begun.add((RUN, item.batch))
        if item.kind == MIX and (held := item.details.get("held")):
            text = (
                f"Hold {item.details['sublot']} for {span_label(held)}, {why_held_up(model, item)}"
            )
            actions.append(Action(held_from(model, item), item.unit, text, item.batch))
    for fate in fates_of(model, plan):
        lot = fate.lot
        known = max(model.earliest, lot.expires - model.life[lot.storage]) / 60
        if fate.sublots:
            hosts = ", ".join(sublot.details["sublot"] for sublot in fate.sublots)
            text = f"Treat {in_tonnes(lot.kg - fate.disposed)} of lot {lot.name} for {hosts}"
            actions.append(Action(known, WASTE_STORE, text))
        if fate.disposed:
            # Until it expires, a later plan may still find a use for it.
            when = max(known, min(lot.expires, model.week_end) / 60)
            text = f"Dispose of {in_tonnes(fate.disposed)} of lot {lot.name}: {fate.reason}"
            actions.append(Action(when, WASTE_STORE, text))
    return sorted(actions, key=lambda action: action.at)


def _text(item: Activity, tanks: dict[str, list[str]], lines: dict[str, str]) -> str:
    details = item.details
    if item.kind == RUN and kg_of(item):
        return f"Start {item.batch}: {in_tonnes(kg_of(item))}"
    if item.kind == MIX:
        dose = f", with {in_tonnes(dose_of(item))} of lot {details['lot']}" if dose_of(item) else ""
        into = " and ".join(tanks[details["sublot"]]) or "no tank"
        return f"Mix {details['sublot']}: {in_tonnes(kg_of(item))} into {into}{dose}"
    if item.kind == DRAIN:
        return f"Connect to {lines[item.batch]}: {in_tonnes(kg_of(item))} of {item.recipe}"
    if item.kind == DUMP:
        return f"Dump {in_tonnes(kg_of(item))} of {item.recipe}, which cannot be run in time"
    if item.kind == CHANGEOVER:
        base = " base" if item.unit == MIX_PLANT else ""
        took = span_label(item.end - item.start)
        return f"Change over from {details['from']} to {details['to']}{base} ({took})"
    return "Clean the tank" if item.kind == CLEANING else ""

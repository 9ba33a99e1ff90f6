"""What a new period inherits: the units' contents, the waste in store, and the rest of the week.

The plan carries its work on as itself. The tables get the same state, for a plan made afresh;
`details[CARRIED]` tells the running plan how they relate to what it has already:

holds    what each line and the mix plant held when the period began
lots     for each lot, the kg that had gone into sublots by then, and the minute it was ready
serials  the last number given to a sublot of each product, and under "" to a lot
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.plan import Activity, Plan
from ink_planner.plants.ice_cream.plant.activities import (
    CHANGEOVER,
    MIX,
    RUN,
    dose_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    MIX_PLANT,
    Lot,
    Model,
    Stop,
    to_seconds,
)

CARRIED = "carried"
LOT_SERIAL = ""


def with_carried(model: Model, plan: Plan, reported: Mapping[str, Lot]) -> Model:
    """`reported` are the lots of the entries in force. They replace their rows in the table."""
    carried = plan.details.get(CARRIED)
    if carried is None:
        return replace(model, lots={**model.lots, **reported})
    withdrawn = {
        record["lot"]
        for event in plan.events
        if event.withdrawn
        for record in event.values.get("new_lots", ())
    }
    filed, used = doses_in(plan.history.work), doses_in(plan.activities)
    lots = {}
    for name, lot in {**model.lots, **reported}.items():
        dosed, ready = carried["lots"].get(name, (0, None))
        kg = lot.kg - filed[name] + (0 if name in reported else int(dosed))
        lot = replace(lot, kg=max(0, kg))
        if ready is not None and lot.ready <= model.begin + model.treatment_setup:
            lot = replace(lot, ready=min(lot.ready, to_seconds(ready)))
        if name not in withdrawn and (used[name] or (lot.kg and lot.expires > 0)):
            lots[name] = lot
    switches = (*_contents(model, plan, carried["holds"]), *model.switches)
    return replace(
        model,
        lots=lots,
        carried_on=True,
        opening=tuple(load for load in model.opening if not load.carried),
        stops=tuple(stop for stop in model.stops if not _is_own_work(model, stop, carried)),
        switches=tuple(sorted(switches, key=lambda switch: switch[0])),
        serials={str(stem): int(number) for stem, number in carried["serials"].items()},
    )


def _contents(model: Model, plan: Plan, holds: Mapping[str, str]) -> Iterator[tuple[int, str, str]]:
    """What the filed work has left in each unit, and what the table `state` has said since."""
    yield -FOREVER, MIX_PLANT, str(holds[MIX_PLANT])
    last = {}
    for item in of_kind(plan.history.work, RUN, MIX, CHANGEOVER):
        if item.kind == RUN:
            last[item.unit] = (start_of(item), item.unit, item.recipe)
        elif item.kind == MIX and item.recipe in model.products:
            last[item.unit] = (start_of(item), item.unit, model.products[item.recipe].recipe.base)
        elif item.kind == CHANGEOVER and not item.details.get("interrupted"):
            last[item.unit] = (start_of(item), item.unit, item.details["to"])
    yield from last.values()
    for name, line in model.lines.items():
        if line.holds != holds.get(name, line.holds):
            yield 0, name, line.holds


def _is_own_work(model: Model, stop: Stop, carried: Mapping[str, Any]) -> bool:
    """The setting `mixer_busy`, while it only stands for a sublot that the plan has."""
    written = (MIX_PLANT, True, model.begin, model.begin + carried.get("mixer_busy", 0))
    return (stop.unit, stop.busy, stop.start, stop.end) == written


def doses_in(activities: Iterable[Activity]) -> Counter[str]:
    """The kg of each lot."""
    doses: Counter[str] = Counter()
    for sublot in activities:
        if sublot.kind == MIX and isinstance(lot := sublot.details.get("lot"), str):
            doses[lot] += dose_of(sublot)
    return doses


def sublot_serials(model: Model, activities: Iterable[Activity]) -> Counter[str]:
    """The last number that a sublot of each product has been given."""
    serials = Counter(model.serials)
    for product, number in _numbers(activities):
        serials[product] = max(serials[product], number)
    return serials


def _numbers(activities: Iterable[Activity]) -> Iterator[tuple[str, int]]:
    for sublot in of_kind(activities, MIX):
        number = sublot.details["sublot"].rpartition("-")[2]
        if number.isdecimal():
            yield sublot.recipe, int(number)


def last_lot_number(model: Model, plan: Plan) -> int:
    """No later lot gets the name of an earlier one, even of one that was withdrawn."""
    reported = (r["lot"] for event in plan.events for r in event.values.get("new_lots", ()))
    digits = (name[1:] for name in (*model.lots, *reported) if name.startswith("W"))
    numbers = (int(text) for text in digits if text.isdecimal())
    return max(model.serials.get(LOT_SERIAL, 0), *numbers, 0)


def forgetting(plan: Plan, work: Iterable[Activity]) -> Mapping[str, Any]:
    """The plan's details once these oldest sublots no longer count against their lots."""
    carried, gone = plan.details[CARRIED], doses_in(work)
    lots = {name: [kg - gone[name], ready] for name, (kg, ready) in carried["lots"].items()}
    return {**plan.details, CARRIED: {**carried, "lots": lots}}


def shifted(plan: Plan, minutes: float) -> Plan:
    """The kind's own moments, in its details and in its entries, this much later."""

    def later(moment: float) -> float:
        return to_seconds(moment + minutes) / 60

    events = []
    for event in plan.events:
        values = dict(event.values)
        if "new_lots" in values:
            values["new_lots"] = [{**r, "created": later(r["created"])} for r in values["new_lots"]]
        if "behind" in values:
            values["behind"] = {unit: later(end) for unit, end in values["behind"].items()}
        if "behind_from" in values:
            values["behind_from"] = later(values["behind_from"])
        events.append(replace(event, values=values))
    details = dict(plan.details)
    if carried := details.get(CARRIED):
        lots = {name: [kg, later(ready)] for name, (kg, ready) in carried["lots"].items()}
        details[CARRIED] = {**carried, "lots": lots}
    return replace(plan, events=tuple(events), details=details)

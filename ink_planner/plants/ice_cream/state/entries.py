"""Fills in the form of a line fault, and notes in a new entry what only this plant can tell."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ink_planner.core.events import DONE, find_name
from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.plants.ice_cream.plant.activities import (
    DUMP,
    MIX,
    RUN,
    end_of,
    kg_of,
    of_kind,
    start_of,
)
from ink_planner.plants.ice_cream.plant.building import too_much_work
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    Model,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.state.batches import Batches, rest_name, with_entries
from ink_planner.plants.ice_cream.state.carrying import last_lot_number
from ink_planner.plants.ice_cream.state.past import holds_after, past_of
from ink_planner.plants.ice_cream.state.running_model import running_model

NOTICEABLE_SECONDS = 60  # the form shows rounded hours
Notes = dict[str, Any]


def fault_form(plant: Model, plan: Plan, at: float) -> Notes:
    """The plant's state at `at`, if all went as planned."""
    shown = _Shown(plant, plan, at)
    return {
        "mixer_busy": round(shown.busy(MIX_PLANT) / HOUR, 2),
        "line_state": [
            {
                "line": line,
                "product": shown.product(line),
                "busy": round(shown.busy(line) / HOUR, 2),
            }
            for line in plant.lines
        ],
        "targets": [{"product": p, "tonnes": shown.to_mix(p) / 1000} for p in shown.model.targets],
    }


def completed(plant: Model, plan: Plan, event: Event) -> Event:
    """The entry with the notes that `running_model` lists. Raises InputError."""
    notes: Notes = {}
    if event.kind in ("down", "back"):
        notes["unit"] = find_name(event.values["unit"], plant.units, "line, tank or mix plant")
    readers = {
        "down": _down,
        "waste": lambda shown, event: _waste(shown, event, [event.values], Counter()),
        "late": _late,
        "rush": _rush,
        "cancel": _cancel,
        DONE: _done,
    }
    event = replace(event, values={**event.values, **notes})
    if event.kind not in readers:
        return event
    shown = _Shown(plant, with_entries(plan), event.at)
    notes = {key: value for key, value in readers[event.kind](shown, event).items() if value}
    targets = {name: to_kg(tonnes) for name, tonnes in notes.get("new_targets", {}).items()}
    model = replace(shown.model, targets={**shown.model.targets, **targets})
    if targets and (fault := too_much_work(model)):
        raise InputError(Problem(fault, "Check the tonnes.", event.kind))
    return replace(event, values={**event.values, **notes})


class _Shown:
    """The plant at a moment of the plan so far."""

    def __init__(self, plant: Model, plan: Plan, at: float) -> None:
        self.model = running_model(plant, plan)
        self.plan = plan
        self.now = to_seconds(at)
        self.past = past_of(self.model, replace(plan, now=at))
        self.batches = Batches(self.model, of_kind(self.past.activities, RUN))

    def busy(self, unit: str) -> int:
        """Seconds until its started work is done; none for a unit that only stands still."""
        ends = [end_of(a) for a in of_kind(self.past.activities, RUN, MIX) if a.unit == unit]
        return max(0, max(ends, default=0) - self.now)

    def product(self, line: str) -> str:
        """What the line is running, or ran last."""
        first = max(self.now, self.model.begin)
        runs = of_kind(self.past.activities, RUN)
        begun = [run for run in runs if run.unit == line and start_of(run) <= first]
        product = holds_after(self.model, line, begun, first)
        return product if product in self.model.products else ""

    def to_mix(self, product: str) -> int:
        return sum(map(self.batches.rest, self.batches.open_orders(product)))

    def target(self, product: str, more: int = 0) -> float:
        return (self.model.targets.get(product, 0) + more) / 1000

    def planned(self, kind: str, batch: str) -> list[Activity]:
        return [item for item in of_kind(self.plan.activities, kind) if item.batch == batch]


def _down(shown: _Shown, event: Event) -> Notes:
    values = event.values
    unit, lots = values["unit"], list(values.get("lots") or ())
    if values.get("waste"):
        ran = shown.product(unit) if unit in shown.model.lines else ""
        if not (product := values.get("product") or ran):
            cause = f"{unit} has run nothing to make waste of."
            raise InputError(Problem(cause, "Name the product.", event.kind))
        lots.insert(0, {**values, "product": product, "tonnes": values["waste"]})
    corrections: Counter[str] = Counter()
    for row in values.get("targets") or ():
        corrections[row["product"]] = to_kg(row["tonnes"]) - shown.to_mix(row["product"])
    return _waste(shown, event, lots, corrections) | _corrected(shown, event)


def _corrected(shown: _Shown, event: Event) -> Notes:
    """Where the operator's account of the units differs from the plan's."""
    behind, found, unheeded, values = {}, {}, [], event.values
    mixer = round((values.get("mixer_busy") or 0) * HOUR)
    if mixer > shown.busy(MIX_PLANT) + NOTICEABLE_SECONDS:
        behind[MIX_PLANT] = (shown.now + mixer) / 60
    for row in values.get("line_state") or ():
        line = row["line"]
        extra = round(row["busy"] * HOUR) - shown.busy(line)
        back = shown.model.free_from(line, shown.now)
        if line == values["unit"]:
            back = FOREVER if values.get("until") is None else to_seconds(values["until"])
        if extra > NOTICEABLE_SECONDS and back < FOREVER:
            behind[line] = (back + extra) / 60
        if not row["product"] or row["product"] == shown.product(line):
            continue
        if shown.busy(line):
            unheeded.append(
                f"{line} still has mix to run, so it is not taken to be on {row['product']}. "
                "If it is, mark that run started."
            )
        else:
            found[line] = row["product"]
    return {"behind": behind, "found": found, "unheeded": unheeded}


def _waste(
    shown: _Shown, event: Event, rows: list[Mapping[str, Any]], corrections: Counter[str]
) -> Notes:
    """What is lost becomes a lot, and an order of its own if it is to be made again."""
    lots, adds, changes = [], [], Counter(corrections)
    mark = f"{len(shown.plan.events) + 1}.{shown.plan.history.periods}"  # no other entry has it
    for number, row in enumerate(rows, last_lot_number(shown.model, shown.plan) + 1):
        name, product, kg = f"W{number}", row["product"], to_kg(row["tonnes"])
        kept = {key: row[key] for key in ("product", "tonnes", "location", "storage")}
        lots.append({"lot": name, **kept, "created": event.at})
        orders = [order for order in shown.model.orders.values() if order.product == product]
        if event.values.get("remake") and not (orders and all(o.cancelled for o in orders)):
            adds.append([f"{mark} {name}", f"Remake {name}", product, kg / 1000])
            changes[product] += kg
    writes_off = {}
    for product, kg in corrections.items():
        if kg > 0:
            adds.append([f"{mark} {product}", f"Correction {mark}", product, kg / 1000])
        for order in reversed(shown.batches.open_orders(product)):
            if kg < 0:
                part = min(-kg, shown.batches.rest(order))
                writes_off[rest_name(shown.model.register, order.key)] = [order.key, part / 1000]
                kg += part
    return {
        "new_lots": lots,
        "adds": adds,
        "writes_off": writes_off,
        "covers": list(writes_off),
        "new_targets": {name: shown.target(name, kg) for name, kg in changes.items() if kg},
    }


def _late(shown: _Shown, event: Event) -> Notes:
    """A run that has begun stops its line for that long. The driver puts off one that has not."""
    runs = shown.planned(RUN, event.values["batch"])
    if "not_before" in event.values or not runs:
        return {}
    line, last = runs[-1].unit, runs[-1]
    start = min(event.at, max(last.start, last.end - 1))  # it may only be assumed to have ended
    back = shown.model.free_from(line, shown.now) / 60
    until = (back if back * 60 < FOREVER else event.at) + event.values["minutes"]
    return {"behind": {line: until}, "behind_from": start}


def _rush(shown: _Shown, event: Event) -> Notes:
    product = shown.model.products[event.values["product"]]
    if not product.routes:
        cause = f"No line can make {product.name}."
        raise InputError(Problem(cause, "Add a row for it to rates.", event.kind))
    return {"new_targets": {product.name: shown.target(product.name)}}


def _cancel(shown: _Shown, event: Event) -> Notes:
    """What is not yet mixed of each order goes to a batch of its own, which is cancelled."""
    register, covers = shown.model.register, event.values["covers"]
    keys = dict.fromkeys(register.batch[name].order for name in covers)
    orders = [shown.model.orders[key] for key in keys if key in shown.model.orders]
    rests = {rest_name(register, o.key): o for o in orders if shown.batches.made[o.key]}
    rests = {name: order for name, order in rests.items() if shown.batches.rest(order)}
    unmixed: Counter[str] = Counter()
    for order in orders:
        unmixed[order.product] -= shown.batches.rest(order)
    return {
        "covers": [*covers, *rests],
        "dropped": [*event.values["dropped"], *rests],
        "writes_off": {name: [order.key, 0] for name, order in rests.items()},
        "up_to": {key: register.order[key].amount for key in keys},
        "new_targets": {name: shown.target(name, kg) for name, kg in unmixed.items()},
    }


def _done(shown: _Shown, event: Event) -> Notes:
    """Unless the mark says otherwise, the batch has made all that it was meant to."""
    name, plan = event.values["batch"], shown.plan
    if event.values.get("tonnes") is not None:
        return {}
    runs, order = shown.planned(RUN, name), shown.model.order_of(name)
    kg = sum(map(kg_of, runs))
    if not runs or event.values["time"] > runs[-1].end:
        left = sum(kg_of(dump) for dump in shown.planned(DUMP, name) if dump.start >= plan.now)
        rest = Batches(shown.model, of_kind(plan.activities, RUN)).rest(order) if order else left
        held = not kg or any(each.batch == name for each in plan.held)
        kg += rest if held else min(rest, left)
    return {"tonnes": kg / 1000 or shown.model.register.batch[name].amount}

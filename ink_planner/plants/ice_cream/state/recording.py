"""Between the operator and the running plan: fills in an event's form, and reads what it says."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from ink_planner.core.events import back_too_soon, find_name, not_down, yet_to_come
from ink_planner.core.plan import Activity, Event, Plan
from ink_planner.core.problems import InputError, Problem
from ink_planner.plants.ice_cream.plant.activities import MIX, RUN, end_of, of_kind, start_of
from ink_planner.plants.ice_cream.plant.building import too_much_work
from ink_planner.plants.ice_cream.plant.model import (
    FOREVER,
    HOUR,
    MIX_PLANT,
    Model,
    to_kg,
    to_seconds,
)
from ink_planner.plants.ice_cream.state.events import apply_events, units_of
from ink_planner.plants.ice_cream.state.past import Past, past_of

NOTICEABLE_SECONDS = 60  # the form shows rounded hours


def fault_form(plant: Model, plan: Plan, at: float) -> dict[str, Any]:
    """The plant's state at `at`, if all went as planned."""
    state = _State.of(plant, plan, at)
    return {
        "mixer_busy": round(state.busy(MIX_PLANT) / HOUR, 2),
        "line_state": [
            {
                "line": line,
                "product": state.product(line),
                "busy": round(state.busy(line) / HOUR, 2),
            }
            for line in plant.lines
        ],
        "targets": [{"product": p, "tonnes": state.to_mix(p) / 1000} for p in state.model.targets],
    }


def recorded(plant: Model, plan: Plan, at: float, event: Event, planned: Plan) -> Event:
    """The event with what only the plan can tell. `planned` is the plan that the form was filled
    in from, and `plan` the same with the events of this moment so far."""
    state = _State.of(plant, plan, at)
    if event.at > at + 1 / 60:
        label = plant.clock.label
        raise _refusal(
            event,
            f"It happens at {label(event.at)}, after the replanning at {label(at)}.",
            "Replan at that moment.",
        )
    readers: Mapping[str, Callable[[_State, Event], dict[str, Any]]] = {
        "down": lambda state, event: _down(state, event, _State.of(plant, planned, at)),
        "back": _back,
        "waste": lambda state, event: _waste(state, event, [event.values], Counter()),
        "late": lambda state, event: _late(state, state.run(event), event.values["minutes"]),
        "rush": _rush,
        "cancel": _cancel,
        "started": _mark,
        "done": _mark,
    }
    if event.kind not in readers:
        raise _refusal(event, "An ice cream plant has no such event.", f"Use {', '.join(readers)}.")
    event = Event(event.kind, at, {**event.values, **readers[event.kind](state, event)})
    if fault := too_much_work(apply_events(state.model, [event])):
        raise _refusal(event, fault, "Check the tonnes.")
    return event


def _refusal(event: Event, cause: str, remedy: str) -> InputError:
    return InputError(Problem(cause, remedy, event.kind))


@dataclass(frozen=True)
class _State:
    model: Model
    plan: Plan
    now: int
    past: Past

    @classmethod
    def of(cls, plant: Model, plan: Plan, at: float) -> "_State":
        model, plan = apply_events(plant, plan.events), replace(plan, now=at)
        return cls(model, plan, to_seconds(at), past_of(model, plan))

    def busy(self, unit: str) -> int:
        """Seconds until its started work is done; none for a unit that only stands still."""
        ends = [end_of(a) for a in of_kind(self.past.activities, RUN, MIX) if a.unit == unit]
        return max(0, max(ends, default=0) - self.now)

    def product(self, line: str) -> str:
        """What the line is running, or ran last."""
        begun = [
            (start_of(a), a.recipe) for a in of_kind(self.past.activities, RUN) if a.unit == line
        ]
        begun += [(at, found) for at, unit, found in self.model.switches if unit == line]
        first = max(self.now, self.model.begin)
        at_start = (0, self.model.lines[line].holds)
        return max((entry for entry in begun if entry[0] <= first), default=at_start)[1]

    def target(self, product: str) -> int:
        cancelled = product in self.model.cancelled
        return self.past.made[product] if cancelled else self.model.targets.get(product, 0)

    def to_mix(self, product: str) -> int:
        return max(0, self.target(product) - self.past.made[product])

    def run(self, event: Event) -> Activity:
        runs = {run.batch: run for run in of_kind(self.plan.activities, RUN)}
        return runs[find_name(event.values["batch"], runs, "run")]


def _unit(state: _State, event: Event) -> str:
    return find_name(event.values["unit"], units_of(state.model), "line, tank or mix plant")


def _down(state: _State, event: Event, shown: _State) -> dict[str, Any]:
    unit, values = _unit(state, event), event.values
    until = values.get("until")
    if until is not None and to_seconds(until) <= state.now:
        raise back_too_soon(state.model.clock, unit, state.plan.now, until)
    lots = list(values.get("lots") or ())
    if values.get("waste"):
        product = values.get("product") or (
            state.product(unit) if unit in state.model.lines else ""
        )
        if not product:
            raise _refusal(event, f"{unit} has run nothing to make waste of.", "Name the product.")
        lots.insert(0, {**values, "product": product, "tonnes": values["waste"]})
    corrections: Counter[str] = Counter()
    for row in values.get("targets") or ():
        corrections[row["product"]] = to_kg(row["tonnes"]) - shown.to_mix(row["product"])
    return {
        "unit": unit,
        **_waste(state, event, lots, corrections),
        **_corrected(shown, event, unit),
    }


def _corrected(shown: _State, event: Event, broken: str) -> dict[str, Any]:
    """Where the operator's account of the units differs from the plan's."""
    behind, found, values = {}, {}, event.values
    mixer = round((values.get("mixer_busy") or 0) * HOUR)
    if mixer > shown.busy(MIX_PLANT) + NOTICEABLE_SECONDS:
        behind[MIX_PLANT] = (shown.now + mixer) / 60
    for row in values.get("line_state") or ():
        line, extra = row["line"], round(row["busy"] * HOUR) - shown.busy(row["line"])
        back = (
            values.get("until") if line == broken else shown.model.free_from(line, shown.now) / 60
        )
        if extra > NOTICEABLE_SECONDS and back is not None and back * 60 < FOREVER:
            behind[line] = back + extra / 60
        if row["product"] and row["product"] != shown.product(line):
            if shown.busy(line):
                cause = f"{line} has mix started, so it cannot be running {row['product']}."
                raise _refusal(
                    event, cause, "Correct it, or start the next period and edit the state."
                )
            found[line] = row["product"]
    return {key: value for key, value in (("behind", behind), ("found", found)) if value}


def _waste(
    state: _State, event: Event, rows: list[Mapping[str, Any]], changes: Counter[str]
) -> dict[str, Any]:
    names = (name for n in count(1) if (name := f"W{n}") not in state.model.lots)
    lots = []
    for row in rows:
        product, location, storage = row["product"], row["location"], row["storage"]
        if state.model.new_lot("", product, 1, 0, 0, location, storage) is None:
            cause = f"Nothing says what treating {location} {product} takes and costs."
            raise _refusal(event, cause, "Add a row to the table treatment.")
        kept = {key: row[key] for key in ("product", "tonnes", "location", "storage")}
        lots.append({"lot": next(names), **kept, "created": event.at})
        if event.values.get("remake") and product not in state.model.cancelled:
            changes[product] += to_kg(row["tonnes"])
    targets = {name: (state.target(name) + kg) / 1000 for name, kg in changes.items() if kg}
    return {key: value for key, value in (("new_lots", lots), ("new_targets", targets)) if value}


def _back(state: _State, event: Event) -> dict[str, Any]:
    unit = _unit(state, event)
    down = [u for u in units_of(state.model) if state.model.free_from(u, state.now) > state.now]
    if unit not in down:
        raise not_down(state.model.clock, unit, state.plan.now, down)
    return {"unit": unit}


def _late(state: _State, run: Activity, minutes: float) -> dict[str, Any]:
    """A running run stops its line for that long; another starts that much later."""
    if end_of(run) <= state.now:
        raise InputError(f"{run.batch} has already ended. Report the run that is late.")
    if start_of(run) < state.now:
        return {"batch": run.batch, "behind": {run.unit: state.now / 60 + minutes}}
    return {"batch": run.batch, "not_before": {run.recipe: run.start + minutes}}


def _rush(state: _State, event: Event) -> dict[str, Any]:
    product = state.model.products[event.values["product"]]
    if not product.routes:
        raise _refusal(event, f"No line can make {product.name}.", "Add a row for it to rates.")
    before = state.target(product.name) or state.model.startup_loss
    return {"new_targets": {product.name: (before + to_kg(event.values["tonnes"])) / 1000}}


def _cancel(state: _State, event: Event) -> dict[str, Any]:
    products = {name: name for name in state.model.targets}
    products |= {run.batch: run.recipe for run in of_kind(state.plan.activities, RUN)}
    batch = find_name(event.values["batch"], products, "run or ordered product")
    if not state.to_mix(product := products[batch]):
        raise _refusal(event, f"All of {product} is already mixed.", "There is nothing to cancel.")
    return {"batch": batch, "new_targets": {product: state.past.made[product] / 1000}}


def _mark(state: _State, event: Event) -> dict[str, Any]:
    """Work that was later than planned puts its line behind. Earlier work shortens nothing."""
    run, actual = state.run(event), event.values.get("time")
    if event.kind == "done" and start_of(run) > state.now:
        cause = f"{run.batch} does not start until {state.model.clock.label(run.start)}."
        raise _refusal(event, cause, "Check the run and the time.")
    if actual is not None and to_seconds(actual) > state.now:
        raise yet_to_come(state.model.clock, actual, state.plan.now)
    planned = run.start if event.kind == "started" else run.end
    if actual is None or (actual - planned) * 60 < NOTICEABLE_SECONDS:
        return {"batch": run.batch}
    if start_of(run) >= state.now:
        return _late(state, run, actual - planned)
    back = min(FOREVER, state.model.free_from(run.unit, state.now)) / 60
    return {"batch": run.batch, "behind": {run.unit: back + actual - planned}}

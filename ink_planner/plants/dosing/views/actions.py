"""What the operator starts, cleans, connects and adds by hand."""

from collections.abc import Iterator, Sequence

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.report import Action, kg_label
from ink_planner.plants.dosing.plant.activities import (
    AFTER_VESSEL,
    CLEANING,
    DELAY,
    DOSE,
    EQUIPMENT,
    UNATTENDED,
    attended_until,
    is_on_line,
    only_primes,
)
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.plant.schema import CONTAINERS
from ink_planner.plants.dosing.views.fetching import fetches
from ink_planner.plants.dosing.views.layout import INSTANT, Layout


def actions_of(model: Model, plan: Plan) -> list[Action]:
    layout = Layout(model, plan)
    # The sort is stable, so at one moment a line is connected before its batch starts.
    listed = (*_cleanings(layout), *_connections(layout), *_batch_work(layout), *_swaps(layout))
    return sorted(listed, key=lambda action: action.at)


def step_of(activities: Sequence[Activity]) -> str:
    """`Step 3: dosing RAW06`, for the activities of one batch at one moment."""
    materials = [a.details["material"] for a in activities if a.kind == DOSE]
    work = [activity for activity in activities if activity.kind != DELAY]
    if not work:
        return "Running late"
    last = max(work, key=lambda activity: activity.details["step"])
    dosed = materials[0] if len(materials) == 1 else f"{len(materials)} materials"
    return f"Step {last.details['step']}: " + (f"dosing {dosed}" if materials else doing(last))


def doing(activity: Activity) -> str:
    """`mixing`, `dosing RAW06`, `on FILL-1`, `unattended`."""
    if activity.kind == DOSE:
        return f"dosing {activity.details['material']}"
    if activity.kind == EQUIPMENT:
        return f"on {activity.unit}"
    if UNATTENDED in activity.details:
        return "unattended"
    return "in containers" if AFTER_VESSEL in activity.details else "mixing"


def _cleanings(layout: Layout) -> Iterator[Action]:
    for activity in layout.plan.activities:
        if activity.kind == CLEANING and not only_primes(activity):
            unit, details = activity.unit, activity.details
            verb = "Clean line" if unit in layout.model.lines else "Wash"
            length = span_label(attended_until(activity) / 60 - activity.start)
            text = f"{verb} {unit}: {details['from']} to {details['to']} "
            text += f"({details['cleaning']}, {length})"
            urgency = "; a batch waits for it" * bool(details.get("hard"))
            yield Action(activity.start, unit, text + urgency, key=text)


def _connections(layout: Layout) -> Iterator[Action]:
    label = layout.model.clock.label
    for line, kind in layout.model.lines.items():
        for turn in layout.turns(line) if kind not in layout.model.equipment else ():
            if turn.doses and not turn.given:
                dose = turn.doses[0]
                text = f"Connect {turn.material} to line {line}, for {dose.batch}"
                when = f" on {label(dose.start)}" if dose.start > turn.start + INSTANT else ""
                priming = turn.cleaning.details.get("priming", 0) if turn.cleaning else 0
                when += f"; circulate for {span_label(priming)}" if priming else ""
                yield Action(turn.start - priming, line, text + when, dose.batch, key=text)


def _swaps(layout: Layout) -> Iterator[Action]:
    for fetch in fetches(layout):
        if fetch.is_swap:
            text = f"Swap the container of {fetch.material} on line {fetch.line}, for {fetch.batch}"
            yield Action(fetch.at, fetch.line, text, fetch.batch, key=text)


def _batch_work(layout: Layout) -> Iterator[Action]:
    for name, run in layout.runs.items():
        order = run.batch.order
        whose = f", order {order.name}" if order.name != order.recipe else ""
        yield Action(run.start, run.vessel, f"Start {name} in {run.vessel}{whose}", name)
        for activity in run.activities:
            details = activity.details
            if activity.kind == DOSE and not is_on_line(activity):
                place = CONTAINERS if AFTER_VESSEL in details else run.vessel
                text = f"{details['material']} by hand to {name} in {place}"
                weight = f"{kg_label(details['kg'])} of " if "kg" in details else ""
                yield Action(activity.start, run.vessel, f"Add {weight}{text}", name, f"Add {text}")
            elif activity.kind == EQUIPMENT:
                text = f"Run {name} through {activity.unit}"
                yield Action(activity.start, activity.unit, text, name, key=text)
        if any(AFTER_VESSEL in activity.details for activity in run.activities):
            text = f"Empty {run.vessel}: {name} goes on in containers"
            yield Action(run.leaves, run.vessel, text, name, key=text)

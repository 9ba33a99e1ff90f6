"""What the operator starts, cleans, connects and adds by hand."""

from collections.abc import Iterator, Sequence

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity, Plan
from ink_planner.core.report import Action
from ink_planner.plants.dosing.plant.activities import CLEANING, DELAY, DOSE
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.views.layout import INSTANT, Layout


def actions_of(model: Model, plan: Plan) -> list[Action]:
    layout = Layout(model, plan)
    # The sort is stable, so at one moment a line is connected before its batch starts.
    listed = (*_cleanings(layout), *_connections(layout), *_batch_work(layout))
    return sorted(listed, key=lambda action: action.at)


def step_of(activities: Sequence[Activity]) -> str:
    """`Step 3: dosing RAW06`, for the activities of one batch at one moment."""
    materials = [a.details["material"] for a in activities if a.kind == DOSE]
    steps = [a.details["step"] for a in activities if a.kind != DELAY]
    if not steps:
        return "Running late"
    dosed = materials[0] if len(materials) == 1 else f"{len(materials)} materials"
    return f"Step {max(steps)}: " + (f"dosing {dosed}" if materials else "mixing")


def _cleanings(layout: Layout) -> Iterator[Action]:
    for activity in layout.plan.activities:
        if activity.kind == CLEANING:
            unit, details = activity.unit, activity.details
            verb = "Clean line" if unit in layout.model.lines else "Wash"
            text = (
                f"{verb} {unit}: {details['from']} to {details['to']} "
                f"({details['cleaning']}, {span_label(activity.end - activity.start)})"
            )
            urgency = "; a batch waits for it" * bool(details.get("hard"))
            yield Action(activity.start, unit, text + urgency, key=text)


def _connections(layout: Layout) -> Iterator[Action]:
    label = layout.model.clock.label
    for line in layout.model.lines:
        for turn in layout.turns(line):
            if turn.doses and not turn.given:
                dose = turn.doses[0]
                text = f"Connect {turn.material} to line {line}, for {dose.batch}"
                when = f" on {label(dose.start)}" if dose.start > turn.start + INSTANT else ""
                yield Action(turn.start, line, text + when, dose.batch, key=text)


def _batch_work(layout: Layout) -> Iterator[Action]:
    for name, run in layout.runs.items():
        order = run.batch.order
        whose = f", order {order.name}" if order.name != order.recipe else ""
        yield Action(run.start, run.vessel, f"Start {name} in {run.vessel}{whose}", name)
        for activity in run.activities:
            if activity.kind == DOSE and activity.unit == run.vessel:
                text = f"Add {activity.details['material']} by hand to {name} in {run.vessel}"
                yield Action(activity.start, run.vessel, text, name, key=text)

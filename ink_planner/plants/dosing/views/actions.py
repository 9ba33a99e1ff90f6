"""What the operator starts, cleans, connects and adds by hand."""

from collections.abc import Iterator

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Action
from ink_planner.plants.dosing.plant.activities import CLEANING, DOSE
from ink_planner.plants.dosing.plant.model import Model
from ink_planner.plants.dosing.views.layout import INSTANT, Layout


def actions_of(model: Model, plan: Plan) -> list[Action]:
    layout = Layout(model, plan)
    # The sort is stable, so at one moment a line is connected before its batch starts.
    listed = (*_cleanings(layout), *_connections(layout), *_batch_work(layout))
    return sorted(listed, key=lambda action: action.at)


def _cleanings(layout: Layout) -> Iterator[Action]:
    for activity in layout.plan.activities:
        if activity.kind == CLEANING:
            unit, details = activity.unit, activity.details
            verb = "Clean line" if unit in layout.model.lines else "Wash"
            text = (
                f"{verb} {unit}: {details['from']} to {details['to']} "
                f"({details['cleaning']}, {span_label(activity.end - activity.start)})"
            )
            yield Action(
                activity.start, unit, text + "; a batch waits for it" * bool(details.get("hard"))
            )


def _connections(layout: Layout) -> Iterator[Action]:
    label = layout.model.clock.label
    for line in layout.model.lines:
        for turn in layout.turns(line):
            if turn.doses and not turn.given:
                dose = turn.doses[0]
                text = f"Connect {turn.material} to line {line}, for {dose.batch}"
                if dose.start > turn.start + INSTANT:
                    text += f" on {label(dose.start)}"
                yield Action(turn.start, line, text, dose.batch)


def _batch_work(layout: Layout) -> Iterator[Action]:
    for name, run in layout.runs.items():
        order = run.batch.order
        whose = f", order {order.name}" if order.name != order.recipe else ""
        yield Action(run.start, run.vessel, f"Start {name} in {run.vessel}{whose}", name)
        for activity in run.activities:
            if activity.kind == DOSE and activity.unit == run.vessel:
                text = f"Add {activity.details['material']} by hand to {name} in {run.vessel}"
                yield Action(activity.start, run.vessel, text, name)

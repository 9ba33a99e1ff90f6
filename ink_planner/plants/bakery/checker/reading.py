"""A plan's activities as visits of batches to stages. Nothing in the plan is trusted."""

from dataclasses import dataclass

from ink_planner.core.plan import Activity, Plan, Violation, is_number
from ink_planner.plants.bakery.plant.model import CHANGEOVER, PASSAGE, Model, to_ticks

SLACK = to_ticks(0.011)  # a plan may give its times to two decimals


@dataclass(frozen=True, slots=True)
class Visit:
    batch: str
    unit: str
    first_in: int
    first_out: int
    last_in: int
    last_out: int
    notice: int
    boards: object


def read_visits(model: Model, plan: Plan) -> tuple[dict[str, dict[int, Visit]], list[Violation]]:
    """Each batch's visits by stage, the batches in the order in which they start."""
    visits: dict[str, dict[int, Visit]] = {}
    violations = []
    if plan.cyclic:
        violations.append(Violation("form", "A bakery line has no cyclic plans."))
    if not is_number(plan.now) or plan.now < 0:
        violations.append(Violation("form", f"The plan's now is {plan.now}, not a time."))
    for number, activity in enumerate(plan.activities, 1):
        if activity.kind == CHANGEOVER:  # they follow from the rest
            continue
        if fault := _fault(model, activity):
            violations.append(Violation("form", f"Activity {number} {fault}."))
            continue
        route, stage = visits.setdefault(activity.batch, {}), model.stage_of[activity.unit]
        if stage in route:
            message = f"{activity.batch} passes {model.stages[stage].name} twice."
            violations.append(Violation("route", message))
        details = activity.details
        route[stage] = Visit(
            activity.batch,
            activity.unit,
            to_ticks(activity.start),
            to_ticks(details["first_exit"]),
            to_ticks(details["last_entry"]),
            to_ticks(activity.end),
            to_ticks(details.get("notice", 0)),
            details.get("boards"),
        )
    for name in [name for name, route in visits.items() if 0 not in route]:
        violations.append(Violation("route", f"{name} does not pass {model.dispenser}."))
        del visits[name]
    return dict(sorted(visits.items(), key=lambda item: item[1][0].first_in)), violations


def _fault(model: Model, activity: Activity) -> str:
    details = activity.details
    if activity.kind != PASSAGE:
        return f'is a "{activity.kind}", which a bakery line does not know'
    if not isinstance(activity.unit, str) or activity.unit not in model.stage_of:
        return f'is on "{activity.unit}", which this line does not have'
    if not isinstance(activity.batch, str) or activity.batch not in model.batches:
        return f'is for "{activity.batch}", which is not ordered'
    if activity.recipe != (recipe := model.batches[activity.batch].recipe.name):
        return f'bakes "{activity.recipe}" for {activity.batch}, which is an order for {recipe}'
    times = (activity.start, activity.end, details.get("first_exit"), details.get("last_entry"))
    if not all(map(is_number, (*times, details.get("notice", 0)))):
        return "needs minutes for start, first_exit, last_entry and end"
    return "starts before the plan does" if activity.start < 0 else ""

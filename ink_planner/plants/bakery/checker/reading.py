"""A plan's activities as visits of batches to stages. Nothing in the plan is trusted."""

from dataclasses import dataclass

from ink_planner.core.plan import Activity, Plan, Violation, has_begun, is_number
from ink_planner.plants.bakery.plant.model import CHANGEOVER, PASSAGE, Model, to_ticks

SLACK = to_ticks(0.011)  # a plan may give its times to two decimals


@dataclass(frozen=True, slots=True)
class Visit:
    batch: str
    unit: str
    stage: int
    first_in: int
    first_out: int
    last_in: int
    last_out: int
    notice: int
    boards: int


Route = list[Visit]  # in the order of the stages


def read_visits(model: Model, plan: Plan) -> tuple[dict[str, Route], list[Violation]]:
    """Each batch's visits, the batches in the order in which they start."""
    visits: dict[str, Route] = {}
    violations = []
    if plan.cyclic:
        violations.append(Violation("form", "A bakery line has no cyclic plans."))
    if not is_number(plan.now) or plan.now < 0:
        violations.append(Violation("form", f"The plan's now is {plan.now}, not a time."))
    for number, activity in enumerate(plan.activities, 1):
        if activity.kind == CHANGEOVER:  # they follow from the rest
            continue
        if fault := _fault(model, plan, activity):
            violations.append(Violation("form", f"Activity {number} {fault}."))
            continue
        details, boards = activity.details, activity.details.get("boards")
        visit = Visit(
            activity.batch,
            activity.unit,
            model.stage_of[activity.unit],
            to_ticks(activity.start),
            to_ticks(details["first_exit"]),
            to_ticks(details["last_entry"]),
            to_ticks(activity.end),
            to_ticks(details["notice"]) if "notice" in details else model.origin,
            model.batches[activity.batch].boards if boards is None else boards,
        )
        visits.setdefault(activity.batch, []).append(visit)
    for name, route in list(visits.items()):
        route.sort(key=lambda visit: (visit.stage, visit.first_in))
        if route[0].stage:
            violations.append(Violation("route", f"{name} does not pass {model.stages[0].title}."))
            del visits[name]
    return dict(sorted(visits.items(), key=lambda item: item[1][0].first_in)), violations


def is_whole(activity: Activity) -> bool:
    """Whether a passage has its four times, and nothing but numbers beside them."""
    details = activity.details
    times = (activity.start, activity.end, details.get("first_exit"), details.get("last_entry"))
    boards = 0 if details.get("boards") is None else details["boards"]
    return all(map(is_number, (*times, details.get("notice", 0), boards)))


def _fault(model: Model, plan: Plan, activity: Activity) -> str:
    if activity.kind != PASSAGE:
        return f'is a "{activity.kind}", which a bakery line does not know'
    if not isinstance(activity.unit, str) or activity.unit not in model.stage_of:
        return f'is on "{activity.unit}", which this line does not have'
    if not isinstance(activity.batch, str) or activity.batch not in model.batches:
        return f'is for "{activity.batch}", which is not ordered'
    if activity.recipe != (recipe := model.batches[activity.batch].recipe.name):
        return f'bakes "{activity.recipe}" for {activity.batch}, which is an order for {recipe}'
    if not is_whole(activity):
        return "needs numbers for start, first_exit, last_entry, end and boards"
    return "starts before the plan does" if activity.start < 0 and not has_begun(plan) else ""

"""Which activities of a plan are its past: a record, which no rule binds and no search changes."""

from collections.abc import Callable

from ink_planner.core.plan import Activity, Plan, has_begun
from ink_planner.core.running.journal import marks_of
from ink_planner.plants.dosing.plant.activities import DELAY


def past_of(plan: Plan) -> Callable[[Activity], bool]:
    """What began before now, and what a mark puts at this very moment."""
    if not has_begun(plan):
        return lambda _: False
    half = 0.5 / 60
    now = plan.now
    just_marked = {
        name
        for name, marks in marks_of(plan.events).items()
        if marks.done or marks.first.time > now - half
    }

    def is_past(activity: Activity) -> bool:
        if activity.start < now - half:
            return True
        if activity.start > now + half:
            return False
        return (
            activity.batch in just_marked or activity.kind == DELAY or "short" in activity.details
        )

    return is_past

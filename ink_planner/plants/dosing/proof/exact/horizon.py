"""How far ahead the model must look."""

from datetime import datetime, time

from ink_planner.core.calendar import DAY, HORIZON
from ink_planner.core.plan import Plan
from ink_planner.plants.dosing.plant.model import to_seconds
from ink_planner.plants.dosing.proof.exact.scope import Scope

WEEK = 7 * DAY * 60
MOST_WEEKS = 30


def horizon_of(scope: Scope, hint: Plan, least_other_cost: float) -> tuple[int, bool]:
    """The latest second, and whether some best plan surely ends by then."""
    model = scope.work.model
    finish = to_seconds(hint.summary["makespan"])
    if scope.tail.activities:
        return min(HORIZON, finish + scope.tail.latest), True
    latest, sure = _one_at_a_time(scope)
    if model.labour_per_hour > 0:
        # The hint's price is rounded to cents.
        spare = hint.summary["total_cost"] + 0.01 - least_other_cost
        affordable = _last_moment(scope, spare / model.labour_per_hour * 3600)
        if affordable <= latest:
            latest = affordable
            sure = True
    return min(HORIZON, max(latest, finish)), sure


def _last_moment(scope: Scope, open_seconds: float) -> int:
    for start, end in scope.work.model.calendar.open:
        if open_seconds < end - start:
            return start + int(open_seconds)
        open_seconds -= end - start
    return HORIZON


def _one_at_a_time(scope: Scope) -> tuple[int, bool]:
    """When all is done if, after the last given moment, nothing runs side by side."""
    work, model = scope.work, scope.work.model
    moments = [work.now, *work.free_at.values()]
    moments += [at for job in scope.jobs for at in (job.release, job.pinned_start or 0)]
    moments += [at for stop in model.downtime for at in (stop.start, stop.end) if at < HORIZON]
    matrices = (model.changeovers.vessel, *model.changeovers.by_type.values())
    longest = max((c.seconds for matrix in matrices for c in matrix.values()), default=0)
    tasks = [task for job in scope.jobs for task in job.tasks]
    if model.calendar.always_open:
        work_time = sum(max(task.lines.values(), default=task.seconds) for task in tasks)
        return max(moments) + work_time + longest * (len(tasks) + len(scope.jobs)), True
    if (start := model.clock.start) and model.calendar.dated:
        last = datetime.combine(max(model.calendar.dated), time()) - start
        moments.append(int(last.total_seconds()) + 2 * DAY * 60)
    # Working hours repeat, so no task or cleaning need wait more than a week.
    weeks = 2 * len(tasks) + len(scope.jobs) + 1
    sure = weeks <= MOST_WEEKS
    return max(moments) + (weeks if sure else 2) * WEEK, sure

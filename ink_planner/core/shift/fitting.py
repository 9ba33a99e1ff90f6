"""Which reports can apply to a unit or a batch. Only facts rule one out, never the mere plan."""

from ink_planner.core.events import DONE, SERVES, STARTED
from ink_planner.core.running.downtime import BACK, LONGEST_OVERRUN_MINUTES, overdue
from ink_planner.core.shift.progress import UNMARKED, Progress


def can_apply(progress: Progress, kind: str, name: str, at: float) -> bool:
    """Whether an event of this kind makes sense for `name` at `at`; for any, if that is empty."""
    floor = progress.planner.floor
    if not all(floor.tables.uses(each.needs) for each in floor.event_types if each.name == kind):
        return False
    if kind == BACK:
        return any(name in ("", unit) for unit in _may_return(progress, at))
    if not name:
        return True
    marks, stay = progress.marks.get(name, UNMARKED), progress.stays.get(name)
    record = progress.register.batch.get(name)
    if kind == STARTED:
        return not marks.started
    if kind in (DONE, "late"):
        return not marks.done and name not in progress.scrapped
    if kind == "reject":
        return name not in progress.scrapped and (any(marks) or not stay or stay.start <= at)
    if kind == "cancel" and record:
        siblings = (b for b in progress.register.batches if b.order == record.order and b.in_plan)
        return any(batch.name not in progress.marks for batch in siblings)
    if kind == SERVES and record:
        return sum(o.item == record.item and not o.void for o in progress.register.orders) > 1
    return True


def _may_return(progress: Progress, at: float) -> list[str]:
    """Units that are down, or whose return was only expected or planned."""
    stops = progress.stops
    lasting = [
        stop
        for stop in stops
        if stop.start <= at < stop.end + (0 if stop.confirmed else LONGEST_OVERRUN_MINUTES)
    ]
    return [stop.unit for stop in (*lasting, *overdue(stops, at))]

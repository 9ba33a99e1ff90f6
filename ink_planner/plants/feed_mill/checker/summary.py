"""A plan's figures, from its activities alone. Times are minutes."""

from collections.abc import Iterable
from typing import Any

from ink_planner.core.calendar import merged
from ink_planner.core.plan import Plan
from ink_planner.plants.feed_mill.checker.record import Record, Span
from ink_planner.plants.feed_mill.plant.model import (
    BLEND,
    COOLER,
    DIE_CHANGE,
    GRIND,
    LINE,
    MIX,
    RINSE,
    TOLERANCE,
    Model,
)


def summarise(model: Model, plan: Plan) -> dict[str, Any]:
    """`model` is the plan's running model."""
    return summary_of(Record(model, plan))


def summary_of(record: Record) -> dict[str, Any]:
    model = record.model
    made = {name: end for name in model.jobs if (end := record.finish(name)) is not None}
    held = dict.fromkeys(sorted(record.held & model.jobs.keys()), record.now)  # late once overdue
    dues = ((end, model.jobs[name].due) for name, end in (made | held).items())
    late = [end - due for end, due in dues if due is not None and end > due + TOLERANCE]
    ends = {
        unit: max([model.available.get(unit, 0.0), *(span.end for span in record.on_unit[unit])])
        for unit in (*LINE, *model.presses)
    }
    on_line = [span for unit in LINE for span in record.on_unit[unit]]
    on_presses = [span for press in model.presses for span in record.on_unit[press]]
    flow = sum(span.length for span in on_line if span.kind in (GRIND, MIX, BLEND))
    times = {
        "makespan": max(ends.values()),
        "tardiness": sum(late),
        "max_tardiness": max(late, default=0),
        "total_makespan": sum(ends.values()),
        "press_and_flow_time": sum(ends[press] for press in model.presses) + flow,
        "overtime": _overtime(record, (*on_line, *on_presses)),
    }
    return {
        **{key: round(seconds / 60, 4) for key, seconds in times.items()},
        "late_jobs": len(late),
        "jobs": len(made),
        "tonnes": round(sum(model.jobs[name].kg for name in made) / 1000, 3),
        "scrapped_tonnes": round(sum(model.jobs[name].kg for name in model.scrapped) / 1000, 3),
        "runs": sum(span.kind == COOLER for span in on_presses),
        "die_changes": sum(span.kind == DIE_CHANGE for span in on_presses),
        "rinses": sum(span.kind == RINSE for span in (*on_presses, *record.on_unit[LINE[0]])),
        "tardiness_measure": model.measure,
        "objective": model.objective,
    }


def _overtime(record: Record, spans: Iterable[Span]) -> float:
    """For how long any machine works while the mill is closed."""
    beyond = (
        (round(max(span.start, start)), round(min(span.end, end)))
        for span in spans
        if span.past
        for start, end in record.model.hours.closed_between(span.start, span.end)
    )
    return sum(end - start for start, end in merged(beyond))


def rank(model: Model, plan: Plan) -> tuple[int, float, float]:
    """The smaller, the better the plan."""
    return len(plan.held), plan.summary[model.measure], plan.summary[model.objective]

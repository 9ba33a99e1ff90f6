"""A plan's figures, from its activities alone. Times are minutes."""

from typing import Any

from ink_planner.core.plan import Plan
from ink_planner.plants.feed_mill.checker.record import Record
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
    """`model` has the plan's events applied."""
    return summary_of(Record(model, plan))


def summary_of(record: Record) -> dict[str, Any]:
    model = record.model
    made = {name: end for name in model.jobs if (end := record.finish(name)) is not None}
    dues = ((end, model.jobs[name].due) for name, end in made.items())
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
    }
    return {
        **{key: round(seconds / 60, 4) for key, seconds in times.items()},
        "late_jobs": len(late),
        "jobs": len(made),
        "tonnes": round(sum(model.jobs[name].kg for name in made) / 1000, 3),
        "runs": sum(span.kind == COOLER for span in on_presses),
        "die_changes": sum(span.kind == DIE_CHANGE for span in on_presses),
        "rinses": sum(span.kind == RINSE for span in (*on_presses, *record.on_unit[LINE[0]])),
        "tardiness_measure": model.measure,
        "objective": model.objective,
    }


def rank(model: Model, plan: Plan) -> tuple[int, float, float]:
    """The smaller, the better the plan."""
    return len(plan.held), plan.summary[model.measure], plan.summary[model.objective]

"""A plan's key figures."""

from dataclasses import replace

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Figure, freed_pin_figures, gap_figure
from ink_planner.plants.feed_mill.plant.model import Model

TITLES = {
    "makespan": "Makespan",
    "total_makespan": "Total makespan",
    "press_and_flow_time": "Press and flow time",
    "tardiness": "Total lateness",
    "max_tardiness": "Worst lateness",
    "late_jobs": "Late jobs",
}


def figures_of(model: Model, plan: Plan) -> list[Figure]:
    summary, held = plan.summary, len(plan.held)
    late = summary["late_jobs"] > 0

    def duration(key: str, note: str, headline: bool, alarm: bool = False) -> Figure:
        return Figure(key, TITLES[key], summary[key], "duration", note, headline, alarm)

    gap = gap_figure(
        summary[model.objective], summary.get("lower_bound"), summary["status"] == "optimal"
    )
    if gap.note and summary["status"] != "optimal":
        gap = replace(gap, note=f"above the least {TITLES[model.objective].lower()}")
    worst, dies = model.measure == "max_tardiness", summary["die_changes"]
    jobs = f"of {summary['jobs']:,}" + (f", and {held:,} held" if held else "")
    figures = [
        Figure(
            "makespan",
            "Finish",
            summary["makespan"],
            "moment",
            f"after {span_label(summary['makespan'])}",
            True,
        ),
        Figure(
            "late_jobs", "Late jobs", summary["late_jobs"], "count", jobs, True, late or held > 0
        ),
        duration("tardiness", "all jobs added up", not worst, late),
        duration("max_tardiness", "of one job", worst, late),
        duration("total_makespan", "all machines' finishes", model.objective == "total_makespan"),
        duration(
            "press_and_flow_time",
            "presses' finishes and time in the line",
            model.objective == "press_and_flow_time",
        ),
        Figure(
            "runs",
            "Press runs",
            summary["runs"],
            "count",
            f"{dies} die change{'s' * (dies != 1)}",
            True,
        ),
        gap,
        Figure("tonnes", "Tonnes", summary["tonnes"], "number"),
        Figure("held", "Held jobs", held, "count", alarm=held > 0),
    ]
    if overtime := summary.get("overtime"):
        figures.append(
            Figure("overtime", "Overtime", overtime, "duration", alarm=True, deciding=True)
        )
    if lost := summary.get("scrapped_tonnes"):
        figures.append(
            Figure("scrapped_tonnes", "Tonnes scrapped", lost, "number", alarm=True, deciding=True)
        )
    if model.rinses:
        figures.append(Figure("rinses", "Rinses", summary["rinses"], "count"))
    return [*figures, *freed_pin_figures(plan)]

"""A plan's key figures."""

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Figure, counted, freed_pin_figures, gap_figure
from ink_planner.plants.dosing.plant.model import Model


def figures_of(model: Model, plan: Plan) -> list[Figure]:
    summary = plan.summary
    cost, bound = summary["total_cost"], summary.get("lower_bound")
    late, held, makespan = summary["late_orders"], summary["held"], summary["makespan"]
    proven = summary["status"] == "optimal" and (bound is None or cost <= bound + 0.011)
    made = f"{counted(summary['batches'], 'batch', 'batches')} in {span_label(makespan)}"
    if overtime := summary.get("overtime"):
        made = f"with {span_label(overtime)} of overtime"
    cleaning = f"cleaning {model.currency} {summary['changeover_cost']:,.0f}"
    washes = counted(summary["washes"], "vessel wash", "vessel washes")
    hard = summary["hard_changeovers"]
    changeovers = f"{hard:,} waited for, {washes}" if hard else f"and {washes}"
    trouble = [f"by {span_label(summary['lateness'])}"] if late else []
    trouble += [f"{counted(held, 'batch', 'batches')} held"] if held else []
    figures = [
        Figure("makespan", "Finish", makespan, "moment", made, True),
        Figure("total_cost", "Cost", cost, "money", cleaning, True),
        Figure("changeovers", "Changeovers", summary["changeovers"], "count", changeovers, True),
        Figure("waste_kg", "Waste water", summary["waste_kg"], "kg", "", True),
        Figure(
            "late_orders", "Late orders", late, "count", ", ".join(trouble), True, bool(trouble)
        ),
        gap_figure(cost, bound, proven),
        Figure("labour_cost", "Labour", summary["labour_cost"], "money"),
        Figure("changeover_cost", "Cleaning", summary["changeover_cost"], "money"),
        Figure("late_cost", "Cost of lateness", summary["late_cost"], "money"),
        Figure("batches", "Batches made", summary["batches"], "count"),
        Figure("held", "Batches held", held, "count", alarm=held > 0),
    ]
    if "kg" in summary:
        figures.append(Figure("kg", "Weight made", summary["kg"], "kg"))
    if "polluted_kg" in summary:
        figures.append(Figure("polluted_kg", "Waste water to treat", summary["polluted_kg"], "kg"))
    if overtime:
        figures.append(Figure("overtime", "Overtime", overtime, "duration", alarm=True))
    if bound is not None:
        figures.append(Figure("lower_bound", "No plan costs less than", bound, "money"))
    return [*figures, *freed_pin_figures(plan)]

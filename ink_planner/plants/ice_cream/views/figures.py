"""The key figures of a plan."""

from dataclasses import replace

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Figure, Measure, freed_pin_figures, gap_figure
from ink_planner.plants.ice_cream.plant.activities import dose_of
from ink_planner.plants.ice_cream.plant.model import Model, in_tonnes
from ink_planner.plants.ice_cream.views.facts import Fate, fates_of

COST_TERMS = {
    "material_cost": "Material",
    "running_cost": "Line running",
    "shortfall_cost": "Shortfall penalty",
    "startup_cost": "Start-up changeovers",
    "line_changeover_cost": "Line changeovers",
    "mix_changeover_cost": "Mix plant changeovers",
    "rework_cost": "Treating waste",
    "material_saved": "Less material replaced by waste",
    "disposal_income": "Less income from disposal",
}


def figures_of(model: Model, plan: Plan) -> list[Figure]:
    summary = plan.summary

    def figure(key: str, title: str, measure: Measure, note: str = "", **flags: bool) -> Figure:
        return Figure(key, title, summary[key], measure, note, **flags)

    def tonnes(key: str) -> str:
        return in_tonnes(summary[key] * 1000)

    gap = gap_figure(
        summary["total_cost"], summary.get("lower_bound"), summary["status"] == "optimal"
    )
    approximate = any(item.details.get("approximate") for item in plan.activities)
    if approximate and gap.note:
        gap = replace(gap, note="with tanks approximated")
    clashes, short = summary["tank_clashes"], summary["shortfall_t"] > 0
    overlap = f"{span_label(summary['tank_clash_minutes'])} double-booked" if clashes else ""
    waste = f"{tonnes('reworked_t')} used, {tonnes('disposed_t')} disposed of"
    return [
        figure("makespan", "Finish", "moment", headline=True),
        figure("total_cost", "Cost", "money", headline=True),
        figure("changeovers", "Changeovers", "count", "on the lines", headline=not approximate),
        figure(
            "tank_clashes",
            "Tank clashes",
            "count",
            overlap,
            headline=approximate,
            alarm=clashes > 0,
        ),
        figure(
            "rework_saving",
            "Saved by rework",
            "money",
            waste if model.lots else "no waste",
            headline=True,
        ),
        figure(
            "shortfall_t",
            "Shortfall (t)",
            "number",
            f"{tonnes('made_t')} made",
            headline=True,
            alarm=short,
            deciding=True,
        ),
        gap,
        *(figure(key, title, "money") for key, title in COST_TERMS.items()),
        figure("made_t", "Made (t)", "number"),
        figure("reworked_t", "Waste reworked (t)", "number", deciding=True),
        figure("disposed_t", "Waste disposed of (t)", "number"),
        figure(
            "dumped_t", "Mix dumped (t)", "number", alarm=summary["dumped_t"] > 0, deciding=True
        ),
        *map(_lot_figure, fates_of(model, plan)),
        *freed_pin_figures(plan),
    ]


def _lot_figure(fate: Fate) -> Figure:
    doses = (f"{in_tonnes(dose_of(s))} into {s.details['sublot']}" for s in fate.sublots)
    disposal = [f"{in_tonnes(fate.disposed)} disposed of: {fate.reason}"] if fate.disposed else []
    note = "; ".join(filter(None, (", ".join(doses), *disposal)))
    return Figure(
        f"lot {fate.lot.name}", f"Lot {fate.lot.name}", in_tonnes(fate.lot.kg), "text", note
    )

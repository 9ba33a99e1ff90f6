"""Key figures, and what the operator has to do."""

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Action, Figure, Measure, gap_figure
from ink_planner.plants.bakery.plant.model import CHANGEOVER, Model, to_minutes
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.views.delays import change_of, length

TIMED = {"Climas": "rising", "Oven": "baking"}


def figures_of(plan: Plan) -> list[Figure]:
    summary = plan.summary

    def figure(key: str, title: str, measure: Measure, note: str = "", top: bool = False) -> Figure:
        return Figure(key, title, summary[key], measure, note, headline=top)

    makespan, held = summary["makespan"], summary["held"]
    changing = f"{span_label(summary['changeover_minutes'])} in all"
    figures = [
        figure("makespan", "Finish", "moment", f"after {makespan:,.2f} min", True),
        figure("boards", "Boards", "count", f"on line {summary['line']}", not held),
        figure("dispenser_productivity", "Dispenser busy", "percent", "of its time", True),
        figure("postponement", "Postponed", "duration", "dispenser waiting", True),
        figure("changeovers", "Changeovers", "count", changing, True),
        gap_figure(makespan, summary.get("lower_bound"), summary["status"] == "optimal"),
        figure("batches", "Batches", "count"),
        figure("dispenser_active", "Dispensing time", "duration"),
    ]
    if held:
        figures.insert(1, Figure("held", "Held", held, "count", "cannot be baked", True, True))
    return figures


def actions_of(plant: Model, plan: Plan) -> list[Action]:
    line = timeline_of(plant, plan)
    model, actions = line.model, []
    for change in plan.activities:
        if change.kind == CHANGEOVER:
            old, new = (model.recipes[change.details[end]] for end in ("from", "to"))
            what = change_of(model, change.unit, old, new)
            text = f"{what[0].upper()}{what[1:]} for {new.name}"
            actions.append(Action(change.start, change.unit, text))
    for run in line.runs:
        batch, recipe = run.batch, run.batch.recipe
        what = "" if batch.name == recipe.name else f" of {recipe.name}"
        text = f"Start {batch.name}: {batch.boards:,} boards{what}"
        actions.append(Action(to_minutes(run.start), model.dispenser, text, batch.name))
        for index, passage in enumerate(run.passages):
            stage, unit = model.stages[index], passage.unit
            time = recipe.transit[index]
            # A new speed that takes no changeover time still has to be set by someone.
            if (
                stage.name in TIMED
                and (after := passage.after)
                and after.recipe.transit[index] != time
                and (stage.name == "Oven" or not stage.changeover(after.recipe, recipe))
            ):
                text = f"Set the {TIMED[stage.name]} time to {length(time)} for {batch.name}"
                actions.append(Action(to_minutes(passage.free), unit, text, batch.name))
            if len(stage.units) > 1:
                text = f"Send {batch.name} to {unit}"
                actions.append(Action(to_minutes(passage.first_entry), unit, text, batch.name))
    return sorted(actions, key=lambda action: action.at)

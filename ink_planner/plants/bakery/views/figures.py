"""Key figures, and what the operator has to do."""

from collections.abc import Iterator
from dataclasses import replace

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.core.report import Action, Figure, Measure, freed_pin_figures, gap_figure
from ink_planner.plants.bakery.plant.model import CHANGEOVER, OVEN, Model, to_minutes
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.timing.timeline import Run
from ink_planner.plants.bakery.views.delays import change_of, length, recipes_of

MOST_HEADLINES = 6
TIMED = {"Climas": "rising", "Oven": "baking"}


def figures_of(plan: Plan) -> list[Figure]:
    summary = plan.summary

    def figure(key: str, title: str, measure: Measure, note: str = "", top: bool = False) -> Figure:
        return Figure(key, title, summary[key], measure, note, headline=top)

    def trouble(key: str, title: str, note: str, *, deciding: bool = True) -> Figure:
        count = summary.get(key, 0)
        return Figure(key, title, count, "count", note, count > 0, count > 0, deciding)

    makespan = summary["makespan"]
    troubles = [
        trouble("scrapped_boards", "Boards scrapped", "and made again"),
        trouble("spoilt_boards", "Boards spoilt", "proved or baked too long"),
    ]
    if summary["held"]:
        troubles.insert(0, trouble("held", "Held", "cannot be baked", deciding=False))
    changing = f"{span_label(summary['changeover_minutes'])} in all"
    usual = [
        figure("boards", "Boards", "count", f"on line {summary['line']}"),
        figure("dispenser_productivity", "Dispenser busy", "percent", "of its time"),
        figure("postponement", "Postponed", "duration", "dispenser waiting"),
        figure("changeovers", "Changeovers", "count", changing),
    ]
    room = MOST_HEADLINES - 2 - sum(each.headline for each in troubles)
    return [
        figure("makespan", "Finish", "moment", f"after {makespan:,.2f} min", True),
        *(each for each in troubles if each.headline),
        *(replace(each, headline=place < room) for place, each in enumerate(usual)),
        gap_figure(makespan, summary.get("lower_bound"), summary["status"] == "optimal"),
        figure("batches", "Batches", "count"),
        figure("dispenser_active", "Dispensing time", "duration"),
        *(each for each in troubles if not each.headline),
        *freed_pin_figures(plan),
    ]


def actions_of(plant: Model, plan: Plan) -> list[Action]:
    line = timeline_of(plant, plan)
    model, actions = line.model, []
    for change in plan.activities:
        if change.kind == CHANGEOVER:
            old, new = recipes_of(line, change)
            what = change_of(model, change.unit, old, new)
            text = f"{what[0].upper()}{what[1:]} for {new.name}"
            actions.append(Action(change.start, change.unit, text))
    for run in line.runs:
        actions += _actions_for(model, run, first=run is line.runs[0])
    titled = (replace(action, unit=title_of(action.unit)) for action in actions if action.at >= 0)
    return sorted(titled, key=lambda action: action.at)


def _actions_for(model: Model, run: Run, *, first: bool) -> Iterator[Action]:
    batch, recipe, start = run.batch, run.batch.recipe, to_minutes(run.start)
    what = "" if batch.name == recipe.name else f" of {recipe.name}"
    yield Action(
        start, model.dispenser, f"Start {batch.name}: {batch.boards:,} boards{what}", batch.name
    )
    for passage in run.passages:
        unit, index = passage.unit, model.stage_of[passage.unit]
        stage, time, after = model.stages[index], recipe.transit[index], passage.after
        if index == OVEN and (after is None or (first and after.last_exit <= run.start)):
            text = f"Have the oven at {recipe.temperature:g} °C and {length(time)} for {batch.name}"
            yield Action(start, unit, text, batch.name)
        elif stage.name in TIMED and after is None:
            text = f"Set the {TIMED[stage.name]} time to {length(time)} for {batch.name}"
            yield Action(start, unit, text, batch.name)
        # A new speed that takes no changeover time still has to be set by someone.
        elif (
            stage.name in TIMED
            and after
            and after.recipe.transit[index] != time
            and (index == OVEN or not stage.changeover(after.recipe, recipe))
        ):
            text = f"Set the {TIMED[stage.name]} time to {length(time)} for {batch.name}"
            yield Action(to_minutes(min(passage.free, passage.first_entry)), unit, text, batch.name)
        if len(stage.units) > 1:
            text = f"Send {batch.name} to {title_of(unit)}"
            yield Action(to_minutes(passage.first_entry), unit, text, batch.name)

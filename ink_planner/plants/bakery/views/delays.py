"""Why a batch starts later than the dispenser could take it."""

from dataclasses import dataclass

from ink_planner.core.clock import span_label
from ink_planner.core.plan import Activity
from ink_planner.plants.bakery.plant.model import Build, Model, Recipe, to_minutes, to_ticks
from ink_planner.plants.bakery.timing.timeline import Passage, Run, Timeline, same_time

TIGHT = 60  # ticks


@dataclass(frozen=True, slots=True)
class Delay:
    ticks: int = 0  # the postponement
    passage: Passage | None = None  # the unit that it reaches just in time, if there is one
    alone: int = 0  # how much of it no other stage would also have caused


def delay_of(run: Run) -> Delay:
    dispenser, *later = run.passages
    if dispenser.after is None or (ticks := run.start - max(dispenser.free, 0)) <= 0:
        return Delay()
    by_slack = sorted(later, key=_slack)
    if not by_slack or _slack(by_slack[0]) > TIGHT:
        return Delay(ticks)
    return Delay(ticks, by_slack[0], min([ticks, *map(_slack, by_slack[1:])]))


def _slack(passage: Passage) -> int:
    return passage.first_entry - passage.free


def length(ticks: int) -> str:
    return span_label(to_minutes(ticks))


def needs(model: Model, passage: Passage, recipe: Recipe) -> str:
    """What a unit has to do between the batch before and this one."""
    assert passage.after
    index, old = model.stage_of[passage.unit], passage.after.recipe
    stage, ahead = model.stages[index], passage.after.batch or old.name
    times = f"{length(old.transit[index])} to {length(recipe.transit[index])}"
    if stage.build is Build.TOWERS and old.transit[index] > recipe.transit[index]:
        return f"must not let it overtake {ahead}, as the rising time drops from {times}"
    if passage.free <= passage.after.last_entry:
        return f"takes it straight behind {ahead}"
    same = same_time(model, index, old, recipe)
    part = "clear its first zone of" if stage.build is Build.ZONES and same else "run empty of"
    text = f"must {part} {ahead}" + ("" if same else f" (its time goes from {times})")
    if change := stage.changeover(old, recipe):
        text += f" and needs {length(change)} to {change_of(model, passage.unit, old, recipe)}"
    return text


def recipes_of(line: Timeline, change: Activity) -> tuple[Recipe, Recipe]:
    """Before and after a changeover. A started batch may have an older version than the tables."""
    ends = to_ticks(change.end) - TIGHT
    return next(
        (passage.after.recipe, run.batch.recipe)
        for run in line.runs
        for passage in run.passages
        if passage.unit == change.unit and passage.after and passage.first_entry >= ends - TIGHT
    )


def change_of(model: Model, unit: str, old: Recipe, new: Recipe) -> str:
    """What a changeover consists of, as an instruction."""
    index = model.stage_of[unit]
    match model.stages[index].name:
        case "DoughDis" if old.brown and not new.brown:
            return "clean out the brown dough"
        case "Oven" if old.temperature != new.temperature:
            verb = "heat" if new.temperature > old.temperature else "cool"
            return f"{verb} from {old.temperature:g} to {new.temperature:g} °C"
        case "Climas" | "CoolFreeze" if old.transit[index] != new.transit[index]:
            return f"set the belt to {length(new.transit[index])}"
        case "toOven":
            tools = (
                ("turner", old.turner != new.turner, new.turner),
                ("sprinkler", old.decoration or new.decoration, new.decoration),
                ("cutter", old.cuts or new.cuts, new.cuts),
            )
            steps = [f"{tool} {'on' if on else 'off'}" for tool, needed, on in tools if needed]
            if steps:
                return f"set the {', '.join(steps)}"
    return "change over"

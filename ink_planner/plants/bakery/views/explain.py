"""Why a bar lies where it does."""

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.plants.bakery.plant.model import Model, to_ticks
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.timing.timeline import Run
from ink_planner.plants.bakery.views.delays import TIGHT, change_of, delay_of, length, needs


def explain(plant: Model, plan: Plan, bar: Bar) -> list[str]:
    line = timeline_of(plant, plan)
    model = line.model
    if bar.style is Style.DOWN:
        return _stoppage(model, bar)
    if bar.style in (Style.CLEANING, Style.HARD_CLEANING):
        return _changeover(model, plan, bar)
    if bar.style is Style.WAIT and not bar.batch:
        return [f"{bar.unit}: {bar.label}", "Its boards cannot go on while a later stage is down."]
    run = next((run for run in line.runs if run.batch.name == bar.batch), None)
    if run is None:
        return [f"{bar.label} in {bar.unit}", "It was on the line when this plan started."]
    if bar.style is Style.WAIT:
        return [f"{bar.batch} is postponed", why_then(model, run)]
    batch, at = run.batch, model.label
    passage = next(passage for passage in run.passages if passage.unit == bar.unit)
    what = "" if batch.name == batch.recipe.name else f" of {batch.recipe.name}"
    lines = [
        f"{batch.name}: {passage.boards:,} boards{what} through {bar.unit}",
        f"Boards go in from {at(passage.first_entry)} to {at(passage.last_entry)}, "
        f"and come out from {at(passage.first_exit)} to {at(passage.last_exit)}.",
        why_then(model, run),
    ]
    changes = passage.after and passage.free > passage.after.last_entry
    if changes and bar.unit != model.dispenser and passage is not delay_of(run).passage:
        lines.append(f"{bar.unit} {needs(model, passage, batch.recipe)}.")
    lines += [
        f"It stands still for {length(stop.end - stop.start)} while {stop.unit} is down."
        for stop in model.stops
        if stop.halts and _caught(run, stop.unit, stop.start)
    ]
    if lost := batch.boards - batch.good_boards:
        lines.append(f"{lost:,} of its boards are scrapped, and made again.")
    lines += [f"It is locked to position {p.value}." for p in plan.pins if p.batch == batch.name]
    return lines


def why_then(model: Model, run: Run) -> str:
    delay, dispenser, recipe = delay_of(run), run.passages[0], run.batch.recipe
    if delay.passage:
        unit = delay.passage.unit
        need = needs(model, delay.passage, recipe)
        return f"It starts {length(delay.ticks)} after the dispenser is free, as {unit} {need}."
    for stop in model.stops:
        if any(abs(passage.first_entry - stop.end) <= TIGHT for passage in run.passages):
            return f"It waits for {stop.unit}, which is down until {model.label(stop.end)}."
    if run.batch.started is not None:
        return f"It was marked as started at {model.label(run.batch.started)}."
    if delay.ticks or (dispenser.after is None and run.start):
        return "It starts as soon as it could when the plan was last repaired."
    if dispenser.after is None:
        return "It is the first batch, and needs no setting up."
    return f"It is not postponed: {dispenser.unit} {needs(model, dispenser, recipe)}."


def _caught(run: Run, unit: str, at: int) -> bool:
    return run.start <= at and any(p.unit == unit and p.last_exit > at for p in run.passages)


def _stoppage(model: Model, bar: Bar) -> list[str]:
    stop = next(s for s in model.stops if s.unit == bar.unit and s.start == to_ticks(bar.start))
    return [
        f"{stop.unit} is down" + (f": {stop.reason}" if stop.reason else ""),
        f"From {model.label(stop.start)} until {model.label(stop.end)}.",
        "It and the stages before it stand still; boards that are past it run on."
        if stop.halts
        else "No batch reaches it in that time.",
    ]


def _changeover(model: Model, plan: Plan, bar: Bar) -> list[str]:
    details = plan.activities[bar.activity].details
    old, new = model.recipes[details["from"]], model.recipes[details["to"]]
    awaited = bar.style is Style.HARD_CLEANING
    return [
        f"Changeover on {bar.unit} from {old.name} to {new.name}",
        f"It takes {span_label(bar.end - bar.start)} to {change_of(model, bar.unit, old, new)}.",
        "The next batch waits for it." if awaited else "It is done before the next batch arrives.",
    ]

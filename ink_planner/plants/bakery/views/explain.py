"""Why a bar lies where it does."""

from collections.abc import Iterator
from itertools import pairwise

from ink_planner.core.chart import Bar, Style
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan
from ink_planner.plants.bakery.plant.model import Model, Stop, to_ticks
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.timing.timeline import Passage, Run, Timeline
from ink_planner.plants.bakery.views.delays import (
    TIGHT,
    change_of,
    delay_of,
    length,
    needs,
    recipes_of,
)


def explain(plant: Model, plan: Plan, bar: Bar) -> list[str]:
    line = timeline_of(plant, plan)
    model = line.model
    if bar.style is Style.DOWN:
        return _stoppage(model, bar)
    if bar.style in (Style.CLEANING, Style.HARD_CLEANING):
        return _changeover(line, plan, bar)
    if bar.style is Style.WAIT and not bar.batch:
        return [
            f"{bar.unit}: {bar.label}",
            "Its boards cannot go on until a later stage takes them.",
        ]
    run = next((run for run in line.runs if run.batch.name == bar.batch), None)
    if run is None:
        return [f"{bar.label} in {bar.unit}", "It was on the line when this plan started."]
    if bar.style is Style.WAIT:
        return [f"{bar.batch} is postponed", why_then(model, run)]
    batch, at = run.batch, model.label
    there = (passage for passage in run.passages if title_of(passage.unit) == bar.unit)
    passage = max(there, key=lambda p: (p.first_entry <= to_ticks(bar.start), p.first_entry))
    what = "" if batch.name == batch.recipe.name else f" of {batch.recipe.name}"
    lines = [
        f"{batch.name}: {passage.boards:,} boards{what} through {bar.unit}",
        f"Boards go in from {at(passage.first_entry)} to {at(passage.last_entry)}, "
        f"and come out from {at(passage.first_exit)} to {at(passage.last_exit)}.",
        why_then(model, run),
    ]
    changes = passage.after and passage.free > passage.after.last_entry
    if changes and passage.unit != model.dispenser and passage is not delay_of(run).passage:
        lines.append(f"{bar.unit} {needs(model, passage, batch.recipe)}.")
    lines += _mishaps(model, run, passage)
    places = (int(pin.value) - model.filed for pin in plan.pins if pin.batch == batch.name)
    return lines + [f"It is locked to position {place}." for place in places]


def _mishaps(model: Model, run: Run, passage: Passage) -> Iterator[str]:
    batch = run.batch
    for halt in model.halts:
        if _caught(run, model.stage_of[halt.unit], halt.start):
            stood = length(halt.end - halt.start)
            yield f"It stands still for {stood}, waiting for {title_of(halt.unit)}."
    for before, after in pairwise(p for p in run.passages if p.unit in model.belts):
        if before.unit != after.unit and passage in (before, after):
            yield (
                f"{title_of(before.unit)} goes down, so {after.boards:,} boards take "
                f"{title_of(after.unit)}."
            )
    if batch.lost:
        yield f"{batch.lost:,} of its boards are scrapped, and made again."
    if batch.loss.doubtful and not batch.rejected:
        yield f'{batch.loss.warning}. They count as good until you choose "Remake spoilt boards".'


def why_then(model: Model, run: Run) -> str:
    delay, dispenser, recipe = delay_of(run), run.passages[0], run.batch.recipe
    if run.batch.started is not None:
        return f"It was marked as started at {model.label(run.batch.started)}."
    if delay.passage:
        unit = title_of(delay.passage.unit)
        need = needs(model, delay.passage, recipe)
        return f"It starts {length(delay.ticks)} after the dispenser is free, as {unit} {need}."
    for stop in model.stops:
        if any(abs(passage.first_entry - stop.end) <= TIGHT for passage in run.passages):
            unit = title_of(stop.unit)
            return f"It waits for {unit}, which is down until {model.label(stop.end)}."
    if delay.ticks or (dispenser.after is None and run.start):
        return "It starts as soon as it could when the plan was last repaired."
    if dispenser.after is None:
        return "It is the first batch, and needs no setting up."
    return f"It is not postponed: {title_of(dispenser.unit)} {needs(model, dispenser, recipe)}."


def _caught(run: Run, stage: int, at: int) -> bool:
    return run.start <= at and any(passage.last_exit > at for passage in run.passages[:stage])


def _stoppage(model: Model, bar: Bar) -> list[str]:
    stops = (stop for stop in model.stops if title_of(stop.unit) == bar.unit)
    stop = min(stops, key=lambda stop: abs(stop.start - to_ticks(bar.start)))
    return [
        f"{bar.unit} is down" + (f": {stop.reason}" if stop.reason else ""),
        f"From {model.label(stop.start)} until {model.label(stop.end)}.",
        "It and the stages before it stand still; boards that are past it run on."
        if any(_during(halt, stop) for halt in model.halts)
        else "No boards go into it in that time.",
    ]


def _during(halt: Stop, stop: Stop) -> bool:
    return halt.unit == stop.unit and halt.start < stop.end and halt.end > stop.start


def _changeover(line: Timeline, plan: Plan, bar: Bar) -> list[str]:
    change = plan.activities[bar.activity]
    old, new = recipes_of(line, change)
    what = change_of(line.model, change.unit, old, new)
    awaited = bar.style is Style.HARD_CLEANING
    return [
        f"Changeover on {bar.unit} from {old.name} to {new.name}",
        f"It takes {span_label(bar.end - bar.start)} to {what}.",
        "The next batch waits for it." if awaited else "It is done before the next batch arrives.",
    ]

"""The Gantt by stage.

Batches overlap inside a stage, but their entry windows never do, so those are the solid bars.
"""

from collections.abc import Collection, Iterator

from ink_planner.core.chart import Bar, Chart, Lane, Style, colour_of
from ink_planner.core.plan import Plan
from ink_planner.plants.bakery.plant.model import (
    CHANGEOVER,
    FOREVER,
    POSITION,
    TICKS,
    Batch,
    Model,
    to_minutes,
    to_ticks,
)
from ink_planner.plants.bakery.plant.schema import title_of
from ink_planner.plants.bakery.state.workload import timeline_of
from ink_planner.plants.bakery.timing.timeline import Passage, Run
from ink_planner.plants.bakery.views.delays import TIGHT, delay_of

OPEN_END_MINUTES = 24 * 60  # how far past the plan a stoppage without an end is drawn
LEGEND = {Style.CONTENT.value: "Running empty", Style.WINDOW.value: "Boards come out"}


def chart_of(plant: Model, plan: Plan) -> Chart:
    line = timeline_of(plant, plan)
    model = line.model
    places = {(a.batch, a.unit, to_ticks(a.start)): n for n, a in enumerate(plan.activities)}
    locked = {pin.batch for pin in plan.pins}
    belts = model.belts if len(model.belts) > 1 else ()
    bars = [bar for run in line.runs for bar in _bars(run, places, run.batch.name in locked, belts)]
    entries = {(p.unit, p.first_entry // TIGHT) for run in line.runs for p in run.passages}
    for number, change in enumerate(plan.activities):
        if change.kind == CHANGEOVER:
            awaited = (change.unit, to_ticks(change.end) // TIGHT) in entries
            style = Style.HARD_CLEANING if awaited else Style.CLEANING
            bars.append(
                Bar(change.unit, change.start, change.end, style, "Changeover", activity=number)
            )
    first = min([0, *(run.start for run in line.runs)])
    for stop in (stop for stop in model.stops if stop.end > first):
        start = to_minutes(stop.start)
        end = to_minutes(stop.end)
        if stop.end == FOREVER:
            end = max(start, to_minutes(line.end)) + OPEN_END_MINUTES
        bars.append(Bar(stop.unit, start, end, Style.DOWN, stop.reason or "Stoppage"))
    for halt in model.halts:
        start, end = to_minutes(halt.start), to_minutes(halt.end)
        bars += [
            Bar(unit, start, end, Style.WAIT, f"Stands for {title_of(halt.unit)}")
            for unit, index in model.stage_of.items()
            if index < model.stage_of[halt.unit] and halt.end > first
        ]
    for unit, held in model.state.items():
        if held.last_exit > 0 and not held.batch:
            name, colour = held.recipe.name, colour_of(held.recipe.name, held.recipe.colour)
            end = to_minutes(held.last_exit)
            bars.append(Bar(unit, 0, end, Style.CONTENT, name, colour, recipe=name))
    lanes = (
        Lane(title_of(unit), title_of(unit), main=unit == model.dispenser)
        for unit in model.stage_of
    )
    titled = tuple(bar._replace(unit=title_of(bar.unit)) for bar in bars)
    return Chart(model.clock, tuple(lanes), titled, legend=LEGEND)


def mark_of(batch: Batch) -> str:
    if batch.rejected or not batch.good_boards:
        return "scrapped"
    if batch.done is not None:
        return "done"
    return "" if batch.started is None else "started"


def _bars(
    run: Run, places: dict[tuple[str, str, int], int], locked: bool, belts: Collection[str]
) -> Iterator[Bar]:
    batch, recipe = run.batch, run.batch.recipe

    def bar(passage: Passage, start: int, end: int, style: Style) -> Bar:
        place = places[batch.name, passage.unit, passage.first_entry]
        return Bar(
            passage.unit,
            start / TICKS,
            end / TICKS,
            style,
            label=batch.name if style in (Style.BATCH, Style.WORK) else "",
            colour="" if style is Style.WAIT else colour_of(recipe.name, recipe.colour),
            batch=batch.name,
            recipe=recipe.name,
            # So that the list of changes names a batch that takes the other belt.
            part="belt" if style is Style.WORK and passage.unit in belts else "",
            activity=-1 if style is Style.WAIT else place,
            pins=(POSITION,) if locked and style is Style.BATCH else (),
            mark=mark_of(batch) if style is Style.BATCH else "",
        )

    for index, p in enumerate(run.passages):
        yield bar(p, p.first_entry, p.last_entry, Style.WORK if index else Style.BATCH)
        if p.last_exit > p.last_entry:
            yield bar(p, p.last_entry, p.last_exit, Style.CONTENT)
        if p.last_exit > p.first_exit:
            yield bar(p, p.first_exit, p.last_exit, Style.WINDOW)
    if postponed := delay_of(run).ticks:
        yield bar(run.passages[0], run.start - postponed, run.start, Style.WAIT)

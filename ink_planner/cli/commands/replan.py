"""`ink-planner replan`."""

from pathlib import Path
from typing import Any

import click

from ink_planner.api.exports import batch_chart
from ink_planner.api.real_times import read_real_times
from ink_planner.api.running import replan
from ink_planner.cli import console, options
from ink_planner.cli.destination import Destination
from ink_planner.cli.event_flags import EventCommand, Flag, describe, events_from
from ink_planner.cli.inputs import moment_of, plan_to_carry_on, usable_plant
from ink_planner.cli.plan_text import answer_with_plan
from ink_planner.cli.progress import Progress
from ink_planner.core.changes import compare
from ink_planner.core.events import FEWEST_CHANGES, STRATEGIES, WITHDRAW
from ink_planner.core.plan import NOTES


@click.command("replan", cls=EventCommand)
@options.plant_and_plan_arguments
@click.option(
    "--at",
    required=True,
    metavar="MOMENT",
    help='From when: "2025-03-31 14:00", now, or minutes from the start.',
)
@click.option(
    "--strategy",
    type=click.Choice(list(STRATEGIES), case_sensitive=False),
    default=FEWEST_CHANGES,
    metavar="NAME",
    help="wait, fewest-changes (default) or cheapest.",
)
@click.option(
    "--times",
    type=options.FILE,
    metavar="FILE",
    help="Mark the real times in this sheet, with the columns batch, started and done.",
)
@options.plan_out_options
@options.search_options()
@options.reading_options
@options.json_option
def command(
    source: str,
    plan_path: Path,
    at: str,
    flags: list[Flag],
    times: Path | None,
    out: Path | None,
    day: str | None,
    shift: int | None,
    **search: Any,
) -> None:
    """Reschedule from a moment on, after events or changes to the plant's tables.

    Give any number of events. A detail such as --until goes with the event before it:

    \b
    --at 600 --down F-1 --until 900 --down MV2 --scrap --rush C4 --batches 2
    """
    plant = usable_plant(source)
    destination = Destination(source, plant, out, day, shift)
    before = plan_to_carry_on(plant, plan_path)
    planner, progress = plant.planner, Progress()
    minutes = moment_of(plant, at)
    events = events_from(plant, minutes, flags)
    if times:
        real = read_real_times(plant, before, times, minutes, **options.reading())
        console.warn(real.doubts)
        events += real.marks
    plan = progress.run(
        lambda: replan(
            plant,
            before,
            minutes,
            events,
            stop=progress.stop,
            on_progress=progress.advance,
            **search,
        )
    )
    changes = compare(batch_chart(plant, before), planner.chart(plan))
    moved = sum(change.moved for change in changes)
    data = {
        "summary": {**plan.summary, "batches_moved": moved},
        "changes": [{"batch": c.batch, "change": c.text, "moved": c.moved} for c in changes],
        "notes": plan.details.get(NOTES, []),
    }
    numbers = iter(range(len(before.events) + 1, len(plan.events) + 1))
    happened = [
        f"  {describe(plant, event, minutes)}"
        + ("" if event.kind == WITHDRAW else f" (entry {next(numbers)})")
        for event in events
    ]
    happened += [f"  {note}" for note in plan.details.get(NOTES, ())]
    listed = console.aligned([(change.batch, change.text) for change in changes])
    lines = [
        *console.section(f"Events at {planner.clock.label(minutes)}", happened),
        *console.section(f"Changes (batches moved: {moved})", listed or ["  None"]),
    ]
    answer_with_plan(plant, plan, destination.write(plan, before), data, lines)

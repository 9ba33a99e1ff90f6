"""`ink-planner replan`."""

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from ink_planner.api.planning import checked, minutes_of
from ink_planner.api.running import replan
from ink_planner.cli import console, options
from ink_planner.cli.destination import Destination
from ink_planner.cli.event_flags import EventCommand, Flag, describe, events_from
from ink_planner.cli.inputs import plan_for, usable_plant
from ink_planner.cli.plan_text import answer_with_plan
from ink_planner.cli.progress import Progress
from ink_planner.core.changes import compare
from ink_planner.core.events import FEWEST_CHANGES, STRATEGIES


@click.command("replan", cls=EventCommand)
@options.plant_argument
@click.argument("plan_path", metavar="PLAN", type=options.FILE)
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
@options.plan_out_options
@options.search_options()
@options.reading_options
@options.json_option
def command(
    source: str,
    plan_path: Path,
    at: str,
    flags: list[Flag],
    out: Path | None,
    day: str | None,
    shift: int | None,
    **search: Any,
) -> None:
    """Reschedule from a moment on, after a breakdown or other events.

    Give any number of events. A detail such as --until goes with the event before it:

    \b
    --at 600 --down F-1 --until 900 --down MV2 --scrap --rush C4 --batches 2
    """
    plant = usable_plant(source)
    destination = Destination(source, plant, out, day, shift)
    before = checked(plant, plan_for(plant, plan_path))
    planner, progress = plant.planner, Progress()
    now = datetime.now(planner.clock.zone).replace(second=0, microsecond=0, tzinfo=None)
    minutes = minutes_of(plant, now if at.lower() == "now" else at)
    events = events_from(plant, minutes, flags)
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
    changes = compare(planner.chart(before), planner.chart(plan))
    moved = sum(change.moved for change in changes)
    data = {
        "summary": {**plan.summary, "batches_moved": moved},
        "changes": [{"batch": c.batch, "change": c.text, "moved": c.moved} for c in changes],
    }
    happened = [f"  {describe(plant, event)}" for event in events]
    listed = console.aligned([(change.batch, change.text) for change in changes])
    lines = [
        *console.section(f"Events at {planner.clock.label(minutes)}", happened),
        *console.section(f"Changes (batches moved: {moved})", listed or ["  None"]),
    ]
    answer_with_plan(plant, plan, destination.write(plan, before), data, lines)

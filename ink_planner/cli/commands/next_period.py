"""`ink-planner next-period`."""

from pathlib import Path

import click

from ink_planner.api.exports import check_destination, export
from ink_planner.api.plants import convert
from ink_planner.api.running import next_period
from ink_planner.cli import console, options
from ink_planner.cli.destination import spare_the_plant
from ink_planner.cli.inputs import moment_of, plan_to_carry_on, usable_plant
from ink_planner.cli.plan_text import answer_with_plan
from ink_planner.core.report import counted


@click.command("next-period")
@options.plant_and_plan_arguments
@click.option(
    "--at",
    required=True,
    metavar="MOMENT",
    help='The new start: "2025-03-31 14:00", now, or minutes from the old one.',
)
@click.option(
    "--out-plant",
    required=True,
    type=click.Path(path_type=Path),
    metavar="PLANT",
    help="Write the new period's plant: a workbook, a folder or an .inkplan file.",
)
@click.option(
    "--out", required=True, type=options.FILE, metavar="PLAN", help="Write its plan: .json."
)
@options.reading_options
@options.json_option
def command(source: str, plan_path: Path, at: str, out_plant: Path, out: Path) -> None:
    """Move finished work to the history, and count time from a new start.

    Running batches, pins, downtime and the sequence carry on as they are.
    """
    plant = usable_plant(source)
    check_destination(out, (".json",))
    if out_plant.suffix.lower() in (".inkplan", ".xlsx"):
        spare_the_plant(source, out_plant)  # its plans, or its other sheets, would be lost
    before = plan_to_carry_on(plant, plan_path)
    following, plan = next_period(plant, before, moment_of(plant, at))
    if out_plant.suffix.lower() == ".inkplan":
        from ink_planner.files.store import write_plant

        write_plant(out_plant, following.tables, plan)
    else:
        convert(following, out_plant)
    export(following, plan, out)
    filed = len(plan.history.batches) - len(before.history.batches)
    lines = [
        f"  {counted(filed, 'batch', 'batches')} moved to the history",
        f"  Plant: {out_plant}",
    ]
    data = {"summary": {**plan.summary, "batches_filed": filed}, "out_plant": str(out_plant)}
    title = f"New period from {following.planner.clock.label(0)}"
    answer_with_plan(following, plan, out, data, console.section(title, lines))

"""`ink-planner export`."""

from pathlib import Path

import click

from ink_planner.api.exports import load_planned
from ink_planner.api.planning import checked
from ink_planner.cli import console, options
from ink_planner.cli.destination import Destination
from ink_planner.cli.inputs import plan_for, usable_plant


@click.command("export")
@options.plant_argument
@click.argument("plan_path", metavar="[PLAN]", type=options.FILE)
@click.argument("out", metavar="FILE", type=options.FILE, required=False)
@options.period_options
@click.option(
    "--released", type=options.FILE, metavar="PLAN", help="List what changed since this plan."
)
@click.option("--cards", is_flag=True, help="Write the batch cards instead, as .pdf or .xlsx.")
@options.reading_options
@options.json_option
def command(
    source: str,
    plan_path: Path,
    out: Path | None,
    day: str | None,
    shift: int | None,
    released: Path | None,
    cards: bool,
) -> None:
    """Write a saved plan as a report.

    FILE ends in .xlsx, .pdf, .png, .csv or .json. Without PLAN, PLANT is an .inkplan file, and its
    current plan is written with the tables that it was made for.
    """
    if out is not None:
        plant = usable_plant(source)
        plan = plan_for(plant, plan_path)
    elif Path(source).suffix.lower() == ".inkplan":
        plant, plan = load_planned(source)
        out = plan_path
    else:
        raise click.UsageError("Give PLANT PLAN FILE, or an .inkplan file and FILE.")
    destination = Destination(source, plant, out, day, shift)
    plan = checked(plant, plan)
    if cards:
        written = destination.write_cards(plan)
    else:
        written = destination.write(plan, plan_for(plant, released) if released else None)
    console.answer({"summary": plan.summary, "out": str(written)}, [f"Written to {written}"])

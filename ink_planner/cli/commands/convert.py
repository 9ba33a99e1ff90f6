"""`ink-planner convert`."""

from pathlib import Path

import click

from ink_planner.api.plants import convert, load
from ink_planner.cli import console, options
from ink_planner.cli.destination import spare_the_plant


@click.command("convert")
@options.plant_argument
@click.argument("out", type=options.FILE)
@options.reading_options
@options.json_option
def command(source: str, out: Path) -> None:
    """Write a plant as a workbook, a CSV folder or an .inkplan file.

    OUT ends in .xlsx or .inkplan, or is a folder. A half-finished plant is converted as it is.
    """
    plant = load(source, **options.reading())
    spare_the_plant(source, out)
    convert(plant, out)
    console.warn(plant.problems)
    errors = len(plant.errors)
    summary = {
        "name": plant.name,
        "kind": plant.kind.schema.kind,
        "errors": errors,
        "warnings": len(plant.problems) - errors,
    }
    data = {"summary": summary, "problems": console.problems_json(plant.problems), "out": str(out)}
    console.answer(data, [f"Written to {out}"])

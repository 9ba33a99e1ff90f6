"""`ink-planner check`."""

from pathlib import Path

import click

from ink_planner.api.planning import checked
from ink_planner.cli import console, options
from ink_planner.cli.inputs import plan_for, usable_plant
from ink_planner.cli.plan_text import figure_lines
from ink_planner.core.report import counted
from ink_planner.files.plan_json import plan_to_json


@click.command("check")
@options.plant_argument
@click.argument("plan_path", metavar="[PLAN]", type=options.FILE, required=False)
@options.reading_options
@options.json_option
def command(source: str, plan_path: Path | None) -> None:
    """Validate a plant; with a plan, check every rule and price it."""
    plant = usable_plant(source)
    data = {"valid": True, "violations": [], "problems": console.problems_json(plant.problems)}
    if plan_path is None:
        rows = {name: len(table.rows) for name, table in plant.tables.items()}
        kind, warnings = plant.kind.schema.kind, len(plant.problems)
        summary = {"name": plant.name, "kind": kind, "errors": 0, "warnings": warnings}
        lines = [
            f"{plant.name} is a valid {kind} plant, with {counted(warnings, 'warning')}.",
            *console.aligned([(name, counted(n, "row")) for name, n in rows.items()]),
        ]
        console.answer({"summary": summary, "rows": rows} | data, lines)
    else:
        plan = checked(plant, plan_for(plant, plan_path))
        lines = [f"The plan is valid for {plant.name}.", *figure_lines(plant, plan)]
        console.answer({"summary": plan.summary, "held": plan_to_json(plan)["held"]} | data, lines)

"""`ink-planner solve`."""

from pathlib import Path
from typing import Any

import click

from ink_planner.api.planning import solve
from ink_planner.cli import options
from ink_planner.cli.destination import Destination
from ink_planner.cli.inputs import plan_for, usable_plant
from ink_planner.cli.plan_text import answer_with_plan
from ink_planner.cli.progress import Progress
from ink_planner.core.clock import span_label
from ink_planner.core.plan import Plan


@click.command("solve")
@options.plant_argument
@options.plan_out_options
@options.search_options()
@click.option(
    "--method", default="auto", metavar="M", help="auto (default), classic, exact, or a kind's own."
)
@click.option("--cyclic", is_flag=True, help="Make a plan that repeats.")
@click.option(
    "--improve", type=options.FILE, metavar="PLAN", help="Start from this plan, and keep its pins."
)
@options.reading_options
@options.json_option
def command(
    source: str,
    out: Path | None,
    day: str | None,
    shift: int | None,
    improve: Path | None,
    **search: Any,
) -> None:
    """Make a plan.

    Ctrl+C ends the search and gives the best plan so far.
    """
    plant = usable_plant(source)
    destination = Destination(source, plant, out, day, shift)
    start_from = plan_for(plant, improve) if improve else None
    progress = Progress()

    def note(plan: Plan) -> None:
        cost = plan.summary.get("total_cost")
        money = "" if cost is None else f"{plant.currency} {cost:,.2f}, "
        progress.note = money + span_label(plan.summary["makespan"])

    plan = progress.run(
        lambda: solve(
            plant,
            start_from=start_from,
            stop=progress.stop,
            on_plan=note if progress.visible else None,
            on_progress=progress.advance,
            **search,
        )
    )
    answer_with_plan(plant, plan, destination.write(plan, start_from))

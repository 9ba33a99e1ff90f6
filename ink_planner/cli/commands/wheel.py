"""`ink-planner wheel`: the study of that name."""

from typing import Any

import click

from ink_planner.cli import options
from ink_planner.cli.studying import run_study, study_options
from ink_planner.core.search import DEFAULT_SECONDS

INPUTS = ("cyclic", "price", "method", "objective", "link", "rounds_per_year")


@click.command("wheel")
@options.plant_argument
@click.option("--cyclic", is_flag=True, help="The best wheel to repeat, not from empty lines.")
@click.option(
    "--price", metavar="WHEEL.csv", help="Price this wheel: a row per recipe, a column per line."
)
@click.option("--method", metavar="M", help="auto (default) or classic.")
@click.option("--objective", metavar="NAME", help="Minimise cost (default), count or waste.")
@click.option(
    "--link",
    metavar="NAME",
    help="How classic joins families: ends, congruence or chain (default).",
)
@click.option("--rounds-per-year", metavar="NUMBER", help="How often it is repeated. Default: 49.")
@study_options(DEFAULT_SECONDS)
def command(source: str, **given: Any) -> None:
    """Find the best production wheel, or price a given one."""
    inputs = {name: given.pop(name) for name in INPUTS}
    run_study(source, "wheel", inputs, **given)

"""Runs a study for the `study` and `wheel` commands, and prints and saves what it finds."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from ink_planner.api.exports import STUDY_SUFFIXES, export, export_study
from ink_planner.api.planning import study
from ink_planner.api.plants import convert, load_table
from ink_planner.cli import console, options
from ink_planner.cli.destination import Destination, check_out, spare_the_plant
from ink_planner.cli.inputs import plan_for, usable_plant
from ink_planner.cli.progress import Progress
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.report import counted, show
from ink_planner.core.study import StudyResult
from ink_planner.files.atomic import check_writable
from ink_planner.files.reports.study_json import study_to_json


def study_options(seconds: float | None) -> options.Decorator:
    def file_option(*names: str, metavar: str, help: str) -> options.Decorator:
        return click.option(*names, type=options.FILE, metavar=metavar, help=help)

    return options.together(
        file_option("--plan", "plan_path", metavar="PLAN", help="The plan to study, if any."),
        file_option("--out", metavar="FILE", help="Write the result to .xlsx, .csv or .json."),
        click.option(
            "--offer",
            type=click.IntRange(1),
            default=1,
            metavar="N",
            help="Which of the study's offers to save. Default: 1.",
        ),
        file_option("--offer-plant", metavar="OUT", help="Save the plant with the offer applied."),
        file_option("--offer-plan", metavar="FILE", help="Save the offer's plan."),
        options.search_options(seconds),
        options.reading_options,
        options.json_option,
    )


def run_study(
    source: str,
    name: str,
    given: Mapping[str, object],
    *,
    plan_path: Path | None,
    out: Path | None,
    offer: int,
    offer_plant: Path | None,
    offer_plan: Path | None,
    **search: Any,
) -> None:
    """`given` holds the study's inputs, and the file of each of its input tables."""
    plant = usable_plant(source)
    if out:
        check_out(source, plant, out, STUDY_SUFFIXES)
    if offer_plant:
        spare_the_plant(source, offer_plant)
        if not offer_plant.is_dir():
            check_writable(offer_plant)
    Destination(source, plant, offer_plan)
    inputs = {key: value for key, value in given.items() if value is not None}
    schemas = [
        table for known in plant.kind.studies if known.name == name for table in known.tables
    ]
    tables = {
        schema.name: load_table(
            str(inputs.pop(schema.name)), schema, plant, warn=console.warn, **options.reading()
        )
        for schema in schemas
        if schema.name in inputs
    }
    plan, progress = plan_for(plant, plan_path) if plan_path else None, Progress()
    watch: dict[str, Any] = {"stop": progress.stop, "on_progress": progress.advance}
    result = progress.run(
        lambda: study(plant, name, inputs, tables=tables, plan=plan, **watch, **search)
    )
    if out:
        export_study(plant, result, out)
    if offer_plant or offer_plan:
        _save_offer(plant, result, offer, offer_plant, offer_plan)
    written = [f"\nWritten to {path}" for path in (out, offer_plant, offer_plan) if path]
    data = study_to_json(result) | {"out": out and str(out)}
    console.answer(data, [*_lines(plant, result), *written])


def _save_offer(
    plant: Plant, result: StudyResult, number: int, plant_path: Path | None, plan_path: Path | None
) -> None:
    if number > len(result.offers):
        made = counted(len(result.offers), "offer")
        raise InputError(f"There is no offer {number}: this study made {made}.")
    offer = result.offers[number - 1]
    offered = plant.with_tables(offer.tables)
    if plant_path:
        convert(offered, plant_path)
    if plan_path:
        if offer.plan is None:
            raise InputError(f'"{offer.title}" has no plan. Use --offer-plant, and solve that.')
        export(offered, offer.plan, plan_path)


def _lines(plant: Plant, result: StudyResult) -> Iterable[str]:
    yield result.conclusion
    yield from (f"  {note}" for note in result.notes)
    for sheet in result.sheets:
        measures = [measure for _, measure in sheet.columns]
        rows = [
            [
                show(value, measure, plant.planner.clock, plant.currency)
                + ("*" if (row, column) in sheet.marked else "")
                for column, (value, measure) in enumerate(zip(values, measures, strict=True))
            ]
            for row, values in enumerate(sheet.rows)
        ]
        header = [title for title, _ in sheet.columns]
        table = console.aligned([header, *rows], [measure != "text" for measure in measures])
        yield from console.section(sheet.title, table if rows else [])
        if rows and sheet.note:
            yield f"  {sheet.note}"
    offers = [f"  {number}. {offer.title}" for number, offer in enumerate(result.offers, 1)]
    yield from console.section("Offers (save one with --offer N --offer-plant OUT)", offers)

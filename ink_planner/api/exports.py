"""Plans and results to files, and plans back from them."""

import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ink_planner.api.planning import check, checked
from ink_planner.core.chart import Bar, Chart, Period, Style
from ink_planner.core.clock import Clock
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError
from ink_planner.core.report import Sheet
from ink_planner.core.running.driver import on_clock
from ink_planner.core.running.floor import Floor
from ink_planner.core.study import StudyResult
from ink_planner.files.atomic import atomic_write, check_writable
from ink_planner.files.names import check_name
from ink_planner.files.plan_json import read_plan_file, write_plan_file
from ink_planner.files.reports.contents import Report
from ink_planner.files.reports.csv_files import write_operations_csv, write_sheets_csv
from ink_planner.files.reports.study_json import write_study_json
from ink_planner.plants import find_kind

FilePath = str | os.PathLike[str]
PLAN_SUFFIXES = (".json", ".xlsx", ".csv", ".pdf", ".png")
CARD_SUFFIXES = (".pdf", ".xlsx")
SHEET_SUFFIXES = (".xlsx", ".csv")
STUDY_SUFFIXES = (*SHEET_SUFFIXES, ".json")


def export(
    plant: Plant,
    plan: Plan,
    path: FilePath,
    *,
    period: Period | None = None,
    released: Plan | None = None,
    released_plant: Plant | None = None,
) -> None:
    """Check a plan and write it.

    Args:
        plant: The plant that the plan is for.
        plan: A valid plan.
        path: Its suffix chooses the format: .json, .xlsx, .csv, .pdf or .png.
        period: Limits a report to (from, until), in minutes. JSON is always whole.
        released: An earlier plan. A report lists what has changed since.
        released_plant: The plant that `released` was made for, if that differs.

    Raises:
        InputError: For an unknown suffix, an empty period, or a file that cannot be written.
        InvalidPlan: If the plan breaks a rule.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> ink.export(plant, plan, "first-shift.xlsx", period=(0, 480))
    """
    suffix = check_destination(path, PLAN_SUFFIXES)
    plan = checked(plant, plan)
    if suffix == ".json":
        write_plan_file(plan, Path(path))
        return
    if period and not period[0] < period[1]:
        raise InputError(f"The period {period} is empty. Give (from, until) in minutes.")
    earlier = _chart_of_released(released_plant or plant, released, plant) if released else None
    report = Report(plant, plan, period, earlier, is_released=released is not None)
    with atomic_write(path) as temporary:
        if suffix == ".csv":
            write_operations_csv(report, temporary)
        elif suffix == ".xlsx":
            from ink_planner.files.reports.excel.plan_book import write_plan_book

            write_plan_book(report, temporary)
        else:
            from ink_planner.files.reports.printing import write_pdf, write_png

            (write_pdf if suffix == ".pdf" else write_png)(report, temporary)


def export_cards(
    plant: Plant,
    plan: Plan,
    path: FilePath,
    *,
    period: Period | None = None,
    batches: Collection[str] | None = None,
) -> None:
    """Check a plan of an ink plant, and write a card for each batch.

    Args:
        plant: The plant that the plan is for.
        plan: A valid plan.
        path: Ends in .pdf or .xlsx.
        period: Only for the batches that start in (from, until), in minutes.
        batches: Only for the batches of these names.

    Raises:
        InputError: For an unknown suffix or batch, a period in which none starts, another kind of
            plant, or a file that cannot be written.
        InvalidPlan: If the plan breaks a rule.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> ink.export_cards(plant, plan, "cards.xlsx", period=(0, 480))
    """
    suffix = check_destination(path, CARD_SUFFIXES)
    report = Report(plant, checked(plant, plan), period)
    cards = report.some_cards(batches)
    with atomic_write(path) as temporary:
        if suffix == ".xlsx":
            from ink_planner.files.reports.excel.plan_book import write_card_book

            write_card_book(report, cards, temporary)
        else:
            from ink_planner.files.reports.printing import write_pdf

            write_pdf(report, temporary, cards)


def load_plan(path: FilePath) -> Plan:
    """Read a plan.

    Args:
        path: A .json plan file, or an .inkplan file for its current plan.

    Returns:
        The plan. It is not yet checked against any plant.

    Raises:
        InputError: If the file cannot be read, or holds no plan.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> plan = ink.solve(plant, iterations=0)
        >>> ink.export(plant, plan, "plan.json")
        >>> ink.load_plan("plan.json").activities == plan.activities
        True
    """
    path = Path(path)
    check_name(path)
    if path.suffix.lower() != ".inkplan":
        return read_plan_file(path)
    return load_planned(path)[1]


def load_planned(path: FilePath) -> tuple[Plant, Plan]:
    """The current plan of an .inkplan file, after the plant that it was made for."""
    from ink_planner.files.store import read_planned

    if (planned := read_planned(path)) is None:
        raise InputError(f"{Path(path).name} holds no plan yet. Generate one first.")
    return Plant(find_kind(planned.tables.setting("kind")), planned.tables), planned.plan


def export_study(plant: Plant, result: StudyResult, path: FilePath) -> None:
    """Write a study's result.

    Args:
        plant: The plant that was studied.
        result: What `study` gave.
        path: Ends in .xlsx, which has the chart too, or in .csv or .json.

    Raises:
        InputError: For an unknown suffix, or a file that cannot be written.

    Example:
        >>> plant = ink.load("sample:master-four")
        >>> ink.export_study(plant, ink.study(plant, "wheel", iterations=10), "wheel.csv")
    """
    suffix = check_destination(path, STUDY_SUFFIXES)
    with atomic_write(path) as temporary:
        if suffix == ".json":
            write_study_json(result, temporary)
        elif suffix == ".csv":
            write_sheets_csv(result.sheets, _clock(plant), temporary)
        else:
            from ink_planner.files.reports.excel.study_book import write_study_book

            write_study_book(plant, _clock(plant), result, temporary)


def export_sheets(plant: Plant, sheets: Sequence[Sheet], path: FilePath) -> None:
    """Write any lists, such as the handover log, as .xlsx or .csv."""
    suffix = check_destination(path, SHEET_SUFFIXES)
    with atomic_write(path) as temporary:
        if suffix == ".csv":
            write_sheets_csv(sheets, _clock(plant), temporary)
        else:
            from ink_planner.files.reports.excel.book import Book
            from ink_planner.files.reports.excel.lists import add_list

            book = Book(plant.name, _clock(plant), plant.currency)
            for sheet in sheets:
                add_list(book, sheet)
            book.save(temporary)


def check_destination(path: FilePath, suffixes: Sequence[str]) -> str:
    """The suffix of a file that can be written. Raises InputError."""
    path = Path(path)
    if (suffix := path.suffix.lower()) not in suffixes:
        raise InputError(
            f'"{path.name}" does not say which format to write. '
            f"End it in {' or '.join(filter(None, (', '.join(suffixes[:-1]), suffixes[-1])))}."
        )
    check_writable(path)
    return suffix


def _clock(plant: Plant) -> Clock:
    return Clock() if plant.errors else plant.planner.clock


def batch_chart(plant: Plant, earlier: Plan) -> Chart:
    """An earlier plan's chart, to compare with. It may have been made for other tables."""
    return _chart_of_released(plant, earlier, plant) or Chart(plant.planner.clock, (), ())


def _chart_of_released(made_for: Plant, released: Plan, plant: Plant) -> Chart | None:
    """On `plant`'s clock; None if the plan does not fit the tables that it is said to be for."""
    try:
        floor = made_for.planner.floor
        verdict = check(made_for, released)
    except InputError:
        return None
    if released.register and (not verdict.valid or released.start != floor.clock.start):
        return batches_only(floor, released)
    if not verdict.valid:
        return None
    chart, clock = made_for.planner.chart(verdict.plan), plant.planner.clock
    if clock.start and chart.clock.start and (shift := clock.minutes(chart.clock.start)):
        bars = (bar._replace(start=bar.start + shift, end=bar.end + shift) for bar in chart.bars)
        return replace(chart, clock=clock, bars=tuple(bars))
    return chart


def batches_only(floor: Floor, plan: Plan) -> Chart:
    """The batches of a plan that was made for other tables, on the present clock."""
    stays = floor.stays(on_clock(floor, plan).activities)
    bars = (Bar(*stay, Style.BATCH, name, batch=name) for name, stay in stays.items())
    return Chart(floor.clock, (), tuple(bars))

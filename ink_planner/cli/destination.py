"""Where a command writes a plan. It is tried before the search, so that no result is lost."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ink_planner.api.exports import PLAN_SUFFIXES, check_destination, export, export_cards
from ink_planner.cli import console
from ink_planner.core.chart import Period
from ink_planner.core.clock import Clock
from ink_planner.core.plan import Plan
from ink_planner.core.plant import Plant
from ink_planner.core.problems import InputError, Problem
from ink_planner.core.report import counted
from ink_planner.core.values import fold
from ink_planner.files.atomic import FileInUse
from ink_planner.files.reports import periods


class Destination:
    def __init__(
        self,
        source: str,
        plant: Plant,
        path: Path | None,
        day: str | None = None,
        shift: int | None = None,
    ) -> None:
        self.plant, self.path, self.shift = plant, path, shift
        if (day is not None or shift) and (path is None or path.suffix.lower() == ".json"):
            raise InputError(
                "--day and --shift choose a part of a report. "
                "Also give a file that ends in .xlsx, .csv, .pdf or .png."
            )
        self.day = None if day is None else _day(plant.planner.clock, day)
        if path is not None:
            check_out(source, plant, path, PLAN_SUFFIXES)

    def write(self, plan: Plan, released: Plan | None = None) -> Path | None:
        """Gives the path written: another one if the file was opened during the search."""
        if self.path is None:
            return None
        period = self._period(plan)
        try:
            export(self.plant, plan, self.path, period=period, released=released)
        except FileInUse as fault:
            console.warn([Problem(fault.problems[0].cause, "Writing under another name.")])
            self.path = fault.suggestion
            export(self.plant, plan, self.path, period=period, released=released)
        return self.path

    def write_cards(self, plan: Plan) -> Path | None:
        if self.path:
            export_cards(self.plant, plan, self.path, period=self._period(plan))
        return self.path

    def _period(self, plan: Plan) -> Period | None:
        if self.shift is None and self.day is None:
            return None
        chart = self.plant.planner.chart(plan)
        if self.day and self.day not in (days := periods.days(chart)):
            raise InputError(
                f"{periods.period_label(chart.clock, self.day)} is outside the plan, whose last "
                f"day is {periods.period_label(chart.clock, days[-1])}. Give an earlier --day."
            )
        if self.shift is None:
            return self.day
        shifts = periods.shifts(chart)
        if self.day:
            shifts = [shift for shift in shifts if self.day[0] <= max(shift[0], 0) < self.day[1]]
        if self.shift > len(shifts):
            raise InputError(
                f"There is no shift {self.shift}: the plan has "
                f"{counted(len(shifts), 'shift')}{' on that day' if self.day else ''}."
            )
        return shifts[self.shift - 1]


def check_out(source: str, plant: Plant, path: Path, suffixes: Sequence[str]) -> None:
    """Raises InputError for a file that cannot be written, or that is the plant itself."""
    check_destination(path, suffixes)
    spare_the_plant(source, path)
    is_table = path.suffix.lower() == ".csv" and fold(path.stem) in map(fold, plant.tables)
    if is_table:
        spare_the_plant(source, path.resolve().parent)


def spare_the_plant(source: str, target: Path) -> None:
    if Path(source).resolve() == target.resolve():
        raise InputError(f"{target} holds the plant, which would be lost. Give another name.")


def _day(clock: Clock, text: str) -> Period:
    if text.isdecimal() and 1 <= int(text) <= periods.MOST_DAYS:
        return periods.day(clock, int(text) - 1)
    try:
        chosen = date.today() if text.lower() == "today" else date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f'--day "{text}" is not a day. Write 2025-03-31, today, or 1 for the first day.'
        ) from None
    if clock.start is None:
        raise InputError(
            f"--day {text} is a date, but the plant has no start. "
            "Give the setting start, or write 1 for the first day."
        )
    if not 0 <= (number := (chosen - clock.start.date()).days) < periods.MOST_DAYS:
        raise InputError(f"--day {text} is outside the plan, which starts on {clock.start.date()}.")
    return periods.day(clock, number)

"""Between wall-clock times and minutes from the plan's start."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ink_planner.core.problems import InputError
from ink_planner.core.validation import Parsed, Row
from ink_planner.core.values import SECOND_PASS, to_text

HORIZON_MINUTES = 3 * 366 * 24 * 60  # nothing is planned further ahead
YEARS = range(1971, 2500)  # Windows cannot convert local times before 1970


@dataclass(frozen=True, slots=True)
class Clock:
    """Minutes are elapsed time, so the night of a daylight-saving change has 23 or 25 hours."""

    start: datetime | None = None  # local and naive; None where the plan has no date
    zone: ZoneInfo | None = None  # None: this computer's

    def minutes(self, moment: datetime | float) -> float:
        """Raises InputError for a moment that cannot be placed."""
        if isinstance(moment, datetime):
            if self.start is None:
                raise InputError(
                    f"{to_text(moment)} is a date, but the plan has no start. "
                    "Give the setting start, or write minutes from the plan's start."
                )
            if moment.year in YEARS:
                minutes = (self._stamp(moment) - self._stamp(self.start)) / 60
            else:
                minutes = float("inf")
        else:
            minutes = moment
        if abs(minutes) > HORIZON_MINUTES:
            raise InputError(
                f"{to_text(moment)} is more than three years from the plan's start. Correct it."
            )
        return minutes

    def moment(self, minutes: float) -> datetime | None:
        """The local, naive time; None where the plan has no date."""
        if self.start is None:
            return None
        stamp = round(self._stamp(self.start) + minutes * 60)
        return datetime.fromtimestamp(stamp, self.zone).replace(tzinfo=None)

    def label(self, minutes: float) -> str:
        """A moment for a person: `Tue 14 Jan 06:30`, or `day 2, 06:30` without a start.

        The second pass of a repeated hour reads `Sun 25 Oct 02:30 (2nd)`.
        """
        if moment := self.moment(round(minutes)):
            return f"{moment:%a} {moment.day} {moment:%b %H:%M}{SECOND_PASS * moment.fold}"
        day, rest = divmod(round(minutes), 24 * 60)
        return f"day {day + 1}, {rest // 60:02}:{rest % 60:02}"

    def day_and_time(self, minutes: float) -> tuple[str, str]:
        """The two parts of `label`: `Tue 14 Jan` or `day 2,`, and `06:30` or `02:30 (2nd)`."""
        label = self.label(minutes)
        day = label.removesuffix(SECOND_PASS).rpartition(" ")[0]
        return day, label[len(day) + 1 :]

    def _stamp(self, moment: datetime) -> float:
        return moment.replace(tzinfo=self.zone).timestamp()


def span_label(minutes: float) -> str:
    """A duration for a person: `40 s`, `14 min`, `2 h 05 min`."""
    if 0 < round(abs(minutes) * 60) < 60:
        return f"{minutes * 60:.0f} s"
    hours, rest = divmod(round(abs(minutes)), 60)
    sign = "-" if round(minutes) < 0 else ""
    return f"{sign}{hours} h {rest:02} min" if hours else f"{sign}{rest} min"


def read_clock(parsed: Parsed) -> Clock:
    """The clock that the settings describe; their faults go into `parsed`."""
    start, name, zone = parsed.settings["start"], parsed.settings["time_zone"], None
    if start is not None and not (isinstance(start, datetime) and start.year in YEARS):
        parsed.setting_problem(
            "start", f"start: {to_text(start)} is not a usable date.", "Write 2025-03-31 06:00."
        )
        start = None
    try:
        zone = ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        parsed.setting_problem(
            "time_zone", f'"{name}" is not a time zone.', "Write it like Europe/Amsterdam."
        )
    return Clock(start, zone)


def read_minutes(parsed: Parsed, clock: Clock, row: Row, column: str) -> float | None:
    """A moment cell in minutes from the start; None if empty or faulty."""
    try:
        return None if row[column] is None else clock.minutes(row[column])
    except InputError as fault:
        cause, _, remedy = str(fault).partition(". ")
        parsed.problems.append(row.problem(column, f"{cause}.", remedy))
        return None

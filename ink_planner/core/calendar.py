"""Working hours: the `shifts` table, and the open periods that follow from it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from itertools import takewhile
from zoneinfo import ZoneInfo

from ink_planner.core.clock import HORIZON_MINUTES, Clock
from ink_planner.core.schema import Cell, Column, TableSchema
from ink_planner.core.shift_doubts import Shift, doubt_shifts
from ink_planner.core.tables import Table
from ink_planner.core.validation import Parsed
from ink_planner.core.values import DateRange

Span = tuple[int, int]  # seconds from the plan's start
Hours = tuple[tuple[float, float], ...]  # one day's shifts, in minutes after its midnight
DAY = 24 * 60
HORIZON = HORIZON_MINUTES * 60
_UNDATED = Clock(datetime(2024, 1, 1), ZoneInfo("UTC"))  # a Monday, and no daylight saving
_HEADERS = ("day", "from", "until")
_EARLY, _LATE, _NIGHT = ("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00")

SHIFTS = TableSchema(
    "shifts",
    "Shifts",
    "Weekly working hours. Dated rows replace that day's; a dated row without times is a holiday. "
    "Without weekly rows the plant is always open.",
    (
        Column(
            "day",
            Cell.DAY,
            "Mon, Mon-Fri, daily, a date, or DATE to DATE.",
            required=True,
            fill_down=True,
        ),
        Column("from", Cell.TIME_OF_DAY, "When the shift starts."),
        Column("until", Cell.TIME_OF_DAY, "When it ends; a time not after from is the next day."),
    ),
    required=False,
    presets={
        "Two shifts (80 h a week)": Table(_HEADERS, (("Mon-Fri", *_EARLY), ("Mon-Fri", *_LATE))),
        "Three shifts (112 h a week)": Table(
            _HEADERS, (("Mon-Fri", *_EARLY), ("Mon-Fri", *_LATE), ("Mon-Thu", *_NIGHT))
        ),
        "Always open": Table(_HEADERS),
    },
)


@dataclass(frozen=True)
class Calendar:
    clock: Clock = field(default_factory=Clock)
    weekly: Mapping[int, Hours] = field(default_factory=dict)
    dated: Mapping[date, Hours] = field(default_factory=dict)

    @property
    def always_open(self) -> bool:
        return not (self.weekly or self.dated)

    @cached_property
    def shifts(self) -> tuple[Span, ...]:
        """Every shift up to the horizon, in order; none if always open."""
        if self.always_open:
            return ()
        spans = self.shifts_of(range(-1, HORIZON_MINUTES // DAY - 3))
        return tuple((max(start, 0), end) for start, end in spans if end > 0)

    def closed_since(self, moment: int) -> tuple[Span, ...]:
        """As `closed`, but back to a moment that may lie before the plan's start."""
        if moment >= 0 or self.always_open:
            return self.closed
        days = moment // (DAY * 60) - 2
        if days not in self._earlier:
            spans = merged(self.shifts_of(range(days, 1)))
            ends = ((days + 1) * DAY * 60, *(end for _, end in spans))
            starts = (*(start for start, _ in spans), 0)
            gaps = ((end, min(start, 0)) for end, start in zip(ends, starts, strict=True))
            before = merged((*(gap for gap in gaps if gap[0] < gap[1]), *self.closed[:1]))
            self._earlier[days] = (*before, *self.closed[1:])
        return self._earlier[days]

    @cached_property
    def _earlier(self) -> dict[int, tuple[Span, ...]]:
        """What `closed_since` has worked out, by the first day."""
        return {}

    def shifts_of(self, days: range) -> list[Span]:
        """The shifts that begin on these days, counted from the start's."""
        clock = self.clock if self.clock.start else _UNDATED
        assert clock.start
        origin = clock.start.replace(tzinfo=clock.zone).timestamp()
        spans = []
        for offset in days:
            day = clock.start.date() + timedelta(offset)
            usual = self.weekly.get(day.weekday(), ()) if self.weekly else ((0, DAY),)
            for start, end in _stamps(day, self.dated.get(day, usual), clock.zone):
                if end > start:
                    spans.append((round(start - origin), round(end - origin)))
        return sorted(spans)

    @cached_property
    def open(self) -> tuple[Span, ...]:
        """The unbroken open periods, in order."""
        return ((0, HORIZON),) if self.always_open else merged(self.shifts)

    @cached_property
    def closed(self) -> tuple[Span, ...]:
        """The gaps between open periods. The last runs from the horizon on, far beyond any plan."""
        ends = (0, *(end for _, end in self.open))
        starts = (*(start for start, _ in self.open), 100 * HORIZON)
        return tuple((end, start) for end, start in zip(ends, starts, strict=True) if end < start)

    def open_seconds(self, until: int) -> int:
        """The open time between the plan's start and `until`."""
        begun = takewhile(lambda span: span[0] < until, self.open)
        return sum(min(end, until) - start for start, end in begun)


@lru_cache(maxsize=8192)  # every edit of a plant makes its calendar anew
def _stamps(day: date, hours: Hours, zone: ZoneInfo | None) -> tuple[tuple[float, float], ...]:
    midnight = datetime.combine(day, time(), zone)

    def stamp(minutes: float) -> float:
        return (midnight + timedelta(minutes=minutes)).timestamp()

    return tuple((stamp(start), stamp(end)) for start, end in hours)


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The same time covered, in order, without spans that touch or overlap."""
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return tuple(result)


def read_calendar(parsed: Parsed, clock: Clock) -> Calendar:
    """The calendar of the `shifts` table; its faults go into `parsed`."""
    weekly: dict[int, Hours] = defaultdict(tuple)
    dated: dict[date, Hours] = defaultdict(tuple)
    shifts: list[Shift] = []
    for row in parsed.sound(SHIFTS.name):
        day, start, end = (row[column] for column in _HEADERS)
        if (start is None) != (end is None):
            column = "from" if start is None else "until"
            remedy = "Give both times, or neither for a closed day."
            parsed.problems.append(row.problem(column, "The shift has only one time.", remedy))
            continue
        hours = () if start is None else ((start, end if end > start else end + DAY),)
        days = (
            day.dates() if isinstance(day, DateRange) else [day] if isinstance(day, date) else day
        )
        if isinstance(days[0], date) and not clock.start:
            cause = f"{days[0]} is a date, but the plan has no start."
            parsed.problems.append(row.problem("day", cause, "Give the setting start."))
            continue
        for each in days:
            if isinstance(each, date):
                dated[each] += hours
            else:
                weekly[each] += hours
            shifts.append(Shift(row, each, hours[0] if hours else None))
    if not any(p.table == SHIFTS.name and not p.warning for p in parsed.problems):
        parsed.problems += doubt_shifts(shifts)
    if weekly and not clock.start:
        cause = "There are shifts but no start, so the plan starts on a Monday at 00:00."
        parsed.setting_problem("start", cause, "Give the setting start.", warning=True)
    return Calendar(clock, dict(weekly), dict(dated))

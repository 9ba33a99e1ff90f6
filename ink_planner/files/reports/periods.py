"""The days and shifts that a report can be limited to. Times are minutes from the plan's start."""

from datetime import datetime, time, timedelta
from itertools import count, pairwise, takewhile

from ink_planner.core.calendar import DAY
from ink_planner.core.chart import Chart, Period
from ink_planner.core.clock import HORIZON_MINUTES, Clock

MOST_DAYS = HORIZON_MINUTES // DAY - 2
SHIFT_MINUTES = 8 * 60
FIRST_SHIFT = 6 * 60  # of a dated plant that is always open


def wall_time(clock: Clock, minutes: float) -> float:
    """When the clock on the wall is this far past the first day's midnight."""
    if clock.start is None:
        return minutes
    midnight = datetime.combine(clock.start.date(), time())
    return clock.minutes(midnight + timedelta(minutes=min(minutes, (MOST_DAYS + 1) * DAY)))


def day(clock: Clock, number: int) -> Period:
    """Midnight to midnight; the first day is number 0."""
    return wall_time(clock, number * DAY), wall_time(clock, (number + 1) * DAY)


def days(chart: Chart) -> list[Period]:
    end = max(chart.end, 1)
    every = (day(chart.clock, number) for number in range(MOST_DAYS))
    return list(takewhile(lambda period: period[0] < end, every))


def shifts(chart: Chart) -> list[Period]:
    """The plant's own shifts. Without any: eight hours each, changing at 06:00 if it has a date."""
    end = max(chart.end, 1)
    if chart.shifts:
        return [shift for shift in chart.shifts if shift[0] < end and shift[1] > 0]
    first = FIRST_SHIFT - SHIFT_MINUTES if chart.clock.start else 0
    every = pairwise(wall_time(chart.clock, at) for at in count(first, SHIFT_MINUTES))
    within = takewhile(lambda period: period[0] < min(end, period[1]), every)
    return [period for period in within if period[1] > 0]


def day_and_time(clock: Clock, minutes: float) -> tuple[str, str]:
    """`Tue 14 Jan` or `Day 2`, and `06:30`."""
    date, hour = clock.day_and_time(minutes)
    return date[0].upper() + date[1:].rstrip(","), hour


def period_label(clock: Clock, period: Period) -> str:
    """`Tue 14 Jan` for a whole day, `Tue 14 Jan, 06:00 to 14:00`, or both dates."""
    (first, begin), (last, end) = (day_and_time(clock, at) for at in period)
    if first == last:
        return f"{first}, {begin} to {end}"
    if end == "00:00" and day_and_time(clock, period[1] - 1)[0] == first:
        return first if begin == "00:00" else f"{first}, {begin} to 24:00"
    return f"{first}, {begin} to {last}, {end}"


def overlaps(start: float, end: float, period: Period) -> bool:
    """An instant belongs to the period that it opens, not to the one that it closes."""
    return start < period[1] and (end > period[0] or start >= period[0])

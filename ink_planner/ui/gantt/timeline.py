"""Days, shifts and clock ticks in minutes from the plan's start, right across daylight saving."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import lru_cache

from ink_planner.core.chart import Chart, Period
from ink_planner.core.clock import Clock
from ink_planner.files.reports.periods import shifts

HOUR, DAY = 60, 24 * 60
_TICK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)


def day_of(clock: Clock, at: float, days: int = 1) -> Period:
    """From the midnight before `at` to the one so many days later."""
    if (moment := clock.moment(at)) is None or clock.start is None:
        return at // DAY * DAY, (at // DAY + days) * DAY
    origin = clock.start.replace(tzinfo=clock.zone).timestamp()
    first, last = (
        datetime.combine(moment.date() + timedelta(offset), time(), clock.zone).timestamp()
        for offset in (0, days)
    )
    return (first - origin) / 60, (last - origin) / 60


def days_between(clock: Clock, start: float, end: float) -> Iterator[Period]:
    while start < end:
        day = day_of(clock, start)
        yield day
        start = day[1] + 1


def shift_of(chart: Chart, at: float) -> Period:
    """The shift that is running at `at`, or else the next one, or else the plan's last."""
    every = shifts(chart) or [day_of(chart.clock, at)]
    return next((shift for shift in every if shift[1] > at), every[-1])


def day_names(clock: Clock, at: float) -> tuple[str, ...]:
    """Ways to name a day, the longest first."""
    if (moment := clock.moment(at)) is None:
        number = f"{at // DAY + 1:.0f}"
        return (f"Day {number}", number) if at >= 0 else ()
    return f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%a} {moment.day}", f"{moment.day}"


@lru_cache(maxsize=4096)  # each painting asks for the same ticks
def time_of_day(clock: Clock, at: float) -> str:
    return clock.day_and_time(at)[1]


def ticks(clock: Clock, start: float, end: float, least_step: float) -> list[tuple[float, str]]:
    """Round clock times and their labels; none where only days fit."""
    step = next((step for step in _TICK_STEPS if step >= least_step), None)
    if step is None:
        return []
    # Walking in elapsed time shows a repeated hour twice, and a skipped one never.
    stride, midnight = min(step, HOUR), day_of(clock, start)[0]
    found = []
    for number in range(math.ceil((start - midnight) / stride), int((end - midnight) / stride) + 1):
        at = midnight + number * stride
        text = time_of_day(clock, at)
        if (step <= HOUR or int(text[:2]) * HOUR % step == 0) and (clock.start or at >= 0):
            found.append((at, text))
    return found

"""The week that follows from the shifts, for the Plant page."""

from dataclasses import replace
from datetime import date, timedelta

from ink_planner.core.calendar import DAY, Calendar, Hours, merged, read_calendar
from ink_planner.core.chart import Bar, Chart, Lane, Style, colour_of
from ink_planner.core.clock import Clock, read_clock, span_label
from ink_planner.core.kind import Preview
from ink_planner.core.report import Sheet, counted
from ink_planner.core.shift_doubts import clock_text
from ink_planner.core.validation import Parsed
from ink_planner.core.values import WEEKDAYS

_WEEK = 7 * DAY


def week_preview(parsed: Parsed) -> Preview:
    """A lane for each weekday, from midnight to midnight, and a list of the dated exceptions."""
    scratch = replace(parsed, problems=[])  # the plant has been told of them already
    calendar = read_calendar(scratch, read_clock(scratch))
    weekly = calendar.weekly or dict.fromkeys(range(7), ((0, DAY),))
    days = [name[:3].capitalize() for name in WEEKDAYS]
    bars = []
    spans = []
    for day, hours in weekly.items():
        for start, end in hours:
            for number, first, last in ((day, start, min(end, DAY)), ((day + 1) % 7, 0, end - DAY)):
                if first < last:
                    label = _times(((start, end),))
                    colour = colour_of("", "blue")
                    bars.append(Bar(days[number], first, last, Style.WORK, label, colour))
                    spans.append(
                        (round((number * DAY + first) * 60), round((number * DAY + last) * 60))
                    )
    chart = Chart(Clock(), tuple(Lane(day, "") for day in days), tuple(bars))
    return Preview(_sentence(merged(spans), calendar), chart, _exceptions(calendar), axis=DAY)


def _sentence(spans: tuple[tuple[int, int], ...], calendar: Calendar) -> str:
    minutes = sum(end - start for start, end in spans) / 60
    if not spans:
        return "The plant is closed all week."
    if minutes == _WEEK:
        return "The plant is always open" + (", but for these dates." if calendar.dated else ".")
    wraps = spans[0][0] == 0 and spans[-1][1] == _WEEK * 60
    stretches = counted(len(spans) - wraps, "stretch", "stretches")
    hours = span_label(minutes) if minutes % 60 else counted(minutes / 60, "hour")
    return f"The plant is open {hours} a week, in {stretches}."


def _times(hours: Hours) -> str:
    return ", ".join(
        f"{clock_text(start)}\N{EN DASH}{'24:00' if end == DAY else clock_text(end)}"
        for start, end in sorted(hours)
    )


def _exceptions(calendar: Calendar) -> tuple[Sheet, ...]:
    runs: list[tuple[date, date, str]] = []
    for day, hours in sorted(calendar.dated.items()):
        text = _times(hours) or "closed"
        if runs and runs[-1][2] == text and day - runs[-1][1] == timedelta(1):
            runs[-1] = (runs[-1][0], day, text)
        else:
            runs.append((day, day, text))
    rows = tuple(
        (" to ".join(f"{d:%a} {d.day} {d:%b %Y}" for d in dict.fromkeys((first, last))), text)
        for first, last, text in runs
    )
    return (Sheet("Other days", (("Date", "text"), ("Hours", "text")), rows),) if rows else ()

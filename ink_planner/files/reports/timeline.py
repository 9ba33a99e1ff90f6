"""Cuts a Gantt chart into pages and gives each its clock, for paper and for Excel alike."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import median

from ink_planner.core.calendar import DAY
from ink_planner.core.chart import Bar, Chart, Period, Style
from ink_planner.core.clock import Clock
from ink_planner.files.reports.periods import day_and_time, wall_time

HOUR = 60
PAGE_MINUTES = (HOUR, 2 * HOUR, 4 * HOUR, 8 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 28 * DAY)
TICK_MINUTES = (
    5,
    10,
    15,
    30,
    HOUR,
    2 * HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
    DAY,
    7 * DAY,
    91 * DAY,
)
BATCHES_ACROSS = 24  # of the usual length: each then has room for its name
MOST_PAGES = 60
OVERRUN = 1.25  # squeeze this much into one page before starting another
FOREGROUND = (Style.BATCH, Style.WORK, Style.CLEANING, Style.HARD_CLEANING)
BACK_TO_FRONT = (
    Style.CONTENT,
    Style.DOWN,
    Style.WORK,
    Style.CLEANING,
    Style.HARD_CLEANING,
    Style.BATCH,
    Style.WINDOW,
    Style.WAIT,
)
LEGEND = {
    Style.BATCH: "Work on a batch",
    Style.CONTENT: "What a unit holds",
    Style.CLEANING: "Cleaning or changeover",
    Style.HARD_CLEANING: "Cleaning that work waits for",
    Style.WAIT: "Waiting",
    Style.WINDOW: "Time window",
    Style.DOWN: "Out of use",
}
PLAIN_COLOUR = "#b9c2cf"


def page_spans(chart: Chart, span: Period) -> list[Period]:
    """Equal stretches on which batches can be read. Those without work are left out."""
    lengths = [bar.end - bar.start for bar in chart.bars if bar.style is Style.BATCH]
    whole, readable = span[1] - span[0], median(lengths or [DAY]) * BATCHES_ACROSS
    fitting = [minutes for minutes in PAGE_MINUTES if minutes <= max(HOUR, min(readable, DAY))]
    few_enough = [minutes for minutes in PAGE_MINUTES if minutes * MOST_PAGES >= whole]
    length = max(fitting[-1:] + few_enough[:1])
    if whole <= length * OVERRUN:
        return [span]
    busy: set[int] = set()
    for bar in chart.bars:
        if bar.style in FOREGROUND:
            first, last = ((at - span[0]) / length for at in (bar.start, bar.end))
            busy.update(range(math.floor(first), math.ceil(last)))
    starts = [span[0] + n * length for n in range(math.ceil(whole / length)) if n in busy]
    return [(start, start + length) for start in starts] or [span]


def bars_by_unit(chart: Chart, span: Period) -> dict[str, list[Bar]]:
    """The bars that reach into a span, in the order in which they are drawn."""
    found = defaultdict(list)
    within = (bar for bar in chart.bars if bar.start < span[1] and bar.end > span[0])
    for bar in sorted(within, key=lambda bar: (BACK_TO_FRONT.index(bar.style), bar.start)):
        found[bar.unit].append(bar)
    return found


def ticks(clock: Clock, span: Period, most: int) -> list[tuple[float, str, str]]:
    """Round times on the wall clock: minutes, the day where it is a new one, and the time."""
    wanted = (span[1] - span[0]) / most
    step = TICK_MINUTES[min(bisect_left(TICK_MINUTES, wanted), len(TICK_MINUTES) - 1)]
    first, last = (int((at - wall_time(clock, 0)) // step) for at in span)
    slack = 1 + HOUR // step  # a change to or from daylight saving
    moments = {wall_time(clock, n * step) for n in range(first - slack, last + slack + 1)}
    if step <= HOUR:  # the hour that the end of daylight saving repeats has its ticks twice
        moments |= {at + HOUR for at in moments if (m := clock.moment(at + HOUR)) and m.fold}
    found, previous = [], ""
    for at in sorted(at for at in moments if span[0] <= at < span[1]):
        date, hour = day_and_time(clock, at)
        found.append((at, "" if date == previous else date, hour if step < DAY else ""))
        previous = date
    return found


def caption(bar: Bar) -> str:
    """The label, with what a screen shows only by colour."""
    if bar.style is Style.DOWN:
        return f"{LEGEND[Style.DOWN]}: {bar.label}" if bar.label else LEGEND[Style.DOWN]
    return bar.label + " !" * bar.late + (f" ({bar.mark})" if bar.mark else "")


def uncovered(bar: Bar, others: Iterable[Bar], span: Period) -> Period:
    """The longest stretch of a background bar that nothing is drawn over."""
    at, end = max(bar.start, span[0]), min(bar.end, span[1])
    gaps = []
    covers = (o for o in others if o.style in (*FOREGROUND, Style.DOWN) and o.style != bar.style)
    for other in sorted(covers, key=lambda other: other.start):
        if other.end > at and other.start < end:
            gaps.append((at, other.start))
            at = other.end
    return max([*gaps, (at, end)], key=lambda gap: gap[1] - gap[0])


def legend(chart: Chart, bars: Iterable[Sequence[Bar]]) -> list[tuple[Bar, str]]:
    """A specimen of each sort of bar among these, with what it means."""
    shown = [bar for row in bars for bar in row]
    styles = {Style.BATCH if bar.style is Style.WORK else bar.style for bar in shown}
    keys = [
        (Bar("", 0, 0, style), chart.legend.get(style.value, usual))
        for style, usual in LEGEND.items()
        if style in styles
    ]
    if any(bar.late for bar in shown):
        late = Bar("", 0, 0, Style.BATCH, late=True)
        keys.append((late, f"{chart.legend.get('late', 'Late')} (!)"))
    return keys


def paler(colour: str, share: float) -> str:
    """Mixed with this share of white."""
    parts = (round(part + (255 - part) * share) for part in bytes.fromhex(colour[1:]))
    return "#" + bytes(parts).hex()


def fill_of(bar: Bar) -> str:
    colour = bar.colour or PLAIN_COLOUR
    return {Style.CONTENT: paler(colour, 0.8), Style.WORK: paler(colour, 0.2)}.get(
        bar.style, colour
    )

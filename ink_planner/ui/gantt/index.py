"""Finds a chart's bars by place, batch and neighbour."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from operator import attrgetter

from ink_planner.core.chart import Bar, Chart, Style
from ink_planner.ui.gantt.folding import Axis, folds_of

SOLID = (Style.BATCH, Style.WORK, Style.CLEANING, Style.HARD_CLEANING, Style.DOWN)
_START = attrgetter("start")


class Track:
    """The bars of one style on one lane, in time order. They may overlap."""

    def __init__(self, bars: Iterable[Bar] = ()) -> None:
        self.bars = sorted(bars, key=_START)
        self._reach = list(accumulate((bar.end for bar in self.bars), max))

    def between(self, start: float, end: float) -> list[Bar]:
        first = bisect_left(self._reach, start)
        found = self.bars[first : bisect_right(self.bars, end, key=_START)]
        return [bar for bar in found if bar.end >= start]


_EMPTY = Track()


class BarIndex:
    """Holds no Qt object, so a worker thread can build it."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.end = chart, chart.end
        self.by_batch: dict[str, list[Bar]] = {}
        grouped: dict[tuple[str, Style], list[Bar]] = defaultdict(list)
        for bar in chart.bars:
            grouped[bar.unit, bar.style].append(bar)
            if bar.batch:
                self.by_batch.setdefault(bar.batch, []).append(bar)
        self._tracks = {key: Track(bars) for key, bars in grouped.items()}
        self.styles = {style for _, style in grouped}
        self.batches = {bar.batch: bar for bar in chart.bars if bar.style is Style.BATCH}
        work = (track for key, track in self._tracks.items() if key[1] in SOLID[:-1])
        stays = ((bar.start, bar.end) for bar in self.batches.values())
        self.folded = Axis(folds_of(chart.closed, stays))
        self.start = min((track.bars[0].start for track in work), default=0.0)

    def track(self, unit: str, style: Style) -> Track:
        return self._tracks.get((unit, style), _EMPTY)

    def sequence(self, unit: str) -> list[Bar]:
        return self.track(unit, Style.BATCH).bars

    def stops(self, unit: str) -> list[Bar]:
        """What the arrow keys visit on a lane."""
        styles = (*SOLID, Style.WAIT)
        return sorted((bar for style in styles for bar in self.track(unit, style).bars), key=_START)

    def run_of(self, batch: str) -> tuple[str, ...]:
        """The batch with its neighbours of the same recipe, in their order."""
        bar = self.batches[batch]
        row = self.sequence(bar.unit)
        first = last = row.index(bar)
        while first and row[first - 1].recipe == bar.recipe:
            first -= 1
        while last + 1 < len(row) and row[last + 1].recipe == bar.recipe:
            last += 1
        return tuple(each.batch for each in row[first : last + 1])

    def in_order(self, batches: Iterable[str]) -> tuple[str, ...]:
        """Those that are on the chart, by start."""
        bars = (self.batches[name] for name in dict.fromkeys(batches) if name in self.batches)
        return tuple(bar.batch for bar in sorted(bars, key=_START))

    def successor(self, old: Bar) -> Bar | None:
        """The bar that shows what `old` showed on an earlier chart."""
        bars = (
            self.by_batch.get(old.batch, []) if old.batch else self.track(old.unit, old.style).bars
        )
        alike = [bar for bar in bars if (bar.style, bar.part) == (old.style, old.part)]
        if not (old.part or old.style is Style.BATCH):
            alike = [bar for bar in alike if (bar.unit, bar.label) == (old.unit, old.label)]
        nearest = min(alike, key=lambda bar: abs(bar.start - old.start), default=None)
        return nearest or self.batches.get(old.batch)

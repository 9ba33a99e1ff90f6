"""A time axis on which closed hours take a narrow band."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from ink_planner.core.chart import Period

BAND_MINUTES = 36  # a folded stretch is as wide as this much open time
FOLDED_FROM = 90  # minutes; a break is left as it is


class Axis:
    """A place on it is in minutes too, but each fold counts as `BAND_MINUTES` only."""

    def __init__(self, folds: Sequence[Period] = ()) -> None:
        self.folds = folds
        self._moments = [edge for fold in folds for edge in fold]
        self._places: list[float] = []
        hidden = 0.0
        for start, end in folds:
            self._places += [start - hidden, start - hidden + BAND_MINUTES]
            hidden += end - start - BAND_MINUTES

    def place(self, moment: float) -> float:
        return _between(moment, self._moments, self._places)

    def moment(self, place: float) -> float:
        return _between(place, self._places, self._moments)

    def later(self, moment: float, distance: float) -> float:
        """The moment that lies so far along the axis from another."""
        return self.moment(self.place(moment) + distance)

    def hides(self, moment: float) -> bool:
        """Whether it lies within a fold, or where that begins."""
        return bisect_right(self._moments, moment) % 2 == 1


PLAIN = Axis()


def _between(value: float, known: Sequence[float], wanted: Sequence[float]) -> float:
    """Maps one list of the folds' edges onto the other. Outside a fold it only shifts."""
    if not known:
        return value
    passed = bisect_right(known, value)
    last = max(passed - 1, 0)
    if passed % 2:
        share = (value - known[last]) / (known[passed] - known[last])
        return wanted[last] + share * (wanted[passed] - wanted[last])
    return wanted[last] + value - known[last]


def folds_of(closed: Sequence[Period], work: Iterable[Period]) -> list[Period]:
    """The closed stretches without the overtime in them. Work that stands through one folds too."""
    ends = [end for _, end in closed]
    busy: list[list[Period]] = [[] for _ in closed]
    for start, end in work if closed else ():
        for number in {bisect_right(ends, start), bisect_right(ends, end)} - {len(closed)}:
            opens = ends[number]
            if end > closed[number][0] and (start > closed[number][0] or end < opens):
                busy[number].append((start, end))
    folds = []
    for (free_from, opens), spans in zip(closed, busy, strict=True):
        for start, end in (*sorted(spans), (opens, opens)):
            if start - free_from >= FOLDED_FROM:
                folds.append((free_from, start))
            free_from = max(free_from, end)
    return folds

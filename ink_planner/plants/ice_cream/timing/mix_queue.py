"""The mix plant's order of work. Each sublot has a window, so a new one can push others aside."""

from bisect import bisect_left
from collections.abc import Mapping

from ink_planner.plants.ice_cream.plant.model import FOREVER
from ink_planner.plants.ice_cream.timing.schedule import Sublot


class MixQueue:
    """Parallel lists, one entry per sublot, after a first one that stands for the past."""

    __slots__ = ("bases", "changes", "early", "late", "lengths", "sublots", "windows")

    def __init__(self, changes: Mapping[tuple[str, str], int], base: str, free: int) -> None:
        self.changes = changes
        self.sublots = [Sublot("", 0)]
        self.bases = [base]
        self.lengths = [0]
        self.windows = [(free, free)]
        self.early = [free]  # the earliest and latest starts that keep every window
        self.late = [free]

    def copy(self) -> "MixQueue":
        other = MixQueue(self.changes, "", 0)
        other.sublots, other.bases = self.sublots[:], self.bases[:]
        other.lengths, other.windows = self.lengths[:], self.windows[:]
        other.early, other.late = self.early[:], self.late[:]
        return other

    @property
    def end(self) -> int:
        return self.early[-1] + self.lengths[-1]

    def find(
        self, base: str, length: int, opens: int, closes: int, after: int, eager: bool
    ) -> tuple[int, int] | None:
        """A place behind `after`, and the start there: the first, or that with least changeover."""
        early, late, bases, change = self.early, self.late, self.bases, self.changes.get
        best, least = None, FOREVER
        for place in range(max(after + 1, bisect_left(late, opens + length)), len(early) + 1):
            free = early[place - 1] + self.lengths[place - 1]
            if free > closes:
                break
            added = change((bases[place - 1], base), 0)
            start = max(opens, free + added)
            if start > closes:
                continue
            if place < len(early):
                onward = change((base, bases[place]), 0)
                if start + length + onward > late[place]:
                    continue
                added += onward - change((bases[place - 1], bases[place]), 0)
            if added < least:
                best, least = (place, start), added
                if eager or added <= 0:
                    break
        return best

    def insert(
        self, place: int, sublot: Sublot, base: str, length: int, opens: int, closes: int
    ) -> None:
        self.sublots.insert(place, sublot)
        self.bases.insert(place, base)
        self.lengths.insert(place, length)
        self.windows.insert(place, (opens, closes))
        self.early.insert(place, -FOREVER)
        self.late.insert(place, FOREVER)
        self._spread(place)

    def narrow(self, place: int, opens: int, closes: int) -> None:
        """Shrink a window to a part that overlaps the sublot's earliest to latest start."""
        before = self.windows[place]
        self.windows[place] = (max(before[0], opens), min(before[1], closes))
        self._spread(place)

    def _spread(self, place: int) -> None:
        early, late, bases, lengths = self.early, self.late, self.bases, self.lengths
        change, windows, count = self.changes.get, self.windows, len(early)
        for n in range(place, count):
            free = early[n - 1] + lengths[n - 1] + change((bases[n - 1], bases[n]), 0)
            start = max(windows[n][0], free)
            if start == early[n]:
                break
            early[n] = start
        for n in range(place, 0, -1):
            start = windows[n][1]
            if n + 1 < count:
                start = min(start, late[n + 1] - lengths[n] - change((bases[n], bases[n + 1]), 0))
            if start == late[n]:
                break
            late[n] = start

"""When the mill is closed. Its shifts hold for the line and all presses alike."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ink_planner.core.calendar import HORIZON, Calendar


@dataclass(frozen=True)
class Hours:
    """Times are seconds."""

    calendar: Calendar
    overtime: float  # how long after closing a job on a press may still finish

    @cached_property
    def closed(self) -> tuple[tuple[int, int], ...]:
        """From the plan's start on."""
        return () if self.calendar.always_open else self.calendar.closed

    def closed_ahead(self, start: float) -> tuple[tuple[int, int], ...]:
        """The closed periods that end after a moment of the plan."""
        return self.closed[bisect_right(self.closed, start, key=lambda span: span[1]) :]

    def closed_between(self, start: float, end: float) -> Iterator[tuple[int, int]]:
        """The closed periods that end after `start` and begin no later than `end`."""
        closed = self.closed
        if closed and start < 0:
            closed = self.calendar.closed_since(int(max(start, -HORIZON)) - 1)
        for place in range(bisect_right(closed, start, key=lambda span: span[1]), len(closed)):
            if closed[place][0] > end:
                return
            yield closed[place]
